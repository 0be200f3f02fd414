//! The route that multiplies balanced residues modulo a word, and gives balanced residues.

use super::estimate::ModularCosts;
use super::winograd::ModularProduct;
use crate::kernel::{Block, BlockMut, Isa, ModularKernel, Multiplier, Residue, WordModulus};
use crate::matmul::cost::{Estimate, MODULAR_FLOOR, Rates};
use crate::matmul::problem::Problem;
use crate::matmul::route::{Request, Route, Task, Tier, count_rows_by_columns};
use crate::matrix::{IntMatrix, IntView};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::scheme::ProductShape;
use crate::storage::{Output, Primitive, entry_size};
use num_traits::ToPrimitive;
use std::fmt;

/// The time to prepare the kernel, and to allocate the result.
const SETUP_NANOS: f64 = 250.0;

/// A thinner product may be faster with no packing, so it is planned however short it is.
const SHORTEST_UNPLANNED_SIDE: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Residues {
    multiplier: Multiplier,
    /// The levels of Strassen–Winograd.
    levels: u32,
}

impl Residues {
    /// The product itself, if it is so short that planning would cost more than any other route could save.
    pub(in crate::matmul) fn unplanned(
        isa: Isa,
        modulus: WordModulus,
        a: IntView,
        b: IntView,
    ) -> Option<Result<IntMatrix>> {
        let shape = ProductShape::new(a.nrows(), a.ncols(), b.ncols());
        let shortest_side = shape.rows.min(shape.inner).min(shape.cols);
        if shortest_side < SHORTEST_UNPLANNED_SIDE || shape.inner != b.nrows() {
            return None;
        }
        let costs = ModularCosts::best(isa, modulus);
        (costs.nanos(shape, 0) < MODULAR_FLOOR)
            .then(|| Self { multiplier: costs.multiplier, levels: 0 }.multiply(isa, modulus, 1, a, b))
    }

    fn multiply(self, isa: Isa, modulus: WordModulus, threads: usize, a: IntView, b: IntView) -> Result<IntMatrix> {
        let kernel = &ModularKernel::new(isa, modulus, self.multiplier);
        let product = ModularProduct { kernel, levels: self.levels, threads };
        match modulus.residue_bytes() {
            2 => multiply::<i16>(product, a, b),
            4 => multiply::<i32>(product, a, b),
            _ => multiply::<i64>(product, a, b),
        }
    }
}

impl Route for Residues {
    const TIER: Tier = Tier::Direct;

    fn reduces(&self) -> bool {
        true
    }

    fn offer(request: &Request, offer: &mut dyn FnMut(Self, Estimate)) -> Result<()> {
        let Some(&modulus) = request.modulus else { return Ok(()) };
        let problem = request.problem;
        let shape = ProductShape::new(problem.m, problem.k, problem.n);
        let share = ModularProduct::share(shape, problem.threads);
        let size = modulus.residue_bytes();
        // An operand that is stored in another type is copied, and so is a result that will be.
        let copy_bytes =
            |len: usize, bits: usize| if entry_size(bits) == size { 0.0 } else { len as f64 * size as f64 };
        let result_bits = modulus.residue_bits() as usize;
        let fixed_bytes = problem.result_bytes(result_bits)
            + copy_bytes(problem.m * problem.k, problem.left.bits)
            + copy_bytes(problem.k * problem.n, problem.right.bits)
            + copy_bytes(problem.m * problem.n, result_bits);
        for costs in ModularCosts::all(Rates::of(problem.isa), modulus) {
            for levels in 0..=ModularCosts::most_levels(share) {
                let nanos = SETUP_NANOS + problem.threads as f64 * costs.nanos(share, levels);
                let scratch_bytes = ModularProduct::scratch_bytes(modulus, share, levels) * problem.threads as f64;
                offer(
                    Self { multiplier: costs.multiplier, levels },
                    Estimate { nanos, bytes: fixed_bytes + scratch_bytes },
                );
            }
        }
        Ok(())
    }

    fn run(&self, context: Context, task: Task) -> Result<IntMatrix> {
        let Task { problem, a, b, modulus, .. } = task;
        count_rows_by_columns(context, a, b);
        let modulus =
            modulus.and_then(ToPrimitive::to_u128).and_then(WordModulus::new).expect("it was offered for a word");
        self.multiply(problem.isa, modulus, problem.threads, a, b)
    }

    fn describe(&self, problem: &Problem, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "kernel: {}, {}", problem.isa.name(), self.multiplier)?;
        writeln!(f, "moduli: the modulus itself\nlevels: {}", self.levels)
    }
}

fn multiply<T: Residue + Primitive>(product: ModularProduct, a: IntView, b: IntView) -> Result<IntMatrix> {
    let rows = a.nrows();
    let cols = b.ncols();
    let mut left_copy = None;
    let mut right_copy = None;
    let left = as_block::<T>(a, &mut left_copy)?;
    let right = as_block::<T>(b, &mut right_copy)?;
    let fill = |result: &mut [T]| {
        result.fill(T::wrap(0));
        product.add(BlockMut::contiguous(result, rows, cols), left, right)?;
        Result::Ok(product.kernel.isa.vectorize(
            #[inline(always)]
            || T::span(result),
        ))
    };
    let bits = product.kernel.modulus.residue_bits() as usize;
    let mut output = Output::new(rows * cols, bits)?;
    let span = if entry_size(bits) == size_of::<T>() {
        fill(output.band().typed())?
    } else {
        let mut result = Scratch::new(rows * cols)?;
        let span = fill(&mut result)?;
        output.band().put_slice(0, &result);
        span
    };
    Ok(IntMatrix::from_storage(rows, cols, output.finish_with(span)?))
}

/// Borrows the entries of `view` if they are stored as `T`s, and otherwise converts them into `copy`.
fn as_block<'a, T: Primitive>(view: IntView<'a>, copy: &'a mut Option<Scratch<T>>) -> Result<Block<'a, T>> {
    let (rows, cols) = view.shape();
    let (stored, stride) = view.strided();
    if let Some(entries) = T::borrow(stored) {
        return Ok(Block { entries, stride, rows, cols });
    }
    let entries = copy.insert(Scratch::new(view.len())?);
    if stride == cols {
        stored.copy_to(entries);
    } else {
        view.runs().zip(entries.chunks_exact_mut(cols)).for_each(|(row, to)| row.copy_to(to));
    }
    Ok(Block::contiguous(entries, rows, cols))
}
