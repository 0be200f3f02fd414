//! The commands in the docs run, and print what the docs show.

use crate::{EXACTMAT, finish, output, program};
use std::path::Path;

/// The contents of the fenced blocks of one kind, in the README and in each page.
fn blocks(kind: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages =
        root.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let texts = pages
        .filter(|page| page.extension().is_some_and(|name| name == "md"))
        .map(|page| std::fs::read_to_string(page).unwrap());
    let of_kind = |text: String| {
        text.split("```")
            .filter_map(|block| Some(block.strip_prefix(kind)?.strip_prefix('\n')?.to_owned()))
            .collect::<Vec<_>>()
    };
    texts.flat_map(of_kind).collect()
}

#[cfg(unix)]
#[test]
fn scripts_succeed() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), folder.path().join("examples"))
        .unwrap();
    let script = blocks("sh").concat().replace("cargo run --release --", "exactmat");
    let lines: Vec<&str> = script.lines().filter_map(|line| line.strip_prefix("exactmat ")).collect();
    assert!(lines.len() > 5);
    for line in lines {
        let mut shell = assert_cmd::Command::new("sh");
        finish(shell.args(["-c", &format!("\"$@\" {line}"), "sh"]).args(program(EXACTMAT)).current_dir(&folder), 0);
    }
}

#[test]
fn transcripts_are_true() {
    let text = blocks("console").concat();
    let runs: Vec<(&str, &str)> = text.split("$ exactmat ").filter_map(|run| run.split_once('\n')).collect();
    assert!(!runs.is_empty());
    for (args, shown) in runs {
        assert_eq!(output(args), shown);
    }
}
