//! The ways to multiply, as plain data.

use super::bigint::BigInts;
use super::bilinear::Bilinear;
use super::cost::{self, Estimate};
use super::digits::Digits;
use super::limbs::Limbs;
use super::multimodular::Multimodular;
use super::paired::Paired;
use super::prepared::Memo;
use super::problem::Problem;
use super::quads::Quads;
use super::tally::{Counts, Tally};
use super::transform::Transform;
use super::uneven::Uneven;
use super::words::Words;
use super::yagle::Yagle;
use super::{doubles, jiang_wu, sparse, strips};
use crate::error::fail;
use crate::scheme::builtin;
use crate::{IntMatrix, IntView, Method, Options, Result};
use std::fmt;

#[derive(Clone, Debug)]
pub(crate) enum Route {
    /// Nothing to multiply.
    Zeros,
    Words(Words),
    Doubles,
    Strips,
    Quads(Quads),
    Limbs(Limbs),
    BigInts(BigInts),
    Transform(Transform),
    Digits(Digits),
    Paired(Paired),
    Multimodular(Multimodular),
    Yagle(Yagle),
    Sparse,
    Bilinear(Bilinear),
    JiangWu,
    Uneven(Uneven),
}

/// What a route runs with.
pub(crate) struct Context<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) options: &'a Options,
    /// Present only if someone asked for counts.
    pub(crate) tally: Option<&'a Tally>,
    pub(crate) memo: Option<&'a Memo>,
}

/// What a route on the kernels takes from its context.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hooks<'a> {
    /// See [`Options::congruence`].
    pub(crate) congruence: Option<u64>,
    pub(crate) tally: Option<&'a Tally>,
    pub(crate) memo: Option<&'a Memo>,
}

impl Hooks<'_> {
    #[inline]
    pub(crate) fn count(self, change: impl FnOnce(&mut Counts)) {
        if let Some(tally) = self.tally {
            tally.update(change);
        }
    }
}

impl<'a> Context<'a> {
    pub(crate) fn new(problem: &'a Problem, options: &'a Options) -> Self {
        Self { problem, options, tally: None, memo: None }
    }

    pub(crate) fn hooks(&self) -> Hooks<'a> {
        Hooks { congruence: self.options.congruence, tally: self.tally, memo: self.memo }
    }

    pub(crate) fn count(&self, change: impl FnOnce(&mut Counts)) {
        self.hooks().count(change);
    }

    fn count_rows_by_columns(&self, a: IntView, b: IntView) {
        self.count(|counts| counts.multiply(a.len() * b.ncols(), a.span().bits.max(b.span().bits)));
    }

    /// A product that is part of this one, under the same memory limit.
    pub(crate) fn part(&self, a: IntView, b: IntView) -> Result<IntMatrix> {
        let options = Options { max_memory: self.options.max_memory, ..Options::new() };
        super::Plan::on(self.problem.isa, a, b, &options)?.compute(Hooks { memo: None, ..self.hooks() })
    }

    /// A product at the bottom of a scheme: counted, and left to the planner.
    pub(crate) fn leaf(&self, a: IntView, b: IntView) -> Result<IntMatrix> {
        self.count_rows_by_columns(a, b);
        super::product_on(self.problem.isa, a, b)
    }
}

impl Route {
    /// Offers every route of `method` that is valid for `problem`. Routes that can trade time for space try to stay
    /// within `room` bytes. Only a forced method can fail, when its parameters are not valid.
    pub(crate) fn candidates(
        problem: &Problem,
        options: &Options,
        room: f64,
        offer: &mut dyn FnMut(Self, Estimate),
    ) -> Result<()> {
        let scheme =
            if options.method == Method::Scheme { options.scheme.clone() } else { builtin::of(options.method) };
        if let Some(scheme) = scheme.clone().filter(|_| !problem.is_empty()) {
            let (route, estimate) = Bilinear::choose(problem, scheme, options, room);
            offer(Self::Bilinear(route), estimate);
            return Ok(());
        }
        match options.method {
            Method::Scheme if scheme.is_none() => {
                fail!(Argument, "the method `scheme` needs a scheme: give one with --scheme")
            }
            Method::JiangWu if !problem.is_empty() => offer(Self::JiangWu, jiang_wu::estimate(problem)),
            Method::Yagle if !problem.is_empty() => {
                let (yagle, estimate) = Yagle::choose(problem, options, room)?;
                offer(Self::Yagle(yagle), estimate);
            }
            method => Self::tuned(problem, method, room, offer),
        }
        Ok(())
    }

    /// What the planner's own choice is expected to take, given all the memory it wants.
    pub(crate) fn fastest(problem: &Problem) -> Estimate {
        let mut best = Estimate { nanos: f64::INFINITY, bytes: f64::INFINITY };
        Self::tuned(problem, Method::Auto, f64::INFINITY, &mut |_, estimate| {
            if estimate.nanos < best.nanos {
                best = estimate;
            }
        });
        best
    }

    /// The best route that packs nothing, if it is so quick that no other is worth planning.
    pub(crate) fn quick(problem: &Problem) -> Option<(Self, Estimate)> {
        let mut best = None::<(Self, Estimate)>;
        Self::unpacked(problem, &mut |route, estimate| {
            if estimate.nanos < best.as_ref().map_or(cost::packed_floor(problem.bound.bits()), |(_, best)| best.nanos) {
                best = Some((route, estimate));
            }
        });
        best
    }

