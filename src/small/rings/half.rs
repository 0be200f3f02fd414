//! Balanced residues modulo a number from 2 to 2^30, whose sums of products fit one word.

use super::{MOST_TERMS, Numbers, Residues, Ring, WordResidues, WordRing, multiply_rows, tiny_matrix_of};
use crate::bigint::lehmer::gcd_u64;
use crate::kernel::{HALF_WORDS_OVERRUN, Isa, inverse_modulo, multiply_half_words};
use crate::matrix::{IntMatrix, IntView};
use bytemuck::{cast_slice, cast_slice_mut};
use num_bigint::BigInt;

/// The largest modulus of this ring.
pub(super) const MOST_MODULUS: u64 = 1 << 30;

#[derive(Clone, Copy)]
pub(in crate::small) struct Half {
    modulus: u64,
    /// This is ⌊2^64/m⌋.
    reciprocal: u64,
    /// A multiple of m just below 2^63, plus ⌊m/2⌋. A sum that starts here stays positive.
    offset: u64,
}

impl Half {
    pub(in crate::small) const fn new(modulus: u64) -> Self {
        assert!(2 <= modulus && modulus <= MOST_MODULUS);
        let reciprocal = u64::MAX / modulus + modulus.is_power_of_two() as u64;
        Self { modulus, reciprocal, offset: reciprocal / 2 * modulus + modulus / 2 }
    }

    /// The balanced residue of a sum, by Barrett's method.
    ///
    /// ```text
    /// |sum| ≤ 31·2^58
    /// 0 < x = sum + offset < 2^64
    /// x/m − 2 < quotient ≤ x/m
    /// 0 ≤ remainder < 2·m
    /// ```
    #[inline(always)]
    pub(in crate::small) fn reduce(&self, sum: i64) -> i64 {
        let x = self.offset.wrapping_add_signed(sum);
        let quotient = ((u128::from(x) * u128::from(self.reciprocal)) >> 64) as u64;
        let remainder = x - quotient * self.modulus;
        remainder.min(remainder.wrapping_sub(self.modulus)) as i64 - (self.modulus / 2) as i64
    }

    #[inline(always)]
    fn lift(&self, x: i64) -> i64 {
        x + (self.modulus as i64 & (x >> 63))
    }
}

impl Ring for Half {
    /// An element is at most ⌊m/2⌋ in size. Only a dot product is sure to give the least of two that are congruent.
    type Element = i64;

    #[inline(always)]
    fn zero(&self) -> i64 {
        0
    }

    #[inline(always)]
    fn is_zero(&self, x: i64) -> bool {
        x == 0
    }

    #[inline(always)]
    fn one(&self) -> i64 {
        1
    }

    #[inline(always)]
    fn negate(&self, x: i64) -> i64 {
        -x
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[i64], ys: &[i64]) -> i64 {
        debug_assert!(xs.len().min(ys.len()) <= MOST_TERMS);
        self.reduce(xs.iter().zip(ys).map(|(x, y)| x * y).sum())
    }
}

impl Numbers for Half {
    const OVERRUN: usize = HALF_WORDS_OVERRUN;

    #[inline(always)]
    fn load(&mut self, view: IntView, elements: &mut [i64], stride: usize) {
        view.write_limbs(1, cast_slice_mut(elements), stride);
    }

    #[inline(always)]
    fn matrix(&self, rows: usize, cols: usize, elements: &mut [i64]) -> IntMatrix {
        if self.modulus.is_multiple_of(2) {
            elements.iter_mut().for_each(|x| *x = self.balanced_word(*x));
        }
        IntMatrix::of_words(rows, cols, elements)
    }

    #[inline(always)]
    fn coefficients(&self, elements: &mut [i64]) -> IntMatrix {
        elements.iter_mut().for_each(|x| *x = self.lift(*x));
        IntMatrix::of_words(1, elements.len(), elements)
    }

    #[inline(always)]
    fn integer(&self, element: i64) -> BigInt {
        (self.lift(element) as u64).into()
    }

    #[inline(never)]
    fn multiply(&mut self, sides @ [m, k, n]: [usize; 3], left: &[i64], right: &mut [i64], product: &mut [i64]) {
        // The working space after the right factor must cover what the kernel reads past its end.
        if k * n < HALF_WORDS_OVERRUN || n == 1 {
            return multiply_rows(self, sides, left, right, product);
        }
        debug_assert!(k <= MOST_TERMS);
        multiply_half_words(
            Isa::current_or_portable(),
            sides,
            cast_slice(left),
            cast_slice(right),
            cast_slice_mut(product),
        );
        product[..m * n].iter_mut().for_each(|sum| *sum = self.reduce(*sum));
    }
}

impl WordRing for Half {
    #[inline(always)]
    fn of_word(&self, word: i64) -> i64 {
        word
    }

    #[inline(always)]
    fn tiny_matrix<const LEN: usize>(&self, order: usize, mut elements: [i64; LEN]) -> IntMatrix {
        if self.modulus.is_multiple_of(2) {
            for x in &mut elements {
                *x = self.balanced_word(*x);
            }
        }
        tiny_matrix_of(order, order, &elements)
    }

    #[inline(always)]
    fn tiny_coefficients(&self, elements: &mut [i64]) -> IntMatrix {
        for x in &mut *elements {
            *x = self.lift(*x);
        }
        tiny_matrix_of(1, elements.len(), elements)
    }
}

impl WordResidues for Half {
    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.modulus
    }

    #[inline(always)]
    fn balanced_word(&self, x: i64) -> i64 {
        if 2 * x == self.modulus as i64 { -x } else { x }
    }
}

impl Residues for Half {
    #[inline]
    fn is_unit(&self, x: i64) -> bool {
        gcd_u64(x.unsigned_abs(), self.modulus) == 1
    }

    #[inline]
    fn invert(&self, x: i64) -> Option<i64> {
        inverse_modulo(x.unsigned_abs(), self.modulus).map(|inverse| inverse * x.signum())
    }
}
