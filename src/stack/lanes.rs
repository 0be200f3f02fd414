//! Rings whose element is one number for each member of a block. The compiler turns their loops into vector instructions.

use super::shuffle::LANES;
use crate::kernel::{Isa, ROUNDER, to_float, to_integer};
use crate::small::ring::Ring;
use std::array::from_fn;

/// One word for each member of a block.
pub(super) type Words = [i64; LANES];

/// A ring on the members of a block, whose elements come from words and go to one or two limbs.
pub(super) trait LaneRing: Ring + Copy + Sync {
    /// Whether a result has a second limb.
    const HAS_HIGH_LIMB: bool = false;

    fn element(&self, words: Words) -> Self::Element;

    /// The low limbs of an element.
    fn low(&self, element: &Self::Element) -> Words;

    /// The limbs above those.
    fn high(&self, _element: &Self::Element) -> Words {
        unreachable!("the ring has no second limb")
    }
}

/// Σ x·y in each lane, where `add_product` adds one term.
#[inline(always)]
fn sum_lanes<T: Copy + Default>(
    terms: impl Iterator<Item = ([T; LANES], [T; LANES])>,
    add_product: impl Fn(T, T, T) -> T,
) -> [T; LANES] {
    let mut sums = [T::default(); LANES];
    for (x, y) in terms {
        for lane in 0..LANES {
            sums[lane] = add_product(sums[lane], x[lane], y[lane]);
        }
    }
    sums
}

#[inline(always)]
fn pairs<'a, E: Copy>(xs: &'a [E], ys: &'a [E]) -> impl Iterator<Item = (E, E)> + 'a {
    xs.iter().copied().zip(ys.iter().copied())
}

#[inline(always)]
fn each<T: Copy, U: Copy + Default>(lanes: &[T; LANES], map: impl Fn(T) -> U) -> [U; LANES] {
    let mut mapped = [U::default(); LANES];
    for lane in 0..LANES {
        mapped[lane] = map(lanes[lane]);
    }
    mapped
}

/// Integers in `f64`s. They are exact if the sum of the sizes of the terms of every step fits [`Floats::BITS`].
#[derive(Clone, Copy)]
pub(super) struct Floats;

impl Floats {
    /// The bits, with the sign, of the integers that go to and from floats.
    pub(super) const BITS: usize = 51;
}

impl Ring for Floats {
    type Element = [f64; LANES];

    #[inline(always)]
    fn zero(&self) -> Self::Element {
        [0.0; LANES]
    }

    #[inline(always)]
    fn one(&self) -> Self::Element {
        [1.0; LANES]
    }

    #[inline(always)]
    fn negate(&self, x: Self::Element) -> Self::Element {
        each(&x, |x| -x)
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[Self::Element], ys: &[Self::Element]) -> Self::Element {
        sum_lanes(pairs(xs, ys), |sum, x, y| sum + x * y)
    }
}

impl LaneRing for Floats {
    #[inline(always)]
    fn element(&self, words: Words) -> Self::Element {
        each(&words, to_float)
    }

    #[inline(always)]
    fn low(&self, element: &Self::Element) -> Words {
        each(element, to_integer)
    }
}

/// Integers modulo 2^64. A result is exact if it fits a word, however the steps overflow.
#[derive(Clone, Copy)]
pub(super) struct Wrapping;

impl Ring for Wrapping {
    type Element = Words;

    #[inline(always)]
    fn zero(&self) -> Words {
        [0; LANES]
    }

    #[inline(always)]
    fn one(&self) -> Words {
        [1; LANES]
    }

    #[inline(always)]
    fn negate(&self, x: Words) -> Words {
        each(&x, i64::wrapping_neg)
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[Words], ys: &[Words]) -> Words {
        sum_lanes(pairs(xs, ys), |sum, x, y| sum.wrapping_add(x.wrapping_mul(y)))
    }
}

impl LaneRing for Wrapping {
    #[inline(always)]
    fn element(&self, words: Words) -> Words {
        words
    }

    #[inline(always)]
    fn low(&self, element: &Words) -> Words {
        *element
    }
}

/// Each integer both modulo 2^64 and as a rounded float. The first is its low limb, and the second tells its high one.
///
/// The entries fit [`Floats::BITS`]. Let the sum of the sizes of the terms of the result fit [`Paired::BITS`], and let
/// each term go through at most 2^12 roundings:
///
/// ```text
/// |float − result| ≤ 2^99·2^12·2^-52 = 2^59
/// ```
#[derive(Clone, Copy)]
pub(super) struct Paired;

impl Paired {
    pub(super) const BITS: usize = 100;
}

impl Ring for Paired {
    type Element = (Words, [f64; LANES]);

    #[inline(always)]
    fn zero(&self) -> Self::Element {
        (Wrapping.zero(), Floats.zero())
    }

    #[inline(always)]
    fn one(&self) -> Self::Element {
        (Wrapping.one(), Floats.one())
    }

