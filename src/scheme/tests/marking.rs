use super::*;
use crate::ModifiedShallowWater;
use crate::scheme::reconstruction::marking::dominance;
use crate::scheme::reconstruction::shock::{Front, place_jump};
use WaveKind::{Rarefaction, Shock};
use drmood_oracle::Path;

fn fit(system: &Scalar, cells: [f64; 3]) -> Option<Front<1>> {
    reconstruction(&system).fit(cells.map(|u| Vector([u])))
}

fn fit_with<S: System<N>, const N: usize>(
    system: S,
    (marking, dominance): (Marking, f64),
    cells: [State<N>; 3],
) -> Option<Front<N>> {
    let (scales, conserved) = (&scales(), &system.conserved());
    Reconstruction { system: &system, scales, conserved, marking, dominance }.fit(cells)
}

#[test]
fn a_jump_is_placed_in_its_cell_or_just_outside_or_not_at_all() {
    assert_eq!(place_jump(5.0, 2.0, 1.0), Some(0.25));
    assert_eq!([1.0 - 3e-9, 5.0 + 3e-9].map(|u| place_jump(5.0, u, 1.0)), [Some(0.0), Some(1.0)]);
    assert_eq!([1.0 - 5e-9, 5.0 + 5e-9].map(|u| place_jump(5.0, u, 1.0)), [None; 2]);
    // Round-off is 4 ulps here. A jump must be four times that, and may seem outside by as much.
    let ulps = |count: f64| 1024.0 * (1.0 + count * f64::EPSILON);
    assert_eq!([15.0, 20.0].map(|n| place_jump(ulps(n), ulps(5.0), ulps(0.0))), [None, Some(0.25)]);
    assert_eq!([23.0, 25.0].map(|n| place_jump(ulps(20.0), ulps(n), ulps(0.0))), [Some(1.0), None]);
    assert_eq!(place_jump(-f64::MAX, 0.0, f64::MAX), None);
}

#[test]
fn a_shock_arrives_at_the_edge_that_it_runs_to() {
    let arrival = |cells| fit(&Scalar::burgers(), cells).unwrap().arrival();
    assert_eq!(arrival([5.0, 2.0, 1.0]), 0.75 / 3.0);
    assert_eq!(arrival([-1.0, -4.0, -5.0]), 0.25 / 3.0);
    assert_eq!(arrival([1.0, -1.0, -1.0]), f64::INFINITY);
    assert!(fit(&Scalar::burgers(), [1.0, 2.0, 5.0]).is_none());
}

#[test]
fn a_composite_is_cut_at_its_sonic_point() {
    // For a cubic flux that is minus half the state on the shock's other side.
    let ends = |front: Front<1>| [front.shock.left.0[0], front.shock.right.0[0], front.shock.speed];
    let rightward = ends(fit(&Scalar::new([0.0, 0.0, 1.0, 0.0]), [2.0, 0.5, -1.6]).unwrap());
    let leftward = ends(fit(&Scalar::new([0.0, 0.0, -1.0, 0.0]), [-1.6, 0.5, 2.0]).unwrap());
    for (found, expected) in [(rightward, [2.0, -1.0, 1.0]), (leftward, [-1.0, 2.0, -1.0])] {
        (0..3).for_each(|i| assert_close(found[i], expected[i]));
    }
    // With a quartic term the cut takes three steps of false position, which gain a digit each
    // on a first miss of about 1.
    for quartic in [0.05, -0.05] {
        let system = Scalar::new([0.0, 0.0, 1.0, quartic]);
        let [_, sonic, speed] = ends(fit(&system, [2.0, 0.5, -1.6]).unwrap());
        approx::assert_abs_diff_eq!(system.mean_speed(sonic, sonic), speed, epsilon = 1e-3);
    }
    // Less than half of this jump is a shock.
    assert!(fit(&Scalar::new([0.0, 0.0, 1.0, 0.0]), [2.0, 0.5, -4.5]).is_none());
}

