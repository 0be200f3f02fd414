//! The jobs on small matrices of balanced residues, and the choice of an algorithm for each.
//!
//! `python3 benches/peers/small.py` set the limits.

use super::cells::with_cells;
use super::crossed::{self, Crossing};
use super::goal::{Scales, Wanted};
use super::integers::product_bits;
use super::rings::modulus::{Modulus, Prepared, with_residues, with_word_residues};
use super::rings::{Numbers, Residues, WordResidues};
use super::tiny::{self, Tiny};
use super::{MOST_ORDER, expansion, is_small, jobs, order};
use crate::kernel::Isa;
use crate::matrix::{IntMatrix, IntPoly, IntView};
use num_bigint::BigInt;

/// Modulo up to 2^30, a product with more multiplications than this goes to the kernels on vectors.
const MOST_HALF_PRODUCTS: usize = 16 * 16 * 16;

/// Modulo a longer word, that happens from this many on.
const MOST_WORD_PRODUCTS: usize = 20 * 20 * 20;

/// Modulo such a word, sums that fit a word go to the routes for integers from this many terms on.
const LEAST_SHORT_SUM_TERMS: usize = 7;

/// A power whose first sums are short is left to single products, if its exponent is at most this.
const MOST_SHORT_SUM_EXPONENT: u64 = 16;

/// Above this order, an exponent of more than a word goes through the characteristic polynomial.
const MOST_LONG_POWER_ORDER: usize = 8;

/// A power runs here only if its exponent has at most this many limbs, as it cannot be cancelled.
const MOST_EXPONENT_LIMBS: usize = 64;

/// From this order on, the inverses of Hessenberg's method cost less than the further products of Berkowitz's.
const LEAST_HESSENBERG_ORDER: usize = 9;

#[inline(always)]
fn takes_products(modulus: &Modulus, count: usize) -> bool {
    count
        <= match modulus.0 {
            Prepared::Half(..) => MOST_HALF_PRODUCTS,
            Prepared::Word(..) => MOST_WORD_PRODUCTS,
            _ => MOST_ORDER.pow(3),
        }
}

/// Whether the sums of a product are so short that the routes for integers, which follow the widths, are the faster.
#[inline(always)]
fn has_short_sums(modulus: &Modulus, a: IntView, b: IntView) -> bool {
    let bits = product_bits(a.ncols(), a.span().bits, b.span().bits);
    match modulus.0 {
        Prepared::Half(..) => false,
        Prepared::Word(..) => bits <= 64 && a.ncols() >= LEAST_SHORT_SUM_TERMS,
        _ => bits as u64 <= modulus.value().bits(),
    }
}

/// A tiny matrix of residues modulo a word.
#[derive(Clone, Copy)]
pub(crate) struct TinyResidues<'a> {
    modulus: &'a Modulus,
    entries: Tiny<'a>,
}

impl<'a> TinyResidues<'a> {
    #[inline(always)]
    pub(crate) fn of(modulus: &'a Modulus, a: IntView<'a>) -> Option<Self> {
        if modulus.is_word() { Some(Self { modulus, entries: Tiny::of(a)? }) } else { None }
    }

    /// Whether the two have one modulus and one order.
    #[inline(always)]
    pub(crate) fn suits(self, other: Self) -> bool {
        self.entries.order() == other.entries.order() && self.modulus == other.modulus
    }

    /// The product with a matrix that [suits](Self::suits) this one.
    #[inline(always)]
    pub(crate) fn product(self, other: Self) -> IntMatrix {
        with_word_residues!(self.modulus, |ring| tiny::product(ring, self.entries, other.entries))
    }

    #[inline(always)]
    pub(crate) fn det(self) -> BigInt {
        with_word_residues!(self.modulus, |ring| ring.integer(tiny::det(ring, self.entries)))
    }

    #[inline(always)]
    pub(crate) fn adjugate(self) -> IntMatrix {
        with_word_residues!(self.modulus, |ring| tiny::adjugate(ring, self.entries))
    }

    #[inline(always)]
    pub(crate) fn charpoly(self) -> IntPoly {
        with_word_residues!(self.modulus, |ring| tiny::charpoly(ring, self.entries))
    }
}

#[inline]
pub(crate) fn product(modulus: &Modulus, a: IntView, b: IntView) -> Option<IntMatrix> {
    if !(is_small(a) && is_small(b) && a.ncols() == b.nrows() && takes_products(modulus, a.len() * b.ncols())) {
        return None;
    }
    if has_short_sums(modulus, a, b) {
        return None;
    }
    with_residues!(modulus, |ring| Some(jobs::product(ring, a, b)))
}

/// Raises `a` to the exponent with these limbs, of which the last is not 0.
#[inline]
pub(crate) fn power(modulus: &Modulus, a: IntView, exponent: &[u64]) -> Option<IntMatrix> {
    let n = order(a).filter(|&n| takes_products(modulus, n.pow(3)))?;
    let most_limbs = if n <= MOST_LONG_POWER_ORDER { MOST_EXPONENT_LIMBS } else { 1 };
    if !(1..=most_limbs).contains(&exponent.len()) {
        return None;
    }
    if matches!(exponent, [..=MOST_SHORT_SUM_EXPONENT]) && has_short_sums(modulus, a, a) {
        return None;
    }
    match TinyResidues::of(modulus, a) {
        Some(a) => Some(with_word_residues!(modulus, |ring| tiny::power(ring, a.entries, exponent))),
        None => with_residues!(modulus, |ring| Some(jobs::power(ring, a, exponent))),
    }
}

