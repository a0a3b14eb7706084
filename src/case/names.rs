//! The words that cases and flags use for each choice.

use crate::Language;
use crate::error::Stop;
use crate::source::Law;
use crate::text::names::Named;
use crate::{Boundary, Detector, Fluctuation, Marking, Method};
use drmood_oracle::WaveKind;

macro_rules! named {
    ($type:ty, $what:literal, $($name:literal => $variant:ident),+) => {
        impl Named for $type {
            const WHAT: &'static str = $what;
            const NAMES: &'static [(&'static str, Self)] = &[$(($name, Self::$variant)),+];
        }
    };
}

named!(Boundary, "boundary", "open" => Open, "periodic" => Periodic, "wall" => Wall);
named!(Law, "law of friction", "manning" => Manning, "darcy" => Darcy, "chezy" => Chezy, "laminar" => Laminar, "linear" => Linear);
named!(Language, "language", "python" => Python, "c" => C, "fortran" => Fortran, "rust" => Rust, "julia" => Julia, "latex" => Latex);
named!(Method, "method", "dr-mood" => DrMood, "mood" => Mood, "dr" => Dr);
named!(Detector, "detector", "roughness" => Roughness, "dmp" => Dmp, "lsj" => Lsj, "default" => Roughness);
named!(Marking, "marking", "roe" => Roe, "exact" => Exact, "paper" => Paper);
named!(Fluctuation, "fluctuation", "roe" => Roe, "rusanov" => Rusanov, "godunov" => Godunov);
named!(WaveKind, "kind of wave", "shock" => Shock, "rarefaction" => Rarefaction, "fan" => Rarefaction, "contact" => Contact);
named!(Stop, "cause",
    "vacuum" => Vacuum, "loss-of-hyperbolicity" => LossOfHyperbolicity, "no-admissible-wave" => NoAdmissibleWave);
