//! Answers computed elsewhere: 66 problems built forward, and the paper's tests.

use crate::records::{self, Built};
use approx::assert_abs_diff_eq;
use drmood_oracle::{Model, Path, Solution, WaveKind};

/// Each problem's model and the oracle's solution.
pub fn solved() -> Vec<(Model, Solution)> {
    let solve = |built: Built| (built.model, built.model.solve(&built.left, &built.right).unwrap());
    records::known().into_iter().map(solve).collect()
}

#[test]
fn all_66_problems() {
    let known = records::known();
    assert_eq!(known.len(), 66);
    for (built, (_, solution)) in known.iter().zip(solved()) {
        assert_eq!(solution.waves().len(), built.waves.len(), "{built:?}");
        for (found, expected) in solution.waves().iter().zip(&built.waves) {
            assert_eq!((found.family, found.kind), (expected.family, expected.kind));
            let [found, expected] =
                [found, expected].map(|wave| [&wave.speeds[..], &wave.left, &wave.right].concat());
            assert_abs_diff_eq!(&found[..], &expected[..], epsilon = 1e-10);
        }
    }
}

#[test]
fn the_papers_modified_tests() {
    let model = Model::modified_shallow_water(Path::DepthThenDischarge);
    let check = |left: [f64; 2], right: [f64; 2], middle: [f64; 2], shocks: &[f64]| {
        let solution = model.solve(&left, &right).unwrap();
        assert_abs_diff_eq!(&solution.waves()[0].right[..], &middle[..], epsilon = 1e-12);
        let found = solution.waves().iter().filter(|wave| wave.kind == WaveKind::Shock);
        let speeds: Vec<_> = found.map(|shock| shock.speeds[0]).collect();
        assert_abs_diff_eq!(&speeds[..], shocks, epsilon = 1e-12);
    };
    let behind = [1.8, 0.530039370688997];
    check([1.0, 1.0], behind, behind, &[-0.587450786638754]);
    let middle = [1.7999999999998805, 0.5300393706891359];
    check([1.0, 1.0], [1.5, 0.1855893974385], middle, &[-0.587450786638668, 1.148166577502577]);
    let middle = [1.4999999999998035, 5.969068910760293];
    check([1.0, 5.0], [1.0, 2.86423084288], middle, &[1.938137821521348, 6.209676135763027]);
    check([0.6, 1.5], [0.3, 0.7], [0.4863933988854521, 1.304922681678493], &[3.245408288574895]);
}

#[test]
fn the_papers_two_layer_shocks() {
    let model = Model::two_layer(9.81, 0.98).unwrap();
    let external = (
        [0.3701721263155, -0.186780084971819, 1.592710639376, 0.17351375487357],
        [0.3612458594873, -0.22511224195314755, 1.5429221885401884, -0.04029328787201886],
        (4, 4.294310008774217),
    );
    let internal = (
        [1.164817, -0.0497756, 0.8134379, 0.0391596],
        [0.370172126315573, -0.18678008604275714, 1.5927106391445158, 0.17351378090424188],
        (3, 0.172409702220221),
    );
    for (left, right, (family, speed)) in [external, internal] {
        let solution = model.solve(&left, &right).unwrap();
        let [shock] = solution.waves() else { panic!("{solution:?}") };
        assert_eq!((shock.family, shock.kind), (family, WaveKind::Shock));
        assert_abs_diff_eq!(shock.speeds[0], speed, epsilon = 1e-12);
    }
}

#[test]
fn a_standing_shock_has_speed_zero() {
    // Bélanger: at a Froude number of √3 the conjugate depth is twice the depth.
    let discharge = 3f64.sqrt();
    let solution =
        Model::shallow_water(1.0).unwrap().solve(&[1.0, discharge], &[2.0, discharge]).unwrap();
    let [shock] = solution.waves() else { panic!("{solution:?}") };
    assert_abs_diff_eq!(shock.speeds[0], 0.0, epsilon = 1e-14);
}

#[test]
fn layers_that_pass_each_other_faster_than_their_waves_are_solved() {
    // Beyond the band of shear instability the system is hyperbolic again.
    let model = Model::two_layer(1.0, 0.9).unwrap();
    let solution = model.solve(&[1.0, 4.0, 1.0, -4.0], &[1.3, 5.0, 0.7, -3.0]).unwrap();
    assert_eq!(solution.waves().iter().map(|wave| wave.family).collect::<Vec<_>>(), [1, 2, 3, 4]);
}

#[test]
fn a_film_of_enormous_speed_presses_on_still_water_with_its_momentum_flux() {
    let water = Model::shallow_water(1.0).unwrap();
    // `h u² = 1` stands against `h²/2`, and the film's discharge of 1e-12 adds about as much.
    let middle = water.solve(&[1e-24, 1e-12], &[1.0, 0.0]).unwrap().waves()[0].right;
    let depth = 2_f64.sqrt();
    let discharge = (depth - 1.0) * (0.5 * depth * (depth + 1.0)).sqrt();
    assert_abs_diff_eq!(middle[..], [depth, discharge][..], epsilon = 1e-11);
}
