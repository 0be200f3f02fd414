//! The small jobs against the definitions, at the widths where one ring gives way to the next.

use super::crossed::{self, Crossing};
use super::goal::Wanted;
use super::integers::{self, minor_bits, power_bits, product_bits};
use super::rings::Numbers;
use super::rings::modulus::with_word_residues;
use super::{MOST_ORDER, Modulus};
use crate::kernel::Isa;
use crate::matrix::IntMatrix;
use crate::rings::{ModMatrix, RatMatrix};
use crate::runtime::error::ErrorKind;
use crate::testing::{Fill, awkward, fills, matrix, naive_det, naive_product, naive_rank, seeded, widths};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use proptest::prelude::*;

const EXTREMES: [Fill; 3] = [Fill::Least, Fill::Greatest, Fill::Extremes];

/// The limbs at which a ring of integers ends.
const LIMBS: [usize; 7] = [1, 2, 3, 4, 5, 6, 8];

fn product(a: &IntMatrix, b: &IntMatrix) -> IntMatrix {
    naive_product(a.as_view(), b.as_view())
}

fn fractions(rows: usize, cols: usize, entry: impl Fn(usize, usize) -> BigRational) -> RatMatrix {
    RatMatrix::try_from_fn(rows, cols, entry).unwrap()
}

fn diagonal(n: usize, value: &BigInt) -> IntMatrix {
    IntMatrix::from_fn(n, n, |i, j| if i == j { value.clone() } else { BigInt::ZERO })
}

fn cofactors(a: &IntMatrix) -> IntMatrix {
    let n = a.nrows();
    IntMatrix::from_fn(n, n, |col, row| {
        let minor =
            IntMatrix::from_fn(n - 1, n - 1, |i, j| a.get(i + usize::from(i >= row), j + usize::from(j >= col)));
        if (row + col) % 2 == 0 { naive_det(&minor) } else { -naive_det(&minor) }
    })
}

fn value_at(coefficients: &[BigInt], x: &BigInt) -> BigInt {
    coefficients.iter().rev().fold(BigInt::ZERO, |sum, coefficient| sum * x + coefficient)
}

/// The characteristic polynomial is compared at these points. An error of 2^(64·L) in a coefficient shows at the last.
fn points() -> [BigInt; 3] {
    [0, -1, 1_000_003].map(BigInt::from)
}

/// Paley's Hadamard matrix, if n − 1 is a prime of the form 4k + 3, and otherwise a corner of Sylvester's.
///
/// Its entries are the least and the greatest of `bits` bits, so its determinant is as near to the bound as any.
fn hadamard(n: usize, bits: usize) -> IntMatrix {
    let half = BigInt::one() << (bits - 1);
    let is_square = |residue: usize| (1..n - 1).any(|x| x * x % (n - 1) == residue);
    IntMatrix::from_fn(n, n, |i, j| {
        let is_negative = match n {
            12 | 20 | 24 => i == 0 || j == 0 || is_square((n - 1 + j - i) % (n - 1)),
            _ => (i & j).count_ones() % 2 == 0,
        };
        if is_negative { -&half } else { &half - 1 }
    })
}

/// The last width of the entries at which `bound` fits each number of limbs, and the first at which it does not.
fn edges(bound: impl Fn(usize) -> usize) -> Vec<usize> {
    let last = |limbs: usize| (1..).take_while(|&bits| bound(bits) <= 64 * limbs).last();
    LIMBS.into_iter().filter_map(last).flat_map(|bits| [bits, bits + 1]).collect()
}

fn check_integers(a: &IntMatrix, b: &IntMatrix) {
    let n = a.nrows();
    let det = naive_det(a);
    assert_eq!(a.det().unwrap(), det, "{a}");
    assert_eq!(a.rank().unwrap(), naive_rank(a), "{a}");
    let adjugate = a.adjugate().unwrap();
    if det.is_zero() && n <= 8 {
        assert_eq!(adjugate, cofactors(a), "{a}");
    }
    assert_eq!(product(a, &adjugate), diagonal(n, &det), "{a}");
    let coefficients = a.charpoly().unwrap().to_vec::<BigInt>().unwrap();
    for x in points() {
        assert_eq!(value_at(&coefficients, &x), naive_det(&(diagonal(n, &x) - a)), "{a}");
    }
    if det.is_zero() {
        assert_eq!(a.inverse().unwrap_err().kind(), ErrorKind::Singular);
        return;
    }
    let over_det = |numerators: &IntMatrix| {
        fractions(n, numerators.ncols(), |i, j| BigRational::new(numerators.get(i, j), det.clone()))
    };
    assert_eq!(a.inverse().unwrap(), over_det(&adjugate), "{a}");
    for b in [b, &IntMatrix::from_fn(n, 1, |i, _| b.get(i, 0))] {
        assert_eq!(a.solve(b).unwrap().x, over_det(&product(&adjugate, b)), "{a}");
    }
}

