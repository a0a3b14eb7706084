//! Several sets of lanes as one number. Their operations overlap in the processor, where one set would wait for each result.

use super::{Lanes, Real, each, operator, sealed};
use drmood_oracle::formula::Function;

const SETS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Several<L>([L; SETS]);

impl<L: Lanes> Several<L> {
    #[inline(always)]
    pub fn of(lanes: L) -> Self {
        Self([lanes; SETS])
    }
}

/// The number whose set `$i` is `$value`.
macro_rules! by_set {
    ($i:ident => $value:expr) => {
        Several(each!($i in SETS => $value))
    };
}

operator!([L: Lanes] Add::add(a: Several<L>, b: Several<L>) => by_set!(i => a.0[i] + b.0[i]));
operator!([L: Lanes] Sub::sub(a: Several<L>, b: Several<L>) => by_set!(i => a.0[i] - b.0[i]));
operator!([L: Lanes] Mul::mul(a: Several<L>, b: Several<L>) => by_set!(i => a.0[i] * b.0[i]));
operator!([L: Lanes] Div::div(a: Several<L>, b: Several<L>) => by_set!(i => a.0[i] / b.0[i]));
operator!([L: Lanes] Add::add(a: Several<L>, b: f64) => by_set!(i => a.0[i] + b));
operator!([L: Lanes] Mul::mul(a: Several<L>, b: f64) => by_set!(i => a.0[i] * b));

impl<L: Lanes> std::ops::Neg for Several<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        by_set!(i => -self.0[i])
    }
}

impl<L: Lanes> sealed::Sealed for Several<L> {
    const HAS_LANES: bool = L::HAS_LANES;

    #[inline(never)]
    fn function_of(number: Self, function: Function) -> Self {
        Self(number.0.map(|set| L::function_of(set, function)))
    }

    #[inline(never)]
    fn power_of(base: Self, exponent: Self) -> Self {
        by_set!(i => L::power_of(base.0[i], exponent.0[i]))
    }
}

impl<L: Lanes> Real for Several<L> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self::of(self.0[0].constant(value))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        by_set!(i => self.0[i].sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        by_set!(i => self.0[i].abs())
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        by_set!(i => self.0[i].if_less(other.0[i], then.0[i], otherwise.0[i]))
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.less_bits(other) != 0
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        by_set!(i => self.0[i].larger(other.0[i]))
    }

    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        by_set!(i => self.0[i].smaller(other.0[i]))
    }
}

impl<L: Lanes> Lanes for Several<L> {
    const WIDTH: usize = SETS * L::WIDTH;

    #[inline(always)]
    fn load(self, values: &[f64], at: usize) -> Self {
        let values = &values[at..at + Self::WIDTH];
        by_set!(i => self.0[0].load(values, i * L::WIDTH))
    }

    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        let values = &mut values[at..at + Self::WIDTH];
        for i in 0..SETS {
            self.0[i].store(values, i * L::WIDTH);
        }
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        by_set!(i => self.0[i].fused(factor.0[i], term.0[i]))
    }

    #[inline(always)]
    fn rough_inverse_cube_root(mut self) -> Self {
        for lanes in &mut self.0 {
            *lanes = lanes.rough_inverse_cube_root();
        }
        self
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self.0[0].larger(self.0[1]).larger(self.0[2].larger(self.0[3])).largest()
    }

    #[inline(always)]
    fn less_bits(self, other: Self) -> u64 {
        let mut bits = 0;
        for i in 0..SETS {
            bits |= self.0[i].less_bits(other.0[i]) << (i * L::WIDTH);
        }
        bits
    }

    #[inline(always)]
    fn with_instructions<T>(self, work: impl FnOnce() -> T) -> T {
        self.0[0].with_instructions(work)
    }
}
