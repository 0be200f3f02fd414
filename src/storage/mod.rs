//! Flat sequences of integers in two's complement: what matrices and polynomials are made of.

mod buffer;
mod builder;
mod entry;
mod integer;
pub(crate) mod norm;
mod output;
mod places;
mod run;
pub(crate) mod sums;

pub use integer::Integer;

pub(crate) use buffer::{Span, Storage, entry_count, entry_size};
pub(crate) use builder::Builder;
pub(crate) use entry::{Entry, add_limbs, add_shifted, extension, negate};
pub(crate) use integer::sealed::Sealed;
pub(crate) use output::{Band, Output};
pub(crate) use places::Places;
pub(crate) use run::{Run, Word};
