//! Flat sequences of integers in two's complement: what matrices and polynomials are made of.
//!
//! A [`Storage`] keeps its entries in the narrowest form that holds them: as primitives of 1, 2, 4 or 8 bytes, as
//! equally many limbs each, or each at its own width. Its [`Span`] says how wide they are. A few entries lie inside the
//! value itself.
//!
//! - To read it, borrow a [`Run`] of consecutive entries, or one [`Entry`].
//! - To make one at a width that is known beforehand, write the [`Band`]s of an [`Output`].
//! - To make one from entries of unknown width, push them to a [`Builder`].

mod band;
mod buffer;
mod builder;
mod convert;
mod dispatch;
mod entry;
mod few;
mod integer;
mod limbs;
pub(crate) mod norm;
mod output;
mod pieces;
mod places;
mod run;
mod scan;
mod span;
pub(crate) mod sums;
#[cfg(test)]
mod tests;

pub use integer::Integer;

pub(crate) use band::Band;
pub(crate) use buffer::{Storage, Words, entry_count, entry_size};
pub(crate) use builder::Builder;
pub(crate) use entry::{Entry, add_shifted, signed_bigint};
pub(crate) use integer::sealed::{Primitives, Sealed};
pub(crate) use limbs::{add_limbs, extension, negate};
pub(crate) use output::Output;
pub(crate) use places::Places;
pub(crate) use run::{Primitive, Run};
pub(crate) use span::Span;
