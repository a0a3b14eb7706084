//! Four `f64` at a time, where the processor that runs the program has the instructions.
//!
//! No operation is fused or approximate, so lanes give the same bits as scalars.

use super::{Real, operator, sealed};
use drmood_oracle::formula::Function;
use fearless_simd::{Level, f64x4, prelude::*};

/// A [`Real`] that can be read from and written to consecutive cells.
pub(crate) trait Lanes: Real {
    const WIDTH: usize;

    fn load(self, values: &[f64], at: usize) -> Self;
    fn store(self, values: &mut [f64], at: usize);
    fn largest(self) -> f64;
    /// `self * factor + term`, rounded once.
    fn fused(self, factor: Self, term: Self) -> Self;
    /// `x^(-1/3)` to 4 %, for a positive normal number.
    fn rough_inverse_cube_root(self) -> Self;
    /// One bit for each lane, set where `self < other`.
    fn less_bits(self, other: Self) -> u64;
    /// Does `work` with the vector instructions that these lanes need.
    fn with_instructions<T>(self, work: impl FnOnce() -> T) -> T;
}

/// Four lanes, if `vectors` allows them and the processor has them. There is one level of instructions
/// for each architecture, since every further one would be another copy of every kernel.
#[inline(always)]
pub(crate) fn vector_zero(vectors: bool) -> Option<impl Lanes> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let simd = Level::new().as_avx2();
    #[cfg(target_arch = "aarch64")]
    let simd = Level::new().as_neon();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
    return Some(Four(f64x4::splat(simd.filter(|_| vectors)?, 0.0)));
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    None::<f64>
}

