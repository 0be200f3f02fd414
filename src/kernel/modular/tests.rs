//! Every multiplier and every step on rows, against arithmetic on big integers, on the edges of their bounds.

use super::{ModularKernel, Multiplier, Residue, RowKernel, RowsUpdate, Sign, WordModulus};
use crate::kernel::block::{Block, BlockMut};
use crate::kernel::isa::Isa;
use num_bigint::BigInt;
use num_integer::Integer;

/// The moduli on both sides of each change of type or of arithmetic, and those whose folding weights are the largest.
fn moduli() -> impl Iterator<Item = WordModulus> {
    let edges = [7, 11, 15, 23, 26, 31, 32, 39, 44, 46, 50, 53, 62, 63].map(|bits| 1u128 << bits);
    let around = edges.into_iter().flat_map(|edge| [edge - 1, edge, edge + 1]);
    let others = [1, 2, 3, 251, 26_215, 2_863_311_531, 3 << 62, (1 << 64) - 59, (1 << 64) - 1, 1 << 64];
    around.chain(others).map(|value| WordModulus::new(value).unwrap())
}

fn balanced(x: BigInt, modulus: WordModulus) -> i64 {
    ((x + modulus.half).mod_floor(&modulus.value.into()) - modulus.half).try_into().unwrap()
}

/// Residues that make sums as large as they can be: the ends of the range, and those whose digits are all extreme.
fn extremes(modulus: WordModulus) -> Vec<i64> {
    let least = balanced(-BigInt::from(modulus.half), modulus);
    let greatest = balanced(BigInt::from(least) - 1, modulus);
    let mut values = vec![least, greatest];
    let bits = modulus.residue_bits();
    for (digits, digit_bits) in [(2, bits / 2), (3, (bits + 1) / 3)].into_iter().filter(|_| bits > 32) {
        let lower_digits: i64 =
            (1..digits).map(|place| (1 << (place * digit_bits - 1)) - (1 << ((place - 1) * digit_bits))).sum();
        let top_unit = 1 << ((digits - 1) * digit_bits);
        values.push((greatest - lower_digits) / top_unit * top_unit + lower_digits);
    }
    values
}

/// Residues that look random, and among which the extremes are common.
fn mixed<T: Residue>(modulus: WordModulus, len: usize, seed: u64) -> Vec<T> {
    let extremes = extremes(modulus);
    let value = |at: u64| {
        let hash =
            (at + seed * 1000).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        extremes.get(hash as usize % 7).copied().unwrap_or_else(|| modulus.reduce((hash as i64).into()))
    };
    (0..len as u64).map(|at| T::wrap(value(at))).collect()
}

fn words<T: Residue>(residues: &[T]) -> Vec<i64> {
    residues.iter().map(|&residue| residue.into()).collect()
}

/// Calls a function with the type of residue of each modulus.
macro_rules! for_each_modulus {
    ($check:ident) => {
        for modulus in moduli() {
            match modulus.residue_bytes() {
                2 => $check::<i16>(modulus),
                4 => $check::<i32>(modulus),
                _ => $check::<i64>(modulus),
            }
        }
    };
}

fn kernels(modulus: WordModulus) -> impl Iterator<Item = ModularKernel> {
    Isa::all()
        .into_iter()
        .flat_map(move |isa| Multiplier::all_for(modulus).map(move |way| ModularKernel::new(isa, modulus, way)))
}

fn add_product<T: Residue>(kernel: &ModularKernel, result: BlockMut<T>, left: Block<T>, right: Block<T>) {
    let words = kernel.scratch_words(left.cols, right.cols);
    assert!(8.0 * words as f64 <= ModularKernel::most_scratch_bytes(kernel.modulus, left.cols, right.cols));
    kernel.add_product(result, left, right, &mut vec![0xa5a5_a5a5_a5a5_a5a5; words]);
}

fn describe(kernel: &ModularKernel) -> String {
    format!("{:?} on {:?} modulo {}", kernel.multiplier, kernel.isa, kernel.modulus.value)
}

