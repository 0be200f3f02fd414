//! One job on the members of a stack one at a time, for those that no ring of lanes holds.

use super::layout::{Layout, Members};
use super::member::Terms;
use crate::kernel::cut;
use crate::matrix::IntMatrix;
use crate::runtime::context::Context;
use crate::runtime::error::{ErrorKind, Result};
use crate::runtime::parallel;
use crate::small::Modulus;
use crate::storage::{Builder, Entry};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A thread takes at most this many members between two looks at the memory.
const MOST_PIECE_LEN: usize = 512;

/// Roughly the time of a job for each entry of a member.
const ENTRY_NANOS: f64 = 50.0;

/// The entries are held in their pieces with an index, then joined, and then interleaved.
const COPIES: f64 = 3.0;

/// The terms of some members, one member after another.
#[derive(Default)]
pub(super) struct Collector {
    numerators: Builder,
    denominators: Builder,
}

impl Collector {
    pub(super) fn push(&mut self, terms: &Terms) -> Result<()> {
        terms.numerators.as_view().entries().try_for_each(|entry| self.numerators.push(entry))?;
        match &terms.denominators {
            Some(stored) => {
                // Denominators are kept only from the first member that has any.
                let missing = self.numerators.len() - stored.as_view().len() - self.denominators.len();
                self.denominators.push_words(std::iter::repeat_n(0, missing))?;
                stored.as_view().entries().try_for_each(|entry| self.denominators.push(entry))
            }
            None => Ok(()),
        }
    }

    fn bytes(&self) -> usize {
        self.numerators.run().bytes() + self.denominators.run().bytes()
    }

    /// Joins the members of several collectors into a stack.
    pub(super) fn join(pieces: Vec<Self>, layout: Layout, modulus: Option<Modulus>) -> Result<Members> {
        let column = |entries: &mut dyn Iterator<Item = Entry>| {
            Builder::collect(entries).map(|storage| IntMatrix::from_storage(storage.len(), 1, storage))
        };
        let numerators = column(&mut pieces.iter().flat_map(|piece| piece.numerators.run().iter()))?;
        let mut all_denominators = pieces.iter().flat_map(|piece| {
            let zeros = std::iter::repeat_n(Entry::Word(0), piece.numerators.len() - piece.denominators.len());
            piece.denominators.run().iter().chain(zeros)
        });
        let has_denominators = pieces.iter().any(|piece| piece.denominators.len() > 0);
        let denominators = has_denominators.then(|| column(&mut all_denominators)).transpose()?;
        drop(all_denominators);
        drop(pieces);
        Members::interleaved(layout, &Terms::new(numerators, denominators, modulus))
    }
}

/// Computes the member with this index, and pushes it to the collector.
pub(super) type MemberWork<'a> = &'a (dyn Fn(usize, Context, &mut Collector) -> Result<()> + Sync);

/// Makes a stack of this layout, a member at a time. Of several errors it gives that of the first member.
pub(super) fn compute(context: Context, layout: Layout, modulus: Option<Modulus>, work: MemberWork) -> Result<Members> {
    context.note("method: one member at a time");
    context.require("this stack", layout.len as f64 * layout.entries() as f64 * COPIES)?;
    let threads = context.threads(layout.len as f64 * layout.entries().max(1) as f64 * ENTRY_NANOS);
    let piece_len = parallel::piece_len(layout.len, 1, threads).min(MOST_PIECE_LEN);
    let stage = context.stage(layout.len.div_ceil(piece_len));
    let kept_bytes = AtomicUsize::new(0);
    let first_failure = AtomicUsize::new(usize::MAX);
    let pieces = parallel::map(threads, cut(layout.len, piece_len), |members| {
        let mut collector = Collector::default();
        let inner = context.unexplained().holding(kept_bytes.load(Relaxed) as f64);
        for index in members.take_while(|&index| index < first_failure.load(Relaxed)) {
            match work(index, inner, &mut collector) {
                Ok(()) => {}
                Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
                Err(error) => {
                    first_failure.fetch_min(index, Relaxed);
                    return Ok(Err(error.of_member(index)));
                }
            }
        }
        let bytes = collector.bytes() + kept_bytes.fetch_add(collector.bytes(), Relaxed);
        context.require("this stack", COPIES * bytes as f64)?;
        stage.step()?;
        Ok(Ok(collector))
    })?;
    Collector::join(pieces.into_iter().collect::<Result<_>>()?, layout, modulus)
}
