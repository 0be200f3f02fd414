//! The exponential, the logarithm and roots on the classic hard cases. Expected digits come from mpmath at 1,500 digits.

use exactmat::{BigInt, BigRational, Enclosure, ErrorKind, Exponential, IntMatrix, Method, Options, RatMatrix, lie};

fn matrix(text: &str) -> RatMatrix {
    text.parse().unwrap()
}

#[track_caller]
fn check_exp(a: &str, digits: usize, expected: &str) {
    assert_eq!(matrix(a).exp(digits).unwrap().to_string(), expected);
    for method in [Method::Auto, Method::Souriau, Method::Taylor] {
        assert_eq!(
            matrix(a).exp_with(1, digits, &Options::new().method(method).check(true)).unwrap().to_string(),
            expected,
            "{method}"
        );
    }
}

#[test]
fn the_classic_hard_exponentials() {
    // Moler and Van Loan's cancelling series.
    check_exp(
        "[[-49,24],[-64,31]]",
        18,
        "-0.73575875814475308 0.551819099658097701\n-1.47151759908826053 1.10363824071557259",
    );
    // A large hump.
    check_exp(
        "[[-30,1000000000000],[0,-31]]",
        18,
        "9.3576229688401746e-14 0.0591514586037019815\n0 3.44247710846997646e-14",
    );
    // Nearly equal eigenvalues.
    check_exp(
        "[[1.00000000000000000001,1],[1e-50,1]]",
        18,
        "2.71828182845904524 2.71828182845904524\n2.71828182845904524e-50 2.71828182845904524",
    );
    // A Jordan block.
    check_exp(
        "[[-7,1,0],[0,-7,1],[0,0,-7]]",
        12,
        "0.000911881965555 0.000911881965555 0.000455940982777\n0 0.000911881965555 0.000911881965555\n0 0 0.000911881965555",
    );
    // The Laplacian of a path, times −2000.
    check_exp(
        "[[-2000,2000,0],[2000,-4000,2000],[0,2000,-2000]]",
        12,
        "0.333333333333 0.333333333333 0.333333333333\n0.333333333333 0.333333333333 0.333333333333\n0.333333333333 0.333333333333 0.333333333333",
    );
    // A rotation by 10^6 radians.
    check_exp(
        "[[0,-1000000],[1000000,0]]",
        18,
        "0.936752127533144787 0.349993502171292952\n-0.349993502171292952 0.936752127533144787",
    );
}

#[test]
fn entries_far_apart_are_each_right() {
    check_exp("[[-1e9,0],[1,1]]", 8, "1.2495343e-434294482 0\n2.7182818e-9 2.7182818");
    let path = IntMatrix::from_fn(120, 120, |i, j| u8::from(i.abs_diff(j) == 1)).exp(8).unwrap();
    assert_eq!(path.get(0, 119).to_decimal(8).unwrap(), "1.8086169e-197");
}

#[test]
fn zeros_are_proved_or_bounded() {
    // Two paths from the first row to the last column cancel in every power.
    let cancelled = matrix("[[1,1,1,0],[0,2,0,1],[0,0,2,-1],[0,0,0,3]]");
    for found in [cancelled.exp(10).unwrap(), cancelled.log(10).unwrap()] {
        assert!([(0, 3), (1, 0)].iter().all(|&(i, j)| found.get(i, j).is_exact() && found.get(i, j).contains_zero()));
    }
    // This is √2 times a rational root, whose first entry is 0. No proof covers it.
    let doubtful = matrix("[[-2,-2],[2,0]]").sqrt(10).unwrap().get(0, 0);
    assert!(doubtful.contains_zero() && doubtful.radius().unwrap().recip() > BigInt::from(10).pow(9000).into());
    assert!(doubtful.to_decimal(10).unwrap().starts_with('±'));
}

#[test]
fn logarithms_and_roots_have_their_true_zeros() {
    assert_eq!(matrix("[[1,0],[0,2]]").log(4).unwrap().to_string(), "0 0\n0 0.6931");
    assert_eq!(matrix("[[3/5,-4/5],[4/5,3/5]]").log(4).unwrap().to_string(), "0 -0.9273\n0.9273 0");
    assert_eq!(matrix("[[1,1/3,1/18],[0,1,1/3],[0,0,1]]").log(4).unwrap().to_string(), "0 0.3333 0\n0 0 0.3333\n0 0 0");
    assert_eq!(matrix("[[-1/9,-1/9],[1/9,0]]").sqrt(4).unwrap().to_string(), "0 -0.3333\n0.3333 0.3333");
    // So near a rational root, the entry is tiny and not 0.
    assert_eq!(matrix("[[-1,-1],[1,1e-100]]").sqrt(4).unwrap().get(0, 0).to_decimal(1).unwrap(), "-5e-101");
}

