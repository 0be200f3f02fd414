//! The determinant of an integer matrix: the choice of a route, and Laplace's expansion for the smallest orders.
//!
//! Large matrices take the route of `multimodular.rs`, and small ones with huge entries that of `bareiss.rs`. Before the
//! primes, a probe may show that the matrix is singular, or that `schur.rs` can do with far fewer.

use super::bound::Lengths;
use super::divisor::{self, DivisorSearch};
use super::dixon::{Lifter, digit_count};
use super::multimodular::{self, Workers};
use super::pivots::Pivots;
use super::probe::Probe;
use super::schur::SchurSplit;
use super::{bareiss, cost, orthogonal};
use crate::bigint;
use crate::kernel::FloatField;
use crate::matrix::IntView;
use crate::rings::RingMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result};
use crate::runtime::memory::Bytes;
use crate::solve::field::dense::Dense;
use crate::solve::field::primes;
use num_bigint::BigInt;
use num_traits::One;

/// Up to this order, the n·2^(n−1) products of an expansion are faster than the divisions of an elimination.
const EXPANDED_ORDER: usize = 5;

/// An expansion takes this many bytes for each bit of the determinant, for its minors and the space of their products.
const EXPANSION_BYTES_PER_BIT: f64 = 8.0;

/// A divisor is sought only if that is expected to bring the time below this share of the time without one.
const LIFTING_GAIN: f64 = 0.8;

/// Schur's formula is tried if a probe has at most this share of the bits of Hadamard's bound.
const SHORT_SHARE: f64 = 0.3;

/// The solution for half of the matrix may be this many times as long as the probe of the whole.
const HALF_GROWTH: f64 = 4.0;

/// Hadamard's bound is too high by about this many bits for each row of a random matrix. That is log2(e)/2.
const EXCESS_BITS_PER_ROW: f64 = 0.72;

/// A refusal for lack of memory names the work in this way.
const DETERMINANT: &str = "this determinant";

/// A way to compute a determinant.
enum DeterminantPlan {
    /// The determinant is expanded by minors.
    Expansion,
    /// Fraction-free elimination runs on `BigInt`s of up to `bound` bits.
    BigBareiss {
        bound: f64,
        threads: usize,
    },
    Multimodular(MultimodularPlan),
}

/// The determinant is found modulo many primes. If some of the workers lift, a divisor of it saves most of those.
struct MultimodularPlan {
    lengths: Lengths,
    workers: Workers,
    /// A probe is first lifted to this many bits. There always is one if some workers lift.
    probe_bits: Option<f64>,
    /// Whether the bound from nearly orthogonal rows is expected to save more time than it takes.
    tightens: bool,
}

/// Computes the determinant of a square matrix.
pub(crate) fn det(context: Context, a: IntView) -> Result<BigInt> {
    DeterminantPlan::choose(context, a)?.run(context, a)
}

impl DeterminantPlan {
    fn choose(context: Context, a: IntView) -> Result<Self> {
        let n = a.nrows();
        if n <= EXPANDED_ORDER {
            return Ok(Self::Expansion);
        }
        let lengths = Lengths::of(context.isa, a)?;
        let bound = lengths.det();
        let bareiss_nanos = cost::bareiss(context.isa, n, 0, bound);
        let multimodular_nanos = cost::multimodular(context.isa, a, 0, bound);
        if bareiss_nanos <= multimodular_nanos {
            // The threads meet after each of the n steps.
            return Ok(Self::BigBareiss { bound, threads: context.threads(bareiss_nanos / n as f64) });
        }
        let threads = cost::threads_that_fit(context, multimodular_nanos, a.bytes(), Dense::bytes(n, n));
        let lifters = choose_lifters(context, a, bound, threads, multimodular_nanos);
        let workers = Workers { threads, lifters };
        let short_bits = SHORT_SHARE * bound;
        let probe_bits = if lifters > 0 {
            // The steps count towards the divisor, so only the guesses can be wasted.
            Some(short_bits.min(cost::probe_bits(context.isa, a, multimodular_nanos)))
        } else if working_bytes(a, Workers { threads, lifters: 1 }) <= context.room() {
            cost::affordable_probe_bits(context.isa, a, multimodular_nanos).map(|bits| bits.min(short_bits))
        } else {
            None
        };
        let excess_nanos = cost::multimodular(context.isa, a, 0, EXCESS_BITS_PER_ROW * n as f64);
        let tightens = cost::orthogonal_bound(context.isa, a) < excess_nanos
            && a.bytes() + Lifter::kept_bytes(a) + orthogonal::bytes(a) <= context.room();
        Ok(Self::Multimodular(MultimodularPlan { lengths, workers, probe_bits, tightens }))
    }

