//! From rows of places and values to the mesh that they lie on.

use super::elements;
use super::wanted::{Places, Wanted};
use crate::Mesh;
use crate::error::Error;
use crate::profile::Grid;

/// No scheme needs more ghost cells on a side. More rows outside mean another domain.
const MOST_GHOSTS: usize = 10;

/// Rows in the order of the file.
pub(super) struct Rows {
    /// Empty if the file has none.
    pub places: Vec<f64>,
    pub values: Vec<f64>,
    pub unknowns: usize,
}

impl Rows {
    fn reorder(&mut self, order: &[usize]) {
        let row = |&row: &usize| &self.values[row * self.unknowns..][..self.unknowns];
        self.values = order.iter().flat_map(row).copied().collect();
        self.places = order.iter().map(|&row| self.places[row]).collect();
    }

    /// Whether the rows cross most of their range from left to right, and later do so again.
    fn cross_twice(&self) -> bool {
        let (low, high) =
            self.places.iter().fold((f64::MAX, f64::MIN), |(a, b), &x| (a.min(x), b.max(x)));
        let crosses =
            |run: &&[f64]| run.len() > 2 && run[run.len() - 1] - run[0] > 0.7 * (high - low);
        self.places.chunk_by(|a, b| a <= b).filter(crosses).count() > 1
    }

    /// Drops the sorted rows outside `[from, to]`, if they are few, and says how many.
    fn drop_ghosts(&mut self, [from, to]: [f64; 2]) -> usize {
        let (rows, places) = (self.places.len(), &self.places);
        let (first, end) =
            (places.partition_point(|&x| x < from), places.partition_point(|&x| x <= to));
        let ghosts = first + rows - end;
        if first.max(rows - end) > MOST_GHOSTS || ghosts + 2 > rows || 2 * ghosts > rows {
            return 0;
        }
        self.places.truncate(end);
        self.places.drain(..first);
        self.values.truncate(end * self.unknowns);
        self.values.drain(..first * self.unknowns);
        ghosts
    }

    /// The mesh, and the values of its cells. Each place is known to within `blur`.
    pub fn on_grid(
        mut self,
        blur: f64,
        wanted: &Wanted,
        warnings: &mut Vec<String>,
    ) -> Result<(Grid, Vec<f64>), Error> {
        let (rows, [start, end]) = (self.values.len() / self.unknowns, wanted.domain);
        if self.places.is_empty() {
            return Ok((Grid::Uniform(Mesh::new(wanted.domain, rows)?), self.values));
        }
        if self.places.is_sorted_by(|a, b| a >= b) {
            self.reorder(&Vec::from_iter((0..rows).rev()));
        }
        let slack = slack(blur, (end - start) / rows as f64);
        if let Some((edges, values)) =
            elements::averages(&self.places, &self.values, slack, wanted.domain)
        {
            let (cells, nodes) = (edges.len() - 1, rows / (edges.len() - 1));
            warnings.push(format!(
                "x repeats, so the rows are read as {cells} elements of {nodes} nodes, and the elements' averages are judged"
            ));
            return Ok((from_edges(edges, slack)?, values));
        }
        let mut is_interleaved = false;
        if !self.places.is_sorted() {
            is_interleaved = self.cross_twice();
            let mut order = Vec::from_iter(0..rows);
            order.sort_by(|&a, &b| self.places[a].total_cmp(&self.places[b]));
            self.reorder(&order);
        }
        let ghosts = self.drop_ghosts(match wanted.hints.places {
            Places::Centres => [start - slack, end + slack],
            Places::LeftEdges => [start - slack, end - slack],
            Places::RightEdges => [start + slack, end + slack],
        });
        if ghosts > 0 {
            warnings.push(format!("{ghosts} rows outside the domain are left out as ghost cells"));
        }
        let grid = grid_of(self.places, wanted.hints.places, blur, wanted.domain)?;
        if is_interleaved && !matches!(grid, Grid::Uniform(_)) {
            return Err(Error::Input(
                "x crosses the domain more than once; a file holds one mesh".into(),
            ));
        }
        Ok((grid, self.values))
    }
}

/// How far a place may be from where it belongs. Summed or single-precision coordinates drift by
/// more than their last digit shows.
fn slack(blur: f64, spacing: f64) -> f64 {
    (1.01 * blur).min(0.45 * spacing).max(1e-3 * spacing)
}

/// The mesh of sorted places that are each known to within `blur`.
pub(crate) fn grid_of(
    mut places: Vec<f64>,
    marking: Places,
    blur: f64,
    [start, end]: [f64; 2],
) -> Result<Grid, Error> {
    let cells = places.len();
    let mesh = Mesh::new([start, end], cells)?;
    let (slack, first, last) = (slack(blur, mesh.spacing()), places[0], places[cells - 1]);
    let is_centred = |(cell, x): (usize, &f64)| (x - mesh.centre(cell)).abs() <= slack;
    if marking == Places::Centres && places.iter().enumerate().all(is_centred) {
        return Ok(Grid::Uniform(mesh));
    }
    if let Some(pair) = places.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(Error::Input(format!(
            "x = {} is there twice; a file holds one mesh at one time, with enough digits in x",
            pair[0]
        )));
    }
    let reaches = |gap: f64, spacing: f64| (-slack..=1.01 * spacing + slack).contains(&gap);
    let covers = match marking {
        Places::LeftEdges => {
            reaches(first - start, 0.0) && reaches(end - last, 2.0 * (last - places[cells - 2]))
        }
        Places::RightEdges => {
            reaches(first - start, 2.0 * (places[1] - first)) && reaches(end - last, 0.0)
        }
        Places::Centres => {
            reaches(first - start, places[1] - first)
                && reaches(end - last, last - places[cells - 2])
        }
    };
    if !covers {
        let marks =
            if marking == Places::Centres { "" } else { ", and --x says that these are edges" };
        return Err(Error::Input(format!(
            "x runs from {first} to {last}{marks}, but the case's domain is [{start}, {end}]; is the file cut short, or from another case?"
        )));
    }
    match marking {
        Places::Centres => return from_centres(places, [start, end]),
        Places::LeftEdges => places.push(end),
        Places::RightEdges => places.insert(0, start),
    }
    (places[0], places[cells]) = (start, end);
    from_edges(places, slack)
}

fn uneven(edges: Vec<f64>, places: Vec<f64>) -> Result<Grid, Error> {
    if !edges.is_sorted_by(|a, b| a < b) {
        return Err(Error::Input(
            "some x are too close together, or to an end of the domain, to tell apart".into(),
        ));
    }
    Ok(Grid::Uneven { edges, places })
}

fn from_edges(edges: Vec<f64>, slack: f64) -> Result<Grid, Error> {
    let mesh = Mesh::new([edges[0], edges[edges.len() - 1]], edges.len() - 1)?;
    if edges.iter().enumerate().all(|(cell, x)| (x - mesh.edge(cell)).abs() <= slack) {
        return Ok(Grid::Uniform(mesh));
    }
    let places = edges.windows(2).map(|cell| 0.5 * (cell[0] + cell[1])).collect();
    uneven(edges, places)
}

fn from_centres(places: Vec<f64>, [start, end]: [f64; 2]) -> Result<Grid, Error> {
    // If the places are cell centres, each edge is the mirror image of the one before.
    let cells = places.len();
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
    uneven(edges, places)
}