#[test]
fn a_zero_of_an_exponential_is_decided() {
    // Critical damping has the entry (1 − t)·e^-t.
    let damped = Exponential::new(matrix("[[0,1],[-1,-2]]"), &Options::new()).unwrap();
    assert_eq!(damped.at(1, 4).unwrap().to_string(), "0.7358 0.3679\n-0.3679 0");
    let near = BigRational::new(BigInt::from(10).pow(200) - 1, BigInt::from(10).pow(200));
    assert_eq!(damped.at(near, 4).unwrap().get(1, 1).to_decimal(4).unwrap(), "3.679e-201");
    let table = damped.flow(&matrix("[[0],[1]]"), 2, 2, 4).unwrap();
    assert_eq!(table.to_string(), "0 0 1\n1 0.3679 0\n2 0.2707 -0.1353");
}

#[test]
fn a_mode_that_the_start_lacks_costs_nothing() {
    let flip = Exponential::new(matrix("[[0,1],[1,0]]"), &Options::new().check(true)).unwrap();
    assert_eq!(flip.apply(1e9, &matrix("[[1],[-1]]"), 4).unwrap().to_string(), "1.25e-434294482\n-1.25e-434294482");
    let at_rest = Exponential::new(matrix("[[1,-3],[-3,9]]"), &Options::new()).unwrap();
    assert_eq!(at_rest.flow(&matrix("[[1],[1/3]]"), 1e9, 1, 4).unwrap().to_string(), "0 1 0.3333\n1e9 1 0.3333");
}

#[test]
fn a_mode_that_underflows_leaves_the_others() {
    let stiff = matrix("[[-1,0],[1,-1e18]]").exp(4).unwrap();
    assert!(stiff.to_string().starts_with("0.3679 0\n3.679e-19 ±"), "{stiff}");
}

#[test]
fn an_integer_power_needs_no_exact_power() {
    let power =
        |a: &str, exponent: i64| matrix(a).powf_with(exponent, 6, &Options::new().check(true)).unwrap().to_string();
    assert_eq!(power("[[0.9,0.1],[0.2,0.8]]", 10i64.pow(12)), "0.666667 0.333333\n0.666667 0.333333");
    assert_eq!(power("[[1/2,1/2],[0,1]]", -10i64.pow(9)), "4.61298e301029995 -4.61298e301029995\n0 1");
    assert_eq!(power("[[1/3,-1/9],[1,-1/3]]", 10i64.pow(18)), "0 0\n0 0");
    // This matrix has the order 3, and its zeros come only by cancellation.
    assert_eq!(power("[[0,-1/3],[3,-1]]", 3 * 10i64.pow(15)), "1 0\n0 1");
}

#[test]
fn the_zeros_of_eigenvectors_are_proved_and_tiny_entries_are_kept() {
    let entries = |a: IntMatrix| -> Vec<String> {
        let spaces = a.eig(3).unwrap();
        spaces.iter().flat_map(|space| &space.vectors[0]).map(|entry| entry.to_text(3).unwrap()).collect()
    };
    // Entry j of vector k of this path is sin(j·k·π/21).
    let path = entries(IntMatrix::from_fn(20, 20, |i, j| u8::from(i.abs_diff(j) == 1)));
    let expected = (0..400).map(|at| (at / 20 + 1) * (at % 20 + 1) % 21 == 0);
    assert!(path.iter().map(|entry| entry == "0").eq(expected));
    let cycle = entries(IntMatrix::from_fn(8, 8, |i, j| u8::from(j == (i + 1) % 8)));
    assert!(cycle.contains(&"1i".to_owned()) && !cycle.concat().contains('±'));
    let steep = entries(IntMatrix::from_fn(3, 3, |i, j| {
        BigInt::from(10).pow(100) * i * u8::from(i == j) + u8::from(i.abs_diff(j) == 1) + u8::from(i + j == 0)
    }));
    assert_eq!(steep[..3], ["1", "-1e-100", "5e-201"]);
}

#[test]
fn a_nilpotent_matrix_has_an_exact_exponential() {
    let prepared = Exponential::new(matrix("[[0,1,0,0],[0,0,1,0],[0,0,0,1],[0,0,0,0]]"), &Options::new()).unwrap();
    assert_eq!(prepared.at(-0.5, 3).unwrap().exact().unwrap().to_string().lines().next(), Some("1 -1/2 1/8 -1/48"));
    assert_eq!(matrix("[[2,4],[-1,-2]]").exp(3).unwrap().exact(), Some(&matrix("[[3,4],[-1,-1]]")));
    assert_eq!(
        prepared.flow(&matrix("[[1],[-1],[0],[0]]"), 2, 2, 3).unwrap().to_string(),
        "0 1 -1 0 0\n1 0 -1 0 0\n2 -1 -1 0 0"
    );
}

