//! Which column holds what.

use super::Wanted;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Layout {
    pub x: usize,
    /// For each variable its column, and whether that is a velocity in place of a discharge.
    pub variables: Vec<(usize, bool)>,
    pub time: Option<usize>,
}

const PLACES: &[&str] =
    &["x", "xc", "xi", "position", "pos", "coordinate", "centre", "center", "xcentre", "xcenter"];
const DEPTHS: &[&str] = &["h", "depth", "height", "thickness", "waterdepth"];
const DISCHARGES: &[&str] = &["q", "hu", "uh", "discharge", "momentum"];
const VELOCITIES: &[&str] = &["u", "v", "velocity", "vel"];

/// A header line without its units, such as `(m)` and `[m²/s]`.
pub(super) fn without_units(line: &str) -> String {
    let mut depth = 0_usize;
    let outside = |c: &char| {
        depth += usize::from(matches!(c, '(' | '['));
        let kept = depth == 0;
        depth = depth.saturating_sub(usize::from(matches!(c, ')' | ']')));
        kept
    };
    line.chars().filter(outside).collect()
}

fn simplified(name: &str) -> String {
    let plain = |c: char| match c {
        '₁' => '1',
        '₂' => '2',
        other => other.to_ascii_lowercase(),
    };
    without_units(name).chars().map(plain).filter(|c| c.is_alphanumeric()).collect()
}

/// The column of the first of `stems` that the header has, for this layer.
fn find(names: &[&str], stems: &[&str], layer: &str) -> Result<Option<usize>, String> {
    for stem in stems {
        let spellings =
            [format!("{stem}{layer}"), stem.chars().map(|c| format!("{c}{layer}")).collect()];
        let mut found: Vec<_> =
            (0..names.len()).filter(|&i| spellings.contains(&simplified(names[i]))).collect();
        if found.len() > 1 {
            // `h` beside `H` is the depth beside something else.
            found.retain(|&i| without_units(names[i]).trim() == spellings[0]);
            if found.len() != 1 {
                return Err(format!("more than one column is called `{}`", spellings[0]));
            }
        }
        if let Some(&column) = found.first() {
            return Ok(Some(column));
        }
    }
    Ok(None)
}

impl Layout {
    /// Whether these fields are meant as a header, complete or not.
    pub fn is_attempted(names: &[&str]) -> bool {
        let known = |name: &&str| {
            let name = simplified(name);
            [PLACES, DEPTHS, DISCHARGES, VELOCITIES]
                .concat()
                .contains(&name.trim_end_matches(['1', '2']))
        };
        names.iter().any(known)
    }

    pub fn from_names(names: &[&str], wanted: &Wanted) -> Result<Self, String> {
        let missing = |name: &str| {
            let example = wanted.variables.join(",");
            format!(
                "no column is called `{name}`; rename it, or name the columns as in --columns x,{example}"
            )
        };
        let variable = |name: &&str| {
            let (stem, layer) = name.split_at(1);
            let direct = find(names, if stem == "h" { DEPTHS } else { DISCHARGES }, layer)?;
            let column = match direct {
                None if stem == "q" => find(names, VELOCITIES, layer)?,
                found => found,
            };
            Ok((column.ok_or_else(|| missing(name))?, direct.is_none()))
        };
        Ok(Self {
            x: find(names, PLACES, "")?.ok_or_else(|| missing("x"))?,
            variables: wanted.variables.iter().map(variable).collect::<Result<_, String>>()?,
            time: find(names, &["t", "time"], "")?,
        })
    }

    /// The layout that the user gave, if any.
    pub fn given(wanted: &Wanted) -> Option<Result<Self, String>> {
        let names: Vec<_> = wanted.columns?.iter().map(String::as_str).collect();
        Some(Self::from_names(&names, wanted).map_err(|problem| format!("--columns: {problem}")))
    }

    /// For columns without names: `x` and the variables, perhaps after an index. `starts` are the
    /// first column's first two values.
    pub fn unnamed(count: usize, starts: [f64; 2], wanted: &Wanted) -> Result<Self, String> {
        let unknowns = wanted.variables.len();
        let x = match count.checked_sub(unknowns) {
            Some(1) => 0,
            Some(2) if starts == [0.0, 1.0] || starts == [1.0, 2.0] => 1,
            _ => {
                return Err(format!(
                    "{count} columns without names are ambiguous; add a header, or name them as in --columns x,{}",
                    wanted.variables.join(",")
                ));
            }
        };
        Ok(Self { x, variables: (1..=unknowns).map(|i| (x + i, false)).collect(), time: None })
    }

    /// The same layout, one column to the right.
    pub fn shifted(self) -> Self {
        let variables =
            self.variables.iter().map(|&(column, velocity)| (column + 1, velocity)).collect();
        Self { x: self.x + 1, variables, time: self.time.map(|column| column + 1) }
    }

    /// The number of columns that a row needs.
    pub fn width(&self) -> usize {
        self.variables.iter().map(|&(column, _)| column).chain(self.time).fold(self.x, usize::max)
            + 1
    }
}
