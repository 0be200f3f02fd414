//! Sums of products of long unsigned integers, column by column (Comba, 1990).
//!
//! No carry moves until a column is complete. With IFMA, digits have 52 bits and eight columns advance at once.

use super::isa::Isa;
use super::simd::Simd52;

/// Zero digits around each right factor under IFMA, so that a vector may hang over either end.
const PADDING: usize = 8;

/// A 64-bit lane holds this many halves of 52-bit products.
const IFMA_TERMS: usize = 1 << 12;

/// The way to sum products of factors of two fixed widths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Schoolbook {
    isa: Isa,
    ifma: bool,
    /// Digits in a left factor.
    pub(crate) left: usize,
    /// Digits in a right factor.
    pub(crate) right: usize,
}

impl Schoolbook {
    /// On 64-bit digits.
    pub(crate) fn scalar(isa: Isa, left_bits: usize, right_bits: usize) -> Self {
        Self { isa, ifma: false, left: left_bits.div_ceil(64), right: right_bits.div_ceil(64) }
    }

    /// On 52-bit digits, if the CPU has IFMA and a lane can hold a column of one product.
    pub(crate) fn ifma(isa: Isa, left_bits: usize, right_bits: usize) -> Option<Self> {
        let (left, right) = (left_bits.div_ceil(52), right_bits.div_ceil(52));
        (isa.has_ifma() && left.min(right) <= IFMA_TERMS).then_some(Self { isa, ifma: true, left, right })
    }

    pub(crate) fn digit_bits(self) -> usize {
        if self.ifma { 52 } else { 64 }
    }

    /// Zero digits before each right factor, and after the last.
    pub(crate) fn padding(self) -> usize {
        if self.ifma { PADDING } else { 0 }
    }

    /// Adds Σ left_t·right_t over `terms` factors to `sum`, modulo the range of its limbs.
    #[inline]
    pub(crate) fn add_products(self, left: &[u64], right: &[u64], terms: usize, sum: &mut [u64]) {
        match self.isa {
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512(token) if self.ifma => {
                let s = token.ifma().expect("checked on construction");
                s.vectorize(
                    #[inline(always)]
                    || self.add_vector_products(s, left, right, terms, sum),
                );
            }
            #[cfg(test)]
            Isa::Avx512Model if self.ifma => self.add_vector_products(super::model::Model52, left, right, terms, sum),
            isa => isa.vectorize(
                #[inline(always)]
                || self.add_scalar_products(left, right, terms, sum),
            ),
        }
    }

    #[inline(always)]
    fn add_scalar_products(self, left: &[u64], right: &[u64], terms: usize, sum: &mut [u64]) {
        let (left, right) = (&left[..terms * self.left], &right[..terms * self.right]);
        // 192 bits hold fewer than 2^64 products and a carry.
        let (mut low, mut high) = (0u128, 0u64);
        for (column, limb) in sum.iter_mut().enumerate() {
            let mut add = |x: u128| {
                let (total, carry) = low.overflowing_add(x);
                (low, high) = (total, high + u64::from(carry));
            };
            add((*limb).into());
            let digits = (column + 1).saturating_sub(self.right)..self.left.min(column + 1);
            let product = |term: usize, digit: usize| {
                // SAFETY: `term < terms`, `digit < self.left` and `column - digit < self.right`.
                let (x, y) = unsafe {
                    (
                        left.get_unchecked(term * self.left + digit),
                        right.get_unchecked(term * self.right + column - digit),
                    )
                };
                u128::from(*x) * u128::from(*y)
            };
            // The longer loop goes inside.
            if terms >= digits.len() {
                digits.for_each(|digit| (0..terms).for_each(|term| add(product(term, digit))));
            } else {
                (0..terms).for_each(|term| digits.clone().for_each(|digit| add(product(term, digit))));
            }
            *limb = low as u64;
            (low, high) = ((low >> 64) | (u128::from(high) << 64), 0);
        }
    }

