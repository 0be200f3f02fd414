//! Routes for small or thin products of entries that fit a word. They pack nothing, and so start at once.
//!
//! [`bands`] is the loop over the result that these routes share with the multiword and the sparse ones.

pub(super) mod bands;
pub(super) mod doubles;
pub(super) mod tiny;
pub(super) mod words;
pub(super) mod zeros;
