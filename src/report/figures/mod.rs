//! What each picture shows.

mod profiles;
mod shocks;
mod shown;
mod study;
mod waves;

pub(crate) use profiles::profiles;
pub(crate) use shown::Shown;
pub(crate) use study::{convergence, errors};
pub(crate) use waves::wave_diagram;

use super::plot::Figure;
use crate::case::Case;
use crate::error::Error;
use crate::judge::Study;
use crate::reference::Reference;
use crate::text::names::choose;

impl Figure {
    /// Some results and their reference, with its waves and its phase plane.
    pub fn of_results(
        title: String,
        case: &Case,
        reference: Option<&Reference>,
        shown: &[Shown],
    ) -> Self {
        let mut panels = profiles(case, reference, shown);
        panels.extend(reference.and_then(|reference| wave_diagram(case, reference)));
        panels.extend(
            reference.and_then(|reference| waves::phase_plane(case, reference, shown.last())),
        );
        panels.extend(reference.and_then(|reference| shocks::of_the_strongest(case, reference)));
        Self { title, panels }
    }

    /// One solver's results on several meshes, with the evidence for their verdict.
    pub fn of_study(case: &Case, reference: &Reference, study: &Study) -> Self {
        let shown: Vec<_> = study
            .runs
            .iter()
            .map(|run| Shown {
                label: format!("{} cells", run.cells()),
                profile: &run.profile,
                marked: &[],
            })
            .collect();
        let title = format!(
            "{}. {}: {}",
            case.name,
            study.judgement.verdict.name(),
            study.judgement.reason
        );
        let mut figure = Self::of_results(title, case, Some(reference), &shown);
        let found = [
            errors(case, reference, &shown, Some(study)),
            convergence(case, &[(String::new(), study)]),
        ];
        let after_profiles = figure
            .panels
            .iter()
            .position(|panel| panel.name == "waves")
            .unwrap_or(figure.panels.len());
        figure.panels.splice(
            after_profiles..after_profiles,
            found.into_iter().chain(study::evidence(study)),
        );
        figure
    }

    /// The panels of these names alone, in that order, with no title. No names leave it as it is.
    pub fn only(self, names: &[String]) -> Result<Self, Error> {
        let known: Vec<_> = self.panels.iter().map(|panel| &panel.name[..]).collect();
        let chosen = |name: &String| {
            let index = known
                .iter()
                .position(|known| known == name)
                .map_or_else(|| choose("panel", name, &known), Ok);
            index.map(|index| self.panels[index].clone()).map_err(Error::Input)
        };
        match names {
            [] => Ok(self),
            _ => Ok(Self {
                title: String::new(),
                panels: names.iter().map(chosen).collect::<Result<_, _>>()?,
            }),
        }
    }
}
