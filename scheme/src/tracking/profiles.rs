//! The jump conditions that a viscosity defines.
//!
//! They are those of the system's path, plus a *bulge*: the integral of `B du` along the shock's profile, less
//! that along the path. A profile costs as much as thousands of Newton steps on a chain. So the chain sees only a
//! linear model of the bulge around each shock that is known, and a new profile is computed once a shock has moved
//! too far from all of those.

use crate::State;
use crate::fluctuation::path_product;
use crate::physics::Physics;
use crate::real::{Matrix, Vector, padded};
use drmood_oracle::viscous::{Accuracy, Profile, WEAKEST};
use drmood_oracle::{Model, State as AnyState};
use std::array::from_fn;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A shock of length `ε` has a bulge of at most about `ε³`, and at a distance `d` its model errs by about `ε³ d²`.
/// That may be the square of so many cells over the mesh, so it vanishes as fast as the error of a second-order scheme.
const CELLS_OF_ERROR: f64 = 10.0;
/// What it may be for the shocks of the data and of collisions, which stay as they are for long.
const EXACT: f64 = 1e-15;
/// The profiles that may be spent on such shocks: at the start, and more with each step.
const ALLOWANCE: [f64; 2] = [100.0, 0.02];
/// A model holds in full up to the first of these distances, as shares of its shock's length, and not at all beyond the second.
const REACH: [f64; 2] = [0.4, 0.8];
/// The accuracy of a profile for a shock that changes, and for one that is to be exact.
const ACCURACIES: [Accuracy; 2] =
    [Accuracy { roughness: 1e-3, tolerance: 1e-6 }, Accuracy { roughness: 1e-6, tolerance: 1e-10 }];
/// A shock counts as sonic if its characteristics enter one side so much more slowly than the other.
const SONIC: f64 = 0.01;
/// Its profile is then that of a shock that is shorter by a share in this range, the less on a finer mesh.
const SHORTENED: [f64; 2] = [0.01, 0.05];
/// A shock without a profile is given the model of one of this share of its length, until it has moved by the next share.
const MUCH_SHORTER: f64 = 0.8;
const RETRY: f64 = 0.01;
/// The step of the differences that give the slopes of a bulge.
const PROBE: f64 = 1e-6;
/// A model that has not been asked for in so many steps is forgotten.
const MOST_IDLE_STEPS: u64 = 4;

/// The model of the bulge around one shock. All is in the order of the whole system's unknowns.
struct Known<const N: usize> {
    ends: [State<N>; 2],
    /// The end from which its profile starts: that at which the characteristics enter faster. From there a
    /// shock can grow furthest, since neither a sonic point nor a vacuum lies on that side.
    anchor: usize,
    /// One over the size of each unknown. Lengths are measured with them.
    weights: [f64; N],
    length: f64,
    /// The bulge over the cube of the length, and its derivatives by the anchor and by the length.
    bulge: (State<N>, Matrix<N>, State<N>),
    profile: Option<Profile>,
    /// Whether the shock has no profile that was found, so that the model is only that of a weaker one.
    is_a_guess: bool,
    last_use: u64,
}

fn weighted<const N: usize>(change: State<N>, weights: &[f64; N]) -> State<N> {
    Vector(from_fn(|i| change.0[i] * weights[i]))
}

impl<const N: usize> Known<N> {
    fn distance(&self, ends: [State<N>; 2]) -> f64 {
        (0..2).map(|side| weighted(ends[side] - self.ends[side], &self.weights).norm()).sum()
    }

    /// The bulge between two `ends`, and its derivatives as the right end moves and as both move alike.
    fn at(&self, ends: [State<N>; 2]) -> (State<N>, [Matrix<N>; 2]) {
        let (own, by_anchor, by_length) = self.bulge;
        let jump = weighted(ends[1] - ends[0], &self.weights);
        let (length, distance) = (jump.norm(), self.distance(ends) / self.length);
        let factor = length.powi(3) * ((REACH[1] - distance) / (REACH[1] - REACH[0])).min(1.0);
        let moved = by_anchor.apply(ends[self.anchor] - self.ends[self.anchor]);
        let bulge = (own + moved + by_length * (length - self.length)) * factor;
        let growth = bulge * (3.0 / length) + by_length * factor;
        let by_right = Matrix::outer(growth, weighted(jump, &self.weights) * length.recip());
        (bulge, [by_right + by_anchor * (factor * self.anchor as f64), by_anchor * factor])
    }
}

struct Table<const N: usize> {
    known: Vec<Known<N>>,
    steps: u64,
    allowance: f64,
}

