//! The parameters of one level, and the bounds that make them hold a product.
//!
//! The letters are the paper's: A has m×k blocks and B has k×l, s is the scale, n the order and p the modulus. The
//! product polynomial has L coefficients.
//!
//! Every coefficient, wanted or not, is a sum of at most as many products of entries as A has columns. A *field* is as
//! many bits as hold such a sum, with the sign if there is one. After folding, each of the n values is made of
//! F = ⌈L/n⌉ coefficients, which stand s^n apart. So two things are needed:
//!
//! ```text
//! s^n ≥ 2^field                   so that the coefficients in a value do not overlap,
//! p   > 2^field·s^(n·(F − 1))     so that the value survives the modulus.
//! ```

use crate::modulus::{MAX_PERIOD, cyclotomic, require_order};
use crate::runtime::error::{Result, fail};
use crate::runtime::scheme::ProductShape;
use num_bigint::BigUint;
use std::fmt;

/// The width of a residue is capped at this, which keeps sums of widths from overflowing and is beyond any memory.
const MAX_BITS: usize = usize::MAX >> 4;

/// The scale s.
#[derive(Clone, Debug)]
pub(super) enum Scale {
    /// The scale is 2 to this power.
    Shift(usize),
    /// The scale is not a power of two. That is allowed only at order 1, where nothing is unscaled.
    General(BigUint),
}

impl Scale {
    /// Checks a scale that the caller has given.
    fn new(scale: &BigUint, order: usize) -> Result<Self> {
        if scale.bits() < 2 {
            fail!(Argument, "the scale is {scale}, but must be at least 2");
        }
        if scale.count_ones() == 1 {
            return Ok(Self::Shift(scale.bits() as usize - 1));
        }
        if order > 1 {
            fail!(Argument, "the scale {scale} is not a power of two, as it must be at every order but 1");
        }
        Ok(Self::General(scale.clone()))
    }

    pub(super) fn floor_log2(&self) -> usize {
        match self {
            Self::Shift(bits) => *bits,
            Self::General(scale) => scale.bits() as usize - 1,
        }
    }

    pub(super) fn ceil_log2(&self) -> usize {
        match self {
            Self::Shift(bits) => *bits,
            Self::General(scale) => scale.bits() as usize,
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Shift(bits) => write!(f, "2^{bits}"),
            Self::General(scale) => write!(f, "{scale}"),
        }
    }
}

/// What one level is given to multiply.
#[derive(Clone, Copy, Debug)]
pub(super) struct Input {
    /// The dimensions, in entries.
    pub(super) shape: ProductShape,
    /// The width of an entry of A, with the sign.
    pub(super) left_bits: usize,
    /// The width of an entry of B, with the sign.
    pub(super) right_bits: usize,
    /// Whether an entry of either operand may be negative.
    pub(super) signed: bool,
}

/// The scale and the modulus, as far as the caller has fixed them.
#[derive(Clone, Copy, Default)]
pub(super) struct Given<'a> {
    pub(super) scale: Option<&'a BigUint>,
    pub(super) modulus: Option<&'a BigUint>,
}

/// A level before its modulus is found. Sizes saturate, so that absurd ones reach the memory limit.
#[derive(Clone, Debug)]
pub(super) struct Outline {
    pub(super) input: Input,
    /// The numbers m, k and l of blocks into which the dimensions are cut.
    pub(super) grid: ProductShape,
    pub(super) order: usize,
    pub(super) scale: Scale,
    pub(super) given_modulus: Option<BigUint>,
}

/// The number L of coefficients of the product polynomial, which is m·k·l + m·k − m.
pub(super) fn coefficient_count(grid: ProductShape) -> usize {
    let ProductShape { rows: m, inner: k, cols: l } = grid;
    m.saturating_mul(k.saturating_mul(l.saturating_add(1)) - 1)
}

impl Outline {
    /// Checks the order and any given scale, and otherwise chooses the scale.
    pub(super) fn new(input: Input, grid: ProductShape, order: usize, given: Given) -> Result<Self> {
        require_order(order)?;
        let unscaled = Self { input, grid, order, scale: Scale::Shift(0), given_modulus: given.modulus.cloned() };
        let scale = match given.scale {
            Some(scale) => Scale::new(scale, order)?,
            None => Scale::Shift(unscaled.best_scale_bits()),
        };
        Ok(Self { scale, ..unscaled })
    }

