//! The jobs on square matrices of words of orders 2 to 4, with the order as a constant.
//!
//! Such a job takes less time than a few copies of a matrix do. So the entries go from their storage to the registers,
//! no function here can fail, and each result is written straight to the caller's place for it.

use super::expansion;
use super::product::{multiply, raise, transpose};
use super::rings::WordRing;
use crate::matrix::{IntMatrix, IntPoly, IntView};
use crate::storage::Storage;

/// A whole matrix of order 2, 3 or 4, whose entries fit words.
#[derive(Clone, Copy)]
pub(crate) struct Tiny<'a> {
    storage: &'a Storage,
    order: usize,
}

impl<'a> Tiny<'a> {
    #[inline(always)]
    pub(crate) fn of(a: IntView<'a>) -> Option<Self> {
        let order = a.nrows();
        let is_tiny = (2..=expansion::MOST_ORDER).contains(&order) && a.ncols() == order && a.span().bits <= 64;
        let storage = a.whole_storage().filter(|_| is_tiny)?;
        Some(Self { storage, order })
    }

    #[inline(always)]
    pub(crate) fn order(self) -> usize {
        self.order
    }

    /// The bits of the widest entry, with its sign.
    #[inline(always)]
    pub(crate) fn bits(self) -> usize {
        self.storage.span().bits
    }
}

/// Calls the copy of a generic function for the order of a tiny matrix, and for the number of its entries.
macro_rules! for_order {
    ($a:expr, $function:ident($($argument:expr),+)) => {
        match $a.order {
            2 => $function::<_, 2, 4>($($argument),+),
            3 => $function::<_, 3, 9>($($argument),+),
            _ => $function::<_, 4, 16>($($argument),+),
        }
    };
}

#[inline(always)]
fn load<R: WordRing, const LEN: usize>(ring: &R, storage: &Storage) -> [R::Element; LEN] {
    let words = storage.words::<LEN>();
    let mut elements = [ring.zero(); LEN];
    for at in 0..LEN {
        elements[at] = ring.of_word(words[at]);
    }
    elements
}

/// The product of two matrices of one order.
#[inline(always)]
pub(super) fn product<R: WordRing>(ring: &R, a: Tiny, b: Tiny) -> IntMatrix {
    #[inline(never)]
    fn of_order<R: WordRing, const N: usize, const LEN: usize>(ring: &R, a: &Storage, b: &Storage) -> IntMatrix {
        let mut ring = *ring;
        let mut columns = [ring.zero(); LEN];
        let mut product = [ring.zero(); LEN];
        transpose(N, N, &load::<R, LEN>(&ring, b), &mut columns);
        let left = load::<R, LEN>(&ring, a);
        multiply(&mut ring, [N; 3], &left, &columns, &mut product);
        ring.tiny_matrix(N, product)
    }
    for_order!(a, of_order(ring, a.storage, b.storage))
}

/// Raises `a` to the exponent with these limbs, of which the last is not 0.
#[inline(always)]
pub(super) fn power<R: WordRing>(ring: &R, a: Tiny, exponent: &[u64]) -> IntMatrix {
    #[inline(never)]
    fn of_order<R: WordRing, const N: usize, const LEN: usize>(ring: &R, a: &Storage, exponent: &[u64]) -> IntMatrix {
        let mut ring = *ring;
        let base = load::<R, LEN>(&ring, a);
        let mut power = base;
        raise(
            exponent,
            #[inline(always)]
            |is_square| {
                let mut columns = [ring.zero(); LEN];
                transpose(N, N, if is_square { &power } else { &base }, &mut columns);
                multiply(&mut ring, [N; 3], &{ power }, &columns, &mut power);
            },
        );
        ring.tiny_matrix(N, power)
    }
    for_order!(a, of_order(ring, a.storage, exponent))
}

#[inline(always)]
pub(super) fn det<R: WordRing>(ring: &R, a: Tiny) -> R::Element {
    #[inline(never)]
    fn of_order<R: WordRing, const N: usize, const LEN: usize>(ring: &R, a: &Storage) -> R::Element {
        expansion::det(&mut { *ring }, N, &load::<R, LEN>(ring, a))
    }
    for_order!(a, of_order(ring, a.storage))
}

#[inline(always)]
pub(super) fn adjugate<R: WordRing>(ring: &R, a: Tiny) -> IntMatrix {
    #[inline(never)]
    fn of_order<R: WordRing, const N: usize, const LEN: usize>(ring: &R, a: &Storage) -> IntMatrix {
        let mut adjugate = [ring.zero(); LEN];
        expansion::adjugate(&mut { *ring }, N, &load::<R, LEN>(ring, a), &mut adjugate);
        ring.tiny_matrix(N, adjugate)
    }
    for_order!(a, of_order(ring, a.storage))
}

#[inline(always)]
pub(super) fn charpoly<R: WordRing>(ring: &R, a: Tiny) -> IntPoly {
    #[inline(never)]
    fn of_order<R: WordRing, const N: usize, const LEN: usize>(ring: &R, a: &Storage) -> IntPoly {
        let entries = load::<R, LEN>(ring, a);
        let mut coefficients = [ring.zero(); expansion::MOST_ORDER + 1];
        expansion::charpoly(&mut { *ring }, N, &entries, &mut coefficients);
        IntPoly::of_row(ring.tiny_coefficients(&mut coefficients[..N + 1]))
    }
    for_order!(a, of_order(ring, a.storage))
}
