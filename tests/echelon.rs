//! Row reduction and what rests on it, as a user calls them.

use exactmat::{BigInt, BigRational, ComplexMatrix, ErrorKind, IntMatrix, Method, ModMatrix, Options, RatMatrix};
use std::collections::BTreeSet;

/// The first prime that elimination over the integers tries.
const FIRST_PRIME: i64 = 16_777_213;

fn fractions(text: &str) -> RatMatrix {
    text.parse().unwrap()
}

fn checked() -> Options {
    Options::new().check(true)
}

/// Fractions of every shape and rank, empty ones included, and matrices on which the first primes are unlucky.
fn examples() -> Vec<RatMatrix> {
    let mut all: Vec<RatMatrix> = Vec::new();
    let shapes = [
        (0, 0, 0),
        (0, 3, 0),
        (3, 0, 0),
        (3, 4, 0),
        (1, 1, 1),
        (5, 5, 5),
        (4, 9, 4),
        (9, 4, 4),
        (12, 15, 7),
        (20, 9, 1),
    ];
    for (seed, (rows, cols, rank)) in (0..).zip(shapes) {
        let integers =
            IntMatrix::random(rows, rank, 3, seed).unwrap() * IntMatrix::random(rank, cols, 70, seed + 50).unwrap();
        let fraction =
            |i: usize, j: usize| BigRational::new(integers.get(i, j), BigInt::from((i + 1) * (j % 5 + 1)).pow(9));
        all.push(RatMatrix::try_from_fn(rows, cols, fraction).unwrap());
        all.push(integers.into());
    }
    all.push(RatMatrix::try_from_fn(9, 9, |i, j| BigRational::new(1.into(), (i + j + 1).into())).unwrap());
    let p = FIRST_PRIME;
    for rows in [[[p, 1, 0], [0, 0, 1]], [[p, 2 * p, 1], [1, 2, 0]], [[1, 1, 1], [1, 1 + p, 5]], [[p, 0, 0], [0, 0, 0]]]
    {
        all.push(RatMatrix::from_rows(rows).unwrap());
    }
    all
}

/// Gauss and Jordan's elimination on fractions.
fn plain_rref(a: &RatMatrix) -> (RatMatrix, Vec<usize>) {
    let zero = BigRational::default();
    let mut rows: Vec<Vec<BigRational>> =
        (0..a.nrows()).map(|i| (0..a.ncols()).map(|j| a.get(i, j)).collect()).collect();
    let mut pivots = Vec::new();
    for col in 0..a.ncols() {
        let rank = pivots.len();
        let Some(found) = (rank..a.nrows()).find(|&i| rows[i][col] != zero) else { continue };
        rows.swap(rank, found);
        let pivot_row: Vec<BigRational> = rows[rank].iter().map(|entry| entry / &rows[rank][col]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot_row).map(|(entry, term)| entry - term * &row[col]).collect();
        }
        rows[rank] = pivot_row;
        pivots.push(col);
    }
    (RatMatrix::try_from_fn(a.nrows(), a.ncols(), |i, j| rows[i][j].clone()).unwrap(), pivots)
}

#[test]
fn forms_and_spaces_over_the_rationals() {
    for a in examples() {
        let (form, pivots) = plain_rref(&a);
        let rref = a.rref_with(&checked()).unwrap();
        assert_eq!((&rref.matrix, &rref.pivots), (&form, &pivots));
        let columns = a.column_space_with(&checked()).unwrap();
        assert_eq!(columns, a.select(&(0..a.nrows()).collect::<Vec<_>>(), &pivots).unwrap());
        assert_eq!(&columns * &a.row_space().unwrap(), a);
    }
}

