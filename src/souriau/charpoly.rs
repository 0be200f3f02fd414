//! The characteristic polynomial of a matrix of integers or residues, and the choice of a method for it.
//!
//! A small matrix takes the path of `small/`. Residues stay in their own ring, unless a zero divisor
//! stops that. Any other matrix goes either through small primes, or through products of integer matrices. The products
//! win when the entries are wide beside the order.

use super::berkowitz::berkowitz;
use super::blocks::by_blocks;
use super::multimodular::{FieldMethod, small_field};
use super::recurrence;
use super::residues;
use super::ring::WorkingRing;
use super::traces::{csanky, preparata_sarwate};
use crate::bigint::product;
use crate::kernel::Isa;
use crate::matrix::{IntPoly, IntView};
use crate::poly::Polynomial;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::method::Method;
use crate::small;
use crate::solve::integer::bound::Lengths;
use crate::solve::integer::cost;
use num_bigint::BigInt;
use num_traits::One;

/// The time to plan and start one product of matrices.
const PRODUCT_NANOS: f64 = 1500.0;

/// The time to store and reduce one entry of a product.
const ENTRY_NANOS: f64 = 60.0;

/// Converting an entry for a product and back costs as much as this many products of two entries.
const CONVERSION_PRODUCTS: f64 = 1.5;

/// One term of a product of matrices takes this many of the kernel's multiply-adds for each limb.
const MULTIPLY_ADDS_PER_LIMB: f64 = 16.0;

/// An entry of a typical factor is this many times narrower than the widest entry of the last power.
const TYPICAL_NARROWING: f64 = 4.0;

/// A step keeps this many matrices: its two factors, their product, and that product reduced or shifted.
const STEP_MATRICES: f64 = 4.0;

/// The polynomial det(x·I − `a`), over the integers or modulo `modulus`, by the method of `context`.
pub(super) fn charpoly(a: IntView, modulus: Option<&BigInt>, context: Context) -> Result<Polynomial> {
    match by_blocks(a, &|block, _, inner| of_whole(block, modulus, inner), context)? {
        Some(product) => Ok(product),
        None => of_whole(a, modulus, context),
    }
}

/// The polynomial det(x·D − `a`), where D has this positive `diagonal`.
///
/// It is det(D) times the characteristic polynomial of the fractions D⁻¹·a, which need no common denominator modulo a prime.
pub(super) fn pencil(a: IntView, diagonal: &[BigInt], context: Context) -> Result<Polynomial> {
    let of_block = |block: IntView, rows: &[usize], context: Context| {
        let diagonal: Vec<BigInt> = rows.iter().map(|&row| diagonal[row].clone()).collect();
        let bound = Lengths::of(context.isa, block)?.pencil(&diagonal);
        let nanos = cost::krylov(context.isa, block, bound);
        Ok(Polynomial::new(FieldMethod::Krylov.over_integers(block, &diagonal, bound, nanos, context)?, None))
    };
    match by_blocks(a, &of_block, context)? {
        Some(product) => Ok(product),
        None => of_block(a, &(0..a.nrows()).collect::<Vec<_>>(), context),
    }
}

fn of_whole(a: IntView, modulus: Option<&BigInt>, context: Context) -> Result<Polynomial> {
    let n = a.nrows();
    let method = context.method;
    if n == 0 {
        return Ok(Polynomial::one(modulus));
    }
    if let Some(polynomial) = context.try_small(|| small_charpoly(a, modulus)) {
        return Polynomial::from_int_poly(&polynomial, modulus);
    }

    let field_method = match method {
        Method::Auto => Some(FieldMethod::Krylov),
        Method::KellerGehrig => Some(FieldMethod::KellerGehrig),
        _ => None,
    };
    if method == Method::KellerGehrig
        && let Some(field) = modulus.and_then(|modulus| small_field(context, modulus))
    {
        return FieldMethod::KellerGehrig.modulo_prime(a, field, modulus, context);
    }
    if method == Method::Auto
        && let Some(modulus) = modulus
        && suits_own_ring(a, modulus, context)?
        && let Some(polynomial) = residues::in_own_ring(a, modulus, context)?
    {
        return Ok(polynomial);
    }

    let bound = Lengths::of(context.isa, a)?.charpoly();
    let by_products = ProductPlan::new(method, n, modulus, bound);
    if let Some(field_method) = field_method {
        let nanos = cost::krylov(context.isa, a, bound);
        if method != Method::Auto || nanos < by_products.nanos(context.isa) {
            return Ok(Polynomial::new(field_method.over_integers(a, &[], bound, nanos, context)?, modulus));
        }
    }
    by_products.run(a, context)
}

