//! The inner loops of the library, for each instruction set. This folder holds the only `unsafe` code.
//!
//! Every kernel is written once over the traits of [`simd`]. An [`Isa`] holds a token that exists only if the CPU has
//! the instructions, so everything that is exported from here is safe to call. These are the families of kernels:
//!
//! | where | what it multiplies | on what |
//! |---|---|---|
//! | [`integer`] | matrices of small digits or residues | dot products of 8-bit or 16-bit integers |
//! | [`float`] | matrices modulo a prime below 2^24, with no packing | `f64`s that hold integers |
//! | [`modular`] | matrices modulo any number up to 2^64, in place | shorts, `f32`s, `f64`s or 32-bit halves |
//! | [`half_words`] | small matrices of 32-bit entries, with no packing | 64-bit lanes |
//! | [`bits`] | matrices modulo 2 | words of 64 entries |
//! | [`field`] | polynomials modulo a prime below 2^64, by transforms | lanes of 16, 32 or 64 bits, or `f64`s |
//! | [`sliding`] | short polynomials, by the definition | lanes of 16 or 32 bits |
//! | [`carryless`] | short polynomials modulo 2 | bits |
//! | [`weighted`] | integers by constants, modulo any word | 64-bit lanes |
//! | [`multiword`] | integers of several limbs | 64-bit lanes |
#![allow(unsafe_code)]

pub(crate) mod bits;
mod block;
mod carryless;
mod field;
mod float;
mod half_words;
mod integer;
mod isa;
mod microarchitecture;
mod modular;
pub(crate) mod multiword;
pub(crate) mod os;
mod prefetch;
mod rounding;
mod simd;
mod sliding;
mod weighted;

pub(crate) use block::{Block, BlockMut, cut};
pub(crate) use carryless::CarrylessMultiplier;
pub(crate) use field::{
    Butterflies, Cross, Direction, Field, FieldKind, GOLDILOCKS, LEAF_BYTES, Remainders, Root, VECTOR_BYTES, Vector,
    inverse_modulo, mul_modulo, wrapping_inverse,
};
pub(crate) use float::{CrossKernel, CrossPivot, FloatField, FloatRows, LeftFactor, Panels, RowUpdate};
pub(crate) use half_words::{HALF_WORDS_OVERRUN, multiply_half_words};
pub(crate) use integer::{
    Cofactors, FRACTION_DIGITS, Kernel, Lane, MAX_TILE_COLS, MAX_TILE_ROWS, Operands, Powers, Reducer, Side, Wrapping,
};
pub(crate) use isa::{Isa, Level, UnknownIsa};
pub(crate) use microarchitecture::Microarchitecture;
pub(crate) use modular::{ModularKernel, Multiplier, Residue, RowKernel, RowsUpdate, Sign, WordModulus};
pub(crate) use prefetch::prefetch;
pub(crate) use rounding::{ROUNDER, to_float, to_integer};
pub(crate) use sliding::{SlidingDigit, SlidingLayout, SlidingPlanes};
pub(crate) use weighted::{WeightedLine, WeightedSum};
