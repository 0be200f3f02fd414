//! A level with its modulus, and with the ring in which its transforms take only shifts.

use super::outline::Outline;
use crate::kernel::Isa;
use crate::modulus::{self, Modulus};
use crate::ntt::PseudoRing;
use crate::runtime::error::{Error, Result, fail};
use crate::runtime::memory::Cache;
use crate::runtime::scheme::ProductShape;
use std::fmt;

/// A bit of the modulus widens the pointwise products, and so costs this many times as much as a bit of the ring.
const MODULUS_BIT_WEIGHT: usize = 4;

/// The moduli that have been found are kept, up to this many bytes of them.
const CACHED_MODULI_BYTES: usize = 1 << 20;

/// A modulus of at most this many bits is printed in full.
const PRINTED_MODULUS_BITS: u64 = 128;

/// All the parameters of one level.
#[derive(Clone, Debug)]
pub(super) struct Design {
    pub(super) isa: Isa,
    pub(super) outline: Outline,
    pub(super) ring: PseudoRing,
    /// Whether the bounds show beforehand that these parameters hold the product. If not, the result has to be checked.
    pub(super) proved: bool,
}

impl Design {
    /// Completes `outline`, by checking the modulus that it was given or by finding one.
    pub(super) fn new(outline: Outline, isa: Isa) -> Result<Self> {
        let needed_bits = outline.modulus_bits();
        let modulus = match &outline.given_modulus {
            Some(value) => Modulus::new(value.clone(), outline.order)?,
            // There is no transform, so the modulus needs no root, and no limit on rings applies.
            None if outline.order == 1 => Modulus::without_transform(needed_bits),
            None => cheapest_modulus(outline.order, needed_bits)?,
        };
        let proved = outline.separates_fields() && modulus.value().bits() as usize > needed_bits;
        let ring = PseudoRing::new(isa, modulus, outline.input.signed);
        Ok(Self { isa, outline, ring, proved })
    }

    /// Fails with the error for a product that the caller's parameters did not hold.
    pub(super) fn too_small<T>(&self) -> Result<T> {
        let order = self.outline.order;
        let scale = self.outline.least_scale_bits();
        let bits = self.outline.value_bits(scale);
        fail!(
            Argument,
            "the scale or the transform modulus is too small for this product; at order {order}, a scale of 2^{scale} \
             with a modulus of more than {bits} bits is enough, and leaving both out picks such values"
        )
    }
}

/// The cheapest modulus of more than `bits` bits that has a power of two as a principal root of this order.
fn cheapest_modulus(order: usize, bits: usize) -> Result<Modulus> {
    static FOUND: Cache<(usize, usize), Modulus> = Cache::new(CACHED_MODULI_BYTES);
    let price = |modulus: &Modulus| MODULUS_BIT_WEIGHT * modulus.value().bits() as usize + modulus.ring_bits();
    let found = FOUND.try_get((order, bits), || {
        let candidates = modulus::candidates(order, bits)?;
        let cheapest = candidates.into_iter().min_by_key(price).expect("there is always a candidate");
        let bytes = bits / 8;
        Ok::<_, Error>((cheapest, bytes))
    })?;
    Ok(Modulus::clone(&found))
}

impl fmt::Display for Design {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Outline { grid, order, scale, .. } = &self.outline;
        let ProductShape { rows: m, inner: k, cols: l } = grid;
        let modulus = &self.ring.modulus;
        write!(f, "{m}x{k} by {k}x{l} blocks, order {order}, scale {scale}, root 2^{}, ", modulus.root_exponent())?;
        if modulus.value().bits() <= PRINTED_MODULUS_BITS {
            write!(f, "modulus {} ({modulus})", modulus.value())
        } else {
            write!(f, "modulus of {modulus}")
        }
    }
}