    fn run(self, context: Context, a: IntView) -> Result<BigInt> {
        match self {
            Self::Expansion => {
                let det_bits = a.span().bits as f64 * a.nrows() as f64;
                context.require_and_note(DETERMINANT, EXPANSION_BYTES_PER_BIT * det_bits)?;
                context.note("method: expansion by minors");
                expand_by_minors(a)
            }
            Self::BigBareiss { bound, threads } => {
                context.require_and_note(DETERMINANT, a.bytes() + cost::bareiss_bytes(a, bound))?;
                context.note("method: fraction-free elimination");
                bareiss::det::<BigInt>(a, threads)
            }
            Self::Multimodular(plan) => plan.run(context, a),
        }
    }
}

impl MultimodularPlan {
    fn run(&self, context: Context, a: IntView) -> Result<BigInt> {
        let without_lifters = Workers { lifters: 0, ..self.workers };
        // With a divisor, the bits that are left for remaindering are about one for each row.
        let cofactor_bits = if self.workers.lifters > 0 { a.nrows() as f64 } else { self.lengths.det() };
        let remaindering = a.bytes() + cost::remaindering_bytes(cofactor_bits);
        context.require_and_note(DETERMINANT, working_bytes(a, without_lifters).max(remaindering))?;
        explain_lifting_memory(context, a, self.workers.threads);

        let by_primes_alone = || multimodular::det(context, a, self.bound(context, a)?, without_lifters, None);
        let Some(probe_bits) = self.probe_bits else { return by_primes_alone() };
        let field = FloatField::new(context.isa, primes::all().next().expect("there are primes"));
        let Some(lifter) = Lifter::new(field, a)? else {
            return if is_singular(context, a, field)? { Ok(BigInt::ZERO) } else { by_primes_alone() };
        };
        let beside_lifter = context.holding(Lifter::kept_bytes(a));
        let mut probe = Probe::new(&lifter, divisor::column(a.nrows())?.as_view(), 0)?;
        if let Some(guess) = probe.guess(context, probe_bits)? {
            let most_bits = HALF_GROWTH * (guess.numerator_bits + guess.denominator.bits()) as f64;
            if let Some(det) = by_halves(beside_lifter, a, field, self.lengths.det(), most_bits)? {
                return Ok(det);
            }
        }
        let bound = self.bound(beside_lifter, a)?;
        let search = match self.workers.lifters {
            0 => None,
            lifters => Some(DivisorSearch::new(context.isa, probe, &self.lengths, bound, lifters)?),
        };
        multimodular::det(context, a, bound, self.workers, search)
    }

    fn bound(&self, context: Context, a: IntView) -> Result<f64> {
        let tighter = if self.tightens { orthogonal::det_bound(context, a)? } else { f64::INFINITY };
        Ok(self.lengths.det().min(tighter))
    }
}

/// Looks for an exact relation between the columns of `a`, which is singular in `field`.
fn is_singular(context: Context, a: IntView, field: FloatField) -> Result<bool> {
    let pivots = Pivots::modulo(field, a)?;
    let is_singular = pivots.express(context.inner(), a, pivots.first_free_cols(1))?.all_hold();
    if is_singular {
        context.note("method: a vector of the kernel, multiplied back");
    }
    Ok(is_singular)
}

