//! The planes of digits of both operands, laid out as the kernel reads them.

use super::digits::Digits;
use crate::conv::problem::Convolution;
use crate::kernel::{Isa, SlidingLayout, SlidingPlanes};
use crate::ntt::Operand;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::storage::Primitive;

/// Words are cut in runs of this many, which lie on the stack.
const RUN: usize = 64;

/// The number of digits that the planes of both operands take.
pub(super) fn planes_len(layout: SlidingLayout, digits: Digits) -> f64 {
    digits.in_short as f64 * layout.terms as f64 + digits.in_long as f64 * layout.window as f64
}

/// The planes of the short operand, and then those of the long one.
pub(super) struct Planes<T> {
    buffer: Scratch<T>,
    layout: SlidingLayout,
    digits: Digits,
}

impl<T: Primitive> Planes<T> {
    /// If the product `wraps`, the places before the long operand take its end, as x^n = ±1 brings it round.
    pub(super) fn new(
        isa: Isa,
        problem: &Convolution,
        layout: SlidingLayout,
        digits: Digits,
        wraps: bool,
    ) -> Result<Self> {
        let short_len = digits.in_short * layout.terms;
        let mut buffer = Scratch::new(short_len + digits.in_long * layout.window)?;
        buffer.fill(T::default());
        let (short, long) = buffer.split_at_mut(short_len);
        cut(isa, problem.short, digits.in_short, digits.bits, short, layout.terms);
        cut(isa, problem.long, digits.in_long, digits.bits, &mut long[layout.terms..], layout.window);
        if wraps && let Some((len, sign)) = problem.wrap.modulus() {
            // Only so many places before the operand meet a term that is not padding.
            let reach = problem.short.len() - 1;
            for plane in long.chunks_exact_mut(layout.window) {
                let (before, coefficients) = plane.split_at_mut(layout.terms);
                for (to, &digit) in before[layout.terms - reach..].iter_mut().zip(&coefficients[len - reach..len]) {
                    *to = if sign < 0 { T::truncate(-digit.into()) } else { digit };
                }
            }
        }
        Ok(Self { buffer, layout, digits })
    }

    pub(super) fn for_kernel(&self) -> SlidingPlanes<'_, T> {
        let (short, long) = self.buffer.split_at(self.digits.in_short * self.layout.terms);
        SlidingPlanes {
            layout: self.layout,
            short,
            short_digits: self.digits.in_short,
            long,
            long_digits: self.digits.in_long,
        }
    }
}

/// Writes `count` digits of each coefficient to planes that are `stride` apart.
#[inline]
fn cut<T: Primitive>(isa: Isa, operand: Operand, count: usize, bits: usize, planes: &mut [T], stride: usize) {
    if count == 1 {
        return operand.copy_words(isa, 0, &mut planes[..operand.len()]);
    }
    // The top digit keeps the bits above it, which extend its sign.
    let mask = |digit: usize| if digit + 1 < count { (1 << bits) - 1 } else { -1 };
    if operand.span.bits > 64 {
        for (at, entry) in operand.run.iter().enumerate() {
            for digit in 0..count {
                planes[digit * stride + at] = T::truncate(entry.window(digit * bits) as i64 & mask(digit));
            }
        }
        return;
    }
    let mut words = [0i64; RUN];
    for start in (0..operand.len()).step_by(RUN) {
        let words = &mut words[..RUN.min(operand.len() - start)];
        operand.copy_words(isa, start, words);
        isa.vectorize(
            #[inline(always)]
            || {
                for digit in 0..count {
                    for (to, word) in planes[digit * stride + start..].iter_mut().zip(&*words) {
                        *to = T::truncate((word >> (digit * bits)) & mask(digit));
                    }
                }
            },
        );
    }
}
