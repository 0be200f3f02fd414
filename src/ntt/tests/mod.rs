//! Whole transforms and products, on every instruction set.

mod plan;
mod product;

/// The largest prime below 2^`bits` that is 1 modulo 2^`root_bits`, and not modulo twice that.
fn largest_prime(bits: u32, root_bits: u32) -> Option<u64> {
    let odd_multiples = (0..1u64 << (bits - root_bits - 1)).rev().map(|half| 2 * half + 1);
    odd_multiples.map(|odd| (odd << root_bits) + 1).find(|&n| primal::is_prime(n))
}

/// The widths at which one kind of field ends.
const WIDTHS: [u32; 8] = [14, 15, 30, 31, 32, 50, 62, 64];
