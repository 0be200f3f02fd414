//! Residues of more than 32 bits, cut into two or three balanced digits whose products are exact in `f64`s.
//!
//! With the radix R, a residue is a polynomial in R. A product of two of them is a weighted sum of a few products of
//! combinations of their digits, as in the methods of Karatsuba and of Toom. Each combination is one plane. The weights
//! are taken modulo m, so one sum both interpolates the product and reduces it.

use super::driver::Packing;
use super::micro::{MOST_LANES, Multiply, loads_and_stores};
use super::modulus::WordModulus;
use crate::kernel::block::BlockMut;
use crate::kernel::rounding::ROUNDER;
use crate::kernel::simd::SimdFloat;
use bytemuck::{cast_slice, cast_slice_mut};

const MOST_DIGITS: usize = 3;
const MOST_PLANES: usize = 6;

/// This many vectors are reduced together, so that one runs while the other waits.
const BATCH: usize = 2;

/// A sum is cut into two parts at this bit, so that each fits the 32-bit multiplier.
const PART_BITS: u32 = 27;

/// A way to multiply polynomials of two or three terms.
pub(super) struct Formula {
    digits: u32,
    pub(super) products: &'static [Product],
    /// All the weights are divided by this.
    divisor: i64,
}

/// One product of a formula.
pub(super) struct Product {
    /// Each factor is this combination of the digits of its residue, lowest first.
    combination: [u8; MOST_DIGITS],
    /// Whether the middle digit is subtracted.
    alternates: bool,
    /// The weight is this polynomial in the radix, constant term first.
    weight: [i8; 2 * MOST_DIGITS - 1],
}

const fn product(combination: [u8; MOST_DIGITS], weight: [i8; 2 * MOST_DIGITS - 1]) -> Product {
    Product { combination, alternates: false, weight }
}

/// Two digits take three products.
pub(super) const KARATSUBA: Formula = Formula {
    digits: 2,
    products: &[
        product([1, 0, 0], [1, -1, 0, 0, 0]),
        product([1, 1, 0], [0, 1, 0, 0, 0]),
        product([0, 1, 0], [0, -1, 1, 0, 0]),
    ],
    divisor: 1,
};

/// Three digits take six products, with no division.
pub(super) const KARATSUBA_THREE: Formula = Formula {
    digits: 3,
    products: &[
        product([1, 0, 0], [1, -1, -1, 0, 0]),
        product([0, 1, 0], [0, -1, 1, -1, 0]),
        product([0, 0, 1], [0, 0, -1, -1, 1]),
        product([1, 1, 0], [0, 1, 0, 0, 0]),
        product([1, 0, 1], [0, 0, 1, 0, 0]),
        product([0, 1, 1], [0, 0, 0, 1, 0]),
    ],
    divisor: 1,
};

/// Three digits take five products, at the points 0, 1, −1, 1/2 and ∞.
pub(super) const TOOM: Formula = Formula {
    digits: 3,
    products: &[
        product([1, 0, 0], [6, -12, -6, 12, 0]),
        product([1, 1, 1], [0, -3, 3, 6, 0]),
        Product { alternates: true, ..product([1, 1, 1], [0, -1, 3, -2, 0]) },
        product([4, 2, 1], [0, 1, 0, -1, 0]),
        product([0, 0, 1], [0, 3, -6, -3, 6]),
    ],
    divisor: 6,
};

impl Formula {
    /// Whether the formula's divisor is a unit.
    pub(super) fn suits(&self, modulus: WordModulus) -> bool {
        let word = modulus.value as u64;
        self.divisor == 1 || !(word.is_multiple_of(2) || word.is_multiple_of(3))
    }

    /// The bits of every digit but the top one, which takes what is left. They are at least 13, so that 2^64/R is a
    /// float that `ROUNDER` converts.
    fn digit_bits(&self, modulus: WordModulus) -> u32 {
        ((modulus.residue_bits() + self.digits - 2) / self.digits).max(13)
    }

    /// No number in any plane is larger than this in size.
    ///
    /// ```text
    /// |lower digit| ≤ R/2
    /// |top digit|   ≤ ⌊m/2⌋/R^(digits − 1) + 1
    /// ```
    pub(super) fn largest_factor(&self, modulus: WordModulus) -> u64 {
        let bits = self.digit_bits(modulus);
        let mut largest_digits = [1 << (bits - 1); MOST_DIGITS];
        largest_digits[self.digits as usize - 1] = (modulus.half >> (bits * (self.digits - 1))) + 1;
        let largest = |product: &Product| -> u64 {
            product.combination.iter().zip(largest_digits).map(|(&count, digit)| u64::from(count) * digit).sum()
        };
        self.products.iter().map(largest).max().expect("a formula has products")
    }
}

