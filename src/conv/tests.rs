//! Every route, method, wrap and modulus on every instruction set, against the definition.

use super::choice::Choice;
use super::pin;
use crate::kernel::Isa;
use crate::matrix::IntPoly;
use crate::ntt::Wrap;
use crate::runtime::context::Context;
use crate::runtime::error::ErrorKind;
use crate::runtime::method::{Job, Method};
use crate::runtime::options::Options;
use crate::testing::{Fill, fills, matrix, naive_convolution, seeded, widths};
use num_bigint::BigInt;
use num_integer::Integer;
use proptest::prelude::*;
use std::collections::BTreeSet;

fn poly(len: usize, bits: usize, fill: Fill, seed: u64) -> IntPoly {
    matrix(1, len, bits, fill, seed).try_into().unwrap()
}

/// A convolution with its result by the definition.
struct Case<'a> {
    x: &'a IntPoly,
    y: &'a IntPoly,
    wrap: Wrap,
    expected: Vec<BigInt>,
}

impl<'a> Case<'a> {
    fn new(x: &'a IntPoly, y: &'a IntPoly, wrap: Wrap) -> Self {
        let expected = naive_convolution(&x.to_vec().unwrap(), &y.to_vec().unwrap(), wrap);
        Self { x, y, wrap, expected }
    }

    /// Whether the context gives the expected result, over the integers if there is no modulus.
    fn is_right(&self, context: Context, modulus: Option<&BigInt>) -> bool {
        match modulus {
            None => {
                let product = context.convolution(self.x, self.y, self.wrap).unwrap();
                product.iter().eq(self.expected.iter().cloned())
            }
            Some(modulus) => {
                let product = context.convolution_mod(self.x, self.y, self.wrap, modulus).unwrap();
                product.iter().eq(self.expected.iter().map(|coefficient| coefficient.mod_floor(modulus)))
            }
        }
    }

    /// Checks one method on every instruction set, over the integers and modulo `modulus`.
    fn check_method(&self, method: Method, modulus: &BigInt, options: &Options) {
        let options = options.clone().method(method);
        for isa in Isa::all() {
            let context = Context::on(isa, &options);
            assert!(self.is_right(context, None), "{isa:?} {method}");
            assert!(self.is_right(context, Some(modulus)), "{isa:?} {method} modulo {modulus}");
        }
    }

    /// Checks each route in turn, and returns the names of those that were valid and so ran.
    fn check_routes(&self, context: Context, modulus: Option<&BigInt>) -> Vec<&'static str> {
        let mut ran = Vec::new();
        for &name in Choice::NAMES {
            let (is_right, has_run) = pin::with_route(name, || self.is_right(context, modulus));
            assert!(is_right, "{name} on {:?}, {:?}, modulo {modulus:?}", context.isa, self.wrap);
            if has_run {
                ran.push(name);
            }
        }
        ran
    }
}

/// Moduli with and without roots of unity, on both sides of 2^63 and of 2^64.
fn moduli() -> impl Strategy<Value = BigInt> {
    let small = [1, 2, 6, 641, 998_244_353, 1_000_000_007, 1_125_899_906_826_241];
    let large = [1 << 63, (1 << 63) + 1, u64::MAX.into(), 1 << 64, u128::MAX];
    proptest::sample::select(small.into_iter().chain(large).map(BigInt::from).collect::<Vec<_>>())
}

fn wraps() -> impl Strategy<Value = Wrap> {
    let lens = || prop_oneof![1..100usize, Just(32), Just(64)];
    prop_oneof![Just(Wrap::Linear), lens().prop_map(Wrap::Cyclic), lens().prop_map(Wrap::Negacyclic)]
}

