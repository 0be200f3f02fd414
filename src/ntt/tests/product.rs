//! Every plan of the product by transforms, on every instruction set, against the definition.

use super::{WIDTHS, largest_prime};
use crate::kernel::{GOLDILOCKS, Isa};
use crate::matrix::IntMatrix;
use crate::modulus::crt::PrimeSet;
use crate::modulus::word;
use crate::ntt::{Operand, ProductRequest, Wrap};
use crate::testing::{Fill, fills, matrix, naive_convolution, seeded, widths};
use num_bigint::BigInt;
use num_integer::Integer;
use proptest::prelude::*;

fn operand(row: &IntMatrix) -> Operand<'_> {
    Operand::new(row.as_view().row(0))
}

/// Checks the planner's choice and every other candidate.
fn check_plans(x: &IntMatrix, y: &IntMatrix, wrap: Wrap, threads: usize) {
    let left = x.to_vec().unwrap();
    let right = y.to_vec().unwrap();
    let linear = naive_convolution(&left, &right, Wrap::Linear);
    let wrapped = naive_convolution(&left, &right, wrap);
    let x = operand(x);
    let y = operand(y);
    for isa in Isa::all() {
        let request = ProductRequest::new(isa, x, y, wrap, None);
        let mut plans = vec![request.choose().settled(x, y).plan];
        plans.extend(request.modulo_only(GOLDILOCKS).map(|choice| choice.plan));
        request.candidates(&mut |plan| plans.push(plan));
        for mut plan in plans {
            plan.threads = threads;
            let found: Vec<BigInt> = plan.integers(x, y).unwrap().run().iter().map(|entry| entry.to_bigint()).collect();
            let expected = if plan.wraps { &wrapped } else { &linear };
            assert!(found == *expected, "{plan:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_plan_agrees_with_the_definition(
        (long, short) in (prop_oneof![1..4usize, 1..70usize, 200..400usize], 1..40usize),
        (left_bits, right_bits, (left_fill, right_fill)) in (widths(), widths(), (fills(), fills())),
        (square, negacyclic, threads, seed) in (any::<bool>(), any::<bool>(), 1..5usize, any::<u64>()),
    ) {
        let x = matrix(1, long, left_bits, left_fill, seed);
        let y = matrix(1, short.min(long), right_bits, right_fill, !seed);
        let size = long.next_power_of_two();
        let wrap = if negacyclic { Wrap::Negacyclic(size) } else { Wrap::Cyclic(size) };
        check_plans(&x, if square && long < 70 { &x } else { &y }, wrap, threads);
    }
}

#[test]
fn long_integers_in_parts_and_in_blocks() {
    let fills = [(Fill::Uniform, Fill::Uniform), (Fill::Unsigned, Fill::Unsigned), (Fill::Least, Fill::Greatest)];
    for (left_bits, right_bits) in [(64_000, 64_000), (200_001, 1500), (1590, 1590), (3000, 130)] {
        for (left_fill, right_fill) in fills {
            let x = matrix(1, 1, left_bits, left_fill, 1);
            let y = matrix(1, 1, right_bits, right_fill, 2);
            check_plans(&x, &y, Wrap::Linear, 3);
        }
    }
}

#[test]
fn results_on_the_edge_of_each_set_of_primes() {
    let mixed = [(1, 0), (2, 0), (4, 0), (13, 0), (14, 0), (64, 0), (1, 1), (2, 2), (62, 2)];
    let shared = mixed.into_iter().chain((1..=6).map(|halves| (0, halves)));
    let sets = shared.map(|(doubles, halves)| PrimeSet::Shared { doubles, halves });
    for set in sets.chain([12_289, GOLDILOCKS].map(PrimeSet::Single)) {
        // The largest coefficient is terms·2^bits, so the number of terms sets how near to the capacity it comes.
        let bits = set.capacity() as usize - 5;
        let most_terms = (set.capacity() - 0.001 - bits as f64).exp2() as usize;
        for terms in [most_terms, most_terms + 1] {
            for fill in [Fill::Least, Fill::Greatest] {
                let x = matrix(1, terms, bits - bits / 2 + 1, Fill::Least, 0);
                let y = matrix(1, terms, bits / 2 + 1, fill, 0);
                let expected = naive_convolution(&x.to_vec().unwrap(), &y.to_vec().unwrap(), Wrap::Linear);
                for isa in Isa::all() {
                    let request = ProductRequest::new(isa, operand(&x), operand(&y), Wrap::Linear, None);
                    let mut plan = request
                        .modulo_only(GOLDILOCKS)
                        .map(|choice| choice.plan)
                        .filter(|plan| plan.split.primes == set);
                    request.candidates(&mut |other| {
                        if other.split.primes == set && other.split.limbs.is_none() {
                            plan = Some(other);
                        }
                    });
                    assert_eq!(plan.is_some(), terms == most_terms, "{set} with {terms} terms");
                    if let Some(plan) = plan {
                        let product = plan.integers(operand(&x), operand(&y)).unwrap();
                        assert!(
                            product.run().iter().map(|entry| entry.to_bigint()).eq(expected.iter().cloned()),
                            "{plan:?}"
                        );
                    }
                }
            }
        }
    }
}

/// Checks every plan for residues, and returns whether one of them ran modulo the modulus itself on every instruction set.
fn check_plans_modulo(x: &[u64], y: &[u64], wrap: Wrap, modulus: u64) -> bool {
    let integers = |residues: &[u64]| residues.iter().map(|&x| BigInt::from(x)).collect::<Vec<_>>();
    let reference = |wrap| -> Vec<u64> {
        let product = naive_convolution(&integers(x), &integers(y), wrap);
        product.iter().map(|c| c.mod_floor(&modulus.into()).try_into().unwrap()).collect()
    };
    let linear = reference(Wrap::Linear);
    let wrapped = reference(wrap);
    let left = Operand::of_residues(x, modulus, u64::MAX);
    let right = Operand::of_residues(y, modulus, u64::MAX);
    let mut always_itself = true;
    for isa in Isa::all() {
        let mut has_run_itself = false;
        ProductRequest::new(isa, left, right, wrap, Some(modulus)).candidates(&mut |mut plan| {
            plan.threads = 1 + x.len() % 2;
            has_run_itself |= plan.split.primes == PrimeSet::Single(modulus);
            assert!(plan.residues(left, right).unwrap() == *if plan.wraps { &wrapped } else { &linear }, "{plan:?}");
        });
        always_itself &= has_run_itself;
    }
    always_itself
}

/// Residues that are all as far from zero as can be, and residues with no pattern.
fn extreme_and_scattered(len: usize, modulus: u64) -> [Vec<u64>; 2] {
    let scattered = (1..=len as u64).map(|j| word::mul(j * j, 0x9e37_79b9_7f4a_7c15, modulus));
    [vec![modulus.div_ceil(2) % modulus; len], scattered.collect()]
}

#[test]
fn a_prime_with_few_roots_stops_early_and_serves_itself() {
    for bits in WIDTHS {
        for root_bits in [4, 5, 6, 8] {
            let prime = largest_prime(bits, root_bits).unwrap();
            let [extreme, scattered] = extreme_and_scattered(256, prime);
            assert!(check_plans_modulo(&extreme, &scattered, Wrap::Negacyclic(256), prime), "{prime}");
            assert!(check_plans_modulo(&scattered[..171], &extreme[..150], Wrap::Linear, prime), "{prime}");
        }
    }
}

#[test]
fn a_prime_with_too_few_roots_for_the_longest_blocks_takes_shared_ones() {
    let prime = largest_prime(40, 3).unwrap();
    let [_, x] = extreme_and_scattered(300, prime);
    assert!(check_plans_modulo(&x[..256], &x[1..257], Wrap::Linear, prime));
    assert!(!check_plans_modulo(&x, &x, Wrap::Linear, prime));
}

#[test]
fn moduli_of_every_width_and_parity() {
    let powers = [1, 14, 30, 32, 50, 63].map(|bits| 1u64 << bits);
    for modulus in
        powers.into_iter().flat_map(|power| [power, power + 1]).chain([12_289, 998_244_353, GOLDILOCKS, u64::MAX])
    {
        let [extreme, scattered] = extreme_and_scattered(300, modulus);
        check_plans_modulo(&extreme[..64], &extreme[..64], Wrap::Cyclic(64), modulus);
        check_plans_modulo(&scattered, &scattered[7..40], Wrap::Linear, modulus);
    }
}

/// The product with 1 + x^k needs no oracle, so this reaches the lengths whose roots lie past the tables.
#[test]
fn truncated_and_long_transforms_multiply() {
    let every_truncation = (2..=64).map(|steps| 64 * steps);
    for len in every_truncation.chain([4096 + 64, 40_000, 3 << 16, (1 << 20) + 1]) {
        let primes = [12_289, 998_244_353, largest_prime(50, 21).unwrap(), GOLDILOCKS];
        for prime in primes.into_iter().filter(|&prime| len < 1 << 16 || prime > 12_289) {
            let shift = (len - 1) / 2;
            let [_, x] = extreme_and_scattered(len - shift, prime);
            let mut y = vec![0; shift + 1];
            y[0] = 1;
            y[shift] = 1;
            let coefficient = |at: usize| u128::from(x.get(at).copied().unwrap_or(0));
            let sum = |at: usize| (coefficient(at) + coefficient(at.wrapping_sub(shift))) % u128::from(prime);
            let expected: Vec<u64> = (0..len).map(|at| sum(at) as u64).collect();
            let left = Operand::of_residues(&x, prime, u64::MAX);
            let right = Operand::of_residues(&y, prime, 1);
            // The models are slow, and differ from the others only within a leaf.
            for isa in Isa::all().into_iter().filter(|isa| len < 1 << 16 || !format!("{isa:?}").contains("Model")) {
                let mut plan = ProductRequest::new(isa, left, right, Wrap::Linear, Some(prime)).truncated_modulo(prime);
                plan.threads = 2;
                assert!(plan.residues(left, right).unwrap() == expected, "{plan:?}");
            }
        }
    }
}
