//! A front, and the cells in which one is born.

use super::budget::Budget;
use super::riemann::{Motion, Riemann};
use crate::grid::field::{Field, reflect};
use crate::physics::Physics;
use crate::real::Vector;
use crate::reconstruction::shock::place_jump;
use crate::scales::{ROUND_OFF, STANDS_OUT, Scales};
use crate::{Boundary, State};

/// A new shock is tracked once one wave carries this share of a cell's jump. At one half, the ripples
/// behind a shock would be taken for shocks, and would feed each other.
const DOMINANCE: f64 = 0.7;

/// A jump inside a cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Front<const N: usize> {
    pub cell: usize,
    /// The paper's `d`: the share of the cell on its left.
    pub place: f64,
    pub sides: [State<N>; 2],
    /// The part of the cell's average that its constant pieces do not account for. It is added to the
    /// piece on each side in the next step.
    pub corrections: [State<N>; 2],
    pub motion: Motion,
}

impl<const N: usize> Front<N> {
    pub fn size(&self, scales: &Scales<N>) -> f64 {
        (self.sides[1] - self.sides[0]).size(&scales.weights)
    }
}

/// Closes the budget's step, and marks the fronts that it cannot pay for as expired. As
/// many jumps are kept as one Riemann problem has.
pub(crate) fn forget_the_weakest<const N: usize>(
    (system, scales): (&dyn Physics<N>, &Scales<N>),
    fronts: &mut [Front<N>],
    budget: &mut Budget,
) {
    let mut largest = [0.0; N];
    for front in fronts.iter().filter(|front| !front.motion.is_step()) {
        let mut size = front.size(scales);
        for kept in &mut largest {
            (*kept, size) = (size.max(*kept), size.min(*kept));
        }
    }
    // The margin lets the weakest of them fade a little during the next step.
    budget.end_step(scales, 0.9 * largest[system.used_unknowns() - 1]);
    for front in fronts.iter_mut().filter(|front| !front.motion.is_interface()) {
        let least = if front.motion.is_step() { budget.least_step } else { budget.least_jump };
        if front.size(scales) < least {
            if !front.motion.is_step() {
                budget.leave((system, scales), front.sides);
            }
            front.motion.lifetime = 0.0;
        }
    }
}

/// The fronts in a cell, out of a list that is in order.
pub(crate) fn in_cell<const N: usize>(fronts: &[Front<N>], cell: usize) -> std::ops::Range<usize> {
    let start = fronts.partition_point(|front| front.cell < cell);
    start..start + fronts[start..].iter().take_while(|front| front.cell == cell).count()
}

/// Whether any of some `places` of a field holds a front that is not about to be forgotten.
pub(crate) fn lives_in<const N: usize>(
    fronts: &[Front<N>],
    field: &Field<N>,
    mut places: std::ops::Range<isize>,
) -> bool {
    let in_cells = |first: usize, end: usize| {
        let rest = &fronts[fronts.partition_point(|front| front.cell < first)..];
        rest.iter().take_while(|front| front.cell < end).any(|front| front.motion.lifetime > 0.0)
    };
    if places.start >= 0 && places.end <= field.cells as isize {
        return in_cells(places.start as usize, places.end as usize);
    }
    places.any(|place| in_cells(field.source(place).0, field.source(place).0 + 1))
}

/// A cell as a jump between its neighbours.
struct Jump<const N: usize> {
    sides: [State<N>; 2],
    place: f64,
    corrections: [State<N>; 2],
    size: f64,
    /// The larger of the two changes just outside the neighbouring cells.
    around: f64,
}

impl<const N: usize> Jump<N> {
    /// The jump in a cell that is steeper than those beside it, placed by what the cell holds.
    fn in_cell(
        system: &dyn Physics<N>,
        field: &Field<N>,
        scales: &Scales<N>,
        cell: usize,
    ) -> Option<Self> {
        let cells: [_; 5] = std::array::from_fn(|i| {
            let place = (cell + i) as isize - 2;
            let inside = place.clamp(0, field.cells as isize - 1);
            field.state(field.source(if field.is_periodic() { place } else { inside }).0)
        });
        let change = |a: usize, b: usize| (cells[b] - cells[a]).size(&scales.weights);
        let (size, [_, left, average, right, _]) = (change(1, 3), cells);
        if !(size > change(0, 2).max(ROUND_OFF) && size >= change(2, 4)) {
            return None;
        }
        let along =
            std::array::from_fn(|i| (right - left).0[i] * scales.weights[i] * scales.weights[i]);
        let [whole, part] = [right, average].map(|state| (state - left).dot(&along));
        let place = place_jump(0.0, part.max(0.0).min(whole), whole)?;
        // The part of the average that no mixture of the sides explains goes to the side that it changes
        // least.
        let rest = average - (right + (left - right) * place);
        let [a, b] = [left, right]
            .map(|side| rest.size(&system.scales(side.0, scales.speed).map(f64::recip)));
        let share = if a == b { 0.5 } else { f64::from(a < b) };
        let (corrections, around) =
            ([rest * share, rest * (1.0 - share)], change(0, 1).max(change(3, 4)));
        Some(Self { sides: [left, right], place, corrections, size, around })
    }
}

