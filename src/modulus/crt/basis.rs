//! The tables that take integers to their residues modulo a prefix of a family, and back.
//!
//! Both ways are products on the micro-kernel (Doliskani, Giorgi, Lebreton and Schost, 2018). With M the product of the
//! moduli, the left operand's residues are scaled by (M/p)^-1. A product's residues y_t are then ready for the explicit
//! Chinese remainder theorem: c = Σ y_t·M/p_t − M·round(Σ y_t/p_t).

use super::family::Family;
use crate::kernel::{Cofactors, FRACTION_DIGITS, Lane, MAX_TILE_ROWS, Powers, Reducer, Side};
use crate::modulus::word;
use crate::runtime::memory::Cache;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::sync::Arc;

/// What each of the two caches may hold.
const CACHE_BYTES: usize = 16 << 20;

/// Moduli, with the table that reconstructs from them.
pub(crate) struct Basis {
    lane: Lane,
    moduli: &'static [u32],
    pub(crate) reducers: Vec<Reducer>,
    /// (M/p)^-1 modulo each p.
    pub(crate) scales: Vec<u32>,
    pub(crate) cofactors: Cofactors,
}

/// What tells bases apart in their cache. A family is known by its first modulus.
#[derive(PartialEq, Eq)]
struct BasisKey {
    first_modulus: u32,
    count: usize,
    congruence: Option<BigUint>,
}

/// What tells tables of powers apart in their cache.
#[derive(Clone, Copy, PartialEq, Eq)]
struct PowersKey {
    first_modulus: u32,
    count: usize,
    side: Side,
    pieces: usize,
}

/// The way back, from residues to integers.
impl Basis {
    /// The first `count` moduli of `family`.
    ///
    /// With a `congruence`, the cofactors are reduced modulo it. They then reconstruct a shorter integer that is only
    /// congruent to the true one.
    pub(crate) fn get(family: &'static Family, count: usize, congruence: Option<&BigUint>) -> Arc<Self> {
        static BASES: Cache<BasisKey, Basis> = Cache::new(CACHE_BYTES);
        BASES.get(BasisKey { first_modulus: family.moduli[0], count, congruence: congruence.cloned() }, || {
            let basis = Self::new(family, count, congruence);
            let bytes = size_of_val(&basis.cofactors.digits[..]);
            (basis, bytes)
        })
    }

    /// A bound W on the total size of what multiplies the cofactors and M.
    ///
    /// ```text
    /// |y_t| ≤ largest residue
    /// |quotient| ≤ count
    /// Σ |y_t| + |quotient| ≤ count·(largest residue + 1) = W
    /// ```
    fn multiplier_sum(family: &Family, count: usize) -> i32 {
        count as i32 * (family.largest.largest_residue() + 1)
    }

    /// A width that holds whatever cofactors reduced modulo `congruence` reconstruct.
    pub(crate) fn congruent_bits(family: &Family, count: usize, congruence: &BigUint) -> usize {
        // The result is below congruence·W in size. The logarithm is rounded down by less than 1, and the sign takes 1.
        congruence.bits() as usize + Self::multiplier_sum(family, count).ilog2() as usize + 2
    }

    /// The widest digits of cofactors whose sums over `count` moduli, the quotient and a carry fit an `i32`.
    pub(crate) fn digit_bits(family: &Family, count: usize) -> u32 {
        // For digits of b ≥ 8 bits:
        //   |digit| ≤ 2^(b−1)
        //   |carry| ≤ 2^23 + 1 < 2^24
        //   |sum| < W·2^(b−1) + 2^24 ≤ 2^31 − 1
        let widest = ((i32::MAX - (1 << 24)) / Self::multiplier_sum(family, count)).ilog2() + 1;
        debug_assert!(widest >= 8);
        match family.lane {
            Lane::Bytes => widest.min(8),
            Lane::Shorts => widest.min(15),
        }
    }

    fn new(family: &'static Family, count: usize, congruence: Option<&BigUint>) -> Self {
        let lane = family.lane;
        let moduli = &family.moduli[..count];
        let product: BigUint = moduli.iter().product();
        let reduced_limbs = |x: &BigUint| match congruence {
            Some(modulus) => (x % modulus).to_u64_digits(),
            None => x.to_u64_digits(),
        };
        let cofactor_bits = congruence.map_or(product.bits(), BigUint::bits);

        let digit_bits = Self::digit_bits(family, count);
        // Balanced digits need room for the sign and for a last carry.
        let digit_count = (cofactor_bits as usize + 2).div_ceil(digit_bits as usize);
        let depth = (count + 1).div_ceil(lane.slots());
        let mut digits = DigitTable::zeros(lane, digit_bits, digit_count.next_multiple_of(MAX_TILE_ROWS), depth);

        // The quotient round(Σ y_t/p_t) is found from each 1/p_t in fixed point, with 4 digits:
        //   error from cutting off the fractions ≤ Σ |y_t|·2^-33 < 2^-9
        //   error from seven roundings of sums below 3·count < 2^-8
        //   2^-9 + 2^-8 < 1/32, which is the family's margin
        let mut fractions = DigitTable::zeros(lane, digit_bits, FRACTION_DIGITS, depth);
        let fixed_point_one = 1u64 << (FRACTION_DIGITS as u32 * digit_bits);

        let mut scales = Vec::with_capacity(count);
        for (column, &modulus) in moduli.iter().enumerate() {
            let cofactor = &product / modulus;
            let residue = (&cofactor % modulus).to_u64().expect("below the modulus");
            scales.push(word::inverse(residue, modulus.into()).expect("the moduli are coprime") as u32);
            digits.put(column, &reduced_limbs(&cofactor), 1);
            let reciprocal = (fixed_point_one + u64::from(modulus / 2)) / u64::from(modulus);
            fractions.put(column, &[reciprocal], 1);
        }
        digits.put(count, &reduced_limbs(&product), -1);

        let reducers = moduli.iter().map(|&modulus| Reducer::new(modulus, lane)).collect();
        let cofactors = Cofactors {
            moduli: count,
            depth,
            digit_bits,
            fractions: fractions.cells,
            digits: digits.cells,
            digit_count,
        };
        Self { lane, moduli, reducers, scales, cofactors }
    }
}

