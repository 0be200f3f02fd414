//! Modular, rational and complex matrices, powers and chains, against `num`'s own arithmetic.

use exactmat::io::{self, Format, Style};
use exactmat::{BigInt, BigRational, Complex, ComplexMatrix, ErrorKind, IntMatrix, Options, Plan, RatMatrix, chain};
use num_integer::Integer;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn moduli() -> Vec<BigInt> {
    let words = [
        1,
        2,
        3,
        6,
        251,
        255,
        256,
        257,
        65_521,
        65_536,
        (1 << 26) - 5,
        1 << 32,
        (1 << 51) - 1,
        (1 << 63) - 25,
        1 << 63,
        u64::MAX.into(),
        1u128 << 64,
    ];
    words.map(BigInt::from).into_iter().chain([BigInt::from(10).pow(300)]).collect()
}

fn parse<M: std::str::FromStr<Err = exactmat::Error>>(text: &str) -> M {
    text.parse().unwrap()
}

fn written(matrix: &impl exactmat::Matrix, style: impl Into<Style>) -> String {
    let mut text = Vec::new();
    io::write(&mut text, matrix, style).map_or_else(|error| error.to_string(), |()| String::from_utf8(text).unwrap())
}

#[test]
fn the_largest_residues_at_the_limit_of_each_sum() {
    for modulus in moduli() {
        // M − 1 is the largest entry, and M/2 the largest balanced one.
        for (x, k) in
            [&modulus - 1, &modulus / 2].iter().flat_map(|x| [1, 2, 3, 511, 513, 131_071, 131_073].map(|k| (x, k)))
        {
            let n = if k < 1000 {
                33
            } else if modulus.bits() <= 32 {
                2
            } else {
                continue;
            };
            let filled = |rows, cols| IntMatrix::from_fn(rows, cols, |_, _| x).modulo(&modulus).unwrap();
            let expected: BigInt = x * x * k % &modulus;
            assert_eq!(
                (filled(n, k) * filled(k, n)).lift().unwrap(),
                IntMatrix::from_fn(n, n, |_, _| &expected),
                "{modulus} {k}"
            );
        }
    }
}

#[test]
fn packed_bits_on_the_edges_of_words_and_tables() {
    for (m, k, n) in [(0, 3, 2), (2, 0, 3), (3, 2, 0), (1, 7, 63), (5, 17, 65), (70, 64, 512), (600, 129, 520)] {
        let (a, b) = (IntMatrix::random(m, k, 3, 1).unwrap(), IntMatrix::random(k, n, 70, 2).unwrap());
        let product = (a.modulo(2).unwrap() * b.modulo(2).unwrap()).lift().unwrap();
        assert!(product.shape() == (m, n) && product.iter().eq((a * b).iter().map(|x| x.mod_floor(&2.into()))));
    }
}

