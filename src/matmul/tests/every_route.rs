//! Every route runs, and agrees with the plain loop on operands of every shape and width.

use super::suite::{check, check_offers_modulo, check_routes, methods};
use crate::kernel::{Isa, Level};
use crate::matmul::choice::Choice;
use crate::matmul::problem::Problem;
use crate::matrix::IntMatrix;
use crate::runtime::method::Method;
use crate::testing::{Fill, fills, matrix, naive_product, seeded, widths};
use num_bigint::BigUint;
use proptest::prelude::*;
use std::collections::BTreeSet;

/// The cost model has no say here, so it cannot hide a route from the tests.
#[test]
fn every_route_and_kernel_runs_on_every_instruction_set() {
    for isa in Isa::all() {
        for modulus in [None, Some(65_521), Some(u64::MAX.into()), Some(u128::MAX)] {
            let ran = run_all_offers(isa, modulus.map(BigUint::from).as_ref());

            let names: BTreeSet<&str> = ran.iter().map(Choice::name).collect();
            // The route for residues is offered only for balanced operands. It runs in `residues.rs`.
            assert_eq!(names, Choice::NAMES.iter().copied().filter(|&name| name != "Residues").collect(), "{isa:?}");

            let ran_methods: Vec<Method> = ran.iter().map(Choice::method).collect();
            for method in methods().filter(|&method| method != Method::Auto) {
                assert!(ran_methods.contains(&method), "{method} did not run on {isa:?}");
            }

            let has_lanes = !isa.has_ifma() && isa.level() != Level::Portable;
            let vector_kernel = if has_lanes { "Multiword(Lanes" } else { "Multiword(Columns" };
            let variants =
                ["Multiword(Unrolled", "Multiword(AddMul", vector_kernel, "Multiword(BigIntegers", "paired: true"];
            let details = format!("{ran:?}");
            for variant in variants {
                assert!(details.contains(variant), "{variant} did not run on {isa:?}");
            }
        }
    }
}

/// Checks every offer for a few small products that suit all the routes between them, and gives those that ran.
fn run_all_offers(isa: Isa, modulus: Option<&BigUint>) -> Vec<Choice> {
    let cases = [
        (0, 8, Fill::Uniform),
        (3, 2, Fill::Uniform),
        (4, 20, Fill::Extremes),
        (3, 130, Fill::Uniform),
        (3, 1100, Fill::Uniform),
    ];
    let mut ran = Vec::new();
    for (order, bits, fill) in cases {
        let a = matrix(order, order, bits, fill, 1);
        let even = matrix(order, order, bits, fill, 2);
        let uneven = IntMatrix::from_fn(order, order, |i, j| if i == j { even.get(i, j) } else { 1.into() });
        for b in [even.as_view(), uneven.as_view()] {
            let problem = Problem::new(a.as_view(), b, isa).unwrap();
            let expected = naive_product(a.as_view(), b);
            ran.extend(check_offers_modulo(&problem, (a.as_view(), b), modulus, &expected, f64::INFINITY));
        }
    }
    ran
}

/// Sizes on and beside the edges of tiles and cells.
fn sizes() -> impl Strategy<Value = usize> {
    prop_oneof![1..6usize, proptest::sample::select(&[7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65][..])]
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_route_agrees_with_the_plain_loop(
        (m, k, n) in (sizes(), sizes(), sizes()),
        (left_bits, other_bits, same_width) in (widths(), widths(), any::<bool>()),
        (left_fill, right_fill) in (fills(), fills()),
        (threads, seed) in (1..4usize, any::<u64>()),
    ) {
        let right_bits = if same_width { left_bits } else { other_bits };
        // The operands are views into larger matrices, so that their rows lie apart.
        let around_a = matrix(m + 1, k + 2, left_bits, left_fill, seed);
        let around_b = matrix(k + 1, n + 3, right_bits, right_fill, !seed);
        let a = around_a.view(1.., 1..=k).unwrap();
        let b = around_b.view(..k, 2..n + 2).unwrap();
        check_routes(a, b, &naive_product(a, b), threads);
    }
}

#[test]
fn wide_entries() {
    for (left_bits, right_bits) in [(3000, 3000), (11_000, 11_000), (30_000, 9), (40_000, 40_000)] {
        check(&matrix(2, 3, left_bits, Fill::Uniform, 1), &matrix(3, 2, right_bits, Fill::Extremes, 2));
    }
}

#[test]
fn products_of_several_blocks() {
    for (m, k, n, bits) in [(530, 9, 40, 20), (9, 4200, 150, 8), (260, 3, 700, 12), (130, 131, 129, 30)] {
        let a = matrix(m, k, bits, Fill::Uniform, 1);
        let b = matrix(k, n, bits, Fill::Uniform, 2);
        check_routes(a.as_view(), b.as_view(), &naive_product(a.as_view(), b.as_view()), 2);
    }
}

#[test]
fn empty_shapes_and_zeros() {
    for (m, k, n) in [(0, 0, 0), (3, 0, 2), (0, 3, 2), (2, 3, 0)] {
        check(&matrix(m, k, 70, Fill::Uniform, 1), &matrix(k, n, 70, Fill::Uniform, 2));
    }
    check(&IntMatrix::zeros(3, 4).unwrap(), &matrix(4, 2, 70, Fill::Uniform, 2));
}
