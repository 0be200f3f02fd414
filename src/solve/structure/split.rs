//! Cutting blocks out of a real matrix of any kind, and making one matrix of the results for those blocks.

use super::pattern::{Block, Pattern};
use crate::matrix::IntMatrix;
use crate::rings::footprint::Footprint;
use crate::rings::{Part, RatMatrix, RingMatrix, select_parts};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::storage::Entry;
use num_traits::ToPrimitive;

/// A refusal for lack of memory names the work in this way.
const SPLITTING: &str = "splitting this matrix";

/// Modulo a word, a smaller matrix is eliminated in less time than it takes to cut out its blocks. Bits always are.
const LEAST_WORD_SIDE: usize = 200;

/// A real matrix that may fall into blocks.
pub(in crate::solve) struct Split<'a, M> {
    matrix: &'a M,
    parts: Vec<Part<'a>>,
    pub(in crate::solve) pattern: Pattern,
}

impl<'a, M: RingMatrix> Split<'a, M> {
    /// Gives `None` if a search for blocks is not worth its time, or its memory.
    #[inline]
    pub(in crate::solve) fn new(context: Context, matrix: &'a M) -> Result<Option<Self>> {
        let (rows, cols) = matrix.dimensions();
        let is_quicker_whole = matrix.characteristic().is_some_and(|modulus| match modulus.to_u64() {
            Some(2) => true,
            Some(_) => rows.min(cols) < LEAST_WORD_SIDE,
            None => false,
        });
        if is_quicker_whole
            || !Pattern::is_large(rows, cols)
            || matrix.stored_bytes() + lifted_bytes(matrix) > context.room()
        {
            return Ok(None);
        }
        let parts = matrix.parts()?;
        let pattern = Pattern::worth_searching(parts[0].numerators.as_view())?;
        Ok(pattern.map(|pattern| Self { matrix, parts, pattern }))
    }

    /// Explains the blocks, and gives the context for the work on each.
    pub(in crate::solve) fn context_for(&self, context: Context, blocks: &[Block]) -> Context<'static> {
        let (rows, cols) = blocks.iter().map(|block| (block.rows.len(), block.cols.len())).max().unwrap_or_default();
        context.note(format_args!("method: block by block\nblocks: {}, the largest {rows}x{cols}", blocks.len()));
        context.inner().holding(self.matrix.stored_bytes() + lifted_bytes(self.matrix))
    }

    pub(in crate::solve) fn cut(&self, context: Context, block: &Block) -> Result<M> {
        let (rows, cols) = self.matrix.dimensions();
        let share = (block.rows.len() * block.cols.len()) as f64 / (rows * cols) as f64;
        context.require(SPLITTING, 2.0 * share * (self.matrix.stored_bytes() + lifted_bytes(self.matrix)))?;
        self.matrix.assemble(&mut select_parts(&self.parts, &block.rows, &block.cols)?.into_iter())
    }
}

/// The memory of the copy that the parts of a matrix of residues are. Other kinds lend their parts.
fn lifted_bytes(matrix: &impl RingMatrix) -> f64 {
    let (rows, cols) = matrix.dimensions();
    matrix.characteristic().map_or(0.0, |modulus| Footprint::uniform(rows * cols, modulus.bits() as usize + 1).stored())
}

/// Makes a real matrix of the given shape that has each piece in its block, and zeros elsewhere. There is some piece.
pub(in crate::solve) fn scatter<M: RingMatrix>(
    context: Context,
    shape: (usize, usize),
    pieces: &[(Block, M)],
) -> Result<M> {
    let context = context.holding(pieces.iter().map(|(_, piece)| piece.stored_bytes()).sum());
    let mut parts = Vec::with_capacity(pieces.len());
    for (block, piece) in pieces {
        parts.push((block, piece.parts()?.swap_remove(0)));
    }
    let numerators: Vec<_> = parts.iter().map(|(block, part)| (*block, &*part.numerators)).collect();
    let numerators = scatter_integers(context, shape, &numerators)?;
    let denominators: Vec<_> = parts.iter().filter_map(|(block, part)| Some((*block, part.denominators?))).collect();
    let denominators = match denominators.is_empty() {
        true => None,
        false => Some(scatter_integers(context.holding(numerators.stored_bytes()), shape, &denominators)?),
    };
    let (_, model) = &pieces[0];
    model.assemble(&mut std::iter::once(RatMatrix::from_terms(numerators, denominators)))
}

fn scatter_integers(
    context: Context,
    (rows, cols): (usize, usize),
    pieces: &[(&Block, &IntMatrix)],
) -> Result<IntMatrix> {
    let footprint = pieces.iter().fold(Footprint::default(), |sum, (_, piece)| sum.and(Footprint::of(piece.as_view())));
    let len: usize = pieces.iter().map(|(_, piece)| piece.as_view().len()).sum();
    let list_bytes = (len * size_of::<(usize, Entry)>()) as f64;
    context.require(SPLITTING, list_bytes + footprint.with_zeros(rows * cols).building())?;
    let mut places = Vec::with_capacity(len);
    for (block, piece) in pieces {
        piece.as_view().nonzeros(|i, j, entry| places.push((block.rows[i] * cols + block.cols[j], entry)));
    }
    places.sort_unstable_by_key(|&(at, _)| at);
    IntMatrix::from_places(rows, cols, places.iter().copied())
}
