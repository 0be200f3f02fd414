//! Products of short polynomials modulo 2, whose coefficients are the bits of words.

#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(unused))]

use super::isa::{Isa, Level};
#[cfg(target_arch = "aarch64")]
use super::simd::neon::Carryless;
#[cfg(target_arch = "x86_64")]
use super::simd::x86::Carryless;

/// A way to multiply words with no carries: the CPU's instruction, or plain code.
#[derive(Clone, Copy)]
pub(crate) struct CarrylessMultiplier {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    token: Option<Carryless>,
}

impl CarrylessMultiplier {
    pub(crate) fn new(isa: Isa) -> Self {
        Self {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            token: Carryless::detect().filter(|_| isa.level() != Level::Portable),
        }
    }

    pub(crate) fn has_instruction(self) -> bool {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        return self.token.is_some();
        #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
        false
    }

    /// Sets `product` to `x·y` by the definition. Neither is empty, and it has as many words as both.
    pub(crate) fn multiply(self, x: &[u64], y: &[u64], product: &mut [u64]) {
        #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
        if let Some(token) = self.token {
            return token.vectorize(
                #[inline(always)]
                || {
                    by_diagonals(
                        x,
                        y,
                        product,
                        #[inline(always)]
                        |x, y| token.dot_reversed(x, y),
                    )
                },
            );
        }
        by_diagonals(x, y, product, |x, y| {
            x.iter().zip(y.iter().rev()).fold(0, |sum, (&x, &y)| sum ^ word_product(x, y))
        });
    }
}

/// `dot_reversed` sums the products of the words of one slice with those of the other in reverse.
#[inline(always)]
fn by_diagonals(x: &[u64], y: &[u64], product: &mut [u64], dot_reversed: impl Fn(&[u64], &[u64]) -> u128) {
    let (top, lower) = product[..x.len() + y.len()].split_last_mut().expect("neither factor is empty");
    let mut high = 0;
    for (place, word) in lower.iter_mut().enumerate() {
        let first = (place + 1).saturating_sub(y.len());
        let last = place.min(x.len() - 1);
        let sum = dot_reversed(&x[first..=last], &y[place - last..=place - first]);
        *word = high ^ sum as u64;
        high = (sum >> 64) as u64;
    }
    *top = high;
}

/// The product of two words, bit by bit.
fn word_product(x: u64, y: u64) -> u128 {
    (0..64).fold(0, |product, bit| product ^ (u128::from(x & (y >> bit & 1).wrapping_neg()) << bit))
}