#[test]
fn the_hadamard_matrices_reach_the_bound() {
    for n in [2, 4, 8, 12, 16, 20, 24] {
        // With its sign, the determinant has at most one bit to spare.
        let spare = minor_bits(n, 30) - (naive_det(&hadamard(n, 30)).bits() as usize + 1);
        assert!(spare <= 1, "order {n} has {spare} spare bits");
    }
}

#[test]
fn integers_on_the_edge_of_each_ring() {
    for n in [1, 2, 3, 4, 5, 6, 8, 12, 20, MOST_ORDER] {
        let mut widths = edges(|bits| minor_bits(n, bits));
        if n <= 5 {
            widths.extend(edges(|bits| minor_bits((n - 1).max(1), bits)));
            widths.extend(edges(|bits| minor_bits(n, bits) + 1));
            widths.extend([1, 2, 3, 4, 63, 64, 65]);
        }
        for bits in widths {
            let b = matrix(n, 2, bits, Fill::Least, 0);
            check_integers(&hadamard(n, bits), &b);
            check_integers(&diagonal(n, &-(BigInt::one() << (bits - 1))), &b);
            for fill in EXTREMES {
                check_integers(&matrix(n, n, bits, fill, 1), &b);
            }
        }
    }
}

#[test]
fn products_on_the_edge_of_each_ring() {
    for [m, k, n] in [[2; 3], [3; 3], [4; 3], [1, 7, 3], [5, 1, 5], [8; 3], [7, 12, 11], [13; 3]] {
        let mut widths = edges(|bits| product_bits(k, bits, bits));
        widths.extend([31, 32, 33].into_iter().chain(LIMBS.into_iter().flat_map(|limbs| [64 * limbs, 64 * limbs + 1])));
        for (bits, left, right) in widths.iter().flat_map(|&bits| EXTREMES.map(|fill| (bits, fill, Fill::Least))) {
            let a = matrix(m, k, bits, left, 1);
            for b in [matrix(k, n, bits, right, 2), matrix(k, n, 1, right, 2)] {
                assert_eq!(&a * &b, product(&a, &b), "{m}x{k}x{n} of {bits} bits");
            }
        }
    }
}

#[test]
fn half_words_on_every_instruction_set() {
    for isa in Isa::all() {
        for (n, fill) in (1..=12).flat_map(|n| EXTREMES.map(|fill| (n, fill))) {
            let a = matrix(n, 7, 32, fill, 1);
            let b = matrix(7, n, 30, Fill::Least, 2);
            assert_eq!(product_bits(7, 32, 30), 64);
            assert_eq!(integers::product_of_half_words(isa, a.as_view(), b.as_view()), product(&a, &b));
        }
    }
}

#[test]
fn powers_on_the_edge_of_each_ring() {
    for (n, exponent) in [2, 3, 4].into_iter().flat_map(|n| [1, 2, 3, 7, 30].map(|exponent| (n, exponent))) {
        for (bits, fill) in
            edges(|bits| power_bits(n, bits, exponent)).into_iter().flat_map(|b| EXTREMES.map(|f| (b, f)))
        {
            let a = matrix(n, n, bits, fill, 1);
            let expected = (1..exponent).fold(a.clone(), |power, _| product(&power, &a));
            assert_eq!(a.pow(exponent).unwrap(), expected);
        }
    }
}

#[test]
fn a_rank_is_not_taken_from_the_low_bits_when_they_show_too_little() {
    let rank_prime = BigInt::from((1 << 26) - 5);
    for (n, factor) in [2, 4, 9].into_iter().flat_map(|n| [BigInt::one() << 64, rank_prime.clone()].map(|f| (n, f))) {
        let a = matrix(n, n, 20, Fill::Uniform, 3).scale(&factor).unwrap();
        assert_eq!(a.rank().unwrap(), n);
    }
    assert_eq!(diagonal(2, &(BigInt::one() << 32)).rank().unwrap(), 2);
}

/// The moduli at and beside the end of each ring and each kernel: odd ones, even ones and powers of two.
fn moduli() -> Vec<BigInt> {
    let exponents = [26, 30, 31, 50, 59, 63, 64, 128, 192, 256, 320];
    let beside = exponents.into_iter().flat_map(|exponent| [-1, 0, 1].map(|step| (BigInt::one() << exponent) + step));
    let primes = [2u64, 3, 67_108_859, 998_244_353, 1_073_741_789, 1_125_899_906_842_597, u64::MAX - 58];
    let mersenne = (BigInt::one() << 127) - 1;
    [1u64, 4, 6].into_iter().chain(primes).map(BigInt::from).chain(beside).chain([mersenne]).collect()
}

