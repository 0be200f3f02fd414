//! Arithmetic on vectors of sums modulo a number that fits a slot.
//!
//! A byte residue is exactly balanced where the micro-kernel reads it as signed, and in `0..p` elsewhere. A word
//! residue is balanced up to [`WORD_SLACK`].

use super::isa::Isa;
use super::micro::{Kernel, Lane, Side};
use super::simd::Simd;
use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// How far past `p / 2` a word residue may lie. Rounding an `i32` to `f32` moves it by at most 64, and the relative
/// error 2^-24 of the reciprocal moves it by at most 128 more.
const WORD_SLACK: i32 = 200;

/// Adding 1.5·2^23 to an `f32` below 2^22 in size leaves the nearest integer in the low bits.
pub(super) const ROUNDER: i32 = 0x4b40_0000;

/// A modulus, with the constants that reduce by it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reducer {
    modulus: i32,
    lane: Lane,
    /// The bits of the `f32` nearest to `1 / modulus`.
    reciprocal: i32,
    /// The words 1 and 2^16, as balanced residues.
    word_weights: i32,
}

impl Reducer {
    /// The word moduli. Above the lower end, quotients stay below 2^22 and the slack below `p / 2`. Below the upper
    /// end, a sum of two residues fits a word.
    pub(crate) const WORD_MODULI: std::ops::Range<u32> = 1024..16384;

    /// For bytes, `modulus` is 256 or an odd number from 3 to 255.
    pub(crate) fn new(modulus: u32, lane: Lane) -> Self {
        debug_assert!(match lane {
            Lane::Bytes => modulus == 256 || ((3..256).contains(&modulus) && modulus % 2 == 1),
            Lane::Words => Self::WORD_MODULI.contains(&modulus),
        });
        let reciprocal = (1.0 / modulus as f32).to_bits() as i32;
        let mut reducer = Self { modulus: modulus as i32, lane, reciprocal, word_weights: 0 };
        reducer.word_weights = (reducer.balanced(1 << 16) << 16) | 1;
        reducer
    }

    /// The residue of `x` from `-p / 2` to `(p - 1) / 2`.
    pub(crate) fn balanced(self, x: u32) -> i32 {
        let residue = (x % self.modulus as u32) as i32;
        if 2 * residue >= self.modulus { residue - self.modulus } else { residue }
    }

    /// The largest size of a residue in the right operand or in a result.
    pub(crate) fn largest_residue(self) -> i32 {
        match self.lane {
            Lane::Bytes => self.modulus - 1,
            Lane::Words => self.modulus / 2 + WORD_SLACK,
        }
    }

    /// How many steps a folded sum can take when no product of slots exceeds `product` in size.
    fn steps_between_folds(self, product: i32) -> usize {
        // A folded sum is at most 2^15·(p/2) + 2^16. A second 2^16 covers the centre that `reduce` subtracts.
        let folded = (1 << 15) * (self.modulus / 2) + (1 << 17);
        ((i32::MAX - folded) / (product * self.lane.slots() as i32)) as usize
    }

    /// How many steps of a product of residues a folded sum can take.
    pub(crate) fn product_steps(self) -> usize {
        let right = self.largest_residue();
        self.steps_between_folds(right * if self.lane == Lane::Bytes { self.modulus / 2 } else { right })
    }

    /// How many steps of a product of balanced powers and full slots a folded sum can take.
    pub(crate) fn conversion_steps(self) -> usize {
        self.steps_between_folds(self.modulus / 2 * if self.lane == Lane::Bytes { 255 } else { 1 << 15 })
    }

    /// The middle of the range of residues on `side`. Results lie as the right operand does.
    pub(super) fn centre(self, side: Side) -> i32 {
        if self.lane == Lane::Bytes && side == Side::Right { self.modulus / 2 } else { 0 }
    }

    /// A congruent value of size at most 2^15·(p/2) + 2^16: the high word times 2^16 mod p, plus the low word.
    #[inline(always)]
    pub(super) fn fold<S: Simd>(self, s: S, x: S::V) -> S::V {
        // The instruction reads the low word as signed, so 2^15 is taken from it first and added back.
        let half = s.splat(1 << 15);
        s.dot_words(half, s.xor(x, half), s.splat(self.word_weights))
    }

    /// A vector whose low words are the residues of `x` nearest to `centre`. The high words mean nothing.
    ///
    /// For bytes, `x` must be below 1.5·2^22 in size. Then it is exact as an `f32` and the reciprocal moves it by less
    /// than 3/8, so an odd modulus gets the true nearest residue. Modulo 256 the low byte is right in any case.
    #[inline(always)]
    pub(super) fn reduce<S: Simd, const SLOTS: usize>(self, s: S, x: S::V, centre: i32) -> S::V {
        let centred = if SLOTS == 4 { s.sub(x, s.splat(centre)) } else { x };
        let quotient = s.mul_add_floats(s.to_float(centred), s.splat(self.reciprocal), s.splat(ROUNDER));
        s.sub(x, s.mul_words(quotient, s.splat(self.modulus)))
    }
}

impl Kernel {
    /// Sets `x` to `x + y`, slot by slot, on residues that lie as those of `side` do.
    pub(crate) fn add_mod(self, reducer: Reducer, side: Side, x: &mut [i32], y: &[i32]) {
        self.combine(reducer, side, x, y, |x, y| x.wrapping_add(y));
    }

    /// Sets `x` to `x - y`.
    pub(crate) fn sub_mod(self, reducer: Reducer, side: Side, x: &mut [i32], y: &[i32]) {
        self.combine(reducer, side, x, y, |x, y| x.wrapping_sub(y));
    }

    /// Sets `x` to `y - x`.
    pub(crate) fn sub_from_mod(self, reducer: Reducer, side: Side, x: &mut [i32], y: &[i32]) {
        self.combine(reducer, side, x, y, |x, y| y.wrapping_sub(x));
    }

    fn combine(self, reducer: Reducer, side: Side, x: &mut [i32], y: &[i32], operation: impl Fn(i16, i16) -> i16) {
        let lowest = (reducer.centre(side) - reducer.modulus / 2) as i16;
        let range = lowest..lowest + reducer.modulus as i16;
        match (self.lane, side) {
            (Lane::Bytes, Side::Left) => combine_slots(self.isa, x, y, range, operation, |x| x as i8),
            (Lane::Bytes, Side::Right) => combine_slots(self.isa, x, y, range, operation, |x| x as u8),
            (Lane::Words, _) => combine_slots(self.isa, x, y, range, operation, |x| x),
        }
    }
}

/// One correction brings a sum or difference back into `range`. Two slacks past it, a word comes back inside too.
fn combine_slots<T: Pod + Into<i16>>(
    isa: Isa,
    x: &mut [i32],
    y: &[i32],
    range: std::ops::Range<i16>,
    operation: impl Fn(i16, i16) -> i16,
    narrow: impl Fn(i16) -> T,
) {
    isa.vectorize(
        #[inline(always)]
        move || {
            let modulus = range.end - range.start;
            for (x, &y) in cast_slice_mut::<i32, T>(x).iter_mut().zip(cast_slice::<i32, T>(y)) {
                let value = operation((*x).into(), y.into());
                let value = if value >= range.end { value.wrapping_sub(modulus) } else { value };
                *x = narrow(if value < range.start { value.wrapping_add(modulus) } else { value });
            }
        },
    );
}
