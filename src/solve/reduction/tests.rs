//! Every job on residues, in every form of matrix and on every instruction set, against plain elimination.

use super::jobs;
use crate::kernel::Isa;
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RingMatrix};
use crate::runtime::context::Context;
use crate::runtime::error::ErrorKind;
use crate::solve::kinds::Solvable;
use crate::testing::{Fill, matrix, naive_product, seeded};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use proptest::prelude::*;

/// One prime for each form of matrix and each arithmetic.
fn primes() -> impl Strategy<Value = BigInt> {
    let words =
        [2, 2, 3, 251, 32_749, 1_048_573, 998_244_353, 4_294_967_291, 1_099_511_627_689, (1 << 61) - 1, u64::MAX - 58];
    let all: Vec<BigInt> = words.into_iter().map(BigInt::from).chain([i128::MAX.into()]).collect();
    proptest::sample::select(all)
}

/// A matrix with one of the patterns that move pivots about.
fn patterned(rows: usize, cols: usize, pattern: u8, seed: u64) -> IntMatrix {
    let uniform = matrix(rows, cols, 130, Fill::Uniform, seed);
    let kept = |keeps: &dyn Fn(usize, usize) -> bool| {
        IntMatrix::from_fn(
            rows,
            cols,
            |i, j| if keeps(i, j) { uniform.get(i, j) | BigInt::one() } else { BigInt::ZERO },
        )
    };
    let of_rank = |rank: usize| {
        naive_product(
            matrix(rows, rank, 2, Fill::Uniform, seed).as_view(),
            matrix(rank, cols, 70, Fill::Uniform, !seed).as_view(),
        )
    };
    match pattern {
        0 => matrix(rows, cols, 130, Fill::Sparse, seed),
        1 => kept(&|i, j| i + j + 1 >= cols),
        2 => kept(&|i, j| (i * 37 + 5) % cols == j),
        3 => kept(&|i, j| i % 3 != 1 && j % 4 != 0),
        4 => of_rank(rows.min(cols) / 3),
        5 => of_rank(rows.min(cols).saturating_sub(1)),
        _ => uniform,
    }
}

/// Gauss and Jordan's elimination modulo a prime. It gives the form, its pivots, and their signed product.
fn plain_rref(a: &ModMatrix) -> (IntMatrix, Vec<usize>, BigInt) {
    let prime = a.modulus();
    let mut rows = a.lift().unwrap().to_rows::<BigInt>().unwrap();
    let mut pivots = Vec::new();
    let mut product = BigInt::one();
    for col in 0..a.ncols() {
        let rank = pivots.len();
        let Some(found) = (rank..a.nrows()).find(|&i| !rows[i][col].is_zero()) else { continue };
        rows.swap(rank, found);
        product = (product * &rows[rank][col] * if found == rank { 1i32 } else { -1 }).mod_floor(prime);
        let inverse = rows[rank][col].modinv(prime).unwrap();
        let pivot_row: Vec<BigInt> = rows[rank].iter().map(|entry| entry * &inverse % prime).collect();
        for row in rows.iter_mut().filter(|row| !row[col].is_zero()) {
            *row =
                row.iter().zip(&pivot_row).map(|(entry, term)| (entry - term * &row[col]).mod_floor(prime)).collect();
        }
        rows[rank] = pivot_row;
        pivots.push(col);
    }
    (IntMatrix::from_fn(a.nrows(), a.ncols(), |i, j| &rows[i][j]), pivots, product)
}

fn plain_product(a: &ModMatrix, b: &ModMatrix) -> ModMatrix {
    naive_product(a.lift().unwrap().as_view(), b.lift().unwrap().as_view()).modulo(a.modulus()).unwrap()
}

