//! Yagle's method: the paper's examples stage by stage, then every order and nesting against the default product.

use exactmat::yagle::{self, Level, Parameters, Sequence};
use exactmat::{BigInt, ErrorKind, IntMatrix, Method, Options, matmul_with};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::sync::{Arc, Mutex};

fn example() -> (IntMatrix, IntMatrix) {
    ("[[2,4],[3,5]]".parse().unwrap(), "[[9,8],[7,6]]".parse().unwrap())
}

#[track_caller]
fn holds<'a>(sequence: exactmat::Result<Sequence<'a>>, expected: &[u128]) -> Sequence<'a> {
    let sequence = sequence.unwrap();
    let values: Vec<u128> = sequence.to_matrices().unwrap().iter().map(|x| x.get_as(0, 0).unwrap()).collect();
    assert_eq!(values, expected);
    sequence
}

#[test]
fn example_1_at_every_stage() {
    let (a, b) = example();
    let level = Level::new(&a, &b, &Parameters::new().orders([6]).scale(2u8).modulus(5419u16)).unwrap();
    let (x, y) = yagle::lay_out(&level);
    let (x, y) = (holds(Ok(x), &[2, 3, 4, 5]), holds(Ok(y), &[7, 0, 9, 0, 6, 0, 8]));
    let (x, y) = (holds(yagle::scale(x), &[2, 6, 16, 40]), holds(yagle::scale(y), &[7, 0, 36, 0, 96, 0, 512]));
    let x = holds(yagle::fold(x), &[2, 6, 16, 40, 0, 0]);
    let y = holds(yagle::fold(y), &[519, 0, 36, 0, 96, 0]);
    let x = holds(yagle::transform(x), &[64, 2762, 4175, 5391, 1306, 2571]);
    let y = holds(yagle::transform(y), &[651, 3641, 2684, 651, 3641, 2684]);
    let z = holds(yagle::multiply_pointwise(&x, &y), &[3731, 4197, 4627, 3448, 2683, 2177]);
    let z = holds(yagle::transform_back(z), &[2574, 1535, 2957, 4719, 768, 2016]);
    let z = holds(yagle::unscale(z), &[2574, 3477, 2094, 2622, 48, 63]);
    let z = holds(yagle::split_bits(z), &[14, 21, 46, 62, 48, 63, 40, 54, 32, 40]);
    assert_eq!(yagle::read_off(&z).unwrap().to_string(), "46 40\n62 54");
    assert_eq!(yagle::multiply_pointwise(&y, &x).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(yagle::fold(z).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn example_2_at_every_stage() {
    let (a, b) = example();
    let level = Level::new(&a, &b, &Parameters::new().orders([1]).scale(100u8)).unwrap();
    let (x, y) = yagle::lay_out(&level);
    let x = holds(yagle::scale(x).and_then(yagle::fold).and_then(yagle::transform), &[5_040_302]);
    let y = holds(yagle::scale(y).and_then(yagle::fold).and_then(yagle::transform), &[8_000_600_090_007]);
    let z = holds(yagle::multiply_pointwise(&x, &y), &[40_325_440_634_862_462_114]);
    let z = holds(yagle::transform_back(z).and_then(yagle::unscale), &[40_325_440_634_862_462_114]);
    let z = holds(yagle::split_bits(z), &[14, 21, 46, 62, 48, 63, 40, 54, 32, 40]);
    assert_eq!(yagle::read_off(&z).unwrap(), a * b);
}

/// The product, and the count of multiplications that came with it.
fn counted(a: &IntMatrix, b: &IntMatrix, options: Options) -> (IntMatrix, usize) {
    let count = Arc::new(Mutex::new(0));
    let heard = Arc::clone(&count);
    let options = options.explain(move |line| {
        if let Some(number) = line.strip_prefix("multiplications: ") {
            *heard.lock().unwrap() = number.parse().unwrap();
        }
    });
    (matmul_with(a, b, &options).unwrap(), *count.lock().unwrap())
}

#[test]
fn order_n_makes_n_multiplications_and_levels_multiply_them() {
    let cases: [(usize, &[usize], &[usize], usize); 8] = [
        (2, &[], &[6], 6),
        (2, &[], &[5], 5),
        (2, &[], &[1], 1),
        (3, &[], &[21], 21),
        (4, &[], &[19], 19),
        (8, &[2, 2, 2], &[6], 216),
        (6, &[2, 3], &[5, 11], 55),
        (8, &[2], &[5], 5 * 64),
    ];
    for (n, blocks, orders, multiplications) in cases {
        let (a, b) = (IntMatrix::random(n, n, 64, 1).unwrap(), IntMatrix::random(n, n, 64, 2).unwrap());
        let parameters = Parameters::new().blocks(blocks.iter().map(|&n| [n; 3])).orders(orders.iter().copied());
        assert_eq!(counted(&a, &b, Options::new().yagle(parameters)), (a * b, multiplications));
    }
    let a = IntMatrix::random(6, 6, 8, 1).unwrap();
    assert_eq!(counted(&a, &a, Options::new().yagle(Parameters::new().orders([7])).cutoff(1)), (&a * &a, 49));
}

/// On the entries themselves, order 5 would make 5 products of numbers with over 10^8 bits.
#[test]
fn an_order_alone_takes_blocks_where_the_entries_cannot_fit() {
    let a = IntMatrix::random(200, 200, 64, 1).unwrap();
    let b = IntMatrix::random(200, 200, 64, 2).unwrap();
    let options = Options::new().yagle(Parameters::new().orders([5])).max_memory(1 << 28);
    let (product, multiplications) = counted(&a, &b, options);
    assert!(product == a * b && multiplications > 5);
}

#[test]
fn extreme_entries_fill_every_field() {
    for (order, k, bits) in
        (1..=12).flat_map(|order| [1, 2, 3, 4].map(|k| [1, 5, 6, 64usize].map(|bits| (order, k, bits)))).flatten()
    {
        let half: BigInt = BigInt::from(1) << (bits - 1);
        let (least, greatest, unsigned) = (-&half, &half - 1, 2 * &half - 1);
        for (x, y) in [(&least, &least), (&least, &greatest), (&unsigned, &unsigned), (&least, &unsigned)] {
            let (a, b) = (IntMatrix::from_fn(2, k, |_, _| x), IntMatrix::from_fn(k, 2, |_, _| y));
            let options = Options::new().yagle(Parameters::new().orders([order]));
            assert_eq!(matmul_with(&a, &b, &options).unwrap(), IntMatrix::from_fn(2, 2, |_, _| x * y * k));
        }
    }
}

#[test]
fn parameters_that_cannot_work_are_refused_with_the_reason() {
    let (a, b) = (example().0 * 10, example().1);
    let order = |n| Parameters::new().orders([n]);
    let faults = [
        (order(0), "order is 0"),
        (order(6).scale(3u8), "not a power of two"),
        (order(1).scale(1u8), "at least 2"),
        (order(6).modulus(5418u16), "even"),
        (order(6).modulus(11u8), "2 has order 10"),
        (order(6).modulus(21u8), "principal"),
        (order(6).scale(2u8).modulus(5419u16), "too small"),
        (order(6).scale(2u8), "too small"),
        (order(6).modulus(5419u16), "too small"),
        (order(1).scale(100u8), "too small"),
        (Parameters::new().scale(2u8), "needs an order"),
        (Parameters::new().blocks([[2, 0, 2]]), "0 blocks"),
        (order(6).blocks([[2; 3]; 40]), "limit"),
        (order(5).blocks([[usize::MAX; 3]]), "limit"),
        (order(1_000_003), "limit"),
        (order(usize::MAX), "limit"),
    ];
    for (parameters, reason) in faults {
        let error = matmul_with(&a, &b, &Options::new().yagle(parameters)).unwrap_err().to_string();
        assert!(error.contains(reason), "{error:?} lacks {reason:?}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_order_and_blocks_give_the_product(
        (m, k, n, bits, seed) in (1..25usize, 1..9usize, 1..25usize, 1..100usize, any::<u64>()),
        levels in proptest::collection::vec(([1..4usize, 1..4usize, 1..4usize], 1..24usize), 1..3),
        (unsigned, traced) in (any::<bool>(), any::<bool>()),
    ) {
        let shift = IntMatrix::from_fn(m.max(k), k.max(n), |_, _| u128::from(unsigned) << bits);
        let a = IntMatrix::random(m, k, bits, seed).unwrap() + shift.view(..m, ..k).unwrap();
        let b = IntMatrix::random(k, n, bits, !seed).unwrap() + shift.view(..k, ..n).unwrap();
        let parameters = Parameters::new().blocks(levels.iter().map(|level| level.0)).orders(levels.iter().map(|level| level.1));
        let options = if traced { Options::new().trace(|_| ()) } else { Options::new() };
        prop_assert_eq!(matmul_with(&a, &b, &options.yagle(parameters)).unwrap(), &a * &b);
        prop_assert_eq!(matmul_with(&a, &b, &Options::new().method(Method::Yagle)).unwrap(), a * b);
    }

    #[test]
    fn given_parameters_give_the_product_or_say_too_small(
        (order, scale, size) in (1..8usize, 1..40u32, 1..60usize),
        (bits, seed) in (1..8usize, any::<u64>()),
    ) {
        let (a, b) = (IntMatrix::random(2, 2, bits, seed).unwrap(), IntMatrix::random(2, 2, bits, !seed).unwrap());
        let scale = if order == 1 { scale * scale + 1 } else { 2 << (scale % 4) };
        let modulus = exactmat::modulus::find(order, size).unwrap().value().clone();
        for parameters in [Parameters::new().scale(scale), Parameters::new().scale(scale).modulus(modulus)] {
            match matmul_with(&a, &b, &Options::new().yagle(parameters.orders([order]))) {
                Ok(product) => prop_assert_eq!(product, &a * &b),
                Err(error) => prop_assert!(error.to_string().contains("too small"), "{}", error),
            }
        }
        let ample = Parameters::new().orders([1]).scale(100_001u32 + scale);
        prop_assert_eq!(matmul_with(&a, &b, &Options::new().yagle(ample)).unwrap(), a * b);
    }
}
