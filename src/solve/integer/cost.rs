//! What each route is expected to take: its time in nanoseconds on one thread, and the memory that routes share.
//!
//! A time is counts of operations times rates. The tables `solving` and `odd-solving` of benches/peers set the rates.

use super::dixon::digit_count;
use crate::bigint::product;
use crate::kernel::{Isa, Level};
use crate::matrix::IntView;
use crate::runtime::context::Context;
use crate::solve::field::FLOAT_BITS;
use crate::solve::field::primes::{MAX_BITS, PRIME_BITS};
use num_bigint::BigInt;

// These are the rates of an elimination modulo one prime, beside its multiply-adds.
const ELIMINATION_SETUP: f64 = 500.0;
const PER_PIVOT: f64 = 250.0;
const REDUCE_SHORT_ENTRY: f64 = 2.5;
const REDUCE_LONG_ENTRY: f64 = 3.0;
const FOLD_LIMB: f64 = 0.4;
const PER_SIDE_ENTRY: f64 = 3.0;

// These are the rates of Chinese remaindering.
const MULTIMODULAR_SETUP: f64 = 4000.0;
const PER_PRIME: f64 = 800.0;
const PER_RESIDUE: f64 = 3.0;
const PER_RESIDUE_AND_PRIME: f64 = 0.2;
/// Beyond this many primes, the time for one residue stops growing.
const QUADRATIC_PRIMES: f64 = 600.0;
/// Preparing the primes costs as much as remaindering this many values.
const PREPARATION_VALUES: f64 = 8.0;

// These are the rates of lifting.
const LIFTING_SETUP: f64 = 3000.0;
const PACK_DIGIT: f64 = 4.0;
const PER_STEP: f64 = 200.0;
const PER_RESIDUAL_DIGIT: f64 = 12.0;
const RECONSTRUCT_BIT: f64 = 15.0;
/// Short reconstructions are quadratic. The time for each bit grows by a nanosecond with every so many bits.
const RECONSTRUCT_BITS_PER_NANO: f64 = 2500.0;
/// Beyond this many bits, the time for each hardly grows.
const QUADRATIC_BITS: f64 = 300_000.0;
/// This is the time of all the guesses at a probe, for each bit to which it is lifted.
const GUESS_BIT: f64 = 60.0;
/// This is the time to assemble one bit of one entry of a lifted solution and to multiply it back.
pub(super) const PROVE_BIT: f64 = 3.0;

// A probe is wasted where the answer is as long as its bound. These shares of the work may go to its lifter and its steps.
const LIFTER_SHARE: f64 = 0.1;
const PROBE_SHARE: f64 = 0.04;

// The bound from nearly orthogonal rows takes this time for each entry, and so many multiply-adds for each term.
const ORTHOGONAL_ENTRY: f64 = 30.0;
const ORTHOGONAL_MULTIPLY_ADDS: f64 = 1.3;
const ORTHOGONAL_MULTIPLY_ADDS_PER_BIT: f64 = 0.03;

// These are the counts of fraction-free elimination. An update is two products and a division, which counts as two.
const PRODUCTS_PER_UPDATE: f64 = 4.0;
/// The first step divides by 1.
const PRODUCTS_PER_FIRST_UPDATE: f64 = 2.0;
/// A right-hand side is also substituted back, which makes it cost this many columns.
const COLUMNS_PER_SIDE: f64 = 1.5;
/// Fraction-free elimination is this many times faster on `i64` than on `BigInt`.
pub(super) const WORD_SPEEDUP: f64 = 20.0;

/// The time of one multiply-add in an elimination modulo a small prime.
pub(crate) fn elimination_multiply_add(isa: Isa) -> f64 {
    match isa.level() {
        Level::Portable => 0.3,
        Level::Neon | Level::Avx2 => 0.08,
        Level::Avx512 => 0.045,
    }
}

/// The time of one multiply-add in the product of a vector and a matrix modulo a small prime.
fn vector_multiply_add(isa: Isa) -> f64 {
    match isa.level() {
        Level::Portable => 0.4,
        Level::Neon | Level::Avx2 => 0.13,
        Level::Avx512 => 0.1,
    }
}

/// The time to reduce `a` and `sides` right-hand sides modulo one prime, and to eliminate.
fn elimination(isa: Isa, a: IntView, sides: usize) -> f64 {
    let n = a.nrows() as f64;
    let sides = sides as f64;
    let reduction = if a.span().bits <= FLOAT_BITS {
        REDUCE_SHORT_ENTRY * n * n
    } else {
        REDUCE_LONG_ENTRY * n * n + FOLD_LIMB * a.span().limbs as f64
    };
    let arithmetic = elimination_multiply_add(isa) * n * n * (n / 3.0 + sides);
    ELIMINATION_SETUP + PER_PIVOT * n + reduction + PER_SIDE_ENTRY * n * sides + arithmetic
}

/// The time of an elimination for each prime that results of 2^`bound` need, and of the remaindering.
pub(super) fn multimodular(isa: Isa, a: IntView, sides: usize, bound: f64) -> f64 {
    if bound > MAX_BITS {
        return f64::INFINITY;
    }
    let primes = bound / PRIME_BITS + 1.0;
    let values = (a.nrows() * sides + 1) as f64;
    let per_residue = PER_RESIDUE + PER_RESIDUE_AND_PRIME * primes.min(QUADRATIC_PRIMES);
    let per_prime = elimination(isa, a, sides) + PER_PRIME + (values + PREPARATION_VALUES) * per_residue;
    MULTIMODULAR_SETUP + primes * per_prime
}

