//! All that a route knows of a convolution: its two operands, and what may be reduced away.

use crate::matrix::IntPoly;
use crate::ntt::{Operand, Wrap};
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::memory;
use crate::runtime::method::Job;
use crate::storage::{Run, entry_count};

/// A product of two polynomials. Neither is empty, and neither has more coefficients than the wrap leaves.
#[derive(Clone, Copy)]
pub(super) struct Convolution<'a> {
    /// The operand that has at least as many coefficients as the other.
    pub(super) long: Operand<'a>,
    pub(super) short: Operand<'a>,
    /// How the result is to be wrapped. A route may do so itself, or return the linear product.
    pub(super) wrap: Wrap,
    /// If this is present, the coefficients are residues of it, and only the residues of the result are wanted.
    pub(super) modulus: Option<u64>,
}

/// All that an offer depends on, beside the context.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Outline {
    long: OperandOutline,
    short: OperandOutline,
    wrap: Wrap,
    modulus: Option<u64>,
    is_square: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct OperandOutline {
    len: usize,
    bits: usize,
    is_balanced: bool,
}

impl Convolution<'_> {
    #[inline]
    pub(super) fn outline(&self) -> Outline {
        let outline = |operand: Operand| OperandOutline {
            len: operand.len(),
            bits: operand.span.bits,
            is_balanced: operand.modulus.is_some(),
        };
        let Self { long, short, wrap, modulus } = *self;
        Outline { long: outline(long), short: outline(short), wrap, modulus, is_square: self.is_square() }
    }

    /// Calls `work` on the same problem, with operands whose runs hold their coefficients as signed integers.
    pub(super) fn on_integers<T>(
        &self,
        context: Context,
        work: impl FnOnce(Context, &Convolution) -> Result<T>,
    ) -> Result<T> {
        let copy = |operand: Operand| -> Result<Vec<i64>> {
            let mut words = memory::zeroed(operand.len())?;
            operand.copy_words(context.isa, 0, &mut words);
            Ok(words)
        };
        let long = copy(self.long)?;
        let short = if self.is_square() { None } else { Some(copy(self.short)?) };
        let problem = Convolution {
            long: Operand { run: Run::I64(&long), span: self.long.span, modulus: None },
            short: Operand { run: Run::I64(short.as_ref().unwrap_or(&long)), span: self.short.span, modulus: None },
            ..*self
        };
        work(context.holding(self.operand_bytes()), &problem)
    }

    /// The length of the wrap, if the linear product is long enough to come round.
    pub(super) fn len_if_wrapping(&self) -> Option<usize> {
        wrapped_len(self.wrap).filter(|&len| len < self.linear_len())
    }

    /// The number of coefficients in the linear product.
    pub(super) fn linear_len(&self) -> usize {
        self.long.len() + self.short.len() - 1
    }

    /// Whether the operands are one slice.
    pub(super) fn is_square(&self) -> bool {
        self.long.is(self.short)
    }

    /// No coefficient of the linear product is larger in size than 2 to this power.
    pub(super) fn log2_bound(&self) -> f64 {
        self.long.bound_with(self.short)
    }

    /// A width in two's complement that holds every coefficient of the linear product.
    pub(super) fn result_bits(&self) -> usize {
        self.log2_bound() as usize + 2
    }

    /// The memory of the operands, with each coefficient in whole limbs.
    pub(super) fn operand_bytes(&self) -> f64 {
        8.0 * (self.long.span.limbs + self.short.span.limbs) as f64
    }
}

/// The number of coefficients that `wrap` leaves, unless it is linear.
pub(super) fn wrapped_len(wrap: Wrap) -> Option<usize> {
    wrap.modulus().map(|(len, _)| len)
}

/// Refuses a method or a length that means nothing for a convolution, and a length that cannot fit in memory.
pub(super) fn require_valid(context: Context, wrap: Wrap) -> Result<()> {
    context.require_method(Job::Convolution, "a convolution")?;
    match wrap {
        Wrap::Cyclic(0) => fail!(Argument, "a cyclic convolution needs a length of at least 1"),
        Wrap::Negacyclic(0) => fail!(Argument, "a negacyclic convolution needs a length of at least 1"),
        Wrap::Cyclic(len) | Wrap::Negacyclic(len) => entry_count(1, len, 64, context.max_memory()).map(drop),
        Wrap::Linear => Ok(()),
    }
}

/// Returns `x` if the two polynomials are equal, and `y` if not. Routes know a square by its operands being one slice.
pub(super) fn same_if_equal<'a>(x: &'a IntPoly, y: &'a IntPoly) -> &'a IntPoly {
    if std::ptr::eq(x, y) || x == y { x } else { y }
}

/// The memory of two operands as they are stored. The one operand of a square counts once.
pub(super) fn stored_bytes(x: Operand, y: Operand) -> f64 {
    let bytes = if x.is(y) { x.run.bytes() } else { x.run.bytes() + y.run.bytes() };
    bytes as f64
}
