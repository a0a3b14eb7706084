//! NumPy's `.npy` files: a two-dimensional array of floats, either way round.

use super::Wanted;
use super::columns::Layout;
use super::grid::Samples;
use crate::Mesh;
use crate::error::Error;
use npyz::{NpyFile, Order};

/// A plain array's header is about a hundred bytes, with one pair each of braces and parentheses.
/// Anything more is kept from the header's parser, which is recursive.
fn has_plain_header(bytes: &[u8]) -> bool {
    let (size, start) = match bytes {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (u32::from_le_bytes([*a, *b, 0, 0]), 10),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => (u32::from_le_bytes([*a, *b, *c, *d]), 12),
        _ => return false,
    };
    bytes[start..].get(..size as usize).filter(|header| header.len() <= 1024).is_some_and(
        |header| {
            let long_number =
                header.split(|byte| !byte.is_ascii_digit()).any(|digits| digits.len() > 9);
            let plain = header
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b" {}()':,<>=|_\n".contains(byte));
            let count = |set: &[u8]| header.iter().filter(|byte| set.contains(byte)).count();
            let shape = header.split(|byte| b"()".contains(byte)).nth(1).unwrap_or(&[]);
            let dimensions = shape
                .split(|&byte| byte == b',')
                .filter(|part| !part.trim_ascii().is_empty())
                .count();
            plain
                && !long_number
                && count(b"{(") == 2
                && dimensions == 2
                && !shape.iter().any(u8::is_ascii_alphabetic)
        },
    )
}

pub(super) fn parse(
    bytes: &[u8],
    wanted: &Wanted,
    warnings: &mut Vec<String>,
) -> Result<Samples, Error> {
    let expected = || {
        let columns = wanted.variables.join(", ");
        Error::Input(format!(
            "expected a two-dimensional float32 or float64 array, as from np.column_stack([x, {columns}])"
        ))
    };
    if !has_plain_header(bytes) {
        return Err(expected());
    }
    let file = NpyFile::new(bytes).map_err(|_| expected())?;
    let (&[height, width], order) = (file.shape(), file.order()) else { return Err(expected()) };
    let short =
        |_| Error::Input(format!("the file is too short for its shape, ({height}, {width})"));
    if height * width > bytes.len() as u64 / 4 {
        return Err(short(std::io::ErrorKind::UnexpectedEof.into()));
    }
    let (values, digits): (Vec<f64>, _) = match file.try_data::<f64>() {
        Ok(data) => (data.collect::<Result<_, _>>().map_err(short)?, 17),
        Err(file) => {
            let data = file.data::<f32>().map_err(|_| expected())?;
            (data.map(|value| value.map(f64::from)).collect::<Result<_, _>>().map_err(short)?, 7)
        }
    };
    let (height, width) = (height as usize, width as usize);
    let (rows, columns) = (height.max(width), height.min(width));
    if rows < 2 || columns == 0 {
        return Err(expected());
    }
    let rows_are_contiguous = (order == Order::C) == (height >= width);
    let at = |row: usize, column: usize| {
        values[if rows_are_contiguous { row * columns + column } else { column * rows + row }]
    };

    let without_x = wanted.columns.is_none() && columns == wanted.variables.len();
    if without_x {
        warnings.push("the array has no column for x, so its cells are taken as equal".into());
    }
    let layout = Layout::given(wanted)
        .unwrap_or_else(|| {
            Layout::unnamed(columns + usize::from(without_x), [at(0, 0), at(1, 0)], wanted)
        })
        .map_err(Error::Input)?;
    if layout.width() > columns + usize::from(without_x) {
        return Err(Error::Input(format!(
            "--columns names more than the array's {columns} columns"
        )));
    }
    let (mesh, mut samples) = (Mesh::new(wanted.domain, rows)?, Samples::default());
    for row in 0..rows {
        let read = |column: usize| match column.checked_sub(usize::from(without_x)) {
            Some(column) => Ok((at(row, column), digits)),
            None => Ok((mesh.centre(row), digits)),
        };
        samples
            .push(&layout, wanted, read)
            .map_err(|problem| Error::Input(format!("row {row}: {problem}")))?;
    }
    Ok(samples)
}
