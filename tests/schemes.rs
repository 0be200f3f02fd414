//! The published counts, as the code makes them, and users' own schemes.

use exactmat::conv::{self, Wrap};
use exactmat::{BigInt, ComplexMatrix, Counts, IntMatrix, Method, Options, Plan, RatMatrix, Scheme, matmul_with};
use std::sync::{Arc, Mutex};

const STRASSEN: &str = include_str!("../examples/data/strassen.json");

fn counts([m, k, n]: [usize; 3], options: Options) -> Counts {
    let (a, b) = (IntMatrix::from_fn(m, k, |i, j| 3 * i + j + 1), IntMatrix::from_fn(k, n, |i, j| i + 5 * j + 1));
    let (product, counts) = Plan::new(&a, &b, &options).unwrap().run_counted().unwrap();
    assert_eq!(product, a * b);
    counts
}

/// The sum of the `multiplications` lines that `work` tells.
fn told(options: Options, work: impl FnOnce(&Options)) -> u64 {
    let total = Arc::new(Mutex::new(0));
    let heard = Arc::clone(&total);
    work(&options.explain(move |line| {
        *heard.lock().unwrap() += line.strip_prefix("multiplications: ").map_or(0, |count| count.parse().unwrap())
    }));
    *total.lock().unwrap()
}

#[test]
fn the_published_counts_of_the_schemes() {
    use Method::*;
    let cases = [
        (Strassen, [2; 3], 7),
        (Winograd, [2; 3], 7),
        (Recursive, [2; 3], 8),
        (Classical, [2; 3], 8),
        (Strassen, [4; 3], 49),
        (Recursive, [4; 3], 64),
        (Laderman, [3; 3], 23),
        (Laderman, [9; 3], 529),
        (Bini, [3, 2, 2], 10),
        (Bini, [9, 4, 4], 100),
        (Strassen, [1; 3], 7),
        // Peeling leaves one level on 2×2×2, and the other 19 products as they were.
        (Strassen, [3; 3], 26),
    ];
    for (method, shape, expected) in cases {
        assert_eq!(
            counts(shape, Options::new().method(method).cutoff(1)).multiplications,
            expected,
            "{method} {shape:?}"
        );
    }
    assert_eq!(
        [Strassen, Winograd, Recursive].map(|method| counts([2; 3], Options::new().method(method)).additions),
        [18, 15, 4]
    );
}

#[test]
fn jiang_and_wus_four_formulas() {
    for [n, m, l] in [[1u64, 1, 1], [2, 2, 2], [3, 4, 5], [6, 1, 2]] {
        let found = counts([n, m, l].map(|len| len as usize), Options::new().method(Method::JiangWu));
        let expected = (m * (n + l - 1) + n + 2, m * (n + l - 1) + 1, m * (n + l) - 2, n * l - 1);
        assert_eq!((found.multiplications, found.additions, found.comparisons, found.divisions), expected);
    }
    let a: RatMatrix = "[[1/2,-3],[0,-2/7]]".parse().unwrap();
    assert_eq!(a.matmul_with(&a, &Options::new().method(Method::JiangWu)).unwrap(), &a * &a);
}

#[test]
fn karatsuba_toom_and_the_complex_product() {
    let digits = |method, x: &[u8], y: &[u8], product: u32| {
        told(Options::new().method(method).cutoff(1), |options| {
            let sums = conv::convolve(x, y, Wrap::Linear, options).unwrap().to_vec::<u32>().unwrap();
            assert_eq!(sums.iter().fold(0, |number, sum| 10 * number + sum), product);
        })
    };
    // The carries wait until the end, so they add no product.
    assert_eq!(digits(Method::Karatsuba, &[2, 1, 3, 5], &[4, 0, 1, 4], 8_569_890), 9);
    assert_eq!(digits(Method::Toom3, &[1, 2, 3], &[4, 5, 6], 123 * 456), 5);
    let [x, y] = ["3+4i", "5-2i"].map(|text| text.parse::<ComplexMatrix>().unwrap());
    assert_eq!(
        told(Options::new(), |options| assert_eq!(x.matmul_with(&y, options).unwrap().to_string(), "23+14i")),
        3
    );
}

#[test]
fn binis_error_is_rounded_away_at_its_largest() {
    for (bits, k) in [1usize, 8, 64].into_iter().flat_map(|bits| [2, 6, 8].map(|k| (bits, k))) {
        let (least, options) = (-(BigInt::from(1) << (bits - 1)), Options::new().method(Method::Bini));
        for signs in 0..256 {
            let value = |at: usize| if (signs >> at) & 1 == 0 { least.clone() } else { -&least - 1 };
            let a = IntMatrix::from_fn(3, k, |i, j| value(i.min(1) * 2 + 2 * j / k));
            let b = IntMatrix::from_fn(k, 2, |i, j| value(4 + 2 * (2 * i / k) + j));
            assert_eq!(matmul_with(&a, &b, &options).unwrap(), a * b);
        }
    }
}

#[test]
fn large_blocks_are_summed_as_residues() {
    let (a, b) = (IntMatrix::random(259, 270, 64, 1).unwrap(), IntMatrix::random(270, 261, 64, 2).unwrap());
    let forced = [Method::Strassen, Method::Winograd, Method::Recursive].map(|method| Options::new().method(method));
    for options in forced.into_iter().chain([Options::new().scheme(Scheme::from_json(STRASSEN).unwrap())]) {
        let plan = Plan::new(&a, &b, &options.cutoff(100)).unwrap();
        assert!(plan.run().unwrap() == &a * &b, "{plan}");
    }
}

#[test]
fn a_users_scheme_is_proved_or_refused_with_the_place() {
    let scheme = Scheme::from_json(STRASSEN).unwrap();
    assert_eq!((scheme.shape(), scheme.rank()), ([2; 3], 7));
    assert_eq!(counts([8; 3], Options::new().scheme(scheme).cutoff(1)).multiplications, 343);
    let single =
        Scheme::from_json(r#"{"shape":[1,1,1],"u":[[2],[1],[0]],"v":[[1],[1],[0]],"w":[[1],[-1],[0]]}"#).unwrap();
    assert_eq!(counts([2; 3], Options::new().scheme(single).cutoff(1)).multiplications, 24);
    let faults = [
        ("[-1, 1, 0, 0]", "[1, 1, 0, 0]", "Brent's equation for a[1,1]*b[2,2] in c[1,1]: the weight is 2, not 0"),
        ("[-1, 1, 0, 0]", "[-1, 1, 0]", "\"w\", row 5: expected a list of 4"),
        ("[-1, 1, 0, 0]", "[-1, 0.5, 0, 0]", "\"w\", row 5, column 2"),
        ("[-1, 1, 0, 0], ", "", "have 7, 7 and 6"),
        ("[2, 2, 2]", "[2, 0, 2]", "\"shape\""),
        ("\"v\"", "v", "line 4 column 3"),
    ];
    for (old, new, cause) in faults {
        let error = Scheme::from_json(&STRASSEN.replace(old, new)).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_method_that_cannot_fit_is_refused_before_it_starts() {
    let a = IntMatrix::random(300, 300, 64, 1).unwrap();
    for method in [Method::Bini, Method::JiangWu, Method::Laderman] {
        let options = Options::new().method(method).cutoff(1).max_memory(5 << 20);
        assert_eq!(Plan::new(&a, &a, &options).unwrap_err().kind(), exactmat::ErrorKind::Limit);
    }
}
