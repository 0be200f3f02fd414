//! `.npy`, `.exm` and gzip.

use crate::{assert_refuses, gzip, read, read_noting, reader, written};
use exactmat::io::{self, Contents, Format, Style};
use exactmat::{BigInt, ComplexMatrix, IntMatrix, ModMatrix, Options, RatMatrix};
use std::io::ErrorKind;

fn npy(descr: &str, by_columns: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {by_columns}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x02\x00", &(header.len() as u32).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn every_type_of_numpy_in_both_byte_orders() {
    let quarter = if cfg!(target_arch = "x86_64") { 0xdead_bffd_8000_0000_0000_0000 } else { 0xbffd << 112 };
    let cases: [(&str, u128, &str); 12] = [
        ("b1", 1, "1"),
        ("i1", 0x80, "-128"),
        ("u1", 0x80, "128"),
        ("i2", 0xfffe, "-2"),
        ("u4", 0xffff_fffe, "4294967294"),
        ("i8", 1 << 63, "-9223372036854775808"),
        ("u8", u64::MAX.into(), "18446744073709551615"),
        ("f2", 0x7bff, "65504"),
        ("f2", 1, "1/16777216"),
        ("f4", 0.1f32.to_bits().into(), "13421773/134217728"),
        ("f8", (-1e22f64).to_bits().into(), "-10000000000000000000000"),
        ("f16", quarter, "-1/4"),
    ];
    for (code, bits, value) in cases {
        let mut bytes = bits.to_le_bytes()[..code[1..].parse().unwrap()].to_vec();
        assert_eq!(read(npy(&format!("<{code}"), "False", "()", &bytes)), value);
        bytes.reverse();
        assert_eq!(read(npy(&format!(">{code}"), "False", "(1,)", &bytes)), value);
    }
    assert_eq!(read(npy(">c8", "False", "(1, 1)", &[1.5f32.to_be_bytes(), (-2f32).to_be_bytes()].concat())), "3/2-2i");
    assert_eq!(read(npy("|i1", "True", "(2, 3)", &[1, 4, 2, 5, 3, 6])), "1 2 3\n4 5 6");
    let floats = [f64::MAX, f64::MIN_POSITIVE, 5e-324, -0.0, 2f64.powi(64), 2f64.powi(-120), 2f64.powi(-121)];
    assert_eq!(
        read(npy("<f8", "False", "(7,)", &floats.map(f64::to_le_bytes).concat())),
        RatMatrix::from_rows([floats]).unwrap().to_string()
    );
}

#[test]
fn bad_arrays() {
    assert_refuses(&[
        (npy("|O", "False", "(1,)", b"\x80\x04"), "pickle"),
        (b"\x80\x04\x95".to_vec(), "pickle"),
        (npy("<U3", "False", "(1,)", b""), "\"<U3\" is not a kind of number"),
        (npy("|i1", "False", "(2, 2)", &[1]), "ends after 1 of its 4"),
        (npy("|i1", "False", "(1,)", &[1, 2]), "more data"),
        (npy("|i1", "False", "(1, 1, 1)", &[1]), "3 dimensions"),
        (npy("|i1", "False", "(1000000000, 1000000000)", &[1]), "limit"),
        (npy("<f2", "True", "(2, 1)", &[0, 0, 0, 0x7e]), "row 2, column 1: NaN"),
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "limit"),
    ]);
    assert!(read_noting(reader().format(Format::Npy), "1 2").0.contains("does not start as an .npy"));
}

#[test]
fn a_format_that_cannot_hold_an_entry_writes_nothing() {
    let cases = [
        ("1 18446744073709551616", Format::Npy, "row 1, column 2"),
        ("-1 9223372036854775808", Format::Npy, "64-bit integers"),
        ("1/2 1/3", Format::Npy, "row 1, column 2"),
        ("1/2 1/3", Format::MatrixMarket, "row 1, column 2"),
        ("1/2", Format::Fplll, "only integers"),
        ("1", Format::Xlsx, "only read"),
    ];
    for (text, format, cause) in cases {
        let mut bytes = Vec::new();
        let error = io::write(&mut bytes, &text.parse::<RatMatrix>().unwrap(), format).unwrap_err();
        assert!(
            error.kind() == ErrorKind::InvalidInput && error.to_string().contains(cause) && bytes.is_empty(),
            "{error}"
        );
    }
    let rounded =
        written(&"1/3".parse::<RatMatrix>().unwrap(), Style::from(Format::Npy).digits(17.try_into().unwrap()));
    assert_eq!(rounded[128..], (1f64 / 3.0).to_le_bytes());
}