#[test]
fn a_shock_must_dominate_the_jump_and_is_parted_from_the_rest() {
    assert_eq!([39, 40].map(dominance), [0.9, 0.7]);
    for (family, waves) in [[(Shock, 0.2), (Rarefaction, 0.04)], [(Shock, 0.04), (Shock, 0.2)]]
        .into_iter()
        .map(water_waves)
        .enumerate()
    {
        let (left, right) = (state(&waves[family].left), state(&waves[family].right));
        let cells = [state(&waves[0].left), left * 0.25 + right * 0.75, state(&waves[1].right)];
        // Roe's middle state is off by the product of the waves' strengths, and a little more.
        for (marking, tolerance) in [(Marking::Exact, 1e-12), (Marking::Roe, 0.02)] {
            assert!(fit_with(WATER, (marking, 0.9), cells).is_none());
            let Front { shock, place, .. } = fit_with(WATER, (marking, 0.7), cells).unwrap();
            let misses = [shock.left - left, shock.right - right].map(|miss| miss.size(&[1.0; 2]));
            assert!(misses[0] + misses[1] < tolerance && (place - 0.25).abs() < tolerance);
            assert!((shock.speed - waves[family].speeds[0]).abs() < 3.0 * tolerance);
        }
    }
}

#[test]
fn a_shock_that_nearly_stops_the_flow_is_parted_from_a_weak_wave_as_by_the_oracle() {
    let (model, system) =
        (Model::modified_shallow_water(Path::Straight), ModifiedShallowWater::new(Path::Straight));
    let shock = model.join(&[0.24, 0.05], 1, Shock, 1.48).unwrap();
    for kind in [Shock, Rarefaction] {
        let weak = model.join(&shock.right, 2, kind, 1e-6).unwrap();
        let (left, right) = (state::<2>(&shock.left), state(&shock.right));
        let cells = [left, (left + right) * 0.5, state(&weak.right)];
        let found = fit_with(system, (Marking::Roe, 0.9), cells).unwrap().shock;
        // The weak wave is taken as straight, which errs by some tens of its strength squared.
        // Roe's split errs by about the strength itself.
        assert!((found.right - right).size(&[1.0; 2]) < 1e-10 && found.left == left);
        assert!((found.speed - shock.speeds[0]).abs() < 1e-10);
    }
}

#[test]
fn exact_marking_takes_a_composite_that_is_mostly_its_shock() {
    let model = Model::modified_shallow_water(Path::Straight);
    let composite = |length: f64| {
        let (left, right) =
            ([1.0, 0.1], model.integral_curve(&[1.0, 0.1], 1, length).unwrap().state);
        let shock = model.solve(&left, &right).unwrap().waves()[0];
        let cells = [Vector(left), (Vector(left) + state(&shock.right)) * 0.5, state(&right)];
        let front =
            fit_with(ModifiedShallowWater::new(Path::Straight), (Marking::Exact, 0.9), cells);
        (front.map(|front| front.shock.speed), shock.speeds[0])
    };
    let ((short, speed), (long, _)) = (composite(0.15), composite(0.3));
    assert_eq!((short, long), (Some(speed), None));
}

#[test]
fn the_place_comes_from_the_conserved_quantity_that_jumps_most() {
    // An internal shock hardly changes the total momentum, and the thick layer's place is spoilt.
    let shock =
        Model::two_layer(1.0, 0.5).unwrap().join(&[4.0, 0.0, 1.0, 0.0], 2, Shock, 0.3).unwrap();
    let (left, right) = (state::<4>(&shock.left), state(&shock.right));
    let system = TwoLayer { g: 1.0, r: 0.5 };
    let scales = &Scales { weights: [0.25, 0.1, 1.0, 0.4], ..scales() };
    let (marking, conserved) = (Marking::Roe, &system.conserved());
    let average = left * 0.25 + right * 0.75 + Vector([0.01, 0.01, 0.0, 0.0]);
    let front = Reconstruction { system: &system, scales, conserved, marking, dominance: 0.9 }
        .fit([left, average, right]);
    approx::assert_abs_diff_eq!(front.unwrap().place, 0.25, epsilon = 1e-12);
}
