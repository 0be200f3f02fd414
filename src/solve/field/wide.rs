//! Residues modulo a number above 2^64, in equally many limbs each. Their arithmetic is that of matrices of integers.

use super::dense::{Dense, Ring};
use super::fixed::{FixedRing, set_integers, subtract_planned_product, to_integers};
use super::matrix::Update;
use crate::bigint::euclid::Euclid;
use crate::kernel::{Block, BlockMut};
use crate::matrix::IntMatrix;
use crate::rings::residue::{balance, balanced_product};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::Entry;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use std::ops::Range;

#[derive(Clone)]
pub(crate) struct WideRing<'a> {
    /// It holds the matrices that are made in this ring.
    pub(super) context: Context<'static>,
    pub(super) modulus: &'a BigInt,
}

impl Ring for WideRing<'_> {
    type Element = u64;
    type Entry = BigInt;
    type Prepared = IntMatrix;

    fn width(&self) -> usize {
        self.residue_bits().div_ceil(64)
    }

    fn read(&self, entry: &[u64]) -> BigInt {
        Entry::from_limbs(entry).to_bigint()
    }

    fn to_integer(entry: BigInt) -> BigInt {
        entry
    }

    fn write(&self, entry: &mut [u64], value: u32) {
        entry.fill(0);
        entry[0] = value.into();
    }

    fn divide_row(&self, mut row: BlockMut<u64>, pivot: usize) -> Result<bool> {
        let limbs = pivot * self.width()..(pivot + 1) * self.width();
        let pivot_limbs = row.entries[limbs.clone()].to_vec();
        let value = self.read(&pivot_limbs);
        // Most residues that are no units share the factor 2 with the modulus.
        if value.is_even() && self.modulus.is_even() {
            return Ok(false);
        }
        let Some(inverse) = Euclid::new(self.context.isa, &value, self.modulus)?.inverse()? else { return Ok(false) };
        let scaled = to_integers(row.as_block(), self.entry_bytes())?.scale(inverse)?;
        set_integers(row.reborrow(), self.entry_bytes(), balance(self.context, scaled, self.modulus)?.as_view());
        row.entries[limbs].copy_from_slice(&pivot_limbs);
        Ok(true)
    }

    fn subtract_product(&self, matrix: BlockMut<u64>, update: Update) -> Result<()> {
        self.context.check_cancelled()?;
        let limbs = |cols: Range<usize>| cols.start * self.width()..cols.end * self.width();
        let multiplier_limbs = limbs(update.multipliers());
        let (mut targets, sources) = matrix.two_bands(update.targets, update.sources);
        let left = to_integers(targets.as_block().part(0..targets.rows, multiplier_limbs), self.entry_bytes())?;
        let right = sources.part(0..sources.rows, limbs(update.cols.clone()));
        let result = targets.part(0..targets.rows, limbs(update.cols));
        subtract_planned_product(self.context, self.modulus, self.entry_bytes(), result, left, right)
    }

    fn prepare(matrix: &Dense<Self>) -> Result<IntMatrix> {
        to_integers(matrix.as_block(), matrix.ring.entry_bytes())
    }

    fn multiply_vector(&self, vector: &[u64], factor: &IntMatrix, product: &mut [u64]) -> Result<()> {
        let vector = to_integers(Block::contiguous(vector, 1, vector.len()), self.entry_bytes())?;
        let integers = balanced_product(self.context, vector.as_view(), factor.as_view(), self.modulus)?;
        set_integers(BlockMut::contiguous(product, 1, product.len()), self.entry_bytes(), integers.as_view());
        Ok(())
    }
}

impl FixedRing for WideRing<'_> {
    fn residue_bits(&self) -> usize {
        self.modulus.bits() as usize
    }

    fn product(&self, factors: impl Iterator<Item = BigInt>) -> BigInt {
        factors.fold(BigInt::one(), |product, factor| product * factor % self.modulus)
    }
}
