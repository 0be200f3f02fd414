//! Each job on stacks: its shapes, the bound on its result, and the choice between a ring of lanes and single members.

use super::blocks::{Kernel, Target};
use super::each::{self, Collector};
use super::lanes::{Floats, Paired, Residues, Wrapping};
use super::layout::{Layout, Members};
use super::member::{Member, Terms};
use crate::bigint::limbs::magnitude_of;
use crate::matmul::require_conformable;
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result, fail};
use crate::runtime::method::Method;
use crate::small::integers::{minor_bits, power_bits, product_bits};
use crate::small::{Modulus, expansion};
use crate::solve::{require_sides, require_square, singular};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// Members with a longer side than this go one at a time, since their own rows then fill the vectors.
const MOST_SIDE: usize = 8;

/// A determinant of order 4 sums this many products of minors.
const EXPANSION_TERMS: usize = 6;

/// A power goes through lanes only if its exponent has at most this many bits, as a block cannot be cancelled.
const MOST_EXPONENT_BITS: u64 = 4096;

/// What is proved of the result of a kernel over the integers.
#[derive(Clone, Copy)]
struct Bound {
    /// The result fits this many bits, with its sign.
    bits: usize,
    /// So does the sum of the sizes of the terms of every step, if that is known.
    term_bits: Option<usize>,
}

impl Bound {
    /// A bound that comes from the sizes of the terms.
    fn of_terms(bits: usize) -> Self {
        Self { bits, term_bits: Some(bits) }
    }
}

impl Members {
    fn shape(&self) -> (usize, usize) {
        (self.layout.rows, self.layout.cols)
    }

    fn bits(&self) -> usize {
        self.terms.numerators.bits()
    }

    fn modulus(&self) -> Option<&Modulus> {
        self.terms.modulus.as_ref()
    }

    fn member<M: Member>(&self, index: usize) -> Result<M> {
        M::of_terms(self.get(index)?)
    }

    fn suits_lanes(&self) -> bool {
        let sides = 1..=MOST_SIDE;
        self.terms.denominators.is_none()
            && self.bits() <= 64
            && sides.contains(&self.layout.rows)
            && sides.contains(&self.layout.cols)
    }

    /// The number of members of a result from this stack and `other`. A single member stands for any number.
    fn len_with(&self, other: &Self) -> Result<usize> {
        if let (Some(own), Some(others)) = (self.modulus(), other.modulus())
            && own != others
        {
            fail!(Argument, "the operands have different moduli, {} and {}", own.value(), others.value());
        }
        match (self.layout.len, other.layout.len) {
            (1, len) | (len, 1) => Ok(len),
            (len, others) if len == others => Ok(len),
            (len, others) => {
                fail!(Shape, "the stacks have {len} and {others} members; they need as many, or one of them 1")
            }
        }
    }
}

/// One job, with the operands in its context.
struct StackJob<'a> {
    context: Context<'a>,
    a: &'a Members,
    b: Option<&'a Members>,
    /// The layout of the result.
    layout: Layout,
}

impl<'a> StackJob<'a> {
    fn new(context: Context<'a>, a: &'a Members, b: Option<&'a Members>, (rows, cols): (usize, usize)) -> Result<Self> {
        let len = b.map_or(Ok(a.layout.len), |b| a.len_with(b))?;
        let context = context.holding(a.terms.bytes() + b.map_or(0.0, |b| b.terms.bytes()));
        Ok(Self { context, a, b, layout: Layout { len, rows, cols } })
    }

    /// A forced method and a check belong to the jobs on single matrices.
    fn suits_lanes(&self) -> bool {
        self.context.method == Method::Auto
            && !self.context.check
            && self.layout.is_interleaved()
            && self.a.suits_lanes()
            && self.b.is_none_or(Members::suits_lanes)
    }