/// Returns `$body` with `$crossing` bound to the elimination on floats, if that suits the modulus and the matrix.
macro_rules! try_crossing {
    ($modulus:expr, $a:expr, |$crossing:ident| $body:expr) => {
        if $modulus.is_word() && $a.len() > 0 && $a.nrows().max($a.ncols()) <= crossed::MOST_SIDE {
            with_word_residues!($modulus, |ring| {
                if let Some($crossing) = Crossing::new(Isa::current_or_portable(), *ring) {
                    return $body;
                }
            })
        }
    };
}

/// The determinant, from 0 to M − 1.
pub(crate) fn det(modulus: &Modulus, a: IntView) -> Option<BigInt> {
    fn expanded<R: Numbers>(mut ring: R, a: IntView) -> Option<BigInt> {
        let det = jobs::expanded_det(&mut ring, a);
        Some(ring.integer(det))
    }
    fn of_scales<R: Residues>(n: usize) -> impl Fn(&mut R, Scales<R>, bool) -> Option<BigInt> {
        move |ring, scales, is_odd| scales.det(ring, n, is_odd).map(|det| ring.integer(det))
    }
    let n = Some(a.nrows()).filter(|&n| n > 0 && n == a.ncols())?;
    if n <= expansion::MOST_ORDER {
        return with_residues!(modulus, |ring| expanded(ring, a));
    }
    try_crossing!(modulus, a, |crossing| crossing.with_triangle(a, of_scales(n)));
    order(a)?;
    with_residues!(modulus, |ring| jobs::with_triangle(ring, a, of_scales(n)))
}

pub(crate) fn rank(modulus: &Modulus, a: IntView) -> Option<usize> {
    fn has_unit_det<R: Residues>(mut ring: R, a: IntView) -> Option<bool> {
        let det = jobs::expanded_det(&mut ring, a);
        Some(ring.is_unit(det))
    }
    if let Some(n @ ..=expansion::MOST_ORDER) = order(a) {
        let is_invertible = match TinyResidues::of(modulus, a) {
            Some(a) => with_word_residues!(modulus, |ring| ring.is_unit(tiny::det(ring, a.entries))),
            None => with_residues!(modulus, |ring| has_unit_det(ring, a))?,
        };
        if is_invertible {
            return Some(n);
        }
    }
    try_crossing!(modulus, a, |crossing| crossing.with_triangle(a, |ring, scales, _| scales.rank(ring)));
    is_small(a).then_some(())?;
    with_residues!(modulus, |ring| jobs::with_triangle(ring, a, |ring, scales, _| scales.rank(ring)))
}

/// The adjugate. Above order 4 it gives `None` unless `a` is invertible.
#[inline]
pub(crate) fn adjugate(modulus: &Modulus, a: IntView) -> Option<IntMatrix> {
    match order(a) {
        Some(..=expansion::MOST_ORDER) => with_residues!(modulus, |ring| Some(jobs::expanded_adjugate(ring, a))),
        _ => eliminated_solution(modulus, a, None, Wanted::TimesDeterminant),
    }
}

/// Computes a⁻¹·b, if `a` is invertible. The identity stands for a `b` that is `None`.
#[inline]
pub(crate) fn solution(modulus: &Modulus, a: IntView, b: Option<IntView>) -> Option<IntMatrix> {
    if b.is_some_and(|b| b.nrows() != a.nrows() || !(1..=MOST_ORDER).contains(&b.ncols())) {
        return None;
    }
    match order(a) {
        Some(..=expansion::MOST_ORDER) => with_residues!(modulus, |ring| jobs::expanded_solution(ring, a, b)),
        _ => eliminated_solution(modulus, a, b, Wanted::Solution),
    }
}

fn eliminated_solution(modulus: &Modulus, a: IntView, b: Option<IntView>, wanted: Wanted) -> Option<IntMatrix> {
    (a.nrows() == a.ncols()).then_some(())?;
    try_crossing!(modulus, a, |crossing| crossing.solution(a, b, wanted));
    order(a)?;
    with_residues!(modulus, |ring| jobs::eliminated_solution(ring, a, b, wanted))
}

/// The characteristic polynomial, with coefficients from 0 to M − 1.
#[inline]
pub(crate) fn charpoly(modulus: &Modulus, a: IntView) -> Option<IntPoly> {
    if order(a)? >= LEAST_HESSENBERG_ORDER
        && let Some(polynomial) = with_residues!(modulus, |ring| jobs::charpoly_by_hessenberg(ring, a))
    {
        return Some(polynomial);
    }
    with_residues!(modulus, |ring| Some(jobs::charpoly(ring, a)))
}

/// Replaces a few balanced residues of one word by their inverses, or gives the index of the first that is no unit.
///
/// It takes one inversion, and three products for each (Montgomery, 1987).
pub(crate) fn invert_words(modulus: &Modulus, words: &mut [i64]) -> Result<(), usize> {
    fn in_ring<R: WordResidues>(mut ring: R, words: &mut [i64]) -> Result<(), usize> {
        with_cells(2 * words.len(), ring.zero(), |cells| {
            let (elements, before) = cells.split_at_mut(words.len());
            let mut product = ring.one();
            for (at, &word) in words.iter().enumerate() {
                elements[at] = ring.of_word(word);
                before[at] = product;
                product = ring.mul(product, elements[at]);
            }
            let Some(mut inverse) = ring.invert(product) else {
                return Err(elements.iter().position(|&element| !ring.is_unit(element)).expect("a factor is no unit"));
            };
            for (at, word) in words.iter_mut().enumerate().rev() {
                let own_inverse = ring.mul(inverse, before[at]);
                *word = ring.balanced_word(own_inverse);
                inverse = ring.mul(inverse, elements[at]);
            }
            Ok(())
        })
    }
    with_word_residues!(modulus, |ring| in_ring(*ring, words))
}
