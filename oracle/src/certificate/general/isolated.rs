//! A wave that moves only some unknowns is a wave of their equations. There its family has a rank of its own,
//! which the speeds of the other unknowns may cross.

use super::examiner::{Examiner, eigenvalues, eigenvalues_on};
use crate::certificate::checks::{Checks, Scale, TOLERANCE};
use crate::pieces::along;
use crate::unknowns::Unknowns;
use crate::{Flaw, General, State, Wave, WaveKind};

/// The shares of a wave's chord at which the matrix is looked at.
const SHARES: [f64; 5] = [0.0, 0.23, 0.5, 0.81, 1.0];

pub(crate) struct Isolated {
    pub unknowns: Unknowns,
    /// Their equations, with the others held.
    pub system: General,
    /// The wave in them.
    pub wave: Wave,
}

/// The unknowns that a wave changes by more than a rounding of their `sizes`, and all whose equations feel those.
fn moved(system: General, wave: &Wave, sizes: &State) -> Unknowns {
    let Wave { left, right, .. } = wave;
    let n = left.len();
    let changes = State::from_fn(n, |i| (right[i] - left[i]).abs() / sizes[i]);
    let least = (1e-3 * changes.largest()).min(0.1 * TOLERANCE);
    let mut moved = Unknowns::among(n, |i| changes[i] >= least);
    if moved.len() < n {
        let matrices = SHARES.map(|share| system.entries(&along(left, right, share)));
        let feels = |i: usize, j: usize| matrices.iter().any(|entries| entries[i * n + j] != 0.0);
        for _ in 0..n {
            moved = moved | Unknowns::among(n, |i| moved.iter().any(|j| feels(i, j)));
        }
    }
    moved
}

/// The speeds at the two ends of a wave. On a kink, those inside the wave count.
fn end_speeds(system: General, [left, right]: [&State; 2], sizes: &State) -> Option<[State; 2]> {
    let inside = |own, other| {
        let piece = system.piece_towards(own, other, sizes);
        piece.and_then(|_| eigenvalues_on(system, &piece, own)).or_else(|| eigenvalues(system, own))
    };
    Some([inside(left, right)?, inside(right, left)?])
}

impl Isolated {
    /// There is none if the wave moves all unknowns. `sizes` are those of the whole solution.
    pub fn new(whole: General, wave: &Wave, sizes: &State) -> Option<Self> {
        let unknowns = moved(whole, wave, sizes);
        (unknowns.len() < sizes.len()).then_some(())?;
        let (system, [left, right]) =
            (whole.part(unknowns, &wave.left), [wave.left, wave.right].map(|u| unknowns.of(&u)));
        let [before, after] = end_speeds(system, [&left, &right], &unknowns.of(sizes))?;
        let misfits = State::from_fn(left.len(), |k| {
            let [first, last] = [before[k] - wave.speeds[0], after[k] - wave.speeds[1]];
            match wave.kind {
                WaveKind::Shock => (-first).max(0.0) + last.max(0.0),
                _ => first.abs() + last.abs(),
            }
        });
        let good = misfits.iter().copied().fold(f64::INFINITY, f64::min) + 1e-9 * before.largest();
        let family = 1 + misfits.iter().position(|&misfit| misfit <= good)?;
        Some(Self { unknowns, system, wave: Wave { family, left, right, ..*wave } })
    }

    /// Checks the `wave` that it stands for, which has this `scale` in the `whole` system.
    pub(super) fn check(
        &self,
        whole: &Examiner,
        wave: &Wave,
        index: usize,
        scale: &Scale,
    ) -> Result<f64, Flaw> {
        let Wave { left, right, .. } = &self.wave;
        // The other states give the scale too, as far as they belong to the same equations.
        let is_alike = |u: &&State| self.unknowns.copied(**u, &wave.left) == wave.left;
        let others = whole.states.iter().filter(is_alike).map(|u| self.unknowns.of(u));
        let own =
            Examiner::new(self.system, &Vec::from_iter([*left, *right].into_iter().chain(others)));
        let speeds = end_speeds(self.system, [left, right], &own.whole)
            .ok_or(Flaw::NotHyperbolic { wave: Some(index), state: wave.left })?;
        let mut own_scale = own.scale([left, right], speeds.map(|all| all.largest()));
        // A few unknowns, such as one tracer, may have no speed but the wave's.
        own_scale.speed = own_scale.speed.max(scale.speed);
        own_scale.sizes = State::from_fn(left.len(), |i| {
            own_scale.sizes[i].max(self.unknowns.of(&scale.sizes)[i])
        });
        let mut residual = own.by_rank(&self.wave, index, [&speeds[0], &speeds[1]], &own_scale)?;
        if wave.kind == WaveKind::Shock && !whole.leaves_to_a_profile(wave) {
            // A path may move unknowns that are the same at its ends.
            let defect =
                scale.measure(&whole.jump_residual(&wave.left, &wave.right, wave.speeds[0]));
            residual = residual.max(defect / scale.speed);
        }
        if residual <= TOLERANCE {
            Ok(residual)
        } else {
            Err(Flaw::JumpConditions { wave: index, residual })
        }
    }
}

/// Whether two waves can lie across each other: they move different unknowns, and the columns of the matrix
/// for either's unknowns stay the same all through the other wave.
pub(super) fn may_overlap(examiner: &Examiner, waves: [&Wave; 2]) -> bool {
    let Examiner { system, whole, fastest, .. } = examiner;
    let (n, sets) = (whole.len(), waves.map(|wave| moved(*system, wave, whole)));
    let is_unfelt = |own: usize| {
        let (wave, other) = (waves[own], waves[1 - own]);
        SHARES.iter().all(|&share| {
            let u = along(&wave.left, &wave.right, share);
            let alone = system.entries(&u);
            SHARES.iter().all(|&share| {
                let across = along(&other.left, &other.right, share);
                let both = system.entries(&sets[1 - own].copied(u, &across));
                let is_same = |i: usize, j: usize| {
                    (both[i * n + j] - alone[i * n + j]).abs() * whole[j]
                        <= 1e-3 * TOLERANCE * fastest * whole[i]
                };
                (0..n).all(|i| sets[own].iter().all(|j| is_same(i, j)))
            })
        })
    };
    !sets[0].meets(sets[1]) && is_unfelt(0) && is_unfelt(1)
}
