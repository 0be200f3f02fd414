//! The thin layer of intrinsics under every kernel.
//!
//! A kernel is written once over the traits of `traits.rs`. Each instruction set implements them on a *token*: a value
//! that exists only if the CPU has the instructions, which makes the methods safe to call. The idea is that of the
//! `memchr` crate. `model.rs` implements the same traits in scalar code, and is their specification.

pub(super) mod lanes;
pub(super) mod model;
#[cfg(target_arch = "aarch64")]
pub(super) mod neon;
mod permutations;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod token;
mod traits;
#[cfg(target_arch = "x86_64")]
pub(super) mod x86;

pub(super) use traits::{Simd, Simd52, Simd64, SimdFloat};

/// Runs `$body` for each of the listed values of `$k`, where the compiler would not unroll the loop by itself.
macro_rules! unrolled {
    ($k:ident in [$($value:literal),+] $body:block) => {$({
        let $k: usize = $value;
        $body
    })+};
}
pub(super) use unrolled;
