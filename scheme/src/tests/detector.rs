use super::*;
use crate::Detector;
use crate::grid::block::BLOCK;
use crate::grid::window::{HALO, WIDTH};
use crate::mood::detector::{self, Detection};
use WaveKind::{Rarefaction, Shock};

pub(super) fn detection<const N: usize>(detector: Detector) -> Detection<'static, N> {
    Detection {
        detector,
        scales: const { &scales() },
        variable: 0,
        radius: 1,
        marks_steep: false,
        is_driven: false,
    }
}

/// Whether the middle one of five cells is marked, with this candidate.
fn marks(detection: &Detection<1>, cells: [f64; 5], candidate: f64) -> bool {
    const CELL: usize = 150;
    let (mut old, mut new) = ([[0.0; WIDTH]], [[0.0; BLOCK]]);
    old[0][HALO + CELL - 2..][..5].copy_from_slice(&cells);
    new[0][CELL] = candidate;
    detector::marks(detection, &old, &new, 1.0, false)[CELL / 64] >> (CELL % 64) & 1 == 1
}

#[test]
fn the_maximum_principle_has_the_papers_slack() {
    let breaks = |cells, candidate| marks(&detection(Detector::Dmp), cells, candidate);
    let slope = [9.0, 2.0, 3.0, 5.0, -9.0];
    assert!(!breaks(slope, 5.0 + 2.9e-7) && breaks(slope, 5.0 + 3.1e-7));
    assert!(!breaks(slope, 2.0 - 2.9e-7) && breaks(slope, 2.0 - 3.1e-7));
    assert!(!breaks([1.0; 5], 1.0 + 1.9e-8) && breaks([1.0; 5], 1.0 + 2.1e-8));
    let wide = Detection { radius: 2, ..detection(Detector::Dmp) };
    assert!(!marks(&wide, slope, 9.0) && !marks(&wide, slope, -9.0) && marks(&wide, slope, 9.1));
}

#[test]
fn regions_reach_as_far_as_a_stencil() {
    let padding = |detector, radius| Detection::<1> { radius, ..detection(detector) }.padding();
    assert_eq!([1, 2].map(|radius| padding(Detector::Roughness, radius)), [[0, 1], [1, 2]]);
    assert_eq!([1, 2].map(|radius| padding(Detector::Dmp, radius)), [[2, 2], [3, 3]]);
}

/// Whether the mark of the edge between cells 4 and 5 stays.
fn stays<S: System<N>, const N: usize>(system: S, old: &Field<N>, mut new: Field<N>) -> bool {
    new.mark(4);
    detection(Detector::Roughness).spare_fans(&system, old, &mut new, &|_| false);
    new.marked().count() == 1
}

#[test]
fn a_fan_is_spared_unless_it_overshoots_or_a_shock_is_near() {
    const FAN: [f64; 10] = [1.0, 1.0, 1.0, 1.0, 1.5, 2.5, 3.0, 3.0, 3.0, 3.0];
    let changed = |cell: usize, value: f64| {
        let mut values = FAN;
        values[cell] = value;
        scalar_field(&values)
    };
    let after = |cell, value| stays(&Scalar::burgers(), &scalar_field(&FAN), changed(cell, value));
    assert!(!after(4, 0.999) && after(4, 0.997) && !after(4, 2.501) && after(4, 2.503));
    assert!(!after(5, 1.499) && after(5, 1.497) && !after(5, 3.001) && after(5, 3.003));
    assert!(!after(3, 0.0) && !after(6, 9.0) && after(4, f64::NAN));
    let beside = |cell, value| stays(&Scalar::burgers(), &changed(cell, value), scalar_field(&FAN));
    assert!(beside(2, 4.0) && beside(7, 0.0) && !beside(1, 4.0) && !beside(8, 0.0));
    assert!(beside(2, 3.0 - 4.0 * f64::EPSILON / 2.0) && !beside(2, 2.999));
}

#[test]
fn a_fan_is_not_spared_where_another_family_converges() {
    let with_shock = |strength| {
        let [fan, shock] = water_waves([(Rarefaction, 0.3), (Shock, strength)]);
        let sides = |cell| state(&[fan.left, shock.right][usize::from(cell > 4)]).0;
        let field = Field::new(&WATER, 10, [Boundary::Open; 2], sides);
        stays(WATER, &field, field.clone())
    };
    // The fan raises the second speed by 0.2, and the shock lowers it by 1.8 times its strength.
    assert_eq!([0.08, 0.14].map(with_shock), [false, true]);
}

#[test]
fn the_edge_after_the_last_cell_is_marked_only_on_a_ring() {
    let stays = |boundary| {
        let system = &Scalar::burgers();
        let field = Field::new(&system, 5, [boundary; 2], |cell| [cell as f64]);
        stays(system, &field, field.clone())
    };
    assert_eq!([Boundary::Periodic, Boundary::Wall].map(stays), [true, false]);
}
