//! Formats that hold each column whole, one after another.

use super::layout::Layout;
use super::left_out::Unread;
use super::samples::Samples;
use super::wanted::Wanted;
use crate::error::{Error, quoted};

#[derive(Clone, Debug, Default)]
pub(super) struct Array {
    /// Empty if it has none.
    pub name: String,
    pub values: Vec<f64>,
    /// The most significant digits of any value.
    pub digits: i32,
}

/// All that such a file holds.
#[derive(Default)]
pub(super) struct Contents {
    pub arrays: Vec<Array>,
    /// The time that the file states.
    pub time: Option<f64>,
    pub unread: Vec<Unread>,
    pub warnings: Vec<String>,
}

impl From<Vec<Array>> for Contents {
    fn from(arrays: Vec<Array>) -> Self {
        Self { arrays, ..Self::default() }
    }
}

fn layout_of(arrays: &[Array], wanted: &Wanted) -> Result<Layout, String> {
    let names: Vec<_> = arrays.iter().map(|array| array.name.clone()).collect();
    Layout::given(&names, wanted).unwrap_or_else(|| match names.iter().all(String::is_empty) {
        true => {
            let columns = [0, 1].map(|i| arrays.get(i).map_or(&[][..], |array| &array.values));
            Layout::unnamed(arrays.len(), columns, wanted)
        }
        false => Layout::from_names(&names, wanted),
    })
}

/// The rows of the arrays.
pub(super) fn samples(contents: Contents, wanted: &Wanted) -> Result<Samples<'_>, Error> {
    let Contents { mut arrays, time: stated, unread, mut warnings } = contents;
    let layout = match arrays.is_empty() {
        true => {
            Err("the file holds no array of float32 or float64 with a value for each cell".into())
        }
        false => layout_of(&arrays, wanted),
    };
    for array in unread {
        warnings.push(array.warning(layout.as_ref().ok(), wanted)?);
    }
    let layout = layout.map_err(Error::Input)?;
    let rows = arrays[layout.held[0].0].values.len();
    // One more place than values makes the places the cells' edges.
    if let Some(x) = layout.x.map(|x| &mut arrays[x].values).filter(|x| x.len() == rows + 1) {
        *x = x.windows(2).map(|cell| 0.5 * (cell[0] + cell[1])).collect();
    }
    let mut used = layout.held.iter().map(|&(column, _)| column).chain(layout.x).chain(layout.time);
    if let Some(odd) = used.find(|&column| arrays[column].values.len() != rows) {
        let [odd, usual] = [odd, layout.held[0].0].map(|column| match &arrays[column] {
            Array { name, values, .. } if name.is_empty() => {
                format!("array {} has {}", column + 1, values.len())
            }
            Array { name, values, .. } => format!("{} has {}", quoted(name), values.len()),
        });
        return Err(Error::Input(format!("{odd} values, but {usual}")));
    }
    let mut samples = Samples::new(layout, "row", wanted);
    samples.warnings = warnings;
    for row in 0..rows {
        samples.push(row, stated, |column| {
            let value = arrays[column].values.get(row).ok_or("the array is too short")?;
            Ok((*value, arrays[column].digits))
        })?;
    }
    Ok(samples)
}
