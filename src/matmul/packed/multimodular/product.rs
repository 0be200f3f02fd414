//! The three phases of the multimodular product: convert, multiply modulo each number, and reconstruct.
//!
//! The right operand is converted once. The left one goes through all three phases a block of rows at a time. Where
//! memory is short, the right operand goes in blocks of columns too.

use super::parameters::Multimodular;
use super::winograd::{ModularProduct, scratch_cells};
use crate::kernel::{MAX_TILE_COLS, Side};
use crate::matmul::memo::converted;
use crate::matmul::packed::layout::Layout;
use crate::matmul::packed::packing::{Unpacked, pack};
use crate::matmul::packed::planes::Planes;
use crate::matmul::problem::Problem;
use crate::matmul::route::Task;
use crate::matrix::{IntMatrix, IntView};
use crate::modulus::crt::Basis;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::parallel;
use crate::runtime::progress::Stage;
use crate::runtime::scheme::Scheme;
use crate::storage::{Band, Output, Span};
use num_bigint::BigUint;
use std::ops::Range;
use std::sync::Arc;

/// The products modulo all numbers are cut into about this many parts for each thread, so that they share out evenly.
const PARTS_PER_THREAD: usize = 8;

impl Multimodular {
    /// Computes the product. The levels follow `scheme`, a 2×2 one whose coefficients are ±1, or else Strassen–Winograd.
    pub(in crate::matmul) fn multiply(
        &self,
        context: Context,
        task: Task,
        scheme: Option<&Scheme>,
    ) -> Result<IntMatrix> {
        let Problem { m, k, n, .. } = *task.problem;
        let work = Work::new(self, context, task, scheme);
        let mut right = Planes::new(self.moduli, work.layout.cells(Side::Right))?;
        let mut result = Planes::new(self.moduli, work.layout.result_cells())?;
        let mut output = Output::new(m * n, work.result_bits)?;
        let mut span = Span::default();

        let stage = context.stage(n.div_ceil(self.block_cols) * m.div_ceil(self.block_rows) * self.moduli);
        for first_col in (0..n).step_by(self.block_cols) {
            let cols = first_col..n.min(first_col + self.block_cols);
            work.convert(Side::Right, task.b.block(0..k, cols.clone()), &mut right)?;
            for (first_entry, band) in output.band().split(self.block_rows * n) {
                let left = work.left_residues(first_entry / n, &right)?;
                work.multiply_residues(&left, &right, &mut result, &stage)?;
                span = span.merge(work.reconstruct(&result, band, &cols)?);
            }
        }
        // Finishing may copy the entries into another form, so the planes make way first.
        drop(right);
        drop(result);
        Ok(IntMatrix::from_storage(m, n, output.finish_with(span)?))
    }
}

/// What all blocks of one product share.
struct Work<'a> {
    route: &'a Multimodular,
    context: Context<'a>,
    task: Task<'a>,
    scheme: Option<&'a Scheme>,
    layout: Layout,
    basis: Arc<Basis>,
    /// A width that holds whatever the basis reconstructs.
    result_bits: usize,
    threads: usize,
}

/// Some rows of a block of the result, modulo one number.
struct Part<'a> {
    /// The number of the modulus, which is also that of the plane.
    modulus: usize,
    first_row: usize,
    cells: &'a mut [i32],
}

impl<'a> Work<'a> {
    fn new(route: &'a Multimodular, context: Context<'a>, task: Task<'a>, scheme: Option<&'a Scheme>) -> Self {
        let problem = task.problem;
        // A result that need only be congruent to the product is reconstructed as such, if that makes it shorter.
        let congruent_bits = |modulus: &BigUint| Basis::congruent_bits(route.family, route.moduli, modulus);
        let congruence = task.modulus.filter(|&modulus| congruent_bits(modulus) < problem.bound.bits());
        Self {
            route,
            context,
            task,
            scheme,
            layout: route.layout(problem),
            basis: Basis::get(route.family, route.moduli, congruence),
            result_bits: congruence.map_or(problem.bound.bits(), congruent_bits),
            threads: problem.threads,
        }
    }

    /// Fills `planes` with the residues of `view`.
    fn convert(&self, side: Side, view: IntView, planes: &mut Planes) -> Result<()> {
        let powers = self.basis.powers(side, view.span().bits.div_ceil(32));
        let operand = Unpacked { view, side, pieces: powers.pieces };
        pack(&self.layout, operand, planes, self.threads, &|gathered, planes, at| {
            self.layout.kernel.residues(&powers, gathered, planes, at);
        })
    }

    /// The residues of the block of rows of A from `first_row` on. A prepared operand may have them already.
    fn left_residues(&self, first_row: usize, right: &Planes) -> Result<Arc<Planes>> {
        let Multimodular { kernel, family, moduli, levels, block_rows, .. } = *self.route;
        let Task { problem, a, memo, .. } = self.task;
        let form = format_args!("{kernel} {} {moduli} {levels} {block_rows}", family.moduli[0]);
        converted(memo, form, first_row, || {
            let rows = first_row..problem.m.min(first_row + block_rows);
            let mut left = Planes::new(moduli, self.layout.cells(Side::Left))?;
            if self.route.reuses_right(problem) {
                self.copy_left_from_right(right, rows, &mut left)?;
            } else {
                self.convert(Side::Left, a.block(rows, 0..problem.k), &mut left)?;
            }
            Ok(left)
        })
    }

