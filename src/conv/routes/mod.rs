//! The ways to convolve, one to a file or folder. `fermat_ring` is what the two routes modulo 2^K + 1 share.

pub(super) mod carryless;
pub(super) mod dot_products;
pub(super) mod fermat;
mod fermat_ring;
pub(super) mod kronecker;
pub(super) mod ntt;
pub(super) mod schoolbook;
pub(super) mod sliding;
pub(super) mod toom;
