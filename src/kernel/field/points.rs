//! Products of transformed values, point by point: of single values, and of small matrices of them.
//!
//! Each lane of a vector is another point of the transform. So a product of matrices at a [`Vector`] of points is one
//! schoolbook product whose entries are vectors, with no shuffles.

use super::arithmetic::Arithmetic;
use super::interface::{Root, VECTOR_BYTES, Vector};
use bytemuck::{cast_slice, cast_slice_mut};

/// Multiplies wide values by those of `other`, or squares them if there is none.
#[inline(always)]
pub(super) fn multiply_values<F: Arithmetic>(f: F, data: &mut [F::Value], other: Option<&[F::Value]>) {
    match other {
        Some(other) => {
            for (other, values) in other[..data.len()].chunks_exact(F::LANES).zip(data.chunks_exact_mut(F::LANES)) {
                f.store(values, f.product(f.load(values), f.load(other)));
            }
        }
        None => {
            for values in data.chunks_exact_mut(F::LANES) {
                f.store(values, f.product(f.load(values), f.load(values)));
            }
        }
    }
}

/// See `Field::multiply_integers`.
#[inline(always)]
pub(super) fn multiply_integers<F: Arithmetic>(f: F, data: &mut [F::Value], other: &[F::Value], radix: Option<Root>) {
    for (other, values) in other[..data.len()].chunks_exact(F::LANES).zip(data.chunks_exact_mut(F::LANES)) {
        let mut product = f.product(f.lift(f.load(values)), f.lift(f.load(other)));
        if let Some(radix) = radix {
            product = f.mul(product, f.splat_root(radix));
        }
        f.store(values, f.to_integer(product));
    }
}

/// See `Field::multiply_points`.
#[inline(always)]
pub(super) fn multiply_points<F: Arithmetic>(
    f: F,
    factors: &mut [Vector],
    rows: usize,
    depth: usize,
    product: &mut [Vector],
) {
    for values in cast_slice_mut::<Vector, F::Value>(factors).chunks_exact_mut(F::LANES) {
        f.store(values, f.balance(f.reduce(f.load(values))));
    }
    let (rows, columns) = factors.split_at(rows * depth);
    multiply_matrices(f, PointFactors { rows, columns, depth }, product);
}

/// The rows of a left factor and the columns of a right one, each of `depth` consecutive entries.
#[derive(Clone, Copy)]
struct PointFactors<'a> {
    rows: &'a [Vector],
    columns: &'a [Vector],
    depth: usize,
}

/// Covers the product with tiles of two rows. The columns of a tile stay in the first-level cache while the rows pass.
#[inline(always)]
fn multiply_matrices<F: Arithmetic>(f: F, factors: PointFactors, product: &mut [Vector]) {
    let PointFactors { rows, columns, depth } = factors;
    let row_count = rows.len() / depth;
    let col_count = columns.len() / depth;
    let mut col = 0;
    while col < col_count {
        let width = if const { has_wide_tiles::<F>() } && col_count - col >= 4 { 4 } else { 2.min(col_count - col) };
        for row in (0..row_count).step_by(2) {
            let factors = PointFactors { rows: &rows[row * depth..], columns: &columns[col * depth..], depth };
            let corner = &mut product[row * col_count + col..];
            if row_count - row == 1 {
                tile_of_width::<F, 1>(f, factors, width, corner, col_count);
            } else {
                tile_of_width::<F, 2>(f, factors, width, corner, col_count);
            }
        }
        col += width;
    }
}

/// Whether the registers hold a tile of four columns. Only the instruction set with the most lanes has so many.
const fn has_wide_tiles<F: Arithmetic>() -> bool {
    F::LANES * size_of::<F::Value>() == VECTOR_BYTES
}

/// Calls [`tile`] for a `width` of 1, 2 or 4 columns.
#[inline(always)]
fn tile_of_width<F: Arithmetic, const ROWS: usize>(
    f: F,
    factors: PointFactors,
    width: usize,
    product: &mut [Vector],
    stride: usize,
) {
    match width {
        1 => tile::<F, ROWS, 1>(f, factors, product, stride),
        4 if const { has_wide_tiles::<F>() } => tile::<F, ROWS, 4>(f, factors, product, stride),
        _ => tile::<F, ROWS, 2>(f, factors, product, stride),
    }
}

/// Writes the products of the first `ROWS` rows and `COLS` columns to `product`, whose rows are `stride` apart.
#[inline(always)]
fn tile<F: Arithmetic, const ROWS: usize, const COLS: usize>(
    f: F,
    factors: PointFactors,
    product: &mut [Vector],
    stride: usize,
) {
    let PointFactors { rows, columns, depth } = factors;
    assert!(rows.len() / ROWS >= depth && columns.len() / COLS >= depth);
    for lane in (0..VECTOR_BYTES / size_of::<F::Value>()).step_by(F::LANES) {
        for start in (0..depth).step_by(f.terms()) {
            let mut sums = [[f.empty_sum(); COLS]; ROWS];
            for t in start..depth.min(start + f.terms()) {
                for (i, row_sums) in sums.iter_mut().enumerate() {
                    for (j, sum) in row_sums.iter_mut().enumerate() {
                        // SAFETY: `i < ROWS` and `t < depth`, so i·depth + t < ROWS·depth ≤ rows.len(), as asserted.
                        let x = unsafe { rows.get_unchecked(i * depth + t) };
                        // SAFETY: `j < COLS` and `t < depth`, so j·depth + t < COLS·depth ≤ columns.len(), as asserted.
                        let y = unsafe { columns.get_unchecked(j * depth + t) };
                        *sum = f.add_product(*sum, f.load(&cast_slice(x)[lane..]), f.load(&cast_slice(y)[lane..]));
                    }
                }
            }
            // The loop below reads a copy, so that `sums` is only ever indexed by constants and stays in registers.
            let finished = sums;
            for (at, &sum) in finished.as_flattened().iter().enumerate() {
                let to = &mut cast_slice_mut(&mut product[at / COLS * stride + at % COLS])[lane..];
                let part = f.finish(sum);
                let total = if start == 0 { part } else { f.reduce(f.add(f.load(to), part)) };
                f.store(to, total);
            }
        }
    }
}