#[test]
fn principal_values_exist_just_where_they_should() {
    assert_eq!(matrix("[[5,10],[10,20]]").sqrt(30).unwrap().to_string(), "1 2\n2 4");
    assert_eq!(matrix("[[0,0],[0,0]]").sqrt(5).unwrap().to_string(), "0 0\n0 0");
    // A pair of eigenvalues 10^-40 from the negative axis.
    assert_eq!(matrix("[[-1,1e-40],[-1e-40,-1]]").log(6).unwrap().to_string(), "5e-81 3.14159\n-3.14159 5e-81");
    for (result, kind, cause) in [
        (
            matrix("[[0,0,1],[0,0,0],[0,0,0]]").sqrt(5),
            ErrorKind::Domain,
            "no principal square root: the eigenvalue 0 is defective",
        ),
        (matrix("[[1,2],[2,4]]").log(5), ErrorKind::Domain, "singular"),
        (matrix("[[1,2],[2,1]]").powf(0.25, 5), ErrorKind::Domain, "negative real axis"),
        (matrix("[[1,1],[1,0]]").log(5), ErrorKind::Domain, "negative real axis"),
        (matrix("[[1,2],[2,4]]").powf(-0.5, 5), ErrorKind::Singular, "singular"),
        (matrix("[[2]]").log(0), ErrorKind::Argument, "digits"),
        (matrix("[[2]]").exp(usize::MAX), ErrorKind::Limit, "limit"),
        (matrix("[[1e30]]").exp(5), ErrorKind::Limit, "limit"),
        (matrix("[[0,1e5000],[-1,0]]").exp(5), ErrorKind::Limit, "norm"),
        (matrix("[[2]]").powf(BigRational::new(BigInt::from(10).pow(30), 7.into()), 5), ErrorKind::Limit, "limit"),
        (matrix("[[1,2]]").exp(5), ErrorKind::Shape, "square"),
    ] {
        let error = result.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    assert_eq!([matrix("[]").exp(5).unwrap().shape(), matrix("[]").log(5).unwrap().shape()], [(0, 0); 2]);
}

fn twist([a, b, c, x, y, z]: [f64; 6]) -> RatMatrix {
    RatMatrix::from_rows([[0.0, -z, y, a], [z, 0.0, -x, b], [-y, x, 0.0, c], [0.0; 4]]).unwrap()
}

/// Each is within a few roundings of its own size, or of `floor`.
#[track_caller]
fn assert_near(found: &[f64], expected: &Enclosure, floor: f64) {
    for (found, expected) in found.iter().zip(expected.iter().map(|entry| entry.to_f64())) {
        assert!((found - expected).abs() <= 4e-15 * expected.abs().max(floor), "{found:e} for {expected:e}");
    }
}

#[test]
fn the_closed_forms_agree_with_the_general_route_from_0_to_pi() {
    for angle in
        [0.0, 1e-200, 1e-9, 1e-4, 0.3, 0.999, 1.001, 2.5, std::f64::consts::PI - 1e-7, std::f64::consts::PI - 1e-14]
    {
        let omega = [2.0 / 7.0, -3.0 / 7.0, 6.0 / 7.0].map(|x| x * angle);
        let xi = [1.0, 0.0, 0.0, omega[0], omega[1], omega[2]];
        let (general, motion) = (twist(xi).exp(40).unwrap(), lie::se3_exp(xi));
        assert_eq!(lie::exact::se3_exp(xi, 40).unwrap().to_string(), general.to_string());
        assert_near(motion.as_flattened(), &general, angle.min(1.0));
        assert_near(lie::so3_exp(omega).as_flattened(), &lie::exact::so3_exp(omega, 20).unwrap(), angle.min(1.0));
        let back = lie::se3_log(motion).unwrap();
        assert!((0..6).all(|at| (back[at] - xi[at]).abs() <= 4e-15 * if at < 3 { 1.0 } else { angle }), "{back:?}");
    }
    assert!(
        lie::so3_log([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, -1.0]]).is_err()
            && lie::so3_log([[f64::NAN; 3]; 3]).is_err()
    );
}

#[test]
fn exact_logarithms_of_motions_agree_with_the_general_route() {
    let motion = matrix("[[2/3,-1/3,2/3,5],[2/3,2/3,-1/3,-1/2],[-1/3,2/3,2/3,0],[0,0,0,1]]");
    let (general, closed) = (motion.log(40).unwrap(), lie::exact::se3_log(&motion, 40).unwrap());
    let expected =
        [(0, 3), (1, 3), (2, 3), (2, 1), (0, 2), (1, 0)].map(|(i, j)| general.get(i, j).to_decimal(40).unwrap());
    assert_eq!(closed.to_string(), expected.join(" "));
    let half_turn = matrix("[[0,1,0],[1,0,0],[0,0,-1]]");
    assert_eq!(lie::exact::so3_log(&half_turn, 8).unwrap().to_string(), "2.2214415 2.2214415 0");
    assert_eq!(lie::exact::so3_log(&half_turn.pow(0).unwrap(), 8).unwrap().to_string(), "0 0 0");
    assert!(lie::exact::so3_log(&half_turn.scale(-1).unwrap(), 8).is_err());
}
