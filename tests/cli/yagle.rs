use crate::{exactmat, finish, output, refused};

const EXAMPLE: &str = "mul [[2,4],[3,5]] [[9,8],[7,6]] --method yagle";

#[test]
fn the_trace_in_the_manual_is_the_real_one() {
    let (out, err) =
        finish(&mut exactmat(&format!("{EXAMPLE} --order 6 --scale 2 --transform-modulus 5419 --trace")), 0);
    assert_eq!(out, "46 40\n62 54\n");
    assert!(err.contains("products: 3731, 4197, 4627, 3448, 2683, 2177\n"));
    assert!(include_str!("../../docs/yagle.md").contains(&err), "{err}");
}

#[test]
fn counts_widths_and_refusals() {
    let (_, err) = finish(&mut exactmat(&format!("{EXAMPLE} --blocks 2x1x2,1x2x1 --order 3,2 --explain")), 0);
    assert!(
        err.contains("\nmultiplications: 6\nwidth: ") && err.contains("level 2: 1x2 by 2x1 blocks, order 2"),
        "{err}"
    );
    refused(&format!("{EXAMPLE} --order 6 --scale 6"), 2, "power of two");
    refused(&format!("{EXAMPLE} --order 1 --scale 10"), 2, "too small");
    refused(&format!("{EXAMPLE} --blocks 2x3"), 2, "2x3x2");
    refused("mul [1] [1] --method classical --order 6", 2, "--method yagle");
}

#[test]
fn the_default_is_a_true_transform_on_a_modulus_of_the_finder() {
    let (out, err) = finish(&mut exactmat(&format!("{EXAMPLE} --explain")), 0);
    assert_eq!(out, "46 40\n62 54\n");
    let order = err.split(", order ").nth(1).and_then(|rest| rest.split(',').next()).unwrap();
    assert!(order.parse::<usize>().unwrap() >= 3 && err.contains("root 2^") && !err.contains("as given"), "{err}");

    let (_, err) = finish(&mut exactmat(&format!("{EXAMPLE} --order 1 --explain")), 0);
    assert!(err.contains("\nmultiplications: 1\n") && !err.contains("as given"), "{err}");
}

#[test]
fn the_finder() {
    assert!(output("modulus --order 6 --bits 12 --list").lines().any(|line| line.starts_with("5419 7  # ")));
    let found: serde_json::Value = serde_json::from_str(&output("modulus --order 6 --bits 12 --to json")).unwrap();
    assert_eq!((&found["modulus"], &found["root_exponent"]), (&"5419".into(), &7.into()));
    refused("modulus --order 0 --bits 64", 2, "order");
}

#[test]
fn tables_are_written_and_checked() {
    let folder = tempfile::tempdir().unwrap();
    let tables = |args: &str, status| {
        let mut command = assert_cmd::Command::from_std(crate::process(env!("CARGO_BIN_EXE_tables")));
        finish(command.args(args.split(' ')).current_dir(&folder), status).1
    };
    assert!(tables("--max 30 --out new --check", 2).contains("factors.tsv"));
    assert!(tables("--max 30 --out new", 0).contains("45 of 45 parts factored"));
    assert!(tables("--max 30 --out new --check", 0).contains("up to date"));
    assert!(tables("--max 31 --out new --check", 1).contains("factors.tsv differs from line 60"));
    assert!(tables("--max 0 --out new", 2).contains("at least 1"));
    assert!(
        std::fs::read_to_string(folder.path().join("new/factors.tsv"))
            .unwrap()
            .ends_with("30\t-\t3 3 7 11 31 151 331\n")
    );
}
