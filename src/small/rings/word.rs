//! Residues from 0 to m − 1, modulo a number of one word.

use super::{MOST_TERMS, Numbers, Residues, Ring, WordResidues, WordRing, tiny_matrix_of};
use crate::bigint::lehmer::gcd_u64;
use crate::kernel::inverse_modulo;
use crate::kernel::multiword::fixed::Column;
use crate::matrix::{IntMatrix, IntView};
use crate::modulus::word::Divisor;
use bytemuck::cast_slice;
use num_bigint::BigInt;

#[derive(Clone, Copy)]
pub(in crate::small) struct Word(Divisor);

impl Word {
    pub(super) fn new(modulus: u64) -> Self {
        Self(Divisor::new(modulus))
    }
}

impl Ring for Word {
    type Element = u64;

    #[inline(always)]
    fn zero(&self) -> u64 {
        0
    }

    #[inline(always)]
    fn is_zero(&self, x: u64) -> bool {
        x == 0
    }

    #[inline(always)]
    fn one(&self) -> u64 {
        1
    }

    #[inline(always)]
    fn negate(&self, x: u64) -> u64 {
        if x == 0 { 0 } else { self.modulus() - x }
    }

    /// With t terms the sum is below t·m². Its limbs above the lowest are below m, and need no division, if t·m ≤ 2^64.
    #[inline(always)]
    fn dot(&mut self, xs: &[u64], ys: &[u64]) -> u64 {
        let terms = xs.len().min(ys.len());
        debug_assert!(terms <= MOST_TERMS);
        if self.modulus().checked_mul(terms as u64).is_some() {
            let sum: u128 = xs.iter().zip(ys).map(|(&x, &y)| u128::from(x) * u128::from(y)).sum();
            return self.0.div_rem((sum >> 64) as u64, sum as u64).1;
        }
        self.long_dot(xs, ys)
    }
}

impl Word {
    #[inline(never)]
    fn long_dot(self, xs: &[u64], ys: &[u64]) -> u64 {
        let mut sum = Column::default();
        for (&x, &y) in xs.iter().zip(ys) {
            sum.add_product(x, y);
        }
        let [low, middle, high] = [(); 3].map(|()| sum.shift_out());
        let (_, middle) = self.0.div_rem(high, middle);
        self.0.div_rem(middle, low).1
    }
}

impl Numbers for Word {
    #[inline(always)]
    fn load(&mut self, view: IntView, elements: &mut [u64], stride: usize) {
        view.write_limbs(1, elements, stride);
        for i in 0..view.nrows() {
            elements[i * stride..][..view.ncols()].iter_mut().for_each(|x| *x = self.of_word(*x as i64));
        }
    }

    #[inline(always)]
    fn matrix(&self, rows: usize, cols: usize, elements: &mut [u64]) -> IntMatrix {
        elements.iter_mut().for_each(|x| *x = self.balanced_word(*x) as u64);
        IntMatrix::of_words(rows, cols, cast_slice(elements))
    }

    #[inline(always)]
    fn coefficients(&self, elements: &mut [u64]) -> IntMatrix {
        IntMatrix::of_magnitudes(1, elements.len(), 1, elements)
    }

    #[inline(always)]
    fn integer(&self, element: u64) -> BigInt {
        element.into()
    }
}

impl WordRing for Word {
    #[inline(always)]
    fn of_word(&self, balanced: i64) -> u64 {
        (balanced as u64).wrapping_add(self.modulus() & (balanced >> 63) as u64)
    }

    #[inline(always)]
    fn tiny_matrix<const LEN: usize>(&self, order: usize, elements: [u64; LEN]) -> IntMatrix {
        let mut words = [0; LEN];
        for at in 0..LEN {
            words[at] = self.balanced_word(elements[at]);
        }
        tiny_matrix_of(order, order, &words)
    }

    #[inline(always)]
    fn tiny_coefficients(&self, elements: &mut [u64]) -> IntMatrix {
        self.coefficients(elements)
    }
}

impl WordResidues for Word {
    #[inline(always)]
    fn modulus(&self) -> u64 {
        self.0.value
    }

    #[inline(always)]
    fn balanced_word(&self, x: u64) -> i64 {
        x.wrapping_sub(self.modulus() * u64::from(x > (self.modulus() - 1) / 2)) as i64
    }
}

impl Residues for Word {
    #[inline]
    fn is_unit(&self, x: u64) -> bool {
        gcd_u64(x, self.modulus()) == 1
    }

    #[inline]
    fn invert(&self, x: u64) -> Option<u64> {
        inverse_modulo(x, self.modulus()).map(|inverse| self.of_word(inverse))
    }
}
