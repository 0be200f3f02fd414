//! The LU decomposition of a matrix of fractions, from those of its integer multiple modulo many primes.
//!
//! Let d_k be the leading minor of order k of the rearranged integers. Row k of U times d_k has minors for its entries,
//! and so has column k of L times d_(k+1) (Bareiss, 1968). Hadamard's inequality bounds them all.
//!
//! Only primes that choose the same pivots are joined. Each entry that they pass over is a minor too, which is 0 modulo a
//! product that exceeds the bound, and so is 0. That proves the pivots.

use super::bound::Lengths;
use super::cost;
use crate::kernel::FloatField;
use crate::matrix::{IntMatrix, IntView};
use crate::rings::footprint::Footprint;
use crate::rings::{LineMultiples, RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::parallel;
use crate::solve::field::dense::Dense;
use crate::solve::field::images::Images;
use crate::solve::field::pluq::{Form, Pluq};
use crate::solve::field::primes::{self, note_primes};
use crate::solve::remainders;
use crate::solve::results::{Lu, permutation_matrix};
use crate::solve::solution::positions;
use num_bigint::BigInt;
use num_traits::{One, Signed};

/// A refusal for lack of memory names the work in this way.
const DECOMPOSITION: &str = "this decomposition";

/// Each bit of a minor takes 1/6 of a byte as residues and 1/8 as an integer, and the remaindering takes some more.
const BYTES_PER_BIT: f64 = 0.42;

/// Decomposes R⁻¹·`integers`·C⁻¹, where R and C are the diagonal matrices of `multiples`.
pub(crate) fn lu(context: Context, integers: IntView, multiples: &LineMultiples) -> Result<Lu<RatMatrix>> {
    context.require(DECOMPOSITION, 2.0 * integers.bytes())?;
    let context = context.holding(integers.bytes());
    // The rows of the transpose are the columns in their order. That makes its L a row echelon form here.
    let (pluq, minors) = fraction_free(context, integers.try_transpose()?.as_view())?;
    let context = context.inner().holding(minors.stored_bytes());
    let factors = Factors { pluq: &pluq, minors: &minors, multiples };
    let l = factors.lower(context)?;
    let u = factors.upper(context.holding(l.stored_bytes()))?;
    Ok(Lu { p: permutation_matrix(&pluq.col_places())?.into(), l, u })
}

/// The triangular form modulo one prime, with each entry scaled to the residue of a minor.
struct Image {
    prime: u32,
    pluq: Pluq,
    /// The entries, row after row.
    residues: Vec<f32>,
}

impl Image {
    fn modulo(prime: u32, mut matrix: Dense) -> Result<Self> {
        let field = matrix.ring;
        let cols = matrix.cols;
        let pluq = Pluq::of(&mut matrix, cols, Form::Triangular, None)?;
        let mut leading_minors = vec![1.0];
        for k in 0..pluq.rank {
            leading_minors.push(field.reduce(leading_minors[k] * matrix.row(k)[k]));
        }
        let mut residues = Vec::with_capacity(matrix.rows * cols);
        for i in 0..matrix.rows {
            // Past the rank in both directions, the entries are 0.
            let order = |j: usize| j.min(i + 1).min(pluq.rank);
            let scaled = matrix.row(i).iter().enumerate().map(|(j, entry)| entry * leading_minors[order(j)]);
            residues.extend(scaled.map(|entry| field.reduce(entry) as f32));
        }
        Ok(Self { prime, pluq, residues })
    }

    /// Gives the column of each row's pivot. A prime that hides a pivot makes this list greater than the true one.
    fn pivot_cols(&self) -> Vec<usize> {
        let Pluq { rows, cols, rank, .. } = &self.pluq;
        positions(&rows[..*rank], rows.len()).into_iter().map(|pivot| pivot.map_or(usize::MAX, |k| cols[k])).collect()
    }
}

/// Gives the pivots of `a`, and its triangular form with each entry scaled to a minor.
fn fraction_free(context: Context, a: IntView) -> Result<(Pluq, IntMatrix)> {
    let (rows, cols) = a.shape();
    let bound = Lengths::of(context.isa, a)?.det();
    if bound > primes::MAX_BITS {
        fail!(Limit, "this would need primes of {bound:.0} bits in all, over the limit of {}", primes::MAX_BITS);
    }
    let prime_count = primes::enough(primes::all(), bound).count();
    let kept_bytes = a.bytes() + a.len() as f64 * BYTES_PER_BIT * prime_count as f64 * primes::PRIME_BITS;
    let nanos =
        prime_count as f64 * a.len() as f64 * rows.min(cols) as f64 * cost::elimination_multiply_add(context.isa);
    let threads = cost::threads_that_fit(context, nanos, kept_bytes, Dense::bytes(rows, cols));
    context.require_and_note(DECOMPOSITION, kept_bytes + threads as f64 * Dense::bytes(rows, cols))?;
    note_primes(context, "elimination, multimodular", prime_count, bound);

    let stage = context.stage(prime_count);
    let prepared = Images::new(context.holding(kept_bytes), a, prime_count);
    let mut unused_primes = primes::all();
    let mut images: Vec<Image> = Vec::new();
    let mut used_primes = Vec::new();
    while !primes::suffice(&used_primes, bound) {
        let batch: Vec<u32> = unused_primes.by_ref().take(prime_count.saturating_sub(images.len()).max(1)).collect();
        if batch.is_empty() {
            fail!(Limit, "too many primes up to the limit of 2^24 hide a pivot of this matrix");
        }
        images.extend(parallel::map(threads, batch.into_iter(), |prime| {
            stage.step()?;
            Image::modulo(prime, prepared.modulo(FloatField::new(context.isa, prime), None)?)
        })?);
        let best = images.iter().map(Image::pivot_cols).min();
        images.retain(|image| Some(image.pivot_cols()) == best);
        used_primes = images.iter().map(|image| image.prime).collect();
    }
    let residues: Vec<&[f32]> = images.iter().map(|image| &image.residues[..]).collect();
    let minors = match a.len() {
        0 => a.to_matrix(),
        _ => remainders::join(context.isa, &used_primes, &residues, (rows, cols), threads)?,
    };
    Ok((images.swap_remove(0).pluq, minors))
}

/// The fraction-free form of the transpose, from which both factors are read.
struct Factors<'a> {
    pluq: &'a Pluq,
    minors: &'a IntMatrix,
    multiples: &'a LineMultiples,
}

