//! The integers modulo 2^(64·L), in two's complement.
//!
//! An algorithm that never divides gives the right residue here, however its steps overflow. So the result is exact if a
//! bound says that it fits L limbs.

use super::{Numbers, Ring, WordRing, tiny_matrix_of};
use crate::kernel::multiword::fixed::add_low_products;
use crate::matrix::{IntMatrix, IntView};
use crate::storage::{Entry, negate};
use num_bigint::BigInt;
use std::array::from_fn;

#[derive(Clone, Copy)]
pub(in crate::small) struct Wrapping<const L: usize>;

impl<const L: usize> Wrapping<L> {
    #[inline(always)]
    fn sum_of_products(xs: &[[u64; L]], ys: &[[u64; L]]) -> [u64; L] {
        // On two limbs, the compiler sees which factors are mere words if they are multiplied as one number.
        if L == 2 {
            let number = |limbs: &[u64; L]| u128::from(limbs[0]) | (u128::from(limbs[L - 1]) << 64);
            let sum = xs.iter().zip(ys).fold(0u128, |sum, (x, y)| sum.wrapping_add(number(x).wrapping_mul(number(y))));
            return from_fn(|at| (sum >> (64 * at)) as u64);
        }
        let mut sum = [0; L];
        for (x, y) in xs.iter().zip(ys) {
            add_low_products(&mut sum, [(x, y)]);
        }
        sum
    }

    #[inline(never)]
    fn long_sum_of_products(xs: &[[u64; L]], ys: &[[u64; L]]) -> [u64; L] {
        Self::sum_of_products(xs, ys)
    }
}

impl<const L: usize> Ring for Wrapping<L> {
    type Element = [u64; L];

    #[inline(always)]
    fn zero(&self) -> [u64; L] {
        [0; L]
    }

    #[inline(always)]
    fn is_zero(&self, x: [u64; L]) -> bool {
        x.iter().all(|&limb| limb == 0)
    }

    #[inline(always)]
    fn one(&self) -> [u64; L] {
        from_fn(|at| u64::from(at == 0))
    }

    #[inline(always)]
    fn negate(&self, mut x: [u64; L]) -> [u64; L] {
        negate(&mut x);
        x
    }

    #[inline(always)]
    fn dot(&mut self, xs: &[[u64; L]], ys: &[[u64; L]]) -> [u64; L] {
        if L <= 2 { Self::sum_of_products(xs, ys) } else { Self::long_sum_of_products(xs, ys) }
    }
}

impl<const L: usize> Numbers for Wrapping<L> {
    #[inline(always)]
    fn load(&mut self, view: IntView, elements: &mut [[u64; L]], stride: usize) {
        view.write_limbs(L, elements.as_flattened_mut(), stride);
    }

    #[inline(always)]
    fn matrix(&self, rows: usize, cols: usize, elements: &mut [[u64; L]]) -> IntMatrix {
        IntMatrix::of_limbs(rows, cols, L, elements.as_flattened_mut())
    }

    #[inline(always)]
    fn integer(&self, element: [u64; L]) -> BigInt {
        Entry::from_limbs(&element).to_bigint()
    }
}

impl<const L: usize> WordRing for Wrapping<L> {
    #[inline(always)]
    fn of_word(&self, word: i64) -> [u64; L] {
        from_fn(|at| if at == 0 { word } else { word >> 63 } as u64)
    }

    #[inline(always)]
    fn tiny_matrix<const LEN: usize>(&self, order: usize, mut elements: [[u64; L]; LEN]) -> IntMatrix {
        match L {
            1 => tiny_matrix_of(order, order, bytemuck::cast_slice(elements.as_flattened())),
            _ => self.matrix(order, order, &mut elements),
        }
    }

    #[inline(always)]
    fn tiny_coefficients(&self, elements: &mut [[u64; L]]) -> IntMatrix {
        match L {
            1 => tiny_matrix_of(1, elements.len(), bytemuck::cast_slice(elements.as_flattened())),
            _ => self.coefficients(elements),
        }
    }
}
