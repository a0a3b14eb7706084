//! What the fronts may cost, and the count of the jumps that are left to the cells.
//!
//! Work is counted in updates of one cell, so nothing depends on the clock. Each step pays in a multiple
//! of the mesh's cells. So the fronts cost a fixed share of a run, and a finer mesh keeps more of them.

use crate::State;
use crate::fluctuation::path_product;
use crate::grid::block::BLOCK;
use crate::physics::Physics;
use crate::scales::Scales;

/// The cost of one Newton step on one jump, and below that of one first-order volume, in cell updates of
/// the sweep.
pub(super) const NEWTON_STEP: f64 = 20.0;
pub(super) const VOLUME: f64 = 5.0;
/// The opening balance of each [`Account`], in the order of its variants. The first two pay for a few
/// jumps with fans. The last pays for the hardest jumps of two layers.
const RESERVES: [f64; 3] = [2e5, 2e5, 1e7];
/// A jump of a system with blocks is a Riemann problem for each block, on each side of its interface.
const FOR_BLOCKS: f64 = 8.0;
/// What each time step adds to each account, for every cell of the mesh.
const INCOME: [f64; 3] = [2.0, 0.5, 0.25];
/// A search starts only if its account holds this much, and is given up once the account is as far below
/// zero.
const ONE_SEARCH: f64 = 5e4;
/// The cost of a brief search for an exact solution, and of a full one.
const ORACLE: [f64; 2] = [1e6, 2e7];
/// When the account for following is overdrawn, weak fronts are forgotten. The size that counts as weak
/// doubles for each overdraft of this many steps' income.
const STEPS_TO_DOUBLE: f64 = 16.0;
/// This many doublings take that size from a negligible change to beyond the data's range.
const MOST_DOUBLINGS: f64 = 16.0;
/// The choice of path affects a jump if `∫ B du` across it exceeds this share of the jump times the
/// fastest speed.
const TELLING_PRODUCT: f64 = 1e-6;

/// What work is charged to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Account {
    /// Following the fronts. When this is overdrawn, the weakest are forgotten.
    Following,
    /// Looking for the waves of a jump in the usual ways.
    Searching,
    /// Looking in every way. That is done only where the path matters.
    Exhaustive,
}

pub(crate) struct Budget {
    credit: [f64; 3],
    cells: f64,
    /// Whether the cells alone converge to the right shocks.
    pub is_conservative: bool,
    /// Whether the current jump may draw on the exhaustive search. Every jump of the initial data may.
    is_insisting: bool,
    /// A jump of this scaled size or more is kept whatever it costs.
    kept: f64,
    pub(super) account: Account,
    /// A shock or contact below this scaled size is forgotten. The next field is the same for a step of
    /// a fan.
    pub least_jump: f64,
    pub least_step: f64,
    pub unsolved_jumps: u64,
    /// For so many more steps, the marked cells may have the oracle's fluxes.
    pub exact_steps: u32,
}

impl Budget {
    pub fn new<const N: usize>(system: &dyn Physics<N>, cells: usize) -> Self {
        Self {
            credit: RESERVES
                .map(|own| if system.coefficients().is_some() { FOR_BLOCKS * own } else { own }),
            // The sweep takes whole blocks.
            cells: cells.next_multiple_of(BLOCK) as f64,
            // Water has fronts only where its bed is level.
            is_conservative: system.conserved().len() >= system.used_unknowns()
                || system.water().is_some()
                || system.coefficients().is_some_and(|all| all.carry_the_product),
            is_insisting: true,
            kept: 0.0,
            account: Account::Following,
            least_jump: 0.0,
            least_step: 0.0,
            unsolved_jumps: 0,
            exact_steps: 0,
        }
    }

    pub(super) fn spend(&mut self, work: f64) {
        self.credit[self.account as usize] -= work;
    }

    pub fn is_overdrawn(&self) -> bool {
        self.credit[Account::Following as usize] < 0.0
    }

    /// Charges the work from now on to an account for searches, if that can pay for one.
    pub(super) fn open(&mut self, account: Account) -> bool {
        let is_worth_it = self.is_insisting && !self.is_conservative;
        self.account = if is_worth_it { Account::Exhaustive } else { account };
        let can_pay = self.credit[self.account as usize] > ONE_SEARCH
            && !(self.is_conservative && account == Account::Exhaustive);
        if !can_pay {
            self.account = Account::Following;
        }
        can_pay
    }

    /// Allows the exhaustive search for a front of this `size`, if it is one that must be kept. Pass the
    /// result to [`settle`](Self::settle) afterwards.
    pub(super) fn insist(&mut self, size: f64) -> (bool, f64) {
        let before = (self.is_insisting, self.credit[Account::Exhaustive as usize]);
        self.is_insisting |= size >= self.kept;
        before
    }

    /// Ends what [`insist`](Self::insist) began. A shock with a fan attached may need that search in
    /// every step, so only a failed search is charged.
    pub(super) fn settle(&mut self, (was_insisting, credit): (bool, f64), is_solved: bool) {
        if self.is_insisting && is_solved {
            self.credit[Account::Exhaustive as usize] = credit;
        }
        self.is_insisting = was_insisting;
    }

    /// Pays for a brief search of the oracle's or for a full one, if the account for exhaustive searches can.
    /// The initial data always get theirs.
    pub fn pay_the_oracle(&mut self, is_full: bool) -> bool {
        let credit = &mut self.credit[Account::Exhaustive as usize];
        let can_pay = *credit > 0.0;
        *credit -= if can_pay { ORACLE[usize::from(is_full)] } else { 0.0 };
        can_pay || self.is_insisting
    }

    pub(super) fn may_go_on(&self) -> bool {
        self.account == Account::Following || self.credit[self.account as usize] > -ONE_SEARCH
    }

    /// Adds one step's income. Jumps of the size `kept` or more stay whatever they cost.
    pub fn end_step<const N: usize>(&mut self, scales: &Scales<N>, kept: f64) {
        (0..3).for_each(|account| self.credit[account] += INCOME[account] * self.cells);
        let doubling = STEPS_TO_DOUBLE * INCOME[0] * self.cells;
        self.credit[0] = self.credit[0].max(-MOST_DOUBLINGS * doubling);
        self.least_step = scales.negligible * ((-self.credit[0] / doubling).exp2() - 1.0).max(0.0);
        self.least_jump = self.least_step.min(kept);
        (self.is_insisting, self.kept) = (false, kept);
        self.exact_steps = self.exact_steps.saturating_sub(1);
    }

    /// Notes that a jump is left to the cells. It counts if that may change the limit.
    pub fn leave<const N: usize>(
        &mut self,
        (system, scales): (&dyn Physics<N>, &Scales<N>),
        [left, right]: [State<N>; 2],
    ) {
        let size = (right - left).size(&scales.weights);
        if !self.is_conservative && size > scales.steep {
            let product = path_product(system, left, right).size(&scales.weights);
            self.unsolved_jumps += u64::from(product > TELLING_PRODUCT * size * scales.speed);
        }
    }
}
