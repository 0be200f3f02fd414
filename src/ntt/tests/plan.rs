//! The public plan against the definition of its values, for every kind of field.

use super::{WIDTHS, largest_prime};
use crate::kernel::{GOLDILOCKS, Isa};
use crate::modulus::word;
use crate::ntt::shape::TransformShape;
use crate::ntt::{NttPlan, Word};
use crate::runtime::context::Context;

/// Checks some values of one transform, its inverse, and the pointwise products.
fn check_plan<W: Word>(plan: &NttPlan, is_negacyclic: bool, name: &str) {
    let len = plan.length();
    let prime = plan.prime();
    let coefficient = |j: u64| prime - 1 - word::mul(j * j, j % 3 * 0x1234_5678_9abc_def1, prime);
    let coefficients: Vec<W> = (0..len as u64).map(|j| W::truncate(coefficient(j))).collect();
    let mut values = coefficients.clone();
    plan.forward(&mut values).unwrap();

    for at in (0..len).rev().step_by(len / 16 + 1) {
        let reversed = (at.reverse_bits() >> (usize::BITS - len.ilog2())) as u64;
        let point = word::pow(plan.root(), if is_negacyclic { 2 * reversed + 1 } else { reversed }, prime);
        let horner = |sum: u128, &x: &W| (sum * u128::from(point) + u128::from(x.into())) % u128::from(prime);
        assert_eq!(u128::from(values[at].into()), coefficients.iter().rev().fold(0, horner), "value {at} of {name}");
    }

    let mut products = values.clone();
    plan.multiply(&mut products, &coefficients).unwrap();
    let mut sums = coefficients.clone();
    plan.multiply_add(&mut sums, &values, &coefficients).unwrap();
    for at in 0..len {
        let product = word::mul(values[at].into(), coefficients[at].into(), prime);
        let sum = (u128::from(product) + u128::from(coefficients[at].into())) % u128::from(prime);
        assert_eq!((products[at].into(), u128::from(sums[at].into())), (product, sum), "product {at} of {name}");
    }

    plan.inverse(&mut values).unwrap();
    assert!(values == coefficients, "the inverse of {name}");
}

fn check_on_every_instruction_set(shape: TransformShape, prime: u64) {
    for isa in Isa::all() {
        let plan = NttPlan::new(Context::plain_on(isa), shape, prime).unwrap();
        let name = format!("{plan:?} on {isa:?}");
        check_plan::<u64>(&plan, shape.is_negacyclic, &name);
        if prime >> 32 == 0 {
            check_plan::<u32>(&plan, shape.is_negacyclic, &name);
        }
    }
}

#[test]
fn every_short_length_with_just_enough_roots_in_every_field() {
    for root_bits in 1..=12 {
        let primes = WIDTHS.into_iter().filter_map(|bits| largest_prime(bits, root_bits));
        for prime in primes.chain([GOLDILOCKS]) {
            check_on_every_instruction_set(TransformShape::cyclic(1 << root_bits), prime);
            if root_bits > 1 {
                check_on_every_instruction_set(TransformShape::negacyclic(1 << (root_bits - 1)), prime);
            }
        }
    }
}

#[test]
fn lengths_whose_roots_lie_past_the_tables() {
    let primes = WIDTHS[2..].iter().map(|&bits| largest_prime(bits, 19).unwrap());
    for prime in primes.chain([GOLDILOCKS]) {
        check_on_every_instruction_set(TransformShape::negacyclic(1 << 18), prime);
    }
}