/// Residues that are the largest of either sign once they are balanced.
fn extreme_residues(n: usize, modulus: &BigInt, seed: u64) -> IntMatrix {
    let coins = matrix(n, n, 2, Fill::Uniform, seed);
    IntMatrix::from_fn(n, n, |i, j| (modulus + coins.get(i, j) + 1) / 2)
}

fn check_residues(a: &IntMatrix, modulus: &BigInt) {
    let n = a.nrows();
    let reduce = |integers: &IntMatrix| integers.modulo(modulus).unwrap();
    let residues = reduce(a);
    let square = product(a, a);
    assert_eq!(&residues * &residues, reduce(&square), "{a} modulo {modulus}");
    assert_eq!(residues.pow(5).unwrap(), reduce(&product(&product(&square, &square), a)), "{a} modulo {modulus}");
    let det = naive_det(a).mod_floor(modulus);
    assert_eq!(residues.det().unwrap(), det, "{a} modulo {modulus}");
    assert_eq!(residues.adjugate().unwrap(), reduce(&a.adjugate().unwrap()), "{a} modulo {modulus}");
    let coefficients = residues.charpoly().unwrap().to_vec::<BigInt>().unwrap();
    let expected = a.charpoly().unwrap().to_vec::<BigInt>().unwrap();
    assert_eq!(coefficients, expected.iter().map(|c| c.mod_floor(modulus)).collect::<Vec<_>>(), "{a} modulo {modulus}");

    let times = |x: &ModMatrix| reduce(&product(a, &x.lift().unwrap()));
    if !det.gcd(modulus).is_one() {
        assert_eq!(residues.inverse().unwrap_err().kind(), ErrorKind::Singular, "{a} modulo {modulus}");
    } else if !modulus.is_one() {
        assert_eq!(times(&residues.inverse().unwrap()), reduce(&diagonal(n, &BigInt::one())), "{a} modulo {modulus}");
        let sides = reduce(&matrix(n, 3, 400, Fill::Uniform, 9));
        assert_eq!(times(&residues.solve(&sides).unwrap().x), sides, "{a} modulo {modulus}");
    }
}

#[test]
fn residues_on_the_edge_of_each_ring() {
    for modulus in moduli() {
        for n in [1, 2, 3, 4, 5, 9, 16, MOST_ORDER] {
            check_residues(&IntMatrix::from_fn(n, n, |_, _| &modulus / 2), &modulus);
            check_residues(&IntMatrix::from_fn(n, n, |_, _| -1), &modulus);
            check_residues(&awkward(n, n as u64), &modulus);
            if n <= 9 || modulus.bits() <= 64 {
                check_residues(&extreme_residues(n, &modulus, 1), &modulus);
                check_residues(&matrix(n, n, modulus.bits() as usize + 1, Fill::Uniform, 2), &modulus);
            }
        }
    }
}

#[test]
fn ranks_modulo_a_prime() {
    for prime in [2u128, 3, 998_244_353, (1 << 61) - 1, (1 << 127) - 1] {
        for (rows, cols, rank) in [(2, 2, 1), (4, 4, 3), (3, 9, 2), (9, 3, 3), (20, 24, 7), (40, 64, 33), (6, 6, 0)] {
            // Each factor holds an identity, so the product has that rank modulo every prime.
            let noise = matrix(rows.max(cols), rows.max(cols), 130, Fill::Uniform, 4);
            let entry = |i: usize, j: usize| if i < rank { BigInt::from(i == j) } else { noise.get(i, j) };
            let left = IntMatrix::from_fn(rows, rank, |i, j| entry(rows - 1 - i, j));
            let right = IntMatrix::from_fn(rank, cols, |i, j| entry(cols - 1 - j, i));
            assert_eq!(product(&left, &right).modulo(prime).unwrap().rank().unwrap(), rank);
        }
    }
}

#[test]
fn elimination_on_floats_on_every_instruction_set() {
    for prime in [2u64, 67_108_859, 67_108_879, 1_125_899_906_842_597] {
        let value = BigInt::from(prime);
        let modulus = Modulus::new(value.clone());
        for n in [5, 8, 9, crossed::MOST_SIDE] {
            let extremes = extreme_residues(n, &value, 5);
            let a = IntMatrix::from_fn(n, n, |i, j| (extremes.get(i, j) + &value / 2) % &value - &value / 2);
            let det = naive_det(&a).mod_floor(&value);
            for isa in Isa::all() {
                with_word_residues!(modulus, |ring| {
                    let Some(crossing) = Crossing::new(isa, *ring) else { continue };
                    let found = crossing.with_triangle(a.as_view(), |ring, scales, is_odd| scales.det(ring, n, is_odd));
                    assert_eq!(ring.integer(found.unwrap()), det, "{} modulo {prime}", isa.name());
                    let inverse = crossing.solution(a.as_view(), None, Wanted::Solution);
                    let identity = diagonal(n, &BigInt::one()).modulo(prime).unwrap();
                    let expected = (!det.is_zero()).then_some(identity);
                    assert_eq!(inverse.map(|inverse| product(&a, &inverse).modulo(prime).unwrap()), expected);
                });
            }
        }
    }
}