    fn unpacked(problem: &Problem, offer: &mut dyn FnMut(Self, Estimate)) {
        Words::candidates(problem, |words, estimate| offer(Self::Words(words), estimate));
        Limbs::candidates(problem, |limbs, estimate| offer(Self::Limbs(limbs), estimate));
        if doubles::holds(problem) {
            offer(Self::Doubles, doubles::estimate(problem));
        }
        if problem.left.bits.max(problem.right.bits) > 64 {
            offer(Self::Strips, strips::estimate(problem));
            Quads::new(problem).into_iter().for_each(|quads| offer(Self::Quads(quads), quads.estimate(problem)));
        }
    }

    fn tuned(problem: &Problem, method: Method, room: f64, offer: &mut dyn FnMut(Self, Estimate)) {
        if problem.is_trivial() {
            return offer(Self::Zeros, Estimate { nanos: 0.0, bytes: problem.result_bytes(1) });
        }
        if matches!(method, Method::Auto | Method::Classical) {
            Self::unpacked(problem, offer);
            Digits::candidates(problem, |digits, estimate| offer(Self::Digits(digits), estimate));
            Paired::candidates(problem, |route, estimate| offer(Self::Paired(route), estimate));

            BigInts::candidates(problem, |route, estimate| offer(Self::BigInts(route), estimate));
        }
        if method == Method::Transform
            || (method == Method::Auto && problem.left.bits.min(problem.right.bits) > cost::NARROWEST_TRANSFORM)
        {
            Transform::candidates(problem, room, |route, estimate| offer(Self::Transform(route), estimate));
        }
        if matches!(method, Method::Auto | Method::Multimodular) {
            Multimodular::candidates(problem, room, |route, estimate| offer(Self::Multimodular(route), estimate));
        }
    }

    pub(crate) fn method(&self) -> Method {
        match self {
            Self::Multimodular(_) => Method::Multimodular,
            Self::Yagle(_) => Method::Yagle,
            Self::Bilinear(route) => route.method,
            Self::JiangWu => Method::JiangWu,
            Self::Transform(_) => Method::Transform,
            _ => Method::Classical,
        }
    }

    pub(crate) fn run(&self, context: &Context, a: IntView, b: IntView) -> Result<IntMatrix> {
        let problem = context.problem;
        if matches!(
            self,
            Self::Words(_)
                | Self::Doubles
                | Self::Strips
                | Self::Quads(_)
                | Self::Limbs(_)
                | Self::Digits(_)
                | Self::Paired(_)
        ) {
            context.count_rows_by_columns(a, b);
        }
        match self {
            Self::Bilinear(route) => route.run(context, a, b),
            Self::JiangWu => jiang_wu::run(context, a, b),
            Self::Yagle(yagle) => yagle.run(context, a, b),
            Self::Zeros => IntMatrix::zeros(problem.m, problem.n),
            Self::Words(words) => words.run(problem.isa, problem.threads, a, b),
            Self::Doubles => doubles::run(problem, a, b),
            Self::Strips => strips::run(problem, a, b),
            Self::Quads(route) => route.run(problem, a, b),
            Self::Paired(route) => route.run(problem, a, b),
            Self::Limbs(limbs) => limbs.run(problem, a, b),
            Self::BigInts(route) => route.run(problem, context.hooks(), a, b),
            Self::Transform(route) => route.run(problem, context.hooks(), a, b),
            Self::Digits(digits) => digits.run(problem, context.memo, a, b),
            Self::Multimodular(route) => route.run(problem, context.hooks(), a, b),
            Self::Sparse => sparse::run(problem, context.hooks(), a, b),
            Self::Uneven(route) => route.run(context, a, b),
        }
    }

    /// The `kernel` and `moduli` lines of an explanation, and any of the route's own.
    pub(crate) fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zeros => writeln!(f, "kernel: none, as there is nothing to multiply"),
            Self::Words(words) => writeln!(f, "kernel: {}, {words}", problem.isa.name()),
            Self::Limbs(limbs) => writeln!(f, "kernel: {}, {limbs}", problem.isa.name()),
            Self::Doubles => writeln!(f, "kernel: {}, exact sums of floats", problem.isa.name()),
            Self::Strips => writeln!(f, "kernel: {}, strips of limbs", problem.isa.name()),
            Self::Quads(route) => writeln!(f, "kernel: {}, {route}", problem.isa.name()),
            Self::Paired(route) => writeln!(f, "{route}"),
            Self::BigInts(route) => writeln!(f, "kernel: {route}"),
            Self::Transform(route) => return writeln!(f, "kernel: {}\n{route}", problem.isa.transform_name()),
            Self::Bilinear(route) => return writeln!(f, "{route}"),
            Self::JiangWu => writeln!(f, "kernel: products and quotients of big integers"),
            Self::Sparse => writeln!(f, "kernel: {}, sparse rows", problem.isa.name()),
            Self::Uneven(route) => writeln!(f, "kernel: {route}"),
            Self::Digits(digits) => writeln!(f, "{digits}"),
            Self::Multimodular(route) => return writeln!(f, "{route}"),
            Self::Yagle(yagle) => return writeln!(f, "kernel: {}\n{yagle}", problem.isa.name()),
        }?;
        writeln!(f, "moduli: none")
    }
}
