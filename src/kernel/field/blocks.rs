//! Products in the small quotient rings where a transform stops early.
//!
//! A *block* of n coefficients is a polynomial modulo x^n − c. The two children of a node with the root w have c = w and
//! c = −w. Coefficient k of the product of blocks x and y is
//!
//! ```text
//! Σ x_i·e_(n + k − i),  where e = (c·y_0, …, c·y_(n−1), y_0, …, y_(n−1)) is the *window* of y.
//! ```
//!
//! Such a sum takes one reduction for many products. On narrow lanes that beats the last levels of the transforms.

use super::arithmetic::Arithmetic;
use super::interface::VECTOR_BYTES;
use super::roots::NodeRoots;
use crate::kernel::simd::lanes::Lanes;
use bytemuck::cast_slice_mut;

/// The most bytes in a block.
pub(super) const BLOCK_BYTES: usize = 512;

/// The windows of this many bytes of blocks are all made before any is read. A load that follows its stores too soon,
/// and does not line up with them, would have to wait.
const BATCH_BYTES: usize = 2 * BLOCK_BYTES;

/// Room for the left factors of a batch, for its windows, and for a vector that reaches past the last.
pub(super) type BlockBuffer = [u64; (3 * BATCH_BYTES + VECTOR_BYTES) / 8];

/// Multiplies each block of `data` by that of `other`, or by itself. `roots` has one root for each pair of blocks.
#[inline(always)]
pub(super) fn multiply_blocks<F: Arithmetic>(
    f: F,
    data: &mut [F::Value],
    other: Option<&[F::Value]>,
    block: usize,
    roots: NodeRoots<F::Value>,
    buffer: &mut BlockBuffer,
) {
    let batch_len = BATCH_BYTES / size_of::<F::Value>();
    let (factors, windows) = cast_slice_mut::<u64, F::Value>(buffer).split_at_mut(batch_len);
    for (index, batch) in data.chunks_mut(batch_len).enumerate() {
        let start = index * batch_len;
        for (factor, values) in factors.chunks_exact_mut(F::LANES).zip(batch.chunks_exact(F::LANES)) {
            f.store(factor, f.balance(f.reduce(f.load(values))));
        }
        let right = other.map_or(&*batch, |other| &other[start..][..batch.len()]);
        let first_pair = start >> (block.ilog2() + 1);
        let roots = NodeRoots { values: &roots.values[first_pair..], quotients: &roots.quotients[first_pair..] };
        // With a constant length the loops over a block unroll.
        if const { size_of::<F::Value>() < 8 } && block == F::LANES {
            fill_windows(f, right, F::LANES, roots, windows);
            slide(f, factors, windows, F::LANES, batch);
        } else {
            fill_windows(f, right, block, roots, windows);
            slide(f, factors, windows, block, batch);
        }
    }
}

/// Writes the window of each block of `right`.
#[inline(always)]
fn fill_windows<F: Arithmetic>(
    f: F,
    right: &[F::Value],
    block: usize,
    roots: NodeRoots<F::Value>,
    windows: &mut [F::Value],
) {
    let pairs = right.chunks_exact(2 * block).zip(windows.chunks_exact_mut(4 * block));
    for ((pair, windows), of_pair) in pairs.zip(roots.groups(1)) {
        let root = of_pair.splat(f, 0);
        for at in (0..block).step_by(F::LANES) {
            let first = f.load(&pair[at..]);
            f.store(&mut windows[at..], f.balance(f.mul(first, root)));
            f.store(&mut windows[block + at..], f.balance(f.reduce(first)));

            let second = f.reduce(f.load(&pair[block + at..]));
            let negated = f.sub(f.lanes().splat(0), second);
            f.store(&mut windows[2 * block + at..], f.balance(f.mul(negated, root)));
            f.store(&mut windows[3 * block + at..], f.balance(second));
        }
    }
}

/// Sets each block of `products` from the same block of `factors` and its window.
#[inline(always)]
fn slide<F: Arithmetic>(f: F, factors: &[F::Value], windows: &[F::Value], block: usize, products: &mut [F::Value]) {
    // Any arithmetic takes 8 terms in a sum, so for so short a block this is a constant.
    let terms = if block <= 8 { block } else { block.min(1 << f.terms().ilog2()) };
    for (index, (product, factor)) in products.chunks_exact_mut(block).zip(factors.chunks_exact(block)).enumerate() {
        let window = &windows[2 * block * index..][..2 * block + 1];
        for at in (0..block).step_by(F::LANES) {
            let mut total = f.lanes().splat(0);
            let mut first = 0;
            while first < block {
                let window = &window[block + at + 1 - first - terms..];
                let part = f.finish(f.add_sliding(f.empty_sum(), &factor[first..][..terms], window));
                total = if first == 0 { part } else { f.reduce(f.add(total, part)) };
                first += terms;
            }
            f.store(&mut product[at..], total);
        }
    }
}
