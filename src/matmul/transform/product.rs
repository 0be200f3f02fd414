//! Takes the entries to their transforms and back, a block of rows at a time.
//!
//! For each prime in turn, a block transforms its operands, multiplies at the points and transforms back. The entries
//! of the result are then rebuilt from their residues modulo all the primes.

use super::parameters::{Transform, result_bits};
use super::pointwise::multiply_at_points;
use crate::kernel::Side;
use crate::matmul::memo::converted;
use crate::matmul::problem::Problem;
use crate::matmul::route::Task;
use crate::matrix::IntMatrix;
use crate::modulus::crt::Prime;
use crate::ntt::{CoefficientDigits, Depth, Multiplier, Placement, Rebuilder, Transforms, Tree};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::parallel;
use crate::storage::{Band, Entry, Output, Span};
use std::sync::Arc;

pub(super) fn multiply(route: &Transform, context: Context, task: Task) -> Result<IntMatrix> {
    let Problem { m, k, n, isa, threads, .. } = *task.problem;
    let transforms = Transforms::get(isa, route.split.primes, route.shape, Depth::Values);
    let primes = route.split.primes.count();
    let by_columns = |index: usize| task.b.entry(index % k, index / k);
    let right = Polynomials::new(route, Side::Right, k * n, &by_columns, threads)?;
    let work = Work { route, context, task, transforms: &transforms, right, threads };

    let mut output = Output::new(m * n, result_bits(task.problem))?;
    let mut span = Span::default();
    for (first_entry, band) in output.band().split(route.block_rows * n) {
        let mut block = Block { first_row: first_entry / n, rows: band.len() / n, left: None };
        let mut residues = Vec::with_capacity(primes);
        for prime_number in 0..primes {
            residues.push(work.multiply_modulo(prime_number, &mut block)?);
        }
        span = span.merge(work.rebuild(&residues, band)?);
    }
    Ok(IntMatrix::from_storage(m, n, output.finish_with(span)?))
}

/// Entries of one operand as polynomials, in the form from which their residues modulo any prime are made.
struct Polynomials {
    digits: CoefficientDigits<'static>,
    count: usize,
    /// The number of coefficients of each polynomial.
    coefficients: usize,
}

impl Polynomials {
    /// Cuts `entry(0)`, `entry(1)` and so on into chunks, `count` entries in all.
    fn new<'e>(
        route: &Transform,
        side: Side,
        count: usize,
        entry: &(dyn Fn(usize) -> Entry<'e> + Sync),
        threads: usize,
    ) -> Result<Self> {
        let coefficients = route.coefficients(side);
        let placement = Placement { len: count, stride: coefficients, lead: 0, places: count * coefficients };
        let digits = CoefficientDigits::from_entries(route.operand(side), placement, entry, threads)?;
        Ok(Self { digits, count, coefficients })
    }
}

/// The rows of the result that are made at once.
struct Block {
    first_row: usize,
    rows: usize,
    /// The same rows of A. They are cut when a prime first needs them, which a square or a prepared operand never may.
    left: Option<Polynomials>,
}

/// What all blocks of one product share.
struct Work<'a> {
    route: &'a Transform,
    context: Context<'a>,
    task: Task<'a>,
    transforms: &'a Transforms,
    /// The entries of B, column after column.
    right: Polynomials,
    threads: usize,
}

impl Work<'_> {
    /// The coefficients of the block's entries modulo one prime. Entries lie row after row, a stride apart.
    fn multiply_modulo(&self, prime_number: usize, block: &mut Block) -> Result<Scratch<u8>> {
        let Problem { k, n, square, .. } = *self.task.problem;
        let prime = &self.transforms.primes.each[prime_number];
        let tree = self.transforms.tree(prime_number, self.route.shape, self.threads);
        let right = self.forward(&tree, prime, &self.right)?;
        let own_left = if square { None } else { Some(self.left_transforms(&tree, prime_number, block)?) };

        let stride = self.route.stride() * tree.value_bytes;
        let left_entry = |index: usize| match &own_left {
            Some(left) => &left[index * stride..],
            // In a square, every entry of A has been transformed as an entry of B.
            None => {
                let row = block.first_row + index / k;
                let col = index % k;
                &right[(col * k + row) * stride..]
            }
        };
        let left: Vec<&[u8]> = (0..block.rows * k).map(left_entry).collect();
        let mut result = multiply_at_points(self.route, prime, &left, &right, k, self.threads)?;
        let products = left.len() * n * self.route.shape.points;
        self.context.count(|counts| counts.multiply(products, prime.value.ilog2() as usize + 2));

        self.for_each_entry(&tree, &mut result, &|_, values| {
            tree.inverse(values, Multiplier::One);
            Ok(())
        })?;
        Ok(result)
    }

    /// The transforms of the block's rows of A modulo one prime. A prepared operand may have them already.
    fn left_transforms(&self, tree: &Tree, prime_number: usize, block: &mut Block) -> Result<Arc<Scratch<u8>>> {
        let Task { problem, a, memo, .. } = self.task;
        let Problem { k, isa, .. } = *problem;
        let first_row = block.first_row;
        let part = first_row * self.transforms.primes.each.len() + prime_number;
        converted(memo, format_args!("{:?} {isa:?}", self.route), part, || {
            let left = match &mut block.left {
                Some(left) => left,
                absent => {
                    let by_rows = |index: usize| a.entry(first_row + index / k, index % k);
                    absent.insert(Polynomials::new(self.route, Side::Left, block.rows * k, &by_rows, self.threads)?)
                }
            };
            self.forward(tree, &self.transforms.primes.each[prime_number], left)
        })
    }

    /// Transforms each polynomial modulo `prime`.
    fn forward(&self, tree: &Tree, prime: &Prime, polynomials: &Polynomials) -> Result<Scratch<u8>> {
        let len = polynomials.coefficients;
        let mut transforms = Scratch::new(polynomials.count * self.route.stride() * tree.value_bytes)?;
        self.for_each_entry(tree, &mut transforms, &|entry, values| {
            polynomials.digits.residues(prime, entry * len, &mut values[..len * tree.value_bytes])?;
            tree.forward(values, len);
            Ok(())
        })?;
        Ok(transforms)
    }

    /// Calls `work` with the number and the values of each entry, on all threads.
    fn for_each_entry(&self, tree: &Tree, values: &mut [u8], work: &parallel::PieceWork<u8>) -> Result<()> {
        let stride = self.route.stride() * tree.value_bytes;
        let part_entries = parallel::piece_len(values.len() / stride, 1, self.threads);
        parallel::for_each(self.threads, values.chunks_mut(part_entries * stride).enumerate(), |(part, values)| {
            for (index, values) in values.chunks_exact_mut(stride).enumerate() {
                work(part * part_entries + index, values)?;
            }
            Ok(())
        })
    }

    /// Writes the entries of `band` from their coefficients modulo each prime, and returns their span.
    fn rebuild(&self, residues: &[Scratch<u8>], band: Band) -> Result<Span> {
        let stride = self.route.stride();
        let residues: Vec<&[u8]> = residues.iter().map(|of_prime| &of_prime[..]).collect();
        let rebuild_part = |(first_entry, mut part): (usize, Band)| {
            let mut rebuilder = Rebuilder::new(self.transforms, &self.route.split, result_bits(self.task.problem))?;
            Ok(rebuilder.integers(&residues, first_entry * stride, stride, &mut part))
        };
        let part_entries = parallel::piece_len(band.len(), 1, self.threads);
        parallel::map_reduce(self.threads, band.split(part_entries), rebuild_part, Span::merge)
    }
}
