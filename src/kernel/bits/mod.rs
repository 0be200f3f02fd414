//! Matrices modulo 2, with 64 entries in a word. Column j of a row is bit j % 64 of its word j / 64.
//!
//! - `words.rs` finds columns within the words of a row.
//! - `product.rs` multiplies.
//! - `columns.rs` exchanges columns, and transposes.

mod columns;
mod product;
mod words;

pub(crate) use columns::{swap_columns, transpose_square};
pub(crate) use product::{BitProduct, dot_each};
pub(crate) use words::{WORD_BITS, mask, word_at, words_of};
