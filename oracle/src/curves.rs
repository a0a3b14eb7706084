//! Hugoniot and integral curves, and single waves built along them.

use crate::systems::{bed, classical, gas, modified, scalar, two_layer};
use crate::{Equations, Model, Refusal, State, Wave, WaveKind, riemann};

/// A depth ratio of e⁶⁰ is far beyond any flow, and keeps the march along a curve short.
const LARGEST_PARAMETER: f64 = 60.0;

/// A point on a Hugoniot or integral curve.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The state there.
    pub state: State,
    /// The speed of the jump to it, or its characteristic speed.
    pub speed: f64,
}

impl Model {
    /// A right state that meets the jump conditions with `left`, admissible or not.
    ///
    /// `parameter` is `ln(h / h_left)`. For two layers it is `ln(h2 / h2_left) ± ln(h1 / h1_left)`,
    /// with a plus where the depths move together and a minus where they move against each other.
    /// For a step it is the rise of the bed over `h_left`.
    /// For a [general](Self::general) system it is a length, in the logarithms of the positive unknowns
    /// and the relative changes of the others. The first unknown that changes rises with it.
    pub fn hugoniot_curve(
        &self,
        left: &[f64],
        family: usize,
        parameter: f64,
    ) -> Result<CurvePoint, Refusal> {
        let left = self.curve_start(left, family, parameter)?;
        let point = match self.0 {
            Equations::ShallowWaterWithBed { .. } if family == 2 => {
                return self.integral_curve(&left, 2, parameter);
            }
            Equations::ShallowWaterWithBed { g, .. } => Some(
                classical::hugoniot(g, &left, family.div_ceil(2), left[0] * parameter.exp())
                    .over(left[2]),
            ),
            Equations::ModifiedShallowWater { path } => {
                modified::hugoniot(path, &left, family, parameter.exp())
            }
            Equations::TwoLayer { g, r } => {
                Some(two_layer::hugoniot(g, r, &left, family, parameter)?)
            }
            Equations::ShallowWater { g } => {
                Some(classical::hugoniot(g, &left, family, left[0] * parameter.exp()))
            }
            Equations::General(system) => {
                Some(riemann::curve_point(system, &left, (family, WaveKind::Shock), parameter)?)
            }
        };
        self.hyperbolic(point, family, left)
    }

    /// A state on the integral curve through `start`, with `parameter` as for
    /// [`hugoniot_curve`](Self::hugoniot_curve).
    pub fn integral_curve(
        &self,
        start: &[f64],
        family: usize,
        parameter: f64,
    ) -> Result<CurvePoint, Refusal> {
        let start = self.curve_start(start, family, parameter)?;
        let depth = start[0] * parameter.exp();
        let point = match self.0 {
            Equations::ModifiedShallowWater { .. } => modified::integral(&start, family, depth),
            Equations::TwoLayer { g, r } => two_layer::integral(g, r, &start, family, parameter)?,
            Equations::ShallowWater { g } => classical::integral(g, &start, family, depth),
            Equations::ShallowWaterWithBed { .. } if family == 2 => CurvePoint {
                state: self.across_step(&start, start[2] + parameter * start[0])?,
                speed: 0.0,
            },
            Equations::ShallowWaterWithBed { g, .. } => {
                classical::integral(g, &start, family.div_ceil(2), depth).over(start[2])
            }
            Equations::General(system) => {
                riemann::curve_point(system, &start, (family, WaveKind::Rarefaction), parameter)?
            }
        };
        self.hyperbolic(Some(point), family, start)
    }

    /// The state that a steady stream has beyond a step, where the bed is at this `level`. It stays slow
    /// or fast, and there is none if it cannot climb that high. Still water keeps its surface.
    pub fn across_step(&self, state: &[f64], level: f64) -> Result<State, Refusal> {
        let (state, Equations::ShallowWaterWithBed { g, law }) = (self.state(state)?, self.0)
        else {
            return Err(Refusal::InvalidArgument { reason: "this system has no bed".into() });
        };
        self.state(&[state[0], state[1], level])?;
        bed::across(g, law, &state, level).ok_or(Refusal::NoAdmissibleWave { family: 2, state })
    }

