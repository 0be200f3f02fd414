//! Exact convolutions.

mod pseudo;

pub use pseudo::pseudo_cyclic;
