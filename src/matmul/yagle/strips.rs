//! Makes several matrices of one shape together, a *strip* of their entries at a time.
//!
//! A strip is a short range of entries, the same in every block. It stays in the cache on its way through the steps,
//! where whole blocks would go to memory and back at each.

use crate::kernel::Isa;
use crate::matrix::IntMatrix;
use crate::ntt::Planar;
use crate::runtime::error::Result;
use crate::runtime::parallel;
use crate::storage::{Band, Output, Span};
use std::ops::Range;

/// This many entries of each block go through the steps together.
pub(super) const STRIP_ENTRIES: usize = 128;

/// Gives a range of the entries of each matrix. If the matrices repeat, it may give only one period of them.
pub(super) type MakeStrip<'a> = &'a (dyn Fn(&Range<usize>) -> Vec<Planar> + Sync);

/// The matrices that are to be made.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub(super) rows: usize,
    pub(super) cols: usize,
    /// For each matrix, a width that holds every entry.
    pub(super) widths: &'a [usize],
}

/// The same range of entries of every matrix, which one thread fills.
struct Part<'a> {
    entries: Range<usize>,
    bands: Vec<Band<'a>>,
}

/// Makes the `wanted` matrices from the strips that `make_strip` gives.
pub(super) fn in_strips(isa: Isa, threads: usize, wanted: Wanted, make_strip: MakeStrip) -> Result<Vec<IntMatrix>> {
    let Wanted { rows, cols, widths } = wanted;
    let len = rows * cols;
    let mut outputs = widths.iter().map(|&bits| Output::new(len, bits)).collect::<Result<Vec<_>>>()?;

    let parts = cut_into_parts(&mut outputs, len, parallel::piece_len(len, STRIP_ENTRIES, threads));
    let spans_of_parts = parallel::map(threads, parts, |part| Ok(fill(isa, part, widths, make_strip)))?;

    let mut matrices = Vec::with_capacity(widths.len());
    for (index, output) in outputs.into_iter().enumerate() {
        let span = spans_of_parts.iter().map(|spans| spans[index]).fold(Span::default(), Span::merge);
        matrices.push(IntMatrix::from_storage(rows, cols, output.finish_with(span)?));
    }
    Ok(matrices)
}

/// Cuts every output, of `len` entries, at the same places.
fn cut_into_parts(outputs: &mut [Output], len: usize, part_len: usize) -> impl Iterator<Item = Part<'_>> {
    let mut cutters: Vec<_> = outputs.iter_mut().map(|output| output.band().split(part_len)).collect();
    (0..len).step_by(part_len).map(move |start| {
        let bands = cutters.iter_mut().filter_map(Iterator::next).map(|(_, band)| band).collect();
        Part { entries: start..len.min(start + part_len), bands }
    })
}

/// Fills `part` strip by strip, and returns the span of its entries in each matrix.
fn fill(isa: Isa, mut part: Part, widths: &[usize], make_strip: MakeStrip) -> Vec<Span> {
    let mut spans = vec![Span::default(); part.bands.len()];
    for first in part.entries.clone().step_by(STRIP_ENTRIES) {
        let strip = first..part.entries.end.min(first + STRIP_ENTRIES);
        let values = make_strip(&strip);
        let zeros = Planar::absent(isa, strip.len());
        for (((band, span), &bits), value) in
            part.bands.iter_mut().zip(&mut spans).zip(widths).zip(values.iter().cycle())
        {
            let value = if value.is_absent() { &zeros } else { value };
            *span = span.merge(value.store(band, first - part.entries.start, bits));
        }
    }
    spans
}
