use crate::{exactmat, finish, output, refused};

#[test]
fn kinds_moduli_and_methods() {
    assert_eq!(output("conv [1,2,0] [[3],[4]]"), "3 10 8 0\n");
    assert_eq!(output("conv [1,2] [3,4] --negacyclic 2 --mod 100000000000000000000"), "99999999999999999995 10\n");
    assert_eq!(output("conv [] [3,4]"), "");
    for method in ["schoolbook", "karatsuba", "toom3", "ntt", "shift"] {
        let args =
            format!("conv [2,6,16,40] [519,0,36,0,96] --cyclic 6 --mod 5419 --method {method} --explain --check");
        let (out, err) = finish(&mut exactmat(&args), 0);
        assert_eq!(out, "2574 1535 2957 4719 768 2016\n");
        assert!(err.contains(&format!("\nmethod: {method}\n")) && err.contains("\ncheck: "), "{err}");
    }
}

#[test]
fn refusals() {
    refused("conv [1] [1] --cyclic 0", 2, "cyclic");
    refused("conv [1] [1] --mod 0", 2, "modulus");
    refused("conv [1] [1] --cyclic 999999999999999", 2, "limit");
    refused("conv [[1,2],[3,4]] [1]", 2, "not 2x2");
    refused("conv [1] [1] --method yagle", 2, "karatsuba");
    refused("mul [1] [1] --method ntt", 2, "multimodular");
}

#[test]
fn transforms_of_rows_and_of_a_column() {
    assert_eq!(output("ntt [[0,1,0,0],[1,1,1,-16]] --mod 17"), "1 16 13 4\n4 0 0 0\n");
    assert_eq!(output("ntt [[1],[16],[13],[4]] --mod 17 --inverse"), "0\n1\n0\n0\n");
    assert_eq!(output("ntt [0,1/2] --mod 17 --negacyclic"), "15 2\n");
    refused("ntt [1,2]", 2, "--mod 998244353");
    refused("ntt [1,2,3] --mod 17", 2, "power of two");
    refused("ntt [1,2,3,4] --mod 7", 2, "1 modulo 4");
    refused("ntt [1,2] --mod 18446744073709551629", 2, "below 2^64");
    refused("ntt [1,2+3i] --mod 17", 2, "complex");
}

#[test]
fn a_million_digits_come_back() {
    let digits = "1234567890".repeat(100_000);
    let (out, _) = finish(exactmat("mul - [-10]").write_stdin(digits.clone()), 0);
    assert!(out == format!("-{digits}0\n"));
}