/// Computes the determinant by Schur's formula, unless its parts turn out long or do not fit in memory.
pub(super) fn by_halves(
    context: Context,
    a: IntView,
    field: FloatField,
    bound: f64,
    most_bits: f64,
) -> Result<Option<BigInt>> {
    let attempt = || {
        let Some(split) = SchurSplit::new(context, a, field, bound, most_bits)? else { return Ok(None) };
        let inner = context.inner().holding(a.bytes());
        let minor_det = det(inner.holding(split.complement.stored_bytes()), split.minor.as_view())?;
        let complement_det = det(inner.holding(split.minor.stored_bytes()), split.complement.as_view())?;
        context.note("method: Schur complements, each from a solution that multiplies back");
        split.join(&minor_det, &complement_det).map(Some)
    };
    match attempt() {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        outcome => outcome,
    }
}

/// Chooses how many of the threads lift a divisor. It is 0 if lifting does not fit in memory, or would gain too little
/// on the `multimodular_nanos` that the primes take alone.
///
/// Each thread that lifts takes its own prime and a share of the digits, while the others begin on the primes. Those have
/// work only for the bits by which Hadamard's bound is too high, which are about one for each row.
fn choose_lifters(context: Context, a: IntView, bound: f64, threads: usize, multimodular_nanos: f64) -> usize {
    let cofactor_nanos = cost::multimodular(context.isa, a, 0, a.nrows() as f64);
    let mut best_lifters = 0;
    let mut best_nanos = LIFTING_GAIN * multimodular_nanos / threads as f64;
    for lifters in 1..=threads {
        // A fraction has twice the bits of the bound: those of its numerator and those of its denominator.
        let share_nanos = cost::lifting(context.isa, a, digit_count(a), 1, 2.0 * bound / lifters as f64);
        let total_nanos = lifters as f64 * share_nanos + cofactor_nanos;
        let nanos = share_nanos.max(total_nanos / threads as f64);
        if nanos < best_nanos && working_bytes(a, Workers { threads, lifters }) <= context.room() {
            best_lifters = lifters;
            best_nanos = nanos;
        }
    }
    best_lifters
}

/// The memory for `a`, an elimination on each thread, and the lifters.
fn working_bytes(a: IntView, workers: Workers) -> f64 {
    let eliminations = workers.threads as f64 * Dense::bytes(a.nrows(), a.ncols());
    a.bytes() + eliminations + workers.lifters as f64 * Lifter::bytes(a)
}

/// Explains the memory for each number of lifters that fits.
fn explain_lifting_memory(context: Context, a: IntView, threads: usize) {
    for lifters in 1..=threads {
        let bytes = working_bytes(a, Workers { threads, lifters });
        if bytes <= context.room() {
            context.note(format_args!("memory: {} for lifting", Bytes(bytes)));
        }
    }
}

/// Computes Laplace's expansion, with each minor computed once.
///
/// A set of k columns is a mask with k bits. `minors[set]` is the minor of those columns and the first k rows.
fn expand_by_minors(a: IntView) -> Result<BigInt> {
    let n = a.nrows();
    let entries = a.to_vec::<BigInt>()?;
    let mut minors = vec![BigInt::one()];
    for set in 1usize..1 << n {
        let last_row = set.count_ones() as usize - 1;
        let mut minor = BigInt::ZERO;
        for col in 0..n {
            let bit = 1 << col;
            if set & bit != 0 {
                // Subtracting the sum so far makes the signs alternate, and leaves the last term positive.
                minor = bigint::mul(&entries[last_row * n + col], &minors[set ^ bit])? - minor;
            }
        }
        minors.push(minor);
    }
    Ok(minors.pop().expect("the last set has every column"))
}