/// The way in, from integers to residues.
impl Basis {
    /// The table that takes entries of `pieces` pieces of 32 bits to the residues that `side` needs.
    pub(crate) fn powers(&self, side: Side, pieces: usize) -> Arc<Powers> {
        static POWERS: Cache<PowersKey, Powers> = Cache::new(CACHE_BYTES);
        POWERS.get(PowersKey { first_modulus: self.moduli[0], count: self.moduli.len(), side, pieces }, || {
            let powers = self.new_powers(side, pieces);
            let bytes = size_of_val(&powers.weights[..]);
            (powers, bytes)
        })
    }

    fn new_powers(&self, side: Side, pieces: usize) -> Powers {
        // Sums of bytes are reduced without a fold, so they must stay below 2^22. A piece adds 4 products of a byte up
        // to 255 and a weight up to 128 in size. No family holds a product of entries that are too wide for that.
        assert!(self.lane == Lane::Shorts || pieces * 4 * 255 * 128 < 1 << 22);
        let rows = self.moduli.len().next_multiple_of(MAX_TILE_ROWS);
        let mut weights = vec![0; rows * pieces];
        let mut offsets = vec![0; rows];
        for t in 0..self.moduli.len() {
            let scale = match side {
                Side::Left => self.scales[t],
                Side::Right => 1,
            };
            offsets[t] = self.put_powers(t, scale, &mut weights[t * pieces..][..pieces]);
        }
        let mut reducers = self.reducers.clone();
        reducers.resize(rows, reducers[0]);
        Powers { side, pieces, weights, offsets, fold_steps: reducers[0].conversion_steps(), reducers }
    }

    /// Fills `row` with the weight of each slot of an entry, times `scale`, modulo modulus `t`. Returns the residue of
    /// what [`Lane::flips`] takes from an entry.
    fn put_powers(&self, t: usize, scale: u32, row: &mut [i32]) -> i32 {
        let lane = self.lane;
        let modulus = self.moduli[t];
        let half_range = 1 << (lane.bits() - 1);
        let mut power = scale;
        let mut offset = 0i64;
        for slot in 0..row.len() * lane.slots() {
            put_slot(lane, row, slot, self.reducers[t].balanced(power));

            let is_in_top_piece = slot / lane.slots() + 1 == row.len();
            let flips = lane.flips(is_in_top_piece) >> (slot % lane.slots() * lane.bits());
            let change = i64::from(flips & half_range) * i64::from(power);
            // A flip takes half the range from a slot of 16 bits, and adds half the range to a byte.
            match lane {
                Lane::Shorts => offset += change,
                Lane::Bytes => offset -= change,
            }
            power = (power << lane.bits()) % modulus;
        }
        offset.rem_euclid(modulus.into()) as i32
    }
}

/// A left operand of the micro-kernel in which each column holds the digits of one number, lowest in the first row.
struct DigitTable {
    lane: Lane,
    digit_bits: u32,
    /// The number of cells in a row.
    depth: usize,
    cells: Vec<i32>,
}

impl DigitTable {
    fn zeros(lane: Lane, digit_bits: u32, rows: usize, depth: usize) -> Self {
        Self { lane, digit_bits, depth, cells: vec![0; rows * depth] }
    }

    /// Writes to `column` the digits of `sign` times the unsigned number in `limbs`. With b bits to a digit, each lies
    /// from −2^(b−1) to 2^(b−1) − 1.
    fn put(&mut self, column: usize, limbs: &[u64], sign: i32) {
        let bits = self.digit_bits;
        let limb = |at: usize| u128::from(limbs.get(at).copied().unwrap_or(0));
        let mut carry = 0;
        for (index, row) in self.cells.chunks_exact_mut(self.depth).enumerate() {
            let first_bit = index * bits as usize;
            let two_limbs = limb(first_bit / 64) | (limb(first_bit / 64 + 1) << 64);
            let unsigned_digit = (two_limbs >> (first_bit % 64)) as i32 & ((1 << bits) - 1);
            let value = sign * unsigned_digit + carry;
            carry = (value + (1 << (bits - 1))) >> bits;
            put_slot(self.lane, row, column, value - (carry << bits));
        }
    }
}

/// Writes `value` to a slot of `cells` that is still zero.
fn put_slot(lane: Lane, cells: &mut [i32], slot: usize, value: i32) {
    let mask = (1 << lane.bits()) - 1;
    let shift = slot % lane.slots() * lane.bits();
    cells[slot / lane.slots()] |= (value & mask) << shift;
}