fn fraction_product(a: &RatMatrix, b: &RatMatrix) -> RatMatrix {
    let entry = |i, j| (0..a.ncols()).map(|k| a.get(i, k) * b.get(k, j)).sum::<BigRational>();
    fractions(a.nrows(), b.ncols(), entry)
}

/// Checks the jobs on the fractions `over`/(|`under`| + 1) against those on integers, which have their own tests.
fn check_fractions(over: &IntMatrix, under: &IntMatrix) {
    let n = over.nrows();
    let denominator = |i, j| BigInt::from(under.get(i, j).magnitude() + 1u32);
    let a = fractions(n, n, |i, j| BigRational::new(over.get(i, j), denominator(i, j)));
    let square = fraction_product(&a, &a);
    assert_eq!(&a * &a, square, "{a}");
    assert_eq!(a.pow(3).unwrap(), fraction_product(&square, &a), "{a}");

    let multiple = a.iter().fold(BigInt::one(), |multiple, entry| multiple.lcm(entry.denom()));
    let cleared = IntMatrix::from_fn(n, n, |i, j| (a.get(i, j) * &multiple).to_integer());
    let shrunk = |integer: BigInt, power: usize| BigRational::new(integer, multiple.pow(power as u32));
    let det = shrunk(naive_det(&cleared), n);
    assert_eq!(a.det().unwrap(), det, "{a}");
    assert_eq!(a.rank().unwrap(), naive_rank(&cleared), "{a}");
    let minors = cofactors(&cleared);
    assert_eq!(a.adjugate().unwrap(), fractions(n, n, |i, j| shrunk(minors.get(i, j), n - 1)), "{a}");
    let coefficients = cleared.charpoly().unwrap().to_vec::<BigInt>().unwrap().into_iter().enumerate();
    let expected: Vec<_> = coefficients.map(|(degree, coefficient)| shrunk(coefficient, n - degree)).collect();
    assert_eq!(a.charpoly().unwrap().into_iter().collect::<Vec<_>>(), expected, "{a}");
    if det.is_zero() {
        assert_eq!(a.inverse().unwrap_err().kind(), ErrorKind::Singular);
        return;
    }
    assert_eq!(fraction_product(&a.inverse().unwrap(), &square), a, "{a}");
    assert_eq!(a.solve(&square).unwrap().x, a, "{a}");
    let column = RatMatrix::from(IntMatrix::from_fn(n, 1, |i, _| under.get(0, i)));
    assert_eq!(fraction_product(&a, &a.solve(&column).unwrap().x), column, "{a}");
}

#[test]
fn fractions_of_the_extreme_values_of_each_width() {
    let widths = [1, 7, 8, 15, 16, 20, 21, 22, 31, 32, 33, 62, 63, 64, 65, 128];
    for (n, over_bits, under_bits) in
        (1..=4).flat_map(|n| widths.map(|over| widths.map(|under| (n, over, under)))).flatten()
    {
        check_fractions(&hadamard(n, over_bits), &matrix(n, n, under_bits, Fill::Extremes, 1));
        if n == 2 {
            check_fractions(&hadamard(n, over_bits), &matrix(n, n, under_bits, Fill::Uniform, 2));
        }
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_integers(n in 1..=10usize, bits in widths(), side_bits in widths(), fill in fills(), seed: u64) {
        let b = matrix(n, 1 + seed as usize % 3, side_bits, Fill::Uniform, !seed);
        check_integers(&matrix(n, n, bits, fill, seed), &b);
        check_integers(&awkward(n, seed), &b);
    }

    #[test]
    fn any_residues(n in 1..=12usize, bits in 2..330usize, fill in fills(), seed: u64) {
        let modulus = matrix(1, 1, bits, Fill::NonNegative, seed).get(0, 0) + 1;
        check_residues(&matrix(n, n, bits + 1, fill, seed), &modulus);
    }

    #[test]
    fn any_fractions(n in 1..=6usize, bits in widths(), under_bits in 1..70usize, fill in fills(), seed: u64) {
        check_fractions(&matrix(n, n, bits, fill, seed), &matrix(n, n, under_bits, Fill::Uniform, !seed));
        check_fractions(&awkward(n, seed), &matrix(n, n, under_bits, fill, !seed));
    }
}
