//! The product modulo 2, in bands of rows that threads share.

use crate::kernel::bits::BitProduct;
use crate::kernel::{BlockMut, Isa};
use crate::matmul::cost::Rates;
use crate::matrix::BitMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::parallel;
use crate::runtime::scheme::ProductShape;

/// A thread takes at least this many rows, so that they repay its tables.
const FEWEST_BAND_ROWS: usize = 64;

/// A thread takes at most this many rows before it asks whether the work was cancelled.
const MOST_BAND_ROWS: usize = 2048;

/// One operation on a 32-bit lane does this many products of bits, if the lookups of the tables are counted.
const PRODUCTS_PER_OPERATION: f64 = 110.0;

/// The time of a product of this shape.
pub(crate) fn nanos(isa: Isa, shape: ProductShape) -> f64 {
    Rates::of(isa).operations(1.0 / PRODUCTS_PER_OPERATION, shape.rows as f64 * shape.inner as f64 * shape.cols as f64)
}

/// Adds `product` to `result`.
pub(crate) fn add_product(isa: Isa, threads: usize, result: BlockMut<u64>, product: &BitProduct) -> Result<()> {
    let add_band = |(rows, band): (_, BlockMut<u64>)| {
        let left = product.left.map(|left| left.part(rows, 0..left.cols));
        let mut scratch = Scratch::new(BitProduct::scratch_words(band.rows, product.right.rows))?;
        BitProduct { left, ..product.clone() }.add_to(isa, band, &mut scratch);
        Ok(())
    };
    if result.rows <= FEWEST_BAND_ROWS {
        return add_band((0..result.rows, result));
    }
    let band_rows = result.rows.div_ceil(threads).clamp(FEWEST_BAND_ROWS, MOST_BAND_ROWS);
    parallel::for_each(threads, result.bands(band_rows), add_band)
}

impl Context<'_> {
    /// The product modulo 2. The caller has checked the shapes.
    pub(crate) fn product_of_bits(self, a: &BitMatrix, b: &BitMatrix) -> Result<BitMatrix> {
        let threads = self.threads(nanos(self.isa, ProductShape::new(a.rows, a.cols, b.cols)));
        let scratch_bytes = (threads * BitProduct::scratch_words(a.rows, a.cols) * size_of::<u64>()) as f64;
        let bytes = a.bytes() + b.bytes() + BitMatrix::bytes_of(a.rows, b.cols) + scratch_bytes;
        self.require("this product", bytes)?;
        let mut result = BitMatrix::zeros(a.rows, b.cols)?;
        self.count(|counts| {
            counts.multiply(a.rows * a.cols * b.cols, 1);
            counts.memory = bytes as u64;
        });
        self.note(format_args!(
            "method: classical\nkernel: {}, packed bits, tables of 4 rows\nmoduli: 2",
            self.isa.name()
        ));
        if a.rows > 0 && a.cols > 0 && b.cols > 0 {
            let product =
                BitProduct { left: Some(a.as_block()), first_left_col: 0, right: b.as_block(), cols: 0..b.cols };
            add_product(self.isa, threads, result.as_block_mut(), &product)?;
        }
        Ok(result)
    }
}
