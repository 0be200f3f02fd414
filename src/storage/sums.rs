//! Sums of products of machine words, in accumulators of 32 to 192 bits.

use super::Word;

/// A sum of products of words.
pub(crate) trait Sum: Copy + Default {
    type Word: Word;
    /// The value as it is stored.
    type Stored: bytemuck::Pod;
    fn add(self, x: Self::Word, y: Self::Word) -> Self;
    fn stored(self) -> Self::Stored;
}

/// Defines sums that are one primitive integer, which the bound says is wide enough.
macro_rules! primitive_sums {
    ($($name:ident($sum:ty) of $word:ty, stored as $stored:ty = $store:expr;)+) => {$(
        #[derive(Clone, Copy, Default)]
        pub(crate) struct $name($sum);

        impl Sum for $name {
            type Word = $word;
            type Stored = $stored;

            #[inline(always)]
            fn add(self, x: $word, y: $word) -> Self {
                Self(self.0 + <$sum>::from(x) * <$sum>::from(y))
            }

            #[inline(always)]
            fn stored(self) -> $stored {
                $store(self.0)
            }
        }
    )+};
}

primitive_sums! {
    OfBytes(i32) of i8, stored as i32 = std::convert::identity;
    Sum32(i32) of i16, stored as i32 = std::convert::identity;
    Sum64(i64) of i32, stored as i64 = std::convert::identity;
    Sum128(i128) of i64, stored as [u64; 2] = limbs;
}

#[inline(always)]
fn limbs(x: i128) -> [u64; 2] {
    [x as u64, (x >> 64) as u64]
}

/// Fewer than 2^32 products of 32-bit words, with no carry between lanes: the sum modulo 2^64, and the sum of the high
/// halves. Their difference is the sum of the low halves, which is below 2^64.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum96 {
    wrapped: i64,
    high: i64,
}

impl Sum for Sum96 {
    type Word = i32;
    type Stored = [u64; 2];

    #[inline(always)]
    fn add(self, x: i32, y: i32) -> Self {
        let product = i64::from(x) * i64::from(y);
        Self { wrapped: self.wrapped.wrapping_add(product), high: self.high + (product >> 32) }
    }

    #[inline(always)]
    fn stored(self) -> [u64; 2] {
        limbs((i128::from(self.high) << 32) + i128::from(self.wrapped.wrapping_sub(self.high << 32) as u64))
    }
}

/// Fewer than 2^64 products of 64-bit words.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sum192 {
    low: u128,
    high: i64,
}

impl Sum for Sum192 {
    type Word = i64;
    type Stored = [u64; 3];

    #[inline(always)]
    fn add(self, x: i64, y: i64) -> Self {
        let product = i128::from(x) * i128::from(y);
        let (low, carry) = self.low.overflowing_add(product as u128);
        Self { low, high: self.high + (product >> 127) as i64 + i64::from(carry) }
    }

    #[inline(always)]
    fn stored(self) -> [u64; 3] {
        [self.low as u64, (self.low >> 64) as u64, self.high as u64]
    }
}

/// Which [`Sum`], by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    OfBytes,
    Sum32,
    Sum64,
    Sum96,
    Sum128,
    Sum192,
}

impl Width {
    /// The cheapest sum that holds every partial sum of `terms` products of entries of these widths.
    #[inline]
    pub(crate) fn holding(terms: usize, left: usize, right: usize) -> Option<Self> {
        let growth = (usize::BITS - terms.leading_zeros()) as usize;
        Some(match (left.max(right), left + right - 1 + growth) {
            (..=8, ..=32) => Self::OfBytes,
            (..=16, ..=32) => Self::Sum32,
            (..=32, ..=64) => Self::Sum64,
            (..=32, _) if growth <= 32 => Self::Sum96,
            (..=64, ..=128) => Self::Sum128,
            (..=64, _) => Self::Sum192,
            _ => return None,
        })
    }

    pub(crate) fn bits(self) -> usize {
        [32, 32, 64, 96, 128, 192][self as usize]
    }
}

/// Evaluates `$body` with `$sum` naming the [`Sum`] of `$width`.
macro_rules! with_sum {
    ($width:expr, $sum:ident => $body:expr) => {
        with_sum!(@each $width, $sum, $body; OfBytes Sum32 Sum64 Sum96 Sum128 Sum192)
    };
    (@each $width:expr, $sum:ident, $body:expr; $($name:ident)+) => {
        match $width {$(
            Width::$name => {
                type $sum = $crate::storage::sums::$name;
                $body
            }
        )+}
    };
}
pub(crate) use with_sum;

#[inline(always)]
pub(crate) fn dot<S: Sum>(left: &[S::Word], right: &[S::Word]) -> S::Stored {
    let mut sum = S::default();
    for (&x, &y) in left.iter().zip(right) {
        sum = sum.add(x, y);
    }
    sum.stored()
}
