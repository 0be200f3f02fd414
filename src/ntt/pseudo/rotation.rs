//! Short points for a transform of a few short values.
//!
//! Modulo 2^k ± 1, a point is a sum of copies of the values, set at various places round a circle of k bits. Multiplying
//! it by a power of two turns that circle, and is undone for nothing after the pointwise product. If the copies crowd
//! together, a turn that takes their start to bit 0 makes the point narrower than the modulus, and it needs no reduction.

use super::planar::Planar;
use super::ring::PseudoRing;
use super::transform::ShiftRing;
use crate::modulus::{Sign, cyclotomic};

/// With more values than this, a gap between their copies is too rare to look for.
const MOST_VALUES: usize = 16;

/// How one point is turned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rotation {
    /// The point is multiplied by 2 to this power.
    pub(crate) exponent: usize,
    /// A width that then holds it with its sign.
    pub(crate) bits: usize,
}

impl PseudoRing {
    /// The best rotations of the first `count` points, for all values that have the widths and shifts of `x`.
    ///
    /// There are none unless the order is a prime, since any other transform has stages that fill the whole circle.
    pub(crate) fn rotations(&self, x: &[Planar], count: usize) -> Option<Vec<Rotation>> {
        let order = self.modulus.order();
        let present = x.iter().filter(|value| !value.is_absent()).count();
        let is_worth_trying = cyclotomic::primes_of(order) == [order] && (1..=MOST_VALUES).contains(&present);
        is_worth_trying.then(|| (0..count).map(|point| self.best_rotation(&self.terms_of_point(x, point, 0))).collect())
    }

    /// The points of the transform of `x`, each turned as its rotation says. A point that is not short is reduced loosely.
    pub(crate) fn transform_rotated(&self, x: &[Planar], rotations: &[Rotation]) -> Vec<Planar> {
        let point = |(point, rotation): (usize, &Rotation)| {
            let sum = self.shifted_sum(&self.terms_of_point(x, point, rotation.exponent));
            if rotation.bits < self.residue_bits() { sum } else { self.reduce_loosely(&sum) }
        };
        rotations.iter().enumerate().map(point).collect()
    }

    /// Each value that is present, with the shift that it has in `point` once that is turned by `exponent`.
    fn terms_of_point<'a>(&self, x: &'a [Planar], point: usize, exponent: usize) -> Vec<(&'a Planar, usize)> {
        let shift = |index: usize| exponent + self.modulus.root_exponent() * (index * point % x.len());
        x.iter()
            .enumerate()
            .filter(|(_, value)| !value.is_absent())
            .map(|(index, value)| (value, shift(index)))
            .collect()
    }

    /// Tries the start of each term as bit 0.
    fn best_rotation(&self, terms: &[(&Planar, usize)]) -> Rotation {
        let circle = self.modulus.ring_bits();
        let carry_bits = terms.len().next_power_of_two().ilog2() as usize;
        let mut best = Rotation { exponent: 0, bits: self.residue_bits() };
        // A term that has come round 2^k + 1 is negative, which residues from 0 up cannot be.
        if !self.is_balanced() && self.modulus.ring_sign() == Sign::Plus {
            return best;
        }
        for &(first, first_shift) in terms {
            let exponent = self.opposite_rotation(first.shift + first_shift);
            let end =
                |&(value, shift): &(&Planar, usize)| (value.shift + shift + exponent) % circle + value.stored_bits;
            let bits = terms.iter().map(end).fold(0, usize::max) + carry_bits;
            // Only if no term comes round is the sum as short as its terms.
            if bits < best.bits && bits <= circle {
                best = Rotation { exponent, bits };
            }
        }
        best
    }
}