impl<const N: usize> Table<N> {
    /// The model that is nearest to a jump, and its distance, if the jump is within its reach.
    fn nearest(&mut self, ends: [State<N>; 2]) -> Option<(&Known<N>, f64)> {
        let all = self.known.iter_mut().map(|own| (own.distance(ends), own));
        let (distance, own) = all
            .filter(|(distance, own)| *distance < REACH[1] * own.length)
            .min_by(|a, b| a.0.total_cmp(&b.0))?;
        own.last_use = self.steps;
        Some((own, distance))
    }
}

/// The profiles of one run.
pub(crate) struct Profiles<const N: usize> {
    /// The exact solver, which holds the viscosity.
    pub model: Model,
    /// The error that a model may have while its shock changes.
    tolerance: f64,
    table: Mutex<Table<N>>,
}

impl<const N: usize> Profiles<N> {
    /// For a `model` with a viscosity, on a mesh of so many cells.
    pub fn new(model: Model, cells: usize) -> Self {
        let table = Table { known: Vec::new(), steps: 0, allowance: ALLOWANCE[0] };
        Self { model, tolerance: (CELLS_OF_ERROR / cells as f64).powi(2), table: table.into() }
    }

    fn table(&self) -> MutexGuard<'_, Table<N>> {
        self.table.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_at_the_start(&self) -> bool {
        self.table().steps == 0
    }

    pub fn end_step(&self) {
        let Table { known, steps, allowance } = &mut *self.table();
        (*steps, *allowance) = (*steps + 1, *allowance + ALLOWANCE[1]);
        known.retain(|own| own.last_use + MOST_IDLE_STEPS >= *steps);
    }
}

/// What has become of the model around a shock.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Update {
    /// It was good enough.
    Kept,
    Renewed,
    /// It is a guess, and stays so.
    Lacking,
}

/// The profiles, as a system sees them whose unknowns are those of the whole in another `order`.
#[derive(Clone, Copy)]
pub(crate) struct Viscous<'a, const N: usize> {
    pub profiles: &'a Profiles<N>,
    pub order: [usize; N],
}

