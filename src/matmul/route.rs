//! The ways to multiply, as plain data.

use super::bigint;
use super::cost::Estimate;
use super::digits::Digits;
use super::limbs::Limbs;
use super::multimodular::Multimodular;
use super::problem::Problem;
use super::words::Words;
use crate::{IntMatrix, IntView, Method, Result};
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Route {
    /// Nothing to multiply.
    Zeros,
    Words(Words),
    Limbs(Limbs),
    BigInts,
    Digits(Digits),
    Multimodular(Multimodular),
}

impl Route {
    /// Offers every route of `method` that is valid for `problem`. Routes that can trade time for space try to stay
    /// within `room` bytes.
    pub(crate) fn candidates(problem: &Problem, method: Method, room: f64, offer: &mut dyn FnMut(Self, Estimate)) {
        if problem.is_trivial() {
            return offer(Self::Zeros, Estimate { nanos: 0.0, bytes: problem.result_bytes(1) });
        }
        if matches!(method, Method::Auto | Method::Classical) {
            Words::candidates(problem, |words, estimate| offer(Self::Words(words), estimate));
            Limbs::candidates(problem, |limbs, estimate| offer(Self::Limbs(limbs), estimate));
            Digits::candidates(problem, |digits, estimate| offer(Self::Digits(digits), estimate));
            offer(Self::BigInts, bigint::estimate(problem));
        }
        if matches!(method, Method::Auto | Method::Multimodular) {
            Multimodular::candidates(problem, room, |route, estimate| offer(Self::Multimodular(route), estimate));
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self {
            Self::Multimodular(_) => Method::Multimodular,
            _ => Method::Classical,
        }
    }

    pub(crate) fn run(&self, problem: &Problem, a: IntView, b: IntView) -> Result<IntMatrix> {
        match self {
            Self::Zeros => IntMatrix::zeros(problem.m, problem.n),
            Self::Words(words) => words.run(problem.isa, problem.threads, a, b),
            Self::Limbs(limbs) => limbs.run(problem, a, b),
            Self::BigInts => bigint::run(problem, a, b),
            Self::Digits(digits) => digits.run(problem, a, b),
            Self::Multimodular(route) => route.run(problem, a, b),
        }
    }

    /// The `kernel` and `moduli` lines of an explanation, and any of the route's own.
    pub(crate) fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zeros => writeln!(f, "kernel: none, as there is nothing to multiply"),
            Self::Words(words) => writeln!(f, "kernel: {}, {words}", problem.isa.name()),
            Self::Limbs(limbs) => writeln!(f, "kernel: {}, {limbs}", problem.isa.name()),
            Self::BigInts => writeln!(f, "kernel: products of big integers"),
            Self::Digits(digits) => writeln!(f, "{digits}"),
            Self::Multimodular(route) => return writeln!(f, "{route}"),
        }?;
        writeln!(f, "moduli: none")
    }
}
