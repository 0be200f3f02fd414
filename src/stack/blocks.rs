//! One job on every block of a stack, in a ring of lanes, with the blocks shared among the threads.

use super::lanes::{Called, LaneRing, Residues, Words};
use super::layout::{Layout, Members};
use super::shuffle::LANES;
use crate::kernel::{Isa, prefetch};
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::small::product::{multiply, raise, transpose};
use crate::small::ring::Ring;
use crate::small::{Modulus, berkowitz, expansion, residues};
use crate::storage::{Band, Output, Primitive, Run, Span, entry_size};
use std::array::from_fn;

/// A piece has at most this many blocks, so that its results are still in the cache when their span is found.
const MOST_PIECE_BLOCKS: usize = 128;

/// The block that lies so many after the one that is being copied is asked into the cache.
const BLOCKS_AHEAD: usize = 4;

/// Roughly the time of one multiplication, for one member.
const TERM_NANOS: f64 = 0.3;

/// What is done with each member of a stack A, and with that of a stack B if there is one.
#[derive(Clone, Copy)]
pub(super) enum Kernel<'a> {
    Product(&'a Members),
    Det,
    /// The exponent is given by its limbs, of which the last is not 0.
    Power(&'a [u64]),
}

/// The result of a job, and its bound.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) context: Context<'a>,
    pub(super) layout: Layout,
    /// Each entry fits this many bits, with its sign.
    pub(super) bits: usize,
}

/// What a piece of a job has found beside its entries.
#[derive(Default)]
struct Summary {
    span: Span,
    /// The first member that is not invertible, or the first of a block whose entries do not fit.
    failure: Option<usize>,
}

/// Computes the result for the block with this index into the first elements, or gives the lane of a singular member.
type BlockWork<'a, E> = &'a (dyn Fn(usize, &mut [E]) -> std::result::Result<(), usize> + Sync);

