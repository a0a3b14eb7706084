//! The flags that say how to read a solver's results.

use super::finite;
use crate::input::{Hints, Places};

#[derive(clap::Args)]
#[group(id = "reading")]
pub(super) struct Flags {
    /// The columns' names, as in x,h,u or x,h, in place of the file's own; other names are skipped
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    columns: Option<Vec<String>>,
    /// The level of the bed, where a column holds the surface [default: a bed column's, or 0]
    #[arg(long, value_parser = finite, allow_hyphen_values = true, value_name = "LEVEL")]
    bed: Option<f64>,
    /// What the x column marks [default: centres]
    #[arg(long, value_parser = ["centres", "left-edges", "right-edges"], value_name = "PLACES")]
    x: Option<String>,
}

impl Flags {
    pub fn hints(&self) -> Hints {
        let places = match self.x.as_deref() {
            Some("left-edges") => Places::LeftEdges,
            Some("right-edges") => Places::RightEdges,
            _ => Places::Centres,
        };
        Hints { columns: self.columns.clone(), bed: self.bed, places }
    }

    /// The same flags as words of a command.
    pub fn words(&self) -> Vec<String> {
        let columns = self.columns.as_ref().map(|names| ["--columns".into(), names.join(",")]);
        let bed = self.bed.map(|level| ["--bed".into(), level.to_string()]);
        let x = self.x.clone().map(|places| ["--x".into(), places]);
        [columns, bed, x].into_iter().flatten().flatten().collect()
    }
}
