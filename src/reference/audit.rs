//! The checks that a run of our own solver must pass before a verdict may rest on it.

use crate::case::Case;
use crate::error::Error;
use crate::profile::{Profile, accumulate, difference, dot};
use crate::simulation::{initial_profile, solve, solve_watched};
use crate::{Boundary, Marking, Mesh, Method, Settings};
use drmood_oracle::{Equations, State};

/// The flow through the ends is taken at so many even times, and as many between two breaks of an end.
const LOOKS: [u32; 2] = [128, 16];
/// An end with more breaks than this is looked at on them alone.
const MOST_LOOKS: usize = 4096;
/// The cell on an end is of first order, and gives the flux there to this share of what its waves carry.
const END_ERROR: f64 = 0.01;
/// A mean difference of this share of a variable's size is round-off.
const ROUND_OFF: f64 = 1e-9;
/// The other method runs on the reference's cells over each of these. Four times the cells halve the
/// error of a smeared contact, which is the slowest to fall, and `FALL` leaves that a fifth to spare.
const COARSENINGS: [usize; 2] = [8, 2];
const FALL: f64 = 0.6;

/// What has come in through the ends, by the oracle's fluxes, and from the source, and how well each variable's sum is known.
pub(crate) struct Inflow {
    total: State,
    error: State,
}

/// The state on the end itself: that of the Riemann problem between the last cell and what lies beyond it.
fn on_the_end(case: &Case, side: usize, time: f64, profile: &Profile) -> State {
    let (end, inner) = (&case.ends.0[side], State::of(profile.state(side * (profile.cells() - 1))));
    let mut sides = [inner; 2];
    if let Some(held) = end.held() {
        sides[side] = case.system.with_fixed(case.beyond(held, time, &inner), &inner);
    } else if end.is(Boundary::Wall) {
        sides[side] = case.system.mirrored(&sides[side]);
    }
    let solution = case.model().solve_briefly(&sides[0], &sides[1]);
    solution.map_or(inner, |solution| solution.sample(0.0))
}

/// A run, with what its ends have let in.
pub(crate) fn run_with_inflow(
    case: &Case,
    settings: Settings,
    cells: usize,
) -> Result<(Profile, Inflow), Error> {
    let mut times = case.times_of_the_ends(LOOKS);
    if case.ends.are(Boundary::Periodic) && case.sources.is_none() {
        times.clear();
    } else if times.len() > MOST_LOOKS {
        times = case.times_of_the_ends([LOOKS[0], 1]);
    }
    let zeros = State::zeros(case.unknowns());
    let (mut inflow, mut before) = (Inflow { total: zeros, error: zeros }, None::<(f64, State)>);
    let mut look = |index: usize, profile: Profile| {
        let ends = [0, 1].map(|side| on_the_end(case, side, times[index], &profile));
        let mut loss = match case.ends.are(Boundary::Periodic) {
            true => zeros,
            false => case.system.flux_difference(&ends),
        };
        let mut unsure = zeros;
        for (sources, cell) in
            case.sources.iter().flat_map(|own| (0..cells).map(move |cell| (own, cell)))
        {
            let source = sources.at(profile.state(cell), profile.grid.place(cell), times[index]);
            accumulate(&mut loss, -profile.grid.width(cell), &source);
            accumulate(&mut unsure, END_ERROR * profile.grid.width(cell), &source.map(f64::abs));
        }
        if let Some((time, earlier)) = before.replace((times[index], loss)) {
            let half = 0.5 * (times[index] - time);
            [loss, earlier].iter().for_each(|loss| accumulate(&mut inflow.total, -half, loss));
            accumulate(&mut inflow.error, half, &difference(&loss, &earlier).map(f64::abs));
            accumulate(&mut inflow.error, 2.0 * half, &unsure);
            for end in ends {
                let speeds = case.model().characteristic_speeds(&end);
                let fastest =
                    speeds.iter().flat_map(|all| all.iter()).fold(0.0, |a, b| b.abs().max(a));
                accumulate(&mut inflow.error, 2.0 * half * END_ERROR * fastest, &end.map(f64::abs));
            }
        }
        Ok(())
    };
    let profile = solve_watched(case, settings, cells, (&times, &mut look), &|_| ())?.0;
    Ok((profile, inflow))
}

