//! Moduli: finding them, computing with them, and Chinese remaindering.

mod basis;
mod family;
pub(crate) mod word;

pub(crate) use basis::Basis;
pub(crate) use family::Family;
