//! The ring of the pseudo-transform: integers modulo 2^k ± 1, reduced modulo the factor p only at the end
//! (Yagle, section 2.5).
//!
//! Modulo 2^k ± 1, bits that a shift takes past 2^k come round to the bottom, so nothing is divided. The one reduction
//! modulo p estimates its quotient with a reciprocal (Barrett, 1986).

use super::divide::HenselQuotient;
use super::planar::{DIGIT, Planar};
use super::sum::TermSign::{self, Add, Subtract};
use super::transform::{ShiftRing, backward, forward};
use crate::kernel::Isa;
use crate::modulus::{Modulus, Sign};
use crate::runtime::memory::Cache;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// Barrett's estimate keeps this many bits below the quotient.
const GUARD_BITS: usize = 8;

/// Barrett's estimate is raised by 2^−this, so that it is never too low.
const BIAS_BITS: usize = 6;

/// Beyond this many bits of quotient, a division of big integers is faster than Barrett's products.
const BARRETT_BITS: usize = 4096;

/// Each of a ring's two caches keeps this many constants.
const CACHED_CONSTANTS: usize = 16;

/// Transforms of blocks of integers modulo one [`Modulus`] p.
#[derive(Clone, Debug)]
pub(crate) struct PseudoRing {
    isa: Isa,
    pub(crate) modulus: Modulus,
    /// The value of p.
    value: BigInt,
    /// Residues lie from −offset to p − 1 − offset.
    offset: BigInt,
    planar_value: Planar,
    planar_offset: Planar,
    reciprocals: Arc<Cache<Precision, Reciprocal>>,
    /// For each w, 2^w over the odd part of the order, modulo p.
    powers_over_order: Arc<Cache<usize, Planar>>,
}

/// The digits that Barrett's estimate works with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Precision {
    /// This many low digits of the dividend are ignored.
    dropped_digits: usize,
    /// The estimate has this many digits below the point.
    fraction_digits: usize,
}

/// The constants of Barrett's estimate at one [`Precision`], in fixed point.
#[derive(Debug)]
struct Reciprocal {
    /// The weight of the lowest digit that is kept, over p.
    factor: Planar,
    /// 2^−6, and one half more for balanced residues.
    bias: Planar,
}

/// How far a reduction goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reduction {
    /// It gives the residue itself.
    Exact,
    /// It skips the correction of the estimate, so the result may lie up to p/32 below the range of residues.
    Loose,
}

/// The transforms.
impl PseudoRing {
    /// Residues are balanced around zero if `signed`, and otherwise lie in 0..p.
    pub(crate) fn new(isa: Isa, modulus: Modulus, signed: bool) -> Self {
        let value = BigInt::from(modulus.value().clone());
        let offset = if signed { &value / 2 } else { BigInt::ZERO };
        Self {
            isa,
            planar_value: single(isa, &value),
            planar_offset: single(isa, &offset),
            modulus,
            value,
            offset,
            reciprocals: Arc::new(Cache::new(CACHED_CONSTANTS)),
            powers_over_order: Arc::new(Cache::new(CACHED_CONSTANTS)),
        }
    }

    pub(super) fn is_balanced(&self) -> bool {
        !self.offset.is_zero()
    }

    /// The number of bits in p.
    fn modulus_bits(&self) -> usize {
        self.value.bits() as usize
    }

    /// A width that holds every residue with its sign, and a balanced one that is a little outside its range.
    pub(crate) fn residue_bits(&self) -> usize {
        self.modulus_bits() + 1
    }

    /// The residues of one period of the transform of `x`, which has the ring's order as its length.
    pub(crate) fn transform(&self, x: &[Planar]) -> Vec<Planar> {
        forward(self, x, self.modulus.root_exponent()).iter().map(|value| self.residue(value)).collect()
    }

    /// As [`transform`](Self::transform), but each point is only reduced loosely.
    pub(crate) fn transform_loosely(&self, x: &[Planar]) -> Vec<Planar> {
        forward(self, x, self.modulus.root_exponent()).iter().map(|value| self.reduce_loosely(value)).collect()
    }

    /// The residues of the inverse transform of a whole `spectrum`.
    pub(crate) fn transform_back(&self, spectrum: &[Planar]) -> Vec<Planar> {
        self.sum_back(spectrum).iter().map(|value| self.residue(&self.over_order(value))).collect()
    }