fn sides() -> impl Strategy<Value = usize> {
    prop_oneof![0..6usize, 6..40usize, proptest::sample::select(&[63, 64, 65, 70][..])]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn forms_of_any_shape_agree_with_plain_elimination(
        (rows, cols, prime) in (sides(), sides(), primes()),
        (pattern, seed) in (0..8u8, any::<u64>()),
    ) {
        let a = patterned(rows, cols, pattern, seed).modulo(&prime).unwrap();
        let (form, pivots, _) = plain_rref(&a);
        let reachable = plain_product(&a, &matrix(cols, 3, 9, Fill::Uniform, seed).modulo(&prime).unwrap());
        for isa in Isa::all() {
            let context = Context::plain_on(isa);
            let rref = jobs::rref(context, &a).unwrap();
            prop_assert_eq!((&rref.matrix.lift().unwrap(), &rref.pivots), (&form, &pivots));
            prop_assert_eq!(a.find_rank(context).unwrap(), pivots.len());

            let kernel = a.find_kernel(context).unwrap();
            prop_assert!(a.times(&kernel, context).unwrap().is_zero());
            prop_assert_eq!((kernel.ncols(), kernel.find_rank(context).unwrap()), (cols - pivots.len(), cols - pivots.len()));

            let solution = a.find_solution(context, &reachable).unwrap();
            prop_assert_eq!(&a.times(&solution.x, context).unwrap(), &reachable);
            prop_assert_eq!(a.factorize().unwrap().solve(&reachable).unwrap(), solution);

            let lu = jobs::lu(context, &a).unwrap();
            prop_assert_eq!(&lu.p.times(&lu.l, context).unwrap().times(&lu.u, context).unwrap(), &a);
            let leads: Vec<usize> = (0..rows).filter_map(|i| (0..cols).find(|&j| !lu.u.get(i, j).is_zero())).collect();
            prop_assert_eq!(&leads, &pivots);
            prop_assert!((0..rows).all(|i| (i..rows).all(|j| lu.l.get(i, j) == u8::from(i == j).into())));
        }
    }

    #[test]
    fn square_matrices_agree_with_plain_elimination((n, prime) in (sides(), primes()), (pattern, seed) in (0..8u8, any::<u64>())) {
        let a = patterned(n, n, pattern, seed).modulo(&prime).unwrap();
        let (_, pivots, product) = plain_rref(&a);
        let det = if pivots.len() == n { product } else { BigInt::ZERO };
        let identity = IntMatrix::identity(n).unwrap().modulo(&prime).unwrap();
        for isa in Isa::all() {
            let context = Context::plain_on(isa);
            prop_assert_eq!(&a.find_det(context).unwrap(), &det);
            match a.find_inverse(context) {
                Ok(inverse) => prop_assert_eq!(&a.times(&inverse, context).unwrap(), &identity),
                Err(error) => prop_assert!(error.kind() == ErrorKind::Singular && det.is_zero()),
            }
        }
    }

    #[test]
    fn adjugates_of_every_rank_agree_with_those_over_the_integers(
        (n, pattern, seed) in (0..14usize, 0..8u8, any::<u64>()),
        modulus in prop_oneof![primes(), proptest::sample::select(&[1u128, 4, 12, 1 << 32, 1 << 64, 6 << 70][..]).prop_map(BigInt::from)],
    ) {
        let a = patterned(n, n, pattern, seed);
        let residues = a.modulo(&modulus).unwrap();
        prop_assert_eq!(residues.adjugate().unwrap(), a.adjugate().unwrap().modulo(&modulus).unwrap());
        prop_assert_eq!(residues.det().unwrap(), a.det().unwrap().mod_floor(&modulus));
    }
}

/// These are large enough for Strassen's levels, for several bands of bits, and for exchanges on transposed squares.
#[test]
fn large_inverses_multiply_back_on_one_thread_and_on_three() {
    for (n, prime) in [(2300, 2u64), (1100, 3), (1100, 998_244_353), (700, (1 << 61) - 1)] {
        // A lower triangle times an upper one with its columns reversed is invertible, and needs many exchanges.
        let bits = IntMatrix::random(n, n, 8, 1).unwrap().to_vec::<i8>().unwrap();
        let triangle = |i: usize, j: usize| if i > j { bits[i * n + j] } else { (i == j).into() };
        let lower = IntMatrix::from_fn(n, n, triangle).modulo(prime).unwrap();
        let a = &lower * &IntMatrix::from_fn(n, n, |i, j| triangle(n - 1 - j, i)).modulo(prime).unwrap();
        let probe = matrix(n, 8, 70, Fill::Uniform, 2).modulo(prime).unwrap();
        let on = |threads: usize| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| a.inverse().unwrap())
        };
        let inverse = on(1);
        assert!(inverse == on(3));
        let over_integers = a.lift().unwrap() * (inverse.lift().unwrap() * probe.lift().unwrap());
        assert!(over_integers.modulo(prime).unwrap() == probe);
    }
}