#[test]
fn the_longest_sums_of_the_largest_residues() {
    fn check<T: Residue>(modulus: WordModulus) {
        let extremes = extremes(modulus);
        let count = extremes.len();
        for kernel in kernels(modulus) {
            let pass = kernel.multiplier.pass_terms(modulus);
            for depth in [pass, 2 * pass + 1] {
                let left: Vec<T> = (0..count * depth).map(|at| T::wrap(extremes[at / depth])).collect();
                let right: Vec<T> = (0..depth * count).map(|at| T::wrap(extremes[at % count])).collect();
                for start in [extremes[0], extremes[1]] {
                    let mut result = vec![T::wrap(start); count * count];
                    let sums = BlockMut::contiguous(&mut result, count, count);
                    add_product(
                        &kernel,
                        sums,
                        Block::contiguous(&left, count, depth),
                        Block::contiguous(&right, depth, count),
                    );
                    let sum = |at: usize| BigInt::from(extremes[at / count]) * extremes[at % count] * depth + start;
                    let expected: Vec<i64> = (0..count * count).map(|at| balanced(sum(at), modulus)).collect();
                    assert_eq!(words(&result), expected, "{}", describe(&kernel));
                }
            }
        }
    }
    for_each_modulus!(check);
}

#[test]
fn products_of_odd_shapes_change_only_their_block() {
    fn check<T: Residue>(modulus: WordModulus) {
        for (rows, depth, cols) in [(1, 1, 1), (3, 5, 37), (11, 18, 7)] {
            let stride = cols + 3;
            let left = mixed::<T>(modulus, rows * depth, 1);
            let right = mixed::<T>(modulus, depth * cols, 2);
            let before = mixed::<T>(modulus, rows * stride, 3);
            let mut expected = words(&before);
            for (at, entry) in expected.iter_mut().enumerate().filter(|(at, _)| at % stride < cols) {
                let term = |t: usize| {
                    BigInt::from(left[at / stride * depth + t].into()) * right[t * cols + at % stride].into()
                };
                *entry = balanced((0..depth).map(term).sum::<BigInt>() + *entry, modulus);
            }
            for kernel in kernels(modulus) {
                let mut entries = before.clone();
                let result = BlockMut { entries: &mut entries, stride, rows, cols };
                add_product(
                    &kernel,
                    result,
                    Block::contiguous(&left, rows, depth),
                    Block::contiguous(&right, depth, cols),
                );
                assert_eq!(words(&entries), expected, "{}", describe(&kernel));
            }
        }
    }
    for_each_modulus!(check);
}

#[test]
fn thin_updates_of_every_depth_and_scaled_rows() {
    const STRIDE: usize = 96;
    const ROWS: usize = 3;
    fn check<T: Residue>(modulus: WordModulus) {
        let cols = 9..30;
        let constant = |value: i64| vec![T::wrap(value); 8 * STRIDE];
        let extremes = extremes(modulus);
        let operands = [
            (mixed(modulus, 8 * STRIDE, 1), mixed(modulus, 8 * STRIDE, 2)),
            (constant(extremes[0]), constant(extremes[0])),
            (constant(extremes[0]), constant(extremes[1])),
        ];
        for (isa, (before, terms)) in
            Isa::all().into_iter().flat_map(|isa| operands.iter().map(move |pair| (isa, pair)))
        {
            let kernel = RowKernel::new(isa, modulus);
            assert!(kernel.is_thin(ROWS, 1, cols.len()));
            for depth in (1..=8).filter(|&depth| kernel.is_thin(ROWS, depth, cols.len())) {
                let mut entries = before.clone();
                let targets = BlockMut::contiguous(&mut entries, ROWS, STRIDE);
                let sources = Block::contiguous(terms, depth, STRIDE);
                kernel.subtract(RowsUpdate { targets, first_multiplier: 1, sources, cols: cols.clone() });
                let mut expected = words(before);
                for (i, j) in (0..ROWS).flat_map(|i| cols.clone().map(move |j| (i, j))) {
                    let term =
                        |t: usize| BigInt::from(before[i * STRIDE + 1 + t].into()) * terms[t * STRIDE + j].into();
                    expected[i * STRIDE + j] =
                        balanced(expected[i * STRIDE + j] - (0..depth).map(term).sum::<BigInt>(), modulus);
                }
                assert_eq!(words(&entries), expected, "{isa:?} modulo {}, depth {depth}", modulus.value);
            }

            let mut entries = before.clone();
            let factor: i64 = terms[0].into();
            kernel.scale(BlockMut::contiguous(&mut entries, 1, cols.end), factor);
            let mut expected = words(before);
            expected[..cols.end].iter_mut().for_each(|entry| *entry = balanced(BigInt::from(*entry) * factor, modulus));
            assert_eq!(words(&entries), expected, "{isa:?} modulo {}", modulus.value);
        }
    }
    for_each_modulus!(check);
}

