//! Ghost cells that carry a smooth flow on beyond an end, so that the predictor keeps its order there.

use crate::grid::field::{Field, Ghosts, reflect};
use crate::mood::prediction::Surroundings;
use crate::physics::Physics;
use crate::scales::{ROUND_OFF, Scales, signal};
use crate::source::Forcing;
use crate::{Boundary, State};

/// The cells nearest to an end that must be smooth. A smaller mesh has no such ghosts.
const WATCHED: usize = 5;
/// First order leaves kinks of several times what the source changes while a wave crosses a cell. They must
/// count as smooth, or an end that was rough once would stay at first order. A jump is larger than the cap.
const DRIFTS: f64 = 16.0;
const MOST_DRIFT: f64 = 0.25;

/// The cells beyond the first, from the differences of this `order` between the `inner` ones.
fn continued<const N: usize>(inner: &[State<N>; WATCHED], order: usize) -> [State<N>; 3] {
    let (mut state, mut step) = (inner[0], inner[0] - inner[1]);
    let bend = (step - (inner[1] - inner[2])) * f64::from(order == 3);
    std::array::from_fn(|_| {
        step = step + bend;
        state = state + step;
        state
    })
}

/// Beyond an open end the bed keeps its slope, as does all that is fixed. The depth follows the last two cells
/// as far as that lies between a uniform flow and a lake, so both stay as they are.
fn on_a_slope<const N: usize>(
    system: &dyn Physics<N>,
    inner: &[State<N>; WATCHED],
) -> Option<[State<N>; 3]> {
    let (change, mut step, mut unit) = (inner[0] - inner[1], State::ZERO, [0.0; N]);
    system.fixed_unknowns().iter().for_each(|&i| step.0[i] = change.0[i]);
    (step != State::ZERO).then_some(())?;
    let layer = system.bed().map(|[_, layer]| layer);
    let layer = layer.or(system.positive_unknowns().first().copied())?;
    unit[layer] = 1.0;
    // The change of depth whose push best cancels that of the bed.
    let [bed, depth] = [step.0, unit].map(|along| system.matrix_times(inner[0].0, along));
    let along_depth = |push: [f64; N]| (0..N).map(|i| push[i] * depth[i]).sum::<f64>();
    let level = -along_depth(bed) / along_depth(depth);
    step.0[layer] += change.0[layer].max(level.min(0.0)).min(level.max(0.0));
    Some([1.0, 2.0, 3.0].map(|count| inner[0] + step * count))
}

/// The ghosts on one `side`. There are none where the usual ones will do, or the flow is not smooth.
pub(super) fn find<const N: usize>(
    (system, scales): (&dyn Physics<N>, &Scales<N>),
    field: &Field<N>,
    around: &Surroundings<N>,
    [side, order]: [usize; 2],
) -> Option<Ghosts<N>> {
    let is_driven = around.source.is_some();
    (field.cells >= 2 * WATCHED && (is_driven || order > 1)).then_some(())?;
    let inner: [_; WATCHED] = std::array::from_fn(|i| field.state([i, field.cells - 1 - i][side]));
    let size = |change: State<N>| change.size(&scales.weights);
    let steps = [0, 1, 2, 3].map(|i| inner[i] - inner[i + 1]);
    let speed = signal(system, inner[0]).abs();
    let drift = around.source.filter(|_| speed > 0.0).map_or(0.0, |source| {
        let (x, crossing) = (around.mesh.centre(side * (field.cells - 1)), around.mesh.spacing());
        size(source.settle([inner[0]; 2], x, [around.time, crossing / speed]) - inner[0])
    });
    let least = scales.negligible.max((DRIFTS * drift).min(MOST_DRIFT));
    let bound = (0.5 * steps.into_iter().map(size).fold(0.0, f64::max)).max(least);
    steps.windows(3).all(|near| size(near[0] - near[1] * 2.0 + near[2]) <= bound).then_some(())?;

    let (mut cells, outward) = (continued(&inner, order), [-1.0, 1.0][side]);
    let trace = inner[0] + (cells[0] - inner[0]) * 0.5;
    let held = (around.beyond)(side, around.time, trace);
    let holds_the_cell = || {
        let held = (around.beyond)(side, around.time, inner[0]);
        held.is_some_and(|held| size(held - inner[0]) <= ROUND_OFF)
    };
    let leaves = || system.speeds(inner[0].0).iter().all(|own| outward * own >= -ROUND_OFF * speed);
    match (held, field.ends[side]) {
        // A lake may be held at the depth of its last cell, in place of that on the end. It stays so at first order.
        (Some(held), _) if size(held - trace) > ROUND_OFF && holds_the_cell() => return None,
        // A held state that the flow does not meet makes a wave, which is left to first order.
        (Some(held), _) if size(held - trace) <= bound => {}
        (None, Boundary::Wall)
            if matches!(around.source, Some(Forcing::Formula(_)))
                && size(reflect(system, trace) - trace) <= bound => {}
        (None, Boundary::Open) if is_driven && leaves() => {}
        (None, Boundary::Open) if is_driven => cells = on_a_slope(system, &inner)?,
        _ => return None,
    }
    let is_sound = |&state: &State<N>| signal(system, state) >= 0.0 && !scales.is_dry(state);
    cells.iter().chain(&inner).all(is_sound).then_some(Ghosts { cells, is_held: held.is_some() })
}