    #[cfg_attr(not(any(test, target_arch = "x86_64")), allow(dead_code))]
    #[inline(always)]
    fn add_vector_products<S: Simd52>(self, s: S, left: &[u64], right: &[u64], terms: usize, sum: &mut [u64]) {
        let (batch, stride) = (IFMA_TERMS / self.left.min(self.right), self.right + PADDING);
        for first in (0..terms).step_by(batch) {
            let count = batch.min(terms - first);
            let left = &left[first * self.left..][..count * self.left];
            let right = &right[first * stride..][..count * stride + PADDING];
            let mut carrier = Carrier::new(sum);
            let mut column = 0;
            while !carrier.is_full() {
                let (mut lows, mut highs) = ([0; 8], [0; 8]);
                if column < self.left + self.right - 1 {
                    let (low, high) = self.eight_columns(s, left, right, column);
                    s.store(&mut lows, low);
                    s.store(&mut highs, high);
                }
                lows.into_iter().zip(highs).for_each(|(low, high)| carrier.push(low, high));
                column += 8;
            }
        }
    }

    /// The sums of the low and of the high halves of the products in eight columns from `column` on.
    #[inline(always)]
    fn eight_columns<S: Simd52>(self, s: S, left: &[u64], right: &[u64], column: usize) -> (S::W, S::W) {
        let digits = (column + 1).saturating_sub(self.right)..self.left.min(column + 8);
        let (stride, zero) = (self.right + PADDING, s.splat(0));
        let (mut low, mut high) = (zero, zero);
        for (term, left) in left.chunks_exact(self.left).enumerate() {
            let left = &left[digits.clone()];
            let right = &right[term * stride + PADDING + column + 1 - digits.end..][..left.len() + 7];
            // Two chains for each half hide the multiplier's latency.
            let mut sums = [[zero; 2]; 2];
            let mut add = |chain: usize, digit: usize| {
                let at = left.len() - 1 - digit;
                // SAFETY: `digit < left.len()`, and `right` is 7 longer than `left`.
                let (x, y) = unsafe { (s.splat(*left.get_unchecked(digit)), s.load(right.get_unchecked(at..at + 8))) };
                sums[chain] = [s.mul_add_low(sums[chain][0], x, y), s.mul_add_high(sums[chain][1], x, y)];
            };
            for pair in 0..left.len() / 2 {
                add(0, 2 * pair);
                add(1, 2 * pair + 1);
            }
            if left.len() % 2 == 1 {
                add(0, left.len() - 1);
            }
            low = s.add(low, s.add(sums[0][0], sums[1][0]));
            high = s.add(high, s.add(sums[0][1], sums[1][1]));
        }
        (low, high)
    }
}

/// Adds columns 52 bits apart to 64-bit limbs.
struct Carrier<'a> {
    limbs: std::slice::IterMut<'a, u64>,
    /// What the next column inherits: below 2^65.
    carry: u128,
    /// Finished digits that do not fill a limb yet, with the carry of the limbs.
    pending: u128,
    filled: u32,
}

impl<'a> Carrier<'a> {
    fn new(limbs: &'a mut [u64]) -> Self {
        Self { limbs: limbs.iter_mut(), carry: 0, pending: 0, filled: 0 }
    }

    fn is_full(&self) -> bool {
        self.limbs.len() == 0
    }

    #[inline(always)]
    fn push(&mut self, low: u64, high: u64) {
        let column = self.carry + u128::from(low);
        self.carry = (column >> 52) + u128::from(high);
        self.pending += (column & ((1 << 52) - 1)) << (self.filled % 64);
        self.filled += 52;
        if self.filled >= 64 {
            self.filled -= 64;
            if let Some(limb) = self.limbs.next() {
                self.pending += u128::from(*limb);
                *limb = self.pending as u64;
            }
            self.pending >>= 64;
        }
    }
}
