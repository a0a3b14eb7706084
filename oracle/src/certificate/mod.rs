//! The certificate: a check of finished waves that shares no formula with the solves.

mod bed;
mod checks;
mod delivered;
mod empty;
mod gas;
mod general;
mod layers;

use crate::pieces::along;
use crate::viscous::Profile;
use crate::{Certificate, Equations, Flaw, Model, State, Wave, WaveKind};
use checks::{Checks, TOLERANCE, check_form};
pub(crate) use delivered::check_fan;
use gas::GasChecks;
use general::profile::{self, Shock};
pub(crate) use general::{Examiner, Isolated};
use layers::Matrix;

impl Model {
    /// Checks that `waves` solve the Riemann problem between `left` and `right`, to 1e-10.
    ///
    /// The waves must join up in order, and every state must be hyperbolic. Shocks must meet the
    /// jump conditions, by quadrature along the path, Lax's inequalities and Liu's condition. Fans must follow
    /// their integral curves with rising speed, and contacts with constant speed. A step must
    /// meet its law, and the flow over it may be critical only at the top. Waves may overlap only if neither
    /// feels the other, and such waves are checked in the equations of the unknowns that they move.
    /// With a viscosity, each shock must have a travelling wave, which takes the place of the path.
    pub fn certify(
        &self,
        left: &[f64],
        right: &[f64],
        waves: &[Wave],
    ) -> Result<Certificate, Flaw> {
        let mut certificate = self.certify_waves(left, right, waves)?;
        let Some(system) = self.viscous() else { return Ok(certificate) };
        let states = waves.iter().flat_map(|wave| [wave.left, wave.right]);
        let wet = Vec::from_iter(states.filter(|u| system.positive().iter().all(|&i| u[i] > 0.0)));
        for (index, wave) in waves.iter().enumerate() {
            // The states on the way count too, since a profile or a fan passes near them.
            let on_the_way =
                (0..=4).map(|part| along(&wave.left, &wave.right, 0.25 * f64::from(part)));
            for state in on_the_way.filter(|state| self.characteristic_speeds(state).is_ok()) {
                let checked = self.check_viscosity(&state);
                checked.map_err(|own| Flaw::NotDamped { wave: index, reason: own.to_string() })?;
            }
            if wave.kind == WaveKind::Shock {
                let examiner = &Examiner::new(system, &wet);
                certificate.residual =
                    certificate.residual.max(profile::check(examiner, wave, index)?);
            }
        }
        Ok(certificate)
    }

    /// The travelling wave of a shock, if the system has a viscosity and one is found.
    #[doc(hidden)]
    pub fn profile(&self, shock: &Wave) -> Option<Profile> {
        let ends = [shock.left, shock.right];
        Shock::new(&Examiner::new(self.viscous()?, &ends), ends, shock.speeds[0])?.drawn()
    }

    /// All but the profiles.
    fn certify_waves(
        &self,
        left: &[f64],
        right: &[f64],
        waves: &[Wave],
    ) -> Result<Certificate, Flaw> {
        if let Equations::ShallowWaterWithBed { g, law } = self.0 {
            waves.iter().try_for_each(|wave| {
                self.checked(&wave.left).and(self.checked(&wave.right)).map(drop)
            })?;
            return bed::certify(g, law, [self.checked(left)?, self.checked(right)?], waves);
        }
        if let (Equations::General(system), Ok(pair)) = (self.0, <&[Wave; 2]>::try_from(waves))
            && system.gas().is_none()
            && system.is_empty(&pair[0].right)
        {
            return empty::certify(system, [self.checked(left)?, self.checked(right)?], pair);
        }
        let states = || [left, right].into_iter().chain(waves.iter().map(|wave| &wave.right[..]));
        let with_rotations = || {
            let Equations::General(system) = self.0 else { return None };
            let states: Option<Vec<_>> = states().map(|state| self.state(state).ok()).collect();
            let examiner = Examiner::new(system, &states?).for_rotations(waves)?;
            self.certify_by(&examiner, left, right, waves).ok()
        };
        self.examined(states(), |checks| self.certify_by(checks, left, right, waves))
            .or_else(|flaw| with_rotations().ok_or(flaw))
    }

    /// `σ (right - left)` less the integral of `A du` along the path: zero for a true jump.
    ///
    /// Where a viscosity decides the shocks, the path is the profile from `left` that is as long as the jump.
    /// It is a flaw if there is none, as for states that are far from any shock.
    pub fn jump_residual(&self, left: &[f64], right: &[f64], speed: f64) -> Result<State, Flaw> {
        let residual = self.residual_on_the_path(left, right, speed)?;
        let Some(system) = self.viscous().filter(|_| matches!(self.0, Equations::General(_)))
        else {
            return Ok(residual);
        };
        let bulge = profile::bulge(system, [State::of(left), State::of(right)]);
        Ok(residual.plus(-1.0, &bulge.ok_or(Flaw::NoProfile { wave: 0 })?))
    }

