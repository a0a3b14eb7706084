//! The systems that the oracle knows, and the way in to each one's solve.

use crate::two_layer::Effort;
use crate::{Flaw, Refusal, Solution, State, Wave, classical, modified, two_layer};

/// Products of three such numbers, as in a momentum flux, are still finite.
const LARGEST: f64 = 1e100;

/// The family of paths that gives the nonconservative product its meaning across a jump.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Path {
    /// First `h` changes at the left state's `q`; then `q` changes.
    #[default]
    DepthThenDischarge,
    /// The straight segment in `(h, q)`.
    Straight,
}

/// A system and its parameters, as read from a [`Model`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Equations {
    /// `h_t + q_x = 0`, `q_t + (q²/h)_x + q h h_x = 0`, hyperbolic for `h, q > 0`.
    ModifiedShallowWater {
        /// The path across a jump.
        path: Path,
    },
    /// Two layers, 1 above 2, with straight segments as paths.
    TwoLayer {
        /// Gravity.
        g: f64,
        /// The upper density over the lower.
        r: f64,
    },
    /// `h_t + q_x = 0`, `q_t + (q²/h + g h²/2)_x = 0`, dry beds included.
    ShallowWater {
        /// Gravity.
        g: f64,
    },
}

/// A system with validated parameters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Model(pub(crate) Equations);

impl Model {
    /// The modified shallow water system.
    pub fn modified_shallow_water(path: Path) -> Self {
        Self(Equations::ModifiedShallowWater { path })
    }

    /// The two-layer system, for `g > 0` and `0 < r < 1`.
    pub fn two_layer(g: f64, r: f64) -> Result<Self, Refusal> {
        check_gravity(g)?;
        if !(0.0 < r && r < 1.0) {
            let reason = format!("the density ratio r must lie strictly between 0 and 1, not {r}");
            return Err(Refusal::InvalidArgument { reason });
        }
        Ok(Self(Equations::TwoLayer { g, r }))
    }

    /// The classical shallow water system, for `g > 0`.
    pub fn shallow_water(g: f64) -> Result<Self, Refusal> {
        check_gravity(g)?;
        Ok(Self(Equations::ShallowWater { g }))
    }

    /// Which system this is.
    pub fn equations(&self) -> Equations {
        self.0
    }

