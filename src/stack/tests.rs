//! Each job on stacks against the same job on each member, at the widths where one ring of lanes gives way to the next.

use super::jobs;
use super::layout::{Layout, Members};
use super::member::Member;
use super::methods::Stack;
use super::shuffle::LANES;
use crate::kernel::Isa;
use crate::matrix::IntMatrix;
use crate::rings::RatMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::ErrorKind;
use crate::runtime::options::Options;
use crate::testing::{Fill, fills, matrix, naive_det, naive_product, seeded, widths};
use num_bigint::BigInt;
use num_integer::Integer;
use proptest::prelude::*;

/// Two blocks and a part of a third.
const LEN: usize = 2 * LANES + 3;

/// Members of the extreme values of a width, with Sylvester's pattern of signs among them, and uniform ones.
fn extreme_members(n: usize, bits: usize) -> Vec<IntMatrix> {
    let kinds = [Fill::Least, Fill::Greatest, Fill::Extremes, Fill::Extremes, Fill::Uniform];
    let mut members: Vec<_> = (1..LEN).map(|at| matrix(n, n, bits, kinds[at % kinds.len()], at as u64)).collect();
    let half = BigInt::from(1) << (bits - 1);
    members.push(IntMatrix::from_fn(n, n, |i, j| if (i & j).count_ones() % 2 == 0 { -&half } else { &half - 1 }));
    members
}

fn tall(members: &[IntMatrix]) -> IntMatrix {
    let (rows, cols) = members[0].shape();
    IntMatrix::from_fn(members.len() * rows, cols, |i, j| members[i / rows].get(i % rows, j))
}

/// Runs the three jobs of lanes on every instruction set. `in_ring` takes integers to the kind of the members.
fn check_lanes<M: Member + PartialEq + std::fmt::Debug>(members: &[IntMatrix], in_ring: impl Fn(&IntMatrix) -> M) {
    let n = members[0].nrows();
    let expected = |job: &dyn Fn(&IntMatrix) -> IntMatrix| in_ring(&tall(&members.iter().map(job).collect::<Vec<_>>()));
    let square = |a: &IntMatrix| naive_product(a.as_view(), a.as_view());
    let squares = expected(&square);
    let cubes = expected(&|a| naive_product(square(a).as_view(), a.as_view()));
    let dets = expected(&|a| IntMatrix::from_rows([[naive_det(a)]]).unwrap());

    let layout = Layout { len: members.len(), rows: n, cols: n };
    let stack = Members::interleaved(layout, &in_ring(&tall(members)).terms().unwrap()).unwrap();
    let found = |results: Members| M::of_terms(results.tall().unwrap()).unwrap();
    let options = Options::new();
    for isa in Isa::all() {
        let context = Context::on(isa, &options);
        assert_eq!(found(jobs::product::<M>(context, &stack, &stack).unwrap()), squares, "{}", isa.name());
        assert_eq!(found(jobs::power::<M>(context, &stack, &3.into()).unwrap()), cubes, "{}", isa.name());
        assert_eq!(found(jobs::det::<M>(context, &stack).unwrap()), dets, "{}", isa.name());
    }
}

/// Every width is tried, so each edge of each ring is among them.
#[test]
fn integers_of_every_width() {
    for n in [1, 2, 3, 4, 5, 8, 9] {
        for bits in 1..=65 {
            check_lanes(&extreme_members(n, bits), IntMatrix::clone);
        }
    }
}

#[test]
fn residues_on_the_edge_of_the_lanes() {
    for n in [1, 2, 3, 4, 5, 8] {
        let largest = |terms: u64| ((1 << 33) - 4) / terms;
        let edges = [largest(n as u64), largest(6), i32::MAX as u64].into_iter().flat_map(|most| most - 1..=most + 1);
        for modulus in edges.chain([1, 2, 3, 256, 257, 1 << 16, 998_244_353, 1 << 30, u64::MAX]) {
            let member = |at: usize| {
                let coins = matrix(n, n, 2, if at < 2 { Fill::Least } else { Fill::Uniform }, at as u64);
                let uniform = matrix(n, n, 70, Fill::Uniform, at as u64);
                let extreme = |i, j| (coins.get(i, j) + at % 2 * 2 + modulus) / 2;
                if at < LANES { IntMatrix::from_fn(n, n, extreme) } else { uniform }
            };
            check_lanes(&(0..LEN).map(member).collect::<Vec<_>>(), |a| a.modulo(modulus).unwrap());
        }
    }
}

