//! The public transform as a user calls it.

use exactmat::ntt::NttPlan;
use exactmat::{ErrorKind, IntMatrix, Result};

const GOLDILOCKS: u64 = 0xffff_ffff_0000_0001;
const PRIMES: [u64; 7] = [12289, 8380417, 998244353, 4293918721, 1125899906826241, 4611686018427322369, GOLDILOCKS];

fn residues(len: usize, modulus: u64, seed: u64) -> Vec<u64> {
    let words = IntMatrix::random(1, len, 64, seed).unwrap().to_vec::<i64>().unwrap();
    words.into_iter().map(|word| word as u64 % modulus).collect()
}

/// Users may store values, so these must never change. They follow from the documented root and order.
#[test]
fn stored_values_keep_their_meaning() {
    let samples: [(NttPlan, u64, [u64; 4]); 3] = [
        (NttPlan::cyclic(4, 998244353).unwrap(), 911660635, [10, 998244351, 173167434, 825076915]),
        (NttPlan::negacyclic(4, 12289).unwrap(), 8246, [4647, 4229, 1973, 1444]),
        (
            NttPlan::negacyclic(4, GOLDILOCKS).unwrap(),
            18446744069397807105,
            [840026850067457, 848823010196481, 18445897445394088450, 18445901843574816258],
        ),
    ];
    for (plan, root, values) in samples {
        let mut data = [1u64, 2, 3, 4];
        plan.forward(&mut data).unwrap();
        assert_eq!((plan.root(), data), (root, values), "{plan:?}");
    }
}

#[test]
fn a_batch_is_its_members_one_by_one() {
    for prime in PRIMES {
        for count in [0, 1, 3, 500] {
            let plan = NttPlan::negacyclic(1024, prime).unwrap();
            let coefficients = residues(1024 * count, prime, 1);
            let mut singly = coefficients.clone();
            singly.chunks_mut(1024).for_each(|one| plan.forward(one).unwrap());
            let mut batch = coefficients.clone();
            plan.forward_batch(&mut batch).unwrap();
            assert!(batch == singly, "{count} of {plan:?}");
            plan.inverse_batch(&mut batch).unwrap();
            assert!(batch == coefficients, "{count} of {plan:?}");
        }
    }
}

#[test]
fn a_plan_works_without_allocating() {
    let long_plans = [998244353, GOLDILOCKS].map(|prime| NttPlan::cyclic(1 << 19, prime).unwrap());
    let short_plans = PRIMES.map(|prime| NttPlan::negacyclic(256, prime).unwrap());
    for plan in long_plans.iter().chain(&short_plans) {
        let [mut x, y, mut sum] = [1, 2, 3].map(|seed| residues(plan.length(), plan.prime(), seed));
        let allocations = allocation_counter::measure(|| {
            plan.forward(&mut x).unwrap();
            plan.multiply_add(&mut sum, &x, &y).unwrap();
            plan.multiply(&mut x, &y).unwrap();
            plan.inverse(&mut x).unwrap();
        });
        assert_eq!(allocations.count_total, 0, "{plan:?}");
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T>, kind: ErrorKind, cause: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

#[test]
fn a_plan_that_cannot_be_is_refused() {
    for length in [0, 1, 6, usize::MAX] {
        assert_refused(NttPlan::cyclic(length, 17), ErrorKind::Argument, "power of two");
    }
    for modulus in [0, 1, 65, u64::MAX] {
        assert_refused(NttPlan::cyclic(2, modulus), ErrorKind::Argument, "prime modulus");
    }
    assert_refused(NttPlan::cyclic(2, 2), ErrorKind::Argument, "1 modulo 2");
    assert_refused(NttPlan::negacyclic(256, 3329), ErrorKind::Argument, "1 modulo 512");
    assert_refused(NttPlan::negacyclic(1 << 63, GOLDILOCKS), ErrorKind::Argument, "1 modulo 18446744073709551616");
}

#[test]
fn bad_input_is_refused_and_left_as_it_was() {
    let plan = NttPlan::cyclic(4, 17).unwrap();
    let mut data = [1u32, 2, 3, 4, 5, 6, 17, 8];
    assert_refused(plan.forward(&mut data), ErrorKind::Shape, "takes 4 numbers, not 8");
    assert_refused(plan.inverse_batch(&mut data[..6]), ErrorKind::Shape, "6 numbers");
    assert_refused(plan.forward_batch(&mut data), ErrorKind::Argument, "17 at index 6");
    assert_refused(plan.multiply(&mut data[..4], &[1, 1]), ErrorKind::Shape, "4 and 2");
    assert_refused(plan.multiply(&mut data[..4], &[2, 2, 2, 99]), ErrorKind::Argument, "99 at index 3");
    assert_refused(plan.multiply_add(&mut data[4..], &[1; 4], &[1; 4]), ErrorKind::Argument, "17 at index 2");
    assert_refused(plan.multiply_add(&mut data, &[1; 4], &[1; 4]), ErrorKind::Shape, "the sum has 8");
    assert_refused(NttPlan::cyclic(8, GOLDILOCKS).unwrap().forward(&mut data), ErrorKind::Argument, "32 bits");
    assert_eq!(data, [1, 2, 3, 4, 5, 6, 17, 8]);
}