impl Target<'_> {
    /// Runs a kernel that cannot fail.
    pub(super) fn run<R: LaneRing>(self, ring: R, a: &Members, kernel: Kernel) -> Result<IntMatrix> {
        let isa = self.context.isa;
        let Layout { rows: m, cols: k, .. } = a.layout;
        let result_len = self.layout.entries();
        let (work_len, terms) = match kernel {
            Kernel::Product(b) => (m * k + b.layout.entries(), result_len * k),
            Kernel::Det => (m * m + m + 1 + berkowitz::work_len(m), m.pow(3)),
            Kernel::Power(exponent) => (3 * m * m, m.pow(3) * 16 * exponent.len()),
        };
        let work = |block: usize, cells: &mut [R::Element]| {
            let (result, work) = cells.split_at_mut(result_len);
            match kernel {
                Kernel::Product(b) => {
                    let (left, columns) = work.split_at_mut(m * k);
                    load(isa, ring, a, block, Order::Rows, left);
                    load(isa, ring, b, block, Order::Columns, columns);
                    multiply_lanes(isa, ring, [m, k, b.layout.cols], left, columns, result);
                }
                Kernel::Det => result[0] = det_of_block(isa, ring, a, block, work),
                Kernel::Power(exponent) => raise_block(isa, ring, a, block, exponent, result, work),
            }
            Ok(())
        };
        // A bound of two limbs is seldom reached, so words are tried first.
        let narrow = Self { bits: self.bits.min(64), ..self };
        match narrow.fill(ring, result_len + work_len, terms, &work)? {
            Ok(entries) => Ok(entries),
            Err(_) => Ok(self.fill(ring, result_len + work_len, terms, &work)?.expect("the bound holds")),
        }
    }

    /// Computes A⁻¹·B = adj(A)·B/det(A), or gives the first singular member. The identity stands for no B.
    pub(super) fn solve(
        self,
        ring: Residues,
        modulus: &Modulus,
        a: &Members,
        b: Option<&Members>,
    ) -> Result<std::result::Result<IntMatrix, usize>> {
        let isa = self.context.isa;
        let n = a.layout.rows;
        let result_len = self.layout.entries();
        let work = |block: usize, cells: &mut [Words]| {
            let mut called = Called { ring, isa };
            let (result, work) = cells.split_at_mut(result_len);
            let (entries, work) = work.split_at_mut(n * n);
            let (adjugate, columns) = work.split_at_mut(n * n);
            load(isa, ring, a, block, Order::Rows, entries);
            expansion::adjugate(&mut called, n, entries, adjugate);
            let first_column: [Words; expansion::MOST_ORDER] = from_fn(|i| adjugate[i.min(n - 1) * n]);
            let mut inverses = called.dot(&entries[..n], &first_column);
            // The members that fill up the last block get the factor 0, and so stay 0.
            let (members, padding) = inverses.split_at_mut(LANES.min(self.layout.len - block * LANES));
            residues::invert_words(modulus, members)?;
            padding.fill(0);
            match b {
                Some(b) => {
                    load(isa, ring, b, block, Order::Columns, columns);
                    multiply_lanes(isa, ring, [n, n, b.layout.cols], adjugate, columns, result);
                }
                None => result.copy_from_slice(adjugate),
            }
            result.iter_mut().for_each(|entry| *entry = called.mul(*entry, inverses));
            Ok(())
        };
        self.fill(ring, 2 * (result_len + n * n), 8 * n * result_len, &work)
    }

    /// Runs `work` on each block, with `cell_count` elements of its own, and stores the results.
    fn fill<R: LaneRing>(
        self,
        ring: R,
        cell_count: usize,
        terms: usize,
        work: BlockWork<R::Element>,
    ) -> Result<std::result::Result<IntMatrix, usize>> {
        let Self { context, layout, bits } = self;
        let len = layout.padded_len() * layout.entries();
        let block_len = LANES * layout.entries();
        let size = entry_size(bits);
        context.require_and_note("this stack", len as f64 * size as f64)?;
        let threads = context.threads((layout.len * terms) as f64 * TERM_NANOS);
        let piece_len = parallel::piece_len(len, block_len, threads).min(MOST_PIECE_BLOCKS * block_len);
        let stage = context.stage(len.div_ceil(piece_len));

        let mut output = Output::new(len, bits)?;
        let fill_piece = |(start, mut band): (usize, Band)| {
            let mut cells = vec![ring.zero(); cell_count];
            for at in (0..band.len()).step_by(block_len) {
                let block = (start + at) / block_len;
                let failure = |lane: usize| Ok(Summary { failure: Some(block * LANES + lane), ..Summary::default() });
                if let Err(lane) = work(block, &mut cells) {
                    return failure(lane);
                }
                if !store(context.isa, ring, &cells[..layout.entries()], size, band.bytes_of(at, block_len)) {
                    return failure(0);
                }
            }
            stage.step()?;
            Ok(Summary { span: band.run().span(), failure: None })
        };
        let merge = |x: Summary, y: Summary| Summary { span: x.span.merge(y.span), failure: x.failure.or(y.failure) };
        let summary = parallel::map_reduce(threads, output.band().split(piece_len), fill_piece, merge)?;
        Ok(match summary.failure {
            Some(index) => Err(index),
            None => Ok(IntMatrix::from_storage(len, 1, output.finish_with(summary.span)?)),
        })
    }
}

#[inline(never)]
fn multiply_lanes<R: LaneRing>(
    isa: Isa,
    mut ring: R,
    [m, k, n]: [usize; 3],
    left: &[R::Element],
    columns: &[R::Element],
    product: &mut [R::Element],
) {
    isa.vectorize(
        #[inline(always)]
        // A constant number of terms unrolls the sums.
        || match k {
            3 => multiply(&mut ring, [m, 3, n], left, columns, product),
            4 => multiply(&mut ring, [m, 4, n], left, columns, product),
            _ => multiply(&mut ring, [m, k, n], left, columns, product),
        },
    );
}

fn raise_block<R: LaneRing>(
    isa: Isa,
    ring: R,
    a: &Members,
    block: usize,
    exponent: &[u64],
    power: &mut [R::Element],
    work: &mut [R::Element],
) {
    let n = a.layout.rows;
    let (base_columns, work) = work.split_at_mut(n * n);
    let (left, columns) = work.split_at_mut(n * n);
    load(isa, ring, a, block, Order::Rows, power);
    transpose(n, n, power, base_columns);
    raise(exponent, |is_square| {
        left.copy_from_slice(power);
        if is_square {
            transpose(n, n, power, columns);
        }
        multiply_lanes(isa, ring, [n; 3], left, if is_square { columns } else { base_columns }, power);
    });
}

fn det_of_block<R: LaneRing>(isa: Isa, mut ring: R, a: &Members, block: usize, work: &mut [R::Element]) -> R::Element {
    let n = a.layout.rows;
    let (entries, work) = work.split_at_mut(n * n);
    load(isa, ring, a, block, Order::Rows, entries);
    if n <= expansion::MOST_ORDER {
        return isa.vectorize(
            #[inline(always)]
            || expansion::det(&mut ring, n, entries),
        );
    }
    let mut called = Called { ring, isa };
    let (coefficients, work) = work.split_at_mut(n + 1);
    berkowitz::charpoly(&mut called, n, entries, coefficients, work);
    // The constant term is (−1)^n times the determinant.
    let sign = if n % 2 == 1 { called.negate(called.one()) } else { called.one() };
    called.mul(coefficients[0], sign)
}

