//! Moduli in which a power of two is a root of unity, and the factors of 2^n ± 1 from which they come.
//!
//! ```
//! use exactmat::modulus;
//! let found = modulus::candidates(6, 12)?;
//! assert!(found.iter().any(|modulus| *modulus.value() == 5419u32.into() && modulus.root_exponent() == 7));
//! # Ok::<(), exactmat::Error>(())
//! ```

mod argument;
mod baillie_psw;
pub(crate) mod crt;
pub(crate) mod cyclotomic;
mod factor;
mod finder;
mod primality;
mod root;
mod sign;
mod tables;
pub(crate) mod word;

pub use factor::primality;
pub use finder::{candidates, find};
pub use primality::{Factor, Primality};
pub use root::Modulus;
pub use sign::Sign;
pub use tables::{Tables, factor};

pub(crate) use argument::{MAX_PERIOD, positive, require_order};
pub(crate) use baillie_psw::next_prime;
pub(crate) use finder::fermat_modulus;
pub(crate) use primality::screen;
