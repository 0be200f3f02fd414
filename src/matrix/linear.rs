//! Sums and scalar multiples of matrices, entry by entry.
//!
//! All are cases of one linear combination. A bound on its entries is known beforehand, so it is written straight to
//! storage of that width.

use super::int::IntMatrix;
use super::view::IntView;
use crate::bigint;
use crate::kernel::cut;
use crate::runtime::error::{Result, fail};
use crate::runtime::memory;
use crate::storage::{Band, Builder, Entry, Integer, Output, Storage, add_shifted, entry_count};
use smallvec::SmallVec;

impl IntMatrix {
    /// The sum.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if the shapes differ; [`Limit`](crate::ErrorKind::Limit).
    pub fn try_add<'a>(&self, other: impl Into<IntView<'a>>) -> Result<Self> {
        sum(self.as_view(), other.into())
    }

    /// The difference.
    ///
    /// # Errors
    /// As [`try_add`](Self::try_add).
    pub fn try_sub<'a>(&self, other: impl Into<IntView<'a>>) -> Result<Self> {
        difference(self.as_view(), other.into())
    }

    /// Every entry times `factor`.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the result does not fit in memory.
    pub fn scale(&self, factor: impl Integer) -> Result<Self> {
        factor.with_entry(|factor| scale(self.as_view(), factor))
    }
}

/// The term factor·2^shift·matrix of a linear combination.
#[derive(Clone, Copy)]
pub(crate) struct Summand<'a> {
    pub(crate) factor: i64,
    pub(crate) shift: usize,
    pub(crate) matrix: IntView<'a>,
}

impl<'a> Summand<'a> {
    /// The term factor·matrix.
    pub(crate) fn new(factor: i64, matrix: IntView<'a>) -> Self {
        Self { factor, shift: 0, matrix }
    }
}

pub(super) fn sum(x: IntView, y: IntView) -> Result<IntMatrix> {
    require_one_shape("add", x, y)?;
    linear_combination(x.nrows(), x.ncols(), &[Summand::new(1, x), Summand::new(1, y)])
}

pub(super) fn difference(x: IntView, y: IntView) -> Result<IntMatrix> {
    require_one_shape("subtract", x, y)?;
    linear_combination(x.nrows(), x.ncols(), &[Summand::new(1, x), Summand::new(-1, y)])
}

/// Adds `sign`·`term` to `sum`, where `sign` is ±1. It works in place if the entries have room for the sums.
pub(crate) fn accumulate(sum: &mut IntMatrix, sign: i64, term: IntView) -> Result<()> {
    /// So many words are added at once.
    const LINE: usize = 32;
    require_one_shape(if sign < 0 { "subtract" } else { "add" }, sum.as_view(), term)?;
    let (rows, cols) = sum.shape();
    let bits = sum.bits().max(term.span().bits) + 1;
    let Some(mut output) = Output::reopen(sum.storage_mut(), bits) else {
        *sum = linear_combination(rows, cols, &[Summand::new(1, sum.as_view()), Summand::new(sign, term)])?;
        return Ok(());
    };
    for ((_, mut band), row) in output.band().split(cols.max(1)).zip(term.runs()) {
        if band.run().bytes() > 8 * cols {
            band.limbs().zip(row.iter()).for_each(|(sum, entry)| add_shifted(sum, entry, 0, sign));
            continue;
        }
        let mut sums = [0i64; LINE];
        let mut terms = [0i64; LINE];
        for places in cut(cols, LINE) {
            let sums = &mut sums[..places.len()];
            band.run().slice(places.clone()).copy_to(sums);
            row.slice(places.clone()).copy_to(&mut terms);
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += sign * term);
            band.put_slice(places.start, sums);
        }
    }
    *sum.storage_mut() = output.close();
    Ok(())
}

fn require_one_shape(verb: &str, x: IntView, y: IntView) -> Result<()> {
    if x.shape() != y.shape() {
        fail!(Shape, "cannot {verb} matrices of shapes {}x{} and {}x{}", x.nrows(), x.ncols(), y.nrows(), y.ncols());
    }
    Ok(())
}

pub(super) fn scale(matrix: IntView, factor: Entry) -> Result<IntMatrix> {
    let (rows, cols) = matrix.shape();
    if let Entry::Word(factor) = factor {
        return linear_combination(rows, cols, &[Summand::new(factor, matrix)]);
    }
    let nonzeros = matrix.entries().filter(|&entry| entry != Entry::Word(0)).count();
    memory::require("a scalar multiple", 8.0 * nonzeros as f64 * factor.limb_count() as f64, None)?;
    let factor = factor.to_bigint();
    let mut builder = Builder::default();
    for entry in matrix.iter() {
        builder.push_integer(bigint::mul(&entry, &factor)?)?;
    }
    Ok(IntMatrix::from_storage(rows, cols, builder.finish()?))
}