/// Members whose determinant is 1, so that they have an inverse in every ring.
fn unimodular(len: usize, n: usize) -> Vec<IntMatrix> {
    let member = |seed: usize| {
        let noise = matrix(n, n, 20, Fill::Uniform, seed as u64);
        let triangle = IntMatrix::from_fn(n, n, |i, j| if i < j { noise.get(i, j) } else { BigInt::from(i == j) });
        &triangle.transpose() * &triangle
    };
    (0..len).map(member).collect()
}

#[test]
fn inverses_and_systems_of_residues() {
    for (n, modulus) in (1..=5).flat_map(|n| [2u64, 6, 1 << 30, 998_244_353, (1 << 31) - 1, 1 << 40].map(|m| (n, m))) {
        let a = Stack::from_matrices(&unimodular(LEN, n)).unwrap().modulo(modulus).unwrap();
        let identities = Stack::from_matrices(&vec![IntMatrix::identity(n).unwrap(); LEN]).unwrap();
        assert_eq!(&a * &a.inverse().unwrap(), identities.modulo(modulus).unwrap());
        assert_eq!(&a.pow(-2).unwrap() * &a.pow(3).unwrap(), a);
        let b = Stack::from_tall(&matrix(LEN * n, 2, 50, Fill::Uniform, 1), n).unwrap().modulo(modulus).unwrap();
        assert_eq!(&a * &a.solve(&b).unwrap(), b);

        let one = Stack::from_matrices([&a.get(3)]).unwrap();
        assert_eq!(&one * &one.solve(&b).unwrap(), b);
        assert!((&a * &a.solve(&one).unwrap()).iter().all(|member| member == one.get(0)));
    }
}

#[test]
fn the_first_singular_member_is_named() {
    for (len, first) in [(3, 1), (LEN, 0), (LEN, LANES), (LEN, LEN - 1), (40_000, 25_001)] {
        let mut members = unimodular(LEN, 3).into_iter().cycle().take(len).collect::<Vec<_>>();
        members[first] = matrix(3, 3, 5, Fill::Least, 0);
        members[len - 1] = IntMatrix::zeros(3, 3).unwrap();
        let a = Stack::from_matrices(&members).unwrap();
        let residues = a.modulo(998_244_353).unwrap();
        let errors = [
            a.inverse().err(),
            a.solve(&a).err(),
            residues.inverse().err(),
            residues.pow(-1).err(),
            residues.solve(&residues).err(),
        ];
        for error in errors.map(Option::unwrap) {
            assert_eq!((error.kind(), error.member()), (ErrorKind::Singular, Some(first)));
        }
    }
    let zero_divisor = Stack::from_slice(LEN, 1, 1, &Vec::from_iter((0..LEN).map(|at| if at == 20 { 3 } else { 5 })));
    assert_eq!(zero_divisor.unwrap().modulo(6).unwrap().inverse().unwrap_err().member(), Some(20));
}

#[test]
fn one_long_result_among_short_ones_is_kept() {
    let mut members = vec![IntMatrix::identity(4).unwrap(); 5000];
    members[4321] = extreme_members(4, 20).pop().unwrap();
    let dets = Stack::from_matrices(&members).unwrap().det().unwrap();
    assert_eq!(dets, IntMatrix::from_fn(members.len(), 1, |at, _| naive_det(&members[at])));
    assert!(dets.bits() > 64);
}

#[test]
fn words_cross_both_ways_at_each_width() {
    for (len, bits) in [1, LANES, LEN].into_iter().flat_map(|len| [8, 9, 16, 17, 32, 33, 64].map(|bits| (len, bits))) {
        let tall = matrix(2 * len, 3, bits, Fill::Extremes, 1);
        let words = tall.to_vec::<i64>().unwrap();
        let stack = Stack::from_slice(len, 2, 3, &words).unwrap();
        assert_eq!(stack, Stack::from_tall(&tall, 2).unwrap());
        let mut copy = vec![0; words.len()];
        stack.copy_to_slice(&mut copy).unwrap();
        assert_eq!(copy, words);
        assert_eq!(stack.copy_to_slice(&mut copy[1..]).unwrap_err().kind(), ErrorKind::Shape);
        assert_eq!(stack.copy_to_slice(&mut vec![0u64; words.len()]).unwrap_err().kind(), ErrorKind::Overflow);
    }
    let long = Stack::from_slice(LEN, 1, 1, &[u64::MAX; LEN]).unwrap();
    assert_eq!(long.copy_to_slice(&mut [0i64; LEN]).unwrap_err().kind(), ErrorKind::Overflow);
}

