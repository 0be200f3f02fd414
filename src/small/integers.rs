//! The jobs on small matrices of integers: the bound on each result, and the choice of a ring and an algorithm.
//!
//! `python3 benches/peers/small.py` set the limits that are not proved.

use super::bareiss::Tableau;
use super::cells::with_cells;
use super::crossed::Crossing;
use super::goal::Goal;
use super::jobs::{self, Cramer};
use super::rings::Numbers;
use super::rings::growing::Growing;
use super::rings::half::Half;
use super::rings::wrapping::Wrapping;
use super::tiny::{self, Tiny};
use super::{MOST_ORDER, expansion, is_small, order};
use crate::kernel::{HALF_WORDS_OVERRUN, Isa, multiply_half_words};
use crate::matrix::{IntMatrix, IntPoly, IntView};
use crate::modulus::word::Divisor;
use crate::storage::Entry;
use num_bigint::BigInt;

/// A product on half words runs here if no side is longer than this. The routes on narrower lanes take the longer ones.
const MOST_HALF_WORD_SIDE: usize = 12;

/// A product with sums of two limbs runs here if no side is longer than this.
const MOST_TWO_LIMB_SIDE: usize = 4;

/// A job runs here if the minors of its matrix have at most this many bits.
const MOST_MINOR_BITS: usize = 8192;

/// Elimination runs here if n² times those bits are at most this. Its time grows with their square, and that of primes does not.
const MOST_ELIMINATED_BITS: usize = 400_000;

/// Berkowitz's method runs here if it takes about this many products of limbs, or fewer.
const MOST_CHARPOLY_PRODUCTS: usize = 150_000;

/// Up to this order, exact elimination on words costs no more than that modulo a prime.
const MOST_UNPROBED_ORDER: usize = 6;

/// A rank is first found modulo this prime, which is the largest below 2^26.
const RANK_PRIME: u64 = (1 << 26) - 5;

/// Evaluates `$body` with `$ring` bound to the cheapest ring in which results of `$bits` bits are exact.
macro_rules! with_integers {
    ($bits:expr, |$ring:ident| $body:expr) => {
        with_integers!(@limbs $bits, $ring, $body; 1 2 3 4 6 8)
    };
    (@limbs $bits:expr, $ring:ident, $body:expr; $($limbs:literal)+) => {{
        let bits = $bits;
        $(if bits <= 64 * $limbs {
            let $ring = Wrapping::<$limbs>;
            $body
        } else)+ {
            let $ring = Growing::new();
            $body
        }
    }};
}

/// As `with_integers`, for a tiny matrix whose result is known to fit two limbs.
macro_rules! with_words {
    ($bits:expr, |$ring:ident| $body:expr) => {
        if $bits <= 64 {
            let $ring = &Wrapping::<1>;
            $body
        } else {
            let $ring = &Wrapping::<2>;
            $body
        }
    };
}

/// For each order n, a number h with n^(n/2) < 2^h.
const HADAMARD_BITS: [usize; MOST_ORDER + 1] = {
    let mut bits = [0; MOST_ORDER + 1];
    let mut n = 0;
    while n <= MOST_ORDER {
        bits[n] = (n as u128).pow(n as u32).ilog2() as usize / 2 + 1;
        n += 1;
    }
    bits
};

/// The bits, with the sign, that hold any minor of order n or less whose entries have `bits` bits.
///
/// ```text
/// |entry| ≤ 2^(bits − 1)
/// |minor| ≤ n^(n/2)·2^(n·(bits − 1)), by Hadamard's inequality
/// ```
#[inline(always)]
pub(crate) fn minor_bits(n: usize, bits: usize) -> usize {
    n * (bits - 1) + HADAMARD_BITS[n] + 1
}

/// The bits, with the sign, that hold any sum of `terms` products of entries of `left` and `right` bits.
#[inline(always)]
pub(crate) fn product_bits(terms: usize, left: usize, right: usize) -> usize {
    left + right - 1 + (usize::BITS - terms.leading_zeros()) as usize
}

