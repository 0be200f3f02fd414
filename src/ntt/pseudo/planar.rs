//! Many integers of one width, digit by digit, so that a shift or a sum of a whole block is one loop over vectors.
//!
//! A *plane* holds the same digit of every integer. Digits have 28 bits and each sits in a word. A shifted digit or a
//! product of two then fits with room to spare, and carries wait until a sum is complete.

use crate::kernel::Isa;
use crate::kernel::multiword::planes::PLANE_DIGIT;
use crate::runtime::memory::Spare;

/// The number of bits in a digit.
pub(super) const DIGIT: usize = PLANE_DIGIT;

/// The bits of a word that hold a digit.
pub(super) const MASK: i64 = (1 << DIGIT) - 1;

/// `count` integers, each its digits times 2^`shift`. All digits lie in 0..2^28, except the top one, which is signed.
///
/// A block of zeros may have no digits at all. It is then called *absent*, and sums pass it over.
#[derive(Clone, Debug)]
pub(crate) struct Planar {
    pub(super) isa: Isa,
    pub(super) count: usize,
    /// The width of the digits together, with the sign. It is 0 if the block is absent.
    pub(super) stored_bits: usize,
    pub(super) shift: usize,
    /// Digit d of integer i is at `d * count + i`.
    pub(super) digits: Spare,
}

impl Planar {
    /// Zeros that cost nothing.
    pub(crate) fn absent(isa: Isa, count: usize) -> Self {
        Self::zeros(isa, count, 0)
    }

    /// Integers whose digits are yet to be written.
    pub(super) fn blank(isa: Isa, count: usize, bits: usize) -> Self {
        Self { isa, count, stored_bits: bits, shift: 0, digits: Spare::new(bits.div_ceil(DIGIT) * count) }
    }

    pub(super) fn zeros(isa: Isa, count: usize, bits: usize) -> Self {
        let mut zeros = Self::blank(isa, count, bits);
        zeros.digits.fill(0);
        zeros
    }

    /// The bytes that one integer of `bits` bits takes.
    pub(crate) fn bytes(bits: f64) -> f64 {
        8.0 * (bits / DIGIT as f64 + 1.0)
    }

    /// The number of integers.
    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn is_absent(&self) -> bool {
        self.stored_bits == 0
    }

    /// A width that holds every integer with its sign.
    pub(crate) fn bits(&self) -> usize {
        if self.is_absent() { 0 } else { self.stored_bits + self.shift }
    }

    /// The integers times 2^`by`. No digit moves until the next sum.
    pub(crate) fn shifted(self, by: usize) -> Self {
        Self { shift: self.shift + by, ..self }
    }

    /// The number of digits in each integer.
    pub(super) fn digit_count(&self) -> usize {
        self.stored_bits.div_ceil(DIGIT)
    }

    /// Whether there are digits, and they stand at their true weights.
    pub(super) fn is_settled(&self) -> bool {
        self.shift == 0 && !self.is_absent()
    }

    /// Where the 32 bits from `first_bit` on lie, in a settled block. Bits past the top digit extend its sign.
    #[inline(always)]
    pub(super) fn window(&self, first_bit: usize) -> Window<'_> {
        let top = self.digit_count() - 1;
        let digit = (first_bit / DIGIT).min(top);
        Window {
            low_plane: &self.digits[digit * self.count..],
            high_plane: &self.digits[(digit + 1).min(top) * self.count..],
            high_mask: if digit < top { -1 } else { 0 },
            shift: (first_bit - digit * DIGIT).min(63),
        }
    }
}

/// Two neighbouring planes, from which some bits of every integer are read.
///
/// They hold at least 29 of the bits that were asked for, and all 32 if the first bit is a multiple of 4.
#[derive(Clone, Copy)]
pub(super) struct Window<'a> {
    pub(super) low_plane: &'a [i64],
    pub(super) high_plane: &'a [i64],
    /// This is 0 where the low plane is the top one, so that the high plane adds nothing.
    high_mask: i64,
    shift: usize,
}

impl Window<'_> {
    /// The bits of the integer that has these digits in the two planes.
    #[inline(always)]
    pub(super) fn read(self, low: i64, high: i64) -> i64 {
        (low + ((high & self.high_mask) << DIGIT)) >> self.shift
    }
}

/// How a digit is cut from the low bits of a word, without a branch.
#[derive(Clone, Copy)]
pub(super) struct DigitMask {
    mask: i64,
    /// The bit that weighs negatively, or 0 for an unsigned digit.
    sign_bit: i64,
}

impl DigitMask {
    /// A whole digit below the top one.
    pub(super) const UNSIGNED: Self = Self { mask: MASK, sign_bit: 0 };

    /// A whole top digit.
    pub(super) const SIGNED: Self = Self { mask: MASK, sign_bit: 1 << (DIGIT - 1) };

    #[inline(always)]
    pub(super) fn unsigned(bits: usize) -> Self {
        Self { mask: (1 << bits) - 1, sign_bit: 0 }
    }

    #[inline(always)]
    pub(super) fn signed(bits: usize) -> Self {
        Self { mask: (1 << bits) - 1, sign_bit: 1 << (bits - 1) }
    }

    #[inline(always)]
    pub(super) fn cut(self, word: i64) -> i64 {
        ((word & self.mask) ^ self.sign_bit) - self.sign_bit
    }
}