fn polys(lens: impl Strategy<Value = usize>) -> impl Strategy<Value = IntPoly> {
    (lens, widths(), fills(), any::<u64>()).prop_map(|(len, bits, fill, seed)| poly(len, bits, fill, seed))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_method_and_route_agrees_with_the_definition(
        x in polys(0..75usize),
        y in polys(prop_oneof![0..5usize, 0..75usize]),
        wrap in wraps(),
        modulus in moduli(),
        cutoff in 1..9usize,
        is_square in prop::bool::weighted(0.2),
        is_checked in prop::bool::weighted(0.1),
    ) {
        let case = Case::new(&x, if is_square { &x } else { &y }, wrap);
        let options = Options::new().cutoff(cutoff).check(is_checked);
        for method in Job::Convolution.methods() {
            case.check_method(method, &modulus, &options);
        }
        let context = Context::new(&options).unwrap();
        case.check_routes(context, None);
        case.check_routes(context, Some(&modulus));
    }
}

#[test]
fn every_route_runs_in_every_ring_on_every_instruction_set() {
    let narrow = [poly(40, 12, Fill::Uniform, 1), poly(27, 9, Fill::Extremes, 2)];
    let wide = [poly(40, 100, Fill::Extremes, 3), poly(27, 70, Fill::Uniform, 4)];
    let mut cases = Vec::new();
    for [x, y] in [&narrow, &wide] {
        for wrap in [Wrap::Linear, Wrap::Cyclic(32), Wrap::Negacyclic(45)] {
            cases.push(Case::new(x, y, wrap));
            cases.push(Case::new(x, x, wrap));
        }
    }

    let routes_but = |absent: &[&str]| -> BTreeSet<&str> {
        Choice::NAMES.iter().copied().filter(|name| !absent.contains(name)).collect()
    };
    // Residues of a word are words, so the route for wider coefficients is never valid for them.
    let integer_routes = routes_but(&["Carryless"]);
    let word_routes = routes_but(&["Carryless", "Schoolbook"]);
    let bit_routes = routes_but(&["Schoolbook"]);
    let rings = [
        (None, &integer_routes),
        (Some(BigInt::from(2)), &bit_routes),
        (Some(BigInt::from(1_000_003)), &word_routes),
        (Some(BigInt::from(65_537)), &word_routes),
        (Some(BigInt::from(u128::MAX)), &integer_routes),
    ];
    for isa in Isa::all() {
        for (modulus, valid_routes) in &rings {
            let mut ran = BTreeSet::new();
            for case in &cases {
                ran.extend(case.check_routes(Context::plain_on(isa), modulus.as_ref()));
            }
            assert_eq!(&ran, *valid_routes, "{isa:?} modulo {modulus:?}");
        }
    }
}

#[test]
fn each_ring_of_the_shift_method_at_its_extremes() {
    // Each case is the two lengths and the width of the coefficients.
    let sizes = [
        // Transforms of words take one leaf, and several.
        (20, 20, 8),
        (300, 200, 20),
        (4100, 3, 25),
        // The product lies on each side of the edge of 63 bits.
        (3, 3, 31),
        (4, 4, 31),
        // A length of 512 needs √2 as its root.
        (250, 250, 60),
        // The coefficients are packed.
        (700, 90, 70),
        // The operands are one long integer, or a few.
        (1, 1, 40_000),
        (5, 4, 9000),
    ];
    let fill_pairs = [(Fill::Uniform, Fill::Uniform), (Fill::Least, Fill::Least), (Fill::Least, Fill::Greatest)];
    for (long_len, short_len, bits) in sizes {
        for (long_fill, short_fill) in fill_pairs {
            let long = poly(long_len, bits, long_fill, 1);
            let short = poly(short_len, bits, short_fill, 2);
            Case::new(&long, &short, Wrap::Linear).check_method(Method::Shift, &7.into(), &Options::new());
        }
    }
}

/// Checks one route on every instruction set, and that it was valid.
fn check_route(name: &'static str, case: &Case, modulus: Option<&BigInt>) {
    for isa in Isa::all() {
        let outcome = pin::with_route(name, || case.is_right(Context::plain_on(isa), modulus));
        assert_eq!(outcome, (true, true), "{name} on {isa:?}: {} by {}, {:?}", case.x.len(), case.y.len(), case.wrap);
    }
}

