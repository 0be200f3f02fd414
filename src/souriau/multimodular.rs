//! The characteristic polynomial through small primes.
//!
//! Modulo a prime of 24 bits it takes about n³ operations on the floating-point kernel. Over the integers it is found
//! modulo enough such primes to pass a bound on its coefficients, and joined by the Chinese remainder theorem.

use super::keller_gehrig::keller_gehrig;
use super::krylov::{relations, times_relation};
use crate::bigint::gcd::magnitude_modulo;
use crate::kernel::FloatField;
use crate::matrix::IntView;
use crate::poly::Polynomial;
use crate::runtime::context::Context;
use crate::runtime::error::{Result, fail};
use crate::runtime::parallel;
use crate::solve::field::dense::Dense;
use crate::solve::field::images::Images;
use crate::solve::field::primes::{self, note_primes};
use crate::solve::remainders;
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::sync::OnceLock;

/// The work modulo one prime keeps at most this many matrices of `f64`s.
const FIELD_MATRICES: usize = 8;

/// A row of such a matrix is padded by at most this many entries.
const ROW_PADDING: usize = 24;

/// A method that works modulo one small prime.
#[derive(Clone, Copy)]
pub(super) enum FieldMethod {
    Krylov,
    KellerGehrig,
}

impl FieldMethod {
    /// The polynomial modulo the prime of `field`, which is `modulus`.
    pub(super) fn modulo_prime(
        self,
        a: IntView,
        field: FloatField,
        modulus: Option<&BigInt>,
        context: Context,
    ) -> Result<Polynomial> {
        context.require_and_note("this polynomial", field_bytes(a.nrows()))?;
        context.note(format_args!("method: {}\nmoduli: {} itself", self.name(), field.prime));
        let coefficients = self
            .residues(Dense::of(field, &[a])?, &OnceLock::new())?
            .into_iter()
            .map(|residue| BigInt::from(residue as i32));
        Ok(Polynomial::new(coefficients.collect(), modulus))
    }

    /// The coefficients over the integers, constant term first. Each is at most 2^`bound` in size.
    ///
    /// They are those of det(x·D − a), where D has the given `diagonal`, or is the identity if that is empty. The work is
    /// expected to take `nanos`, which is infinite if there are not enough primes.
    pub(super) fn over_integers(
        self,
        a: IntView,
        diagonal: &[BigInt],
        bound: f64,
        nanos: f64,
        context: Context,
    ) -> Result<Vec<BigInt>> {
        let n = a.nrows();
        let name = self.name();
        if nanos.is_infinite() {
            fail!(Limit, "{name} would need primes of {bound:.0} bits in all, over the limit of {}", primes::MAX_BITS);
        }
        let is_coprime = |&prime: &u32| diagonal.iter().all(|entry| magnitude_modulo(entry, prime.into()) != 0);
        let primes: Vec<u32> = primes::enough(primes::all().filter(is_coprime), bound).collect();
        let threads = context.threads(nanos);
        // The residues, the remaindering and the result are allowed a byte for each bit of each coefficient.
        let coefficient_bytes = n as f64 * bound;
        context.require_and_note("this polynomial", field_bytes(n) * threads as f64 + coefficient_bytes)?;
        note_primes(context, format_args!("{name}, multimodular"), primes.len(), bound);

        let stage = context.stage(primes.len());
        let degree = OnceLock::new();
        let images = Images::new(context, a, primes.len());
        let residues: Vec<Vec<f32>> = parallel::map(threads, primes.iter(), |&prime| {
            let field = FloatField::new(context.isa, prime);
            let mut image = images.modulo(field, None)?;
            let mut leading = 1.0;
            for (i, entry) in diagonal.iter().enumerate() {
                let residue = field.reduce(magnitude_modulo(entry, prime.into()) as f64);
                field.scale(image.row_mut(i), field.invert(residue));
                leading = field.reduce(leading * residue);
            }
            let residues = self.residues(image, &degree)?;
            stage.step()?;
            Ok(residues.into_iter().map(|residue| field.reduce(residue * leading) as f32).collect())
        })?;
        let residues: Vec<&[f32]> = residues.iter().map(Vec::as_slice).collect();
        remainders::join(context.isa, &primes, &residues, (1, n + 1), threads)?.to_vec()
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Krylov => "krylov",
            Self::KellerGehrig => "keller-gehrig",
        }
    }

    /// The residues of the coefficients, constant term first. `degree` is shared by the images of one matrix.
    pub(super) fn residues(self, a: Dense, degree: &OnceLock<usize>) -> Result<Vec<f64>> {
        match self {
            Self::Krylov => {
                let field = a.ring;
                let relations = relations(a, degree)?.expect("a field has no zero divisors");
                Ok(relations.iter().fold(vec![1.0], |product, relation| times_relation(field, &product, relation)))
            }
            Self::KellerGehrig => keller_gehrig(a),
        }
    }
}

/// Gives the field of residues, if `modulus` is a prime that the floating-point kernel takes.
pub(super) fn small_field(context: Context, modulus: &BigInt) -> Option<FloatField> {
    let number = modulus.to_u32()?;
    let is_small_prime = number < FloatField::LIMIT && primal::is_prime(number.into());
    is_small_prime.then(|| FloatField::new(context.isa, number))
}

/// The memory of the work modulo one prime, for a matrix of order `n`.
fn field_bytes(n: usize) -> f64 {
    (FIELD_MATRICES * size_of::<f64>()) as f64 * (n * (n + ROW_PADDING)) as f64
}
