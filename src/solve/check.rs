//! The independent checks that [`Options::check`](crate::Options::check) asks for.
//!
//! A matrix is checked by multiplying back. A determinant is checked by an elimination in another ring than the one that
//! computed it, so that the two share no route. Random points show nothing modulo a small number, so residues are
//! compared with an answer over the integers, and that is tested at random points.

use super::kinds::Solvable;
use super::zmod::composite::ModularSystem;
use super::zmod::elimination::Elimination;
use crate::bigint::product::pow;
use crate::matrix::IntMatrix;
use crate::rings::{RatMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::entropy;
use crate::runtime::error::{ErrorKind, Result, fail};
use num_bigint::BigInt;
use num_rational::BigRational;

/// A determinant must agree in this many trials.
const TRIALS: usize = 2;

/// A right kernel fails its check only if this many random primes all hide a rank.
const RANK_TRIALS: usize = 4;

/// A refusal for lack of memory names the work in this way.
const CHECK: &str = "this check";

/// Runs `holds` if a check was asked for, and fails unless it is true. `how` names the check.
#[inline]
pub(crate) fn run(context: Context, how: &str, holds: impl FnOnce() -> Result<bool>) -> Result<()> {
    if context.check { report(context, how, holds()?) } else { Ok(()) }
}

#[inline(never)]
fn report(context: Context, how: &str, has_passed: bool) -> Result<()> {
    if !has_passed {
        fail!(Check, "the result failed its check, {how}: a fault in exactmat or in the hardware");
    }
    context.note(format_args!("check: passed, {how}"));
    Ok(())
}

/// What is claimed of a square matrix a.
#[derive(Clone, Copy)]
pub(crate) enum Claim<'a> {
    /// This is det(a).
    Determinant(&'a BigRational),
    /// This function evaluates det(x·I − a) at x.
    CharacteristicPolynomial(&'a dyn Fn(&BigInt) -> BigRational),
}

/// Whether `claim` is true of `a`. A polynomial is tested at random points, and must not be one of residues.
///
/// Fractions are compared modulo two random primes of 62 bits, by the elimination on words.
/// Fewer than 2^-35 of those primes divide a difference of 10^8 bits. Residues are compared with a determinant over the
/// integers.
pub(crate) fn is_true(context: Context, a: &impl RingMatrix, claim: Claim) -> Result<bool> {
    let context = context.inner().holding(a.stored_bytes());
    context.require(CHECK, a.stored_bytes())?;
    is_true_of_fractions(context, &a.real_fractions()?, a.characteristic(), claim)
}

fn is_true_of_fractions(context: Context, a: &RatMatrix, modulus: Option<&BigInt>, claim: Claim) -> Result<bool> {
    let mut passed = 0;
    while passed < TRIALS {
        let shifted;
        let (matrix, claimed, context) = match claim {
            Claim::Determinant(det) => (a, det.clone(), context),
            Claim::CharacteristicPolynomial(evaluate) => {
                let x = BigInt::from(random_word()?);
                shifted = RatMatrix::from(IntMatrix::identity(a.nrows())?.scale(&x)?).difference(a, context)?;
                (&shifted, evaluate(&x), context.holding(a.stored_bytes()))
            }
        };
        let comparison = match modulus {
            Some(modulus) => compare_over_integers(context, matrix, claimed, modulus)?,
            None => compare_modulo_prime(context, matrix, claimed, &random_prime()?)?,
        };
        match comparison {
            Comparison::Agrees => passed += 1,
            Comparison::Differs => return Ok(false),
            Comparison::UnluckyPrime => {}
        }
    }
    Ok(true)
}

/// How a claimed determinant compares with one that is computed again.
enum Comparison {
    Agrees,
    Differs,
    /// The prime divides a denominator of the matrix, so the trial shows nothing.
    UnluckyPrime,
}

fn compare_over_integers(
    context: Context,
    a: &RatMatrix,
    claimed: BigRational,
    modulus: &BigInt,
) -> Result<Comparison> {
    let actual = residue(context, a.find_det(context)?, modulus)?;
    Ok(if actual == residue(context, claimed, modulus)? { Comparison::Agrees } else { Comparison::Differs })
}

fn compare_modulo_prime(context: Context, a: &RatMatrix, claimed: BigRational, prime: &BigInt) -> Result<Comparison> {
    let actual = match a.modulo_in(prime.clone(), context) {
        Ok(residues) => residues.find_det(context.holding(a.stored_bytes()))?,
        Err(error) if error.kind() == ErrorKind::Argument => return Ok(Comparison::UnluckyPrime),
        Err(error) => return Err(error),
    };
    match residue(context, claimed, prime) {
        Ok(claimed) if claimed == actual => Ok(Comparison::Agrees),
        Ok(_) => Ok(Comparison::Differs),
        // The prime divides no denominator of the matrix, so it cannot divide that of the true determinant.
        Err(error) if error.kind() == ErrorKind::Argument => Ok(Comparison::Differs),
        Err(error) => Err(error),
    }
}

/// Reduces a fraction. It fails with `Argument` if the denominator has no inverse.
fn residue(context: Context, value: BigRational, modulus: &BigInt) -> Result<BigInt> {
    Ok(RatMatrix::from_rows([[value]])?.modulo_in(modulus.clone(), context)?.get(0, 0))
}

pub(crate) fn random_word() -> Result<u64> {
    let mut bytes = [0; 8];
    entropy::fill(&mut bytes)?;
    Ok(u64::from_ne_bytes(bytes))
}

/// Draws a prime between 2^61 and 2^62.
pub(super) fn random_prime() -> Result<BigInt> {
    loop {
        let candidate = (random_word()? >> 3) | (1 << 61);
        if primal::is_prime(candidate) {
            return Ok(candidate.into());
        }
    }
}

/// Whether a·x = b, in the ring of a.
pub(super) fn is_product(context: Context, a: &impl RingMatrix, x: &impl RingMatrix, b: &RatMatrix) -> Result<bool> {
    // Both factors are copied as fractions.
    let factor_bytes = a.stored_bytes() + x.stored_bytes();
    let context = context.inner().holding(factor_bytes);
    context.require(CHECK, factor_bytes + b.stored_bytes())?;
    let product = a.real_fractions()?.times(&x.real_fractions()?, context.holding(b.stored_bytes()))?;
    are_congruent(context, product, b, a.characteristic())
}

/// Whether the columns of `kernel` generate all the solutions of a·x = 0, and over the rationals are independent.
pub(super) fn is_kernel(context: Context, a: &impl RingMatrix, kernel: &impl RingMatrix) -> Result<bool> {
    let (rows, unknowns) = a.dimensions();
    let (_, count) = kernel.dimensions();
    if !is_product(context, a, kernel, &IntMatrix::zeros(rows, count)?.into())? {
        return Ok(false);
    }
    let context = context.inner().holding(2.0 * (a.stored_bytes() + kernel.stored_bytes()));
    let transpose = a.real_fractions()?.try_transpose()?;
    let vectors = kernel.real_fractions()?;
    if let Some(modulus) = a.characteristic() {
        // The image of a and its kernel have M^n elements between them, and a transpose has as large an image.
        let image_size = |matrix: &RatMatrix| {
            let residues = matrix.modulo_in(modulus.clone(), context)?;
            ModularSystem::new(context, Elimination::of(context, &residues)?)?.image_size()
        };
        return Ok(image_size(&transpose)? * image_size(&vectors)? == pow(context.isa, modulus, unknowns)?);
    }
    // A rank modulo a prime is never too high, so one prime that shows enough is a proof.
    for _ in 0..RANK_TRIALS {
        let prime = random_prime()?;
        let rank = |matrix: &RatMatrix| match matrix.modulo_in(prime.clone(), context) {
            Err(error) if error.kind() == ErrorKind::Argument => Ok(0),
            residues => residues?.find_rank(context),
        };
        if rank(&vectors)? == count && rank(&transpose)? + count == unknowns {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Whether `adjugate` is that of `a`, whatever its rank. For any columns u and v,
///
/// ```text
/// det(a + u·vᵀ) = det(a) + vᵀ·adj(a)·u
/// ```
///
/// A wrong matrix gives the right number for at most one in 2^63 choices of random words.
pub(super) fn is_adjugate(context: Context, a: &impl RingMatrix, adjugate: &impl RingMatrix) -> Result<bool> {
    let bytes = a.stored_bytes() + adjugate.stored_bytes();
    let context = context.inner().holding(bytes);
    context.require(CHECK, bytes)?;
    let fractions = a.real_fractions()?;
    let claimed = adjugate.real_fractions()?;
    let context = context.holding(bytes);
    let Some(modulus) = a.characteristic() else { return is_adjugate_of_fractions(context, &fractions, &claimed) };
    let over_integers = fractions.find_adjugate(context)?;
    Ok(is_adjugate_of_fractions(context.holding(over_integers.stored_bytes()), &fractions, &over_integers)?
        && are_congruent(context, over_integers, &claimed, Some(modulus))?)
}

fn is_adjugate_of_fractions(context: Context, a: &RatMatrix, adjugate: &RatMatrix) -> Result<bool> {
    let n = a.nrows();
    let det = a.find_det(context)?;
    let random = |rows: usize, cols: usize| -> Result<RatMatrix> {
        let words = (0..n).map(|_| random_word()).collect::<Result<Vec<_>>>()?;
        Ok(IntMatrix::from_slice(rows, cols, &words)?.into())
    };
    for _ in 0..TRIALS {
        let u = random(n, 1)?;
        let v = random(1, n)?;
        let change = v.times(&adjugate.times(&u, context)?, context)?.get(0, 0);
        let neighbour = a.sum(&u.times(&v, context)?, context)?;
        if !is_true(context, &neighbour, Claim::Determinant(&(&det + change)))? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether x and y are equal, or congruent if there is a modulus.
fn are_congruent(context: Context, x: RatMatrix, y: &RatMatrix, modulus: Option<&BigInt>) -> Result<bool> {
    let Some(modulus) = modulus else { return Ok(x == *y) };
    let difference = x.difference(y, context)?;
    drop(x);
    Ok(difference.modulo_in(modulus.clone(), context.holding(y.stored_bytes()))?.is_zero())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn example() -> IntMatrix {
        IntMatrix::from_rows([[2, 4], [3, 5]]).unwrap()
    }

    fn has_det(a: &impl RingMatrix, det: i32) -> bool {
        is_true(Context::plain().unwrap(), a, Claim::Determinant(&BigInt::from(det).into())).unwrap()
    }

    #[test]
    fn a_wrong_determinant_is_caught() {
        assert!(has_det(&example(), -2));
        assert!(!has_det(&example(), 2));
        let residues = example().modulo(10).unwrap();
        assert!(has_det(&residues, 8));
        assert!(!has_det(&residues, 2));
    }

    #[test]
    fn a_wrong_polynomial_is_caught() {
        let has_trace = |trace: i32| {
            let evaluate = |x: &BigInt| BigRational::from(x * x - trace * x - 2i32);
            is_true(Context::plain().unwrap(), &example(), Claim::CharacteristicPolynomial(&evaluate)).unwrap()
        };
        assert!(has_trace(7));
        assert!(!has_trace(8));
    }

    #[test]
    fn a_kernel_that_lacks_or_repeats_a_vector_is_caught() {
        let context = Context::plain().unwrap();
        let a = IntMatrix::from_rows([[2, 4, 6]]).unwrap();
        let kernel = a.kernel().unwrap();
        let holds = |cols: &[usize]| is_kernel(context, &a, &kernel.select(&[0, 1, 2], cols).unwrap()).unwrap();
        assert!(holds(&[0, 1]));
        assert!(!holds(&[]) && !holds(&[0]) && !holds(&[1, 1]) && !holds(&[0, 1, 1]));
        assert!(
            !is_kernel(context, &a, &IntMatrix::identity(3).unwrap().select(&[0, 1, 2], &[0, 1]).unwrap()).unwrap()
        );

        // Modulo 8 there is a third generator, (4, 0, 0), though the rank seems to leave no room for it.
        let residues = a.modulo(8).unwrap();
        assert!(is_kernel(context, &residues, &residues.kernel().unwrap()).unwrap());
        assert!(!is_kernel(context, &residues, &kernel.modulo(8).unwrap()).unwrap());
    }

    #[test]
    fn a_wrong_adjugate_of_a_singular_matrix_is_caught() {
        let context = Context::plain().unwrap();
        let a = IntMatrix::from_rows([[1, 2], [3, 6]]).unwrap();
        for factor in [0, 1, 2] {
            let claimed = a.adjugate().unwrap().scale(factor).unwrap();
            assert_eq!(is_adjugate(context, &a, &claimed).unwrap(), factor == 1);
            assert_eq!(is_adjugate(context, &a.modulo(2).unwrap(), &claimed.modulo(2).unwrap()).unwrap(), factor == 1);
        }
    }

    #[test]
    fn a_wrong_product_is_caught() {
        let a = example();
        let is_square = |b: IntMatrix| is_product(Context::plain().unwrap(), &a, &a, &b.into()).unwrap();
        assert!(is_square(&a * &a));
        assert!(!is_square(a.clone()));
    }
}
