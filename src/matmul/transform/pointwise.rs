//! The matrix products at the points of the transforms, modulo one prime.
//!
//! A transform holds all points of one entry, but a product needs all entries at one point. So a batch of points is
//! gathered from every entry into small matrices whose entries are vectors of points. Those are multiplied in the cache,
//! and the products are scattered to the transforms of the result.

use super::parameters::Transform;
use crate::kernel::{Field, VECTOR_BYTES, Vector, prefetch};
use crate::modulus::crt::Prime;
use crate::runtime::error::Result;
use crate::runtime::memory::Scratch;
use crate::runtime::parallel;
use bytemuck::{cast_slice, cast_slice_mut};
use std::ops::Range;

/// The matrices of one batch of points take about this much, and stay in the second-level cache.
const BATCH_BYTES: usize = 256 << 10;

/// A batch takes at most this many vectors from each entry.
const MOST_VECTORS: usize = 32;

/// Each visit to an entry is a miss in memory, so it is worth leaving the second-level cache to take this many vectors.
const VECTORS_WORTH_A_VISIT: usize = 4;

/// With more entries than this, so many vectors of each would not stay in the third-level cache either.
const MOST_CACHED_ENTRIES: f64 = 16_384.0;

/// Vectors are asked for about this far ahead of their use.
const PREFETCHED_VECTORS: usize = 24;

/// The fewest vectors that a batch takes from each entry, if the three matrices have `entries` entries in all.
fn fewest_vectors(entries: f64) -> usize {
    if entries <= MOST_CACHED_ENTRIES { VECTORS_WORTH_A_VISIT } else { 1 }
}

/// The most memory that a thread takes for its batch, if the three matrices have `entries` entries in all.
pub(super) fn gathered_bytes(entries: f64) -> f64 {
    (BATCH_BYTES as f64).max((size_of::<Vector>() * fewest_vectors(entries)) as f64 * entries)
}

/// Computes the transforms of the product's entries, row after row and `route.stride()` values apart.
///
/// `left` has the transform of each entry of A, row after row. `right` has those of B, column after column and
/// `route.stride()` values apart. Each row of A and each column of B has `inner` entries.
pub(super) fn multiply_at_points(
    route: &Transform,
    prime: &Prime,
    left: &[&[u8]],
    right: &[u8],
    inner: usize,
    threads: usize,
) -> Result<Scratch<u8>> {
    let stride = route.stride() * prime.kind.value_bytes();
    let rows = left.len() / inner;
    let result_entries = rows * (right.len() / stride / inner);
    let mut result = Scratch::new(result_entries * stride)?;

    let vectors = route.shape.points * prime.kind.value_bytes() / VECTOR_BYTES;
    let transforms = left.iter().copied().chain(right.chunks_exact(stride));
    let factors: Vec<&[Vector]> =
        transforms.map(|transform| cast_slice(&transform[..vectors * VECTOR_BYTES])).collect();
    let entries = factors.len() + result_entries;
    let batch_vectors = (BATCH_BYTES / (VECTOR_BYTES * entries)).clamp(fewest_vectors(entries as f64), MOST_VECTORS);
    let batches = Batches {
        field: &*prime.field,
        factors: &factors,
        rows,
        entries,
        inner,
        batch_vectors,
        entries_ahead: PREFETCHED_VECTORS.div_ceil(batch_vectors),
    };

    let results = result.chunks_exact_mut(stride).map(cast_slice_mut);
    let parts = parallel::columns_of(results, vectors, parallel::piece_len(vectors, 1, threads));
    parallel::for_each(threads, parts, |(first_vector, mut results)| batches.fill(first_vector, &mut results))?;
    Ok(result)
}

/// What all batches of points share.
///
/// For each vector of points in turn, the buffer of a batch holds the entries of A, of B and of the product.
struct Batches<'a> {
    field: &'a dyn Field,
    /// The transforms of the entries of A, and then those of B.
    factors: &'a [&'a [Vector]],
    /// The number of rows of A.
    rows: usize,
    /// The number of entries of all three matrices.
    entries: usize,
    inner: usize,
    batch_vectors: usize,
    /// While one entry is moved, the one that comes this many later is prefetched.
    entries_ahead: usize,
}

impl Batches<'_> {
    /// Fills `results`, which holds some vectors of each entry of the product, from `first_vector` on.
    fn fill(&self, first_vector: usize, results: &mut [&mut [Vector]]) -> Result<()> {
        let vectors = results[0].len();
        let mut buffer = Scratch::<Vector>::new(self.batch_vectors * self.entries)?;
        for start in (0..vectors).step_by(self.batch_vectors) {
            let end = vectors.min(start + self.batch_vectors);
            let batch = &mut buffer[..(end - start) * self.entries];
            self.gather(first_vector + start..first_vector + end, batch);
            for matrices in batch.chunks_exact_mut(self.entries) {
                let (factors, product) = matrices.split_at_mut(self.factors.len());
                self.field.multiply_points(factors, self.rows, self.inner, product);
            }
            self.scatter(batch, start..end, results);
        }
        Ok(())
    }

    /// Copies these `vectors` of every entry of A and B into `batch`.
    fn gather(&self, vectors: Range<usize>, batch: &mut [Vector]) {
        for (entry, transform) in self.factors.iter().enumerate() {
            if let Some(later) = self.factors.get(entry + self.entries_ahead) {
                prefetch(later[vectors.clone()].as_flattened());
            }
            for (index, vector) in transform[vectors.clone()].iter().enumerate() {
                batch[index * self.entries + entry] = *vector;
            }
        }
    }

    /// Copies the products in `batch` to these `vectors` of each of `results`.
    fn scatter(&self, batch: &[Vector], vectors: Range<usize>, results: &mut [&mut [Vector]]) {
        for entry in 0..results.len() {
            if let Some(later) = results.get(entry + self.entries_ahead) {
                prefetch(later[vectors.clone()].as_flattened());
            }
            for (index, vector) in results[entry][vectors.clone()].iter_mut().enumerate() {
                *vector = batch[index * self.entries + self.factors.len() + entry];
            }
        }
    }
}
