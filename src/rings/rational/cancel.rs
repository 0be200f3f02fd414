//! Bringing the entries of a matrix to lowest terms, one after another, in buffers that they all share.

use super::clearing::widest;
use crate::bigint::gcd::{common_factor, gcd_over_base};
use crate::bigint::lehmer::{gcd_u64, gcd_u128};
use crate::bigint::limbs::{GcdBuffers, Magnitude, divide, into_entry, magnitude_of, multiply, set_magnitude};
use crate::bigint::{div_rem, mul};
use crate::modulus::word::Divisor;
use crate::runtime::error::Result;
use crate::storage::{Entry, Sealed};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};
use smallvec::SmallVec;
use std::mem::swap;

/// Denominators of more limbs than this go to the methods that take nearly linear time.
const MOST_LIMBS: usize = 600;

/// From this many limbs on, it pays to ask whether a denominator is that of a decimal.
const DECIMAL_LIMBS: usize = 32;

/// The positive denominators of the entries of a matrix.
#[derive(Clone, Copy)]
pub(crate) enum Denominators<'a> {
    /// That of an entry is the product of a number for its row and one for its column.
    Products { rows: &'a [BigInt], cols: &'a [BigInt] },
    /// All have one denominator, and its gcd with any numerator but 0 divides its `part`.
    Common { denominator: &'a BigInt, part: &'a BigInt },
    /// All have one denominator, which divides a power of `base`.
    Power { denominator: &'a BigInt, base: &'a BigInt },
}

impl Denominators<'_> {
    /// The width of the widest, with its sign.
    pub(super) fn bits(self) -> usize {
        match self {
            Self::Products { rows, cols } => widest(rows) + widest(cols) + 1,
            Self::Common { denominator, .. } | Self::Power { denominator, .. } => denominator.bits() as usize + 1,
        }
    }
}

/// The denominators as magnitudes.
pub(super) struct Canceller<'a> {
    denominators: Denominators<'a>,
    /// For a common denominator, these are that number alone.
    rows: SmallVec<[Magnitude; 1]>,
    /// For a common denominator, these are its part or its base alone.
    cols: SmallVec<[Magnitude; 1]>,
    short_part: Option<ShortPart>,
}

/// The part of a common denominator that can cancel, when it is one word. Most numerators are coprime to it.
struct ShortPart {
    divisor: Divisor,
    /// This is the whole denominator, in two's complement.
    denominator: Magnitude,
}

/// The terms of one fraction, and the working space for them.
#[derive(Default)]
pub(super) struct Terms {
    numerator: Magnitude,
    denominator: Magnitude,
    common: Magnitude,
    spare: Magnitude,
    gcd: GcdBuffers,
}

impl<'a> Canceller<'a> {
    pub(super) fn new(denominators: Denominators<'a>) -> Self {
        let magnitudes = |numbers: &[BigInt]| numbers.iter().map(magnitude_of).collect();
        let (rows, cols) = match denominators {
            Denominators::Products { rows, cols } => (magnitudes(rows), magnitudes(cols)),
            Denominators::Common { denominator, part: other } | Denominators::Power { denominator, base: other } => {
                ([magnitude_of(denominator)].into(), [magnitude_of(other)].into())
            }
        };
        let short_part = match denominators {
            Denominators::Common { denominator, part } if denominator.bits() > 64 => {
                part.to_u64().map(|word| ShortPart {
                    divisor: Divisor::new(word),
                    denominator: denominator.with_entry(|entry| entry.limbs().into()),
                })
            }
            _ => None,
        };
        Self { denominators, rows, cols, short_part }
    }