/// A formula, prepared for one modulus.
#[derive(Clone)]
pub(super) struct Digits {
    modulus: WordModulus,
    digit_bits: u32,
    radix: f64,
    /// Multiplying by these splits off the lowest digit, and the next. The second is 0 if there are only two digits.
    inverse_radices: [f64; 2],
    /// This is `ROUNDER` + 2^63/R.
    upper_offset: f64,
    planes: usize,
    combinations: [[f64; MOST_DIGITS]; MOST_PLANES],
    /// For each plane, these are the weights of the low part of a sum and of its high part.
    weights: [[Weight; 2]; MOST_PLANES],
    /// This takes a multiple of the modulus away.
    minus_modulus: Weight,
    /// An entry is shifted right by this many bits before it is converted to a float.
    entry_shift: u32,
    /// This is 2^`entry_shift`/m.
    entry_ratio: f64,
}

/// A number w in the forms in which vectors multiply by it. Modulo 2^64, it is `low` + `high`·2^32.
#[derive(Clone, Copy, Default)]
struct Weight {
    low: i32,
    high: i32,
    /// This is w/m.
    ratio: f64,
}

impl Weight {
    fn new(value: i64, modulus: WordModulus) -> Self {
        let low = value as i32;
        Self { low, high: (value.wrapping_sub(low.into()) >> 32) as i32, ratio: value as f64 * modulus.reciprocal }
    }
}

impl Digits {
    /// Prepares a formula that suits the modulus.
    pub(super) fn new(formula: &Formula, modulus: WordModulus) -> Self {
        let digit_bits = formula.digit_bits(modulus);
        // The terms of a weight are these multiples of the powers of the radix.
        let mut powers = [modulus.invert(formula.divisor).expect("the formula suits the modulus"); 2 * MOST_DIGITS - 1];
        for at in 1..powers.len() {
            powers[at] = modulus.mul(powers[at - 1], 1 << digit_bits);
        }
        let mut combinations = [[0.0; MOST_DIGITS]; MOST_PLANES];
        let mut weights = [[Weight::default(); 2]; MOST_PLANES];
        for (plane, product) in formula.products.iter().enumerate() {
            combinations[plane] = product.combination.map(f64::from);
            if product.alternates {
                combinations[plane][1] *= -1.0;
            }
            let terms = product.weight.iter().zip(powers).map(|(&count, power)| i128::from(count) * i128::from(power));
            let weight = modulus.reduce(terms.sum());
            weights[plane] = [weight, modulus.mul(weight, 1 << PART_BITS)].map(|value| Weight::new(value, modulus));
        }
        let entry_shift = modulus.residue_bits() - PART_BITS;
        let radix = (1i64 << digit_bits) as f64;
        Self {
            modulus,
            digit_bits,
            radix,
            inverse_radices: [radix.recip(), if formula.digits == 2 { 0.0 } else { radix.recip() }],
            upper_offset: ROUNDER + (1i64 << (63 - digit_bits)) as f64,
            planes: formula.products.len(),
            combinations,
            weights,
            minus_modulus: Weight::new((modulus.value as i64).wrapping_neg(), modulus),
            entry_shift,
            entry_ratio: (1i64 << entry_shift) as f64 * modulus.reciprocal,
        }
    }
}

/// A prepared formula on one instruction set.
#[derive(Clone, Copy)]
pub(super) struct DigitLanes<'a, S> {
    pub(super) s: S,
    pub(super) digits: &'a Digits,
}

impl<S: SimdFloat> DigitLanes<'_, S> {
    /// Adds the weighted sums of every plane to [`BATCH`] vectors of residues.
    ///
    /// Let U be the total plus ⌊m/2⌋, whose residue from 0 up is wanted. It is found modulo 2^64, and U/m in floats.
    ///
    /// ```text
    /// |part| ≤ 2^26 and |weight| ≤ m/2, for at most 12 parts
    /// |U/m| < 2^29, and its estimate errs by less than e = 2^-18
    /// q = round(U/m − 1/4), and g = U/m − 1/4 − q, both as estimated
    /// if g ≥ 0:  0 < U − q·m < m
    /// if g < 0:  |U − q·m| < (1/4 + e)·m < 2^63,  so its sign can be read from a word
    /// ```
    #[inline(always)]
    fn add_to(self, residues: &mut [i64], sums: &[u64], plane_len: usize) {
        let Self { s, digits } = self;
        let float = |x: f64| s.splat(x.to_bits());
        let half = s.splat(digits.modulus.half);
        let mut lows = [half; BATCH];
        let mut highs = [s.splat(0); BATCH];
        let mut estimates = [float(-0.25); BATCH];
        for v in 0..BATCH {
            lows[v] = s.add(lows[v], s.load(cast_slice(&residues[v * S::LANES..])));
            let entries = s.sub_floats(s.add(s.shr(lows[v], digits.entry_shift % 64), float(ROUNDER)), float(ROUNDER));
            estimates[v] = s.mul_add_exact(entries, float(digits.entry_ratio), estimates[v]);
        }

        let radix = f64::from(1 << PART_BITS);
        for (plane, weights) in digits.weights[..digits.planes].iter().enumerate() {
            let sums = &sums[plane * plane_len..][..BATCH * S::LANES];
            for v in 0..BATCH {
                let (high, low) = split(s, s.load(&sums[v * S::LANES..]), radix, radix.recip());
                for (part, weight) in [low, high].into_iter().zip(weights) {
                    // The low half of this sum is the part as an integer.
                    let integer = s.add_floats(part, float(ROUNDER));
                    lows[v] = s.mul_add_signed(lows[v], integer, s.splat_halves(weight.low));
                    highs[v] = s.mul_add_signed(highs[v], integer, s.splat_halves(weight.high));
                    estimates[v] = s.mul_add_exact(part, float(weight.ratio), estimates[v]);
                }
            }
        }

        for v in 0..BATCH {
            let quotient = s.add_floats(estimates[v], float(ROUNDER));
            let excess = s.sub_floats(estimates[v], s.sub_floats(quotient, float(ROUNDER)));
            let low = s.mul_add_signed(lows[v], quotient, s.splat_halves(digits.minus_modulus.low));
            let high = s.mul_add_signed(highs[v], quotient, s.splat_halves(digits.minus_modulus.high));
            let remainder = s.add(low, s.shl(high, 32));
            let raised = s.add(remainder, s.splat(digits.modulus.value as u64));
            let residue = s.sub(s.select(s.and(remainder, excess), raised, remainder), half);
            s.store(cast_slice_mut(&mut residues[v * S::LANES..]), residue);
        }
    }
}

