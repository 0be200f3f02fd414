//! Takes the entries to their values modulo 2^K + 1, multiplies matrices at each point, and comes back.

use super::parameters::Shifts;
use crate::matmul::route::Task;
use crate::matrix::{IntMatrix, IntView};
use crate::ntt::fermat::Fermat;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::{memory, parallel};
use crate::storage::{Entry, Output, add_shifted, extension};

/// The residues of all the entries of a matrix at one point, row after row.
type Point = Vec<u64>;

pub(super) fn multiply(route: &Shifts, context: Context, task: Task) -> Result<IntMatrix> {
    let problem = task.problem;
    let ring = Fermat::find(route.ring.len, route.sum_bits)?;
    let work = Work { ring, piece_bits: route.piece_bits, threads: problem.threads };
    let left = work.points_of(task.a)?;
    let right = if task.a.is(task.b) { Vec::new() } else { work.points_of(task.b)? };
    let value_bytes: usize = left.iter().chain(&right).map(|point| size_of_val(&point[..])).sum();
    let context = context.inner_counted().holding(task.a.bytes() + task.b.bytes() + value_bytes as f64);

    let mut right = right.into_iter();
    let mut products = Vec::with_capacity(ring.len);
    for left in left {
        let left = work.matrix_of(left, task.a.shape())?;
        let right = right.next().map(|right| work.matrix_of(right, task.b.shape())).transpose()?;
        let product = context.product(left.as_view(), right.as_ref().unwrap_or(&left).as_view())?;
        products.push(work.residues_of(product.as_view())?);
    }

    let entry_count = problem.m * problem.n;
    let entry_limbs = problem.bound.bits().div_ceil(64);
    let limbs = work.entries_of(&products, entry_count, entry_limbs)?;
    drop(products);
    Ok(IntMatrix::from_storage(problem.m, problem.n, Output::from_limbs(entry_count, entry_limbs, limbs).finish()?))
}

/// What the steps of one product share.
struct Work {
    ring: Fermat,
    piece_bits: usize,
    threads: usize,
}

impl Work {
    /// Transforms every entry of `matrix`. The values are integers in two's complement, as near to zero as can be.
    fn points_of(&self, matrix: IntView) -> Result<Vec<Point>> {
        let width = self.ring.width();
        let point_limbs = matrix.len() * width;
        let mut points: Vec<Point> = (0..self.ring.len).map(|_| memory::zeroed(point_limbs)).collect::<Result<_>>()?;
        let part_limbs = parallel::piece_len(point_limbs, width, self.threads);
        let parts = parallel::columns_of(points.iter_mut().map(Vec::as_mut_slice), point_limbs, part_limbs);
        parallel::for_each(self.threads, parts, |(first_limb, mut parts)| {
            let mut values = vec![0; self.ring.len * width];
            let mut spare = Vec::new();
            for at in (0..parts[0].len()).step_by(width) {
                let index = (first_limb + at) / width;
                self.cut(matrix.entry(index / matrix.ncols(), index % matrix.ncols()), matrix.span().bits, &mut values);
                self.ring.evaluate(&mut values, &mut spare);
                for (part, value) in parts.iter_mut().zip(values.chunks_exact(width)) {
                    part[at..at + width].copy_from_slice(value);
                }
            }
            Ok(())
        })?;
        Ok(points)
    }

    /// Cuts an entry of at most `bits` bits into pieces, one to a residue. Only the last piece has a sign.
    fn cut(&self, entry: Entry, bits: usize, residues: &mut [u64]) {
        let pieces = bits.div_ceil(self.piece_bits);
        let whole_limbs = self.piece_bits / 64;
        residues.fill(0);
        for (piece, residue) in residues.chunks_exact_mut(self.ring.width()).take(pieces).enumerate() {
            let is_last = piece + 1 == pieces;
            let limbs = if is_last { &mut residue[..] } else { &mut residue[..=whole_limbs] };
            for (at, limb) in limbs.iter_mut().enumerate() {
                *limb = entry.window(piece * self.piece_bits + 64 * at);
            }
            if !is_last {
                residue[whole_limbs] &= (1 << (self.piece_bits % 64)) - 1;
            }
        }
    }

    fn matrix_of(&self, point: Point, (rows, cols): (usize, usize)) -> Result<IntMatrix> {
        Ok(IntMatrix::from_storage(rows, cols, Output::from_limbs(rows * cols, self.ring.width(), point).finish()?))
    }

    /// The entries of the product at one point, reduced and divided by the length.
    fn residues_of(&self, product: IntView) -> Result<Point> {
        let width = self.ring.width();
        let mut residues: Point = memory::zeroed(product.len() * width)?;
        parallel::for_each_piece(self.threads, &mut residues, width, &|first_limb, residues| {
            let mut limbs = vec![0; 2 * width];
            for (index, residue) in (first_limb / width..).zip(residues.chunks_exact_mut(width)) {
                product.entry(index / product.ncols(), index % product.ncols()).write(&mut limbs);
                self.ring.reduce_and_divide(&mut limbs, residue);
            }
            Ok(())
        })?;
        Ok(residues)
    }

    /// Transforms back, and gives `count` entries of `entry_limbs` limbs each.
    fn entries_of(&self, points: &[Point], count: usize, entry_limbs: usize) -> Result<Vec<u64>> {
        let width = self.ring.width();
        let mut limbs: Vec<u64> = memory::zeroed(count * entry_limbs)?;
        parallel::for_each_piece(self.threads, &mut limbs, entry_limbs, &|first_limb, entries| {
            let mut values = vec![0; self.ring.len * width];
            let mut spare = Vec::new();
            for (index, entry) in (first_limb / entry_limbs..).zip(entries.chunks_exact_mut(entry_limbs)) {
                for (value, point) in values.chunks_exact_mut(width).zip(points) {
                    value.copy_from_slice(&point[index * width..][..width]);
                }
                self.ring.interpolate(&mut values, 1, &mut spare);
                self.join(&values, entry);
            }
            Ok(())
        })?;
        Ok(limbs)
    }

    /// Adds up the coefficients, each a piece above the one before, in `entry`, which starts as zeros.
    ///
    /// The sum so far is below 2^(shift + K + 1) in size. So it is kept in the limbs that hold so much, and its sign is
    /// extended as it grows.
    fn join(&self, coefficients: &[u64], entry: &mut [u64]) {
        let width = self.ring.width();
        let mut used = 1;
        for (piece, coefficient) in coefficients.chunks_exact(width).enumerate() {
            let shift = piece * self.piece_bits;
            let needed = entry.len().min(shift / 64 + width + 1);
            let sign = extension(entry[used - 1]);
            entry[used..needed].fill(sign);
            used = needed;
            add_shifted(&mut entry[..used], Entry::from_limbs(coefficient), shift, 1);
        }
        let sign = extension(entry[used - 1]);
        entry[used..].fill(sign);
    }
}