#[test]
fn stacks_without_members_or_entries() {
    let none = Stack::from_slice::<i8>(0, 3, 3, &[]).unwrap();
    assert_eq!((none.det().unwrap().shape(), (&none * &none).len(), none.inverse().unwrap().len()), ((0, 1), 0, 0));
    let hollow = Stack::from_slice::<i8>(LEN, 0, 0, &[]).unwrap();
    assert_eq!(hollow.det().unwrap().to_vec::<u8>().unwrap(), [1; LEN]);
    let thin = Stack::from_slice::<i8>(LEN, 2, 0, &[]).unwrap();
    let flat = Stack::from_slice::<i8>(LEN, 0, 3, &[]).unwrap();
    assert_eq!((&thin * &flat).to_tall().unwrap(), IntMatrix::zeros(2 * LEN, 3).unwrap());
}

#[test]
fn what_does_not_go_together_is_refused() {
    let stack = |len: usize, rows: usize, cols: usize| Stack::from_slice(len, rows, cols, &vec![1; len * rows * cols]);
    let two = stack(2, 2, 2).unwrap();
    let shapes = [
        two.matmul(&stack(3, 2, 2).unwrap()).err(),
        two.matmul(&stack(2, 3, 2).unwrap()).err(),
        stack(2, 2, 3).unwrap().det().err(),
        Stack::from_slice(2, 2, 2, &[1; 7]).err(),
        Stack::from_slice(usize::MAX, 2, 2, &[1; 4]).err(),
        Stack::from_tall(&IntMatrix::identity(5).unwrap(), 2).err(),
        Stack::from_matrices(&[IntMatrix::identity(2).unwrap(), IntMatrix::identity(3).unwrap()]).err(),
    ];
    assert_eq!(shapes.map(|error| error.unwrap().kind()), [ErrorKind::Shape; 7]);
    assert_eq!(two.modulo(5).unwrap().matmul(&two.modulo(7).unwrap()).unwrap_err().kind(), ErrorKind::Argument);
    let many = stack(100_000, 3, 3).unwrap();
    assert_eq!(many.matmul_with(&many, &Options::new().max_memory(2_000_000)).unwrap_err().kind(), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn products_of_any_shapes(
        sides in [1..10usize, 1..10usize, 1..10usize],
        len in 1..50usize,
        bits in [widths(), widths()],
        fill in fills(),
        seed: u64,
    ) {
        let [m, k, n] = sides;
        let a = Stack::from_tall(&matrix(len * m, k, bits[0], fill, seed), m).unwrap();
        let b_len = if seed.is_even() { 1 } else { len };
        let b = Stack::from_tall(&matrix(b_len * k, n, bits[1], fill, !seed), k).unwrap();
        let expected: Vec<_> = (0..len).map(|at| naive_product(a.get(at).as_view(), b.get(at % b_len).as_view())).collect();
        prop_assert_eq!(&a * &b, Stack::from_matrices(&expected).unwrap());
    }

    #[test]
    fn fractions_go_through_every_job(n in 1..6usize, len in 1..40usize, seed: u64) {
        let member = |(at, integers): (usize, IntMatrix)| {
            let denominator = 1 + (seed >> at) % 3;
            RatMatrix::from(integers).scale(num_rational::BigRational::new(1.into(), denominator.into())).unwrap()
        };
        let members: Vec<_> = unimodular(len, n).into_iter().enumerate().map(member).collect();
        let a = Stack::from_matrices(&members).unwrap();
        prop_assert_eq!(a.iter().collect::<Vec<_>>(), members.clone());
        prop_assert_eq!(&a.inverse().unwrap() * &a.pow(2).unwrap(), a.clone());
        prop_assert_eq!(a.solve(&(&a * &a)).unwrap(), a.clone());
        prop_assert_eq!(a.det().unwrap(), RatMatrix::try_from_fn(len, 1, |at, _| members[at].det().unwrap()).unwrap());
    }
}