#[test]
fn lu_over_the_rationals() {
    for a in examples() {
        let lu = a.lu_with(&checked()).unwrap();
        let (rows, cols) = a.shape();
        assert_eq!(&(&lu.p * &lu.l) * &lu.u, a);
        assert_eq!(&lu.p * &lu.p.transpose(), IntMatrix::identity(rows).unwrap().into());
        assert!((0..rows).all(|i| (i..rows).all(|j| lu.l.get(i, j) == BigInt::from(u8::from(i == j)).into())));
        let leads = (0..rows).map_while(|i| (0..cols).find(|&j| lu.u.get(i, j) != BigRational::default()));
        assert_eq!(leads.collect::<Vec<_>>(), plain_rref(&a).1);
    }
    // A pivot that the first prime hides is still taken, so no rows are exchanged.
    let lu = IntMatrix::from_rows([[FIRST_PRIME, 1], [1, 0]]).unwrap().lu().unwrap();
    assert_eq!(lu.p.to_string(), "1 0\n0 1");
}

#[test]
fn a_factorization_solves_as_solve_does() {
    for a in examples() {
        let factors = a.factorize_with(&checked()).unwrap();
        assert_eq!((factors.shape(), factors.rank()), (a.shape(), a.rank().unwrap()));
        let reachable = &a * &RatMatrix::from(IntMatrix::random(a.ncols(), 2, 9, 1).unwrap());
        let arbitrary = IntMatrix::random(a.nrows(), 2, 9, 2).unwrap().into();
        for b in [reachable, arbitrary, IntMatrix::zeros(a.nrows() + 1, 1).unwrap().into()] {
            assert_eq!(factors.solve(&b), a.solve(&b));
        }
    }
    let modulo = |modulus: u8| IntMatrix::identity(2).unwrap().modulo(modulus).unwrap();
    assert_eq!(modulo(7).factorize().unwrap().solve(&modulo(5)).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn the_pseudo_inverse_meets_the_conditions_of_penrose() {
    for a in examples() {
        let inverse = a.pseudo_inverse_with(&checked()).unwrap();
        let (left, right) = (&inverse * &a, &a * &inverse);
        assert_eq!((&a * &left, &left * &inverse), (a.clone(), inverse.clone()));
        assert_eq!((left.transpose(), right.transpose()), (left, right));

        let b = IntMatrix::random(a.nrows(), 2, 9, 3).unwrap().into();
        let solution = a.least_squares_with(&b, &checked()).unwrap();
        assert_eq!((solution.x, solution.unique), (&inverse * &b, a.rank().unwrap() == a.ncols()));
    }
    assert_eq!(fractions("[[1,2]]").least_squares(&fractions("[[1],[2]]")).unwrap_err().kind(), ErrorKind::Shape);
}

/// Every combination of the rows from `first_row` on.
fn span(a: &ModMatrix, first_row: usize) -> BTreeSet<Vec<u32>> {
    let modulus: u32 = a.modulus().try_into().unwrap();
    let mut vectors = BTreeSet::from([vec![0; a.ncols()]]);
    for row in &a.lift().unwrap().to_rows::<u32>().unwrap()[first_row..] {
        let moved =
            |vector: &Vec<u32>, times: u32| vector.iter().zip(row).map(|(x, y)| (x + times * y) % modulus).collect();
        vectors = vectors.iter().flat_map(|vector| (0..modulus).map(move |times| moved(vector, times))).collect();
    }
    vectors
}

#[test]
fn howell_forms_span_what_they_must() {
    for seed in 0..300 {
        let modulus = [1, 4, 6, 8, 9, 12][seed as usize % 6];
        let (rows, cols) = (1 + seed as usize / 6 % 4, 1 + seed as usize / 24 % 4);
        let a =
            IntMatrix::random(rows, cols, 5, seed).unwrap().scale(1 + seed % 5 / 3).unwrap().modulo(modulus).unwrap();
        let rref = a.rref_with(&checked()).unwrap();
        let all = span(&a, 0);
        for col in 0..=cols {
            let from_col: BTreeSet<_> =
                all.iter().filter(|vector| vector[..col].iter().all(|&x| x == 0)).cloned().collect();
            assert_eq!(span(&rref.matrix, rref.pivots.partition_point(|&pivot| pivot < col)), from_col, "{a:?}");
        }
        assert_eq!(rref.matrix.nrows(), rows.max(rref.pivots.len()));
        assert_eq!(span(&a.column_space_with(&checked()).unwrap().transpose(), 0), span(&a.transpose(), 0));
    }
    let a = IntMatrix::from_rows([[2, 1]]).unwrap().modulo(4).unwrap();
    assert_eq!(a.rref().unwrap().matrix.to_string(), "2 1\n0 2");
}

#[test]
fn a_modulus_that_cannot_be_used_is_named_with_its_zero_divisor() {
    let a = IntMatrix::from_rows([[1, 2], [3, 16]]).unwrap();
    let residues = a.modulo(15).unwrap();
    for error in [residues.lu().unwrap_err(), residues.factorize().unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Argument);
        assert!(
            error.to_string().contains("modulo 15") && error.to_string().ends_with("the zero divisor 5"),
            "{error}"
        );
    }
    assert_eq!(a.modulo(21).unwrap().lu().unwrap().u.to_string(), "1 2\n0 10");
}

#[test]
fn complex_forms() {
    let a: ComplexMatrix = "[[i, 1, 2], [1, -i, 3], [1+i, 1-i, 5]]".parse().unwrap();
    let rref = a.rref_with(&checked()).unwrap();
    assert_eq!((rref.matrix, rref.pivots), ("[[1, -i, 0], [0, 0, 1], [0, 0, 0]]".parse().unwrap(), vec![0, 2]));
    assert_eq!(&a.column_space().unwrap() * &a.row_space().unwrap(), a);

    let residues = a.modulo(7).unwrap();
    assert_eq!(&residues.column_space().unwrap() * &residues.row_space().unwrap(), residues);
    assert_eq!(a.modulo(5).unwrap().rref().unwrap_err().kind(), ErrorKind::Argument);
}

/// One block of this order many times on the diagonal, disguised by a similarity.
fn repeated_blocks(n: usize, order: usize) -> IntMatrix {
    let block = IntMatrix::random(order, order, 9, 1).unwrap();
    let diagonal =
        IntMatrix::from_fn(
            n,
            n,
            |i, j| if i / order == j / order { block.get(i % order, j % order) } else { 0.into() },
        );
    // The square of this matrix is 0, so the identity plus it has the identity less it for its inverse.
    let random = IntMatrix::random(n, n, 3, 2).unwrap();
    let shear =
        |is_lower: bool| {
            IntMatrix::from_fn(n, n, |i, j| {
                if (i % 2 == 0) == is_lower && i % 2 != j % 2 { random.get(i, j) } else { 0.into() }
            })
        };
    let identity = IntMatrix::identity(n).unwrap();
    [true, false].map(shear).iter().fold(diagonal, |a, shear| (&identity + shear) * a * (&identity - shear))
}

#[test]
fn polynomials_in_the_ring_agree_with_berkowitz() {
    let moduli = [2, 3, 6, 251, 998_244_353, 998_244_353 * 1_000_003, 1 << 64, (1 << 64) - 59, u128::MAX >> 1];
    for a in [
        IntMatrix::random(33, 33, 130, 1).unwrap(),
        repeated_blocks(50, 1),
        repeated_blocks(61, 2),
        repeated_blocks(70, 13),
    ] {
        for modulus in moduli {
            let residues = a.modulo(modulus).unwrap();
            let expected = residues.charpoly_with(&Options::new().method(Method::Berkowitz)).unwrap();
            assert_eq!(residues.charpoly().unwrap(), expected, "modulo {modulus}");
        }
    }
}

#[test]
fn a_long_exponent_goes_through_the_polynomial() {
    let exponent = BigInt::from(3).pow(150);
    for a in [IntMatrix::random(160, 160, 70, 1).unwrap(), repeated_blocks(160, 7)] {
        for modulus in [998_244_353u64, (1 << 61) - 1] {
            let residues = a.modulo(modulus).unwrap();
            let (sender, notes) = std::sync::mpsc::channel();
            let explained = Options::new().explain(move |line| sender.send(line.to_owned()).unwrap());
            let power = residues.pow_with(&exponent, &explained).unwrap();
            assert!(notes.try_iter().any(|line| line.contains("through the characteristic polynomial")));
            assert!(power == residues.pow_with(&exponent, &Options::new().method(Method::Classical)).unwrap());
        }
    }
}