fn numbers() -> impl Strategy<Value = Complex<BigRational>> {
    let part = || {
        let numerators = prop_oneof![Just(0i128), -9..9i128, any::<i128>()];
        (numerators, prop_oneof![Just(1u128), 1..30u128, 1..u128::MAX])
            .prop_map(|(p, q)| BigRational::new(p.into(), q.into()))
    };
    (part(), part()).prop_map(|(re, im)| Complex::new(re, im))
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn modular_arithmetic_is_integer_arithmetic_reduced(
        (m, k, n, bits, seed) in (0..20usize, 0..20usize, 0..20usize, 1..140usize, any::<u64>()),
        modulus in proptest::sample::select(moduli()),
    ) {
        let (a, b) = (IntMatrix::random(m, k, bits, seed).unwrap(), IntMatrix::random(k, n, bits, !seed).unwrap());
        let (x, y) = (a.modulo(&modulus).unwrap(), b.modulo(&modulus).unwrap());
        let forced = x.matmul_with(&y, &Options::new().method(exactmat::Method::Multimodular)).unwrap();
        let pairs = [(forced, &a * &b), (&x * &y, &a * &b), (&x + &x, 2 * &a), (-&y, -&b), (x.transpose(), a.transpose()), (y.scale(-7).unwrap(), -7 * &b)];
        for (found, exact) in pairs {
            prop_assert!(found.lift().unwrap().iter().eq(exact.iter().map(|x| x.mod_floor(&modulus))));
            prop_assert_eq!(found, exact.modulo(&modulus).unwrap());
        }
    }

    #[test]
    fn rational_and_complex_arithmetic_agree_with_num(
        (m, k, n, real) in (1..4usize, 1..4usize, 1..4usize, any::<[bool; 2]>()),
        values in proptest::collection::vec(numbers(), 18),
    ) {
        let value = |side: usize, i: usize, j: usize| {
            let z = values[9 * side + 3 * i + j].clone();
            if real[side] { z.re.into() } else { z }
        };
        let build = |rows, cols, entry: &dyn Fn(usize, usize) -> Complex<BigRational>| {
            ComplexMatrix::<RatMatrix>::from_rows((0..rows).map(|i| (0..cols).map(move |j| entry(i, j)))).unwrap()
        };
        let (a, b) = (build(m, k, &|i, j| value(0, i, j)), build(k, n, &|i, j| value(1, i, j)));
        let entry = |i, j| (0..k).map(|t| value(0, i, t) * value(1, t, j)).sum::<Complex<BigRational>>();
        let product = &a * &b;
        prop_assert_eq!(product.get(m - 1, n - 1), entry(m - 1, n - 1));
        prop_assert_eq!(&product, &build(m, n, &entry));
        prop_assert_eq!(&a - build(m, k, &|i, j| value(1, i, j)), build(m, k, &|i, j| value(0, i, j) - value(1, i, j)));
        prop_assert_eq!(a.conj().transpose(), build(k, m, &|i, j| value(0, j, i).conj()));
        prop_assert_eq!(parse::<ComplexMatrix>(&product.to_string()), product);
    }

    #[test]
    fn rounding_is_that_of_floats_on_their_exact_values(bits in any::<u64>(), digits in 1..25usize) {
        let x = f64::from_bits(bits);
        prop_assume!(x.is_finite());
        let text = written(&RatMatrix::from_rows([[x]]).unwrap(), Style::default().digits(digits.try_into().unwrap()));
        prop_assert_eq!(parse::<RatMatrix>(&text), parse(&format!("{x:.*e}", digits - 1)));
    }
}

#[test]
fn spellings_and_rounding() {
    assert_eq!(
        parse::<ComplexMatrix>("0.1 -2/-4 1e-2 3+4i -i 2.5j 1e+1-1e-1i").to_string(),
        "1/10 1/2 1/100 3+4i -1i 5/2i 10-1/10i"
    );
    for bad in ["1/2/3", "1/", "/2", "3+", "1+2", "i2", "1+2i+3i", "1/0"] {
        assert_eq!(bad.parse::<ComplexMatrix>().unwrap_err().kind(), ErrorKind::Parse, "{bad}");
    }
    assert_eq!("1 1/2".parse::<IntMatrix>().unwrap_err().to_string(), "row 1, column 2 is not an integer");
    let style = Style::default().digits(2.try_into().unwrap());
    assert_eq!(
        written(&parse::<RatMatrix>("0.125 0.135 -9.96 99.5 0 50 1/30000 1/3000000"), style),
        "0.12 0.14 -10 1e2 0 50 0.000033 3.3e-7\n"
    );
}

#[test]
fn matrix_market_holds_decimals_and_complex_numbers() {
    let hermitian = "%%MatrixMarket matrix coordinate complex hermitian\n2 2 2\n1 1 0.5 0\n2 1 3 -4e-1\n";
    let a: ComplexMatrix = parse(hermitian);
    assert_eq!(a.to_string(), "1/2 3+2/5i\n3-2/5i 0");
    assert_eq!(parse::<ComplexMatrix>(&written(&a, Format::MatrixMarket)), a);
    assert!(hermitian.replace("0.5 0", "0.5 1").parse::<ComplexMatrix>().unwrap_err().to_string().contains("(1, 1)"));
    let tiny = RatMatrix::from_rows([[f64::MIN_POSITIVE, 0.1]]).unwrap();
    assert_eq!(parse::<RatMatrix>(&written(&tiny, Format::MatrixMarket)), tiny);
    assert!(
        written(&parse::<RatMatrix>("1/625 1/3"), Format::MatrixMarket)
            .starts_with("row 1, column 2 is no exact decimal")
    );
}