    /// The inverse transform times the order, modulo 2^k ± 1.
    pub(crate) fn sum_back(&self, spectrum: &[Planar]) -> Vec<Planar> {
        backward(self, spectrum, self.modulus.root_exponent())
    }
}

/// Division by the order and by powers of two.
impl PseudoRing {
    /// A value that is congruent to `x` over the order, modulo p.
    pub(crate) fn over_order(&self, x: &Planar) -> Planar {
        let order = self.modulus.order();
        let twos = order.trailing_zeros() as usize;
        let odd = order >> twos;
        let x = if twos == 0 { x.settled() } else { Cow::Owned(self.shift_down(x, twos)) };
        if odd == 1 {
            return x.into_owned();
        }
        // From x = odd·quotient − borrow·2^width follows x/odd = quotient − borrow·(2^width/odd). The borrow is no
        // larger than `odd`, so that product is cheap.
        let HenselQuotient { quotient, borrow, width } = x.divide_from_below(odd);
        let power = self.powers_over_order.get(width, || (self.power_over(width, odd), 1));
        let bits = quotient.bits().max(borrow.bits() + power.bits()) + 1;
        x.sum(bits).term(Add, &quotient, 0).product_term(Subtract, &borrow, 0, &power).finish()
    }

    /// 2^`exponent` over the small unit `divisor`, modulo p.
    fn power_over(&self, exponent: usize, divisor: usize) -> Planar {
        let power = (BigInt::one() << exponent) % &self.value;
        let divisor = BigInt::from(divisor);
        // This multiple of p makes the division exact.
        let inverse = (&self.value % &divisor).modinv(&divisor).expect("the order is a unit");
        let multiple = (-(&power % &divisor) * inverse).mod_floor(&divisor);
        single(self.isa, &((power + multiple * &self.value) / divisor))
    }

    /// The exponent of the power of two that undoes a multiplication by 2^`exponent`.
    pub(crate) fn opposite_rotation(&self, exponent: usize) -> usize {
        let period = (self.modulus.order() * self.modulus.root_exponent()).max(1);
        (period - exponent % period) % period
    }

    /// `x` over 2^`by`, modulo 2^k ± 1. That is a shift the rest of the way round.
    pub(crate) fn shift_down(&self, x: &Planar, by: usize) -> Planar {
        self.shifted_sum(&[(x, self.opposite_rotation(by))])
    }
}

/// Reduction modulo p.
impl PseudoRing {
    /// The residue modulo p.
    pub(crate) fn residue(&self, x: &Planar) -> Planar {
        self.reduce(x, Reduction::Exact)
    }

    /// As [`residue`](Self::residue), but a balanced residue may lie up to p/32 below its range.
    pub(super) fn reduce_loosely(&self, x: &Planar) -> Planar {
        self.reduce(x, if self.is_balanced() { Reduction::Loose } else { Reduction::Exact })
    }

    fn reduce(&self, x: &Planar, reduction: Reduction) -> Planar {
        let width = self.modulus_bits();
        let is_reduced = x.is_absent() || (x.bits() < width && self.is_balanced());
        if is_reduced {
            return x.clone();
        }
        if x.bits() > width + BARRETT_BITS || width <= GUARD_BITS {
            return x.map(|x| (x + &self.offset).mod_floor(&self.value) - &self.offset);
        }

        let x = &*x.settled();
        let dropped_digits = ((width - GUARD_BITS) / DIGIT).min(x.digit_count() - 1);
        let fraction_digits = (x.bits() - dropped_digits * DIGIT + GUARD_BITS).div_ceil(DIGIT);
        let quotient = self.estimate_quotient(x, Precision { dropped_digits, fraction_digits });
        let remainder =
            x.sum(width + 1).term(Add, x, 0).product_term(Subtract, &quotient, fraction_digits, &self.planar_value);
        if reduction == Reduction::Loose {
            return remainder.finish();
        }

        // With the offset added, −p ≤ remainder < p. So its top bits are −1 where the estimate was one too large, and
        // otherwise 0.
        let remainder = remainder.constant_term(Add, &self.planar_offset).finish();
        let signs = remainder.field(width, None);
        x.sum(self.residue_bits())
            .term(Add, &remainder, 0)
            .product_term(Subtract, &signs, 0, &self.planar_value)
            .constant_term(Subtract, &self.planar_offset)
            .finish()
    }

