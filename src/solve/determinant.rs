//! The determinant of an integer matrix.
//!
//! One lifted solution has most of it as its denominator. Primes then find only the rest, up to Hadamard's bound over
//! that divisor (Abbott, Bronstein and Mulders, 1999).

use super::bound::Lengths;
use super::dense::Dense;
use super::echelon::Echelon;
use super::lifting::{Lifter, digit_count};
use super::rank::Pivots;
use super::{Context, bareiss, cost, primes, remainders};
use crate::kernel::FloatField;
use crate::{IntMatrix, IntView, Result, bigint, parallel};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Up to this order, n·2^(n−1) products are faster than the divisions of an elimination.
const EXPANDED_ORDER: usize = 5;

pub(super) fn det(context: Context, a: IntView) -> Result<BigInt> {
    let (isa, n) = (context.isa, a.nrows());
    if bareiss::is_tiny(n, a.span().bits) {
        context.note("method: fraction-free elimination");
        return Ok(bareiss::cramer::<i64>(a, None, 1)?.0);
    }
    if n <= EXPANDED_ORDER {
        context.require("this determinant", 8.0 * a.span().bits as f64 * n as f64)?;
        context.note("method: expansion by minors");
        return by_minors(a);
    }
    let lengths = Lengths::of(isa, a)?;
    let (plain, multimodular) = (cost::bareiss(isa, n, 0, lengths.det()), cost::multimodular(isa, a, 0, lengths.det()));
    if plain <= multimodular {
        context.require("this determinant", a.len() as f64 * (32.0 + lengths.det() / 12.0))?;
        context.note("method: fraction-free elimination");
        return Ok(bareiss::cramer::<BigInt>(a, None, cost::threads(plain / n as f64))?.0);
    }
    let threads = cost::threads(multimodular);
    let bytes = 8.0 * (n * (n + 24) * threads) as f64;
    context.require("this determinant", a.bytes() + bytes)?;
    // The lifting runs on one thread, while the others begin on the primes.
    let lifts = cost::lifting(isa, a, digit_count(a), 1, 2.0 * lengths.det()) < 0.8 * multimodular / threads as f64
        && context.require("lifting", bytes + Lifter::bytes(a)).is_ok();
    by_primes(context, a, &lengths, lifts, threads)
}

/// Laplace's expansion. Each set of columns has one minor, in as many of the first rows.
fn by_minors(a: IntView) -> Result<BigInt> {
    let (n, entries, mut minors) = (a.nrows(), a.to_vec::<BigInt>()?, vec![BigInt::one()]);
    for set in 1usize..1 << n {
        let (row, mut sum) = (set.count_ones() as usize - 1, BigInt::ZERO);
        for col in (0..n).filter(|col| set >> col & 1 == 1) {
            sum = bigint::mul(&entries[row * n + col], &minors[set ^ 1 << col])? - sum;
        }
        minors.push(sum);
    }
    Ok(minors.swap_remove((1 << n) - 1))
}

pub(super) fn by_primes(
    context: Context,
    a: IntView,
    lengths: &Lengths,
    lifts: bool,
    threads: usize,
) -> Result<BigInt> {
    let (isa, bound) = (context.isa, lengths.det());
    let all: Vec<u32> = primes::enough(primes::all(), bound).collect();
    // The primes that are passed over divide the divisor, so those of `all` that remain are enough.
    let needed = |divisor: &BigInt| -> Vec<u32> {
        let coprime = all.iter().copied().filter(|&prime| !(divisor % prime).is_zero());
        primes::enough(coprime, bound - (divisor.bits() - 1) as f64).collect()
    };
    let (next, end, divisor) = (AtomicUsize::new(0), AtomicUsize::new(all.len()), OnceLock::new());
    let residues: Vec<OnceLock<f64>> = all.iter().map(|_| OnceLock::new()).collect();
    parallel::for_each(threads, 0..threads, |thread| {
        if thread == 0 && lifts {
            let found = lifted_divisor(context, a, lengths)?;
            let last = (!found.is_zero()).then(|| needed(&found).pop()).flatten();
            end.store(last.map_or(0, |last| all.partition_point(|&prime| prime >= last)), Relaxed);
            divisor.get_or_init(|| found);
        }
        while let Ok(at) = next.fetch_update(Relaxed, Relaxed, |at| (at < end.load(Relaxed)).then_some(at + 1)) {
            let residue = Echelon::new(Dense::of(FloatField::new(isa, all[at]), &[a])?, a.nrows()).det();
            residues[at].get_or_init(|| residue);
        }
        Ok(())
    })?;
    let divisor = divisor.into_inner().unwrap_or_else(BigInt::one);
    if divisor.is_zero() {
        context.note("method: a vector of the kernel, multiplied back");
        return Ok(divisor);
    }
    let primes = needed(&divisor);
    let cofactor = |&prime: &u32| {
        let (field, residue) =
            (FloatField::new(isa, prime), residues[all.partition_point(|&other| other > prime)].get());
        let scale = field.invert((&divisor % prime).to_f64().expect("below the prime"));
        field.reduce(residue.expect("it comes before the end") * scale) as f32
    };
    let cofactors: Vec<f32> = primes.iter().map(cofactor).collect();
    let method =
        if lifts { "a divisor by p-adic lifting, then multimodular elimination" } else { "multimodular elimination" };
    context.note_primes(method, primes.len(), bound);
    Ok(remainders::join(isa, &primes, &cofactors.chunks(1).collect::<Vec<_>>(), (1, 1), 1)?.get(0, 0) * divisor)
}

/// A positive divisor of the determinant, or 0 if that is proved to be 0.
fn lifted_divisor(context: Context, a: IntView, lengths: &Lengths) -> Result<BigInt> {
    let field = FloatField::new(context.isa, primes::all().next().expect("there are primes"));
    let Some(lifter) = Lifter::new(field, a)? else {
        let (mut pivots, quiet) = (Pivots::modulo(field, a)?, context.options.inner());
        pivots.free.truncate(1);
        let found = pivots.express(Context { options: &quiet, ..context }, a, &pivots.free)?;
        return Ok(u8::from(found.1[0].is_some()).into());
    };
    let b = IntMatrix::random(a.nrows(), 1, 8, 0)?;
    lifter.divisor(b.as_view(), [lengths.cramer(&Lengths::of(context.isa, b.as_view())?), lengths.det()])
}
