//! Products of integers of a few limbs, column by column (Comba, 1990).
//!
//! Each function is inlined. Where the caller's number of limbs is a constant, the loops unroll and a sum stays in the
//! registers.

use crate::kernel::simd::unrolled;

/// [`add_dot`] takes factors of at most this many limbs.
pub(crate) const MOST_DOT_LIMBS: usize = 8;

/// The sum of the products of limbs that have one weight, with the carry from the column below.
///
/// It has 192 bits, and so holds any sum of fewer than 2^64 products.
#[derive(Clone, Copy, Default)]
pub(crate) struct Column {
    low: u128,
    overflows: u64,
}

impl Column {
    /// Adds x·y. It is written in assembly because the compiler moves each carry through a register, at twice the cost.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(crate) fn add_product(&mut self, x: u64, y: u64) {
        let mut low = self.low as u64;
        let mut middle = (self.low >> 64) as u64;
        // SAFETY: every x86-64 has these instructions, and they touch only the registers that are declared.
        unsafe {
            std::arch::asm!(
                "mul {y}",
                "add {low}, rax",
                "adc {middle}, rdx",
                "adc {overflows}, 0",
                y = in(reg) y,
                low = inout(reg) low,
                middle = inout(reg) middle,
                overflows = inout(reg) self.overflows,
                inout("rax") x => _,
                out("rdx") _,
                options(pure, nomem, nostack),
            );
        }
        self.low = u128::from(low) | (u128::from(middle) << 64);
    }

    /// Adds x·y.
    #[cfg(not(target_arch = "x86_64"))]
    #[inline(always)]
    pub(crate) fn add_product(&mut self, x: u64, y: u64) {
        let (low, has_overflowed) = self.low.overflowing_add(u128::from(x) * u128::from(y));
        self.low = low;
        self.overflows += u64::from(has_overflowed);
    }

    /// Gives the lowest limb, and leaves the rest as the carry into the next column.
    #[inline(always)]
    pub(crate) fn shift_out(&mut self) -> u64 {
        let limb = self.low as u64;
        self.low = (self.low >> 64) | (u128::from(self.overflows) << 64);
        self.overflows = 0;
        limb
    }

    /// Adds a limb to a carry. That cannot overflow, since a carry is below 2^128 − 2^64.
    #[inline(always)]
    fn add_limb(&mut self, limb: u64) {
        self.low += u128::from(limb);
    }
}

/// Adds the product of each pair to `sum`, modulo its range. The factors are at least as long as the sum.
///
/// The low limbs of a product are the same whether its factors are unsigned or in two's complement.
#[inline(always)]
pub(crate) fn add_low_products<const TERMS: usize>(sum: &mut [u64], terms: [(&[u64], &[u64]); TERMS]) {
    let len = sum.len();
    let terms = terms.map(|(x, y)| (&x[..len], &y[..len]));
    let mut column = Column::default();
    for weight in 0..len.saturating_sub(2) {
        column.add_limb(sum[weight]);
        for at in 0..weight + 1 {
            for (x, y) in terms {
                column.add_product(x[at], y[weight - at]);
            }
        }
        sum[weight] = column.shift_out();
    }
    // What the last two columns carry past the end is not needed.
    let mut low = column.low;
    if len >= 2 {
        column.add_limb(sum[len - 2]);
        low = column.low;
        for at in 0..len - 1 {
            for (x, y) in terms {
                low = low.wrapping_add(u128::from(x[at]) * u128::from(y[len - 2 - at]));
            }
        }
        sum[len - 2] = low as u64;
        low >>= 64;
    }
    let mut top = sum[len - 1].wrapping_add(low as u64);
    for at in 0..len {
        for (x, y) in terms {
            top = top.wrapping_add(x[at].wrapping_mul(y[len - 1 - at]));
        }
    }
    sum[len - 1] = top;
}

/// Adds the dot product of two lists of unsigned integers to `sum`, modulo the range of its 2·`L` + 1 limbs.
#[inline(always)]
pub(crate) fn add_dot<const L: usize>(sum: &mut [u64], xs: &[[u64; L]], ys: &[[u64; L]]) {
    const { assert!(L <= MOST_DOT_LIMBS) };
    let sum = &mut sum[..2 * L + 1];
    let mut column = Column::default();
    unrolled!(weight in [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16] {
        if weight < sum.len() {
            column.add_limb(sum[weight]);
            for (x, y) in xs.iter().zip(ys) {
                for at in (weight + 1).saturating_sub(L)..L.min(weight + 1) {
                    column.add_product(x[at], y[weight - at]);
                }
            }
            sum[weight] = column.shift_out();
        }
    });
}