    #[inline(always)]
    fn negate(&self, (words, floats): Self::Element) -> Self::Element {
        (Wrapping.negate(words), Floats.negate(floats))
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[Self::Element], ys: &[Self::Element]) -> Self::Element {
        let terms = xs.iter().zip(ys);
        let words = sum_lanes(terms.clone().map(|(x, y)| (x.0, y.0)), |sum, x, y| sum.wrapping_add(x.wrapping_mul(y)));
        (words, sum_lanes(terms.map(|(x, y)| (x.1, y.1)), |sum, x, y| sum + x * y))
    }
}

impl LaneRing for Paired {
    const HAS_HIGH_LIMB: bool = true;

    #[inline(always)]
    fn element(&self, words: Words) -> Self::Element {
        (words, Floats.element(words))
    }

    #[inline(always)]
    fn low(&self, (words, _): &Self::Element) -> Words {
        *words
    }

    /// The high limb is (result − low)/2^64. The float and the top half of the low limb give that to within 2^-4.
    #[inline(always)]
    fn high(&self, (words, floats): &Self::Element) -> Words {
        const HALF_RANGE: f64 = (1u64 << 32) as f64;
        from_fn(|lane| {
            let top_half = to_float((words[lane] as u64 >> 32) as i64);
            to_integer((floats[lane] / HALF_RANGE - top_half) / HALF_RANGE)
        })
    }
}

/// Balanced residues modulo m. Each is kept in a word, but fits half of one, and so takes the short multiplier.
#[derive(Clone, Copy)]
pub(super) struct Residues {
    modulus: i32,
    /// This is ⌈m/2⌉ − 1.
    greatest: i64,
    reciprocal: f64,
    /// This is −2^-16·m, which takes a little off each quotient.
    bias: f64,
}

impl Residues {
    /// The ring, if dot products of so many terms leave a quotient that fits 32 bits.
    pub(super) fn new(modulus: u64, terms: usize) -> Option<Self> {
        let fits = modulus > 1 && modulus.checked_mul(terms as u64)? <= (1 << 33) - 4;
        let short = i32::try_from(modulus).ok().filter(|_| fits)?;
        let float = f64::from(short);
        Some(Self {
            modulus: short,
            greatest: (i64::from(short) - 1) / 2,
            reciprocal: float.recip(),
            bias: -float / 65536.0,
        })
    }

    /// The balanced residue of a sum of t terms.
    ///
    /// ```text
    /// |sum| ≤ t·m²/4 ≤ (2^31 − 1)·m < 2^62
    /// the float is within 2^-19 of sum/m − 2^-16, after its four roundings
    /// −m/2 < sum − quotient·m < m/2 + 2^-15·m, so one correction is enough
    /// ```
    #[inline(always)]
    fn reduce(&self, sum: i64) -> i64 {
        /// As a float, this is 2^84 + 2^63, and its low bits count in units of 2^32.
        const HIGH_BITS: u64 = 0x4530_0000_8000_0000;
        /// As a float, this is 2^52, and its low bits count in units of 1.
        const LOW_BITS: u64 = 0x4330_0000_0000_0000;
        let high =
            f64::from_bits((sum as u64 >> 32) ^ HIGH_BITS) - (f64::from_bits(HIGH_BITS) + f64::from_bits(LOW_BITS));
        let low = f64::from_bits((sum as u64 & u64::from(u32::MAX)) | LOW_BITS);
        let quotient = ((high + low + self.bias) * self.reciprocal + ROUNDER).to_bits() as i32;
        let remainder = sum - i64::from(quotient) * i64::from(self.modulus);
        if remainder > self.greatest { remainder - i64::from(self.modulus) } else { remainder }
    }
}

impl Ring for Residues {
    type Element = Words;

    #[inline(always)]
    fn zero(&self) -> Words {
        [0; LANES]
    }

    #[inline(always)]
    fn one(&self) -> Words {
        [1; LANES]
    }

    /// Modulo an even number this may give m/2, which the next dot product balances.
    #[inline(always)]
    fn negate(&self, x: Words) -> Words {
        Wrapping.negate(x)
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[Words], ys: &[Words]) -> Words {
        let sums = sum_lanes(pairs(xs, ys), |sum, x, y| sum + i64::from(x as i32) * i64::from(y as i32));
        each(&sums, |sum| self.reduce(sum))
    }
}

impl LaneRing for Residues {
    #[inline(always)]
    fn element(&self, words: Words) -> Words {
        words
    }

    #[inline(always)]
    fn low(&self, element: &Words) -> Words {
        *element
    }
}

/// The same ring, with each dot product as a call that enters the instruction set. A long algorithm is then compiled
/// once, and not for each instruction set.
#[derive(Clone, Copy)]
pub(super) struct Called<R> {
    pub(super) ring: R,
    pub(super) isa: Isa,
}

impl<R: LaneRing> Ring for Called<R> {
    type Element = R::Element;

    fn zero(&self) -> R::Element {
        self.ring.zero()
    }

    fn one(&self) -> R::Element {
        self.ring.one()
    }

    fn negate(&self, x: R::Element) -> R::Element {
        self.ring.negate(x)
    }

    #[inline(never)]
    fn dot(&mut self, xs: &[R::Element], ys: &[R::Element]) -> R::Element {
        self.isa.vectorize(
            #[inline(always)]
            || self.ring.dot(xs, ys),
        )
    }
}
