//! Products and sums of matrices of fractions, through those of integers.
//!
//! If the diagonal matrices R and C clear the rows of A and the columns of B, then A·B = R⁻¹·((R·A)·(B·C))·C⁻¹.

use super::clearing::Grouping;
use super::matrix::RatMatrix;
use crate::matmul::require_conformable;
use crate::matrix::IntMatrix;
use crate::rings::ring_matrix::{AddOrSub, Part, RealMatrix, RingMatrix, small_integer_power};
use crate::rings::text;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::progress::or_panic;
use num_bigint::BigInt;
use num_traits::One;
use std::borrow::Cow;
use std::fmt;

impl RealMatrix for RatMatrix {}

impl RingMatrix for RatMatrix {
    fn dimensions(&self) -> (usize, usize) {
        self.numerators.shape()
    }

    fn stored_bytes(&self) -> f64 {
        self.numerators.stored_bytes() + self.denominators.as_ref().map_or(0.0, IntMatrix::stored_bytes)
    }

    fn is_zero(&self) -> bool {
        self.numerators.is_zero()
    }

    fn times(&self, other: &Self, context: Context) -> Result<Self> {
        require_conformable(self.dimensions(), other.dimensions())?;
        let are_integers = self.denominators.is_none() && other.denominators.is_none();
        if are_integers || self.is_zero() || other.is_zero() {
            return self.numerators.times(&other.numerators, context).map(Self::from);
        }
        if context.takes_shortcuts()
            && let Some(product) = self.short_product(other)
        {
            return Ok(product);
        }
        let row_multiples = self.common_denominators(Grouping::ByRow)?;
        let col_multiples = other.common_denominators(Grouping::ByColumn)?;
        let product = {
            let left = self.cleared(context.holding(other.stored_bytes()), Grouping::ByRow, &row_multiples)?;
            let right = other.cleared(context.holding(left.total_bytes()), Grouping::ByColumn, &col_multiples)?;
            left.integers.times(&right.integers, context.holding(left.source_bytes + right.source_bytes))?
        };
        let beside_operands = context.holding(self.stored_bytes() + other.stored_bytes());
        Self::from_quotients(beside_operands, &product, &row_multiples, &col_multiples)
    }

    #[track_caller]
    fn product_or_panic(&self, other: &Self) -> Self {
        if let (Some(a), Some(b)) = (self.as_integers(), other.as_integers()) {
            return Self { numerators: a * b, denominators: None };
        }
        match self.short_product(other) {
            Some(product) => product,
            None => or_panic(|| self.times(other, Context::plain()?)),
        }
    }

    fn small_power(&self, exponent: &[u64]) -> Option<Self> {
        let &[exponent] = exponent else { return None };
        match self.as_integers() {
            Some(integers) => small_integer_power(integers, exponent).map(Self::from),
            None => self.short_power(exponent),
        }
    }

    fn add_or_sub(&self, operation: AddOrSub, other: &Self, context: Context) -> Result<Self> {
        let are_integers = self.denominators.is_none() && other.denominators.is_none();
        // If the shapes differ, the sum of the numerators gives the error.
        if are_integers || self.dimensions() != other.dimensions() {
            return self.numerators.add_or_sub(operation, &other.numerators, context).map(Self::from);
        }
        let row_multiples = self.common_row_denominators_with(other)?;
        let sum = {
            let left = self.cleared(context.holding(other.stored_bytes()), Grouping::ByRow, &row_multiples)?;
            let right = other.cleared(context.holding(left.total_bytes()), Grouping::ByRow, &row_multiples)?;
            let beside_sources = context.holding(left.source_bytes + right.source_bytes);
            left.integers.add_or_sub(operation, &right.integers, beside_sources)?
        };
        let beside_operands = context.holding(self.stored_bytes() + other.stored_bytes());
        Self::from_quotients(beside_operands, &sum, &row_multiples, &vec![BigInt::one(); sum.ncols()])
    }

    fn take_buffer(&mut self) -> Vec<u64> {
        self.denominators = None;
        self.numerators.take_buffer()
    }

    fn embed(&self, integers: IntMatrix) -> Result<Self> {
        Ok(integers.into())
    }

    fn parts(&self) -> Result<Vec<Part<'_>>> {
        Ok(vec![Part { numerators: Cow::Borrowed(&self.numerators), denominators: self.denominators.as_ref() }])
    }

    fn assemble(&self, parts: &mut dyn Iterator<Item = Self>) -> Result<Self> {
        Ok(parts.next().expect("every matrix has a real part"))
    }
}

/// Writes one row a line, with fractions as `p/q`.
impl fmt::Display for RatMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::display(self, f)
    }
}

impl fmt::Debug for RatMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::debug("RatMatrix", self, f)
    }
}
