//! A polynomial with integer coefficients, borrowed as an operand of a product.

use crate::kernel::Isa;
use crate::storage::norm::{self, ROUNDING};
use crate::storage::{Primitive, Run, Span, Storage};

/// A norm of residues is summed over runs of this many, which lie on the stack.
const NORM_RUN: usize = 1024;

/// The coefficients of a polynomial, constant term first, with their span.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    /// The coefficients as they are stored. With a `modulus`, only [`copy_words`](Self::copy_words) gives their values.
    pub(crate) run: Run<'a>,
    pub(crate) span: Span,
    /// If this is present, the run holds unsigned residues of it. Each stands for the one nearest to zero, which makes
    /// a product four times smaller.
    pub(crate) modulus: Option<u64>,
}

impl<'a> Operand<'a> {
    /// Scans the coefficients for their span.
    pub(crate) fn new(run: Run<'a>) -> Self {
        Self { run, span: run.span(), modulus: None }
    }

    /// Takes the span that the storage already knows.
    pub(crate) fn of(storage: &'a Storage) -> Self {
        Self { run: storage.run(), span: storage.span(), modulus: None }
    }

    /// Takes words that are below `modulus`. None of them has a bit that `used_bits` lacks.
    pub(crate) fn of_residues(residues: &'a [u64], modulus: u64, used_bits: u64) -> Self {
        let greatest_positive = (modulus - 1) / 2;
        let negative = used_bits > greatest_positive;
        let bits = 65 - used_bits.min(greatest_positive).leading_zeros() as usize;
        let span = Span { bits, negative, limbs: residues.len() };
        Self { run: Run::I64(bytemuck::cast_slice(residues)), span, modulus: negative.then_some(modulus) }
    }

    /// Writes the low bits of the coefficients from `start` on to all of `to`. They must fit a word.
    #[inline]
    pub(crate) fn copy_words<T: Primitive>(self, isa: Isa, start: usize, to: &mut [T]) {
        let run = self.run.slice(start..start + to.len());
        let Some(modulus) = self.modulus else { return run.copy_to(to) };
        let Run::I64(residues) = run else { unreachable!("residues are stored as words") };
        isa.vectorize(
            #[inline(always)]
            move || {
                for (to, &residue) in to.iter_mut().zip(residues) {
                    let excess = if residue as u64 > (modulus - 1) / 2 { modulus } else { 0 };
                    *to = T::truncate(residue.wrapping_sub_unsigned(excess));
                }
            },
        );
    }

    /// An upper bound on log2 of the Euclidean norm.
    pub(super) fn log2_norm(self, isa: Isa) -> f64 {
        if self.modulus.is_none() {
            return norm::log2(isa, self.run, self.span);
        }
        let mut words = [0; NORM_RUN];
        let mut squares = 0.0;
        for start in (0..self.len()).step_by(NORM_RUN) {
            let words = &mut words[..NORM_RUN.min(self.len() - start)];
            self.copy_words(isa, start, words);
            squares += (2.0 * norm::log2(isa, Run::I64(words), self.span)).exp2();
        }
        squares.log2() / 2.0 + ROUNDING
    }

    pub(crate) fn len(self) -> usize {
        self.run.len()
    }

    /// The number of limbs in the widest coefficient.
    pub(crate) fn limbs(self) -> f64 {
        self.span.bits.div_ceil(64) as f64
    }

    /// Whether the two are one slice, so that their product is a square.
    pub(crate) fn is(self, other: Self) -> bool {
        self.run.address() == other.run.address() && self.len() == other.len() && self.span == other.span
    }

    /// log2 of a bound on the size of each coefficient c of the product.
    ///
    /// ```text
    /// |x_i| ≤ 2^(bits of x − 1), or half the modulus for a residue
    /// |c| ≤ (the shorter length)·max |x_i|·max |y_j|
    /// ```
    pub(crate) fn bound_with(self, other: Self) -> f64 {
        let mut factor = self.len().min(other.len()).max(1) as f64;
        let mut exponent = 0;
        for operand in [self, other] {
            match operand.modulus {
                Some(modulus) => factor *= (modulus / 2) as f64,
                None => exponent += operand.span.bits - 1,
            }
        }
        factor.log2() + exponent as f64 + ROUNDING
    }
}
