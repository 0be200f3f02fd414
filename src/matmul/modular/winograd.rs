//! Strassen's algorithm in Winograd's form, on blocks of residues in place: 7 products and 14 additions a level.
//!
//! Each product is added to its result. So three of the seven go straight into their quarters, and a row, a column or a
//! term that is left over by the halving is one more thin product.

use crate::kernel::Sign::{Minus, Plus};
use crate::kernel::{Block, BlockMut, ModularKernel, Residue, WordModulus};
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::scheme::ProductShape;
use crate::runtime::{parallel, progress};

/// A kernel, with the levels above it and the threads that share the rows.
#[derive(Clone, Copy)]
pub(crate) struct ModularProduct<'a> {
    pub(crate) kernel: &'a ModularKernel,
    pub(crate) levels: u32,
    pub(crate) threads: usize,
}

impl ModularProduct<'_> {
    /// The part of a product that one of so many threads computes.
    pub(crate) fn share(shape: ProductShape, threads: usize) -> ProductShape {
        ProductShape { rows: shape.rows.div_ceil(threads), ..shape }
    }

    /// The working space of one thread, whose share has this shape.
    pub(crate) fn scratch_bytes(modulus: WordModulus, share: ProductShape, levels: u32) -> f64 {
        let ProductShape { rows, inner, cols } = share;
        let entries = inner as f64 * (rows + cols) as f64 + rows as f64 * cols as f64;
        // Each level takes a quarter of each of its matrices, and 1/4 + 1/16 + … comes to just under a third.
        let temporaries = if levels == 0 { 0.0 } else { entries / 3.0 };
        temporaries * modulus.residue_bytes() as f64 + ModularKernel::most_scratch_bytes(modulus, inner, cols)
    }

    /// Adds `left`·`right` to `result`. None of the three is empty.
    #[inline]
    pub(crate) fn add<T: Residue>(self, result: BlockMut<T>, left: Block<T>, right: Block<T>) -> Result<()> {
        if self.threads == 1 {
            return self.recurse(self.levels, result, left, right);
        }
        let band_rows = result.rows.div_ceil(self.threads);
        parallel::for_each(self.threads, result.bands(band_rows), |(rows, band)| {
            self.recurse(self.levels, band, left.part(rows, 0..left.cols), right)
        })
    }

    fn recurse<T: Residue>(self, levels: u32, mut result: BlockMut<T>, left: Block<T>, right: Block<T>) -> Result<()> {
        let ProductShape { rows, inner, cols } = ProductShape::new(result.rows, left.cols, result.cols);
        if levels == 0 || rows.min(inner).min(cols) < 2 {
            let mut scratch = Scratch::new(self.kernel.scratch_words(inner, cols))?;
            self.kernel.add_product(result, left, right, &mut scratch);
            return Ok(());
        }
        progress::check()?;
        let even = ProductShape::new(rows & !1, inner & !1, cols & !1);
        self.level(levels, result.part(0..even.rows, 0..even.cols), left, right)?;
        if even.inner < inner {
            let last_col = left.part(0..even.rows, even.inner..inner);
            let last_row = right.part(even.inner..inner, 0..even.cols);
            self.recurse(0, result.part(0..even.rows, 0..even.cols), last_col, last_row)?;
        }
        if even.cols < cols {
            let last_col = right.part(0..inner, even.cols..cols);
            self.recurse(0, result.part(0..even.rows, even.cols..cols), left.part(0..even.rows, 0..inner), last_col)?;
        }
        if even.rows < rows {
            self.recurse(0, result.part(even.rows..rows, 0..cols), left.part(even.rows..rows, 0..inner), right)?;
        }
        Ok(())
    }

    /// One level, for a result of even dimensions. It takes the terms up to the last even number of them.
    fn level<T: Residue>(self, levels: u32, mut c: BlockMut<T>, a: Block<T>, b: Block<T>) -> Result<()> {
        let kernel = self.kernel;
        let ProductShape { rows, inner, cols } = ProductShape::new(c.rows / 2, a.cols / 2, c.cols / 2);
        let [a11, a12, a21, a22] = quarters(a, rows, inner);
        let [b11, b12, b21, b22] = quarters(b, inner, cols);
        let top = 0..rows;
        let bottom = rows..2 * rows;
        let near = 0..cols;
        let far = cols..2 * cols;

        let mut temporaries = Scratch::<T>::new(rows * inner + inner * cols + rows * cols)?;
        let (s, rest) = temporaries.split_at_mut(rows * inner);
        let (t, p) = rest.split_at_mut(inner * cols);
        // These hold a sum of quarters of A, a sum of quarters of B, and a sum of products.
        let mut s = BlockMut::contiguous(s, rows, inner);
        let mut t = BlockMut::contiguous(t, inner, cols);
        let mut p = BlockMut::contiguous(p, rows, cols);
        let multiply = |result: BlockMut<T>, x: Block<T>, y: Block<T>| self.recurse(levels - 1, result, x, y);
        let add = |quarter: BlockMut<T>, p: &BlockMut<T>| kernel.add(quarter, None, Plus, Some(p.as_block()));

        // P5 = (A21 + A22)·(B12 − B11) goes to C12 and C22.
        kernel.add(s.reborrow(), Some(a21), Plus, Some(a22));
        kernel.add(t.reborrow(), Some(b12), Minus, Some(b11));
        p.entries.fill(T::wrap(0));
        multiply(p.reborrow(), s.as_block(), t.as_block())?;
        add(c.part(top.clone(), far.clone()), &p);
        add(c.part(bottom.clone(), far.clone()), &p);

        // P1 = A11·B11 and P2 = A12·B21 go to C11.
        p.entries.fill(T::wrap(0));
        multiply(p.reborrow(), a11, b11)?;
        add(c.part(top.clone(), near.clone()), &p);
        multiply(c.part(top.clone(), near.clone()), a12, b21)?;

        // P6 = (A21 + A22 − A11)·(B22 − B12 + B11) joins P1, and both go to C12.
        kernel.add(s.reborrow(), None, Minus, Some(a11));
        kernel.add(t.reborrow(), Some(b22), Minus, None);
        multiply(p.reborrow(), s.as_block(), t.as_block())?;
        add(c.part(top.clone(), far.clone()), &p);

        // P3 = (A12 − A21 − A22 + A11)·B22 goes to C12.
        kernel.add(s.reborrow(), Some(a12), Minus, None);
        multiply(c.part(top, far.clone()), s.as_block(), b22)?;

        // P4 = A22·(B21 − B22 + B12 − B11) goes to C21.
        kernel.add(t.reborrow(), Some(b21), Minus, None);
        multiply(c.part(bottom.clone(), near.clone()), a22, t.as_block())?;

        // P7 = (A11 − A21)·(B22 − B12) joins P1 and P6, and all three go to C21 and C22.
        kernel.add(s.reborrow(), Some(a11), Minus, Some(a21));
        kernel.add(t.reborrow(), Some(b22), Minus, Some(b12));
        multiply(p.reborrow(), s.as_block(), t.as_block())?;
        add(c.part(bottom.clone(), near), &p);
        add(c.part(bottom, far), &p);
        Ok(())
    }
}

/// The four blocks of this shape from the top left of `block`, row after row.
fn quarters<T: Copy>(block: Block<T>, rows: usize, cols: usize) -> [Block<T>; 4] {
    [(0, 0), (0, cols), (rows, 0), (rows, cols)].map(|(row, col)| block.part(row..row + rows, col..col + cols))
}