    fn target(&self, bits: usize, ring: &str) -> Target<'a> {
        self.context.note(format_args!("method: across the members, in {ring}"));
        Target { context: self.context, layout: self.layout, bits }
    }

    /// The ring of lanes for the residues, and the target for a result in it.
    fn residues(&self, terms: usize) -> Option<(Residues, Target<'a>)> {
        let modulus = self.a.modulus().filter(|_| self.suits_lanes())?.value().to_u64()?;
        let ring = Residues::new(modulus, terms)?;
        Some((ring, self.target((modulus - 1).ilog2() as usize + 1, "residues")))
    }

    fn with_entries(&self, entries: IntMatrix) -> Members {
        Members { layout: self.layout, terms: Terms::new(entries, None, self.a.terms.modulus.clone()) }
    }

    /// Runs a kernel whose dot products have at most `terms` terms, if some ring of lanes is exact for it.
    fn across(&self, kernel: Kernel, terms: usize, bound: impl FnOnce() -> Bound) -> Result<Option<Members>> {
        let a = self.a;
        if let Some((ring, target)) = self.residues(terms) {
            return Ok(Some(self.with_entries(target.run(ring, a, kernel)?)));
        }
        if a.modulus().is_some() || !self.suits_lanes() {
            return Ok(None);
        }
        let Bound { bits, term_bits } = bound();
        let has_floats = a.bits().max(self.b.map_or(0, Members::bits)) <= Floats::BITS;
        let entries = match term_bits.filter(|_| has_floats) {
            Some(..=Floats::BITS) => self.target(bits, "floats").run(Floats, a, kernel),
            _ if bits <= 64 => self.target(bits, "words").run(Wrapping, a, kernel),
            Some(..=Paired::BITS) => self.target(bits, "words and floats").run(Paired, a, kernel),
            _ => return Ok(None),
        };
        Ok(Some(self.with_entries(entries?)))
    }

    /// Runs `work` on the index of each member.
    fn each<R: Member>(&self, work: impl Fn(usize, Context) -> Result<R> + Sync) -> Result<Members> {
        let push = |index, context: Context, collector: &mut Collector| collector.push(&work(index, context)?.terms()?);
        each::compute(self.context, self.layout, self.a.terms.modulus.clone(), &push)
    }
}

pub(super) fn product<M: Member>(context: Context, a: &Members, b: &Members) -> Result<Members> {
    require_conformable(a.shape(), b.shape())?;
    let job = StackJob::new(context, a, Some(b), (a.layout.rows, b.layout.cols))?;
    let terms = a.layout.cols;
    match job.across(Kernel::Product(b), terms, || Bound::of_terms(product_bits(terms, a.bits(), b.bits())))? {
        Some(products) => Ok(products),
        None => job.each(|index, context| a.member::<M>(index)?.times(&b.member(index)?, context)),
    }
}

pub(super) fn det<M: Member>(context: Context, a: &Members) -> Result<Members> {
    let n = require_square(a.shape(), "a determinant")?;
    let job = StackJob::new(context, a, None, (1, 1))?;
    let bound = || {
        // An expansion has at most 4! < 2^5 terms, each a product of n entries. Those of Berkowitz's method are far more.
        let term_bits = (n <= expansion::MOST_ORDER).then(|| n * (a.bits() - 1) + 5 + 1);
        Bound { bits: minor_bits(n, a.bits()), term_bits }
    };
    let terms = if n == expansion::MOST_ORDER { EXPANSION_TERMS } else { n };
    match job.across(Kernel::Det, terms, bound)? {
        Some(dets) => Ok(dets),
        None => job.each(|index, context| a.member::<M>(index)?.det_matrix(context)),
    }
}

pub(super) fn power<M: Member>(context: Context, a: &Members, exponent: &BigInt) -> Result<Members> {
    let n = require_square(a.shape(), "powers")?;
    if exponent.is_negative() && a.modulus().is_some() {
        let inverses = solution::<M>(context, a, None)?;
        return power::<M>(context.holding(a.terms.bytes()), &inverses, &-exponent);
    }
    let job = StackJob::new(context, a, None, (n, n))?;
    let bound = || match exponent.to_u64() {
        // A term then goes through at most 2·8·8 roundings.
        Some(short @ ..256) => Bound::of_terms(power_bits(n, a.bits(), short)),
        _ => Bound::of_terms(usize::MAX),
    };
    if exponent.is_positive()
        && exponent.bits() <= MOST_EXPONENT_BITS
        && let Some(powers) = job.across(Kernel::Power(&magnitude_of(exponent)), n, bound)?
    {
        return Ok(powers);
    }
    job.each(|index, context| a.member::<M>(index)?.power(exponent, context))
}

/// Computes A⁻¹·B for each member. The identity stands for a `b` that is `None`.
///
/// Over the rationals nearly all the time goes to lowest terms, which no vector helps, so only residues take lanes.
pub(super) fn solution<M: Member>(context: Context, a: &Members, b: Option<&Members>) -> Result<Members> {
    let n = require_square(a.shape(), if b.is_some() { "a solution in a stack" } else { "an inverse" })?;
    let sides = b.unwrap_or(a).shape();
    require_sides(a.shape(), sides)?;
    let job = StackJob::new(context, a, b, sides)?;
    let not_invertible = || singular(a.modulus().map(Modulus::value));
    if n <= expansion::MOST_ORDER
        && let Some(modulus) = a.modulus()
        && let Some((ring, target)) = job.residues(n)
    {
        let entries = target.solve(ring, modulus, a, b)?.map_err(|index| not_invertible().of_member(index))?;
        return Ok(job.with_entries(entries));
    }
    job.each(|index, context| {
        let member = a.member::<M>(index)?;
        let Some(b) = b else { return member.inverse_matrix(context) };
        match member.solution(&b.member(index)?, context) {
            Ok(solution) if solution.unique => Ok(solution.x),
            Err(error) if error.kind() != ErrorKind::Inconsistent => Err(error),
            _ => Err(not_invertible()),
        }
    })
}