    /// Fills `left` with `rows` of the matrix whose residues `right` holds.
    fn copy_left_from_right(&self, right: &Planes, rows: Range<usize>, left: &mut Planes) -> Result<()> {
        let layout = &self.layout;
        let longest_row = layout.cols.max(layout.inner_len()) << layout.levels;
        parallel::for_each(self.threads, left.iter_mut().enumerate(), |(modulus, plane)| {
            let reducer = self.basis.reducers[modulus];
            let scale = self.basis.scales[modulus];
            // This holds one row, with a residue in each cell, and has room for whole vectors past its end.
            let mut residues = vec![0; longest_row + 2 * MAX_TILE_COLS];
            plane.fill(0);
            for row in rows.clone() {
                let lines = layout.right_row_starts(row).map(|start| &right.plane(modulus)[start..]);
                layout.kernel.rescale((reducer, scale), lines, layout.right_row_slot(row), &mut residues);
                let starts = layout.left_row_starts(row - rows.start);
                for (in_block, start) in residues.chunks(layout.inner_len()).zip(starts) {
                    layout.kernel.pack_row(in_block, &mut plane[start..][..layout.depth]);
                }
            }
            Ok(())
        })
    }

    /// Sets each plane of `result` to the product of the same planes of `left` and `right`.
    fn multiply_residues(&self, left: &Planes, right: &Planes, result: &mut Planes, stage: &Stage) -> Result<()> {
        let layout = self.layout;
        let part_rows = self.part_rows();
        let part_cells = Layout { rows: part_rows, ..layout }.result_cells();
        let parts = result.iter_mut().enumerate().flat_map(|(modulus, plane)| {
            let parts = plane[..layout.result_cells()].chunks_mut(part_cells).enumerate();
            parts.map(move |(index, cells)| Part { modulus, first_row: index * part_rows, cells })
        });
        parallel::for_each(self.threads, parts, |Part { modulus, first_row, cells }| {
            let layout = Layout { rows: part_rows.min(layout.rows - first_row), ..layout };
            let mut scratch = if layout.levels > 0 { Some(Scratch::new(scratch_cells(&layout))?) } else { None };
            let a = &left.plane(modulus)[first_row * layout.depth..];
            let b = right.plane(modulus);
            let reducer = self.basis.reducers[modulus];
            let product = ModularProduct { reducer, scheme: self.scheme, context: self.context };
            product.multiply(&layout, a, b, cells, scratch.as_deref_mut().unwrap_or_default());
            // The stage has one step for each modulus, however many parts that has.
            if first_row == 0 { stage.step() } else { Ok(()) }
        })
    }

    /// The rows of a [`Part`]. Few moduli do not share out evenly, so their rows are shared out too, unless levels of
    /// Strassen–Winograd tie the rows together.
    fn part_rows(&self) -> usize {
        let shares_rows = self.layout.levels == 0 && self.threads > 1;
        let parts = if shares_rows { (PARTS_PER_THREAD * self.threads).div_ceil(self.basis.reducers.len()) } else { 1 };
        self.layout.rows.div_ceil(parts).next_multiple_of(self.layout.kernel.tile_rows())
    }

    /// Writes the columns `cols` of `band`, which is whole rows of the result, and returns the span of those entries.
    fn reconstruct(&self, result: &Planes, band: Band, cols: &Range<usize>) -> Result<Span> {
        let n = self.task.problem.n;
        let part_len = parallel::piece_len(band.len(), n, self.threads);
        let reconstruct_part = |(first_entry, part)| self.reconstruct_rows(result, first_entry / n, part, cols);
        parallel::map_reduce(self.threads, band.split(part_len), reconstruct_part, Span::merge)
    }

    /// As [`reconstruct`](Self::reconstruct), on one thread. `band` holds the rows of the block from `first_row` on.
    fn reconstruct_rows(&self, result: &Planes, first_row: usize, mut band: Band, cols: &Range<usize>) -> Result<Span> {
        let n = self.task.problem.n;
        let kernel = self.layout.kernel;
        let cofactors = &self.basis.cofactors;
        let line_len = kernel.tile_cols();
        let mut scratch = Scratch::new((cofactors.depth + self.result_bits.div_ceil(32)) * line_len)?;
        let (panel, pieces) = scratch.split_at_mut(cofactors.depth * line_len);

        let mut span = Span::default();
        for row in 0..band.len() / n {
            for col in (0..cols.len()).step_by(line_len) {
                let line = self.layout.result_line(first_row + row, col);
                kernel.reconstruct(cofactors, (&result.cells, result.stride), line, panel, pieces);
                let at = row * n + cols.start + col;
                let len = line_len.min(cols.len() - col);
                span = span.merge(band.put_line(kernel.isa, at, len, pieces, line_len));
            }
        }
        Ok(span)
    }
}
