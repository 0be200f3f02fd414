//! A way to multiply two polynomials by transforms, as plain data, and what it is expected to take.

use crate::kernel::Isa;
use crate::modulus::crt::PrimeSet;
use crate::ntt::cost::{self, TransformRates};
use crate::ntt::digits::CoefficientDigits;
use crate::ntt::shape::{Depth, TransformShape};
use crate::ntt::split::Split;
use crate::ntt::transforms::Transforms;
use crate::runtime::context::Context;
use std::fmt;

/// The extra butterflies of a truncated transform take as long as this many levels of its whole buffer.
const TRUNCATION_LEVELS: f64 = 3.0;

/// A plan for the product of two polynomials. The left is at least as long as the right, and neither is empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProductPlan {
    pub(super) isa: Isa,
    pub(in crate::ntt) split: Split,
    pub(super) shape: TransformShape,
    /// The number of places that the left operand takes once it is split.
    pub(super) left_places: usize,
    /// The number of places that the right operand takes once it is split.
    pub(super) right_places: usize,
    /// The number of integers in the result.
    pub(super) len: usize,
    /// If the left operand is taken in segments, the number of places by which each overlaps the one before.
    pub(super) overlap: Option<usize>,
    /// Whether one forward transform serves both operands.
    pub(super) is_square: bool,
    /// If only the residues of the result are wanted, their modulus.
    pub(super) modulus: Option<u64>,
    /// No integer of the result is larger in size than 2^this.
    pub(super) bound: f64,
    /// Whether the transform itself wraps as was asked. If not, the result is the linear product.
    pub(crate) wraps: bool,
    /// The expected time on one thread.
    pub(crate) nanos: f64,
    pub(crate) threads: usize,
}

impl ProductPlan {
    /// The same plan on all the threads of the caller's pool, if the work is worth them.
    pub(crate) fn on_the_pool(self) -> Self {
        Self { threads: Context::plain_on(self.isa).threads(self.nanos), ..self }
    }

    /// Whether the one prime is the modulus of the result, so that nothing has to be reconstructed.
    pub(super) fn runs_modulo_itself(&self) -> bool {
        self.modulus.is_some_and(|modulus| self.split.primes == PrimeSet::Single(modulus))
    }

    /// The number of places that are reconstructed.
    fn result_places(&self) -> usize {
        self.len * self.split.stride()
    }

    /// The number of segments in which the left operand is taken.
    pub(super) fn segments(&self) -> usize {
        self.overlap.map_or(1, |overlap| self.result_places().div_ceil(self.shape.size - overlap))
    }

    /// The width of the result's integers. Those that are added up from chunks take at least a limb.
    pub(super) fn result_bits(&self) -> usize {
        let bits = self.bound as usize + 2;
        if self.split.limbs.is_some() { bits.max(64) } else { bits }
    }

    /// The number of threads among which the primes are shared out. Short transforms are shared out by primes, and long
    /// ones inside each transform.
    pub(super) fn threads_across_primes(&self) -> usize {
        let primes = self.split.primes;
        let is_short = self.shape.size * primes.widest_value_bytes() < cost::CACHED_BYTES && self.overlap.is_none();
        if is_short && primes.count() >= self.threads { self.threads } else { 1 }
    }

    pub(super) fn time(&self) -> f64 {
        let isa = self.isa;
        let rates = TransformRates::of(isa);
        let TransformShape { size, points, .. } = self.shape;
        let segments = self.segments() as f64;

        // Each segment goes forward and back. The right operand goes forward once.
        let transforms = 2.0 * segments + if self.is_square { 0.0 } else { 1.0 };
        let truncation_levels = if points < size { TRUNCATION_LEVELS * size as f64 } else { 0.0 };
        let mut nanos = 0.0;
        for group in self.split.primes.groups() {
            let block = self.shape.block(isa, group, Depth::Blocks).expect("the shape suits the primes");
            let transforming = transforms * rates.transform(group.kind, points, block);
            let multiplying = segments * points as f64 * rates.pointwise(group.kind, block);
            let truncating = truncation_levels * rates.level_in(group.kind);
            nanos += group.count as f64 * (cost::SETUP + transforming + multiplying + truncating);
        }

        let left = self.split.left().conversion(isa, self.left_places as f64);
        let right = if self.is_square { 0.0 } else { self.split.right().conversion(isa, self.right_places as f64) };
        let places = self.result_places() as f64;
        let reconstruction =
            if self.runs_modulo_itself() { places * rates.product } else { self.split.reconstruction(isa, places) };
        nanos + left + right + reconstruction
    }

    /// The bytes of the result and the working space.
    pub(crate) fn bytes(&self) -> f64 {
        let primes = self.split.primes;
        let size = self.shape.size as f64;
        let buffers = size * (self.buffer_count() * primes.widest_value_bytes()) as f64;
        let result_limbs = if self.modulus.is_some() { 1 } else { self.result_bits().div_ceil(64) };
        let result = 8.0 * self.len as f64 * result_limbs as f64;
        // Buffers and digits are dropped before the result is made, but their pages may stay in the pool.
        self.kept_bytes() + buffers + result + self.digit_bytes() + Transforms::bytes(primes, self.shape)
    }

    /// The number of values from the start of one prime's product to the start of the next.
    ///
    /// A truncated transform needs the rest of its size only while it runs. Where the primes take turns, the next one
    /// starts there.
    pub(super) fn kept_places(&self) -> usize {
        match self.overlap {
            Some(overlap) => self.segments() * (self.shape.size - overlap),
            None if self.threads_across_primes() > 1 => self.shape.size,
            None => self.shape.points,
        }
    }

    /// The bytes of the products modulo all the primes, with room for the last ones to run.
    pub(super) fn kept_bytes(&self) -> f64 {
        let primes = self.split.primes;
        let working_places = self.shape.size.saturating_sub(self.kept_places());
        self.kept_places() as f64 * primes.value_bytes() as f64
            + working_places as f64 * primes.widest_value_bytes() as f64
    }

    /// The number of transforms that are alive at once, beside those that are kept for each prime.
    fn buffer_count(&self) -> usize {
        let of_right = if self.is_square { 0 } else { self.threads_across_primes() };
        let of_segments = if self.overlap.is_some() { self.threads.min(self.segments()) } else { 0 };
        of_right + of_segments
    }

    /// The bytes of the digits of both operands.
    fn digit_bytes(&self) -> f64 {
        let stride = self.split.stride();
        let left_places = self.overlap.unwrap_or(0) + self.left_places;
        let left = CoefficientDigits::bytes_of_operand(self.split.left(), stride, left_places as f64);
        let right = CoefficientDigits::bytes_of_operand(self.split.right(), stride, self.right_places as f64);
        if self.is_square { left } else { left + right }
    }
}

impl fmt::Display for ProductPlan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let primes = self.split.primes;
        writeln!(f, "kernel: {}", primes.kernels(self.isa))?;
        writeln!(f, "{}{}", self.split, if self.runs_modulo_itself() { " itself" } else { "" })?;
        write!(f, "transforms: {} of {} values", self.shape.points, self.shape.size)?;
        let blocks = primes.groups().filter_map(|group| self.shape.block(self.isa, group, Depth::Blocks));
        if let Some(block @ 2..) = blocks.max() {
            write!(f, ", down to blocks of {block}")?;
        }
        if self.overlap.is_some() {
            write!(f, ", in {} segments", self.segments())?;
        }
        Ok(())
    }
}
