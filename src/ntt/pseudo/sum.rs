//! Sums of shifted [`Planar`] values, gathered first and then made in one pass over the digits, carries included.
//!
//! A shift by whole digits only changes where a term starts. The rest of the shift is a factor of at most 2^28, so a
//! shifted value and a value times one digit of a constant are the same kind of term.

use super::planar::{DIGIT, Planar};
use crate::kernel::multiword::planes::{PlaneSum, PlaneTerm};
use std::borrow::Cow;
use std::ops::Range;

/// Whether a term is added or subtracted.
#[derive(Clone, Copy)]
pub(crate) enum TermSign {
    Add,
    Subtract,
}

impl TermSign {
    fn factor(self) -> i64 {
        match self {
            Self::Add => 1,
            Self::Subtract => -1,
        }
    }
}

/// A single integer that is added to every integer of a sum, or subtracted.
#[derive(Clone, Copy)]
struct Constant<'a> {
    digits: &'a [i64],
    sign: TermSign,
}

/// A sum under way, modulo the range of its digits.
pub(crate) struct PlanarSum<'a> {
    /// The result has the instruction set and the count of this block.
    like: &'a Planar,
    bits: usize,
    terms: Vec<PlaneTerm<'a>>,
    constant: Option<Constant<'a>>,
}

impl Planar {
    /// An empty sum of as many integers as this block has, whose result will fit `bits` bits.
    pub(crate) fn sum(&self, bits: usize) -> PlanarSum<'_> {
        PlanarSum { like: self, bits, terms: Vec::with_capacity(16), constant: None }
    }

    /// The same integers, with at least one digit and no pending shift.
    pub(super) fn settled(&self) -> Cow<'_, Self> {
        if self.is_settled() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(self.sum(self.bits().max(1)).term(TermSign::Add, self, 0).finish())
    }
}

impl<'a> PlanarSum<'a> {
    /// Adds or subtracts `x·2^shift`.
    pub(crate) fn term(self, sign: TermSign, x: &'a Planar, shift: usize) -> Self {
        self.digits_term(sign, x, 0..x.digit_count(), shift + x.shift)
    }

    /// Adds or subtracts the number that some digits of `x` make, times 2^`shift`.
    pub(super) fn digits_term(mut self, sign: TermSign, x: &'a Planar, digits: Range<usize>, shift: usize) -> Self {
        self.push(x, digits, shift / DIGIT, sign.factor() << (shift % DIGIT));
        self
    }

    /// Adds or subtracts the number that the digits of `x` from `first` on make, times the single integer `factor`.
    pub(super) fn product_term(mut self, sign: TermSign, x: &'a Planar, first: usize, factor: &Planar) -> Self {
        debug_assert!(factor.count == 1 && x.shift == 0 && factor.shift == 0);
        for (place, &digit) in factor.digits.iter().enumerate() {
            if digit != 0 {
                self.push(x, first..x.digit_count(), place, sign.factor() * digit);
            }
        }
        self
    }

    /// Adds the single integer `constant` to each integer, or subtracts it. A sum has at most one such term.
    pub(super) fn constant_term(self, sign: TermSign, constant: &'a Planar) -> Self {
        Self { constant: Some(Constant { digits: &constant.digits, sign }), ..self }
    }

    fn push(&mut self, x: &'a Planar, digits: Range<usize>, place: usize, factor: i64) {
        let planes = &x.digits[digits.start * x.count..digits.end * x.count];
        self.terms.push(PlaneTerm { planes, places: place..place + digits.len(), factor: factor as i32 });
    }

    /// Computes the sum.
    pub(crate) fn finish(mut self) -> Planar {
        self.terms.sort_by_key(|term| term.places.start);
        let count = self.like.count;
        let mut sum = Planar::blank(self.like.isa, count, self.bits);
        let (constant, constant_sign) =
            self.constant.map_or((&[][..], 0), |Constant { digits, sign }| (digits, sign.factor()));
        PlaneSum { count, terms: &self.terms, constant, constant_sign }.write(sum.isa, &mut sum.digits);
        sum
    }
}
