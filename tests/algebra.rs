//! Determinants, polynomials and Souriau's recurrence, through the public interface.

use exactmat::{BigInt, BigRational, ErrorKind, IntMatrix, Method, Options, RatMatrix, Souriau};

const METHODS: [Method; 6] =
    [Method::Auto, Method::Souriau, Method::PreparataSarwate, Method::Csanky, Method::Berkowitz, Method::KellerGehrig];

fn hilbert(n: usize) -> RatMatrix {
    RatMatrix::try_from_fn(n, n, |i, j| BigRational::new(1.into(), (i + j + 1).into())).unwrap()
}

#[test]
fn a_nilpotent_matrix_in_disguise_has_a_pure_power() {
    let mixer = IntMatrix::from_fn(35, 35, |i, j| i.min(j) + 1);
    let a = &mixer * IntMatrix::from_fn(35, 35, |i, j| u8::from(j == i + 1 && i % 9 != 4)) * mixer.pow(-1).unwrap();
    let expected: Vec<u8> = (0..=35).map(|power| (power == 35).into()).collect();
    for options in METHODS.map(|method| Options::new().method(method)) {
        assert_eq!(a.charpoly_with(&options).unwrap().to_vec::<u8>().unwrap(), expected);
        assert_eq!(a.modulo(37).unwrap().charpoly_with(&options).unwrap().to_vec::<u8>().unwrap(), expected);
    }
    assert_eq!(
        a.eig(5).unwrap().iter().map(|space| (space.multiplicity, space.vectors.len())).collect::<Vec<_>>(),
        [(35, 5)]
    );
}

#[test]
fn a_bound_beyond_the_range_of_floats_and_no_entries_at_all() {
    let huge = BigInt::from(1) << 2000u32;
    let (a, empty) = (IntMatrix::from_rows([[&huge]]).unwrap(), IntMatrix::zeros(0, 0).unwrap());
    for options in METHODS.map(|method| Options::new().method(method)) {
        assert_eq!(a.charpoly_with(&options).unwrap().to_vec::<BigInt>().unwrap(), [-&huge, 1.into()]);
        assert_eq!(empty.charpoly_with(&options).unwrap().to_vec::<u8>().unwrap(), [1]);
    }
    assert_eq!((a.det().unwrap(), a.inverse().unwrap().get(0, 0).recip()), (huge.clone(), huge.into()));
    assert_eq!((empty.det().unwrap(), empty.rank().unwrap(), empty.adjugate().unwrap()), (1.into(), 0, empty.clone()));
    assert!(empty.inverse().unwrap().nrows() == 0 && empty.eig(3).unwrap().is_empty());
}

#[test]
fn hilbert_matrices_have_their_known_determinants_and_integer_inverses() {
    assert_eq!(hilbert(6).det().unwrap().to_string(), "1/186313420339200000");
    let inverse = IntMatrix::try_from(hilbert(40).inverse().unwrap()).unwrap();
    assert_eq!(inverse.iter().sum::<BigInt>(), (40 * 40).into());
    assert_eq!(hilbert(9).adjugate().unwrap(), hilbert(9).inverse().unwrap().scale(hilbert(9).det().unwrap()).unwrap());
}

#[test]
fn the_recurrence_gives_what_elimination_gives() {
    let (a, options) = (hilbert(5), Options::new());
    let souriau = Souriau::new(&a, &options).unwrap();
    assert!(souriau.coefficients().iter().rev().eq(&a.charpoly().unwrap()));
    assert_eq!((souriau.det(), souriau.adjugate(), souriau.inverse()), (a.det().unwrap(), a.adjugate(), a.inverse()));
    assert_eq!(souriau.resolvent(0.5), (a.pow(0).unwrap().scale(0.5).unwrap() - &a).inverse());

    let residues = IntMatrix::from_rows([[2, 5, 0], [5, 2, 0], [1, 1, 3]]).unwrap().modulo(100).unwrap();
    let souriau = Souriau::new(&residues, &options).unwrap();
    assert_eq!(souriau.det(), residues.det().unwrap().into());
    assert_eq!(souriau.inverse().unwrap(), residues.inverse().unwrap().lift().unwrap().into());
    assert_eq!(souriau.resolvent(3).unwrap_err().kind(), ErrorKind::Singular);
}

#[test]
fn a_negative_power_of_integers_needs_an_integer_inverse() {
    let a = IntMatrix::from_rows([[1, 1], [1, 0]]).unwrap();
    assert_eq!(a.pow(-50).unwrap() * a.pow(50).unwrap(), IntMatrix::identity(2).unwrap());
    assert_eq!((a * 2i32).pow(-1).unwrap_err().kind(), ErrorKind::Overflow);
}

#[test]
fn work_over_the_memory_limit_is_refused() {
    let (a, options) = (IntMatrix::random(300, 300, 64, 1).unwrap(), Options::new().max_memory(1 << 20));
    let errors = [
        a.det_with(&options).err(),
        a.inverse_with(&options).err(),
        a.charpoly_with(&options).err(),
        Souriau::new(&a, &options).err(),
    ];
    assert_eq!(errors.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Limit); 4]);
}
