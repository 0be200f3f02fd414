//! Plain text, CSV and TSV, as people and programs spell them.

use crate::{assert_reads, assert_refuses, read, read_noting, reader};
use exactmat::io::Format;
use exactmat::{ErrorKind, IntMatrix, Options};

const M: &str = "1 -2\n30 4";

#[test]
fn spellings_of_one_matrix() {
    let spellings = [
        "1 -2\n30 4",
        "\u{feff}# title\r\n\r\n  +1\t-2 # note\r\n030 4\r\n",
        "1.0 -2e0\r3E+1 0.04D2\r",
        "% MATLAB\n// C\n1, -2\n30, 4 # it's \"fine\n",
        "1;-2;;\n;;;\n30;4;;\n;;;\n",
        ",,,\n,1,-2,\n,30,4,\n",
        "\"1\",\"-2\"\n=\"30\", \" 4\"\n",
        "sep=:\n1:-2\n30:4",
        "\"SEP=;\"\r\n1;-2\r\n30;4",
        "1|-2\n30|4",
        "```csv\n\u{ff11},-2\n30,4\n```",
        "| 1 | -2 |\n| 30 | 4 |",
        "1 -2;\n30 4;",
        "1\u{a0}\u{2212}2\n30\u{a0}4",
        "True -2\n3*^1 8//2",
        "x y\n1 -2\n30 4",
        "i,j\n1,-2\n30,4",
        "[m],[s]\n1,-2\n30,4",
        "Table 1\nx y\n1 -2\n30 4",
        "Results for 2024\n\n1 -2\n30 4",
        "Sales; north,,\n\"two\nlines\",\"a \"\"b\"\", c\",\n1,-2,\n30,4,",
        "A =\n\n     1    -2\n    30     4\n",
        "2\u{d7}2 Matrix{Int64}:\n  1  -2\n 30   4",
        "a,1,-2\nb,30,4",
        "h 1 -2\nk 30 4\n",
        "day;x;y\n2024-01-01;1;-2\n2024-01-02;30;4",
        "row one,1,-2\nrow 2,30,4",
        ",x,y\n0,1,-2\n1,30,4",
        ",0,1\n0,1,-2\n1,30,4",
        ",2019,2020\nnorth,1,-2\nsouth,30,4",
        "Unnamed: 0,x,y\n7,1,-2\n9,30,4",
        "    x  y\n0   1 -2\n1  30  4",
        "    0  1\n0   1 -2\n1  30  4",
        " 0 1\n0 1 -2\n1 30 4",
        "   col 0  col 1\n0      1     -2\n1     30      4",
        "\"\",\"V1\",\"V2\"\n\"1\",1,-2\n\"2\",30,4",
        "\"V1\" \"V2\"\n\"5\" 1 -2\n\"9\" 30 4",
        "V1\tV2\n1\t1\t-2\n2\t30\t4",
        "     [,1] [,2]\n[1,]    1   -2\n[2,]   30    4",
    ];
    assert_reads(&spellings.map(|text| (text, M)));
}

#[test]
fn numbers() {
    let edges =
        "9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809 99999999999999999999";
    let (nines, tiny) = ("9".repeat(38), format!("1/1{} 1/1{}", "0".repeat(38), "0".repeat(39)));
    assert_reads(&[
        (edges, edges),
        ("-0 0e99999999999999999999 12e20", "0 0 1200000000000000000000"),
        (&format!("{nines}.0 {nines}e1"), &format!("{nines} {nines}0")),
        ("1e-38 1e-39", &tiny),
        ("0.125 -2.50 .8 1e-1/3", "1/8 -5/2 4/5 1/30"),
        ("1,5;2\n3;-0,25", "3/2 2\n3 -1/4"),
        ("1,5 2,5\n3 4", "3/2 5/2\n3 4"),
        ("1.234;2,5\n1.000.000;1,234", "1234 5/2\n1000000 617/500"),
        ("1,234\t2.5\n1,000,000\t12,34,567", "1234 5/2\n1000000 1234567"),
        ("\"1,234\",5\n\"1,000\",6", "1234 5\n1000 6"),
        ("\"1,5\",\"2,25\"", "3/2 9/4"),
        ("1 234;5\n1'000'000;1_000", "1234 5\n1000000 1000"),
        ("1\u{202f}234 5\u{a0}678", "1234 5678"),
        ("1.234,5.678", "617/500 2839/500"),
        ("0 i\n-i 0", "0 1i\n-1i 0"),
        (" (1.0e+00+2.0e+00j)  (0+-1j)", "1+2i -1i"),
        ("1.0000 + 2.0000i   3.0000 - 0.5000i", "1+2i 3-1/2i"),
        ("5\n6", "5\n6"),
        ("x\n5\n6", "5\n6"),
    ]);
}

