//! Choosing how to multiply two polynomials by transforms.
//!
//! There are two choices. One is the [`Split`] of the integers, with its primes. The other is the transform: a truncated
//! one that holds the whole product, one that wraps just as the caller asks, or a short one that takes a long operand in
//! overlapping segments (Stockham's overlap-save, 1966).

use super::plan::ProductPlan;
use crate::kernel::Isa;
use crate::modulus::crt::PrimeSet;
use crate::ntt::cost;
use crate::ntt::operand::Operand;
use crate::ntt::shape::{Depth, LEAST_POINTS, TransformShape};
use crate::ntt::split::Split;
use crate::ntt::wrap::Wrap;
use crate::runtime::parallel::PARALLEL_WORK;

/// The segments of overlap-save that are compared are about these many times as long as their overlap.
const SEGMENT_RATIOS: [usize; 4] = [2, 4, 8, 16];

/// No segment of overlap-save is shorter than this.
const LEAST_SEGMENT: usize = 8 * LEAST_POINTS;

/// A modulus is tested for being a prime only if 2^this divides the number before it.
const LEAST_ROOT_BITS: u32 = 3;

/// A product that is to be planned.
#[derive(Clone, Copy)]
pub(crate) struct ProductRequest<'a> {
    isa: Isa,
    left: Operand<'a>,
    right: Operand<'a>,
    wrap: Wrap,
    modulus: Option<u64>,
    /// No integer of the result is larger in size than 2^this.
    bound: f64,
}

/// The plans for all operands of the same lengths and widths.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProductChoice {
    /// This plan holds any such product.
    pub(crate) plan: ProductPlan,
    /// This one is faster, and holds the product if the norms of the operands are about those of uniform coefficients.
    hoped: Option<ProductPlan>,
}

impl<'a> ProductRequest<'a> {
    /// The left operand is at least as long as the right, and wrapped operands are no longer than the wrap.
    ///
    /// With a `modulus`, the coefficients are residues of it, and so is the result.
    pub(crate) fn new(isa: Isa, left: Operand<'a>, right: Operand<'a>, wrap: Wrap, modulus: Option<u64>) -> Self {
        Self { isa, left, right, wrap, modulus, bound: left.bound_with(right) }
    }

    /// The cheapest plan that holds any operands of these lengths and widths.
    pub(crate) fn cheapest(&self) -> ProductPlan {
        cheapest_of(|offer| self.candidates(offer))
            .expect("words are valid whole, and anything is in chunks of one limb")
    }

    /// The cheapest plan, and a faster one that the bound of Cauchy and Schwarz may allow.
    pub(crate) fn choose(&self) -> ProductChoice {
        let plan = self.cheapest();
        if plan.runs_modulo_itself() || plan.split.limbs.is_some() {
            return ProductChoice { plan, hoped: None };
        }
        let mut hoped = Self { bound: (self.bound - cost::NORM_GAIN_BITS).max(0.0), ..*self }.cheapest();
        hoped.nanos += cost::NORMS_SETUP + (self.left.len() + self.right.len()) as f64 * cost::NORM_TERM;
        let is_worth_norms = hoped.split.limbs.is_none() && hoped.nanos < plan.nanos;
        ProductChoice { plan, hoped: is_worth_norms.then_some(hoped) }
    }

    /// The cheapest plan modulo `prime` alone, if that determines the result.
    pub(crate) fn modulo_only(&self, prime: u64) -> Option<ProductChoice> {
        let primes = PrimeSet::Single(prime);
        if self.modulus != Some(prime) && self.bound > primes.capacity() {
            return None;
        }
        let split = Split::whole(self.left.span.bits, self.right.span.bits, primes);
        let plan = cheapest_of(|offer| self.offer_transforms(split, offer))?;
        Some(ProductChoice { plan, hoped: None })
    }

    /// The plan modulo `prime` alone whose one transform is as short as can be.
    #[cfg(test)]
    pub(in crate::ntt) fn truncated_modulo(&self, prime: u64) -> ProductPlan {
        let mut first = None;
        let split = Split::whole(self.left.span.bits, self.right.span.bits, PrimeSet::Single(prime));
        self.offer_transforms(split, &mut |plan| first = first.or(Some(plan)));
        first.expect("the prime has roots enough")
    }

