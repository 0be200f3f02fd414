//! Bringing the few entries of a small result to lowest terms, with as few long gcds as can be.

use crate::bigint::lehmer::gcd_u64;
use crate::bigint::limbs::{
    GcdBuffers, Magnitude, divide, divide_by_word, gcd_with_word, into_entry, multiply, multiply_by_word,
    set_magnitude, to_bigint,
};
use crate::matrix::IntMatrix;
use crate::modulus::word;
use crate::rings::rational::matrix::RatMatrix;
use crate::small::cells::with_cells;
use crate::storage::{Entry, Run, negate};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

/// With a denominator of at most this many bits, or with at most so many numerators, each takes its own gcd.
const SHORT_BITS: u32 = 16;
const FEW_NUMERATORS: usize = 2;

impl RatMatrix {
    /// Makes a matrix in lowest terms from numerators, whose denominators have at most `denominator_bits` bits.
    ///
    /// `write` is given the place, the row, the column and the numerator of each entry that is not 0.
    #[inline(always)]
    pub(crate) fn over_words(
        numerators: &IntMatrix,
        denominator_bits: usize,
        mut write: impl FnMut(&mut Terms, usize, usize, Entry),
    ) -> Self {
        let (rows, cols) = numerators.shape();
        let (entries, _) = numerators.as_view().strided();
        // A numerator may be negated, and a denominator needs its sign.
        let numerator_width = (numerators.bits() + 1).div_ceil(64);
        let denominator_width = (denominator_bits + 1).div_ceil(64);
        with_cells(rows * cols * (numerator_width + denominator_width), 0, |cells| {
            let (numerators, denominators) = cells.split_at_mut(rows * cols * numerator_width);
            for i in 0..rows {
                for j in 0..cols {
                    let at = i * cols + j;
                    let numerator = &mut numerators[at * numerator_width..][..numerator_width];
                    let denominator = &mut denominators[at * denominator_width..][..denominator_width];
                    match entries.get(at) {
                        Entry::Word(0) => {}
                        entry => write(&mut Terms { numerator, denominator }, i, j, entry),
                    }
                }
            }
            if denominators.iter().all(|&limb| limb == 0) {
                return Self {
                    numerators: IntMatrix::of_limbs(rows, cols, numerator_width, numerators),
                    denominators: None,
                };
            }
            Self {
                numerators: IntMatrix::of_limbs(rows, cols, numerator_width, numerators),
                denominators: Some(IntMatrix::of_limbs(rows, cols, denominator_width, denominators)),
            }
        })
    }

    /// Divides integers by one that is not 0.
    ///
    /// What a numerator shares with the denominator, the product of all of them shares too, and that is usually little.
    #[inline]
    pub(crate) fn over_integer(numerators: &IntMatrix, denominator: &BigInt) -> Self {
        match u64::try_from(denominator.magnitude()) {
            Ok(size) if numerators.bits() <= 64 => Self::words_over_word(numerators, size, denominator.is_negative()),
            _ => Self::over_magnitude(numerators, denominator),
        }
    }

    #[inline(never)]
    fn words_over_word(numerators: &IntMatrix, denominator: u64, negates: bool) -> Self {
        let (entries, _) = numerators.as_view().strided();
        let size = |entry: Entry| (entry.limb(0) as i64).unsigned_abs();
        let mut part = denominator;
        if denominator >> SHORT_BITS != 0 && entries.len() > FEW_NUMERATORS {
            let factors = entries.iter().map(size).filter(|&factor| factor != 0);
            part = gcd_u64(denominator, factors.fold(1, |product, factor| word::mul(product, factor, denominator)));
        }
        Self::over_words(numerators, denominator.ilog2() as usize + 1, |terms, _, _, numerator| {
            let common = if part == 1 { 1 } else { gcd_u64(part, size(numerator)) };
            terms.set_words(size(numerator), denominator, common, numerator.is_negative() != negates);
        })
    }

    #[inline(never)]
    fn over_magnitude(numerators: &IntMatrix, denominator: &BigInt) -> Self {
        let (entries, _) = numerators.as_view().strided();
        let mut whole = Magnitude::new();
        whole.extend(denominator.iter_u64_digits());
        let mut gcd = GcdBuffers::default();
        let mut shared = Magnitude::new();
        let part = match entries.len() {
            ..=FEW_NUMERATORS => &whole,
            _ => shared_part(entries, &whole, &mut gcd, &mut shared),
        };
        let mut size = Magnitude::new();
        let mut rest = Magnitude::new();
        let mut common = Magnitude::new();
        let mut quotient = Magnitude::new();
        Self::over_words(numerators, denominator.bits() as usize, |terms, _, _, numerator| {
            set_magnitude(&mut size, numerator);
            gcd.find(&mut common, &size, part);
            let is_negative = numerator.is_negative() != denominator.is_negative();
            if common[..] == [1] {
                return terms.set(&size, &whole, is_negative);
            }
            rest.clear();
            rest.extend_from_slice(&whole);
            if let [word] = common[..] {
                divide_by_word(&mut size, word);
                divide_by_word(&mut rest, word);
                return terms.set(&size, &rest, is_negative);
            }
            divide(&mut size, &common, &mut quotient);
            divide(&mut rest, &common, &mut size);
            terms.set(&quotient, &size, is_negative);
        })
    }
}

