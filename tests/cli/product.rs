use crate::{exactmat, finish, output, refused};
use std::io::Read;
use std::process::Stdio;

#[test]
fn products_of_literals_files_and_standard_input() {
    assert_eq!(output("mul [[2,4],[3,5]] [[9,8],[7,6]]"), "46 40\n62 54\n");
    assert_eq!(output("mul [1,2,3] [[4],[5],[6]] [[1,-1]] --threads 1"), "32 -32\n");
    assert_eq!(finish(exactmat("mul - -").write_stdin("1 1\n1 0\n"), 0).0, "2 1\n1 1\n");
    assert_eq!(output("mul [[1],[2]] [3] --to mtx"), "%%MatrixMarket matrix array integer general\n2 1\n3\n6\n");
}

#[test]
fn the_samples_are_inverses() {
    let product = output("mul examples/data/pascal.mtx examples/data/pascal-inverse.mtx");
    assert_eq!(product.parse(), exactmat::IntMatrix::identity(40));
}

#[test]
fn every_instruction_set_and_method_gives_the_same_file() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str, isa: &str| finish(exactmat(args).current_dir(&folder).env("EXACTMAT_ISA", isa), 0);
    run("random 40 40 --bits 90 --seed 3 -o a.mtx", "");
    run("mul a.mtx a.mtx -o c.txt", "");
    for isa in ["portable", "avx2", "avx512", "neon"] {
        for method in ["classical", "multimodular"] {
            let (out, err) = run(&format!("verify a.mtx a.mtx c.txt --method {method} --explain --check"), isa);
            assert!(out.is_empty() && err.contains(&format!("method: {method}\n")) && err.contains("2^-64"));
            for name in ["kernel", "moduli", "bound", "memory", "time"] {
                assert!(err.contains(&format!("\n{name}: ")), "{err}");
            }
            assert!(isa != "portable" || err.contains("kernel: portable"));
            assert!(isa != "avx2" || !err.contains("avx512"));
        }
    }
    assert!(finish(exactmat("mul [1] [1]").env("EXACTMAT_ISA", "sse"), 2).1.contains("EXACTMAT_ISA"));
}

#[test]
fn refusals() {
    refused("verify [[3,2],[4,8]] [[1,5],[9,6]] [[21,27],[76,69]]", 1, "row 2, column 2 of the product is 68, not 69");
    refused("mul [[1,2,3],[4,5,6]] [[1,2],[3,4]]", 2, "2x3 by 2x2");
    refused("mul [[1]] [[1,2],[3]]", 2, "operand 2: row 2");
    refused("mul absent.txt [[1]]", 2, "absent.txt");
    refused("mul [[1]]", 2, "required");
    refused("mul [[1]] [[1]] --method guess", 2, "multimodular");
    refused("mul [[1]] [[1]] -o absent/c.txt", 2, "absent/c.txt");
    refused("mul [[1]] [[1]] --threads 0", 2, "--threads");
    refused("random 1000000000 1000000000 --bits 64", 2, "limit");
    refused("random 1000 1000 --bits 64 --max-memory 1M", 2, "7.6 MiB of memory, over the limit of 1.0 MiB");
}

#[test]
fn an_existing_file_survives_failures() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("kept.txt"), "7\n").unwrap();
    for args in ["mul [1,2] [1,2]", "mul [x] [1]", "random 9 9 --bits 64 --max-memory 9"] {
        finish(exactmat(&format!("{args} -o kept.txt")).current_dir(&folder), 2);
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("kept.txt")).unwrap(), "7\n");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = crate::process(crate::EXACTMAT);
    command.args(["random", "1000", "1000", "--bits", "64"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert!(ended.status.success() && ended.stderr.is_empty());
}
