//! The short step of an exponential: how often to halve t, where to end the series, and what that costs.

use crate::ball::{Magnitude, Real};
use crate::bigint::product;
use crate::kernel::Isa;
use crate::ntt::cost::plain_product;

/// The time to take one ball into a product and out again, in nanoseconds, beside its arithmetic.
const BALL: f64 = 350.0;

/// The step's norm is at most 2^this, or cancellation in the series costs more than the squarings that it saves.
const LONGEST_STEP: i64 = 2;

/// What the cost of a step depends on.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub(super) isa: Isa,
    pub(super) n: usize,
    /// Of an integer entry.
    pub(super) bits: usize,
}

/// Past this much memory for the weights of the series, more squarings are taken, whatever they cost.
const WEIGHT_BYTES: f64 = 64e6;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) squarings: u64,
    pub(super) degree: usize,
    pub(super) nanos: f64,
}

impl Size {
    /// One product of matrices with entries of these many bits.
    fn product(self, left: f64, right: f64) -> f64 {
        let (n, limbs) = (self.n as f64, (left + right) / 128.0);
        1000.0 + n * n * (BALL + n * (2.0 + limbs) + n.min(4.0) * product::nanos(self.isa, left / 64.0, right / 64.0))
    }

    /// The bits that an entry gains with each power.
    fn growth(self) -> f64 {
        self.bits as f64 + (self.n as f64).log2() / 2.0
    }

    /// Souriau's recurrence, which is done once.
    pub(super) fn preparation(self) -> f64 {
        self.n as f64 * self.product(self.n as f64 * self.growth() / 2.0, self.bits as f64) / 3.0
    }

    /// The bytes of what it keeps.
    pub(super) fn prepared_bytes(self) -> f64 {
        (self.n as f64).powi(3) * (140.0 + self.n as f64 * self.growth() / 3.0)
    }

    fn series(self, souriau: bool, degree: f64, precision: f64) -> f64 {
        let (n, root, limbs) = (self.n as f64, degree.sqrt(), precision / 64.0);
        let weights = degree * (BALL + 2.0 * plain_product(limbs, 4.0));
        if souriau {
            let wide = degree * self.growth() / 128.0;
            let terms = BALL + plain_product(limbs, wide.min(limbs)) + plain_product(wide, n * self.growth() / 128.0);
            return weights + degree * n * terms + n.sqrt() * self.product(precision, n * self.growth());
        }
        let narrow = (root * self.growth()).min(precision);
        weights + root * (self.product(narrow / 2.0, self.bits as f64) + 2.0 * self.product(precision, narrow))
    }

    /// The cheapest step for a matrix of this norm, among those whose weights take little room.
    pub(super) fn step(self, souriau: bool, norm: Magnitude, precision: u64) -> Step {
        let least = (norm.exponent - LONGEST_STEP).max(0) as u64;
        let step = |squarings: u64| {
            let (size, mut degree, mut term) = (norm.log2() - squarings as f64, 0, 0.0);
            while term > -(precision as f64) || degree < 2 << LONGEST_STEP {
                degree += 1;
                term += size - (degree as f64).log2();
            }
            let squares = squarings as f64 * self.product(precision as f64, precision as f64);
            Step { squarings, degree, nanos: self.series(souriau, degree as f64, precision as f64) + squares }
        };
        let more = std::iter::successors(Some(0), |more| Some(more + 1 + more / 3))
            .take_while(|more| more * more <= 4 * precision);
        let rank = |step: &Step| (step.bytes(precision).max(WEIGHT_BYTES), step.nanos);
        more.map(|more| step(least + more))
            .min_by(|x, y| rank(x).partial_cmp(&rank(y)).unwrap_or(std::cmp::Ordering::Equal))
            .expect("not empty")
    }
}

impl Step {
    /// What the weights take, as balls and again as the integers that are summed.
    pub(super) fn bytes(self, precision: u64) -> f64 {
        self.degree as f64 * precision as f64 / 4.0
    }

    /// h^m/m! for each m up to the degree, and a bound on the norm of the rest of the series for a matrix of norm `norm`.
    pub(super) fn weights(self, h: &Real, norm: Magnitude) -> (Vec<Real>, Magnitude) {
        let (size, mut weights, mut term) = (h.upper() * norm, vec![Real::from(1)], Magnitude::power(0));
        for m in 1..=self.degree {
            weights.push(&(&weights[m - 1] * h) / &m.into());
            term = term * size / m.into();
        }
        // Each later term is at most half the one before, so together they are at most the last.
        (weights, if size.shifted(1) <= (self.degree + 1).into() { term } else { Magnitude::INFINITE })
    }
}
