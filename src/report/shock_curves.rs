//! What `drmood shocks` says.

use super::table::Table;
use crate::shock_curves::{Curve, ShockCurves};
use serde_json::{Value, json};

/// The table has one of so many steps of the strength.
const SHOWN: usize = 4;

/// To three digits.
fn short(value: f64) -> String {
    format!("{value:.2e}").parse().unwrap_or(value).to_string()
}

impl ShockCurves {
    fn summary(&self, curve: &Curve, is_first: bool) -> Vec<String> {
        let agreement = match curve.parting {
            _ if is_first => "-".into(),
            Some(strength) => format!("up to {}", short(strength)),
            None => "as far as both go".into(),
        };
        let end = curve
            .end
            .map_or("beyond the table".into(), |strength| format!("at {}", short(strength)));
        vec![curve.name.clone(), agreement, end]
    }

    pub(crate) fn text(&self) -> String {
        let (first, names) = (&self.curves[0], self.curves[0].system.model.variables());
        let mut shocks =
            Table::headed(&[&["strength", "law", "speed"], names, &["difference"]].concat());
        for (step, strength) in self.strengths.iter().enumerate().skip(SHOWN - 1).step_by(SHOWN) {
            for (curve, shock) in
                self.curves.iter().filter_map(|own| Some((own, own.shocks.get(step)?)))
            {
                let numbers = [shock.speeds[0]].into_iter().chain(shock.right.iter().copied());
                let other = first.shocks.get(step).filter(|_| !std::ptr::eq(curve, first));
                let difference =
                    other.map_or("-".into(), |other| format!("{:.1e}", self.gap([shock, other])));
                let row = [short(*strength), curve.name.clone()]
                    .into_iter()
                    .chain(numbers.map(|own| format!("{own:.6}")));
                shocks.0.push(row.chain([difference]).collect());
            }
        }
        let mut summary = Table::headed(&[
            "law",
            &format!("agrees with the first to {:e}", self.tolerance),
            "last shock found",
        ]);
        summary.0.extend(
            self.curves.iter().enumerate().map(|(index, curve)| self.summary(curve, index == 0)),
        );
        let note = match first.system.has_free_shocks() {
            true => "",
            false => {
                "\nThese shocks are conservative, so every path and viscosity gives these states.\n"
            }
        };
        format!(
            "The {}-shocks that have {:?} on their left. A strength is the jump of {} over {}.\n\n{}\n{}{note}",
            self.family,
            self.left,
            names[self.lead],
            short(self.sizes[self.lead]),
            shocks.text(),
            summary.text()
        )
    }

    pub(crate) fn json(&self) -> Value {
        let names = self.curves[0].system.model.variables();
        let curve = |curve: &Curve| {
            let shocks = curve.shocks.iter().zip(&self.strengths).map(|(shock, strength)| {
                json!({"strength": strength, "speed": shock.speeds[0], "right": shock.right[..]})
            });
            json!({
                "name": curve.name,
                "path": curve.system.path_name(),
                "viscosity": curve.system.viscosity.as_ref().map(|own| own.json(names.len())),
                "agrees_up_to": curve.parting,
                "ends_at": curve.end,
                "shocks": Value::from_iter(shocks),
            })
        };
        json!({
            "variables": names,
            "left": self.left[..],
            "family": self.family,
            "strength_of": names[self.lead],
            "sizes": self.sizes[..],
            "tolerance": self.tolerance,
            "curves": Value::from_iter(self.curves.iter().map(curve)),
        })
    }
}