#[test]
fn a_long_first_entry_does_not_hide_the_delimiter() {
    let long = "7".repeat(9000);
    assert_reads(
        &[",", ";", "\t"].map(|delimiter| (&*format!("{long}{delimiter}3").leak(), &*format!("{long} 3").leak())),
    );
}

#[test]
fn a_header_of_empty_cells() {
    assert_eq!(read_noting(reader().header(true).empty_as_zero(true).labels(false), ";\n;;\n1;2;3").0, "0 0 0\n1 2 3");
}

#[test]
fn encodings() {
    let text = "Gr\u{f6}\u{df}e\t\u{20ac}uro\r\n1\t\u{2013}2\r\n30\t4\r\n";
    for mark in ["", "\u{feff}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(read(format!("{mark}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()), M);
        }
    }
    assert_eq!(read(b"Gr\xf6\xdfe;\x80uro\n1;\x962\n30;4"), M);
    assert_refuses(&[(&b"\xff\xfe1\0\n"[..], "UTF-16"), (b"\xff\xfe\0\0", "UTF-32"), (b"1 2\n3 4\0\n", "zero byte")]);
}

#[test]
fn doubts_name_the_flag_that_settles_them() {
    let cases = [
        ("1,234\n5,678", "--delimiter ,", reader().delimiter(b','), "1 234\n5 678"),
        ("1,234\n5,678", "--decimal point", reader().decimal_comma(false), "1234\n5678"),
        ("1,250\n5", "--decimal comma", reader().decimal_comma(true), "5/4\n5"),
        ("1,234", "--delimiter", reader().format(Format::Csv), "1 234"),
        ("1,250;2", "--decimal comma", reader().decimal_comma(true), "5/4 2"),
        ("1.250;2", "--decimal point", reader().decimal_comma(false), "5/4 2"),
        ("1.250 2,5", "--decimal comma", reader().decimal_comma(true), "1250 5/2"),
        ("100\u{a0}200", "--delimiter space", reader().delimiter(b' '), "100 200"),
        ("x,2\n3,4", "--header", reader().header(true), "3 4"),
        ("name,2020,total\n1,2,3", "--header", reader().header(true), "1 2 3"),
        ("Table 1\n1 2\n3 4", "--skip 1", reader().skip(1), "1 2\n3 4"),
        ("a 1 2", "--labels", reader().labels(true), "1 2"),
        ("a 1\nb 2\n3 4\nd 5", "--labels", reader().labels(true), "1\n2\n4\n5"),
        ("My matrix\n1 2 3\n2 5 6", "--no-labels", reader().labels(false), "1 2 3\n2 5 6"),
        ("a,b\n7,1,2\n9,3,4", "--labels", reader().labels(true), "1 2\n3 4"),
        (
            "1,2\n3,\n",
            "line 2: column 2 is empty; if that means 0, say --empty-as-zero",
            reader().empty_as_zero(true),
            "1 2\n3 0",
        ),
        ("1,\n,\n3,4", "line 1: column 2", reader().empty_as_zero(true), "1 0\n0 0\n3 4"),
        (",2,3\n4,5,6", "line 1: column 1", reader().empty_as_zero(true), "0 2 3\n4 5 6"),
        ("1\t\t3\n\t5\t6", "--empty-as-zero", reader().empty_as_zero(true), "1 0 3\n0 5 6"),
        ("a,b\n1,5,2,5", "--skip 1", reader().skip(1), "1 5 2 5"),
    ];
    assert_refuses(&cases.clone().map(|(text, flag, ..)| (text, flag)));
    for (text, _, reader, matrix) in cases {
        assert_eq!(read_noting(reader, text).0, matrix, "{text:?}");
    }
    assert!(read_noting(reader().header(false), "x y\n1 2").0.contains("line 1: \"x\" is not a number"));
}

