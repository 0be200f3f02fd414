//! The product of two big integers, as a product of the polynomials whose coefficients are their chunks.
//!
//! That product is made by the transforms of `ntt` (Pollard, 1971). Short factors are left to num-bigint.

use crate::kernel::{FieldKind, Isa};
use crate::ntt::cost::{self, TransformRates};
use crate::ntt::{Operand, ProductRequest, Wrap};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::{Entry, Run, Sealed, Storage};
use num_bigint::BigInt;

/// The fixed cost of a product by transforms, in units of [`cost::SETUP`].
const SETUPS: f64 = 8.0;

/// The work of all the transforms, in transforms of as many values as the product has limbs.
const TRANSFORMS: f64 = 9.0;

/// The digits that are cut or put in place for each limb of the product.
const DIGITS_PER_LIMB: f64 = 18.0;

/// The products of digits that reconstruct each limb of the product.
const DIGIT_PRODUCTS_PER_LIMB: f64 = 15.0;

/// The product `x·y`.
///
/// # Errors
/// [`Limit`](crate::ErrorKind::Limit) if the working space does not fit in memory.
///
/// # Cost
/// O(n log n) for n limbs, with up to ten times the product's memory.
pub fn mul(x: &BigInt, y: &BigInt) -> Result<BigInt> {
    mul_on(Context::plain()?.isa, x, y)
}

/// As [`mul`], on a given instruction set. One reference passed twice is squared, which is faster.
pub(crate) fn mul_on(isa: Isa, x: &BigInt, y: &BigInt) -> Result<BigInt> {
    let shorter_bits = x.bits().min(y.bits());
    if is_short(isa, shorter_bits as f64 / 64.0) {
        return Ok(x * y);
    }
    let product = x.with_entry(|left| {
        if std::ptr::eq(x, y) {
            by_transforms(isa, left, left)
        } else {
            y.with_entry(|right| by_transforms(isa, left, right))
        }
    })?;
    Ok(product.run().get(0).to_bigint())
}

/// Writes `x·y` to `limbs`, which must hold it.
pub(crate) fn mul_into(isa: Isa, x: Entry, y: Entry, limbs: &mut [u64]) -> Result<()> {
    let shorter_limbs = x.limb_count().min(y.limb_count());
    if is_short(isa, shorter_limbs as f64) {
        let product = x.to_bigint() * y.to_bigint();
        product.with_entry(|entry| entry.write(limbs));
    } else {
        let product = by_transforms(isa, x, y)?;
        product.run().get(0).write(limbs);
    }
    Ok(())
}

/// Raises `x` to the power `exponent`, by squaring once for each bit of the exponent from the top down.
pub(crate) fn pow(isa: Isa, x: &BigInt, exponent: usize) -> Result<BigInt> {
    let exponent_bits = usize::BITS - exponent.leading_zeros();
    let mut power = BigInt::from(1);
    for bit in (0..exponent_bits).rev() {
        power = mul_on(isa, &power, &power)?;
        if (exponent >> bit) & 1 == 1 {
            power = mul_on(isa, &power, x)?;
        }
    }
    Ok(power)
}

/// The product of all the factors, by a balanced tree.
pub(crate) fn product_of(factors: &[BigInt]) -> Result<BigInt> {
    match factors {
        [] => Ok(BigInt::from(1)),
        [factor] => Ok(factor.clone()),
        _ => {
            let (left, right) = factors.split_at(factors.len() / 2);
            mul(&product_of(left)?, &product_of(right)?)
        }
    }
}

/// Whether num-bigint is faster than the transforms when the shorter factor has this many limbs.
pub(super) fn is_short(isa: Isa, limbs: f64) -> bool {
    limbs < TransformRates::of(isa).shortest_factor
}

/// The time of a product of factors of `left` and `right` limbs.
pub(crate) fn nanos(isa: Isa, left: f64, right: f64) -> f64 {
    if is_short(isa, left.min(right)) {
        return cost::plain_product(left, right);
    }
    let rates = TransformRates::of(isa);
    let limbs = left + right;
    let limb_nanos = DIGITS_PER_LIMB * cost::DIGIT + DIGIT_PRODUCTS_PER_LIMB * rates.digit_product;
    SETUPS * cost::SETUP + TRANSFORMS * rates.transform(FieldKind::Double, limbs as usize, 1) + limbs * limb_nanos
}

/// The product, as a storage of one entry. Each factor goes in as a polynomial of one coefficient.
fn by_transforms(isa: Isa, x: Entry, y: Entry) -> Result<Storage> {
    let (long, short) = if x.limb_count() >= y.limb_count() { (x, y) } else { (y, x) };
    let long = constant_polynomial(long.limbs());
    let short = constant_polynomial(short.limbs());
    ProductRequest::new(isa, long, short, Wrap::Linear, None).cheapest().on_the_pool().integers(long, short)
}

fn constant_polynomial(limbs: &[u64]) -> Operand<'_> {
    Operand::new(Run::Limbs { width: limbs.len(), limbs })
}
