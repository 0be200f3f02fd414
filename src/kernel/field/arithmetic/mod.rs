//! The ways to compute modulo a prime p. Each implements the trait of `operations.rs`, and proves its own ranges.
//!
//! | file | primes | lanes | narrow | wide |
//! |---|---|---|---|---|
//! | `shoup.rs`, lazy | below 2^14 or 2^30 | 16 or 32 bits | 0 ≤ x < 2p | 0 ≤ x < 4p |
//! | `shoup.rs`, tight | below 2^15 or 2^31 | 16 or 32 bits | 0 ≤ x < p | 0 ≤ x < 2p |
//! | `doubles.rs` | below 2^50 | `f64` | −p ≤ x ≤ p | −2p ≤ x ≤ 2p |
//! | `ifma.rs` | below 2^50 | 64 bits | 0 ≤ x < 2p | 0 ≤ x < 4p |
//! | `shoup_words.rs` | below 2^62 | 64 bits | 0 ≤ x < 2p | 0 ≤ x < 4p |
//! | `montgomery.rs` | any that fits a lane | 32 or 64 bits | 0 ≤ x < p | 0 ≤ x < p |

mod doubles;
mod ifma;
mod montgomery;
mod operations;
mod scalar;
mod shoup;
mod shoup_words;

pub(super) use doubles::FusedDoubles;
pub(super) use ifma::{Montgomery52, RADIX_BITS, RADIX_MASK};
pub(super) use montgomery::Montgomery;
pub(super) use operations::{Arithmetic, RootVector};
pub(crate) use scalar::{inverse_modulo, mul_modulo, wrapping_inverse};
pub(super) use shoup::Shoup;
pub(super) use shoup_words::ShoupWords;
