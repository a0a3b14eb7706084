//! Cases that the program writes.

use super::WaveName;
use crate::error::Error;
use crate::systems::Instance;
use drmood_oracle::{State, WaveKind};

/// The lines of a case that choose this system, which `word` names.
pub(crate) fn head(word: &str, system: &Instance) -> String {
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c));
    let mut head = format!(
        "system: {}\n",
        if is_plain { word.into() } else { serde_json::json!(word).to_string() }
    );
    if !system.parameters.is_empty() {
        let values: Vec<_> =
            system.parameters.iter().map(|(name, value)| format!("{name}: {value}")).collect();
        head += &format!("parameters: {{{}}}\n", values.join(", "));
    }
    if let Some(viscosity) = &system.viscosity {
        head += &format!("viscosity: {}\n", viscosity.json(system.unknowns()));
    } else if let [_, _, ..] = system.entry.paths[..] {
        let mut others = system.entry.paths.clone();
        head += &format!(
            "{:30}# or {}\n",
            format!("path: {} ", others.remove(system.path)),
            others.join(", ")
        );
    }
    head
}

/// A commented case to start from: a wave of the slowest family and one of the fastest, from the
/// system's example state.
pub(crate) fn template(word: &str, system: &Instance) -> Result<String, Error> {
    let (model, names) = (&system.model, system.model.variables());
    let state = system.entry.example.as_ref().ok_or(Error::Input(
        "the system has no `example`, the state from which a new case starts".into(),
    ))?;
    let degenerate = model.degenerate_families(state)?;
    let mut waves = vec![(1, WaveKind::Shock, 0.3), (names.len(), WaveKind::Rarefaction, 0.2)];
    waves.dedup_by_key(|(family, ..)| *family);
    let (mut reached, mut steps, mut expected) = (model.state(state)?, String::new(), Vec::new());
    for (family, kind, strength) in waves {
        let kind = if degenerate.contains(&family) { WaveKind::Contact } else { kind };
        let wave = model.join(&reached, family, kind, strength)?;
        steps += &format!("    - {{wave: {}, strength: {strength}}}\n", WaveName { family, kind });
        expected.push(WaveName { family: wave.family, kind }.to_string());
        reached = wave.right;
    }
    let fastest = model.sizes(&[model.state(state)?, reached]).1;
    let time = if (2.0..5.0).contains(&fastest) {
        "0.15".into()
    } else {
        format!("{:.0e}", 0.5 / fastest)
    };
    let left = format!(
        "{:30}# [{}]",
        format!("  left: {state:?} ").replace(".0,", ",").replace(".0]", "]"),
        names.join(", ")
    );
    Ok(format!(
        "\
# A drmood case. Run it with `drmood verify FILE`; `drmood schema` serves editors.
# {}
name: {}
{}domain: [-1, 1]
time: {}
initial:
{left}
  right:                      # a state, or the waves that lead to it from the left
{steps}  at: 0
# For smooth data, `initial` gives a formula in x for each variable, such as 1 + 0.1*exp(-100*x^2).
boundary: open                # or periodic{}
cells: [200, 800, 3200]       # cells, method and order: one value or a list
method: dr-mood               # or mood, dr
order: [2, 3]
cfl: 0.5
expect:
  waves: [{}]
  converges: true             # false asserts a wrong limit
{}  # l1-error: 1.0e-3          # on the finest mesh
  # max-error: 1.0e-10        # in any cell
  # min-order: 0.7            # between the two finest meshes
",
        system.entry.description,
        expected.iter().map(|wave| format!("a {wave}")).collect::<Vec<_>>().join(" and "),
        head(word, system),
        time.parse().unwrap_or(0.15),
        if system.has_walls() { ", wall" } else { "" },
        expected.join(", "),
        if system.laws.is_empty() {
            ""
        } else {
            "  conservation: 1.0e-12       # of every conserved quantity, boundary fluxes counted\n"
        },
    ))
}

/// The lines of a smooth periodic solution on `[0, 1]` around a `state`, and the source that makes it exact.
/// Every unknown varies by this share of its size, each at a pace and a phase of its own.
pub(crate) fn manufactured_data(system: &Instance, state: &State, share: f64) -> String {
    let (model, still) = (&system.model, system.still());
    let (sizes, speed) = model.sizes(&[*state]);
    let short = |value: f64| format!("{value:.1e}").parse().unwrap_or(value);
    let formula = |i: usize| {
        let size = if model.positive().contains(&i) { state[i] } else { 0.5 * sizes[i] };
        let pace = short(speed * [3.0, -4.0, 5.0, -2.0][i % 4] * (1.0 + 0.2 * (i / 4) as f64));
        let motion = if still.contains(&i) {
            String::new()
        } else {
            format!(" {} {}*t", if pace < 0.0 { '+' } else { '-' }, pace.abs())
        };
        let name = model.variables()[i];
        // YAML would read some plain names as truth values.
        let is_special = ["null", "true", "false"].contains(&name.to_lowercase().as_str());
        let key = if is_special { serde_json::json!(name).to_string() } else { name.into() };
        format!("  {key}: {} + {}*sin(2*pi*x{motion} + {i})\n", state[i], short(share * size))
    };
    format!(
        "domain: [0, 1]\ntime: {}\nreference:\n{}source: manufactured\n",
        short(0.4 / speed),
        String::from_iter((0..state.len()).map(formula))
    )
}

/// A commented case in which a manufactured solution gives every term of the equations a part to play.
pub(crate) fn manufactured_template(
    word: &str,
    system: &Instance,
    is_valid: impl Fn(&str) -> Result<(), Error>,
) -> Result<String, Error> {
    let example = system.entry.example.as_deref().map(State::of).or_else(|| system.some_state());
    let state = example.ok_or(Error::Input(
        "the system has no `example`, the state from which a new case starts".into(),
    ))?;
    let text = |share: f64| {
        format!(
            "\
# A manufactured solution. `drmood forcing FILE --as python` prints its source for your solver.
name: a manufactured solution
{}{}boundary: periodic            # or reference, which holds the solution's values at both ends
cells: [50, 100, 200, 400]
order: [1, 2, 3]
expect:
  converges: true
  where:
    - {{order: 1, min-order: 0.8}}
    - {{order: 2, min-order: 1.8}}
    - {{order: 3, min-order: 2.8}}
",
            head(word, system),
            manufactured_data(system, &state, share)
        )
    };
    // A system may be hyperbolic only near its example.
    let mut valid = [0.1, 0.03, 0.01].map(text).into_iter().filter(|text| is_valid(text).is_ok());
    valid.next().map_or_else(|| is_valid(&text(0.003)).map(|()| text(0.003)), Ok)
}
