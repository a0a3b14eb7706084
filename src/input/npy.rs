//! NumPy's `.npy` files: plain or structured arrays of numbers.

use super::arrays::Array;
use crate::case::MOST_CELLS;
use crate::error::Error;
use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// The short side of a table holds its variables and what is derived from them.
const MOST_COLUMNS: usize = 1000;

/// Whether the header is short and shallow. Any other is kept from its parser, which is recursive
/// and multiplies the sizes in it unchecked.
fn has_modest_header(bytes: &[u8]) -> bool {
    let (size, start) = match bytes {
        [_, _, _, _, _, _, 1, _, a, b, ..] => (u32::from_le_bytes([*a, *b, 0, 0]), 10),
        [_, _, _, _, _, _, _, _, a, b, c, d, ..] => (u32::from_le_bytes([*a, *b, *c, *d]), 12),
        _ => return false,
    };
    let Some(header) = bytes[start..].get(..size as usize).filter(|header| header.len() <= 4096)
    else {
        return false;
    };
    let header = String::from_utf8_lossy(header);
    if header.contains(['"', '\\']) {
        return false;
    }
    // Every other piece lies outside the quotes.
    let syntax: String = header.split('\'').step_by(2).collect();
    let syntax = syntax.replace("True", "").replace("False", "");
    let mut depth = 0;
    let is_shallow = syntax.chars().all(|c| {
        depth += i32::from("{[(".contains(c)) - i32::from("}])".contains(c));
        (0..=3).contains(&depth) && (c.is_ascii_digit() || " {}[](),:\n".contains(c))
    });
    let sizes = |text: &str| -> Vec<f64> {
        text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect()
    };
    let product: f64 = sizes(&syntax).iter().map(|size| size.max(1.0)).product();
    is_shallow && product < 1e12 && sizes(&header).iter().all(|&size| size < 1e12)
}

/// A number of this type, and its significant digits.
type Decoder = (fn([u8; 8]) -> f64, i32);

fn decoder(kind: &TypeStr) -> Option<Decoder> {
    fn low(bytes: [u8; 8]) -> [u8; 4] {
        [bytes[0], bytes[1], bytes[2], bytes[3]]
    }
    Some(match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 8) => (f64::from_le_bytes, 17),
        (TypeChar::Float, 4) => (|bytes| f32::from_le_bytes(low(bytes)).into(), 7),
        (TypeChar::Int, 8) => (|bytes| i64::from_le_bytes(bytes) as f64, 0),
        (TypeChar::Int, 4) => (|bytes| i32::from_le_bytes(low(bytes)).into(), 0),
        _ => return None,
    })
}

/// An array of numbers inside a file's bytes. Axes of length 1 are left out.
#[derive(Clone)]
pub(super) struct View<'a> {
    pub name: String,
    /// Each axis's length, and its stride in bytes.
    axes: Vec<(usize, usize)>,
    data: &'a [u8],
    kind: TypeStr,
    decoder: Decoder,
}

impl View<'_> {
    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|&(length, _)| length).collect()
    }

    /// The array with one axis held at an index.
    pub fn at(&self, axis: usize, index: usize) -> Self {
        let mut view = self.clone();
        view.data = &self.data[index * view.axes.remove(axis).1..];
        view
    }

    /// The values along the first axis, or the single one.
    pub fn array(&self) -> Array {
        let ((length, stride), (decode, digits)) =
            (*self.axes.first().unwrap_or(&(1, 0)), self.decoder);
        let (size, is_big) =
            (self.kind.size_field() as usize, self.kind.endianness() == Endianness::Big);
        let value = |index: usize| {
            let mut bytes = [0; 8];
            bytes[..size].copy_from_slice(&self.data[index * stride..][..size]);
            if is_big {
                bytes[..size].reverse();
            }
            decode(bytes)
        };
        Array { name: self.name.clone(), values: (0..length).map(value).collect(), digits }
    }

    /// A table's columns, which run along its longer axis.
    pub fn columns(&self) -> Result<Vec<Array>, Error> {
        match self.shape()[..] {
            [rows] if rows <= MOST_CELLS => Ok(vec![self.array()]),
            [height, width]
                if height.min(width) <= MOST_COLUMNS && height.max(width) <= MOST_CELLS =>
            {
                let across = usize::from(height >= width);
                Ok((0..height.min(width)).map(|column| self.at(across, column).array()).collect())
            }
            _ => Err(Error::Input(format!(
                "the array has the shape {:?}; expected a table as from np.column_stack([x, ...]), within the limit of {MOST_CELLS} rows",
                self.shape()
            ))),
        }
    }
}

/// The array, or each field of a structured one. Those that are not numbers are left out.
pub(super) fn views(bytes: &[u8]) -> Result<Vec<View<'_>>, Error> {
    let mut data = bytes;
    let header = has_modest_header(bytes).then(|| NpyHeader::from_reader(&mut data).ok()).flatten();
    let header = header.ok_or_else(|| {
        Error::Input("expected a NumPy array of numbers, plain or with simple fields".into())
    })?;
    let Some(size) = header.dtype().num_bytes().filter(|_| !header.uses_pickled_array()) else {
        return Ok(Vec::new());
    };
    let count = header.shape().iter().map(|&length| length as f64).product::<f64>();
    if count == 0.0 || count * size as f64 > data.len() as f64 {
        let problem =
            if count == 0.0 { "the array is empty, with" } else { "the file is too short for" };
        return Err(Error::Input(format!("{problem} its shape, {:?}", header.shape())));
    }
    let mut axes: Vec<_> = header.shape().iter().map(|&length| (length as usize, 0)).collect();
    axes.retain(|&(length, _)| length > 1);
    let mut stride = size;
    for step in 0..axes.len() {
        let axis = if header.order() == Order::C { axes.len() - 1 - step } else { step };
        (axes[axis].1, stride) = (stride, stride * axes[axis].0);
    }
    let fields = match header.dtype() {
        DType::Record(fields) => {
            fields.into_iter().map(|field| (field.name, field.dtype)).collect()
        }
        plain => vec![(String::new(), plain)],
    };
    let mut views = Vec::new();
    for (name, dtype) in fields {
        if let DType::Plain(kind) = &dtype
            && let Some(decoder) = decoder(kind)
        {
            views.push(View { name, axes: axes.clone(), data, kind: kind.clone(), decoder });
        }
        data = &data[dtype.num_bytes().unwrap_or(0)..];
    }
    Ok(views)
}

/// A file's columns.
pub(super) fn parse(bytes: &[u8]) -> Result<Vec<Array>, Error> {
    let views = views(bytes)?;
    if views.is_empty() {
        return Err(Error::Input("expected an array of float32 or float64".into()));
    }
    let tables = views.iter().map(View::columns).collect::<Result<Vec<_>, _>>()?;
    Ok(tables.into_iter().flatten().collect())
}
