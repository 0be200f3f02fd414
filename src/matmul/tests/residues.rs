//! The route for residues: its levels on shapes that do not halve, its threads, and its choice of a multiplier.

use crate::kernel::{Block, BlockMut, Isa, Level, Microarchitecture, ModularKernel, Multiplier, WordModulus};
use crate::matmul::cost::Rates;
use crate::matmul::modular::{ModularCosts, ModularProduct};
use crate::matmul::planner::Planner;
use crate::matmul::problem::Problem;
use crate::matrix::IntMatrix;
use crate::rings::RingMatrix;
use crate::rings::residue::balance;
use crate::runtime::context::Context;
use crate::testing::{Fill, matrix, naive_product};
use num_bigint::{BigInt, BigUint};

fn balanced(integers: IntMatrix, modulus: u128) -> IntMatrix {
    balance(Context::plain().unwrap(), integers, &BigInt::from(modulus)).unwrap()
}

#[test]
fn every_offer_for_residues_is_congruent_and_those_that_reduce_are_balanced() {
    for modulus in [1, 3, 256, 257, 1 << 15, 65_521, 998_244_353, 1 << 32, (1 << 40) + 15, (1 << 61) - 1, 1 << 64] {
        let word = WordModulus::new(modulus).unwrap();
        let big = BigUint::from(modulus);
        // The left operand is a view, and the right one is stored more narrowly than its residues may be.
        let around_a = balanced(matrix(20, 23, 80, Fill::Uniform, 1), modulus);
        let a = around_a.view(1.., 2..).unwrap();
        let b = balanced(matrix(21, 18, 7, Fill::Uniform, 2), modulus);
        let expected = balanced(naive_product(a, b.as_view()), modulus);
        for (isa, threads) in Isa::all().into_iter().zip([1, 2].into_iter().cycle()) {
            let context = Context::plain_on(isa);
            let problem = Problem { threads, ..Problem::new(a, b.as_view(), isa).unwrap() };
            let mut reduced_count = 0;
            for mut decision in Planner::new(context, a, b.as_view()).modulo(Some(&word)).all(&problem).unwrap() {
                decision.modulus = Some(&big);
                let product = decision.run(context, None).unwrap();
                let reduces = decision.choice.reduces();
                reduced_count += usize::from(reduces);
                assert!(
                    expected == if reduces { product } else { balanced(product, modulus) },
                    "{:?}",
                    decision.choice
                );
            }
            assert_eq!(reduced_count, if modulus == 1 { 0 } else { Multiplier::all_for(word).count() });
        }
    }
}

#[test]
fn levels_on_shapes_that_do_not_halve() {
    let modulus = (1 << 64) - 59;
    let word = WordModulus::new(modulus).unwrap();
    let kernel = &ModularKernel::new(Isa::current().unwrap(), word, Multiplier::Toom);
    for (rows, inner, cols) in [(2, 2, 2), (16, 16, 16), (19, 23, 31), (7, 40, 3), (30, 1, 30)] {
        let [a, b, c] = [(rows, inner), (inner, cols), (rows, cols)]
            .map(|(m, n)| balanced(matrix(m, n, 70, Fill::Uniform, m as u64), modulus));
        let expected = balanced(naive_product(a.as_view(), b.as_view()) + &c, modulus).to_vec::<i64>().unwrap();
        let [left, right, start] = [a, b, c].map(|operand| operand.to_vec::<i64>().unwrap());
        for (levels, threads) in [(1, 1), (2, 2), (4, 1), (3, 3)] {
            let mut result = start.clone();
            let sums = BlockMut::contiguous(&mut result, rows, cols);
            let product = ModularProduct { kernel, levels, threads };
            product.add(sums, Block::contiguous(&left, rows, inner), Block::contiguous(&right, inner, cols)).unwrap();
            assert_eq!(result, expected, "{rows}x{inner}x{cols}, {levels} levels");
        }
    }
}

#[test]
fn the_multiplier_follows_the_cpu() {
    let best = |microarchitecture, modulus| {
        ModularCosts::best_at(Rates::on(Level::Avx2, microarchitecture), WordModulus::new(modulus).unwrap()).multiplier
    };
    assert_eq!(best(Microarchitecture::Other, 101), Multiplier::Shorts);
    assert_eq!(best(Microarchitecture::EarlyZen, 101), Multiplier::Singles);
    for microarchitecture in [Microarchitecture::Other, Microarchitecture::EarlyZen] {
        assert_eq!(best(microarchitecture, 1_048_573), Multiplier::Doubles);
        assert_eq!(best(microarchitecture, 998_244_353), Multiplier::Halves);
    }
}

#[test]
fn residues_modulo_two_take_one_bit_each() {
    let n = 1024;
    let a = IntMatrix::random(n, n, 8, 1).unwrap().modulo(2).unwrap();
    assert_eq!((&a * &a).stored_bytes(), (n * n / 8) as f64);
}
