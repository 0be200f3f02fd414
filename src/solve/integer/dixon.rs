//! The p-adic digits of the solution of a·x = b, one at a time (Dixon, 1982).
//!
//! The residual r starts as b. Each step takes the digit x ← a⁻¹·r mod p, and then sets r ← (r − a·x)/p. So a step is two
//! products with a vector. For the second, a is cut into binary digits so narrow that its sums are exact in an `f64`.

use crate::kernel::{FloatField, Panels};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::error::Result;
use crate::solve::field::dense::Dense;
use crate::solve::field::echelon::Echelon;
use crate::storage::Entry;

/// The bits of a binary digit and of the order together are at most this many.
///
/// ```text
/// |digit| ≤ 2^digit_bits and |residue| < 2^24
/// n·2^digit_bits ≤ 2^29
/// |sum of n products| < 2^53
/// ```
const DIGIT_AND_ORDER_BITS: usize = 29;

/// A binary digit is stored in an `f32`, which holds this many bits.
const MAX_DIGIT_BITS: usize = 24;

/// Packing pads each row of a matrix with at most this many entries.
const PANEL_PADDING: usize = 32;

/// The width of the binary digits for a matrix of order `n`.
fn digit_bits(n: usize) -> usize {
    let order_bits = n.next_power_of_two().ilog2() as usize;
    DIGIT_AND_ORDER_BITS.saturating_sub(order_bits).clamp(1, MAX_DIGIT_BITS)
}

/// The number of binary digits in an entry of `a`.
pub(super) fn digit_count(a: IntView) -> usize {
    a.span().bits.div_ceil(digit_bits(a.nrows()))
}

/// Gives digit `index` of an entry that is cut into `count` digits of `bits` bits. Only the top digit has a sign.
fn digit(entry: Entry, index: usize, count: usize, bits: usize) -> i64 {
    let window = entry.window(index * bits) as i64;
    if index + 1 < count { window & ((1 << bits) - 1) } else { window }
}

/// A square matrix that is prepared for lifting modulo one prime.
///
/// The kernel multiplies a row vector by a matrix, so the packed matrices are transposes.
pub(super) struct Lifter<'a> {
    pub(super) a: IntView<'a>,
    pub(super) field: FloatField,
    /// This is a⁻¹ modulo the prime.
    inverse: Panels,
    /// There is a matrix for each binary digit of a, lowest first.
    digit_matrices: Vec<Panels>,
}

impl<'a> Lifter<'a> {
    /// The memory that a lifter keeps, beside `a` itself.
    pub(super) fn kept_bytes(a: IntView) -> f64 {
        let packed_len = a.len() + PANEL_PADDING * a.nrows();
        (packed_len * size_of::<f32>()) as f64 * (digit_count(a) + 1) as f64
    }

    /// The memory that it takes to make a lifter: what it keeps, the transpose of `a`, and an inversion.
    pub(super) fn bytes(a: IntView) -> f64 {
        Self::kept_bytes(a) + a.bytes() + Dense::bytes(a.nrows(), 2 * a.nrows())
    }

    /// Prepares `a`, or gives `None` if it is singular in `field`.
    pub(super) fn new(field: FloatField, a: IntView<'a>) -> Result<Option<Self>> {
        let n = a.nrows();
        let transpose = a.try_transpose()?;
        let transpose = transpose.as_view();
        let echelon = Echelon::new(Dense::of(field, &[transpose, IntMatrix::identity(n)?.as_view()])?, n);
        if echelon.pluq.rank < n {
            return Ok(None);
        }
        let inverse_rows = echelon.solution();
        let inverse = Panels::new(n, n, |i, first_col, packed| {
            for (single, &residue) in packed.iter_mut().zip(&inverse_rows[i][first_col..]) {
                *single = residue as f32;
            }
        });
        let count = digit_count(a);
        let bits = digit_bits(n);
        let digit_matrix = |index: usize| {
            Panels::new(n, n, |i, first_col, packed| {
                for (single, entry) in packed.iter_mut().zip(transpose.row(i).slice(first_col..n).iter()) {
                    *single = digit(entry, index, count, bits) as f32;
                }
            })
        };
        Ok(Some(Self { a, field, inverse, digit_matrices: (0..count).map(digit_matrix).collect() }))
    }

    pub(super) fn prime(&self) -> u32 {
        self.field.prime as u32
    }

    /// Starts the expansion of the solution for column `col` of `b`.
    pub(super) fn expansion(&self, b: IntView, col: usize) -> PadicExpansion<'_> {
        let n = self.a.nrows();
        let bits = digit_bits(n);
        let count = self.digit_matrices.len().max(b.span().bits.div_ceil(bits));
        let digits_of_column = |index: usize| (0..n).map(|i| digit(b.entry(i, col), index, count, bits)).collect();
        PadicExpansion {
            lifter: self,
            digit_bits: bits,
            residual: (0..count).map(digits_of_column).collect(),
            scratch: vec![0.0; n],
            carries: vec![0; n],
        }
    }
}

/// The p-adic expansion of the solution for one column. It has no end.
pub(super) struct PadicExpansion<'a> {
    lifter: &'a Lifter<'a>,
    digit_bits: usize,
    /// `residual[d][i]` is binary digit d of entry i of r. A digit need not stay below its radix, but it is a quotient by
    /// p, and so below 2^31.
    residual: Vec<Vec<i64>>,
    scratch: Vec<f64>,
    /// These are the remainders of the long division by p. They are 0 between steps.
    carries: Vec<i64>,
}

impl PadicExpansion<'_> {
    /// Gives the next p-adic digit of each entry of the solution.
    pub(super) fn next_digits(&mut self) -> Vec<f64> {
        let mut x = vec![0.0; self.scratch.len()];
        self.reduce_residual();
        self.lifter.inverse.apply(self.lifter.field, &self.scratch, &mut x);
        self.subtract_product(&x);
        self.divide_by_prime();
        x
    }

    /// Sets the scratch vector to r modulo p, by Horner's rule.
    fn reduce_residual(&mut self) {
        let field = self.lifter.field;
        let radix = f64::from(1 << self.digit_bits);
        self.scratch.fill(0.0);
        for digits in self.residual.iter().rev() {
            for (sum, &digit) in self.scratch.iter_mut().zip(digits) {
                *sum = field.reduce(*sum * radix + digit as f64);
            }
        }
    }

    /// Subtracts a·x from r, digit by digit and without carries.
    fn subtract_product(&mut self, x: &[f64]) {
        let integers = FloatField::integers(self.lifter.field.isa);
        for (digits, matrix) in self.residual.iter_mut().zip(&self.lifter.digit_matrices) {
            matrix.apply(integers, x, &mut self.scratch);
            for (digit, &product) in digits.iter_mut().zip(&self.scratch) {
                *digit -= product as i64;
            }
        }
    }

    /// Divides r by p, from the top digit down. The division is exact.
    fn divide_by_prime(&mut self) {
        let prime = self.lifter.field.prime as i64;
        let bits = self.digit_bits;
        for digits in self.residual.iter_mut().rev() {
            for (digit, carry) in digits.iter_mut().zip(&mut self.carries) {
                let dividend = (*carry << bits) + *digit;
                *digit = dividend / prime;
                *carry = dividend % prime;
            }
        }
        debug_assert!(self.carries.iter().all(|&carry| carry == 0));
    }
}