    /// The same whatever the viscosity. It is still right for the conserved quantities.
    #[doc(hidden)]
    pub fn residual_on_the_path(
        &self,
        left: &[f64],
        right: &[f64],
        speed: f64,
    ) -> Result<State, Flaw> {
        if let Equations::ShallowWaterWithBed { g, law } = self.0 {
            return Ok(bed::jump_residual(
                g,
                law,
                [self.checked(left)?, self.checked(right)?],
                speed,
            ));
        }
        self.examined([left, right].into_iter(), |checks| {
            Ok(checks.jump_residual(&self.checked(left)?, &self.checked(right)?, speed))
        })
    }

    /// `A(u) du`, with `A = ∂F/∂u + B`. A smooth solution has `u_t = -A(u) u_x`.
    ///
    /// It is for inner loops, and checks nothing: the result is not finite where the system is not defined.
    #[doc(hidden)]
    pub fn apply(&self, u: &State, du: &State) -> State {
        match self.0 {
            Equations::ModifiedShallowWater { path } => {
                Matrix::ModifiedShallowWater { path }.apply(u, du)
            }
            Equations::TwoLayer { g, r } => Matrix::TwoLayer { g, r }.apply(u, du),
            Equations::ShallowWater { g } => Matrix::ShallowWater { g }.apply(u, du),
            Equations::ShallowWaterWithBed { g, .. } => bed::apply(g, u, du),
            Equations::General(system) => {
                let (n, entries) = (u.len(), system.entries(u));
                State::from_fn(n, |i| (0..n).map(|j| entries[i * n + j] * du[j]).sum())
            }
        }
    }

    /// Gives `work` this system's checks, for a solution that has these `states`.
    fn examined<'a, T>(
        &self,
        states: impl Iterator<Item = &'a [f64]>,
        work: impl FnOnce(&dyn Checks) -> Result<T, Flaw>,
    ) -> Result<T, Flaw> {
        match self.0 {
            Equations::ModifiedShallowWater { path } => {
                work(&Matrix::ModifiedShallowWater { path })
            }
            Equations::TwoLayer { g, r } => work(&Matrix::TwoLayer { g, r }),
            Equations::ShallowWater { g } | Equations::ShallowWaterWithBed { g, .. } => {
                work(&Matrix::ShallowWater { g })
            }
            Equations::General(system) => {
                let states: Vec<_> =
                    states.map(|state| self.checked(state)).collect::<Result<_, _>>()?;
                match system.gas() {
                    Some(gas) => work(&GasChecks(system, gas)),
                    None => work(&Examiner::new(system, &states)),
                }
            }
        }
    }

    fn certify_by(
        &self,
        checks: &dyn Checks,
        left: &[f64],
        right: &[f64],
        waves: &[Wave],
    ) -> Result<Certificate, Flaw> {
        let examine = |state: &[f64], wave| {
            let state = self.checked(state)?;
            Ok([state, checks.speeds(&state).ok_or(Flaw::NotHyperbolic { wave, state })?])
        };
        let scale = |a: &[State; 2], b: &[State; 2]| {
            checks.scale([&a[0], &b[0]], [a[1].largest(), b[1].largest()])
        };
        let join = |a: &[State; 2], b: &[State; 2], wave| {
            let gap = scale(a, b).measure(&a[0].plus(-1.0, &b[0]));
            if gap <= TOLERANCE { Ok(gap) } else { Err(Flaw::Disconnected { wave }) }
        };
        let mut reached = examine(left, None)?;
        let mut residual: f64 = 0.0;
        for (index, wave) in waves.iter().enumerate() {
            let mut start = reached;
            if wave.left != reached[0] {
                start = examine(&wave.left, Some(index))?;
                residual = residual.max(join(&reached, &start, index)?);
            }
            reached = examine(&wave.right, Some(index))?;
            check_form(wave, index)?;
            if !checks.is_continuous(wave) {
                return Err(Flaw::DiscontinuousFlux { wave: index });
            }
            // On a kink, the speeds that count are those inside the wave.
            let [first, last] = [[&start, &reached], [&reached, &start]].map(|[own, other]| {
                [own[0], checks.speeds_towards(&own[0], &other[0]).unwrap_or(own[1])]
            });
            let (speeds, scale) = ([&first[1], &last[1]], scale(&first, &last));
            residual = residual.max(checks.wave(wave, index, speeds, &scale)?);
            if !checks.may_follow(&waves[..index], wave, &scale) {
                return Err(Flaw::OutOfOrder { wave: index });
            }
        }
        if *reached[0] != *right {
            let last = waves.len().saturating_sub(1);
            residual = residual.max(join(&reached, &examine(right, None)?, last)?);
        }
        Ok(Certificate { residual })
    }

    fn checked(&self, state: &[f64]) -> Result<State, Flaw> {
        self.state(state).map_err(|refusal| Flaw::Malformed { reason: refusal.to_string() })
    }
}
