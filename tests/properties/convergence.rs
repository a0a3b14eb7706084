//! Convergence on Riemann problems, and the design orders on smooth data.

use crate::problem::{KINDS, Kind, Problem, fastest, riemann_data, setting, system_yaml};
use crate::records::{self, Built};
use drmood::Method;
use drmood::harness::{Trial, property, verify_text};
use drmood::oracle::Model;
use proptest::prelude::*;

/// Over a sixteenfold refinement. A first-order scheme smears a narrow fan as it would a contact, whose
/// error falls fourfold only in the limit, so there each error must halve and the median fall fourfold.
fn least_fall(order: usize) -> f64 {
    if order == 1 { 2.0 } else { 4.0 }
}

fn converges(
    model: Model,
    left: &[f64],
    right: &[f64],
    method: (Method, usize),
    meshes: [usize; 2],
) -> Result<f64, String> {
    let [coarse, fine] = meshes.map(|cells| Problem::riemann(model, left, right, cells, method));
    let errors = [coarse.depth_error(), fine.depth_error()];
    // An isolated shock is exact on both meshes.
    if errors[0] >= least_fall(method.1) * errors[1] || errors[1] < 1e-11 {
        return Ok(errors[0] / errors[1]);
    }
    Err(format!("the errors on {meshes:?} cells are {errors:?}{fine:?}"))
}

fn known_answers(method: (Method, usize)) -> Trial {
    Trial::test(format!("convergence::known_answers::{:?}_{}", method.0, method.1), move || {
        let fall =
            |Built { model, left, right, .. }| converges(model, &left, &right, method, [200, 3200]);
        let mut falls = records::known().into_iter().map(fall).collect::<Result<Vec<_>, _>>()?;
        falls.sort_by(f64::total_cmp);
        let (median, short) = (falls[falls.len() / 2], falls.partition_point(|&fall| fall < 4.0));
        println!("{method:?}: least fall {:.1}, median {median:.1}, {short} below 4", falls[0]);
        if median >= 4.0 { Ok(()) } else { Err(format!("the median fall is {median}").into()) }
    })
}

/// Internal waves can be so close in speed that 200 cells do not part them. The error there is
/// just the mass between them, and starts to fall only on finer meshes, so such a problem is
/// followed to 12,800 cells.
fn random_problem_converges(
    ((model, left, right), order): ((Model, Vec<f64>, Vec<f64>), usize),
) -> Result<(), TestCaseError> {
    let (method, time) = (
        (Method::DrMood, order),
        Problem::riemann(model, &left, &right, 200, (Method::DrMood, order)).time,
    );
    let close = |pair: &[drmood::oracle::Wave]| {
        pair[0].family != pair[1].family && (pair[1].speeds[0] - pair[0].speeds[1]) * time < 10.0
    };
    let meshes = if model.solve(&left, &right)?.waves().windows(2).any(close) {
        [800, 12_800]
    } else {
        [200, 3200]
    };
    converges(model, &left, &right, method, meshes).map(drop).map_err(TestCaseError::fail)
}

fn fans_cost_no_more_than_with_mood(
    ((model, left, right), order): ((Model, Vec<f64>, Vec<f64>), usize),
) -> Result<(), TestCaseError> {
    let [ours, plain] = [Method::DrMood, Method::Mood]
        .map(|method| Problem::riemann(model, &left, &right, 600, (method, order)));
    let errors = [ours.depth_error(), plain.depth_error()];
    prop_assert!(errors[0] <= 1.5 * errors[1], "the errors are {errors:?}{ours:?}");
    Ok(())
}

/// A gentle periodic wave in each variable, stopped long before it breaks.
fn has_its_design_order(
    ((model, state), phases, amplitude): ((Model, Vec<f64>), [f64; 4], f64),
) -> Result<(), TestCaseError> {
    let formula = |(i, name): (usize, &&str)| {
        let depth = format!("(1 + {amplitude}*sin(pi*x + {}))", phases[i / 2 * 2]);
        format!(
            "{name}: {}*{depth}{}",
            state[i],
            if i % 2 == 1 {
                format!("*(1 + 0.002*sin(pi*x + {}))", phases[i])
            } else {
                String::new()
            }
        )
    };
    let formulas: Vec<_> = model.variables().iter().enumerate().map(formula).collect();
    let study = |orders: &str, cells: &str, expected: &str| {
        let yaml = format!(
            "{}\ndomain: [-1, 1]\ntime: {}\ninitial: {{{}}}\nboundary: periodic\ncells: {cells}\nmethod: [dr-mood, mood]\norder: {orders}\nexpect: {{where: {expected}}}\n",
            system_yaml(&model),
            0.1 / fastest(&model, std::slice::from_ref(&state)),
            formulas.join(", ")
        );
        verify_text(&yaml).map_err(|failure| TestCaseError::fail(format!("{failure}\n{yaml}")))
    };
    study("[1, 3]", "[300, 600]", "[{order: 1, min-order: 0.9}, {order: 3, min-order: 2.9}]")?;
    // The second-order error is small for slow waves and at CFL ½, and the third-order one can then
    // cancel it on some mesh. The order dips just past there, and each refinement halves the dip.
    let second = |cells| study("2", cells, "{min-order: 1.9}");
    second("[1200, 2400]").or_else(|_| second("[4800, 9600]")).or_else(|_| second("[19200, 38400]"))
}

pub fn all() -> Vec<Trial> {
    let mut trials = vec![known_answers((Method::DrMood, 2)), known_answers((Method::DrMood, 3))];
    let slow = [(Method::DrMood, 1), (Method::Dr, 1), (Method::Dr, 2)];
    trials.extend(slow.map(|method| known_answers(method).with_ignored_flag(true)));
    for kind in KINDS {
        let name = |law: &str| format!("convergence::{law}::{kind:?}");
        let smooth = move || (setting(kind), proptest::array::uniform4(0.0..6.3), 0.01..0.15);
        // A few stronger problems of two layers miss, so `strong_layers` counts those.
        let strongest = if kind == Kind::TwoLayer { 0.5 } else { 1.6 };
        trials.extend([
            property(name("design_order"), [4, 200], smooth, has_its_design_order),
            property(
                name("fans"),
                [12, 500],
                move || (riemann_data(kind, Just(false), 0.5), 1..=3usize),
                fans_cost_no_more_than_with_mood,
            ),
            property(
                name("random"),
                [6, 200],
                move || (riemann_data(kind, any::<bool>(), strongest), 2..=3usize),
                random_problem_converges,
            ),
        ]);
    }
    trials
}
