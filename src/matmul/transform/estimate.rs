//! What the route by transforms is expected to take, phase by phase.
//!
//! `cargo bench --bench routes` prints the measured time beside the estimate, and is the source of these constants.

use super::parameters::{Transform, result_bits};
use super::pointwise::gathered_bytes;
use crate::kernel::{FieldKind, Side};
use crate::matmul::cost::{self, Estimate};
use crate::matmul::problem::Problem;
use crate::ntt;

/// Each prime costs this many set-ups of tables and buffers.
const SETUPS_PER_PRIME: f64 = 4.0;

/// Each transform costs this share of such a set-up.
const SETUPS_PER_TRANSFORM: f64 = 0.25;

/// Gathering a value for the pointwise products, or putting it back, costs as much as this many levels of a transform.
const LEVELS_PER_MOVE: f64 = 4.0;

/// For each cache that the transforms do not fit, this share of the bytes of a value is streamed.
const STREAMED_SHARE_PER_MISS: f64 = 0.5;

/// Reducing a sum of products at a point costs as much as this many more products.
const PRODUCTS_PER_REDUCTION: f64 = 8.0;

/// Starting to rebuild an entry costs as much as this many more coefficients.
const COEFFICIENTS_PER_REBUILD: usize = 16;

pub(super) fn estimate(route: &Transform, problem: &Problem) -> Estimate {
    let model = Model::new(route, problem);
    let one_prime = |kind| SETUPS_PER_PRIME * ntt::cost::SETUP + model.transforming(kind) + model.multiplying(kind);
    let all_primes: f64 = route.split.primes.groups().map(|group| group.count as f64 * one_prime(group.kind)).sum();
    Estimate {
        nanos: all_primes
            + model.converting(Side::Left, model.left_transforms)
            + model.converting(Side::Right, model.right_transforms)
            + model.rebuilding(),
        bytes: problem.result_bytes(result_bits(problem))
            + model.transform_bytes()
            + model.digit_bytes()
            + model.bytes_per_thread() * problem.threads as f64,
    }
}

/// The sizes from which the phases are priced.
struct Model<'a> {
    route: &'a Transform,
    problem: &'a Problem,
    rates: &'static ntt::cost::TransformRates,
    points: f64,
    /// How many entries of each of the three matrices are transformed modulo one prime, in the whole product.
    left_transforms: f64,
    right_transforms: f64,
    result_transforms: f64,
    /// How many entries of each of the three matrices take part in one block.
    left_in_block: f64,
    right_in_block: f64,
    result_in_block: f64,
}

impl<'a> Model<'a> {
    fn new(route: &'a Transform, problem: &'a Problem) -> Self {
        let (m, k, n) = problem.sizes();
        let block_rows = route.block_rows as f64;
        let blocks = problem.m.div_ceil(route.block_rows) as f64;
        let left_is_known = problem.prepared || problem.square;
        Self {
            route,
            problem,
            rates: ntt::cost::TransformRates::of(problem.isa),
            points: route.shape.points as f64,
            left_transforms: if left_is_known { 0.0 } else { m * k },
            right_transforms: blocks * k * n,
            result_transforms: m * n,
            left_in_block: block_rows * k,
            right_in_block: k * n,
            result_in_block: block_rows * n,
        }
    }

    /// The time to bring the coefficients of so many entries of one operand to their residues modulo every prime.
    fn converting(&self, side: Side, entries: f64) -> f64 {
        let coefficients = entries * self.route.coefficients(side) as f64;
        self.route.operand(side).conversion(self.problem.isa, coefficients)
    }

    /// The time of all transforms modulo one prime, forward and back, and of moving their values.
    fn transforming(&self, kind: FieldKind) -> f64 {
        let bytes = self.transform_bytes();
        let missed_caches = u8::from(bytes > cost::CACHED_BYTES) + u8::from(bytes > cost::LAST_CACHE_BYTES);
        let streaming =
            STREAMED_SHARE_PER_MISS * kind.value_bytes() as f64 * cost::STREAMED_BYTE * f64::from(missed_caches);
        let moving = self.points * (streaming + LEVELS_PER_MOVE * self.rates.level_in(kind));
        let one_transform =
            SETUPS_PER_TRANSFORM * ntt::cost::SETUP + self.rates.transform(kind, self.route.shape.points, 1) + moving;
        (self.left_transforms + self.right_transforms + self.result_transforms) * one_transform
    }

    /// The time of the products at all points, modulo one prime.
    fn multiplying(&self, kind: FieldKind) -> f64 {
        let products_per_sum = self.problem.k as f64 + PRODUCTS_PER_REDUCTION;
        self.result_transforms * self.points * products_per_sum * self.rates.product_in(kind)
    }

    /// The time to rebuild the entries of the result from the residues of their coefficients.
    fn rebuilding(&self) -> f64 {
        let split = &self.route.split;
        let coefficients = self.result_transforms * (split.stride() + COEFFICIENTS_PER_REBUILD) as f64;
        split.reconstruction(self.problem.isa, coefficients)
    }

    /// The memory of the transforms. A block holds its operands modulo one prime and its result modulo all. A prepared
    /// operand is kept whole, modulo all.
    fn transform_bytes(&self) -> f64 {
        let (m, k, _) = self.problem.sizes();
        let primes = self.route.split.primes;
        let kept = if self.problem.prepared { m * k } else { 0.0 };
        let modulo_one = (self.left_in_block + self.right_in_block) * primes.widest_value_bytes() as f64;
        let modulo_all = (kept + self.result_in_block) * primes.value_bytes() as f64;
        self.route.stride() as f64 * (modulo_one + modulo_all)
    }

    /// The memory of the digits from which the residues of the operands are made.
    fn digit_bytes(&self) -> f64 {
        let bytes = |side: Side, entries: f64| {
            let coefficients = entries * self.route.coefficients(side) as f64;
            ntt::CoefficientDigits::bytes_of_entries(self.route.operand(side), coefficients)
        };
        bytes(Side::Left, self.left_in_block) + bytes(Side::Right, self.right_in_block)
    }

    fn bytes_per_thread(&self) -> f64 {
        gathered_bytes(self.left_in_block + self.right_in_block + self.result_in_block)
    }
}
