//! The shocks of one family from one state, under each path and viscosity.
//!
//! Shocks are compared at equal *strength*: the jump of the unknown that changes most, over its size.

use crate::error::Error;
use crate::interrupt::Interrupt;
use crate::systems::{Instance, Viscosity};
use drmood_oracle::numerics::newton::Convergence;
use drmood_oracle::{Model, State, Wave};

/// A curve is computed at so many equal steps of the strength.
const STEPS: usize = 20;
/// The parameter of the shock that shows which way a curve starts.
const WEAK: f64 = 1e-2;
/// A strength is met to this. The states of a profile have about as many digits.
const PRECISION: f64 = 1e-11;
/// So many halvings place the end of a curve, and the strength at which two part, to a thousandth of a step.
const HALVINGS: usize = 10;

/// The shocks under one path or viscosity.
pub(crate) struct Curve {
    /// Such as "straight path".
    pub name: String,
    pub system: Instance,
    /// At each step of the strength, for as long as they are admissible.
    pub shocks: Vec<Wave>,
    /// The strength at which they end, if that is before the last step.
    pub end: Option<f64>,
    /// The strength up to which it agrees with the first curve, unless it does as far as both go.
    pub parting: Option<f64>,
    /// The parameter of its Hugoniot curve, for each unit of strength.
    pace: f64,
}

pub(crate) struct ShockCurves {
    pub left: State,
    /// From 1.
    pub family: usize,
    /// The unknown whose jump is the strength, and the size of each unknown.
    pub lead: usize,
    pub sizes: State,
    /// 1 if that unknown rises across a shock, and -1 if it falls.
    way: f64,
    pub strengths: Vec<f64>,
    pub tolerance: f64,
    /// That of the system as it was given comes first.
    pub curves: Vec<Curve>,
}

/// The system itself, and then under each of the `others`, each of its paths, and the identity viscosity.
fn variants(
    system: &Instance,
    others: &[Viscosity],
    state: &State,
) -> Result<Vec<Instance>, Error> {
    let mut all = vec![system.clone()];
    for viscosity in others.iter().filter(|&own| Some(own) != system.viscosity.as_ref()) {
        all.push(system.with_viscosity(viscosity)?);
    }
    all.iter().try_for_each(|own| own.model.check_viscosity(state))?;
    if system.has_free_shocks() {
        let paths = (0..system.entry.paths.len())
            .filter(|&path| system.viscosity.is_some() || path != system.path);
        all.extend(paths.map(|path| system.on_path(path)).collect::<Result<Vec<_>, _>>()?);
        if !all.iter().any(|own| own.viscosity.as_ref().is_some_and(Viscosity::is_identity)) {
            all.extend(system.with_viscosity(&Viscosity::Identity));
        }
    }
    Ok(all)
}

/// The end of a weak shock, and the sign of its parameter. That of a viscosity has no other side.
fn weak_shock(model: &Model, left: &State, family: usize) -> Result<(State, f64), Error> {
    let speed = |u: &State| model.characteristic_speeds(u).map(|all| all[family - 1]);
    let (before, mut refusal) = (speed(left)?, None);
    for sign in [1.0, -1.0] {
        match model.hugoniot_curve(left, family, sign * WEAK) {
            Ok(end) if speed(&end.state)? < before => return Ok((end.state, sign)),
            other => refusal = refusal.or(other.err()),
        }
    }
    Err(refusal
        .map_or(Error::Input(format!("no {family}-shock starts from {left:?}")), Error::from))
}

impl ShockCurves {
    /// Up to the strength `strongest`. Two shocks agree if no unknown differs by more than the `tolerance` times its size.
    pub fn new(
        (system, viscosities): (&Instance, &[Viscosity]),
        (left, family): (State, Option<usize>),
        strongest: f64,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (n, contacts) = (left.len(), system.model.degenerate_families(&left)?);
        let first = || (1..=n).find(|own| !contacts.contains(own));
        let family = family
            .or_else(first)
            .ok_or(Error::Input("every family has contacts alone, and no shocks".into()))?;
        if !(1..=n).contains(&family) {
            return Err(Error::Input(format!("this system has families 1 to {n}, not {family}")));
        } else if contacts.contains(&family) {
            return Err(Error::Input(format!(
                "family {family} is linearly degenerate, and has no shocks"
            )));
        }
        let (variants, sizes) =
            (variants(system, viscosities, &left)?, system.model.sizes(&[left]).0);
        let right = weak_shock(&system.model, &left, family)?.0;
        // A positive unknown, such as a depth, tells a shock's strength best, unless it hardly changes.
        let telling = |&i: &usize| {
            ((right[i] - left[i]) / sizes[i]).abs()
                * if system.model.positive().contains(&i) { 50.0 } else { 1.0 }
        };
        let lead = (0..n).rev().max_by(|a, b| telling(a).total_cmp(&telling(b))).unwrap_or(0);
        let strengths = (1..=STEPS).map(|step| strongest * step as f64 / STEPS as f64).collect();
        let way = (right[lead] - left[lead]).signum();
        let mut own =
            Self { left, family, lead, sizes, way, strengths, tolerance, curves: Vec::new() };
        for system in variants {
            let curve = own.curve(system)?;
            let parting = own.curves.first().and_then(|first| own.parting([first, &curve]));
            own.curves.push(Curve { parting, ..curve });
        }
        Ok(own)
    }

