//! How the coefficients are cut into digits, so that every column of their products fits a sum.
//!
//! An operand whose coefficients fit a lane may stay whole. Otherwise all its digits are unsigned but the top one.

use crate::conv::problem::Convolution;
use crate::ntt::Wrap;

/// A digit that is cut from a coefficient has at most this many bits, so that it and its negative fit a signed lane.
const WIDEST_DIGIT: usize = 30;

/// Digits are never narrower than this. Sums that would need it are too long for the definition to be worth following.
const NARROWEST_DIGIT: usize = 8;

/// A column that will be carried is at most 2^this in size, which leaves room for the carry.
const COLUMN_LOG2: usize = 62;

/// The digits of both operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Digits {
    /// The bytes of the lane that holds a digit: 2 or 4. A column has twice as many.
    pub(super) lane_bytes: usize,
    /// The distance in bits from one digit or column to the next.
    pub(super) bits: usize,
    pub(super) in_long: usize,
    pub(super) in_short: usize,
    /// A width in two's complement that holds every column.
    pub(super) column_bits: usize,
}

impl Digits {
    /// The valid digits that take the fewest products, if there are any.
    pub(super) fn choose(problem: &Convolution) -> Option<Self> {
        let result_bits = problem.result_bits();
        let widest = problem.long.span.bits.max(problem.short.span.bits);
        for lane_bytes in [2, 4] {
            if widest <= widest_whole(problem, lane_bytes) && result_bits <= 16 * lane_bytes {
                return Some(Self {
                    lane_bytes,
                    bits: WIDEST_DIGIT,
                    in_long: 1,
                    in_short: 1,
                    column_bits: result_bits,
                });
            }
        }
        let cuts = [Cut::Long, Cut::Short, Cut::Both].into_iter().filter_map(|cut| {
            (NARROWEST_DIGIT..=WIDEST_DIGIT).rev().find_map(|bits| Self::if_valid(problem, cut, bits))
        });
        cuts.min_by_key(|digits| digits.products())
    }

    /// With t terms in a coefficient, and d digits in the operand that has fewer:
    ///
    /// ```text
    /// |digit| ≤ 2^bits, and a whole coefficient of b bits is at most 2^(b − 1) in size
    /// |column| ≤ t·d·max |long digit|·max |short digit|
    /// ```
    fn if_valid(problem: &Convolution, cut: Cut, bits: usize) -> Option<Self> {
        let count_and_log2 = |width: usize, is_cut: bool| match is_cut {
            true => Some((width.div_ceil(bits), bits)),
            false => (width <= widest_whole(problem, 4)).then_some((1, width - 1)),
        };
        let (in_long, long_log2) = count_and_log2(problem.long.span.bits, cut != Cut::Short)?;
        let (in_short, short_log2) = count_and_log2(problem.short.span.bits, cut != Cut::Long)?;
        let terms = problem.short.len().checked_mul(in_long.min(in_short))?.checked_next_power_of_two()?;
        let column_log2 = terms.ilog2() as usize + long_log2 + short_log2;
        (column_log2 <= COLUMN_LOG2).then_some(Self {
            lane_bytes: 4,
            bits,
            in_long,
            in_short,
            column_bits: column_log2 + 2,
        })
    }

    /// The number of products of digits in one product of coefficients.
    pub(super) fn products(self) -> usize {
        self.in_long.saturating_mul(self.in_short)
    }

    pub(super) fn columns(self) -> usize {
        self.in_long + self.in_short - 1
    }
}

/// The operands that are cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cut {
    Long,
    Short,
    Both,
}

/// The most bits of a coefficient that stays whole in a lane. A negacyclic product also needs its negative there.
fn widest_whole(problem: &Convolution, lane_bytes: usize) -> usize {
    8 * lane_bytes - usize::from(matches!(problem.wrap, Wrap::Negacyclic(_)))
}