/// Σ factor·matrix, for pairs of a factor and a matrix. A matrix smaller than `rows` by `cols` is padded with zeros.
pub(crate) fn combine(rows: usize, cols: usize, terms: &[(i64, IntView)]) -> Result<IntMatrix> {
    let terms: Vec<Summand> = terms.iter().map(|&(factor, matrix)| Summand::new(factor, matrix)).collect();
    linear_combination(rows, cols, &terms)
}

/// The sum of the terms. A matrix smaller than `rows` by `cols` is padded with zeros.
pub(crate) fn linear_combination(rows: usize, cols: usize, terms: &[Summand]) -> Result<IntMatrix> {
    // |2^shift·entry| ≤ 2^(widest − 1)
    // Σ |factor|      < 2^growth
    // |sum|           < 2^(widest + growth − 1)
    let weight: u128 = terms.iter().map(|term| u128::from(term.factor.unsigned_abs())).sum();
    let growth = (u128::BITS - weight.leading_zeros()) as usize;
    let widest = terms.iter().map(|term| term.matrix.span().bits + term.shift).max().unwrap_or(1);

    let storage = if terms.iter().any(|term| term.matrix.is_ragged()) {
        at_own_widths(rows, cols, terms, growth)?
    } else {
        at_one_width(rows, cols, terms, widest + growth)?
    };
    Ok(IntMatrix::from_storage(rows, cols, storage))
}

/// Sums the terms a row at a time, in entries of `bits` bits.
fn at_one_width(rows: usize, cols: usize, terms: &[Summand], bits: usize) -> Result<Storage> {
    let mut output = Output::new(entry_count(rows, cols, bits, None)?, bits)?;
    let mut sums = SmallVec::<[i64; 32]>::new();
    let mut buffer = SmallVec::<[i64; 32]>::new();
    for (row, (_, mut band)) in output.band().split(cols.max(1)).enumerate() {
        if bits <= 64 {
            sums.clear();
            sums.resize(cols, 0);
            buffer.resize(cols, 0);
            add_row_to_words(&mut sums, terms, row, &mut buffer);
            band.put_slice(0, &sums);
        } else {
            write_row_in_limbs(&mut band, terms, row);
        }
    }
    output.finish()
}

/// Adds one row of each term to `sums`, which must hold every partial sum. `buffer` is working space.
fn add_row_to_words(sums: &mut [i64], terms: &[Summand], row: usize, buffer: &mut [i64]) {
    for &Summand { factor, shift, matrix } in terms.iter().filter(|term| row < term.matrix.nrows()) {
        matrix.row(row).copy_to(buffer);
        for (sum, word) in sums.iter_mut().zip(&*buffer).take(matrix.ncols()) {
            *sum += (factor * word) << shift;
        }
    }
}

/// Writes the sum of one row of each term to `band`, whose entries have several limbs.
fn write_row_in_limbs(band: &mut Band, terms: &[Summand], row: usize) {
    for sum in band.limbs() {
        sum.fill(0);
    }
    for &Summand { factor, shift, matrix } in terms.iter().filter(|term| row < term.matrix.nrows()) {
        for (sum, entry) in band.limbs().zip(matrix.row(row).iter()) {
            add_shifted(sum, entry, shift, factor);
        }
    }
}

/// Sums the terms an entry at a time. Each sum is at most `growth` bits wider than the widest of its own terms.
fn at_own_widths(rows: usize, cols: usize, terms: &[Summand], growth: usize) -> Result<Storage> {
    let mut builder = Builder::default();
    let mut sum = Vec::new();
    for at in 0..rows * cols {
        let i = at / cols;
        let j = at % cols;
        let present = terms.iter().filter(|term| i < term.matrix.nrows() && j < term.matrix.ncols());
        let widest = present.clone().map(|term| term.matrix.entry(i, j).bits() + term.shift).max().unwrap_or(1);
        sum.clear();
        sum.resize((widest + growth).div_ceil(64), 0);
        for term in present {
            add_shifted(&mut sum, term.matrix.entry(i, j), term.shift, term.factor);
        }
        builder.push(Entry::from_limbs(&sum))?;
    }
    builder.finish()
}
