//! Finds a column by any of its names.

use super::wanted::Wanted;

pub(super) const PLACES: &[&str] = &[
    "x",
    "xc",
    "xi",
    "position",
    "pos",
    "coordinate",
    "centre",
    "center",
    "xcentre",
    "xcenter",
    "xcentres",
    "xcenters",
    "centres",
    "centers",
    "xcoord",
    "coordinatex",
    "xcell",
    "xs",
    "points0",
    "distance",
    "edges",
];
pub(super) const TIMES: &[&str] = &["t", "time", "times", "ts"];
pub(super) const BEDS: &[&str] =
    &["z", "zb", "b", "bed", "topo", "topography", "bathymetry", "bottom", "elevation"];

/// Words that set a computed column apart from an exact one beside it.
const COMPUTED: [&str; 4] = ["numerical", "numeric", "num", "final"];

/// A header line without its units, such as `(m)` and `[m²/s]`.
pub(super) fn without_units(line: &str) -> String {
    let mut depth = 0_usize;
    let outside = |c: &char| {
        depth += usize::from(matches!(c, '(' | '['));
        let kept = depth == 0;
        depth = depth.saturating_sub(usize::from(matches!(c, ')' | ']')));
        kept
    };
    // SWASHES names its first column by the formula of the cell centres.
    line.replace("(i-0.5)*dx", "x").chars().filter(outside).collect()
}

/// A name as aliases are written.
pub(super) fn simplified(name: &str) -> String {
    let plain = |c: char| match c {
        '₁' => '1',
        '₂' => '2',
        other => other.to_ascii_lowercase(),
    };
    let name: String =
        without_units(name).chars().map(plain).filter(|c| c.is_alphanumeric()).collect();
    COMPUTED.iter().find_map(|word| name.strip_suffix(word)).unwrap_or(&name).into()
}

/// Whether a column of this name would be of use.
pub(super) fn is_known(name: &str, wanted: &Wanted) -> bool {
    let name = simplified(name);
    [PLACES, TIMES, BEDS].iter().any(|names| names.contains(&name.as_str()))
        || wanted.quantities.iter().any(|quantity| quantity.aliases.contains(&name))
}

/// The names of a file's columns.
pub(super) struct Names<'a> {
    written: &'a [String],
    simplified: Vec<String>,
}

impl<'a> Names<'a> {
    pub fn new(written: &'a [String]) -> Self {
        Self { written, simplified: written.iter().map(|name| simplified(name)).collect() }
    }

    /// The column of the first of `aliases` that is there.
    pub fn find(&self, aliases: &[impl AsRef<str>]) -> Result<Option<usize>, String> {
        for alias in aliases.iter().map(AsRef::as_ref) {
            let mut found: Vec<_> =
                (0..self.written.len()).filter(|&i| self.simplified[i] == alias).collect();
            if found.len() > 1 {
                // `h` beside `H` is the depth beside something else.
                found.retain(|&i| without_units(&self.written[i]).trim() == alias);
                if found.len() != 1 {
                    return Err(format!("more than one column is called `{alias}`"));
                }
            }
            if let Some(&column) = found.first() {
                return Ok(Some(column));
            }
        }
        Ok(None)
    }
}
