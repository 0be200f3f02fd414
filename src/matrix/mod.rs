//! Matrices, their views and polynomials, with the operations that work entry by entry.
//!
//! An [`IntMatrix`] is a shape and one flat storage, and an [`IntView`] borrows a block of it. The work is done on
//! views, by functions that are not generic. A generic public method only converts its arguments or its results.

mod bits;
mod blocks;
mod construct;
mod copy;
mod display;
mod few;
mod floats;
mod int;
pub(crate) mod linear;
mod ops;
mod poly;
mod random;
mod read;
mod select;
#[cfg(test)]
mod tests;
mod view;

pub use int::IntMatrix;
pub use poly::IntPoly;
pub use view::IntView;

pub(crate) use bits::BitMatrix;
pub(crate) use floats::to_floats;
pub(crate) use linear::{Summand, combine, linear_combination};
pub(crate) use ops::matrix_operator;