    /// Gives the lowest terms of the entry in this row and column, whose numerator is not 0. A denominator of 1 is given as 0.
    #[inline]
    pub(super) fn cancel<'t>(
        &'t self,
        terms: &'t mut Terms,
        row: usize,
        col: usize,
        numerator: Entry<'t>,
    ) -> Result<(Entry<'t>, Entry<'t>)> {
        if let Some(ShortPart { divisor, denominator }) = &self.short_part
            && (divisor.value == 1
                || gcd_u64(divisor.value, divisor.residue(numerator.limbs().iter().rev().copied())) == 1)
        {
            return Ok((numerator, Entry::from_limbs(denominator)));
        }
        let factors: [&[u64]; 2] = match self.denominators {
            Denominators::Products { .. } => [&self.rows[row], &self.cols[col]],
            _ => [&self.rows[0], &[1]],
        };
        if let (Entry::Word(numerator), [&[x], &[y]]) = (numerator, factors)
            && let Ok(denominator) = i64::try_from(u128::from(x) * u128::from(y))
        {
            let common = gcd_u64(denominator as u64, numerator.unsigned_abs()) as i64;
            let stored = if common == denominator { 0 } else { denominator / common };
            return Ok((Entry::Word(numerator / common), Entry::Word(stored)));
        }
        self.cancel_magnitudes(terms, row, col, numerator, factors)?;
        if terms.denominator[..] == [1] {
            terms.denominator.clear();
        }
        Ok((into_entry(&mut terms.numerator, numerator.is_negative()), into_entry(&mut terms.denominator, false)))
    }

    #[inline(never)]
    fn cancel_magnitudes(
        &self,
        terms: &mut Terms,
        row: usize,
        col: usize,
        numerator: Entry,
        [x, y]: [&[u64]; 2],
    ) -> Result<()> {
        if let (Some(numerator), &[x], &[y]) = (i128::from_entry(numerator), x, y) {
            terms.set_short(numerator.unsigned_abs(), u128::from(x) * u128::from(y));
            return Ok(());
        }
        let limit = if matches!(self.denominators, Denominators::Products { .. }) { DECIMAL_LIMBS } else { MOST_LIMBS };
        if x.len() + y.len() > limit {
            return self.cancel_long(terms, row, col, numerator.to_bigint());
        }
        set_magnitude(&mut terms.numerator, numerator);
        multiply(&mut terms.denominator, x, y);
        let part = match self.denominators {
            Denominators::Products { .. } => &terms.denominator,
            Denominators::Common { .. } => &self.cols[0],
            Denominators::Power { .. } => {
                terms.cancel_over_base(&self.cols[0]);
                return Ok(());
            }
        };
        terms.gcd.find(&mut terms.common, &terms.numerator, part);
        terms.divide_by_common();
        Ok(())
    }

    fn cancel_long(&self, terms: &mut Terms, row: usize, col: usize, numerator: BigInt) -> Result<()> {
        let product;
        let (denominator, common) = match self.denominators {
            Denominators::Products { rows, cols } => {
                product = mul(&rows[row], &cols[col])?;
                (&product, common_factor(&numerator, &product)?)
            }
            Denominators::Common { denominator, part } => (denominator, common_factor(&numerator, part)?),
            Denominators::Power { denominator, base } => (denominator, gcd_over_base(&numerator, denominator, base)?),
        };
        let reduced = |term: &BigInt| {
            Ok(if common.is_one() { magnitude_of(term) } else { magnitude_of(&div_rem(term, &common)?.0) })
        };
        terms.numerator = reduced(&numerator)?;
        terms.denominator = reduced(denominator)?;
        Ok(())
    }
}

impl Terms {
    fn set_short(&mut self, numerator: u128, denominator: u128) {
        let common = gcd_u128(numerator, denominator);
        for (limbs, term) in [(&mut self.numerator, numerator), (&mut self.denominator, denominator)] {
            let term = if common == 1 { term } else { term / common };
            limbs.clear();
            limbs.push(term as u64);
            limbs.extend(Some((term >> 64) as u64).filter(|&high| high != 0));
        }
    }

    /// Takes out the gcd a part at a time. Each part has every prime that is still common, so only the first needs the base.
    fn cancel_over_base(&mut self, base: &[u64]) {
        self.gcd.find(&mut self.spare, &self.numerator, base);
        while self.spare[..] != [1] {
            self.gcd.find(&mut self.common, &self.denominator, &self.spare);
            if self.common[..] == [1] {
                return;
            }
            self.divide_by_common();
            // A part of one limb is squared, so that a high power of a small prime takes few rounds.
            if let [word] = self.common[..] {
                multiply(&mut self.common, &[word], &[word]);
            }
            self.gcd.find(&mut self.spare, &self.numerator, &self.common);
        }
    }

    fn divide_by_common(&mut self) {
        if self.common[..] != [1] {
            for term in [&mut self.numerator, &mut self.denominator] {
                divide(term, &self.common, &mut self.spare);
                swap(term, &mut self.spare);
            }
        }
    }
}