/// Defines a function that runs in vector lanes `if` the condition and the processor allow it, and
/// otherwise on scalars. In its body, the first argument is a zero of the lanes' type `L`. The generic
/// parameters stand in brackets, first with their bounds and then without.
macro_rules! in_lanes {
    (
        $(#[$attribute:meta])*
        $visibility:vis fn $name:ident[$($bounded:tt)*][$($generic:tt)*](
            $zero:ident if $vectors:expr, $($argument:ident: $kind:ty),+
        ) -> $result:ty $body:block
    ) => {
        $(#[$attribute])*
        #[inline(never)]
        $visibility fn $name<$($bounded)*>($($argument: $kind),+) -> $result {
            #[inline(always)]
            #[allow(unused_variables, reason = "an argument may serve the condition alone")]
            fn kernel<L: Lanes, $($bounded)*>($zero: L, $($argument: $kind),+) -> $result $body

            match $crate::real::vector_zero($vectors) {
                Some(zero) => zero.with_instructions(
                    #[inline(always)]
                    || kernel::<_, $($generic)*>(zero, $($argument),+),
                ),
                None => kernel::<f64, $($generic)*>(0.0, $($argument),+),
            }
        }
    };
}
pub(crate) use in_lanes;

impl Lanes for f64 {
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(self, values: &[f64], at: usize) -> Self {
        values[at]
    }

    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        values[at] = self;
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    /// The bits of a number are nearly linear in its logarithm. They are complemented, and not
    /// subtracted, so that lanes need only one multiplication of 32 bits.
    #[inline(always)]
    fn rough_inverse_cube_root(self) -> Self {
        let less_a_third = (!self.to_bits() >> 32).wrapping_mul(0x5555_5555);
        Self::from_bits(less_a_third.wrapping_sub(0x0016_6455_820c_d315))
    }

    #[inline(always)]
    fn less_bits(self, other: Self) -> u64 {
        u64::from(self < other)
    }

    #[inline(always)]
    fn with_instructions<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

#[derive(Clone, Copy)]
struct Four<S: Simd>(f64x4<S>);

operator!([S: Simd] Add::add(a: Four<S>, b: Four<S>) => Four(a.0 + b.0));
operator!([S: Simd] Sub::sub(a: Four<S>, b: Four<S>) => Four(a.0 - b.0));
operator!([S: Simd] Mul::mul(a: Four<S>, b: Four<S>) => Four(a.0 * b.0));
operator!([S: Simd] Div::div(a: Four<S>, b: Four<S>) => Four(a.0 / b.0));
operator!([S: Simd] Add::add(a: Four<S>, b: f64) => Four(a.0 + b));
operator!([S: Simd] Mul::mul(a: Four<S>, b: f64) => Four(a.0 * b));

impl<S: Simd> std::ops::Neg for Four<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd> sealed::Sealed for Four<S> {
    const HAS_LANES: bool = true;

    #[inline(always)]
    fn function_of(number: Self, function: Function) -> Self {
        let lanes = <[f64; 4]>::from(number.0).map(|lane| f64::function_of(lane, function));
        number.load(&lanes, 0)
    }

    #[inline(always)]
    fn power_of(base: Self, exponent: Self) -> Self {
        let [bases, exponents] = [base.0, exponent.0].map(<[f64; 4]>::from);
        base.load(&[0, 1, 2, 3].map(|lane| bases[lane].powf(exponents[lane])), 0)
    }
}

impl<S: Simd> Real for Four<S> {
    #[inline(always)]
    fn constant(self, value: f64) -> Self {
        Self(f64x4::splat(self.0.simd, value))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_lt(other.0).select(then.0, otherwise.0))
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.0.simd_lt(other.0).any_true()
    }

    // The maximum and minimum of x86 give `other` if either is NaN, as the trait asks. Those of Arm do not.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[inline(always)]
    fn smaller(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
}

impl<S: Simd> Lanes for Four<S> {
    const WIDTH: usize = 4;

    #[inline(always)]
    fn load(self, values: &[f64], at: usize) -> Self {
        Self(f64x4::from_slice(self.0.simd, &values[at..at + 4]))
    }

    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        self.0.store_slice(&mut values[at..at + 4]);
    }

    #[inline(always)]
    fn largest(self) -> f64 {
        self.0.reduce_max()
    }

    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add_precise(factor.0, term.0))
    }

    #[inline(always)]
    fn rough_inverse_cube_root(self) -> Self {
        let mut lanes = <[f64; 4]>::from(self.0);
        for lane in &mut lanes {
            *lane = lane.rough_inverse_cube_root();
        }
        self.load(&lanes, 0)
    }

    #[inline(always)]
    fn less_bits(self, other: Self) -> u64 {
        self.0.simd_lt(other.0).to_bitmask()
    }

    #[inline(always)]
    fn with_instructions<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.simd.vectorize(work)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    in_lanes! {
        fn check[][](zero if vectors, vectors: bool) -> () {
            let (a, b) = ([9.0, 4.0, 1.0, 4.0, 16.0], [9.0, 2.0, 8.0, 4.0, f64::NAN]);
            let (mut less, mut any, mut most, mut results) = (0, false, 0.0, [[0.0; 5]; 3]);
            for at in (1..5).step_by(L::WIDTH) {
                let (x, y) = (zero.load(&a, at), zero.load(&b, at));
                less |= x.less_bits(y) << at;
                any |= x.any_less(y);
                most = x.largest().max(most);
                assert!(!x.any_less(x));
                y.larger(x).store(&mut results[0], at);
                y.smaller(x).store(&mut results[1], at);
                let formula = ((x.constant(3.0) - x).abs() * x + -x.sqrt()) / (x + 4.0) * 5.0;
                (formula + x.recip()).store(&mut results[2], at);
            }
            assert_eq!((less, any, most), (0b100, true, 16.0));
            assert_eq!(results[0][1..], [4.0, 8.0, 4.0, 16.0]);
            assert_eq!(results[1][1..], [2.0, 1.0, 4.0, 16.0]);
            assert_eq!(results[2][1..], [1.5, 2.0, 1.5, 51.0625]);
        }
    }

    #[test]
    fn lanes_and_scalars_compute_and_compare_alike() {
        check(true);
        check(false);
    }
}