/// The widths and lengths lie on both sides of each change of lanes, of digits and of the room in a sum.
#[test]
fn sliding_sums_at_their_extremes() {
    for bits in [13, 14, 15, 16, 17, 29, 30, 31, 32, 33, 56, 58, 60, 61, 64, 65, 121] {
        for len in [1, 2, 3, 4, 7, 8, 9, 31, 32, 33] {
            for (long_fill, short_fill) in
                [(Fill::Least, Fill::Least), (Fill::Greatest, Fill::Greatest), (Fill::Least, Fill::Greatest)]
            {
                let long = poly(len + 2, bits, long_fill, 1);
                let short = poly(len, bits, short_fill, 2);
                for wrap in [Wrap::Linear, Wrap::Negacyclic(len + 2)] {
                    check_route("Sliding", &Case::new(&long, &short, wrap), None);
                }
            }
        }
    }
}

#[test]
fn products_of_bits_at_the_edges_of_words_and_of_the_recursion() {
    let sizes: [(usize, usize); 9] =
        [(1, 1), (64, 64), (65, 63), (129, 128), (1537, 1536), (1601, 1537), (3200, 1601), (3300, 1601), (5000, 3300)];
    for (long_len, short_len) in sizes {
        let long = poly(long_len, 2, Fill::Uniform, 1);
        let short = poly(short_len, 2, Fill::Uniform, 2);
        let bits = |poly: &IntPoly| poly.iter().map(|x| x.is_odd()).collect::<Vec<bool>>();
        let short_bits = bits(&short);
        for wrap in [Wrap::Linear, Wrap::Cyclic(long_len), Wrap::Negacyclic(long_len + 3)] {
            let len = wrap.modulus().map_or(long_len + short_len - 1, |(len, _)| len);
            let mut product = vec![false; len];
            for (i, _) in bits(&long).into_iter().enumerate().filter(|&(_, bit)| bit) {
                short_bits.iter().enumerate().for_each(|(j, &bit)| product[(i + j) % len] ^= bit);
            }
            let case = Case { x: &long, y: &short, wrap, expected: product.into_iter().map(BigInt::from).collect() };
            check_route("Carryless", &case, Some(&2.into()));
        }
    }
}

/// The planner remembers its choice by the outline of a problem, so what depends on the values must be settled anew.
#[test]
fn a_remembered_choice_holds_for_larger_coefficients_of_the_same_width() {
    let context = Context::plain().unwrap();
    for bits in [10, 11, 20, 21] {
        for fill in [Fill::Uniform, Fill::Least, Fill::Uniform] {
            let x = poly(1500, bits, fill, 1);
            let y = poly(1500, bits, fill, 2);
            let middle: BigInt = (0..1500).map(|at| x.get(at) * y.get(1499 - at)).sum();
            assert_eq!(context.convolution(&x, &y, Wrap::Linear).unwrap().get(1499), middle);
        }
    }
}

#[test]
fn an_inner_convolution_keeps_the_memory_limit() {
    let x = poly(2000, 60, Fill::Uniform, 1);
    let options = Options::new().max_memory(1 << 20);
    let context = Context::new(&options).unwrap().inner();
    assert!(context.convolution(&x, &x, Wrap::Linear).is_ok());
    let error = context.holding(1e6).convolution(&x, &x, Wrap::Linear).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_short_product_is_not_padded_past_the_memory_limit() {
    let x = poly(2, 1000, Fill::Uniform, 1);
    let y = poly(2, 60, Fill::Uniform, 2);
    let options = Options::new().max_memory(1 << 20);
    let context = Context::new(&options).unwrap();
    for operand in [&x, &y] {
        let error = context.convolution(operand, operand, Wrap::Cyclic(100_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
    }
}
