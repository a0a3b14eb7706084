//! From a case, a solver and the oracle to findings: norms, orders and verdicts.

mod external;
mod findings;
mod foresight;
mod judge;
mod measure;
mod reference;
mod shocks;
mod solve;
mod tracking;
mod trial;

pub(crate) use external::Outside;
pub(crate) use findings::Finding;
pub(crate) use judge::{Judgement, Verdict};
pub(crate) use measure::{Measured, Study};
pub(crate) use reference::{Reference, Sampling};
pub(crate) use shocks::ShockReport;
pub(crate) use solve::{Solved, initial_profile, solve};
pub(crate) use trial::{Outcome, Prepared, Subject, Trial};