/// These files stay as they are for good.
#[test]
fn stored_samples_of_version_1() {
    let huge = BigInt::from(-3).pow(2001);
    let samples: [(&[u8], String, Option<BigInt>); 4] = [
        (include_bytes!("samples/integers-v1.exm"), "1 -2 300\n-4 5 6".to_owned(), None),
        (include_bytes!("samples/uneven-v1.exm"), format!("{huge} 0 1 2\n3 4 5 -6"), None),
        (
            include_bytes!("samples/complex-v1.exm"),
            "1/2+1/3i -100000\n36893488147419103232/7 5000000000i".to_owned(),
            None,
        ),
        (include_bytes!("samples/residues-v1.exm"), "100+1i 2".to_owned(), Some(101.into())),
    ];
    for (bytes, text, modulus) in samples {
        let contents: Contents = io::read(bytes, &Options::new()).unwrap();
        assert_eq!((contents.matrix.to_string(), contents.modulus), (text, modulus));
        for at in 0..bytes.len() {
            let mut damaged = bytes.to_vec();
            damaged[at] ^= 1 << (at % 8);
            assert!(read(&damaged).starts_with("error") && read(&bytes[..at]).starts_with("error"), "byte {at}");
        }
    }
}

#[test]
fn exm_keeps_the_modulus() {
    for modulus in [BigInt::from(1), 2.into(), 101.into(), BigInt::from(7).pow(99)] {
        let a = IntMatrix::random(3, 4, 300, 1).unwrap().modulo(modulus).unwrap();
        assert_eq!(io::read::<ModMatrix>(&written(&a, Format::Exm)[..], &Options::new()).unwrap(), a);
    }
    assert!(
        io::read::<ComplexMatrix<ModMatrix>>(&b"1"[..], &Options::new())
            .unwrap_err()
            .to_string()
            .contains("no modulus")
    );
}

/// A file with right checksums.
fn exm(version: u32, flags: u32, [rows, cols]: [u64; 2], blocks: &[(u64, &[u8])]) -> Vec<u8> {
    let sealed = |bytes: Vec<u8>| [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat();
    let header = [
        &b"\x89EXM\r\n\x1a\n"[..],
        &version.to_le_bytes(),
        &flags.to_le_bytes(),
        &rows.to_le_bytes(),
        &cols.to_le_bytes(),
    ];
    let block = |&(size, bytes): &(u64, &[u8])| {
        [sealed([size, bytes.len() as u64].map(u64::to_le_bytes).concat()), sealed(bytes.to_vec())]
    };
    [sealed(header.concat())].into_iter().chain(blocks.iter().flat_map(block)).flatten().collect()
}

#[test]
fn contradictory_exm_files() {
    assert_eq!(read(exm(1, 2, [1, 2], &[(1, &[255, 3]), (2, &[2, 0, 0, 0])])), "-1/2 3");
    assert_refuses(&[
        (exm(2, 0, [1, 1], &[(1, &[1])]), "version 2"),
        (exm(1, 8, [1, 1], &[(1, &[1])]), "flags"),
        (exm(1, 0, [1, 2], &[(1, &[1])]), "cannot hold"),
        (exm(1, 0, [1, 1], &[(3, &[1, 0, 0])]), "cannot hold"),
        (exm(1, 0, [1, 1], &[(0, &[9, 0, 0, 0, 0, 0, 0, 0])]), "do not add up"),
        (exm(1, 2, [1, 1], &[(1, &[2]), (1, &[4])]), "lowest terms"),
        (exm(1, 1, [1, 1], &[(1, &[0]), (1, &[4])]), "not positive"),
        (exm(1, 0, [1, 1], &[(1, &[1]), (1, &[1])]), "more data"),
        (exm(1, 0, [1 << 40, 1 << 40], &[(1, &[1])]), "limit"),
    ]);
}

#[test]
fn gzip_in_members_cut_short_or_without_end() {
    let packed = [gzip(b"1 2\n"), gzip(b"3 4\n")].concat();
    assert_eq!(read(&packed), "1 2\n3 4");
    let mut damaged = packed.clone();
    damaged[packed.len() - 6] ^= 1;
    assert_refuses(&[
        (packed[..packed.len() - 3].to_vec(), "truncated"),
        (damaged, "corrupt"),
        (gzip(&packed), "gzipped twice"),
        (gzip(&vec![b'0'; 1 << 20]).repeat(513), "over the limit of 512 MiB"),
    ]);
}
