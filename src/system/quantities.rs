//! The quantities that a result file may hold for each system, and the names that they go by.

use drmood_oracle::{Equations, Model};

/// How a quantity follows from the variable that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// It is the variable.
    Variable,
    /// The variable divided by this one, as a velocity is the discharge over the depth.
    Ratio(&'static usize),
    /// The variable stacked on these and on the bed, as a surface is.
    Level(&'static [usize]),
}

/// Something that a column can hold. Given those that it needs, it determines one variable.
#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// Its name in reports and in `--columns`.
    pub name: &'static str,
    pub meaning: &'static str,
    /// Names in lower case and without punctuation, the surest first.
    pub aliases: Vec<String>,
    pub variable: usize,
    pub form: Form,
}

impl Quantity {
    /// The other variables that it depends on.
    pub fn needs(&self) -> &'static [usize] {
        match self.form {
            Form::Variable => &[],
            Form::Ratio(denominator) => std::slice::from_ref(denominator),
            Form::Level(below) => below,
        }
    }

    pub fn is_level(&self) -> bool {
        matches!(self.form, Form::Level(_))
    }

    /// Its value in a state. A ratio is zero where its denominator is.
    pub fn of(&self, state: &[f64], bed: f64) -> f64 {
        let own = state[self.variable];
        match self.form {
            Form::Variable => own,
            Form::Ratio(&denominator) if state[denominator] == 0.0 => 0.0,
            Form::Ratio(&denominator) => own / state[denominator],
            Form::Level(below) => own + bed + below.iter().map(|&i| state[i]).sum::<f64>(),
        }
    }

    /// Its variable, from its `value` and the variables that it needs.
    pub fn variable_from(&self, value: f64, state: &[f64], bed: f64) -> f64 {
        match self.form {
            Form::Variable => value,
            Form::Ratio(&denominator) => value * state[denominator],
            Form::Level(below) => value - bed - below.iter().map(|&i| state[i]).sum::<f64>(),
        }
    }
}

const DEPTH: &[&str] =
    &["h", "depth", "height", "thickness", "waterdepth", "waterheight", "flowdepth", "hw"];
const DISCHARGE: &[&str] = &[
    "q",
    "hu",
    "uh",
    "discharge",
    "momentum",
    "qx",
    "hux",
    "mom",
    "xmomentum",
    "momentumx",
    "unitdischarge",
    "flowrate",
    "hv",
];
const VELOCITY: &[&str] =
    &["u", "v", "velocity", "vel", "ux", "vx", "xvelocity", "velocityx", "velx", "speed"];
const SURFACE: &[&str] = &[
    "eta",
    "η",
    "surface",
    "freesurface",
    "stage",
    "wse",
    "zeta",
    "level",
    "waterlevel",
    "surfaceelevation",
    "topoh",
    "hz",
    "zh",
    "hb",
    "elevation",
];

/// Each name for one layer: `hu` becomes `hu1` and `h1u1`.
fn of_layer(names: &[&str], layer: &str) -> Vec<String> {
    let spellings = |name: &&str| {
        [format!("{name}{layer}"), name.chars().map(|c| format!("{c}{layer}")).collect()]
    };
    let mut all: Vec<_> = names.iter().flat_map(spellings).collect();
    all.dedup();
    all
}

/// The system's variables in order, and then what may stand in for them.
pub(crate) fn quantities(model: &Model) -> Vec<Quantity> {
    let entry = |name, meaning, aliases, variable, form| Quantity {
        name,
        meaning,
        aliases,
        variable,
        form,
    };
    if !matches!(model.equations(), Equations::TwoLayer { .. }) {
        return vec![
            entry("h", "depth", of_layer(DEPTH, ""), 0, Form::Variable),
            entry("q", "discharge", of_layer(DISCHARGE, ""), 1, Form::Variable),
            entry("u", "velocity", of_layer(VELOCITY, ""), 1, Form::Ratio(&0)),
            entry("eta", "surface", of_layer(SURFACE, ""), 0, Form::Level(&[])),
        ];
    }
    let surface = [of_layer(SURFACE, ""), of_layer(SURFACE, "1")].concat();
    let interface = [vec!["interface".into()], of_layer(SURFACE, "2")].concat();
    vec![
        entry("h1", "upper depth", of_layer(DEPTH, "1"), 0, Form::Variable),
        entry("q1", "upper discharge", of_layer(DISCHARGE, "1"), 1, Form::Variable),
        entry("h2", "lower depth", of_layer(DEPTH, "2"), 2, Form::Variable),
        entry("q2", "lower discharge", of_layer(DISCHARGE, "2"), 3, Form::Variable),
        entry("u1", "upper velocity", of_layer(VELOCITY, "1"), 1, Form::Ratio(&0)),
        entry("u2", "lower velocity", of_layer(VELOCITY, "2"), 3, Form::Ratio(&2)),
        entry("eta", "surface", surface, 0, Form::Level(&[2])),
        entry("interface", "interface", interface, 2, Form::Level(&[])),
    ]
}