impl<S: SimdFloat> Multiply for DigitLanes<'_, S> {
    loads_and_stores!(u64, S::W);

    #[inline(always)]
    fn splat(self, slot: u64) -> S::W {
        self.s.splat(slot)
    }

    #[inline(always)]
    fn mul_add(self, sum: S::W, x: S::W, y: S::W) -> S::W {
        self.s.mul_add_exact(x, y, sum)
    }
}

impl<S: SimdFloat> Packing for DigitLanes<'_, S> {
    type Residue = i64;

    #[inline(always)]
    fn pack(self, residues: &[i64], _: &[i64], to: &mut [u64], plane_len: usize) {
        let Self { s, digits } = self;
        let bits = digits.digit_bits % 64;
        let radix = digits.radix;
        let rounder = s.splat(ROUNDER.to_bits());

        // Adding 2^63 lets the shift go without a sign. Both parts fit a float, where the offset is taken away.
        let unsigned = s.add(s.load(cast_slice(residues)), s.splat(1 << 63));
        let bottom = s.sub_floats(s.add(s.and(unsigned, s.splat((1 << bits) - 1)), rounder), rounder);
        let upper = s.sub_floats(s.add(s.shr(unsigned, bits), rounder), s.splat(digits.upper_offset.to_bits()));

        let (carry, low) = split(s, bottom, radix, digits.inverse_radices[0]);
        let (top, middle) = split(s, s.add_floats(upper, carry), radix, digits.inverse_radices[1]);
        for (plane, combination) in digits.combinations[..digits.planes].iter().enumerate() {
            let mut sum = s.mul_floats(low, s.splat(combination[0].to_bits()));
            sum = s.mul_add_exact(middle, s.splat(combination[1].to_bits()), sum);
            sum = s.mul_add_exact(top, s.splat(combination[2].to_bits()), sum);
            s.store(&mut to[plane * plane_len..], sum);
        }
    }

    #[inline(always)]
    fn finish(self, mut result: BlockMut<i64>, sums: BlockMut<u64>, plane_len: usize) {
        let mut spare = [0; MOST_LANES];
        // Residues past the last column stay as they are if they gain zeros.
        for plane in 0..self.digits.planes {
            for i in 0..result.rows {
                sums.entries[plane * plane_len + i * sums.stride + result.cols..][..BATCH * S::LANES].fill(0);
            }
        }
        for i in 0..result.rows {
            let sums = &sums.entries[i * sums.stride..];
            result.change_row(
                i,
                BATCH * S::LANES,
                &mut spare,
                #[inline(always)]
                |first_col, residues| {
                    for (index, residues) in residues.chunks_exact_mut(BATCH * S::LANES).enumerate() {
                        self.add_to(residues, &sums[first_col + index * BATCH * S::LANES..], plane_len);
                    }
                },
            );
        }
    }
}

/// Gives the rounded quotients of floats by the radix, and their balanced remainders. Every step is exact.
#[inline(always)]
fn split<S: SimdFloat>(s: S, x: S::W, radix: f64, inverse_radix: f64) -> (S::W, S::W) {
    let rounder = s.splat(ROUNDER.to_bits());
    let quotient = s.sub_floats(s.mul_add_exact(x, s.splat(inverse_radix.to_bits()), rounder), rounder);
    (quotient, s.mul_add_exact(quotient, s.splat((-radix).to_bits()), x))
}
