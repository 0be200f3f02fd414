//! The ways to multiply matrices of residues, and for how many terms each is exact.

use super::digits::{DigitLanes, Digits, Formula, KARATSUBA, KARATSUBA_THREE, TOOM};
use super::driver::{Blocking, MOST_STEPS};
use super::halves::{Doubles, Halves};
use super::micro::{Folding, MOST_LANES};
use super::modulus::WordModulus;
use super::residue::Residue;
use super::shorts::{Shorts, Singles};
use crate::kernel::block::{Block, BlockMut};
use crate::kernel::isa::{Isa, with_lanes, with_simd};
use std::fmt;

/// A sum in an `f32` stays within this, so that one addition turns it into an integer.
const SINGLE_LIMIT: u64 = (1 << 22) - 1;

/// A sum in an `f64` stays within this, which leaves room for the multiple of the modulus that reduces it.
const DOUBLE_LIMIT: u64 = (1 << f64::MANTISSA_DIGITS) - (1 << 32);

/// What the micro-kernel multiplies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Multiplier {
    /// Pairs of 16-bit residues, into 32-bit sums that are folded.
    Shorts,
    /// Residues as `f32`s.
    Singles,
    /// Residues as `f64`s.
    Doubles,
    /// 32-bit residues, into 64-bit sums that are folded.
    Halves,
    /// Two digits as `f64`s, in three products.
    Karatsuba,
    /// Three digits as `f64`s, in five products. The modulus must be prime to 6.
    Toom,
    /// Three digits as `f64`s, in six products.
    KaratsubaThree,
}

impl Multiplier {
    /// The multipliers that are exact for `modulus`. There is always one.
    pub(crate) fn all_for(modulus: WordModulus) -> impl Iterator<Item = Self> {
        let by_type: &[Self] = match modulus.residue_bytes() {
            2 => &[Self::Shorts, Self::Singles],
            4 => &[Self::Doubles, Self::Halves],
            _ => &[Self::Karatsuba, Self::Toom, Self::KaratsubaThree],
        };
        by_type.iter().copied().filter(move |multiplier| multiplier.pass_terms(modulus) > 0)
    }

    fn formula(self) -> Option<&'static Formula> {
        match self {
            Self::Karatsuba => Some(&KARATSUBA),
            Self::Toom => Some(&TOOM),
            Self::KaratsubaThree => Some(&KARATSUBA_THREE),
            _ => None,
        }
    }

    /// The number of products on the micro-kernel that make one product of residues.
    pub(crate) fn planes(self) -> usize {
        self.formula().map_or(1, |formula| formula.products.len())
    }

    /// The most terms that are summed before a sum is reduced. It is 0 if the multiplier cannot take the modulus.
    pub(crate) fn pass_terms(self, modulus: WordModulus) -> usize {
        let terms_within = |limit: u64, largest_factor: u64| {
            let largest_product = largest_factor.saturating_mul(largest_factor).max(1);
            (limit / largest_product).min(MOST_STEPS as u64) as usize
        };
        match (self, self.formula()) {
            (_, Some(formula)) if formula.suits(modulus) => terms_within(DOUBLE_LIMIT, formula.largest_factor(modulus)),
            (_, Some(_)) => 0,
            (Self::Singles, _) => terms_within(SINGLE_LIMIT, modulus.half),
            (Self::Doubles, _) => terms_within(DOUBLE_LIMIT, modulus.half),
            // Cells are half as long as words, and each holds two terms.
            (Self::Shorts, _) => 2 * MOST_STEPS,
            _ => MOST_STEPS,
        }
    }

    /// The number of steps after which sums are folded, if they are integers.
    pub(crate) fn fold_steps(self, modulus: WordModulus) -> Option<usize> {
        matches!(self, Self::Shorts | Self::Halves).then(|| Folding::new(modulus).steps)
    }
}

impl fmt::Display for Multiplier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Shorts => "residues of 16 bits",
            Self::Singles => "residues as f32",
            Self::Doubles => "residues as f64",
            Self::Halves => "residues of 32 bits",
            Self::Karatsuba => "2 digits as f64, in 3 products",
            Self::Toom => "3 digits as f64, in 5 products",
            Self::KaratsubaThree => "3 digits as f64, in 6 products",
        })
    }
}

/// A multiplier, prepared for one modulus on one instruction set.
///
/// Its methods take balanced residues in the type that [`WordModulus::residue_bytes`] names.
#[derive(Clone)]
pub(crate) struct ModularKernel {
    pub(crate) isa: Isa,
    pub(crate) modulus: WordModulus,
    pub(crate) multiplier: Multiplier,
    blocking: Blocking,
    constants: Constants,
}

