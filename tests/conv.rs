//! Convolutions as a user calls them.

use exactmat::conv::{self, Wrap};
use exactmat::ntt::Transform;
use exactmat::{BigInt, ErrorKind, IntMatrix, IntPoly, Method, Options};

#[test]
fn polynomials_keep_their_length() {
    let p = IntPoly::from_slice(&[1, -2, 0]).unwrap();
    assert_eq!((p.len(), p.get(1), p.get(9)), (3, (-2).into(), 0.into()));
    assert_eq!(format!("{p} / {:?}", &p * &p), "1 -2 0 / IntPoly [1, -4, 4, 0, 0]");
    assert_eq!(conv::linear(&p, &vec![BigInt::from(1)]).unwrap(), p);
    assert_eq!(IntPoly::try_from(p.as_row().transpose()).unwrap(), p);
    assert_eq!(IntPoly::try_from(IntMatrix::identity(2).unwrap()).unwrap_err().kind(), ErrorKind::Shape);
}

#[test]
fn empty_sequences_and_bad_input() {
    assert!(conv::linear(&[0u8; 0], &[1, 2]).unwrap().is_empty());
    assert!(conv::linear_mod(&[], &[], 5).unwrap().is_empty());
    assert_eq!(conv::cyclic_mod(&[], &[1], 2, 5).unwrap(), [0, 0]);
    let kind = |result: exactmat::Result<IntPoly>| result.unwrap_err().kind();
    assert_eq!(kind(conv::cyclic(&[1], &[1], 0)), ErrorKind::Argument);
    assert_eq!(kind(conv::negacyclic(&[1], &[1], usize::MAX)), ErrorKind::Limit);
    assert_eq!(kind(conv::convolve_mod(&[1], &[1], Wrap::Linear, -3, &Options::new())), ErrorKind::Argument);
    assert_eq!(
        kind(conv::convolve(&[1], &[1], Wrap::Linear, &Options::new().method(Method::Yagle))),
        ErrorKind::Argument
    );
    assert_eq!(
        kind(conv::convolve(&[1; 9000], &[1; 9000], Wrap::Linear, &Options::new().max_memory(9000))),
        ErrorKind::Limit
    );
    assert_eq!(conv::linear_mod(&[1], &[1], 0).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn words_need_not_be_reduced() {
    assert_eq!(conv::negacyclic_mod(&[u64::MAX, 9, 1], &[1, 1], 2, 7).unwrap(), [5, 2]);
    assert_eq!(conv::linear_mod(&[u64::MAX - 1; 2], &[u64::MAX - 1; 2], u64::MAX).unwrap(), [1, 2, 1]);
}

/// The square of (−1, −1, …) counts up and down again.
#[test]
fn just_past_the_longest_transform_of_a_prime() {
    for (prime, longest) in [(641, 128), (998_244_353, 1 << 23)] {
        for len in [longest / 2, longest / 2 + 1] {
            let x = vec![prime - 1; len];
            let expected = (1..2 * len).map(|at| at.min(2 * len - at) as u64 % prime);
            assert!(conv::linear_mod(&x, &x, prime).unwrap().into_iter().eq(expected), "{prime} {len}");
        }
    }
}

#[test]
fn a_transform_evaluates_at_the_roots_of_unity() {
    let (prime, transform) = (641, Transform::new(128, 641).unwrap());
    let coefficients: Vec<u64> = (0..128).map(|j| j * j * j % prime).collect();
    let roots = (1..prime).filter(|&x| (0..7).fold(x, |x, _| x * x % prime) == 1);
    let mut expected: Vec<u64> =
        roots.map(|x| coefficients.iter().rev().fold(0, |sum, c| (sum * x + c) % prime)).collect();
    let mut values = coefficients.clone();
    transform.forward(&mut values).unwrap();
    let mut sorted = values.clone();
    sorted.sort();
    expected.sort();
    assert_eq!(sorted, expected);
    transform.inverse(&mut values).unwrap();
    assert_eq!(values, coefficients);
    assert!(transform.forward(&mut [0; 64]).is_err() && transform.forward(&mut [641; 128]).is_err());
    assert!(
        [(256, 641), (96, 97), (16, 97), (32, 33), (32, 1)]
            .iter()
            .all(|&(len, prime)| Transform::new(len, prime).is_err())
    );
}
