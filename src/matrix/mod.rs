//! Storage and views. No algorithms.

mod builder;
mod display;
mod entry;
mod int;
mod integer;
mod linear;
mod ops;
mod output;
mod random;
mod run;
mod storage;
mod view;

pub use int::IntMatrix;
pub use integer::Integer;
pub use view::IntView;

pub(crate) use builder::Builder;
pub(crate) use entry::{Entry, extension, negate};
pub(crate) use integer::sealed::Sealed;
pub(crate) use linear::add_shifted;
pub(crate) use ops::matrix_operator;
pub(crate) use output::{Band, Output};
pub(crate) use run::{Run, Word};
pub(crate) use storage::{Span, Storage, entry_count, entry_size};