#[test]
fn long_dot_products_of_the_largest_residues() {
    fn check<T: Residue>(modulus: WordModulus) {
        let rows = 5;
        let cols = 2077;
        let stride = 2080;
        let extremes = extremes(modulus);
        // The buffer is one of words, so that its rows are aligned as the kernel needs.
        let mut buffer = vec![0u64; rows * stride * size_of::<T>() / 8];
        let entries: &mut [T] = bytemuck::cast_slice_mut(&mut buffer);
        entries.copy_from_slice(&mixed(modulus, rows * stride, 1));
        entries[..stride].fill(T::wrap(extremes[0]));
        entries[stride..2 * stride].fill(T::wrap(extremes[1]));
        let matrix = Block { entries, stride, rows, cols };
        for vector in
            [vec![T::wrap(extremes[0]); cols], vec![T::wrap(modulus.reduce(-1)); cols], mixed(modulus, cols, 2)]
        {
            let dot =
                |i: usize| matrix.row(i).iter().zip(&vector).map(|(&x, &y)| BigInt::from(x.into()) * y.into()).sum();
            let expected: Vec<i64> = (0..rows).map(|i| balanced(dot(i), modulus)).collect();
            for kernel in kernels(modulus) {
                let mut product = vec![T::wrap(0); rows];
                kernel.multiply_vector(matrix, &vector, &mut product);
                assert_eq!(words(&product), expected, "{:?} modulo {}", kernel.isa, modulus.value);
            }
        }
    }
    for_each_modulus!(check);
}

#[test]
fn sums_differences_and_inverses_at_the_ends_of_the_range() {
    fn check<T: Residue>(modulus: WordModulus) {
        let len = 300;
        let x = mixed::<T>(modulus, len, 1);
        let y = mixed::<T>(modulus, len, 2);
        let block = |entries| Block::contiguous(entries, 1, len);
        let expected = |x_factor: i32, y_factor: i32| -> Vec<i64> {
            let sum = |at: usize| BigInt::from(x[at].into()) * x_factor + BigInt::from(y[at].into()) * y_factor;
            (0..len).map(|at| balanced(sum(at), modulus)).collect()
        };
        for kernel in kernels(modulus) {
            let mut result = x.clone();
            kernel.add(BlockMut::contiguous(&mut result, 1, len), None, Sign::Plus, Some(block(&y)));
            assert_eq!(words(&result), expected(1, 1));
            kernel.add(BlockMut::contiguous(&mut result, 1, len), Some(block(&x)), Sign::Minus, Some(block(&y)));
            assert_eq!(words(&result), expected(1, -1));
            kernel.negate(BlockMut::contiguous(&mut result, 1, len), block(&y));
            assert_eq!(words(&result), expected(0, -1));
        }
        for value in words(&x) {
            let inverse = BigInt::from(value).modinv(&modulus.value.into());
            assert_eq!(
                modulus.invert(value),
                inverse.map(|inverse| balanced(inverse, modulus)),
                "modulo {}",
                modulus.value
            );
        }
    }
    for_each_modulus!(check);
}