fn mean(profile: &Profile) -> State {
    (0..profile.cells()).fold(State::zeros(profile.unknowns), |mut sum, cell| {
        accumulate(&mut sum, 1.0 / profile.cells() as f64, profile.state(cell));
        sum
    })
}

/// Why a reference's totals are not those of the data and the `inflow`, given its mean error `bar`.
pub(crate) fn imbalance(
    case: &Case,
    fine: &Profile,
    inflow: &Inflow,
    bar: &State,
) -> Option<String> {
    let (length, scales) = (case.domain[1] - case.domain[0], case.scales().0);
    let start = initial_profile(case, Mesh::new(case.domain, fine.cells()).ok()?);
    let gain = difference(&mean(fine), &mean(&start)).map(|gain| gain * length);
    let slack =
        State::from_fn(bar.len(), |i| inflow.error[i] + length * (bar[i] + ROUND_OFF * scales[i]));
    // The oracle has the fluxes of one point alone.
    case.system.laws.iter().filter(|_| case.varying.is_none()).find_map(|law| {
        let [gain, entered] = [&gain, &inflow.total].map(|amount| dot(&law.weights, amount));
        (!((gain - entered).abs() <= dot(&law.weights.map(f64::abs), &slack))).then(|| {
            format!(
                "its total of {} changes by {gain:.3e}, but the ends{} let in {entered:.3e}",
                law.name,
                if case.sources.is_some() { " and the source" } else { "" }
            )
        })
    })
}

/// The mean distance of a run from a `fine` one on a multiple of its cells, over the variables' sizes.
fn distance(run: &Profile, fine: &Profile, scales: &State) -> f64 {
    let ratio = fine.cells() / run.cells();
    let of_cell = |cell: usize| {
        let mut gap = State::of(run.state(cell)).map(|value| -value);
        for part in 0..ratio {
            accumulate(&mut gap, 1.0 / ratio as f64, fine.state(ratio * cell + part));
        }
        dot(&gap.map(f64::abs), &scales.map(f64::recip))
    };
    (0..run.cells()).map(of_cell).sum::<f64>() / run.cells() as f64
}

/// Why a method with no fronts does not converge to a reference that has the mean error `bar`.
pub(crate) fn disagreement(case: &Case, fine: &Profile, bar: &State) -> Option<String> {
    let is_conservative = case.system.laws.len() == case.unknowns()
        || matches!(case.model().equations(), Equations::ShallowWaterWithBed { .. });
    // Where the path matters MOOD finds other shocks, and the paper's marking does not.
    let (name, method) = if is_conservative { ("mood", Method::Mood) } else { ("dr", Method::Dr) };
    let mut settings = Settings::new(method, 2);
    // That marking needs a path. With a viscosity, the two runs share their fronts, and differ only elsewhere.
    settings.marking = if case.has_viscous_shocks() { Marking::Roe } else { Marking::Paper };
    let (scales, meshes) = (case.scales().0, COARSENINGS.map(|times| fine.cells() / times));
    let gap =
        |cells: usize| solve(case, settings, cells).map(|run| distance(&run.0, fine, &scales));
    match gap(meshes[0]).and_then(|coarse| Ok([coarse, gap(meshes[1])?])) {
        Err(error) => Some(format!("{name}, which should confirm it, stops: {error}")),
        Ok([coarse, finer]) => {
            let own = dot(bar, &scales.map(f64::recip)) + ROUND_OFF;
            (!(finer <= FALL * coarse + 2.0 * own)).then(|| {
                format!(
                    "{name} does not converge to it, and differs by {coarse:.1e} on {} cells and by {finer:.1e} on {}",
                    meshes[0], meshes[1]
                )
            })
        }
    }
}