/// The bits, with the sign, that hold any entry of a positive power of a matrix of order n.
///
/// ```text
/// |entry of A^e| ≤ n^(e − 1)·2^(e·(bits − 1))
/// ```
#[inline(always)]
pub(crate) fn power_bits(n: usize, bits: usize, exponent: u64) -> usize {
    let per_product = bits - 1 + n.next_power_of_two().ilog2() as usize;
    per_product.saturating_mul(usize::try_from(exponent - 1).unwrap_or(usize::MAX)).saturating_add(bits + 1)
}

/// The order of a square matrix whose minors are short enough, and their bits.
#[inline(always)]
fn order_and_minor_bits(a: IntView) -> Option<(usize, usize)> {
    let n = order(a)?;
    let bits = minor_bits(n, a.span().bits);
    (bits <= MOST_MINOR_BITS).then_some((n, bits))
}

/// As [`order_and_minor_bits`], for a job that eliminates.
#[inline(always)]
fn order_and_eliminated_bits(a: IntView) -> Option<(usize, usize)> {
    order_and_minor_bits(a).filter(|&(n, bits)| n * n * bits <= MOST_ELIMINATED_BITS)
}

/// The bits, with the sign, that hold any coefficient of the characteristic polynomial.
///
/// With H as Hadamard's bound on the determinant, and E = 2^(bits − 1) as that on an entry:
///
/// ```text
/// |coefficient of x^j| ≤ C(n, j)·H/(√n·E)^j ≤ H·(√n/E)^j/j! ≤ H·e^(√n/E)
/// e^(√24/E) < 2 if E ≥ 8, and < 2^8 in any case
/// ```
#[inline(always)]
fn charpoly_bits(n: usize, bits: usize) -> usize {
    minor_bits(n, bits) + if bits >= 4 { 1 } else { 8 }
}

/// A tiny matrix of integers all of whose minors and coefficients fit two limbs.
#[derive(Clone, Copy)]
pub(crate) struct TinyIntegers<'a>(Tiny<'a>);

impl<'a> TinyIntegers<'a> {
    #[inline(always)]
    pub(crate) fn of(a: IntView<'a>) -> Option<Self> {
        let tiny = Tiny::of(a)?;
        if charpoly_bits(tiny.order(), tiny.bits()) <= 128 { Some(Self(tiny)) } else { None }
    }

    #[inline(always)]
    pub(crate) fn det(self) -> BigInt {
        with_words!(minor_bits(self.0.order(), self.0.bits()), |ring| ring.integer(tiny::det(ring, self.0)))
    }

    #[inline(always)]
    pub(crate) fn adjugate(self) -> IntMatrix {
        with_words!(minor_bits(self.0.order() - 1, self.0.bits()), |ring| tiny::adjugate(ring, self.0))
    }

    #[inline(always)]
    pub(crate) fn charpoly(self) -> IntPoly {
        with_words!(charpoly_bits(self.0.order(), self.0.bits()), |ring| tiny::charpoly(ring, self.0))
    }
}

/// A product of a few words whose sums fit two limbs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WordProduct {
    sum_bits: usize,
    /// Whether the entries fit half a word, and the sums a word.
    is_short: bool,
}

impl WordProduct {
    /// Gives `None` unless an m×k by k×n product of entries of `left` and `right` bits is such a product.
    #[inline(always)]
    pub(crate) fn new([m, k, n]: [usize; 3], left: usize, right: usize) -> Option<Self> {
        let sum_bits = product_bits(k, left, right);
        let is_short = sum_bits <= 64 && left.max(right) <= 32;
        let most_side = if is_short { MOST_HALF_WORD_SIDE } else { MOST_TWO_LIMB_SIDE };
        let suits = sum_bits <= 128 && m.max(k).max(n) <= most_side && m.min(k).min(n) > 0;
        if suits { Some(Self { sum_bits, is_short }) } else { None }
    }