/// The time of the characteristic polynomial, by a Krylov sequence for each prime that coefficients of 2^`bound` need.
pub(crate) fn krylov(isa: Isa, a: IntView, bound: f64) -> f64 {
    let sequences = bound / PRIME_BITS * vector_multiply_add(isa) * (a.nrows() as f64).powi(3);
    multimodular(isa, a, 1, bound) + sequences
}

/// The time to lift `sides` solutions to `bits` bits and reconstruct them, when an entry of `a` has `digits` digits.
pub(super) fn lifting(isa: Isa, a: IntView, digits: usize, sides: usize, bits: f64) -> f64 {
    let steps = sides as f64 * lifting_step(isa, a, digits) * bits / PRIME_BITS;
    let reconstruction = bits * (RECONSTRUCT_BIT + bits.min(QUADRATIC_BITS) / RECONSTRUCT_BITS_PER_NANO);
    lifter(isa, a, digits) + steps + reconstruction
}

/// The time to prepare `a` for lifting: an inversion, and the packing of the inverse and of each digit.
fn lifter(isa: Isa, a: IntView, digits: usize) -> f64 {
    LIFTING_SETUP + elimination(isa, a, a.nrows()) + PACK_DIGIT * a.len() as f64 * (digits + 1) as f64
}

/// The time of a step, which multiplies a vector by the inverse and by the matrix of each digit.
fn lifting_step(isa: Isa, a: IntView, digits: usize) -> f64 {
    let n = a.nrows() as f64;
    PER_STEP + n * (digits + 1) as f64 * (PER_RESIDUAL_DIGIT + vector_multiply_add(isa) * n)
}

/// The bits to which a probe may be lifted before work of `nanos`, if even its lifter costs little beside that.
pub(super) fn affordable_probe_bits(isa: Isa, a: IntView, nanos: f64) -> Option<f64> {
    let digits = digit_count(a);
    (lifter(isa, a, digits) < LIFTER_SHARE * nanos).then(|| probe_bits(isa, a, nanos))
}

/// The bits to which a probe may be lifted before work of `nanos`, given its lifter.
pub(super) fn probe_bits(isa: Isa, a: IntView, nanos: f64) -> f64 {
    let per_bit = lifting_step(isa, a, digit_count(a)) / PRIME_BITS + GUESS_BIT;
    PROBE_SHARE * nanos / per_bit
}

/// The time of the bound from nearly orthogonal rows.
pub(super) fn orthogonal_bound(isa: Isa, a: IntView) -> f64 {
    let n = a.nrows() as f64;
    let multiply_adds = ORTHOGONAL_MULTIPLY_ADDS + a.span().bits as f64 * ORTHOGONAL_MULTIPLY_ADDS_PER_BIT;
    n * n * (ORTHOGONAL_ENTRY + n * multiply_adds * elimination_multiply_add(isa))
}

/// The time of fraction-free elimination on `BigInt`s, which grow evenly to `bound` bits.
pub(super) fn bareiss(isa: Isa, n: usize, sides: usize, bound: f64) -> f64 {
    let mut nanos = 0.0;
    for step in 1..n {
        let rows_left = (n - step) as f64;
        let updates = rows_left * (rows_left + COLUMNS_PER_SIDE * sides as f64);
        let products = if step == 1 { PRODUCTS_PER_FIRST_UPDATE } else { PRODUCTS_PER_UPDATE };
        let limbs = 1.0 + bound / 64.0 * step as f64 / n as f64;
        nanos += updates * products * product::nanos(isa, limbs, limbs);
    }
    nanos
}

/// The memory of fraction-free elimination on the `BigInt`s of `a`, whose minors have up to `bound` bits.
pub(super) fn bareiss_bytes(a: IntView, bound: f64) -> f64 {
    /// Entry (i, j) ends as a minor of order min(i, j), which is n/3 on average. Its buffer may be twice its length.
    const BITS_PER_BYTE: f64 = 8.0 * 3.0 / 2.0;
    a.len() as f64 * (size_of::<BigInt>() as f64 + bound / BITS_PER_BYTE)
}

/// The memory of the tables for Chinese remaindering up to 2^`bound`.
pub(super) fn remaindering_bytes(bound: f64) -> f64 {
    /// The primes are taken in groups of about this many, and each has a cofactor as long as its group's product.
    const GROUP_PRIMES: f64 = 192.0;
    /// A cofactor is kept as an integer and as digits in floating point, which take this much for each of its primes.
    const COFACTOR_BYTES_PER_PRIME: f64 = 12.0;
    let primes = bound / PRIME_BITS + 1.0;
    primes * primes.min(GROUP_PRIMES) * COFACTOR_BYTES_PER_PRIME
}

/// The threads that work of `nanos` is worth, but no more than fit in memory beside `shared_bytes`, and at least one.
pub(super) fn threads_that_fit(context: Context, nanos: f64, shared_bytes: f64, bytes_per_thread: f64) -> usize {
    let fitting = ((context.room() - shared_bytes) / bytes_per_thread) as usize;
    context.threads(nanos).min(fitting).max(1)
}