#[test]
fn huge_powers_are_computed_if_they_stay_small_and_refused_if_not() {
    let huge = BigInt::from(10).pow(40);
    let small = [
        ("[[1,1],[0,1]]", format!("[[1,{huge}],[0,1]]")),
        ("[[1,1/3],[0,1]]", format!("[[1,{huge}/3],[0,1]]")),
        ("[[0,1,0],[0,0,1],[1,0,0]]", "[[0,1,0],[0,0,1],[1,0,0]]".into()),
        ("[[0,1e30],[1e-30,0]]", "[[1,0],[0,1]]".into()),
        ("[[1/2,1/2],[1/2,1/2]]", "[[1/2,1/2],[1/2,1/2]]".into()),
        ("[[0,7],[0,0]]", "[[0,0],[0,0]]".into()),
        ("[[i]]", "[[1]]".into()),
        ("[]", "[]".into()),
    ];
    for (base, expected) in small {
        assert_eq!(parse::<ComplexMatrix>(base).pow(&huge).unwrap(), parse(&expected), "{base}");
    }
    for base in ["[[2,1],[1,1]]", "[[1/2]]", "[[1+i]]", "[[3/5,4/5],[-4/5,3/5]]", "[[0,2,0],[0,0,1],[1,0,0]]"] {
        assert_eq!(parse::<ComplexMatrix>(base).pow(&huge).unwrap_err().kind(), ErrorKind::Limit, "{base}");
    }
    let a = IntMatrix::random(5, 5, 8, 1).unwrap();
    assert_eq!(a.pow(13).unwrap(), (0..13).fold(IntMatrix::identity(5).unwrap(), |power, _| power * &a));
    assert_eq!(IntMatrix::random(200, 200, 8, 1).unwrap().pow(100_000_000).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn bad_input_names_its_cause() {
    let a: RatMatrix = parse("[[1, 1/6]]");
    let faults = [
        (a.modulo(0).err(), "the modulus is 0"),
        (a.modulo(9).err(), "row 1, column 2: the denominator 6 has no inverse modulo 9"),
        (a.modulo(5).unwrap().matmul(&a.transpose().modulo(7).unwrap()).err(), "different moduli, 5 and 7"),
        (ComplexMatrix::new(a.modulo(5).unwrap(), a.modulo(7).unwrap()).err(), "different moduli"),
        (a.pow(2).err(), "square"),
        (a.try_add(&a.transpose()).err(), "1x2 and 2x1"),
        (
            RatMatrix::from_rows([[BigRational::new_raw(1.into(), 0.into())]]).err(),
            "index (0, 0): a denominator is zero",
        ),
        (RatMatrix::from_rows([[f64::NAN]]).err(), "NaN"),
        (chain(&[&a, &a.transpose(), &a.transpose()], &Options::new()).err(), "operands 2 and 3"),
    ];
    for (error, cause) in faults {
        assert!(error.as_ref().unwrap().to_string().contains(cause), "{error:?} lacks {cause:?}");
    }
}

#[test]
fn uneven_operands_get_plans_that_fit_their_content() {
    let (giant, small) = (-BigInt::from(7).pow(17_810), IntMatrix::random(300, 300, 8, 1).unwrap());
    let with = |is_giant: &dyn Fn(usize, usize) -> bool| {
        IntMatrix::from_fn(300, 300, |i, j| if is_giant(i, j) { giant.clone() } else { small.get(i, j) })
    };
    let (one, row) = (with(&|i, j| (i, j) == (5, 7)), with(&|i, _| i == 9));
    let diagonal = IntMatrix::identity(300).unwrap() * &giant;
    for (a, b) in [(&one, &small), (&small, &one), (&one, &one), (&row, &small), (&diagonal, &diagonal)] {
        let plan = Plan::new(a, b, &Options::new().check(true)).unwrap();
        assert!(plan.memory() < 100_000_000, "{plan}");
        let entry: BigInt = (0..300).map(|t| a.get(5, t) * b.get(t, 7)).sum();
        assert_eq!(plan.run().unwrap().get(5, 7), entry);
    }
    let cycle = IntMatrix::from_fn(1500, 1500, |i, j| u64::from((i + 1) % 1500 == j) << 20);
    assert!(Plan::new(&cycle, &cycle, &Options::new()).unwrap().to_string().contains("sparse"));
}
