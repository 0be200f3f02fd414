//! What the small eliminations have in common: how far they go, the exchanges of their rows, and their scales.

use super::rings::Residues;
use smallvec::SmallVec;

/// How far an elimination goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Goal {
    /// Only the rows below each pivot are cleared, which gives the rank and the determinant.
    Triangle,
    /// All other rows are cleared, which leaves a multiple of A⁻¹·B in the place of B.
    Solution,
    /// As `Solution` for the identity, each of whose columns takes the place of a column of A as that is cleared.
    Adjugate,
}

/// What is wanted of a system of residues.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Solution,
    /// The solution times the determinant. With the identity as the right-hand side, that is the adjugate.
    TimesDeterminant,
}

/// For each pivot so far, the row that it was taken from.
#[derive(Default)]
pub(super) struct Exchanges(SmallVec<[u8; 64]>);

impl Exchanges {
    /// The number of pivots.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    /// Takes the next pivot from row `found`, and exchanges that row with the first that has no pivot.
    #[inline(always)]
    pub(super) fn bring_up<E>(&mut self, found: usize, rows: &mut [E], row_len: usize) {
        let rank = self.len();
        if found != rank {
            let (above, below) = rows.split_at_mut(found * row_len);
            above[rank * row_len..][..row_len].swap_with_slice(&mut below[..row_len]);
        }
        self.0.push(found as u8);
    }

    #[inline]
    fn pairs(&self) -> impl DoubleEndedIterator<Item = (usize, usize)> {
        self.0.iter().map(|&found| usize::from(found)).enumerate().filter(|(row, found)| row != found)
    }

    #[inline]
    pub(super) fn is_odd(&self) -> bool {
        self.pairs().count() % 2 == 1
    }

    /// An exchange of two rows of A exchanges those columns of its inverse. This gives each pair, the lesser first.
    #[inline]
    pub(super) fn undo_on_columns(&self, mut exchange: impl FnMut(usize, usize)) {
        self.pairs().rev().for_each(|(col, other)| exchange(col, other));
    }
}

/// The products c_0 = 1, c_1, …, c_r of the first pivots of an elimination that has multiplied in place of dividing.
pub(super) struct Scales<'a, R: Residues>(pub(super) &'a [R::Element]);

impl<R: Residues> Scales<'_, R> {
    /// The number of pivots. Modulo a prime it is the rank.
    pub(super) fn pivot_count(&self) -> usize {
        self.0.len() - 1
    }

    fn last(&self) -> R::Element {
        self.0[self.pivot_count()]
    }

    /// The product c_1·…·c_(r−1).
    fn product(&self, ring: &mut R) -> R::Element {
        self.0[..self.pivot_count()].iter().skip(1).fold(ring.one(), |product, &scale| ring.mul(product, scale))
    }

    /// The rank, if every pivot was a unit.
    pub(super) fn rank(&self, ring: &R) -> Option<usize> {
        ring.is_unit(self.last()).then_some(self.pivot_count())
    }

    /// The determinant of a matrix of order n, which is ±c_n/(c_1·…·c_(n−1)) at full rank.
    pub(super) fn det(&self, ring: &mut R, n: usize, is_odd: bool) -> Option<R::Element> {
        if self.pivot_count() < n {
            return self.rank(ring).map(|_| ring.zero());
        }
        let product = self.product(ring);
        let det = ring.mul(self.last(), ring.invert(product)?);
        Some(if is_odd { ring.negate(det) } else { det })
    }

    /// Gives 1/c_n, and the multiple of the solution that is wanted, from one inversion. The rank is full.
    pub(super) fn inverse_and_multiple(
        &self,
        ring: &mut R,
        wanted: Wanted,
        is_odd: bool,
    ) -> Option<(R::Element, R::Element)> {
        let last = self.last();
        if let Wanted::Solution = wanted {
            return Some((ring.invert(last)?, ring.one()));
        }
        let product = self.product(ring);
        let both = ring.mul(product, last);
        let inverse = ring.invert(both)?;
        let square = ring.mul(last, last);
        let det = ring.mul(inverse, square);
        Some((ring.mul(inverse, product), if is_odd { ring.negate(det) } else { det }))
    }
}