    #[inline(always)]
    pub(crate) fn run(self, a: IntView, b: IntView) -> IntMatrix {
        match (Tiny::of(a), Tiny::of(b)) {
            (Some(a), Some(b)) => with_words!(self.sum_bits, |ring| tiny::product(ring, a, b)),
            _ if self.is_short => product_of_half_words(Isa::current_or_portable(), a, b),
            _ => jobs::product(Wrapping::<2>, a, b),
        }
    }
}

#[inline(never)]
pub(super) fn product_of_half_words(isa: Isa, a: IntView, b: IntView) -> IntMatrix {
    let sides @ [m, k, n] = [a.nrows(), a.ncols(), b.ncols()];
    with_cells(m * k + k * n + m * n + 2 * HALF_WORDS_OVERRUN, 0, |cells| {
        let (left, cells) = cells.split_at_mut(m * k);
        let (right, sums) = cells.split_at_mut(k * n + HALF_WORDS_OVERRUN);
        a.write_limbs(1, left, k);
        b.write_limbs(1, right, n);
        multiply_half_words(isa, sides, left, right, sums);
        IntMatrix::of_words(m, n, bytemuck::cast_slice(&sums[..m * n]))
    })
}

/// A positive power whose entries are sure to fit two limbs. Any other goes faster as products that each fit their width.
#[inline]
pub(crate) fn power(a: IntView, exponent: u64) -> Option<IntMatrix> {
    let a = Tiny::of(a).filter(|_| exponent > 0)?;
    let bits = power_bits(a.order(), a.bits(), exponent);
    if bits <= 128 { Some(with_words!(bits, |ring| tiny::power(ring, a, &[exponent]))) } else { None }
}

#[inline]
pub(crate) fn det(a: IntView) -> Option<BigInt> {
    #[inline(never)]
    fn expanded<R: Numbers>(mut ring: R, a: IntView) -> BigInt {
        let det = jobs::expanded_det(&mut ring, a);
        ring.integer(det)
    }
    #[inline(never)]
    fn eliminated(a: IntView) -> BigInt {
        let mut tableau = Tableau::default();
        tableau.load(&[a]);
        if tableau.eliminate(a.ncols(), Goal::Triangle) == a.ncols() { tableau.det() } else { BigInt::ZERO }
    }
    if let Some(tiny) = TinyIntegers::of(a) {
        return Some(tiny.det());
    }
    let (n, bits) = order_and_eliminated_bits(a)?;
    Some(if n <= expansion::MOST_ORDER { with_integers!(bits, |ring| expanded(ring, a)) } else { eliminated(a) })
}

/// The adjugate. Above order 4 it gives `None` for a singular matrix.
#[inline]
pub(crate) fn adjugate(a: IntView) -> Option<IntMatrix> {
    if let Some(tiny) = TinyIntegers::of(a) {
        return Some(tiny.adjugate());
    }
    let (n, _) = order_and_eliminated_bits(a)?;
    if n > expansion::MOST_ORDER {
        return eliminated_cramer(a, None).map(|cramer| cramer.numerators);
    }
    // The entries themselves must fit too, which a minor of order 0 does not promise.
    let bits = minor_bits((n - 1).max(1), a.span().bits);
    Some(with_integers!(bits, |ring| jobs::expanded_adjugate(ring, a)))
}

/// Computes det(a) and adj(a)·b, unless `a` is singular. The identity stands for a `b` that is `None`.
#[inline]
pub(crate) fn cramer(a: IntView, b: Option<IntView>) -> Option<Cramer> {
    let (n, det_bits) = order_and_eliminated_bits(a)?;
    if b.is_some_and(|b| b.nrows() != n || !is_small(b)) {
        return None;
    }
    // Each numerator is a determinant in which a column of b has taken the place of one of a.
    let bits = det_bits + b.map_or(0, |b| b.span().bits.saturating_sub(a.span().bits));
    if n > expansion::MOST_ORDER {
        let is_short = b.is_none_or(|b| minor_bits(n, b.span().bits) <= MOST_MINOR_BITS);
        return if is_short { eliminated_cramer(a, b) } else { None };
    }
    if bits > MOST_MINOR_BITS {
        return None;
    }
    with_integers!(bits, |ring| jobs::expanded_cramer(ring, a, b))
}