impl<const N: usize> Viscous<'_, N> {
    fn enter(&self, whole: State<N>) -> State<N> {
        Vector(self.order.map(|i| whole.0[i]))
    }

    fn leave(&self, own: State<N>) -> State<N> {
        let mut whole = own;
        self.order.iter().zip(own.0).for_each(|(&i, value)| whole.0[i] = value);
        whole
    }

    /// What [`Known::at`] gives, by the nearest model. It is zero far from all of them.
    pub(super) fn bulge(&self, ends: [State<N>; 2]) -> Option<(State<N>, [Matrix<N>; 2])> {
        let ends = ends.map(|end| self.leave(end));
        let (bulge, slopes) = self.profiles.table().nearest(ends)?.0.at(ends);
        Some((
            self.enter(bulge),
            slopes.map(|own| Matrix(self.order.map(|j| self.enter(own.0[j])))),
        ))
    }

    /// The bulge of a profile. The scheme's own product gives it, so what that conserves is conserved to round-off.
    /// It is given over the cube of the length, which comes first.
    fn measured(
        &self,
        system: &dyn Physics<N>,
        profile: &Profile,
        shock: &Known<N>,
    ) -> (f64, State<N>) {
        let own = |state: AnyState| self.enter(Vector(padded(&state)));
        let products =
            profile.quadrature().map(|[u, du]| Vector(system.product(own(u).0, own(du).0)));
        let mut ends = [profile.anchor(), profile.far()].map(own);
        ends.rotate_left(shock.anchor);
        let along = products.fold(State::ZERO, |sum, part| sum + part) * [1.0, -1.0][shock.anchor];
        let length = weighted(self.leave(ends[1] - ends[0]), &shock.weights).norm();
        (length, self.leave(along - path_product(system, ends[0], ends[1])) * length.powi(-3))
    }

    /// Gives a `shock` of about this `speed` its model, by the profile whose length is the `goal`. That is
    /// followed from the profile of a shock `nearby`, if there is one.
    fn compute(
        &self,
        system: &dyn Physics<N>,
        (shock, speed, goal): (&mut Known<N>, f64, f64),
        nearby: Option<Profile>,
        accuracy: Accuracy,
    ) -> Option<()> {
        let (equations, weights) = (self.profiles.model.viscous()?, shock.weights);
        let n = equations.variables().len();
        let [anchor, far] = [0, 1].map(|end| AnyState::of(&shock.ends[end ^ shock.anchor].0[..n]));
        let measure = |a: &AnyState, b: &AnyState| {
            AnyState::from_fn(n, |i| (b[i] - a[i]) * weights[i]).norm()
        };
        let (goal, work) = ((goal, &measure as _), &mut 0);
        let followed =
            nearby.and_then(|mut own| own.follow(&anchor, goal, accuracy, work).ok().map(|()| own));
        // The profile nearby may be that of another family, whose eigenvectors are nearly parallel.
        let is_its_own = |own: &Profile| {
            let is_between = |other: &f64| (other - speed) * (other - own.speed()) < 0.0;
            !system.speeds(self.enter(shock.ends[shock.anchor]).0).iter().any(is_between)
        };
        let mut profile = followed.filter(is_its_own).or_else(|| {
            let sizes = AnyState::from_fn(n, |i| weights[i].recip());
            let guess = ([&anchor, &far], speed, [1.0, -1.0][shock.anchor]);
            Profile::near((equations, &sizes), guess, goal, accuracy, work).ok()
        })?;
        let neighbours = profile.neighbours(&measure, PROBE)?;
        let (length, bulge) = self.measured(system, &profile, shock);
        let (mut by_anchor, mut by_length) = (Matrix::ZERO, State::ZERO);
        for (k, other) in neighbours.iter().enumerate() {
            let (other_length, other_bulge) = self.measured(system, other, shock);
            match k < n {
                true => {
                    by_anchor.0[k] = (other_bulge - bulge) * (other.anchor()[k] - anchor[k]).recip()
                }
                false => by_length = (other_bulge - bulge) * (other_length - length).recip(),
            }
        }
        shock.bulge = (bulge + by_length * (shock.length - length), by_anchor, by_length);
        shock.profile = Some(profile);
        Some(())
    }

    /// Sees to it that the model around a shock between two `ends` is good enough. Characteristics enter the shock
    /// at the `inflows`, and the data have the `fastest` speed. One that `will_last` is made exact,
    /// while the allowance lasts.
    pub(super) fn update(
        &self,
        (system, fastest): (&dyn Physics<N>, f64),
        (ends, speed, inflows): ([State<N>; 2], f64, [f64; 2]),
        will_last: bool,
    ) -> Update {
        let [before, after] = ends.map(|end| system.scales(end.0, fastest));
        let weights = self.leave(Vector(from_fn(|i| before[i].max(after[i]).recip()))).0;
        let ends = ends.map(|end| self.leave(end));
        let (table, length) =
            (&mut *self.profiles.table(), weighted(ends[1] - ends[0], &weights).norm());
        let (last_use, is_exact) =
            (table.steps, table.allowance > 0.0 && (will_last || table.steps == 0));
        let (tolerance, nearest) =
            (if is_exact { EXACT } else { self.profiles.tolerance }, table.nearest(ends));
        match nearest {
            _ if length.powi(3) <= tolerance || length < WEAKEST => return Update::Kept,
            // A failure is dear, so it is not repeated until the shock has changed.
            Some((own, distance)) if own.is_a_guess && distance < RETRY * own.length => {
                return Update::Lacking;
            }
            Some((own, distance))
                if !own.is_a_guess
                    && distance < REACH[0] * own.length
                    && length.powi(3) * distance * distance <= tolerance =>
            {
                return Update::Kept;
            }
            _ => {}
        }
        // The two inflows of a weak shock are nearly equal, and it keeps its anchor.
        let (kept, faster) =
            (nearest.map(|(own, _)| own.anchor), usize::from(inflows[1] > inflows[0]));
        let anchor = kept.filter(|&own| inflows[own] > 0.8 * inflows[faster]).unwrap_or(faster);
        let nearby =
            nearest.and_then(|(own, _)| own.profile.clone()).filter(|_| kept == Some(anchor));
        let so_far = nearest.map_or(State::ZERO, |(own, _)| own.at(ends).0 * length.powi(-3));
        let bulge = (so_far, Matrix::ZERO, State::ZERO);
        let mut shock = Known {
            ends,
            anchor,
            weights,
            length,
            bulge,
            profile: None,
            is_a_guess: false,
            last_use,
        };
        // A shock with a fan attached is sonic. Its bulge is the limit of those of weaker shocks.
        let is_sonic = inflows[1 - anchor] < SONIC * inflows[anchor];
        let margin = self.profiles.tolerance.sqrt().clamp(SHORTENED[0], SHORTENED[1]);
        let goal = if is_sonic { length * (1.0 - margin) } else { length };
        let accuracy = ACCURACIES[usize::from(is_exact)];
        if self.compute(system, (&mut shock, speed, goal), nearby.clone(), accuracy).is_none() {
            // On the way to its solution, a chain may have a shock that is too strong.
            shock.is_a_guess = true;
            self.compute(system, (&mut shock, speed, MUCH_SHORTER * length), nearby, accuracy);
        }
        table.allowance -= f64::from(is_exact);
        table.known.push(shock);
        Update::Renewed
    }
}
