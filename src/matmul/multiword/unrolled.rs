//! Small products of entries of up to eight limbs, by the unrolled loops of `small/signed.rs`.

use crate::matmul::cost::{self, Estimate};
use crate::matmul::problem::Problem;
use crate::matrix::{IntMatrix, IntView};
use crate::small::cells::with_cells;
use crate::small::signed;
use crate::storage::Run;

/// On entries of one limb, this kernel beats the loops on words if no side is longer than this.
const ONE_LIMB_SIDE: usize = 4;

/// The kernel takes at most this many products of limbs, since it runs on one thread and cannot be cancelled.
const MOST_LIMB_PRODUCTS: usize = 400_000;

/// Converting an entry, or starting and storing a sum, takes as long as this many products for each limb.
const PRODUCTS_PER_ENTRY_LIMB: f64 = 5.0;

#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Unrolled {
    /// The limbs to which each entry is padded.
    limbs: usize,
}

impl Unrolled {
    /// The kernel for an m×k by k×n product of entries of `bits` bits, if the product is small enough.
    #[inline(always)]
    pub(super) fn new(m: usize, k: usize, n: usize, bits: usize) -> Option<Self> {
        let kernel = Self { limbs: signed::padded_width(bits.div_ceil(64))? };
        let suits = match kernel.limbs {
            1 => bits > 32 && m.max(k).max(n) <= ONE_LIMB_SIDE,
            _ => kernel.limb_products(m, k, n) <= MOST_LIMB_PRODUCTS,
        };
        suits.then_some(kernel)
    }

    #[inline(always)]
    pub(super) fn limb_products(self, m: usize, k: usize, n: usize) -> usize {
        [self.limbs, self.limbs, m, k, n].into_iter().fold(1, usize::saturating_mul)
    }

    pub(super) fn estimate(self, problem: &Problem) -> Estimate {
        let (m, k, n) = problem.sizes();
        let limbs = self.limbs as f64;
        let entry_limbs = limbs * (k * (m + n) + 2.0 * m * n);
        let products = m * k * n * limbs * limbs + PRODUCTS_PER_ENTRY_LIMB * entry_limbs;
        // A sum has one more limb than two factors, and is copied once.
        let words = 2.0 * limbs * k * (m + n) + (2.0 * limbs + 1.0) * (n + 2.0 * m * n);
        Estimate { nanos: 2.0 * cost::SMALL_RESULT + products * cost::LIMB_PRODUCT, bytes: 8.0 * words }
    }

    #[inline(never)]
    pub(in crate::matmul) fn run(self, a: IntView, b: IntView) -> IntMatrix {
        let (m, k) = a.shape();
        let n = b.ncols();
        let width = self.limbs;
        with_cells(width * k * (m + n) + (2 * width + 1) * m * n, 0, |cells| {
            let (left, cells) = cells.split_at_mut(width * m * k);
            let (right, sums) = cells.split_at_mut(width * k * n);
            let sides = [m, k, n];
            signed::multiply(width, sides, as_limbs(a, width, left), as_limbs(b, width, right), sums);
            IntMatrix::of_limbs(m, n, 2 * width + 1, sums)
        })
    }
}

/// The entries in `width` limbs each. They are borrowed if they are stored so, and else copied to `buffer`.
#[inline(always)]
fn as_limbs<'a>(view: IntView<'a>, width: usize, buffer: &'a mut [u64]) -> &'a [u64] {
    match view.whole_run() {
        Some(Run::Limbs { width: own, limbs }) if own == width => limbs,
        Some(Run::I64(words)) if width == 1 => bytemuck::cast_slice(words),
        _ => {
            view.write_limbs(width, buffer, view.ncols());
            buffer
        }
    }
}
