//! Puts the sums of the leaves together by Karatsuba's identity, and carries the columns into limbs.

use super::parameters::{LANES, LaneKernel, LaneVector};
use crate::kernel::multiword::carry::carry_columns;
use crate::kernel::simd::Simd64;

impl LaneKernel {
    /// The columns of the whole sum, from those of its leaves. Both arguments are overwritten.
    #[inline(always)]
    pub(super) fn join<'a, S: Simd64>(
        &self,
        simd: S,
        leaf_sums: &'a mut [LaneVector],
        columns: &'a mut [LaneVector],
    ) -> &'a [LaneVector] {
        let column_count = self.left.digits + self.right.digits - 1;
        if self.levels == 0 {
            return &leaf_sums[..column_count];
        }
        self.isolate_cross_terms(simd, leaf_sums);
        columns.fill([0; LANES]);
        for (leaf, sums) in leaf_sums.chunks_exact(self.leaf_product_len()).enumerate() {
            // Neighbours in a leaf lie 2^levels apart in the whole.
            let targets = columns[self.first_column(leaf)..].iter_mut().step_by(1 << self.levels);
            for (sum, column) in sums.iter().zip(targets) {
                let total = simd.add(simd.load(column), simd.load(sum));
                simd.store(column, total);
            }
        }
        &columns[..column_count]
    }

    /// At every level, turns (E + O)(E' + O') into E·O' + O·E', by taking E·E' and O·O' from it.
    #[inline(always)]
    fn isolate_cross_terms<S: Simd64>(&self, simd: S, leaf_sums: &mut [LaneVector]) {
        for level in 0..self.levels {
            let third = 3usize.pow(level) * self.leaf_product_len();
            for group in leaf_sums.chunks_exact_mut(3 * third) {
                let (known, mixed) = group.split_at_mut(2 * third);
                let (evens, odds) = known.split_at(third);
                for (mixed, (even, odd)) in mixed.iter_mut().zip(evens.iter().zip(odds)) {
                    let cross = simd.sub(simd.load(mixed), simd.add(simd.load(even), simd.load(odd)));
                    simd.store(mixed, cross);
                }
            }
        }
    }

    /// The column of the whole sum to which the lowest column of `leaf` adds.
    #[inline(always)]
    fn first_column(&self, leaf: usize) -> usize {
        /// The powers of x that go with E·E', with O·O' and with the cross term, in the order of the leaves.
        const POWER_OF_X: [usize; 3] = [0, 2, 1];
        let mut ternary_digits = leaf;
        let mut column = 0;
        for level in 0..self.levels {
            column += POWER_OF_X[ternary_digits % 3] << level;
            ternary_digits /= 3;
        }
        column
    }

    /// Sets `limbs` to the sum of the columns, each one digit above the last, modulo their range.
    #[inline(always)]
    pub(super) fn carry<S: Simd64>(&self, simd: S, columns: &[LaneVector], limbs: &mut [LaneVector]) {
        let columns = columns.iter().map(|column| &column[..]);
        carry_columns(simd, self.digit_bits as u32, columns, limbs.iter_mut().map(|limb| &mut limb[..]));
    }
}