    /// The exponent of the scale that is chosen when none is given.
    fn best_scale_bits(&self) -> usize {
        let enough = self.least_scale_bits();
        let Some(modulus) = &self.given_modulus else { return enough };
        let modulus_bits = modulus.bits() as usize;
        if self.fields() == 1 || modulus_bits > self.value_bits(enough) {
            return enough;
        }
        // A modulus that is too small for the bound has its best chance if the fields share it equally.
        let bits_per_field = modulus_bits.saturating_sub(1) / self.fields();
        (bits_per_field / self.order).clamp(1, enough)
    }

    /// The exponent of the least power of two s for which s^n ≥ 2^field.
    pub(super) fn least_scale_bits(&self) -> usize {
        self.field_bits().div_ceil(self.order)
    }

    /// Whether the scale is sure to keep the coefficients in a value apart.
    pub(super) fn separates_fields(&self) -> bool {
        self.fields() == 1 || self.scale.floor_log2().saturating_mul(self.order) >= self.field_bits()
    }

    /// The number F of coefficients that share a value.
    fn fields(&self) -> usize {
        coefficient_count(self.grid).div_ceil(self.order)
    }

    /// The shape of the pointwise products, in entries.
    pub(super) fn block(&self) -> ProductShape {
        self.input.shape.zip_with(self.grid, |len, parts| len.div_ceil(parts).max(1))
    }

    /// The bits of a field. With t the inner dimension in entries, and u and v the widths of the operands:
    ///
    /// ```text
    /// with signs:    |coefficient| ≤ t·2^(u+v−2) < 2^(u+v−2+g), where g is the bit length of t
    /// without:    0 ≤ coefficient  < t·2^(u+v−2) ≤ 2^(u+v−2+g), where g is the bit length of t − 1
    /// ```
    pub(super) fn field_bits(&self) -> usize {
        let Input { shape, left_bits, right_bits, signed } = self.input;
        let terms = if signed { shape.inner } else { shape.inner.saturating_sub(1) };
        let growth = (usize::BITS - terms.leading_zeros()) as usize;
        let sign_bit = usize::from(signed);
        (left_bits + right_bits - 2 + growth + sign_bit).max(1)
    }

    /// The bits of a value, which are field + n·(F − 1)·log2 s, if the scale is 2^`scale_bits`.
    pub(super) fn value_bits(&self, scale_bits: usize) -> usize {
        let lower_fields = scale_bits.saturating_mul(self.order).saturating_mul(self.fields() - 1);
        lower_fields.saturating_add(self.field_bits())
    }

    /// A modulus of more bits than this holds every value.
    pub(super) fn modulus_bits(&self) -> usize {
        self.value_bits(self.scale.ceil_log2())
    }

    /// The bits of the modulus, as far as they can be told without finding it. Φ_n(2^κ) has about κ·φ(n) bits.
    pub(super) fn expected_modulus_bits(&self) -> usize {
        if let Some(modulus) = &self.given_modulus {
            return modulus.bits() as usize;
        }
        let degree = cyclotomic::degree(self.order);
        self.modulus_bits().saturating_add(1).div_ceil(degree).saturating_mul(degree)
    }

    /// Whether the ring of the modulus is expected to be within the finder's limit. Order 1 needs no ring.
    pub(super) fn may_find_modulus(&self) -> bool {
        let root_exponent = self.expected_modulus_bits() / cyclotomic::degree(self.order) + 1;
        self.order == 1 || root_exponent <= MAX_PERIOD / self.order
    }

    /// The bits of a residue with its sign, as far as they can be told without finding the modulus.
    pub(super) fn expected_residue_bits(&self) -> usize {
        self.expected_modulus_bits().min(MAX_BITS) + 1
    }

    /// What the next level is given to multiply, if the residues of this one have `residue_bits` bits.
    pub(super) fn next_input(&self, residue_bits: usize) -> Input {
        Input { shape: self.block(), left_bits: residue_bits, right_bits: residue_bits, signed: self.input.signed }
    }
}
