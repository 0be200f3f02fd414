use crate::{exactmat, finish, output, refused};

const OPERANDS: &str = "[[3,2],[4,8]] [[1,5],[9,6]]";

#[test]
fn a_scheme_from_a_file() {
    let (out, err) =
        finish(&mut exactmat(&format!("mul {OPERANDS} --scheme examples/data/strassen.json --explain")), 0);
    assert!(out == "21 27\n76 68\n" && err.contains("\nmultiplications: 7\n"), "{err}");
    refused(&format!("mul {OPERANDS} --scheme Cargo.toml"), 2, "Cargo.toml: the scheme is not JSON");
    refused(&format!("mul {OPERANDS} --scheme absent.json"), 2, "absent.json");
    refused(&format!("mul {OPERANDS} --method scheme"), 2, "--scheme");
}

#[test]
fn compare_counts_skips_and_draws() {
    let rows: serde_json::Value = serde_json::from_str(&output(&format!("compare {OPERANDS} --to json"))).unwrap();
    let count = |method: &str| {
        rows.as_array().unwrap().iter().find(|row| row["method"] == method).unwrap()["multiplications"].as_u64()
    };
    assert_eq!(["classical", "strassen", "laderman", "bini", "jiang-wu"].map(count), [8, 7, 23, 10, 10].map(Some));
    let folder = tempfile::tempdir().unwrap();
    let (table, _) =
        finish(exactmat(&format!("compare {OPERANDS} --max-seconds 0 --plot p.svg")).current_dir(&folder), 0);
    assert!(table.contains("strassen     skipped: would take about") && table.lines().count() == 12, "{table}");
    let picture = std::fs::read_to_string(folder.path().join("p.svg")).unwrap();
    assert!(picture.contains(">jiang-wu<") && picture.ends_with("</svg>\n") && !picture.contains("NaN"));
    refused("compare [1,2] [1,2]", 2, "1x2 by 1x2");
}
