//! The characteristic polynomial of a matrix of residues, from Krylov sequences (Dumas, Pernet and Wan, 2005).
//!
//! The first linear relation among v, v·A, v·A², … is a factor of the polynomial. If its degree falls short, the rest is
//! the polynomial of A on the quotient by their span. Nothing is assumed of v, or of A.
//!
//! Passing to a quotient costs as much as many products by vectors. So once sequences turn out short, a *round* takes
//! several, and finds the relation of each modulo those before it.

use crate::kernel::FloatField;
use crate::runtime::error::Result;
use crate::runtime::progress;
use crate::solve::field::matrix::{Krylov, Update};
use crate::solve::field::pluq::{Form, Pluq};
use std::sync::OnceLock;

/// A relation is first sought among n/128 vectors and then among n/12, so that a short sequence is found before a long one
/// is paid for.
const TRIAL_DIVISORS: [usize; 2] = [128, 12];

/// The sequences of one round have about one vector for every so many rows of the matrix.
const ROWS_PER_VECTOR: usize = 4;

/// This is 2^64 over the golden ratio, whose multiples spread evenly over the words.
const GOLDEN_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

/// The factor x^d − Σ `relation[j]`·x^j, where d is its length.
pub(super) type Relation<M> = Vec<<M as Krylov>::Entry>;

/// Gives factors whose product is the polynomial, or `None` if a zero divisor stands in the way.
///
/// The degree of the first factor is nearly always the same modulo every prime. The first to find it leaves it in
/// `known_degree`, and the others try that first.
pub(super) fn relations<M: Krylov>(mut a: M, known_degree: &OnceLock<usize>) -> Result<Option<Vec<Relation<M>>>> {
    let mut relations: Vec<Relation<M>> = Vec::new();
    let mut expected_degree = known_degree.get().copied();
    loop {
        let (n, _) = a.shape();
        if is_scalar(&a) {
            relations.extend((0..n).map(|i| vec![a.get(i, i)]));
            return Ok(Some(relations));
        }
        let Some(Round { vectors, independent, factors }) = Round::of(&a, expected_degree)? else { return Ok(None) };
        known_degree.get_or_init(|| factors[0].len());
        // For most vectors, each degree is at most the one before.
        expected_degree = factors.last().map(Vec::len);
        relations.extend(factors);
        if independent.len() == n {
            return Ok(Some(relations));
        }
        let span = vectors.select(&independent, &(0..n).collect::<Vec<_>>())?;
        drop(vectors);
        let Some(quotient) = on_quotient(a, span)? else { return Ok(None) };
        a = quotient;
    }
}

/// Whether `a` is a multiple of the identity, on which every sequence would have the degree 1.
fn is_scalar(a: &impl Krylov) -> bool {
    let (n, _) = a.shape();
    (0..n).all(|i| a.is_zero(i, 0..i) && a.is_zero(i, i + 1..n) && a.get(i, i) == a.get(0, 0))
}

/// Some Krylov sequences that together span a subspace which A keeps.
struct Round<M: Krylov> {
    /// The vectors are rows, sequence after sequence.
    vectors: M,
    /// These rows are a basis of the subspace.
    independent: Vec<usize>,
    /// There is at least one, and none is constant.
    factors: Vec<Relation<M>>,
}

impl<M: Krylov> Round<M> {
    fn of(a: &M, expected_degree: Option<usize>) -> Result<Option<Self>> {
        let (n, _) = a.shape();
        let prepared = a.prepare()?;
        let mut round = Self { vectors: a.zeros_like(n + 1, n)?, independent: Vec::new(), factors: Vec::new() };
        // Each trial is a number of sequences, and the highest power in each.
        let short_trials = match expected_degree {
            Some(degree) => vec![((n / (degree + 1) / ROWS_PER_VECTOR).max(1), degree)],
            None => {
                TRIAL_DIVISORS.into_iter().map(|divisor| (1, n / divisor)).filter(|&(_, power)| power > 1).collect()
            }
        };
        // The first sequence is kept from one trial to the next, and has this many vectors.
        let mut first_len = 0;
        for (count, highest_power) in short_trials.into_iter().filter(|&(_, power)| power < n).chain([(1, n)]) {
            let len = highest_power + 1;
            for row in first_len..count * len {
                progress::check()?;
                match row % len {
                    0 => round.vectors.fill_row(row, &|col| start_entry(row, col)),
                    _ => round.vectors.advance(row, &prepared)?,
                }
            }
            first_len = len;

            let mut columns = round.vectors.transposed(count * len)?;
            let pluq = Pluq::of(&mut columns, count * len, Form::Reduced, None)?;
            if pluq.met_zero_divisor {
                return Ok(None);
            }
            round.read_relations(&columns, &pluq, len);
            if !round.factors.is_empty() {
                return Ok(Some(round));
            }
        }
        unreachable!("any n + 1 vectors of length n are dependent")
    }

    /// Takes the sequences of `len` vectors, up to the first that has no dependent vector. `columns` has their reduced form.
    fn read_relations(&mut self, columns: &M, pluq: &Pluq, len: usize) {
        let places = pluq.col_places();
        for (index, sequence) in places.chunks(len).enumerate() {
            // After one dependent vector, all the others of its sequence are dependent.
            let Some(degree) = sequence.iter().position(|&place| place >= pluq.rank) else { return };
            if degree > 0 {
                self.independent.extend(index * len..index * len + degree);
                self.factors
                    .push(sequence[..degree].iter().map(|&pivot| columns.get(pivot, sequence[degree])).collect());
            }
        }
    }
}

/// An entry of the vector that starts a sequence in this row.
///
/// Any vector but 0 gives the right answer, and an irregular one is likely to span the most.
fn start_entry(row: usize, col: usize) -> u32 {
    let place = ((row as u64) << 32) | col as u64;
    let hash = place.wrapping_mul(GOLDEN_MULTIPLIER).rotate_left(32).wrapping_mul(place);
    if place == 0 { 1 } else { (hash >> 40) as u32 }
}

/// The matrix of `a` on the quotient by the independent rows of `span`. Its basis is the unit vectors outside their pivots.
fn on_quotient<M: Krylov>(a: M, mut span: M) -> Result<Option<M>> {
    let (dimension, n) = span.shape();
    let pluq = Pluq::of(&mut span, n, Form::Reduced, None)?;
    if pluq.has_remainder() {
        return Ok(None);
    }
    // The span takes the place of the pivots' rows, and clears their columns in the other rows.
    let mut rearranged = a.select(&pluq.cols, &pluq.cols)?;
    drop(a);
    rearranged.copy_rows(&span, dimension);
    let others = dimension..n;
    rearranged.subtract_product(Update {
        targets: others.clone(),
        sources: 0..dimension,
        first_multiplier: 0,
        cols: others.clone(),
    })?;
    let others: Vec<usize> = others.collect();
    rearranged.select(&others, &others).map(Some)
}

/// The product of `polynomial` and x^d − Σ `relation[j]`·x^j, where d is the length of the relation.
///
/// The polynomial and the product are residues in the kernel's form, constant term first.
pub(super) fn times_relation(field: FloatField, polynomial: &[f64], relation: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; relation.len()];
    product.extend_from_slice(polynomial);
    let (long, short) =
        if polynomial.len() >= relation.len() { (polynomial, relation) } else { (relation, polynomial) };
    field.isa.vectorize(
        #[inline(always)]
        || {
            for (power, &factor) in short.iter().enumerate() {
                for (sum, &coefficient) in product[power..].iter_mut().zip(long) {
                    *sum = field.reduce(*sum - factor * coefficient);
                }
            }
        },
    );
    product
}
