//! Matrices, their views and polynomials, with the operations that work entry by entry.

mod blocks;
mod display;
mod int;
mod linear;
mod ops;
mod poly;
mod random;
mod select;
mod view;

pub use int::IntMatrix;
pub use poly::IntPoly;
pub use view::IntView;

pub(crate) use linear::{combine, combine_shifted};
pub(crate) use ops::matrix_operator;
