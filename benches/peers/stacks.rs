//! Our side of the stacks of `small.py`.

use crate::serve::{Job, digest_of_integers, read_words, repeat};
use exactmat::{IntMatrix, ModMatrix, Stack};

/// Loads a job on two stacks of `len` matrices. A modulus of 0 stands for none.
pub fn load(name: &str, len: usize, order: usize, modulus: u64, path: &str) -> Box<dyn Job> {
    let words: Vec<i64> = read_words(path).into_iter().map(|word| word as i64).collect();
    let (left, right) = words.split_at(len * order * order);
    let a = Stack::from_slice(len, order, order, left).unwrap();
    let b = Stack::from_slice(len, order, order, right).unwrap();
    let digest = |matrix: &IntMatrix| digest_of_integers(matrix.iter().collect());
    if modulus == 0 {
        return match name {
            "mul" => repeat(move || &a * &b, move |products| digest(&products.to_tall().unwrap())),
            _ => repeat(move || a.det().unwrap(), digest),
        };
    }
    let a = a.modulo(modulus).unwrap();
    let b = b.modulo(modulus).unwrap();
    let digest = move |matrix: &ModMatrix| digest(&matrix.lift().unwrap());
    match name {
        "mul" => repeat(move || &a * &b, move |products| digest(&products.to_tall().unwrap())),
        _ => repeat(move || a.det().unwrap(), digest),
    }
}
