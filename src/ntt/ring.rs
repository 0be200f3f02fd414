//! The ring of the pseudo-transform: integers modulo 2^k ± 1, reduced modulo the factor p only at the end
//! (Yagle, section 2.5).

use super::planar::Planar;
use super::pseudo::{self, ShiftRing};
use crate::kernel::Isa;
use crate::modulus::Modulus;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// Values of the ring are not fully reduced: they may be this many bits wider than k before they are wrapped.
const SLACK_BITS: usize = 32;

/// Bits below the quotient that Barrett's estimate keeps.
const GUARD_BITS: usize = 8;

/// Beyond this many bits of quotient, a division of big integers is faster than Barrett's products.
const BARRETT_BITS: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct PseudoRing {
    isa: Isa,
    pub(crate) modulus: Modulus,
    value: BigInt,
    /// Residues lie from −offset to p − 1 − offset.
    offset: BigInt,
    planar_value: Planar,
    planar_offset: Planar,
}

impl PseudoRing {
    /// Residues are balanced around zero if `signed`, and otherwise lie in 0..p.
    pub(crate) fn new(isa: Isa, modulus: Modulus, signed: bool) -> Self {
        let value = BigInt::from(modulus.value().clone());
        let offset = if signed { &value / 2 } else { BigInt::ZERO };
        let single = |x: &BigInt| Planar::from_integers(isa, std::slice::from_ref(x));
        Self { isa, planar_value: single(&value), planar_offset: single(&offset), modulus, value, offset }
    }

    /// A width that holds every residue with its sign.
    pub(crate) fn residue_bits(&self) -> usize {
        self.value.bits() as usize + usize::from(self.offset.is_zero())
    }

    /// The residues of one period of the transform of `x`, which has the ring's order as its length.
    pub(crate) fn transform(&self, x: &[Planar]) -> Vec<Planar> {
        pseudo::forward(self, x, self.modulus.root_exponent()).iter().map(|value| self.residue(value)).collect()
    }

    /// The residues of the inverse transform of a whole `spectrum`.
    pub(crate) fn transform_back(&self, spectrum: Vec<Planar>) -> Vec<Planar> {
        let spectrum: Vec<Planar> = spectrum.into_iter().map(|value| self.wrap(value)).collect();
        let (order, mut lift) = (self.modulus.order(), None);
        let (twos, odd) = (order.trailing_zeros() as usize, order >> order.trailing_zeros());
        let divide = |value: Planar| {
            let value = if twos == 0 { value } else { self.shift_down(&value, twos) };
            if odd == 1 || value.is_absent() {
                return self.residue(&value);
            }
            // From x = odd·q − c·2^w follows x/odd = q − c·(2^w/odd), and c is no larger than `odd`.
            let (quotient, borrow, width) = value.divide_from_below(odd);
            lift.take_if(|(known, _)| *known != width);
            let (_, lift) = lift.get_or_insert_with(|| (width, self.power_over(width, odd)));
            let sum = value.sum(quotient.bits().max(borrow.bits() + lift.bits()) + 1);
            self.residue(&sum.plus(&quotient, 0, false).plus_product(&borrow, lift, true).finish())
        };
        pseudo::backward(self, &spectrum, self.modulus.root_exponent()).into_iter().map(divide).collect()
    }

    /// 2^`exponent` over the small unit `divisor`, modulo p.
    fn power_over(&self, exponent: usize, divisor: usize) -> Planar {
        let (power, small) = ((BigInt::one() << exponent) % &self.value, BigInt::from(divisor));
        let inverse = (&self.value % &small).modinv(&small).expect("the order is a unit");
        let multiple = (-(&power % &small) * inverse).mod_floor(&small);
        Planar::from_integers(self.isa, &[(power + multiple * &self.value) / small])
    }

    /// `x` over 2^`by`, in the ring: a shift the rest of the way round.
    pub(crate) fn shift_down(&self, x: &Planar, by: usize) -> Planar {
        let period = (self.modulus.order() * self.modulus.root_exponent()).max(1);
        self.shifted_sum(&[(x, (period - by % period) % period)])
    }

    /// A congruent value of about k bits: the sum of the k-bit chunks, with alternating signs modulo 2^k + 1.
    fn wrap(&self, x: Planar) -> Planar {
        let (k, plus) = self.modulus.ring();
        if k == 0 || x.bits() <= k + SLACK_BITS {
            return x;
        }
        // The top chunk takes up to half the slack too.
        let top = (x.bits() - SLACK_BITS / 2 - 1) / k;
        let mut sum = x.sum((x.bits() - top * k).max(k + 1) + (top + 1).ilog2() as usize + 1);
        for chunk in 0..=top {
            sum = sum.plus(&x.field(chunk * k, (chunk < top).then_some(k)), 0, plus && chunk % 2 == 1);
        }
        sum.finish()
    }

    /// The residue modulo p, by Barrett's estimate of the quotient and one correction.
    pub(crate) fn residue(&self, x: &Planar) -> Planar {
        let width = self.value.bits() as usize;
        if x.is_absent() || (x.bits() < width && !self.offset.is_zero()) {
            return x.clone();
        }
        if x.bits() > width + BARRETT_BITS || width <= GUARD_BITS {
            return x.map(|x| (x + &self.offset).mod_floor(&self.value) - &self.offset);
        }
        // Dropping the low bits of x takes less than 2^-7 from x/p, and cutting off the reciprocal moves it by less
        // than 2^-8. So with 2^-6 added, the estimate of (x + offset)/p is the true quotient or one more. For p ≥ 2^8,
        // offset/p is within 2^-9 below one half.
        let top = x.field(width - GUARD_BITS, None);
        let point = top.bits() + GUARD_BITS;
        let single = |x: BigInt| Planar::from_integers(self.isa, &[x]);
        let reciprocal = single((BigInt::one() << (width - GUARD_BITS + point)) / &self.value);
        let bias = single(BigInt::from(if self.offset.is_zero() { 1 } else { 33 }) << (point - 6));
        let estimate = x.sum(top.bits() + point + 1).plus_product(&top, &reciprocal, false).plus_constant(&bias, false);
        let quotient = estimate.finish().field(point, None);
        let near = x.sum(width + 2).plus(x, 0, false).plus_product(&quotient, &self.planar_value, true);
        let shifted = near.plus_constant(&self.planar_offset, false).lift_negatives(&self.planar_value);
        shifted.plus_constant(&self.planar_offset, true).finish()
    }
}

impl ShiftRing for PseudoRing {
    type Value = Planar;

    fn is_absent(&self, x: &Planar) -> bool {
        x.is_absent()
    }

    fn shifted_sum(&self, terms: &[(&Planar, usize)]) -> Planar {
        let Some(&(first, _)) = terms.first() else { return Planar::absent(self.isa, 1) };
        let (k, plus) = self.modulus.ring();
        // Modulo 2^k + 1, a shift by k is a change of sign.
        let turn = |shift: usize| if plus && shift >= k { (shift - k, true) } else { (shift, false) };
        let widest = terms.iter().map(|&(x, shift)| x.bits() + turn(shift).0).fold(1, usize::max);
        let mut sum = first.sum(widest + terms.len().ilog2() as usize + 1);
        for &(x, shift) in terms {
            sum = sum.plus(x, turn(shift).0, turn(shift).1);
        }
        self.wrap(sum.finish())
    }
}
