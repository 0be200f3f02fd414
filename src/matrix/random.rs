//! Seeded random matrices, from the ChaCha8 generator (Bernstein, 2008), whose stream is the same on every machine.

use super::int::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::memory;
use crate::runtime::options::Options;
use crate::storage::{Entry, Output, entry_count};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

impl IntMatrix {
    /// A matrix of entries drawn uniformly from −2^(bits−1)..2^(bits−1). A seed gives the same matrix on every machine.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) if `bits` is 0; [`Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// let a = exactmat::IntMatrix::random(3, 4, 8, 1)?;
    /// assert!(a.to_vec::<i8>().is_ok());
    /// # Ok::<(), exactmat::Error>(())
    /// ```
    pub fn random(rows: usize, cols: usize, bits: usize, seed: u64) -> Result<Self> {
        // Other jobs call this, and a new context would lift the limit that theirs has set on idle buffers.
        Self::random_in(Context::plain()?, rows, cols, bits, seed)
    }

    /// As [`random`](Self::random), under the memory limit of `options`.
    pub fn random_with(rows: usize, cols: usize, bits: usize, seed: u64, options: &Options) -> Result<Self> {
        Self::random_in(Context::new(options)?, rows, cols, bits, seed)
    }

    fn random_in(context: Context, rows: usize, cols: usize, bits: usize, seed: u64) -> Result<Self> {
        if bits == 0 {
            fail!(Argument, "a random entry needs at least 1 bit");
        }
        let len = entry_count(rows, cols, bits, context.max_memory())?;
        let mut output = Output::new(len, bits)?;
        // An empty matrix may ask for any width, so it gets no buffer.
        let limb_count = if len == 0 { 0 } else { bits.div_ceil(64) };
        let mut limbs: Vec<u64> = memory::zeroed(limb_count)?;
        let surplus_bits = bits.wrapping_neg() % 64;

        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        let mut band = output.band();
        for at in 0..len {
            limbs.fill_with(|| generator.next_u64());
            // A signed shift drops the surplus bits of the top limb, and extends its sign.
            let top = &mut limbs[limb_count - 1];
            *top = (*top as i64 >> surplus_bits) as u64;
            band.put(at, Entry::from_limbs(&limbs));
        }
        Ok(Self::from_storage(rows, cols, output.finish()?))
    }
}