    /// The names of a state's components.
    pub fn variables(&self) -> &'static [&'static str] {
        match self.0 {
            Equations::TwoLayer { .. } => &["h1", "q1", "h2", "q2"],
            _ => &["h", "q"],
        }
    }

    /// Checks a state's length, that it is finite, and its depths. It need not be hyperbolic.
    pub fn state(&self, components: &[f64]) -> Result<State, Refusal> {
        let names = self.variables();
        let invalid = |reason| Err(Refusal::InvalidState { state: components.to_vec(), reason });
        if components.len() != names.len() {
            return invalid(format!("a state is [{}]", names.join(", ")));
        }
        if let Some(i) = components.iter().position(|value| !value.is_finite()) {
            return invalid(format!("{} is not a finite number", names[i]));
        }
        if let Some(i) = components.iter().position(|value| value.abs() > LARGEST) {
            return invalid(format!("{} is above {LARGEST:e} in size", names[i]));
        }
        let dry_bed = matches!(self.0, Equations::ShallowWater { .. }) && components == [0.0; 2];
        match (0..names.len()).step_by(2).find(|&i| components[i] <= 0.0) {
            Some(i) if !dry_bed => invalid(format!("the depth {} must be positive", names[i])),
            _ => Ok(State::from_fn(names.len(), |i| components[i])),
        }
    }

    /// The eigenvalues at a state, from slowest to fastest.
    pub fn characteristic_speeds(&self, state: &[f64]) -> Result<State, Refusal> {
        let state = self.state(state)?;
        let speeds = match self.0 {
            Equations::ModifiedShallowWater { .. } => modified::speeds(&state),
            Equations::TwoLayer { g, r } => two_layer::speeds(g, r, &state),
            Equations::ShallowWater { g } => Some(classical::speeds(g, &state)),
        };
        speeds
            .filter(|speeds| speeds.iter().all(|speed| speed.is_finite()))
            .ok_or(Refusal::NotHyperbolic { family: None, state })
    }

    /// Solves the Riemann problem between two states, in bounded time.
    ///
    /// An answer is returned only after it has passed [`certify`](Self::certify). Two-layer data
    /// with a strong external shock can have others too: see [`solve_all`](Self::solve_all).
    pub fn solve(&self, left: &[f64], right: &[f64]) -> Result<Solution, Refusal> {
        Ok(self.solutions(left, right, Effort::Full, |_| true)?.swap_remove(0))
    }

    /// [`solve`](Self::solve) for the edges of a scheme, which cannot wait a second for a refusal.
    /// A hard two-layer problem gets [`Refusal::NotConverged`] after some milliseconds instead.
    pub fn solve_briefly(&self, left: &[f64], right: &[f64]) -> Result<Solution, Refusal> {
        Ok(self.solutions(left, right, Effort::Brief, |_| true)?.swap_remove(0))
    }

    /// Every certified solution that a wide search finds, that of [`solve`](Self::solve) first.
    /// For two layers the search takes a thousand times as long as one solve.
    pub fn solve_all(&self, left: &[f64], right: &[f64]) -> Result<Vec<Solution>, Refusal> {
        self.solutions(left, right, Effort::Full, |_| false)
    }

    /// The first solution in the order of [`solve_all`](Self::solve_all) that is `wanted`, if any
    /// is. The search ends there.
    pub fn solve_where(
        &self,
        left: &[f64],
        right: &[f64],
        wanted: impl Fn(&Solution) -> bool,
    ) -> Result<Option<Solution>, Refusal> {
        Ok(self.solutions(left, right, Effort::Full, &wanted)?.pop().filter(wanted))
    }

    fn solutions(
        &self,
        left: &[f64],
        right: &[f64],
        effort: Effort,
        suffices: impl Fn(&Solution) -> bool,
    ) -> Result<Vec<Solution>, Refusal> {
        let (left, right) = (self.state(left)?, self.state(right)?);
        self.characteristic_speeds(&left)?;
        self.characteristic_speeds(&right)?;
        let certified = |mut waves: Vec<Wave>| -> Result<Solution, Flaw> {
            close_gaps(left, right, &mut waves);
            let certificate = self.certify(&left, &right, &waves)?;
            Ok(Solution::new(*self, left, right, waves, certificate))
        };
        let (waves, obstacle) = match self.0 {
            _ if left == right => (Vec::new(), None),
            Equations::ModifiedShallowWater { path } => modified::solve(path, left, right)?,
            Equations::ShallowWater { g } => (classical::solve(g, left, right)?, None),
            Equations::TwoLayer { g, r } => {
                return two_layer::solve(g, r, [left, right], effort, suffices, certified);
            }
        };
        match certified(waves) {
            Ok(solution) => Ok(vec![solution]),
            Err(flaw) => Err(obstacle.unwrap_or(Refusal::NotConverged { flaw: Some(flaw) })),
        }
    }
}

fn check_gravity(g: f64) -> Result<(), Refusal> {
    if g.is_normal() && g > 0.0 {
        return Ok(());
    }
    Err(Refusal::InvalidArgument { reason: format!("gravity g must be positive, not {g}") })
}

/// Makes neighbouring waves share their state to the bit, where round-off or a dropped wave of
/// zero strength parted them. The certificate judges the result.
fn close_gaps(left: State, right: State, waves: &mut [Wave]) {
    let mut reached = left;
    for wave in waves.iter_mut() {
        wave.left = reached;
        reached = wave.right;
    }
    if let Some(last) = waves.last_mut() {
        last.right = right;
    }
}
