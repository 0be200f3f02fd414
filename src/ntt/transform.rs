//! A cyclic [`NttPlan`] on words, whose long transforms run on all threads.

use super::plan::NttPlan;
use crate::kernel::Direction;
use crate::runtime::error::{Result, fail};
use std::fmt;

/// The fewest values in a [`Transform`].
const LEAST_LEN: usize = 32;

/// Its primes are below 2 to this power.
const PRIME_BITS: u32 = 50;

/// Transforms of fewer values than this stay off the thread pool.
const PARALLEL_LEN: usize = 1 << 17;

/// The cyclic transform of one length modulo one prime: made once, and run often.
///
/// [`NttPlan`] takes more lengths, primes and types. This one differs in that a long transform runs on all threads.
///
/// ```
/// use exactmat::ntt::Transform;
/// let prime = 998_244_353;
/// let transform = Transform::new(64, prime)?;
/// let mut x = [0; 64];
/// x[..2].copy_from_slice(&[3, 1]);
/// transform.forward(&mut x)?;
/// x.iter_mut().for_each(|value| *value = *value * *value % prime);
/// transform.inverse(&mut x)?;
/// assert_eq!(x[..4], [9, 6, 1, 0]);
/// # Ok::<(), exactmat::Error>(())
/// ```
#[derive(Clone)]
pub struct Transform {
    plan: NttPlan,
    threads: usize,
}

impl Transform {
    /// Prepares transforms of `len` values modulo `prime`.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) unless `len` is a power of two from 32 on, and `prime` is a prime below
    /// 2^50 that is 1 modulo `len`; [`Limit`](crate::ErrorKind::Limit) if `len` values do not fit in memory.
    pub fn new(len: usize, prime: u64) -> Result<Self> {
        if !len.is_power_of_two() || len < LEAST_LEN {
            fail!(Argument, "a transform's length must be a power of two from {LEAST_LEN} on, not {len}");
        }
        if prime >> PRIME_BITS != 0 || prime % len as u64 != 1 || !primal::is_prime(prime) {
            fail!(Argument, "{prime} is not a prime below 2^50 that is 1 modulo {len}");
        }
        let threads = if len < PARALLEL_LEN { 1 } else { rayon::current_num_threads() };
        Ok(Self { plan: NttPlan::cyclic(len, prime)?, threads })
    }

    /// Replaces the coefficients of a polynomial by its values at all the roots of unity of the plan's order. They stand
    /// as [`NttPlan`] describes.
    ///
    /// # Errors
    /// [`Shape`](crate::ErrorKind::Shape) if `data` has another length; [`Argument`](crate::ErrorKind::Argument) if a
    /// number is not below the prime. Then `data` is unchanged.
    pub fn forward(&self, data: &mut [u64]) -> Result<()> {
        self.plan.transform(Direction::Forward, data, self.threads)
    }

    /// Undoes [`forward`](Self::forward), the division by the length included.
    ///
    /// # Errors
    /// As [`forward`](Self::forward).
    pub fn inverse(&self, data: &mut [u64]) -> Result<()> {
        self.plan.transform(Direction::Inverse, data, self.threads)
    }
}

impl fmt::Debug for Transform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transform").field("len", &self.plan.length()).field("prime", &self.plan.prime()).finish()
    }
}
