//! Matrices of fractions.
//!
//! Arithmetic has three steps. `clearing` multiplies the denominators away, the integers are multiplied or added, and
//! `quotients` divides again and brings each entry to lowest terms. Zeros are skipped throughout.

mod arithmetic;
pub(super) mod cancel;
pub(super) mod clearing;
mod entrywise;
pub(super) mod fractions;
pub(super) mod matrix;
pub(super) mod over_denominator;
mod quotients;
pub(super) mod scaling;
pub(crate) mod small;
