//! Sums of shifted [`Planar`] values, gathered first and then made in one pass over the digits, carries included.

use super::planar::{DIGIT, MASK, Planar};
use std::ops::Range;

/// A limb holds this many values of at most 2^56 in size, with a constant's digit and a carry.
const WIDE_TERMS: usize = 126;

/// Some digits of a value, times a factor, from a digit of the sum on.
struct Term<'a> {
    digits: &'a [i64],
    place: Range<usize>,
    /// At most 2^28 in size. A power of two is a shift, which the vector unit makes with the same instruction.
    factor: i32,
}

/// A sum under way, modulo the range of its digits.
pub(crate) struct Sum<'a> {
    like: &'a Planar,
    bits: usize,
    terms: Vec<Term<'a>>,
    constant: Option<(&'a Planar, i64)>,
}

impl Planar {
    /// An empty sum of as many integers, whose result will fit `bits` bits.
    pub(crate) fn sum(&self, bits: usize) -> Sum<'_> {
        Sum { like: self, bits, terms: Vec::with_capacity(16), constant: None }
    }
}

fn sign(negate: bool) -> i64 {
    if negate { -1 } else { 1 }
}

impl<'a> Sum<'a> {
    /// Adds `x·2^shift`, or subtracts it.
    pub(crate) fn plus(self, x: &'a Planar, shift: usize, negate: bool) -> Self {
        self.plus_digits(x, 0..x.len(), shift + x.shift, negate)
    }

    /// Adds the number that some digits of `x` make, times 2^`shift`, or subtracts that.
    pub(super) fn plus_digits(mut self, x: &'a Planar, digits: Range<usize>, shift: usize, negate: bool) -> Self {
        self.push(x, digits, shift / DIGIT, sign(negate) << (shift % DIGIT));
        self
    }

    /// Adds the number that the digits of `x` from `first` on make, times the single integer `factor`, or subtracts that.
    pub(super) fn plus_product(mut self, x: &'a Planar, first: usize, factor: &Planar, negate: bool) -> Self {
        debug_assert!(factor.count == 1 && x.shift + factor.shift == 0);
        for (place, &digit) in factor.digits.iter().enumerate().filter(|(_, digit)| **digit != 0) {
            self.push(x, first..x.len(), place, sign(negate) * digit);
        }
        self
    }

    /// Adds the single integer `constant` to each, or subtracts it. A sum has at most one.
    pub(super) fn plus_constant(self, constant: &'a Planar, negate: bool) -> Self {
        Self { constant: Some((constant, sign(negate))), ..self }
    }

    fn push(&mut self, x: &'a Planar, digits: Range<usize>, place: usize, factor: i64) {
        let lines = &x.digits[digits.start * x.count..digits.end * x.count];
        self.terms.push(Term { digits: lines, place: place..place + digits.len(), factor: factor as i32 });
    }

    pub(crate) fn finish(mut self) -> Planar {
        self.terms.sort_by_key(|term| term.place.start);
        let (mut sum, mut first) = (Planar::blank(self.like.isa, self.like.count, self.bits), 0);
        sum.isa.vectorize(
            #[inline(always)]
            || {
                while first < sum.count {
                    first += match sum.count - first {
                        64.. => self.add_up::<64>(first, &mut sum.digits),
                        8.. => self.add_up::<8>(first, &mut sum.digits),
                        _ => self.add_up::<1>(first, &mut sum.digits),
                    };
                }
            },
        );
        sum
    }

    /// Makes the `LANES` integers from `first` on, lowest digit first, and returns `LANES`.
    #[inline(always)]
    fn add_up<const LANES: usize>(&self, first: usize, digits: &mut [i64]) -> usize {
        let (count, top, mut terms) = (self.like.count, self.bits.div_ceil(DIGIT) - 1, &self.terms[..]);
        let mut carries = [0i64; LANES];
        for (place, line) in digits.chunks_exact_mut(count).enumerate() {
            let constant = self.constant.and_then(|(constant, sign)| Some(sign * constant.digits.get(place)?));
            let mut limbs = [constant.unwrap_or(0); LANES];
            for i in 0..LANES {
                (limbs[i], carries[i]) = (limbs[i] + carries[i], 0);
            }
            while terms.first().is_some_and(|term| term.place.end <= place) {
                terms = &terms[1..];
            }
            let mut room = WIDE_TERMS;
            for term in terms.iter().take_while(|term| term.place.start <= place).filter(|term| place < term.place.end)
            {
                if room == 0 {
                    for i in 0..LANES {
                        (carries[i], limbs[i]) = (carries[i] + (limbs[i] >> DIGIT), limbs[i] & MASK);
                    }
                    room = WIDE_TERMS;
                }
                let from = &term.digits[(place - term.place.start) * count + first..][..LANES];
                for i in 0..LANES {
                    limbs[i] += i64::from(from[i] as i32) * i64::from(term.factor);
                }
                room -= 1;
            }
            let sign = if place == top { 1 << (DIGIT - 1) } else { 0 };
            for i in 0..LANES {
                (carries[i], limbs[i]) = (carries[i] + (limbs[i] >> DIGIT), ((limbs[i] & MASK) ^ sign) - sign);
            }
            line[first..][..LANES].copy_from_slice(&limbs);
        }
        LANES
    }
}
