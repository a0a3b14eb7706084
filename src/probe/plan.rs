//! A generated problem, in the few numbers that shrinking works on, and as the text of a case.

use crate::Boundary;
use crate::case::{WaveName, manufactured_data};
use crate::source::{Friction, Kind, Law, Sources, Term};
use crate::systems::Instance;
use crate::text::names::Named;
use drmood_oracle::{State, WaveKind};

/// A wave by its family and kind, and its strength.
pub(super) type Step = (WaveName, f64);

/// What is made of the first state.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Data {
    /// A jump to where these waves lead. With none, the state is constant.
    Waves(Vec<Step>),
    /// A smooth change of this relative height in every unknown.
    Smooth(f64),
    /// Water at rest over a bump of this share of its depth.
    Lake(f64),
    /// A manufactured solution that varies by this share.
    Manufactured(f64),
}

/// A term that the solver says that it has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Driving {
    Friction(Law),
    Rain,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Plan {
    pub state: State,
    pub data: Data,
    pub is_mirrored: bool,
    pub boundary: Boundary,
    /// The start of the domain, and its length.
    pub domain: [f64; 2],
    /// Of the coarsest of its three meshes.
    pub cells: usize,
    /// The order that it demands.
    pub order: Option<f64>,
    pub driving: Option<Driving>,
}

/// A number to so many significant digits.
pub(super) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0
}

/// A state to so many digits of each unknown's size, so that what is small beside that becomes zero.
pub(super) fn rounded(state: &State, digits: usize, system: &Instance) -> State {
    let sizes = system.model.sizes(&[*state]).0;
    State::from_fn(state.len(), |i| {
        let is_slight = state[i].abs() < sizes[i] * 0.1_f64.powi(digits as i32)
            && !system.model.positive().contains(&i);
        if is_slight { 0.0 } else { to_digits(state[i], digits) }
    })
}

fn list(numbers: &[f64]) -> String {
    format!("[{}]", Vec::from_iter(numbers.iter().map(f64::to_string)).join(", "))
}

impl Plan {
    pub fn new(state: State, data: Data) -> Self {
        Self {
            state,
            data,
            is_mirrored: false,
            boundary: Boundary::Open,
            domain: [0.0, 1.0],
            cells: 100,
            order: None,
            driving: None,
        }
    }

    /// Its data, and the speed that its time is chosen by.
    fn initial(&self, system: &Instance) -> Option<(String, f64)> {
        let (model, state, names) = (&system.model, self.state, system.model.variables());
        model.characteristic_speeds(&state).ok()?;
        let (sizes, own) = model.sizes(&[state]);
        let place = match self.domain {
            [0.0, 1.0] => "x".into(),
            [start, length] => format!("((x - ({start}))/{length})"),
        };
        let bump = format!("exp(-200*({place} - 0.5)^2)");
        let formulas = |formula: &dyn Fn(usize) -> String| {
            String::from_iter(
                (0..state.len())
                    .map(|i| format!("\n  {}: {}", serde_json::json!(names[i]), formula(i))),
            )
        };
        match &self.data {
            Data::Smooth(height) => {
                let is_periodic = self.boundary == Boundary::Periodic;
                let formula = |i: usize| {
                    let shape =
                        if is_periodic { format!("sin(2*pi*{place} + {i})") } else { bump.clone() };
                    let size =
                        if model.positive().contains(&i) { state[i] } else { 0.3 * sizes[i] };
                    format!(
                        "{} + {}*{shape}",
                        state[i],
                        to_digits(height * size * f64::from(i < system.moving), 1)
                    )
                };
                // A narrow bump steepens sooner.
                Some((formulas(&formula), if is_periodic { own } else { 2.0 * own }))
            }
            Data::Manufactured(_) => Some((String::new(), own)),
            Data::Lake(share) => {
                let bed = format!("{}*{bump}", to_digits(share * state[0], 1));
                Some((
                    formulas(&|i| {
                        [format!("{} - {bed}", state[0]), "0".into(), bed.clone()][i].clone()
                    }),
                    own,
                ))
            }
            Data::Waves(steps) => {
                let (mut states, mut of_waves) = (vec![state], 0.0_f64);
                for &(WaveName { family, kind }, strength) in steps {
                    let wave =
                        model.join(&states[states.len() - 1], family, kind, strength).ok()?;
                    of_waves =
                        wave.speeds.iter().fold(of_waves, |most, speed| most.max(speed.abs()));
                    states.push(wave.right);
                }
                let ([left, right], fastest) =
                    ([state, states[states.len() - 1]], model.sizes(&states).1.max(of_waves));
                // Another solution would be as right, and no verdict could be had.
                (model.solve_all_briefly(&left, &right).ok()?.len() == 1).then_some(())?;
                let waves = steps.iter().map(|(name, strength)| {
                    format!("\n    - {{wave: {name}, strength: {strength}}}")
                });
                let [left, right] = match self.is_mirrored {
                    true => [right, left].map(|state| {
                        format!(" {}", list(&system.mirrored(&state).map(|value| value + 0.0)))
                    }),
                    false if steps.is_empty() => {
                        [left; 2].map(|state| format!(" {}", list(&state)))
                    }
                    false => [format!(" {}", list(&left)), waves.collect()],
                };
                // A slow shock whose path matters needs time to show its speed, while its ripples may leave.
                let is_lone = matches!(steps[..], [(WaveName { kind: WaveKind::Shock, .. }, _)]);
                let takes_time =
                    is_lone && system.laws.len() < system.moving && self.boundary == Boundary::Open;
                // Waves from the ends must not meet each other, or those from the middle.
                let crowding = if self.boundary == Boundary::Open { 1.0 } else { 2.0 };
                let pace =
                    if takes_time { of_waves.max(0.5 * fastest) } else { crowding * fastest };
                Some((format!("\n  left:{left}\n  right:{right}"), pace))
            }
        }
    }

