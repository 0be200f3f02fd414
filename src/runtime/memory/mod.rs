//! Memory: how much there is, and allocation that fails with an error instead of an abort.

mod allocation;
mod cache;
mod limit;
pub(crate) mod pool;
mod recent;
pub(crate) mod reuse;
mod scratch;
mod spare;

pub(crate) use allocation::{probe, reserve, reserve_small, zeroed};
pub(crate) use cache::Cache;
pub(crate) use limit::{Bytes, limit, refusal, require};
pub(crate) use recent::Recent;
pub(crate) use scratch::Scratch;
pub(crate) use spare::Spare;
