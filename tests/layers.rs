//! The order of the library's layers, read from its source.

use std::path::{Path, PathBuf};

/// Each folder of `src/` may use only those before it.
const LAYERS: [&str; 18] = [
    "kernel", "runtime", "storage", "modulus", "ntt", "bigint", "matrix", "small", "conv", "matmul", "rings", "poly",
    "solve", "ball", "souriau", "stack", "lie", "io",
];

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files under `path` that are not tests.
fn files(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name == "tests") {
        Vec::new()
    } else if path.is_dir() {
        path.read_dir().unwrap().flat_map(|entry| files(&entry.unwrap().path())).collect()
    } else {
        vec![path.to_owned()]
    }
}

/// The word after each `crate::`, outside comments and the tests at the end of the file.
fn used_roots(text: &str) -> Vec<&str> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = lines.flat_map(|line| line.split("crate::").skip(1));
    paths.map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()).collect()
}

#[test]
fn every_folder_is_a_layer() {
    let folders = source().read_dir().unwrap().map(|entry| entry.unwrap()).filter(|entry| entry.path().is_dir());
    let mut found: Vec<_> = folders.map(|entry| entry.file_name()).filter(|name| name != "bin").collect();
    let mut expected = LAYERS;
    found.sort();
    expected.sort();
    assert_eq!(found, expected);
}

/// A name that is taken from the crate's root is no layer, so that fails too.
#[test]
fn each_layer_uses_only_those_before_it() {
    let mut faults = Vec::new();
    let mut uses = 0;
    for (at, layer) in LAYERS.iter().enumerate() {
        for file in files(&source().join(layer)) {
            for root in used_roots(&std::fs::read_to_string(&file).unwrap()) {
                uses += 1;
                if !LAYERS[..=at].contains(&root) {
                    faults.push(format!("{} uses crate::{root}", file.display()));
                }
            }
        }
    }
    assert!(uses > 1000, "only {uses} uses were found");
    assert!(faults.is_empty(), "{faults:#?}");
}
