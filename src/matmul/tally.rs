//! Counts of the work that a scheme does, taken as it runs.

use crate::IntView;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Debug, Default)]
pub(crate) struct Tally {
    /// Products of two numbers. A product of blocks counts as those of its rows times its columns.
    multiplications: AtomicU64,
    block_products: AtomicU64,
    widest: AtomicU64,
}

impl Tally {
    pub(crate) fn record(&self, a: IntView, b: IntView) {
        self.multiplications.fetch_add(a.len() as u64 * b.ncols() as u64, Relaxed);
        self.block_products.fetch_add(1, Relaxed);
        self.widest.fetch_max(a.span().bits.max(b.span().bits) as u64, Relaxed);
    }
}

/// `name: value` lines, or nothing if no scheme ran.
impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [multiplications, blocks, widest] =
            [&self.multiplications, &self.block_products, &self.widest].map(|count| count.load(Relaxed));
        if blocks > 0 {
            writeln!(f, "multiplications: {multiplications}\nwidth: {widest} bits, with the sign")?;
        }
        if blocks < multiplications { writeln!(f, "block products: {blocks}") } else { Ok(()) }
    }
}