/// The polynomial of a small matrix of integers. If there is a modulus, they need not be reduced by it.
fn small_charpoly(a: IntView, modulus: Option<&BigInt>) -> Option<IntPoly> {
    small::order(a)?;
    match modulus {
        Some(modulus) => a.to_matrix().modulo(modulus).ok()?.small_charpoly(),
        None => small::integers::charpoly(a),
    }
}

/// Whether to work modulo `modulus` itself. Modulo a long number, short entries or few may go faster as integers.
fn suits_own_ring(a: IntView, modulus: &BigInt, context: Context) -> Result<bool> {
    if modulus.bits() <= u64::BITS.into() {
        return Ok(!modulus.is_one());
    }
    let bound = Lengths::of(context.isa, a)?.charpoly();
    let by_primes = cost::krylov(context.isa, a, bound);
    let by_products = ProductPlan::new(Method::Auto, a.nrows(), Some(modulus), bound).nanos(context.isa);
    Ok(residues::nanos(a.nrows(), modulus, context) < by_primes.min(by_products))
}

/// A method that is written as products of integer matrices, and the sizes that it will meet.
struct ProductPlan {
    /// The method is Souriau's, Csanky's, Berkowitz's, or Preparata and Sarwate's.
    method: Method,
    order: usize,
    ring: WorkingRing,
    /// Over the integers, each coefficient is at most 2^this in size.
    bound: f64,
    /// The bits of the widest entry of a product.
    entry_bits: f64,
}

impl ProductPlan {
    fn new(asked: Method, order: usize, modulus: Option<&BigInt>, bound: f64) -> Self {
        let method = match asked {
            Method::Souriau | Method::Csanky | Method::Berkowitz => asked,
            _ => Method::PreparataSarwate,
        };
        let last_divisor = if method == Method::Berkowitz { 0 } else { order };
        let ring = WorkingRing::new(modulus, last_divisor);
        let entry_bits = ring.working_modulus().map_or(bound, |modulus| bound.min(2.0 * modulus.bits() as f64));
        Self { method, order, ring, bound, entry_bits }
    }

    /// Roughly the time of Preparata and Sarwate's method, the only one of these that is chosen unasked.
    fn nanos(&self, isa: Isa) -> f64 {
        let n = self.order as f64;
        let limbs = self.entry_bits / (64.0 * TYPICAL_NARROWING);
        let multiply_add_nanos = cost::elimination_multiply_add(isa);
        let conversion = CONVERSION_PRODUCTS * product::nanos(isa, limbs, limbs);
        let terms = n * limbs * multiply_add_nanos * MULTIPLY_ADDS_PER_LIMB;
        let per_entry = ENTRY_NANOS + conversion + terms;
        let products = 2.0 * n.sqrt();
        products * (PRODUCT_NANOS + n * n * per_entry)
    }

    /// The memory of the matrices that are alive at once.
    fn bytes(&self) -> f64 {
        let n = self.order as f64;
        // The two methods of traces keep their powers twice over while they copy them into one matrix.
        let matrices = match self.method {
            Method::Berkowitz => 1.0,
            Method::Souriau => STEP_MATRICES,
            Method::Csanky => 2.0 * n + STEP_MATRICES,
            _ => 2.0 * n.sqrt() + STEP_MATRICES,
        };
        let entry_bytes = size_of::<u64>() as f64 + self.entry_bits / 8.0;
        matrices * (n * n) * entry_bytes
    }

    fn run(&self, a: IntView, context: Context) -> Result<Polynomial> {
        context.require_and_note("this polynomial", self.bytes())?;
        context.note(format_args!("method: {}\nbound: 2^{:.1}", self.method, self.bound));
        let inner = context.inner();
        match self.method {
            Method::Souriau => recurrence::run(&self.ring, a, &mut |_| Ok(()), inner),
            Method::Csanky => csanky(&self.ring, a, inner),
            Method::Berkowitz => berkowitz(&self.ring, a, inner),
            _ => preparata_sarwate(&self.ring, a, inner),
        }
    }
}