    pub fn strength(&self, right: &State) -> f64 {
        self.way * (right[self.lead] - self.left[self.lead]) / self.sizes[self.lead]
    }

    /// The largest difference between the right states of two shocks, over the sizes.
    pub fn gap(&self, [a, b]: [&Wave; 2]) -> f64 {
        State::from_fn(self.left.len(), |i| (a.right[i] - b.right[i]) / self.sizes[i]).largest()
    }

    /// The certified shock of this `strength`, and its parameter. It is found by secants from a `weaker` strength and parameter.
    fn shock(&self, curve: &Curve, strength: f64, weaker: [f64; 2]) -> Option<(Wave, f64)> {
        Interrupt::current().check();
        let (model, mut last, mut found) = (&curve.system.model, weaker, None);
        let mut parameter =
            if weaker[0] > 0.0 { weaker[1] * strength / weaker[0] } else { curve.pace * strength };
        let reach =
            if weaker[0] > 0.0 { 4.0 * (parameter - weaker[1]).abs() } else { f64::INFINITY };
        Convergence::to(PRECISION, 30).settle(|| {
            let Ok(end) = model.hugoniot_curve(&self.left, self.family, parameter) else {
                // The curve may end between the shock and this guess.
                parameter = 0.5 * (parameter + last[1]);
                return ((parameter - last[1]).abs() > 1e-4 * parameter.abs()).then_some(1.0);
            };
            let reached = self.strength(&end.state);
            found = Some((Wave::shock(self.family, end.speed, self.left, end.state), parameter));
            let slope = (parameter - last[1]) / (reached - last[0]);
            (last, parameter) = ([reached, parameter], parameter + slope * (strength - reached));
            Some((strength - reached).abs())
        })?;
        // Where the strength turns back along the curve, the secants may find it again much further on.
        found
            .filter(|(_, own)| (own - weaker[1]).abs() <= reach)
            .filter(|(shock, _)| model.certify(&shock.left, &shock.right, &[*shock]).is_ok())
    }

    fn curve(&self, system: Instance) -> Result<Curve, Error> {
        let (weak, sign) = weak_shock(&system.model, &self.left, self.family)?;
        let name = match (&system.viscosity, system.path_name()) {
            (Some(Viscosity::Identity), _) => "identity viscosity".into(),
            (Some(viscosity), _) => format!("viscosity {viscosity}"),
            (None, Some(path)) if system.has_free_shocks() => format!("{path} path"),
            _ => "conservation".into(),
        };
        let pace = sign * WEAK / self.strength(&weak);
        let (mut curve, mut weaker) =
            (Curve { name, system, shocks: Vec::new(), end: None, parting: None, pace }, [0.0; 2]);
        for &strength in &self.strengths {
            let Some((shock, parameter)) = self.shock(&curve, strength, weaker) else {
                let mut beyond = strength;
                for _ in 0..HALVINGS / 2 {
                    let middle = 0.5 * (weaker[0] + beyond);
                    match self.shock(&curve, middle, weaker) {
                        Some((_, parameter)) => weaker = [middle, parameter],
                        None => beyond = middle,
                    }
                }
                return Ok(Curve { end: Some(weaker[0]), ..curve });
            };
            weaker = [strength, parameter];
            curve.shocks.push(shock);
        }
        Ok(curve)
    }

    /// The strength at which two curves first differ by the tolerance.
    fn parting(&self, curves: [&Curve; 2]) -> Option<f64> {
        let mut pairs = curves[0].shocks.iter().zip(&curves[1].shocks);
        let step = pairs.position(|(a, b)| self.gap([a, b]) > self.tolerance)?;
        let agree = |strength: f64| {
            let [a, b] = curves.map(|curve| self.shock(curve, strength, [0.0; 2]));
            a.zip(b).is_some_and(|(a, b)| self.gap([&a.0, &b.0]) <= self.tolerance)
        };
        let (mut weaker, mut stronger) =
            (self.strengths[step] - self.strengths[0], self.strengths[step]);
        // With a small tolerance they part far below the first step.
        while weaker == 0.0 && stronger > 1e-6 && !agree(0.25 * stronger) {
            stronger *= 0.25;
        }
        for _ in 0..HALVINGS {
            let middle = 0.5 * (weaker + stronger);
            *(if agree(middle) { &mut weaker } else { &mut stronger }) = middle;
        }
        Some(weaker)
    }
}