    /// The line of its source, which changes the state by about half in this `time`.
    fn source(&self, system: &Instance, time: f64) -> Option<String> {
        let unit = |kind: Kind| {
            let sizes = system.model.sizes(&[self.state]).0;
            let state = State::from_fn(sizes.len(), |i| {
                if self.state[i] == 0.0 { 0.3 * sizes[i] } else { self.state[i] }
            });
            let rates = Sources::new(system, vec![Term::new(kind)]).ok()??.at(&state, 0.0, 0.0);
            Some(
                0.5 / (0..rates.len())
                    .map(|i| (time * rates[i] / state[i]).abs())
                    .fold(0.0, f64::max),
            )
        };
        Some(match self.driving {
            None => String::new(),
            Some(Driving::Rain) => {
                format!("rain: {}\n", to_digits(unit(Kind::Rain("1".into()))?, 1))
            }
            Some(Driving::Friction(law)) => {
                let [of_the_coefficient, power] = law.powers();
                let times = unit(Kind::Friction(Friction {
                    law,
                    coefficient: "1".into(),
                    power,
                    has_walls: false,
                }))?;
                format!(
                    "friction: {{{}: {}}}\n",
                    law.name(),
                    to_digits(times.powf(of_the_coefficient.recip()), 1)
                )
            }
        })
    }

    /// The case after its lines that choose the system, without its meshes. There is none if its waves do not exist.
    pub fn text(&self, system: &Instance) -> Option<String> {
        let ((initial, pace), [start, length]) = (self.initial(system)?, self.domain);
        let mut expect = String::from("converges: true");
        let is_driven = self.driving.is_some()
            || !system.entry.written.source.is_empty()
            || system.entry.written.has_coordinates;
        if self.data == Data::Waves(Vec::new()) && self.boundary != Boundary::Wall && !is_driven {
            let sizes = system.model.sizes(&[self.state]).0;
            // Five digits are as few as result files have.
            let bounds = (0..system.moving).map(|i| {
                format!(
                    "{}: {:e}",
                    serde_json::json!(system.model.variables()[i]),
                    to_digits(1e-4 * sizes[i], 1)
                )
            });
            expect += &format!(", max-error: {{{}}}", Vec::from_iter(bounds).join(", "));
        }
        expect.extend(self.order.map(|order| format!(", min-order: {order}")));
        let (time, boundary) = (to_digits(0.3 * length / pace, 1), self.boundary.name());
        if let Data::Manufactured(share) = self.data {
            return Some(format!(
                "{}boundary: {boundary}\nexpect: {{{expect}}}\n",
                manufactured_data(system, &self.state, share)
            ));
        }
        let source = self.source(system, time)?;
        Some(format!(
            "domain: {}\ntime: {time}\nboundary: {boundary}\n{source}initial:{initial}\nexpect: {{{expect}}}\n",
            list(&[start, start + length])
        ))
    }
}