/// One wrong, extra or missing character in a cell must never cost a row or a column.
#[test]
fn a_slip_never_changes_the_shape() {
    for (rows, cols, delimiter) in
        (1..=3).flat_map(|rows| (1..=3).flat_map(move |cols| [" ", ",", ";", "\t"].map(|d| (rows, cols, d))))
    {
        for (at, slip) in (0..rows * cols)
            .flat_map(|at| ["1O", "l2", "1x", "nan", "-", "1..2", "#N/A", "?", "x"].map(|slip| (at, slip)))
        {
            // A lone word above a single column is its name.
            if cols == 1 && at == 0 && slip == "x" {
                continue;
            }
            let cells: Vec<&str> = (0..rows * cols).map(|place| if place == at { slip } else { "12" }).collect();
            let text = cells.chunks(cols).map(|row| row.join(delimiter) + "\n").collect::<String>();
            let outcome = read(&text);
            assert!(outcome.starts_with(&format!("error: line {}", at / cols + 1)), "{text:?}: {outcome}");
        }
    }
}

#[test]
fn what_is_skipped_or_looks_rounded_is_said() {
    let notes = |text: &str| read_noting(reader(), text).1;
    let skipped = notes("My data\n,x,y\na,1,2\nb,3,4");
    assert!(
        ["line 1 as a title", "line 2 as a header", "column 1 as labels"].iter().all(|note| skipped.contains(note)),
        "{skipped}"
    );
    assert!(notes("3.000\t4").contains("--decimal comma") && notes("a,1\nb,2\nTotal,3").contains("warning"));
    assert!(notes("id,x\n1,5\n2,6\n3,7").contains("--labels") && notes("0,1,2\n5,6,7").contains("--header"));
    assert!(
        notes("1.23457E+18,2").starts_with("warning: line 1")
            && notes("2\n1234567890123450000").starts_with("warning: line 2")
    );
    for text in
        ["1 2\n3 4", "1E+18,1.5E+03", "1000000000000000000000", "1234567890123450000 1234567890123456789", "1.2345e+18"]
    {
        assert_eq!(notes(text), "", "{text}");
    }
}

#[test]
fn faults_are_named_with_their_place() {
    assert_refuses(&[
        ("1 2\n\n3", "line 3: row 2 has 1 entry, but row 1 has 2"),
        ("1,2\n3,4,5", "line 2: row 2 has 3 entries, but row 1 has 2"),
        ("1 2\n3 nan", "line 2: \"nan\" is not a number"),
        ("1 \u{1b}[2J", "line 1: \"\\u{1b}[2J\" is not a number"),
        ("\"a\nb\",c\n1,2\n3,x", "line 4"),
        ("1,2\n\"3,4", "line 2: a quote is never closed"),
        ("a 1\nb 2\nc x\nd 4", "line 3"),
        ("1;2\n3,4\n5,6", "line 1"),
        ("1,5;2.5", "\"2.5\" is not a number"),
        ("12,34,5;1", "not a number"),
        ("1 ... 3\n4 ... 6", "abridged"),
        ("1 2\n\u{22ee} \u{22ee}\n3 4", "abridged"),
        ("x,y", "not a number"),
        ("n,x,y\na,NaN,1\nb,2,3", "line 2: \"NaN\""),
        ("1.250\t2,500", "--decimal"),
        ("1/0", "zero"),
        ("1e99999999999", "over the limit"),
        (" \n# nothing\n", "empty"),
    ]);
    let endless = exactmat::io::read::<IntMatrix>(std::io::repeat(b'1'), &Options::new().max_memory(1 << 21));
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);
}
