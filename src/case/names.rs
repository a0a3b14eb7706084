//! The words that cases and flags use for each choice.

use crate::error::{Stop, quoted};
use crate::{Boundary, Detector, Fluctuation, Marking, Method};
use drmood_oracle::{Path, WaveKind};

/// A word in lower case with hyphens, as all of ours are written.
pub(crate) fn normalised(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' ', '.'], "-")
}

/// Says that `word` is not one of `known`, and which it is most like.
pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> String {
    let short: String = normalised(word).chars().take(60).collect();
    // Jaro's measure misses a swap in a short word, which is one edit.
    let one_edit = |name: &str| name.len() > 2 && strsim::osa_distance(&short, name) <= 1;
    let likeness = |name: &str| strsim::jaro_winkler(&short, name) + f64::from(one_edit(name));
    let nearest = known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = match nearest.filter(|name| likeness(name) > 0.75) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("expected one of: {}", known.join(", ")),
    };
    format!("unknown {what} {}; {hint}", quoted(word))
}

pub(crate) trait Named: Copy + PartialEq + 'static {
    const WHAT: &'static str;
    /// A value's first name is the one that is printed.
    const NAMES: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, value)| *value == self).map_or("?", |(name, _)| name)
    }

    fn names() -> Vec<&'static str> {
        Self::NAMES.iter().map(|(name, _)| *name).collect()
    }

    fn from_name(word: &str) -> Result<Self, String> {
        let bare = |name: &str| normalised(name).replace('-', "");
        let found = Self::NAMES.iter().find(|(name, _)| bare(name) == bare(word));
        found.map(|(_, value)| *value).ok_or_else(|| unknown(Self::WHAT, word, &Self::names()))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SystemName {
    Modified,
    TwoLayer,
    Classical,
}

macro_rules! named {
    ($type:ty, $what:literal, $($name:literal => $variant:ident),+) => {
        impl Named for $type {
            const WHAT: &'static str = $what;
            const NAMES: &'static [(&'static str, Self)] = &[$(($name, Self::$variant)),+];
        }
    };
}

named!(SystemName, "system",
    "modified-shallow-water" => Modified, "two-layer-shallow-water" => TwoLayer, "shallow-water" => Classical);
named!(Path, "path",
    "h-then-q" => DepthThenDischarge, "straight" => Straight, "segments" => Straight, "straight-segments" => Straight);
named!(Boundary, "boundary", "open" => Open, "periodic" => Periodic, "wall" => Wall);
named!(Method, "method", "dr-mood" => DrMood, "mood" => Mood, "dr" => Dr);
named!(Detector, "detector", "roughness" => Roughness, "dmp" => Dmp, "lsj" => Lsj, "default" => Roughness);
named!(Marking, "marking", "roe" => Roe, "exact" => Exact);
named!(Fluctuation, "fluctuation", "roe" => Roe, "rusanov" => Rusanov, "godunov" => Godunov);
named!(WaveKind, "kind of wave", "shock" => Shock, "rarefaction" => Rarefaction, "fan" => Rarefaction);
named!(Stop, "cause",
    "vacuum" => Vacuum, "loss-of-hyperbolicity" => LossOfHyperbolicity, "no-admissible-wave" => NoAdmissibleWave);
