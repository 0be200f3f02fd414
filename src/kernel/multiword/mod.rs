//! Kernels for products of integers of several limbs. A limb is one 64-bit word of such an integer, lowest first.
//!
//! - [`addmul`] adds a whole integer times one limb to a sum. It needs no conversion of its operands.
//! - [`carry`] turns columns of sums into limbs.
//! - [`columns`] sums many products column by column, and carries once for each column.
//! - [`fixed`] multiplies integers of a few limbs in the registers.
//! - [`lanes`] computes four sums of products at once, one in each lane of a vector.
//! - [`planes`] sums shifted integers, one in each lane of a vector.

pub(crate) mod addmul;
pub(crate) mod carry;
pub(crate) mod columns;
pub(crate) mod fixed;
pub(crate) mod lanes;
pub(crate) mod planes;