/// The two sides of an empty stretch are a dozen cells or more apart after so many steps.
const STEPS_TO_PART: u32 = 48;

/// Whether the exact solution of a jump has nothing between two waves, in a system that has no fluxes made for
/// that. Roe's would mix the two sides in the first steps, and the mixture would fill the stretch.
fn leaves_an_empty_stretch<const N: usize>(
    system: &dyn Physics<N>,
    [left, right]: [State<N>; 2],
) -> bool {
    let used = system.used_unknowns();
    let model =
        system.oracle().filter(|_| !system.may_vanish() && !system.positive_unknowns().is_empty());
    let solution =
        model.and_then(|model| model.solve_briefly(&left.0[..used], &right.0[..used]).ok());
    solution.is_some_and(|own| own.waves().iter().any(|wave| wave.right.largest() == 0.0))
}

/// Adds to the interfaces of the initial data every wave of each other jump that stands out, and of each wall.
pub(crate) fn of_the_data<const N: usize>(
    riemann: &mut Riemann<N>,
    field: &Field<N>,
    fronts: &mut Vec<Front<N>>,
) {
    let (system, scales, last) = (riemann.system, riemann.scales, field.cells - 1);
    let at_wall = |riemann: &mut Riemann<N>, fronts: &mut Vec<Front<N>>, side: usize| {
        let (cell, place, corrections) = (side * last, side as f64, [State::ZERO; 2]);
        let [state, inner] =
            [cell, [1.min(last), last.saturating_sub(1)][side]].map(|cell| field.state(cell));
        let [size, around] =
            [reflect(system, state), inner].map(|other| (other - state).size(&scales.weights));
        if field.ends[side] == Boundary::Wall && size > STANDS_OUT * around {
            rebound(riemann, state, side, STANDS_OUT * around, &mut |sides, motion| {
                fronts.push(Front { cell, place, sides, corrections, motion })
            });
        }
    };
    let interfaces = Vec::from_iter(fronts.drain(..));
    at_wall(riemann, fronts, 0);
    for cell in 0..field.cells {
        if lives_in(&interfaces, field, cell as isize - 1..cell as isize + 2) {
            fronts.extend(&interfaces[in_cell(&interfaces, cell)]);
            continue;
        }
        let jump = Jump::in_cell(system, field, scales, cell);
        let Some(jump) = jump.filter(|jump| jump.size > STANDS_OUT * jump.around) else { continue };
        let (first, place, corrections) = (fronts.len(), jump.place, [State::ZERO; 2]);
        let solved = riemann.part(jump.sides, jump.around.max(ROUND_OFF), &mut |sides, motion| {
            fronts.push(Front { cell, place, sides, corrections, motion })
        });
        if solved.is_none() {
            riemann.budget.leave((system, scales), jump.sides);
            if leaves_an_empty_stretch(system, jump.sides) {
                riemann.budget.exact_steps = STEPS_TO_PART;
            }
        }
        if let Some(last) = fronts.len().checked_sub(1).filter(|&last| last >= first) {
            (fronts[first].corrections[0], fronts[last].corrections[1]) = jump.corrections.into();
        }
    }
    at_wall(riemann, fronts, 1);
}

/// The waves that leave the wall on one `side` of the domain, when a `state` lies against it.
pub(crate) fn rebound<const N: usize>(
    riemann: &mut Riemann<N>,
    state: State<N>,
    side: usize,
    least: f64,
    take: &mut dyn FnMut([State<N>; 2], Motion),
) {
    let mut data = [state; 2];
    data[side] = reflect(riemann.system, state);
    // A contact on the wall itself has a speed of round-off.
    let (inward, still) = ([1.0, -1.0][side], 1e-6 * riemann.scales.speed);
    riemann.part(data, least.max(ROUND_OFF), &mut |sides, motion| {
        if motion.speed * inward > still {
            take(sides, motion)
        }
    });
}

/// The shock that has formed in a cell, if one of Roe's waves is most of its jump and compressive.
pub(crate) fn newborn<const N: usize>(
    system: &dyn Physics<N>,
    field: &Field<N>,
    scales: &Scales<N>,
    cell: usize,
) -> Option<Front<N>> {
    let Jump { sides, place, corrections, .. } =
        Jump::in_cell(system, field, scales, cell).filter(|jump| jump.size > scales.negligible)?;
    // All other waves are measured together, since those of two layers may be complex, or cancel.
    let family = system.roe_waves(sides[0].0, sides[1].0).jumps.iter().position(|&own| {
        let sizes =
            [Vector(own), sides[1] - sides[0] - Vector(own)].map(|part| part.size(&scales.weights));
        sizes[0] > DOMINANCE * (sizes[0] + sizes[1])
    })?;
    let [before, after] = sides.map(|side| system.speeds(side.0)[family]);
    let motion = Motion::of_shock(family, f64::NAN);
    (before - after > ROUND_OFF * scales.speed && !system.is_degenerate(family)).then_some(Front {
        cell,
        place,
        sides,
        corrections,
        motion,
    })
}