impl Factors<'_> {
    /// The leading minor of this order. It is 1 past the rank.
    fn leading_minor(&self, order: usize) -> BigInt {
        if (1..=self.pluq.rank).contains(&order) { self.minors.get(order - 1, order - 1) } else { BigInt::one() }
    }

    /// The multiples of the rows, in their new order.
    fn row_multiples(&self) -> Vec<BigInt> {
        self.pluq.cols.iter().map(|&row| self.multiples.rows[row].clone()).collect()
    }

    /// Entry (i, k) of L is minor·r_k / (r_i·d_(k+1)), where r is the multiple of a row.
    fn lower(&self, context: Context) -> Result<RatMatrix> {
        let rows = self.row_multiples();
        let n = rows.len();
        let leading_minors: Vec<BigInt> = (1..=n).map(|order| self.leading_minor(order)).collect();
        let factors: Vec<BigInt> = rows.iter().zip(&leading_minors).map(|(row, minor)| row * minor.signum()).collect();
        let below_diagonal = Footprint::of(self.minors.as_view()).sample(n * self.pluq.rank);
        context.require(DECOMPOSITION, below_diagonal.with_zeros(n * n).building())?;
        let numerators = IntMatrix::try_from_fn(n, n, |i, k| match k {
            _ if k == i => &leading_minors[k] * &factors[k],
            _ if k < i.min(self.pluq.rank) => self.minors.get(k, i) * &factors[k],
            _ => BigInt::ZERO,
        })?;
        RatMatrix::from_quotients(
            context,
            &numerators,
            &rows,
            &leading_minors.iter().map(BigInt::abs).collect::<Vec<_>>(),
        )
    }

    /// Entry (k, j) of U is minor / (r_k·d_k·c_j), where c is the multiple of a column.
    fn upper(&self, context: Context) -> Result<RatMatrix> {
        let (cols, rows) = self.minors.shape();
        let divisors = self.row_multiples().into_iter().enumerate().map(|(k, row)| row * self.leading_minor(k));
        let divisors: Vec<BigInt> = divisors.collect();
        let places = positions(&self.pluq.rows, cols);
        context.require(DECOMPOSITION, Footprint::of(self.minors.as_view()).building())?;
        let numerators = IntMatrix::try_from_fn(rows, cols, |k, j| match places[j] {
            Some(place) if k <= place && k < self.pluq.rank => self.minors.get(place, k) * divisors[k].signum(),
            _ => BigInt::ZERO,
        })?;
        RatMatrix::from_quotients(
            context,
            &numerators,
            &divisors.iter().map(BigInt::abs).collect::<Vec<_>>(),
            &self.multiples.cols,
        )
    }
}