    /// The certified wave of this family that has `left` on its left.
    ///
    /// `strength` is the size of the curve's parameter; its sign follows from admissibility. A
    /// contact may go either way, so its strength is the parameter itself.
    pub fn join(
        &self,
        left: &[f64],
        family: usize,
        kind: WaveKind,
        strength: f64,
    ) -> Result<Wave, Refusal> {
        let left = self.curve_start(left, family, strength)?;
        let is_contact = kind == WaveKind::Contact;
        if is_contact != self.degenerate_families(&left)?.contains(&family) {
            let fact = if is_contact {
                "is not linearly degenerate, and has no"
            } else {
                "is linearly degenerate, and has only"
            };
            return Err(Refusal::InvalidArgument {
                reason: format!("family {family} {fact} contacts"),
            });
        } else if is_contact {
            let end = self.integral_curve(&left, family, strength)?;
            let first = match self.0 {
                Equations::General(system) => riemann::families(system, &left)?[family - 1].0,
                _ => family,
            };
            let contact = Wave::contact(first, end.speed, left, end.state);
            let certificate = self.certify(&left, &end.state, &[contact]);
            return certificate
                .map(|_| contact)
                .map_err(|flaw| Refusal::NotConverged { flaw: Some(flaw) });
        } else if strength <= 0.0 {
            let reason = format!("a wave's strength must be positive, not {strength}");
            return Err(Refusal::InvalidArgument { reason });
        }
        let head = match self.0 {
            Equations::ShallowWaterWithBed { g, .. } => classical::speeds(g, &left)[family / 2],
            _ => self.characteristic_speeds(&left)?[family - 1],
        };
        let candidate = |parameter: f64| match kind {
            WaveKind::Shock => self
                .hugoniot_curve(&left, family, parameter)
                .map(|end| Wave::shock(family, end.speed, left, end.state)),
            _ => self
                .integral_curve(&left, family, parameter)
                .map(|end| Wave::rarefaction(family, [head, end.speed], left, end.state)),
        };
        // The slope of the speed picks the side to try first, which is the only way to tell the
        // sides apart when the wave is weaker than the certificate's tolerance.
        let rises = self.integral_curve(&left, family, 1e-7).is_ok_and(|end| end.speed > head);
        let likely = if rises == (kind == WaveKind::Rarefaction) { strength } else { -strength };
        let certified = |wave: Wave| match self.certify(&left, &wave.right, &[wave]) {
            Ok(_) => Ok(wave),
            Err(_) => Err(Refusal::NoAdmissibleWave { family, state: left }),
        };
        let attempt = |parameter| candidate(parameter).and_then(certified);
        attempt(likely).or_else(|refusal| attempt(-likely).or(Err(refusal)))
    }

    fn curve_start(&self, state: &[f64], family: usize, parameter: f64) -> Result<State, Refusal> {
        self.characteristic_speeds(state)?;
        let reason = if !(1..=state.len()).contains(&family) {
            format!("this system has families 1 to {}, not {family}", state.len())
        } else if !(parameter.abs() <= LARGEST_PARAMETER) {
            format!("a wave's strength must be at most {LARGEST_PARAMETER}, not {parameter}")
        } else if self.positive().iter().any(|&i| state[i] == 0.0) {
            "no wave curve starts from a dry bed".into()
        } else {
            return self.state(state);
        };
        Err(Refusal::InvalidArgument { reason })
    }

    fn hyperbolic(
        &self,
        point: Option<CurvePoint>,
        family: usize,
        start: State,
    ) -> Result<CurvePoint, Refusal> {
        point
            .filter(|point| self.characteristic_speeds(&point.state).is_ok())
            .ok_or(Refusal::NotHyperbolic { family: Some(family), state: start })
    }

    /// The point at each fraction of the way along a fan, in a parameter in which the fan is smooth.
    /// There is none where the fan's curve cannot be retraced.
    pub(crate) fn inside_fan(&self, fan: Wave) -> Option<Box<dyn Fn(f64) -> Option<CurvePoint>>> {
        let between = |a: f64, b: f64, fraction: f64| a * (1.0 - fraction) + b * fraction;
        let Wave { left, right, family, .. } = fan;
        Some(match self.0 {
            Equations::ModifiedShallowWater { .. } => Box::new(move |fraction| {
                Some(modified::integral(&left, family, between(left[0], right[0], fraction)))
            }),
            Equations::TwoLayer { g, r } => {
                Box::new(move |fraction| Some(two_layer::inside_fan(g, r, &fan, fraction)))
            }
            Equations::ShallowWater { g } => Box::new(move |fraction| {
                let depth = between(left[0].sqrt(), right[0].sqrt(), fraction).powi(2);
                Some(classical::integral(
                    g,
                    if family == 1 { &left } else { &right },
                    family,
                    depth,
                ))
            }),
            Equations::ShallowWaterWithBed { g, .. } => {
                let flat = Self(Equations::ShallowWater { g }).inside_fan(fan.water())?;
                Box::new(move |fraction| Some(flat(fraction)?.over(left[2])))
            }
            Equations::General(system) => match system.gas() {
                Some(gas) => Box::new(move |fraction| Some(gas::inside_fan(gas, &fan, fraction))),
                None if left.len() == 1 => {
                    Box::new(move |fraction| Some(scalar::inside_fan(system, &fan, fraction)))
                }
                None => Box::new(riemann::inside_fan(system, fan)?),
            },
        })
    }
}