    /// Offers every valid plan.
    pub(in crate::ntt) fn candidates(&self, offer: &mut dyn FnMut(ProductPlan)) {
        let left_bits = self.left.span.bits;
        let right_bits = self.right.span.bits;
        for split in Split::candidates([left_bits, right_bits], self.right.len(), self.bound) {
            // Chunks serve only integers that are wider than a word, so residues always stay whole.
            if split.limbs.is_none() || left_bits.max(right_bits) > 64 {
                self.offer_transforms(split, offer);
            }
        }
        if let Some(modulus @ 2..) = self.modulus
            && (modulus - 1).trailing_zeros() >= LEAST_ROOT_BITS
            && primal::is_prime(modulus)
        {
            self.offer_transforms(Split::whole(left_bits, right_bits, PrimeSet::Single(modulus)), offer);
        }
    }

    /// Offers a plan for each transform that suits the primes of `split`.
    fn offer_transforms(&self, split: Split, offer: &mut dyn FnMut(ProductPlan)) {
        let left_places = (self.left.len() - 1) * split.stride() + split.left().chunks();
        let right_places = (self.right.len() - 1) * split.stride() + split.right().chunks();
        let places = left_places + right_places - 1;
        let linear = |shape| ProductPlan {
            isa: self.isa,
            split,
            shape,
            left_places,
            right_places,
            len: self.left.len() + self.right.len() - 1,
            overlap: None,
            is_square: self.left.is(self.right),
            modulus: self.modulus,
            bound: self.bound,
            wraps: false,
            nanos: 0.0,
            threads: 1,
        };
        let mut offer_timed = |plan: ProductPlan| offer(ProductPlan { nanos: plan.time(), ..plan });

        if let Some(shape) = TransformShape::holding(places, self.isa, split.primes, Depth::Blocks) {
            offer_timed(linear(shape));
            // A transform that is cut short by little is faster whole.
            if shape.points < shape.size {
                offer_timed(linear(TransformShape::cyclic(shape.size)));
            }
        }

        if let Some(shape) = self.wrapping_shape()
            && split.stride() == 1
            && shape.size < places
            && shape.suits(self.isa, split.primes)
        {
            offer_timed(ProductPlan { len: shape.size, wraps: true, ..linear(shape) });
        }

        let overlap = (right_places - 1).next_multiple_of(LEAST_POINTS);
        for ratio in SEGMENT_RATIOS {
            let size = (ratio * overlap.max(LEAST_POINTS)).next_power_of_two().max(LEAST_SEGMENT);
            if size >= places {
                break;
            }
            let shape = TransformShape::cyclic(size);
            if shape.suits(self.isa, split.primes) {
                offer_timed(ProductPlan { overlap: Some(overlap), is_square: false, ..linear(shape) });
            }
        }
    }

    /// The transform that would wrap as the caller asks.
    fn wrapping_shape(&self) -> Option<TransformShape> {
        match self.wrap {
            Wrap::Linear => None,
            Wrap::Cyclic(size) => Some(TransformShape::cyclic(size)),
            Wrap::Negacyclic(size) => Some(TransformShape::negacyclic(size)),
        }
    }
}

/// The fastest of the plans that `candidates` offers.
fn cheapest_of(candidates: impl FnOnce(&mut dyn FnMut(ProductPlan))) -> Option<ProductPlan> {
    let mut best: Option<ProductPlan> = None;
    candidates(&mut |plan| {
        if best.is_none_or(|best| plan.nanos < best.nanos) {
            best = Some(plan);
        }
    });
    best
}

impl ProductChoice {
    /// The time for uniform coefficients.
    pub(crate) fn expected_nanos(&self) -> f64 {
        self.hoped.unwrap_or(self.plan).nanos
    }

    /// An upper bound on the memory of either plan, on the caller's pool.
    pub(crate) fn bytes(&self) -> f64 {
        let plans = std::iter::once(self.plan).chain(self.hoped);
        plans.map(|plan| plan.on_the_pool().bytes()).fold(0.0, f64::max)
    }

    /// Whether [`settled`](Self::settled) would change nothing.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.hoped.is_none() && self.plan.nanos < PARALLEL_WORK
    }

    /// The plan for these operands on the caller's pool. To try the faster plan takes a pass for their norms.
    pub(crate) fn settled(&self, left: Operand, right: Operand) -> Self {
        let mut plan = self.plan;
        if let Some(hoped) = self.hoped {
            let left_norm = left.log2_norm(hoped.isa);
            let bound = left_norm + if left.is(right) { left_norm } else { right.log2_norm(hoped.isa) };
            if bound <= hoped.split.primes.capacity() {
                plan = ProductPlan { bound, ..hoped };
            }
        }
        Self { plan: plan.on_the_pool(), hoped: None }
    }
}