/// Sets `part` to the gcd of `denominator` and the product of the numerators that are not 0.
fn shared_part<'a>(
    numerators: Run,
    denominator: &[u64],
    gcd: &mut GcdBuffers,
    part: &'a mut Magnitude,
) -> &'a Magnitude {
    let mut product = &mut Magnitude::new();
    let mut next = &mut Magnitude::new();
    let mut factor = Magnitude::new();
    product.push(1);
    for numerator in numerators.iter().filter(|&numerator| numerator != Entry::Word(0)) {
        set_magnitude(&mut factor, numerator);
        multiply(next, product, &factor);
        divide(next, denominator, &mut factor);
        std::mem::swap(&mut product, &mut next);
        if product.is_empty() {
            break;
        }
    }
    gcd.find(part, product, denominator);
    part
}

/// The places of the two terms of one fraction. They start as 0, which as a denominator stands for 1.
pub(crate) struct Terms<'a> {
    numerator: &'a mut [u64],
    denominator: &'a mut [u64],
}

impl Terms<'_> {
    /// Writes `numerator` over the product of `factors`, in lowest terms.
    #[inline(always)]
    pub(crate) fn cancel(&mut self, numerator: Entry, factors: &[u64]) {
        if let (Entry::Word(word), &[factor]) = (numerator, factors) {
            return self.set_words(word.unsigned_abs(), factor, gcd_u64(factor, word.unsigned_abs()), word < 0);
        }
        let mut size = Magnitude::new();
        let mut denominator = Magnitude::new();
        cancel(numerator, factors, &mut size, &mut denominator);
        self.set(&size, &denominator, numerator.is_negative());
    }

    /// Writes two positive words, divided by their gcd.
    #[inline(always)]
    fn set_words(&mut self, mut numerator: u64, mut denominator: u64, common: u64, is_negative: bool) {
        if common != 1 {
            numerator /= common;
            denominator /= common;
        }
        self.numerator[0] = if is_negative { numerator.wrapping_neg() } else { numerator };
        if is_negative && self.numerator.len() > 1 {
            self.numerator[1..].fill(u64::MAX);
        }
        self.denominator[0] = if denominator == 1 { 0 } else { denominator };
    }

    /// Writes two magnitudes that are coprime.
    fn set(&mut self, numerator: &[u64], denominator: &[u64], is_negative: bool) {
        self.numerator[..numerator.len()].copy_from_slice(numerator);
        if is_negative {
            negate(self.numerator);
        }
        if denominator != [1] {
            self.denominator[..denominator.len()].copy_from_slice(denominator);
        }
    }
}

/// Sets two empty magnitudes to the lowest terms of a numerator that is not 0 over the product of `factors`.
///
/// Once a factor has been cancelled, the rest of it is coprime to the numerator, and stays so as that shrinks.
#[inline(never)]
fn cancel(numerator: Entry, factors: &[u64], size: &mut Magnitude, denominator: &mut Magnitude) {
    set_magnitude(size, numerator);
    denominator.push(1);
    let mut coprime = 1;
    for &factor in factors {
        // The factors of a power repeat, and most of them have nothing left to cancel.
        let common = if coprime % factor == 0 { 1 } else { gcd_with_word(size, factor) };
        if common == 1 {
            coprime = factor;
        } else {
            divide_by_word(size, common);
        }
        multiply_by_word(denominator, factor / common);
    }
}

/// Brings `numerator` over the product of `factors` to lowest terms.
#[inline]
pub(crate) fn fraction_over_words(numerator: Entry, factors: &[u64]) -> BigRational {
    match (numerator, factors) {
        (Entry::Word(0), _) => BigRational::new_raw(BigInt::ZERO, BigInt::ONE),
        (Entry::Word(word), &[factor]) => {
            let common = gcd_u64(factor, word.unsigned_abs());
            BigRational::new_raw((word / common as i64).into(), (factor / common).into())
        }
        _ => {
            let mut size = Magnitude::new();
            let mut denominator = Magnitude::new();
            cancel(numerator, factors, &mut size, &mut denominator);
            BigRational::new_raw(into_entry(&mut size, numerator.is_negative()).to_bigint(), to_bigint(&denominator))
        }
    }
}
