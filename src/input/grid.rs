//! From rows of places and values to a profile on a mesh.

use super::Wanted;
use super::columns::Layout;
use crate::Mesh;
use crate::error::Error;
use crate::profile::{Grid, Profile, Row};
use crate::spec::MOST_CELLS;

/// Numbers that look shorter than this are more likely round than rounded.
const FEWEST_DIGITS: i32 = 3;
/// A file with this many digits anywhere was written at full precision.
const FULL_DIGITS: i32 = 13;

/// Rows as they were read.
#[derive(Default)]
pub(super) struct Samples {
    pub places: Vec<f64>,
    pub values: Vec<f64>,
    /// The most significant digits seen in `x` and in each variable.
    digits: [i32; 5],
}

impl Samples {
    /// Adds a row. `read` gives a column's value and its significant digits.
    pub fn push(
        &mut self,
        layout: &Layout,
        wanted: &Wanted,
        mut read: impl FnMut(usize) -> Result<(f64, i32), String>,
    ) -> Result<(), String> {
        if let Some(column) = layout.time
            && !wanted.is_final(read(column)?.0)
        {
            return Ok(());
        }
        if self.places.len() == MOST_CELLS {
            return Err(format!("there are more rows than the limit of {MOST_CELLS}"));
        }
        let mut row = [0.0; 5];
        for (i, (column, velocity)) in
            [(layout.x, false)].iter().chain(&layout.variables).enumerate()
        {
            let (value, digits) = read(*column)?;
            row[i] = if *velocity { value * row[i - 1] } else { value };
            if !(row[i].abs() < 1e100) {
                let name = if i == 0 { "x" } else { wanted.variables[i - 1] };
                return Err(format!("{name} is {:e}, which is not a usable finite number", row[i]));
            }
            self.digits[i] = self.digits[i].max(digits);
        }
        self.places.push(row[0]);
        self.values.extend_from_slice(&row[1..=layout.variables.len()]);
        Ok(())
    }

    /// Half a unit in the last digit of a column's largest value.
    fn rounding(&self, column: usize, values: impl Iterator<Item = f64>) -> f64 {
        let largest = values.fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
        let most = self.digits[column.min(1)..].iter().copied().max().unwrap_or(0);
        let digits =
            if most >= FULL_DIGITS { most } else { self.digits[column].max(FEWEST_DIGITS) };
        0.5 * 10f64.powf(largest.log10().floor() + 1.0 - f64::from(digits))
    }

    pub fn into_profile(mut self, wanted: &Wanted) -> Result<Profile, Error> {
        let (cells, unknowns) = (self.places.len(), wanted.variables.len());
        if cells < 2 {
            let time = wanted.time;
            return Err(Error::Input(format!(
                "found {cells} rows of data at the case's time, {time}; need at least 2"
            )));
        }
        if !self.places.is_sorted() {
            let mut order: Vec<_> = (0..cells).collect();
            order.sort_by(|&a, &b| self.places[a].total_cmp(&self.places[b]));
            self.values = order
                .iter()
                .flat_map(|&row| &self.values[row * unknowns..][..unknowns])
                .copied()
                .collect();
            self.places = order.iter().map(|&row| self.places[row]).collect();
        }
        let mut rounding: Row = [0.0; 4];
        for i in 0..unknowns {
            rounding[i] =
                self.rounding(i + 1, self.values.iter().skip(i).step_by(unknowns).copied());
        }
        let blur = self.rounding(0, self.places.iter().copied());
        let grid = infer_grid(self.places, blur, wanted.domain)?;
        Ok(Profile { grid, unknowns, values: self.values, rounding })
    }
}

/// The mesh of sorted places that are each known to within `blur`.
fn infer_grid(places: Vec<f64>, blur: f64, [start, end]: [f64; 2]) -> Result<Grid, Error> {
    let cells = places.len();
    let mesh = Mesh::new([start, end], cells)?;
    // Summed or single-precision coordinates drift by more than their last digit shows.
    let slack = (1.01 * blur).min(0.45 * mesh.spacing()).max(1e-3 * mesh.spacing());
    if places.iter().enumerate().all(|(cell, x)| (x - mesh.centre(cell)).abs() <= slack) {
        return Ok(Grid::Uniform(mesh));
    }
    if let Some(pair) = places.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::Input(format!(
            "x = {} is there twice; a file holds one mesh at one time, with enough digits in x",
            pair[0]
        )));
    }
    let (first, last) = (places[0], places[cells - 1]);
    let reaches = |gap: f64, spacing: f64| (-slack..=1.01 * spacing + slack).contains(&gap);
    if !(reaches(first - start, places[1] - first) && reaches(end - last, last - places[cells - 2]))
    {
        return Err(Error::Input(format!(
            "x runs from {first} to {last}, but the case's domain is [{start}, {end}]; is the file cut short, or does it hold ghost cells?"
        )));
    }
    // If the places are cell centres, each edge is the mirror image of the one before.
    let mut edges = vec![start; cells + 1];
    for cell in 0..cells {
        edges[cell + 1] = 2.0 * places[cell] - edges[cell];
    }
    let last_width = end - edges[cells - 1];
    if !(edges.is_sorted_by(|a, b| a < b) && (edges[cells] - end).abs() < 0.01 * last_width) {
        for cell in 1..cells {
            edges[cell] = (0.5 * (places[cell - 1] + places[cell])).clamp(start, end);
        }
    }
    edges[cells] = end;
    if !edges.is_sorted_by(|a, b| a < b) {
        return Err(Error::Input(
            "some x are too close together, or to an end of the domain, to tell apart".into(),
        ));
    }
    Ok(Grid::Uneven { edges, places })
}
