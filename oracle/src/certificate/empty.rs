//! The checks for a fan and a contact with an empty stretch between them. There the system has no matrix,
//! so both are checked against the equations in integral form.

use super::checks::{TOLERANCE, check_form};
use super::{Checks, Examiner, check_fan};
use crate::fan::FanTable;
use crate::{Certificate, Equations, Flaw, General, Model, State, Wave, WaveKind};

pub(super) fn certify(
    system: General,
    data: [State; 2],
    waves: &[Wave; 2],
) -> Result<Certificate, Flaw> {
    let (examiner, mut residual) = (Examiner::new(system, &data), 0.0_f64);
    let (sizes, fastest) = (examiner.whole, examiner.fastest);
    for (side, wave) in waves.iter().enumerate() {
        check_form(wave, side)?;
        let ([outer, inner], datum) =
            ([side, 1 - side].map(|end| [wave.left, wave.right][end]), data[side]);
        if outer != datum || !system.is_empty(&inner) {
            return Err(Flaw::Disconnected { wave: side });
        }
        let speeds =
            examiner.speeds(&datum).ok_or(Flaw::NotHyperbolic { wave: None, state: datum })?;
        let at_the_edge = (speeds[wave.family - 1] - wave.speeds[side]).abs() / fastest;
        let inside = match wave.kind {
            WaveKind::Rarefaction if wave.speeds[0] < wave.speeds[1] => {
                let table = FanTable::new(&Model::of(Equations::General(system)), wave);
                let untraced = Flaw::Unbalanced { wave: side, residual: f64::INFINITY };
                check_fan(system, (side, wave), &table.ok_or(untraced)?, (sizes, fastest))?
            }
            // All of the datum must move with the contact, and no product may act across it.
            WaveKind::Contact => {
                let passing = system.flux_on(&None, &datum).plus(-wave.speeds[0], &datum);
                let product =
                    State::written(datum.len(), |own| system.product(&datum, &datum, own));
                let defect =
                    |i: usize| (passing[i].abs() + product[i].abs()) / (sizes[i] * fastest);
                (0..datum.len()).map(defect).sum()
            }
            _ => f64::INFINITY,
        };
        if !(at_the_edge + inside <= TOLERANCE) {
            return Err(Flaw::JumpConditions { wave: side, residual: at_the_edge + inside });
        }
        residual = residual.max(at_the_edge + inside);
    }
    match waves[0].speeds[1] <= waves[1].speeds[0] + TOLERANCE * fastest {
        true => Ok(Certificate { residual }),
        false => Err(Flaw::OutOfOrder { wave: 1 }),
    }
}