#[inline(never)]
fn eliminated_cramer(a: IntView, b: Option<IntView>) -> Option<Cramer> {
    let n = a.nrows();
    let mut tableau = Tableau::default();
    let goal = if b.is_some() { Goal::Solution } else { Goal::Adjugate };
    match b {
        Some(b) => tableau.load(&[a, b]),
        None => tableau.load(&[a]),
    }
    if tableau.eliminate(n, goal) < n {
        return None;
    }
    let det = tableau.det();
    Some(match b {
        Some(b) => Cramer { det, numerators: tableau.numerators(n..n + b.ncols()) },
        None => Cramer { det, numerators: tableau.adjugate() },
    })
}

/// The rank. A minor that is not 0 modulo some number is not 0, so most matrices show a full rank in their low bits.
pub(crate) fn rank(a: IntView) -> Option<usize> {
    if !is_small(a) {
        return None;
    }
    let full = a.nrows().min(a.ncols());
    let bits = minor_bits(full, a.span().bits);
    let shows_full_rank = if let Some(tiny) = Tiny::of(a) {
        tiny::det(&Wrapping::<1>, tiny) != [0]
    } else if a.nrows() == a.ncols() && full <= expansion::MOST_ORDER {
        jobs::expanded_det(&mut Wrapping::<1>, a) != [0]
    } else {
        (bits > 64 || full > MOST_UNPROBED_ORDER) && rank_modulo_prime(a) == full
    };
    if shows_full_rank {
        return Some(full);
    }
    (bits <= MOST_MINOR_BITS).then(|| {
        let mut tableau = Tableau::default();
        tableau.load(&[a]);
        tableau.eliminate(a.ncols(), Goal::Triangle)
    })
}

#[inline(never)]
fn rank_modulo_prime(a: IntView) -> usize {
    const RING: Half = Half::new(RANK_PRIME);
    const DIVISOR: Divisor = Divisor::new(RANK_PRIME);
    let crossing = Crossing::new(Isa::current_or_portable(), RING).expect("every instruction set takes this prime");
    let count = |residues: IntView| crossing.with_triangle(residues, |_, scales, _| scales.pivot_count());
    if a.span().bits <= RANK_PRIME.ilog2() as usize {
        return count(a);
    }
    with_cells(a.len(), 0, |residues| {
        for (residues, row) in residues.chunks_exact_mut(a.ncols()).zip(a.runs()) {
            for (residue, entry) in residues.iter_mut().zip(row.iter()) {
                *residue = RING.reduce(match entry {
                    Entry::Word(word) => word % RANK_PRIME as i64,
                    Entry::Long(limbs) => DIVISOR.residue(limbs.iter().rev().copied()) as i64,
                });
            }
        }
        count(IntMatrix::of_words(a.nrows(), a.ncols(), residues).as_view())
    })
}

#[inline]
pub(crate) fn charpoly(a: IntView) -> Option<IntPoly> {
    if let Some(tiny) = TinyIntegers::of(a) {
        return Some(tiny.charpoly());
    }
    let (n, _) = order_and_minor_bits(a)?;
    let bits = charpoly_bits(n, a.span().bits);
    // There are n⁴/4 products of an entry with a number that has half of those bits, on average.
    let products = n.pow(4) / 4 * a.span().bits.div_ceil(64) * bits.div_ceil(128);
    if products > MOST_CHARPOLY_PRODUCTS && !is_triangular(a) {
        return None;
    }
    Some(with_integers!(bits, |ring| jobs::charpoly(ring, a)))
}

/// Whether all entries on one side of the diagonal are 0. Berkowitz's method then takes only n² products.
fn is_triangular(a: IntView) -> bool {
    let places = || (0..a.nrows()).flat_map(|i| (0..i).map(move |j| (i, j)));
    places().all(|(i, j)| a.entry(i, j) == Entry::Word(0)) || places().all(|(i, j)| a.entry(j, i) == Entry::Word(0))
}