/// The order in which the entries of a member are copied.
#[derive(Clone, Copy)]
enum Order {
    Rows,
    Columns,
}

/// Copies a block, whose entries fit words. The one member of a stack that has no other goes to every lane.
#[inline(never)]
fn load<R: LaneRing>(isa: Isa, ring: R, stack: &Members, block: usize, order: Order, elements: &mut [R::Element]) {
    #[inline(always)]
    fn copy<R: LaneRing, T: Primitive>(
        ring: R,
        values: &[T],
        layout: Layout,
        steps: [usize; 2],
        to: &mut [R::Element],
    ) {
        let [row_step, col_step] = steps;
        let (lanes, _) = values.as_chunks::<LANES>();
        for i in 0..layout.rows {
            for (j, lanes) in lanes[i * layout.cols..][..layout.cols].iter().enumerate() {
                let ahead = (BLOCKS_AHEAD * layout.entries() + i * layout.cols + j) * LANES;
                prefetch(values.get(ahead..ahead + LANES).unwrap_or(&[]));
                let mut words = [0; LANES];
                words.iter_mut().zip(lanes).for_each(|(word, &value)| *word = value.into());
                to[i * row_step + j * col_step] = ring.element(words);
            }
        }
    }
    let layout = stack.layout;
    let steps = match order {
        Order::Rows => [layout.cols, 1],
        Order::Columns => [1, layout.rows],
    };
    let (entries, _) = stack.terms.numerators.as_view().strided();
    if layout.len == 1 {
        for (at, entry) in entries.iter().enumerate() {
            let place = at / layout.cols * steps[0] + at % layout.cols * steps[1];
            elements[place] = ring.element([entry.limb(0) as i64; LANES]);
        }
        return;
    }
    let start = block * LANES * layout.entries();
    isa.vectorize(
        #[inline(always)]
        || match entries {
            Run::I8(values) => copy(ring, &values[start..], layout, steps, elements),
            Run::I16(values) => copy(ring, &values[start..], layout, steps, elements),
            Run::I32(values) => copy(ring, &values[start..], layout, steps, elements),
            Run::I64(values) => copy(ring, &values[start..], layout, steps, elements),
            _ => unreachable!("the entries fit words"),
        },
    );
}

/// Writes a block in entries of `size` bytes, and says whether they fit. Only words of a ring of two limbs may not.
#[inline(never)]
fn store<R: LaneRing>(isa: Isa, ring: R, elements: &[R::Element], size: usize, bytes: &mut [u8]) -> bool {
    #[inline(always)]
    fn narrow<R: LaneRing, T: Primitive>(ring: R, elements: &[R::Element], bytes: &mut [u8]) {
        let (lanes, _) = bytemuck::cast_slice_mut::<u8, T>(bytes).as_chunks_mut::<LANES>();
        for (lanes, element) in lanes.iter_mut().zip(elements) {
            lanes.iter_mut().zip(ring.low(element)).for_each(|(value, word)| *value = T::truncate(word));
        }
    }
    isa.vectorize(
        #[inline(always)]
        || {
            match size {
                1 if !R::HAS_HIGH_LIMB => narrow::<R, i8>(ring, elements, bytes),
                2 if !R::HAS_HIGH_LIMB => narrow::<R, i16>(ring, elements, bytes),
                4 if !R::HAS_HIGH_LIMB => narrow::<R, i32>(ring, elements, bytes),
                16 if R::HAS_HIGH_LIMB => {
                    let (lanes, _) = bytemuck::cast_slice_mut::<u8, [i64; 2]>(bytes).as_chunks_mut::<LANES>();
                    for (lanes, element) in lanes.iter_mut().zip(elements) {
                        let low = ring.low(element);
                        let high = ring.high(element);
                        *lanes = from_fn(|lane| [low[lane], high[lane]]);
                    }
                    return true;
                }
                _ => narrow::<R, i64>(ring, elements, bytes),
            }
            let mut excess = 0;
            for element in elements.iter().filter(|_| R::HAS_HIGH_LIMB) {
                for (low, high) in ring.low(element).into_iter().zip(ring.high(element)) {
                    excess |= high ^ (low >> 63);
                }
            }
            excess == 0
        },
    )
}
