//! Fractions of order 2 on words, by the closed formulas. A job gives `None` if any step would overflow.
//!
//! Such a job takes less time than clearing the denominators into a matrix does.

use crate::bigint::lehmer::gcd_u64;
use crate::matrix::IntMatrix;
use crate::rings::rational::matrix::RatMatrix;
use crate::storage::Storage;
use num_rational::BigRational;

/// The matrix whose first row is (a, b)/r and whose second is (c, d)/s.
#[derive(Clone, Copy)]
pub(crate) struct TwoByTwo {
    integers: [i64; 4],
    multiples: [i64; 2],
}

impl TwoByTwo {
    #[inline(always)]
    pub(crate) fn of_integers(integers: &IntMatrix) -> Option<Self> {
        Some(Self { integers: words(integers, (2, 2))?, multiples: [1, 1] })
    }

    #[inline(always)]
    pub(crate) fn of_fractions(fractions: &RatMatrix) -> Option<Self> {
        let Some(stored) = &fractions.denominators else { return Self::of_integers(&fractions.numerators) };
        let [a, b, c, d] = words(&fractions.numerators, (2, 2))?;
        let [under_a, under_b, under_c, under_d] = words(stored, (2, 2))?.map(|stored| stored.max(1));
        let clear = |x: i64, under_x: i64, y: i64, under_y: i64| match under_x == under_y {
            true => Some((x, y, under_x)),
            false => Some((x.checked_mul(under_y)?, y.checked_mul(under_x)?, under_x.checked_mul(under_y)?)),
        };
        let (a, b, r) = clear(a, under_a, b, under_b)?;
        let (c, d, s) = clear(c, under_c, d, under_d)?;
        Some(Self { integers: [a, b, c, d], multiples: [r, s] })
    }

    #[inline(always)]
    pub(crate) fn det(self) -> Option<BigRational> {
        let Self { integers: [a, b, c, d], multiples: [r, s] } = self;
        Some(fraction(difference(a, d, b, c)?, r.checked_mul(s)?))
    }

    #[inline(always)]
    pub(crate) fn charpoly(self) -> Option<Vec<BigRational>> {
        let Self { integers: [a, _, _, d], multiples: [r, s] } = self;
        let negated_trace = difference(a, -s, d, r)?;
        Some(vec![self.det()?, fraction(negated_trace, r * s), fraction(1, 1)])
    }

    #[inline(always)]
    pub(crate) fn adjugate(self) -> Option<RatMatrix> {
        let Self { integers: [a, b, c, d], multiples: [r, s] } = self;
        Some(matrix(2, [(d, s), (b.checked_neg()?, r), (c.checked_neg()?, s), (a, r)]))
    }

    /// The inverse. It gives `None` for a singular matrix too.
    #[inline(always)]
    pub(crate) fn inverse(self) -> Option<RatMatrix> {
        let ([a, b, c, d], det) = self.with_positive_det()?;
        let [r, s] = self.multiples;
        let numerators = [d.checked_mul(r)?, b.checked_mul(-s)?, c.checked_mul(-r)?, a.checked_mul(s)?];
        Some(matrix(2, numerators.map(|numerator| (numerator, det))))
    }

    /// The one solution for a column of integers.
    #[inline(always)]
    pub(crate) fn solution(self, column: &IntMatrix) -> Option<RatMatrix> {
        let [x, y] = words(column, (2, 1))?;
        let ([a, b, c, d], det) = self.with_positive_det()?;
        let x = x.checked_mul(self.multiples[0])?;
        let y = y.checked_mul(self.multiples[1])?;
        Some(matrix(1, [(difference(d, x, b, y)?, det), (difference(a, y, c, x)?, det)]))
    }

    /// The integers times the sign of their determinant, and its size, unless that is 0.
    #[inline(always)]
    fn with_positive_det(self) -> Option<([i64; 4], i64)> {
        let [a, b, c, d] = self.integers;
        match difference(a, d, b, c)? {
            0 => None,
            det @ 1.. => Some((self.integers, det)),
            det => Some(([a.checked_neg()?, b.checked_neg()?, c.checked_neg()?, d.checked_neg()?], det.checked_neg()?)),
        }
    }
}

/// The entries of a matrix, if it has this shape and they fit words.
#[inline(always)]
fn words<const LEN: usize>(matrix: &IntMatrix, shape: (usize, usize)) -> Option<[i64; LEN]> {
    let storage = matrix.as_view().whole_storage()?;
    (matrix.shape() == shape && matrix.bits() <= 64).then(|| storage.words())
}

/// Computes w·x − y·z.
#[inline(always)]
fn difference(w: i64, x: i64, y: i64, z: i64) -> Option<i64> {
    w.checked_mul(x)?.checked_sub(y.checked_mul(z)?)
}

/// The lowest terms of a fraction whose denominator is positive.
#[inline(always)]
fn lowest_terms(numerator: i64, denominator: i64) -> (i64, i64) {
    match gcd_u64(numerator.unsigned_abs(), denominator as u64) as i64 {
        1 => (numerator, denominator),
        common => (numerator / common, denominator / common),
    }
}

#[inline(always)]
fn fraction(numerator: i64, denominator: i64) -> BigRational {
    let (numerator, denominator) = lowest_terms(numerator, denominator);
    BigRational::new_raw(numerator.into(), denominator.into())
}

/// The matrix of two rows that has these numerators over these positive denominators.
#[inline(always)]
fn matrix<const LEN: usize>(cols: usize, fractions: [(i64, i64); LEN]) -> RatMatrix {
    let mut numerators = [0; LEN];
    let mut stored = [0; LEN];
    for (at, (numerator, denominator)) in fractions.into_iter().enumerate() {
        let (numerator, denominator) = lowest_terms(numerator, denominator);
        numerators[at] = numerator;
        stored[at] = if denominator == 1 { 0 } else { denominator };
    }
    let of_words = |words: &[i64; LEN]| IntMatrix::from_storage(2, cols, Storage::of_few_words(words));
    RatMatrix { numerators: of_words(&numerators), denominators: (stored != [0; LEN]).then(|| of_words(&stored)) }
}
