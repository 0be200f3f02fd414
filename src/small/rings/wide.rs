//! Residues from 0 to m − 1, modulo a number of L limbs, reduced by Barrett's method (1986).

use super::{MOST_TERMS, Numbers, Residues, Ring};
use crate::bigint::limbs::{self, GcdBuffers, Magnitude, significant};
use crate::kernel::multiword::fixed::{Column, add_dot, add_low_products};
use crate::matrix::{IntMatrix, IntView};
use crate::storage::{add_limbs, extension, negate, signed_bigint};
use num_bigint::{BigInt, Sign};
use num_traits::One;
use std::array::from_fn;

/// The most limbs of a modulus.
pub(super) const MOST_LIMBS: usize = 5;

/// A number of one limb more than the modulus has. The limbs past those are 0.
type Extended = [u64; MOST_LIMBS + 1];

/// The constants for a modulus m of b bits and L limbs.
pub(in crate::small) struct Barrett {
    modulus: Extended,
    /// This is −m, modulo 2^(64·(L + 1)).
    negated: Extended,
    /// This is ⌈m/2⌉, the least residue that is negative once it is balanced.
    half_up: Extended,
    /// This is ⌊2^(shift + 64·(L + 1))/m⌋.
    reciprocal: Extended,
    /// This is b − 2.
    shift: usize,
}

impl Barrett {
    /// Prepares a modulus of two to [`MOST_LIMBS`] limbs.
    pub(super) fn new(modulus: &BigInt) -> Self {
        let len = modulus.iter_u64_digits().len() + 1;
        let extended = |x: &BigInt| {
            let mut digits = x.iter_u64_digits();
            from_fn(|_| digits.next().unwrap_or(0))
        };
        let shift = modulus.bits() as usize - 2;
        let mut negated: Extended = extended(modulus);
        negate(&mut negated[..len]);
        Self {
            modulus: extended(modulus),
            negated,
            half_up: extended(&((modulus + 1u8) >> 1u8)),
            reciprocal: extended(&((BigInt::one() << (shift + 64 * len)) / modulus)),
            shift,
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::small) struct Wide<'a, const L: usize>(pub(in crate::small) &'a Barrett);

impl<const L: usize> Wide<'_, L> {
    /// The residue of a sum x of 2·L + 1 limbs, which is followed by a limb of 0. With R = 2^(64·(L + 1)):
    ///
    /// ```text
    /// x < 32·m², so that top = ⌊x/2^shift⌋ < 2^(b + 7) ≤ R/2^57
    /// x/m − top·reciprocal/R < 2^shift/m + top/R ≤ 1/2 + 2^-57
    /// the columns that are left out come to less than 2^-60·R
    /// x/m − 2 < quotient ≤ x/m
    /// 0 ≤ remainder < 2·m
    /// ```
    #[inline(always)]
    fn reduce(&self, x: &[u64]) -> [u64; L] {
        let Barrett { negated, reciprocal, shift, .. } = self.0;
        let mut top: Extended = Default::default();
        for (limb, pair) in top.iter_mut().zip(x[shift / 64..][..L + 2].windows(2)) {
            *limb = (((u128::from(pair[1]) << 64) | u128::from(pair[0])) >> (shift % 64)) as u64;
        }

        let mut quotient: Extended = Default::default();
        let mut column = Column::default();
        for weight in L - 1..2 * L + 2 {
            for at in 0..L + 1 {
                if at <= weight && weight - at <= L {
                    column.add_product(top[at], reciprocal[weight - at]);
                }
            }
            quotient[weight.saturating_sub(L + 1)] = column.shift_out();
        }

        let mut remainder: Extended = from_fn(|at| if at <= L { x[at] } else { 0 });
        add_low_products(&mut remainder[..L + 1], [(&quotient, negated)]);
        add_limbs(&mut remainder[..L + 1], negated.iter().copied());
        self.plus_modulus_if(extension(remainder[L]), from_fn(|at| remainder[at]))
    }

    /// Adds the modulus if `mask` is all ones.
    #[inline(always)]
    fn plus_modulus_if(&self, mask: u64, mut x: [u64; L]) -> [u64; L] {
        add_limbs(&mut x, self.0.modulus.iter().map(|limb| limb & mask));
        x
    }

    /// Whether the residue is negative once it is balanced.
    #[inline(always)]
    fn is_in_upper_half(&self, x: &[u64; L]) -> bool {
        let is_less =
            x.iter().zip(&self.0.half_up).fold(false, |is_less, (x, half)| (x < half) | (is_less & (x == half)));
        !is_less
    }
}

impl<const L: usize> Ring for Wide<'_, L> {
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

    #[inline]
    fn negate(&self, mut x: [u64; L]) -> [u64; L] {
        let mask = if self.is_zero(x) { 0 } else { u64::MAX };
        negate(&mut x);
        self.plus_modulus_if(mask, x)
    }

    #[inline(never)]
    fn dot(&mut self, xs: &[[u64; L]], ys: &[[u64; L]]) -> [u64; L] {
        debug_assert!(xs.len().min(ys.len()) <= MOST_TERMS);
        let mut sum = [0; 2 * MOST_LIMBS + 2];
        add_dot(&mut sum, xs, ys);
        // A structured matrix has many zeros.
        if sum.iter().all(|&limb| limb == 0) { [0; L] } else { self.reduce(&sum[..2 * L + 2]) }
    }
}

impl<const L: usize> Numbers for Wide<'_, L> {
    #[inline(never)]
    fn load(&mut self, view: IntView, elements: &mut [[u64; L]], stride: usize) {
        view.write_limbs(L, elements.as_flattened_mut(), stride);
        for i in 0..view.nrows() {
            for x in &mut elements[i * stride..][..view.ncols()] {
                *x = self.plus_modulus_if(extension(x[L - 1]), *x);
            }
        }
    }

    #[inline(never)]
    fn matrix(&self, rows: usize, cols: usize, elements: &mut [[u64; L]]) -> IntMatrix {
        for x in elements.iter_mut() {
            let mask = u64::from(self.is_in_upper_half(x)).wrapping_neg();
            add_limbs(x, self.0.negated.iter().map(|limb| limb & mask));
        }
        IntMatrix::of_limbs(rows, cols, L, elements.as_flattened_mut())
    }

    fn coefficients(&self, elements: &mut [[u64; L]]) -> IntMatrix {
        IntMatrix::of_magnitudes(1, elements.len(), L, elements.as_flattened_mut())
    }

    fn integer(&self, element: [u64; L]) -> BigInt {
        signed_bigint(Sign::Plus, &element)
    }
}

impl<const L: usize> Residues for Wide<'_, L> {
    fn is_unit(&self, x: [u64; L]) -> bool {
        let nearer = if self.is_in_upper_half(&x) { self.negate(x) } else { x };
        let mut gcd = Magnitude::new();
        GcdBuffers::default().find(&mut gcd, &self.0.modulus[..L], significant(&nearer));
        gcd[..] == [1]
    }

    fn invert(&self, x: [u64; L]) -> Option<[u64; L]> {
        let inverse = limbs::inverse(significant(&x), &self.0.modulus[..L])?;
        Some(from_fn(|at| inverse.get(at).copied().unwrap_or(0)))
    }
}