    /// An estimate of (x + offset)/p in fixed point, whose whole part is the true quotient or one more.
    ///
    /// ```text
    /// 0 ≤ loss from dropping the low digits of x < 2^-7
    /// |error from cutting off the reciprocal| < 2^-8
    /// 0 ≤ 1/2 − offset/p ≤ 2^-9, for balanced residues and p ≥ 2^8
    /// 0 < estimate − (x + offset)/p < 2^-5, once the bias of 2^-6 is added
    /// ```
    fn estimate_quotient(&self, x: &Planar, precision: Precision) -> Planar {
        let reciprocal = self.reciprocals.get(precision, || (self.reciprocal(precision), 1));
        // The whole part needs the difference of the widths, and a bit each for their rounding, the bias and the sign.
        let whole_bits = x.bits().saturating_sub(self.modulus_bits()) + 3;
        x.sum(precision.fraction_digits * DIGIT + whole_bits)
            .product_term(Add, x, precision.dropped_digits, &reciprocal.factor)
            .constant_term(Add, &reciprocal.bias)
            .finish()
    }

    fn reciprocal(&self, precision: Precision) -> Reciprocal {
        let one = BigInt::one() << (precision.fraction_digits * DIGIT);
        let factor = (&one << (precision.dropped_digits * DIGIT)) / &self.value;
        let mut bias = &one >> BIAS_BITS;
        if self.is_balanced() {
            bias += one >> 1;
        }
        Reciprocal { factor: single(self.isa, &factor), bias: single(self.isa, &bias) }
    }
}

/// A block of one integer.
fn single(isa: Isa, x: &BigInt) -> Planar {
    Planar::from_integers(isa, std::slice::from_ref(x))
}

/// The digits of a shifted value that start within one turn round the ring.
struct Segment<'a> {
    value: &'a Planar,
    digits: Range<usize>,
    /// The bit at which the first of the digits lands.
    shift: usize,
    sign: TermSign,
    /// A width that holds the digits where they land, with a sign.
    bits: usize,
}

impl PseudoRing {
    /// Appends the segments whose sum is congruent to `value·2^shift` modulo 2^k ± 1.
    fn push_segments<'a>(&self, value: &'a Planar, shift: usize, segments: &mut Vec<Segment<'a>>) {
        let k = self.modulus.ring_bits();
        let digit_count = value.digit_count();
        let mut start = 0;
        while start < digit_count {
            let position = value.shift + shift + start * DIGIT;
            let mut segment = Segment { value, digits: start..digit_count, shift: position, sign: Add, bits: 0 };
            // At order 1 the root is 2^0 and k is 0, so nothing comes round.
            if k > 0 {
                let (turns, landing) = position.div_rem(&k);
                segment.shift = landing;
                segment.digits.end = digit_count.min(start + (k - landing).div_ceil(DIGIT));
                if self.modulus.ring_sign() == Sign::Plus && turns % 2 == 1 {
                    segment.sign = Subtract;
                }
            }
            // Digits below the top one are unsigned, and so need a bit more for a sign.
            let end = segment.digits.end;
            let end_bit = if end < digit_count { end * DIGIT + 1 } else { value.stored_bits };
            segment.bits = segment.shift + end_bit - start * DIGIT;
            segments.push(segment);
            start = end;
        }
    }
}

impl ShiftRing for PseudoRing {
    type Value = Planar;

    fn is_absent(&self, x: &Planar) -> bool {
        x.is_absent()
    }

    /// Digits that a shift takes past 2^k come round to the bottom, with their sign changed modulo 2^k + 1. So the
    /// result is a few bits longer than k, however long the terms are.
    fn shifted_sum(&self, terms: &[(&Planar, usize)]) -> Planar {
        let Some(&(first, _)) = terms.first() else { return Planar::absent(self.isa, 1) };
        let mut segments = Vec::with_capacity(3 * terms.len());
        for &(value, shift) in terms {
            self.push_segments(value, shift, &mut segments);
        }
        let widest = segments.iter().map(|segment| segment.bits).fold(1, usize::max);
        let carry_bits = segments.len().max(1).ilog2() as usize + 1;
        let mut sum = first.sum(widest + carry_bits);
        for Segment { value, digits, shift, sign, .. } in segments {
            sum = sum.digits_term(sign, value, digits, shift);
        }
        sum.finish()
    }
}
