//! Formats that hold each column whole, one after another.

use super::layout::Layout;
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

/// The rows of arrays, for which the file has `stated` a time or none.
pub(super) fn samples(
    mut arrays: Vec<Array>,
    stated: Option<f64>,
    wanted: &Wanted,
) -> Result<Samples<'_>, Error> {
    let layout = layout_of(&arrays, wanted).map_err(Error::Input)?;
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
    for row in 0..rows {
        samples.push(row, stated, |column| {
            let value = arrays[column].values.get(row).ok_or("the array is too short")?;
            Ok((*value, arrays[column].digits))
        })?;
    }
    Ok(samples)
}
