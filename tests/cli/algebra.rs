use super::{exactmat, finish, output, refused};

#[test]
fn each_command_prints_its_answer() {
    for (args, expected) in [
        ("det [[1/2,3],[0.25,-4]]", "-11/4\n"),
        ("det []", "1\n"),
        ("det [[2,4],[3,5]] --mod 7", "5\n"),
        ("rank [[1,2,3],[2,4,6]]", "1\n"),
        ("inv [[2,4],[3,5]]", "-5/2 2\n3/2 -1\n"),
        ("inv [[2,5],[5,2]] --mod 10", "8 5\n5 8\n"),
        ("adj [[1,2],[2,4]]", "4 -2\n-2 1\n"),
        ("kernel [[1,2,3],[4,5,6]]", "1\n-2\n1\n"),
        ("rref [[1,2,3],[2,4,7],[3,6,10]]", "1 2 0\n0 0 1\n0 0 0\n"),
        ("rref [[2,1],[0,0]] --pivots", "rref:\n1 1/2\n0 0\npivots:\n1\n"),
        ("rref [[i,1],[1,-i]]", "1 -1i\n0 0\n"),
        ("rref [[1,1,0],[0,1,1],[1,0,1]] --mod 2", "1 0 1\n0 1 1\n0 0 0\n"),
        ("rowspace [[2,4],[3,6]]", "1 2\n"),
        ("columnspace [[0,2,4],[0,3,6]]", "2\n3\n"),
        ("lu [[0,2],[3,5]]", "p:\n0 1\n1 0\nl:\n1 0\n0 1\nu:\n3 5\n0 2\n"),
        ("solve [[2,4],[3,5]] [1,0]", "-5/2\n3/2\n"),
        ("pow [[2,4],[3,5]] -2", "37/4 -7\n-21/4 4\n"),
        ("pow [[3+4i]] -1", "3/25-4/25i\n"),
        ("charpoly [[2,4],[3,5]]", "x^2 - 7*x - 2\n"),
        ("charpoly [[0,1/2],[1,-1]] --to json", "[\"-1/2\", 1, 1]\n"),
        ("charpoly [[2,4],[3,5]] --mod 4 --method csanky", "x^2 + x + 2\n"),
        ("charpoly []", "1\n"),
        ("eig [[1/2,1],[0,1/2]]", "1/2 (exact), algebraic multiplicity 2, geometric multiplicity 1\n  1 0\n"),
    ] {
        assert_eq!(output(args), expected, "{args}");
        let (checked, note) = finish(&mut exactmat(&format!("{args} --check")), 0);
        assert!(checked == expected && note.contains("check: passed"), "{args}: {note}");
    }
}

#[test]
fn eigenvalues_that_are_not_rational_come_with_their_vectors() {
    let found: serde_json::Value = serde_json::from_str(&output("eig [[1,-2],[1,1]] --digits 5 --to json")).unwrap();
    assert_eq!((&found[1]["value"], &found[1]["exact"]), (&"1+1.4142i".into(), &false.into()));
    assert_eq!(found[1]["vectors"], serde_json::json!([["1", "-0.70711i"]]));
    assert!(finish(&mut exactmat("eig [[0,-1],[1,0]] --mod 7"), 0).1.contains("2 eigenvalues are not residues"));
}

#[test]
fn several_results_are_one_json_object() {
    let parsed = |args: &str| serde_json::from_str::<serde_json::Value>(&output(args)).unwrap();
    let rref = parsed("rref [[0,1,2],[0,2,5]] --pivots --to json");
    assert_eq!(rref, serde_json::json!({"rref": [[0, 1, 0], [0, 0, 1]], "pivots": [2, 3]}));
    let lu = parsed("lu [[2,4],[3,5]] --mod 7 --to json");
    assert_eq!(lu, serde_json::json!({"p": [[1, 0], [0, 1]], "l": [[1, 0], [5, 1]], "u": [[2, 4], [0, 6]]}));
}

#[test]
fn a_system_says_whether_it_has_more_solutions() {
    let (x, note) = finish(&mut exactmat("solve [[1,2],[2,4],[3,6]] [[1],[2],[3]]"), 0);
    assert!(x == "1\n0\n" && note.contains("more solutions"));
    assert_eq!(finish(&mut exactmat("solve [[1],[2]] [[3],[6]]"), 0), ("3\n".to_owned(), String::new()));
}

#[test]
fn refusals_say_which() {
    refused("inv [[3,7,10],[11,13,24],[17,19,36]]", 1, "singular");
    refused("pow [[2,0],[0,1]] -1 --mod 4", 1, "singular modulo 4");
    refused("solve [[1,2],[2,4]] [[1,1],[2,3]]", 1, "inconsistent: it has no solution for column 2");
    refused("solve [[1,2],[2,4]] [[1],[2],[3]]", 2, "needs 2 rows");
    refused("rank [[2]] --mod 6", 2, "the factor 2");
    refused("lu [[2,1],[3,1]] --mod 6", 2, "the zero divisor 3");
    refused("lu [[i]]", 2, "real matrix");
    refused("lu [[1]] --to csv", 2, "holds one matrix");
    refused("eig [[2]] --mod 6", 2, "prime");
    refused("charpoly [[1]] --method strassen", 2, "berkowitz");
    for command in ["det", "inv", "adj", "charpoly", "eig"] {
        refused(&format!("{command} [[1,2,3],[4,5,6]]"), 2, "square");
    }
}

#[test]
fn sums_transposes_and_left_vectors() {
    assert_eq!(output("transpose [[1,i/2]]"), "1\n1/2i\n");
    assert_eq!(output("add [[1,2]] [[1/2,6]] --mod 7"), "5 1\n");
    refused("sub [[1,2]] [[1],[2]]", 2, "1x2");
    assert_eq!(output("kernel [[1,2],[3,6]] --left"), "-3\n1\n");
    assert!(output("eig [[0.9,0.1],[0.2,0.8]] --left").ends_with("geometric multiplicity 1\n  2 1\n"));
}

#[test]
fn a_modulus_that_is_not_proved_prime_is_said_to_be_so() {
    assert_eq!(finish(&mut exactmat("eig [[3]] --mod 2^127-1"), 0).1, "");
    // One less than this probable prime has no factors that a short search finds, beyond a few small ones.
    let (values, note) = finish(&mut exactmat("eig [[3]] --mod 10^100+267"), 0);
    assert!(values.starts_with("3 (exact if the modulus is prime)") && note.contains("no proof"), "{values}");
}
