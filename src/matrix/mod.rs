//! Matrices and their views, with the operations that work entry by entry.

mod blocks;
mod display;
mod int;
mod linear;
mod ops;
mod random;
mod view;

pub use int::IntMatrix;
pub use view::IntView;

pub(crate) use ops::matrix_operator;
