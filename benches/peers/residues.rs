//! Our side of the jobs of `residues.py`.

use crate::serve::{Job, digest_of_integers, digest_of_words, read_words, repeat};
use exactmat::{IntMatrix, ModMatrix};

fn digest_of_residues(matrix: &ModMatrix) -> u64 {
    digest_of_words(&matrix.lift().unwrap().to_vec::<u64>().unwrap())
}

/// Loads a job on an m×k matrix modulo a word, and for a product on a k×n one too.
pub fn load_words(name: &str, [m, k, n]: [usize; 3], modulus: u64, path: &str) -> Option<Box<dyn Job>> {
    let words = read_words(path);
    let (left, right) = words.split_at(m * k);
    let a = IntMatrix::from_slice(m, k, left).unwrap().modulo(modulus).unwrap();
    let b = IntMatrix::from_slice(k, n, right).unwrap().modulo(modulus).unwrap();
    Some(match name {
        "mul" => repeat(move || &a * &b, digest_of_residues),
        "inv" => repeat(move || a.inverse().unwrap(), digest_of_residues),
        "rref" => repeat(move || a.rref().unwrap().matrix, digest_of_residues),
        "det" => repeat(move || a.det().unwrap(), |det| digest_of_integers(vec![det.clone()])),
        "rank" => repeat(move || a.rank().unwrap(), |&rank| rank as u64),
        "charpoly" => repeat(move || a.charpoly().unwrap(), |p| digest_of_integers(p.iter().collect())),
        _ => return None,
    })
}

/// Loads a job modulo 2.
pub fn load_bits(name: &str, [m, k, n]: [usize; 3], path: &str) -> Option<Box<dyn Job>> {
    let matrix = |rows: usize, cols: usize, words: &[u64]| {
        let bit = |i: usize, j: usize| (words[i * cols.div_ceil(64) + j / 64] >> (j % 64)) & 1;
        IntMatrix::from_fn(rows, cols, bit).modulo(2).unwrap()
    };
    let digest_of_bits = move |product: &ModMatrix| {
        let bits = product.lift().unwrap().to_vec::<u8>().unwrap();
        let to_word = |bits: &[u8]| bits.iter().rev().fold(0, |word, &bit| 2 * word + u64::from(bit));
        digest_of_words(&bits.chunks(n).flat_map(|row| row.chunks(64)).map(to_word).collect::<Vec<_>>())
    };
    let words = read_words(path);
    let (left, right) = words.split_at(m * k.div_ceil(64));
    let a = matrix(m, k, left);
    let b = matrix(k, n, right);
    Some(match name {
        "mul" => repeat(move || &a * &b, digest_of_bits),
        "rank" => repeat(move || a.rank().unwrap(), |&rank| rank as u64),
        _ => return None,
    })
}
