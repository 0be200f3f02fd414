//! Reading and writing.

use exactmat::io::{self, Format};
use exactmat::{ErrorKind, IntMatrix, Options};

fn read(text: &str) -> String {
    text.parse::<IntMatrix>().map_or_else(|error| error.to_string(), |matrix| matrix.to_string())
}

fn market(rest: &str) -> String {
    read(&format!("%%MatrixMarket matrix {rest}"))
}

#[test]
fn spellings_of_one_matrix() {
    let spellings = [
        "1 -2\n30 4",
        "\u{feff}# title\r\n\r\n  +1\t-2 # note\r\n030 4\r\n",
        "1.0 -2e0\r3E+1 0.04e2\r",
        "[[1,-2],[30,4]]",
        " [ [1 -2]\n [30, 4,], ]\n",
        "%%MatrixMarket matrix array real general\n% note\n2 2\n1\n3.0e1\n-2\n4\n",
        "%%matrixmarket  MATRIX Coordinate integer general\n\n2 2 5\n2 2 4\n1 1 1\n2 1 10\n1 2 -2\n2 1 20\n",
    ];
    for text in spellings {
        assert_eq!(read(text), "1 -2\n30 4", "{text:?}");
    }
}

#[test]
fn numbers_on_the_edge_of_a_word() {
    let edges =
        "9223372036854775807 9223372036854775808 -9223372036854775808 -9223372036854775809 99999999999999999999";
    assert_eq!(read(edges), edges);
    assert_eq!(read("-0 0e99999999999999999999 12e20"), "0 0 1200000000000000000000");
}

#[test]
fn symmetries() {
    assert_eq!(market("array integer symmetric\n2 2\n1\n2\n3"), "1 2\n2 3");
    assert_eq!(market("array integer skew-symmetric\n3 3\n1\n2\n3"), "0 -1 -2\n1 0 -3\n2 3 0");
    assert_eq!(market("coordinate pattern symmetric\n2 2 2\n1 1\n2 1"), "1 1\n1 0");
    let least = "coordinate integer skew-symmetric\n2 2 1\n2 1 -9223372036854775808";
    assert_eq!(market(least), "0 9223372036854775808\n-9223372036854775808 0");
}

#[test]
fn faults_are_named_with_their_place() {
    let faults = [
        (read("1 2\n\n3"), "line 3: row 2 has 1 entry, but row 1 has 2"),
        (read("1 2\n3 nan"), "line 2: \"nan\" is not a number"),
        (read("1 \u{1b}[2J"), "line 1: \"\\u{1b}[2J\" is not a number"),
        (read("1e99999999999"), "over the limit"),
        (read(" \n"), "empty"),
        (read("[[1,2],[3]]"), "row 2 has 1 entry"),
        (read("[[1,2],\n[3,,4]]"), "line 2: row 2: expected a number, but found \",\""),
        (read("[[1,2]"), "a closing bracket is missing"),
        (read("[[1]] 2"), "expected nothing after the matrix"),
        (read(&"[".repeat(100_000)), "expected a number"),
        (market("coordinate integer general\n2 2 3\n1 1 1"), "calls for 3 entries, but the file ends after 1"),
        (market("array integer general\n1 1\n1\n2"), "line 4: there are more entries"),
        (market("coordinate integer general\n2 2 1\n3 1 1"), "line 3: the row is \"3\", but must be from 1 to 2"),
        (market("coordinate pattern general\n2 2 1\n1 1 5"), "line 3: expected a row and a column"),
        (market("coordinate integer general\n1000000000 1000000000 1\n1 1 1"), "limit"),
        (market("array integer general\n4294967296 4294967296"), "limit"),
        (market("array integer symmetric\n2 3"), "must be square, not 2x3"),
        (market("coordinate integer symmetric\n2 2 2\n1 2 1\n2 1 1"), "both (1, 2) and (2, 1)"),
        (market("coordinate integer skew-symmetric\n2 2 1\n1 1 1"), "entry (1, 1) is not zero"),
        (market("array text general"), "line 1: the field is \"text\""),
    ];
    for (message, expected) in faults {
        assert!(message.contains(expected), "{message:?} lacks {expected:?}");
    }
    assert_eq!(
        io::read::<IntMatrix>(std::io::repeat(b'1'), &Options::new().max_memory(1 << 21)).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn what_is_written_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    let dense = [1, 8, 64, 65, 700].map(|bits| IntMatrix::random(3, 5, bits, 1).unwrap());
    for matrix in dense.into_iter().chain([IntMatrix::identity(6).unwrap() * u128::MAX]) {
        for name in ["a.txt", "a.MTX"] {
            let path = folder.path().join(name);
            io::save(&path, &matrix, Format::from_path(&path).unwrap()).unwrap();
            assert_eq!(io::load::<IntMatrix>(&path, &Options::new()).unwrap(), matrix);
        }
    }
    let (empty, path) = (IntMatrix::zeros(3, 0).unwrap(), folder.path().join("empty"));
    io::save(&path, &empty, Format::MatrixMarket).unwrap();
    assert_eq!(io::load::<IntMatrix>(&path, &Options::new()).unwrap(), empty);
}