/// What a multiplier has worked out from the modulus.
#[derive(Clone)]
enum Constants {
    /// Residues are multiplied whole.
    Whole(Folding),
    Digits(Box<Digits>),
}

impl ModularKernel {
    /// A block whose slice runs on for this many entries past its last is read with no slow step. They may hold anything.
    pub(crate) const OVERRUN: usize = 2 * MOST_LANES;

    /// Prepares one of [`Multiplier::all_for`] this modulus.
    pub(crate) fn new(isa: Isa, modulus: WordModulus, multiplier: Multiplier) -> Self {
        let term_bytes = match multiplier {
            Multiplier::Shorts => size_of::<i16>(),
            Multiplier::Singles => size_of::<f32>(),
            _ => size_of::<u64>(),
        };
        Self {
            isa,
            modulus,
            multiplier,
            blocking: Blocking { planes: multiplier.planes(), pass_terms: multiplier.pass_terms(modulus), term_bytes },
            constants: match multiplier.formula() {
                Some(formula) => Constants::Digits(Box::new(Digits::new(formula, modulus))),
                None => Constants::Whole(Folding::new(modulus)),
            },
        }
    }

    /// The words of working space that [`add_product`](Self::add_product) needs, for this depth and this many columns.
    #[inline]
    pub(crate) fn scratch_words(&self, depth: usize, cols: usize) -> usize {
        self.blocking.scratch_words(depth, cols)
    }

    /// A bound on the bytes of that working space, for any multiplier.
    pub(crate) fn most_scratch_bytes(modulus: WordModulus, depth: usize, cols: usize) -> f64 {
        let planes = if modulus.residue_bytes() == size_of::<i64>() { KARATSUBA_THREE.products.len() } else { 1 };
        Blocking::most_scratch_bytes(planes, depth, cols)
    }

    /// Adds `left`·`right` to `result`. None of the three is empty.
    pub(crate) fn add_product<T: Residue>(
        &self,
        result: BlockMut<T>,
        left: Block<T>,
        right: Block<T>,
        scratch: &mut [u64],
    ) {
        assert_eq!(size_of::<T>(), self.modulus.residue_bytes());
        match self.constants {
            Constants::Whole(folding) if size_of::<T>() == size_of::<i16>() => {
                self.add_product_of_shorts(folding, result.retyped(), left.retyped(), right.retyped(), scratch);
            }
            Constants::Whole(folding) => {
                self.add_product_of_halves(folding, result.retyped(), left.retyped(), right.retyped(), scratch);
            }
            Constants::Digits(ref digits) => {
                self.add_product_of_words(digits, result.retyped(), left.retyped(), right.retyped(), scratch);
            }
        }
    }
}

/// The work for each type of residue, which is compiled once for each instruction set.
impl ModularKernel {
    fn add_product_of_shorts(
        &self,
        folding: Folding,
        result: BlockMut<i16>,
        left: Block<i16>,
        right: Block<i16>,
        scratch: &mut [u64],
    ) {
        let Self { isa, modulus, blocking, .. } = *self;
        if self.multiplier == Multiplier::Shorts {
            with_simd!(isa, |s| blocking.add_product(Shorts::new(s, modulus, folding), result, left, right, scratch));
        } else {
            with_simd!(isa, |s| blocking.add_product(
                Singles::new(Shorts::new(s, modulus, folding)),
                result,
                left,
                right,
                scratch
            ));
        }
    }

    fn add_product_of_halves(
        &self,
        folding: Folding,
        result: BlockMut<i32>,
        left: Block<i32>,
        right: Block<i32>,
        scratch: &mut [u64],
    ) {
        let Self { isa, modulus, blocking, .. } = *self;
        if self.multiplier == Multiplier::Doubles {
            with_lanes!(isa, |s| blocking.add_product(Doubles::new(s, modulus), result, left, right, scratch));
        } else {
            with_lanes!(isa, |s| blocking.add_product(
                Halves::new(Doubles::new(s, modulus), folding),
                result,
                left,
                right,
                scratch
            ));
        }
    }

    fn add_product_of_words(
        &self,
        digits: &Digits,
        result: BlockMut<i64>,
        left: Block<i64>,
        right: Block<i64>,
        scratch: &mut [u64],
    ) {
        with_lanes!(self.isa, |s| self.blocking.add_product(DigitLanes { s, digits }, result, left, right, scratch));
    }
}
