//! Running a [`ProductPlan`]: the product modulo each prime, and then its integers or its residues.

use super::plan::ProductPlan;
use crate::kernel::{Isa, WeightedSum};
use crate::modulus::crt::{Prime, PrimeSet, Reconstructor};
use crate::ntt::digits::{CoefficientDigits, Placement};
use crate::ntt::operand::Operand;
use crate::ntt::rebuild::{Rebuilder, add_overhang};
use crate::ntt::shape::{Depth, LEAST_POINTS};
use crate::ntt::transforms::Transforms;
use crate::ntt::tree::{Multiplier, Tree};
use crate::runtime::error::Result;
use crate::runtime::memory::{self, Recent, Scratch};
use crate::runtime::parallel;
use crate::storage::{Band, Entry, Output, Span, Storage};
use std::mem::{Discriminant, discriminant};
use std::ops::Range;
use std::sync::Arc;

thread_local! {
    /// The sums that take the residues modulo a set of primes to another modulus.
    static SUMS: Recent<(u64, PrimeSet, Discriminant<Isa>), Arc<WeightedSum>> = const { Recent::new() };
}

/// The coefficients of both operands. A square has no `right`.
struct Factors<'a> {
    left: CoefficientDigits<'a>,
    right: Option<CoefficientDigits<'a>>,
}

fn slices(buffers: &[Scratch<u8>]) -> Vec<&[u8]> {
    buffers.iter().map(|buffer| &buffer[..]).collect()
}

/// From the products modulo each prime to the result.
impl ProductPlan {
    /// The product's integers.
    pub(crate) fn integers(&self, x: Operand, y: Operand) -> Result<Storage> {
        let transforms = &*self.transforms()?;
        let products = self.modular_products(transforms, x, y)?;
        let products = slices(&products);
        let stride = self.split.stride();
        let mut output = Output::new(self.len, self.result_bits())?;
        let mut band = output.band();

        let span = if let Some(chunk_limbs) = self.split.limbs
            && self.len < self.threads
        {
            // There are too few integers to share out, so each is made in parts.
            for (at, limbs) in band.limbs().enumerate() {
                self.rebuild_in_parts(transforms, &products, at * stride, chunk_limbs, limbs)?;
            }
            Span::of_all(band.limbs().map(|limbs| Entry::from_limbs(limbs)))
        } else {
            let rebuild = |(start, mut piece): (usize, Band)| {
                Ok(self.rebuilder(transforms)?.integers(&products, start * stride, stride, &mut piece))
            };
            let piece_len = parallel::piece_len(self.len, 1, self.threads);
            parallel::map_reduce(self.threads, band.split(piece_len), rebuild, Span::merge)?
        };
        output.finish_with(span)
    }

    /// Sets `limbs` to the one long integer whose places start at `first`.
    ///
    /// The threads add up parts of it apart. What each part carries past its end is added afterwards.
    fn rebuild_in_parts(
        &self,
        transforms: &Transforms,
        products: &[&[u8]],
        first: usize,
        chunk_limbs: usize,
        limbs: &mut [u64],
    ) -> Result<()> {
        let places = self.split.stride();
        let part_places = parallel::piece_len(places - 1, LEAST_POINTS, self.threads);
        let part_limbs = part_places * chunk_limbs;
        // A last part takes what the full ones leave, which is at least one place and one limb.
        let full_parts = ((places - 1) / part_places).min((limbs.len() - 1) / part_limbs);
        let (full, last) = limbs.split_at_mut(full_parts * part_limbs);

        let parts = full.chunks_mut(part_limbs).chain([last]).enumerate();
        let overhangs = parallel::map(self.threads, parts, |(index, part)| {
            let start = index * part_places;
            let end = if index < full_parts { start + part_places } else { places };
            Ok(self.rebuilder(transforms)?.carry_into(products, first + start..first + end, part))
        })?;
        for (index, overhang) in overhangs[..full_parts].iter().enumerate() {
            add_overhang(&mut limbs[(index + 1) * part_limbs..], overhang);
        }
        Ok(())
    }

    fn rebuilder<'a>(&self, transforms: &'a Transforms) -> Result<Rebuilder<'a>> {
        Rebuilder::new(transforms, &self.split, self.result_bits())
    }

    /// The product's residues, for a plan that was made with a modulus.
    pub(crate) fn residues(&self, x: Operand, y: Operand) -> Result<Vec<u64>> {
        let modulus = self.modulus.expect("the plan was made with a modulus");
        let transforms = &*self.transforms()?;
        if self.runs_modulo_itself() {
            let product = self.product_modulo(transforms, 0, &self.factors(x, y)?, self.threads)?;
            let prime = &transforms.primes.each[0];
            return self.residues_in_pieces(&|start, piece| {
                prime.field.lower_to_words(&product[start * prime.kind.value_bytes()..], transforms.scales[0], piece);
                Ok(())
            });
        }
        let products = self.modular_products(transforms, x, y)?;
        let products = slices(&products);
        let key = (modulus, self.split.primes, discriminant(&self.isa));
        let sum = SUMS.with(|sums| sums.get(key, || Arc::new(transforms.primes.sum_modulo(modulus))));
        self.residues_in_pieces(&|start, piece| {
            Reconstructor::new(&transforms.primes, &transforms.scales, 0)?.residues(&products, start, &sum, piece);
            Ok(())
        })
    }

    /// Makes the result by calls of `fill`, each with the index of the first residue of a piece.
    fn residues_in_pieces(&self, fill: &parallel::PieceWork<u64>) -> Result<Vec<u64>> {
        let mut residues = memory::zeroed(self.len.next_multiple_of(LEAST_POINTS))?;
        parallel::for_each_piece(self.threads, &mut residues, LEAST_POINTS, fill)?;
        residues.truncate(self.len);
        Ok(residues)
    }
}

/// From the operands to their products modulo each prime.
impl ProductPlan {
    fn transforms(&self) -> Result<Arc<Transforms>> {
        // A product that stays off the pool is short, and each of its buffers is checked as it is made.
        if self.nanos >= parallel::PARALLEL_WORK {
            memory::require("the product", self.bytes(), None)?;
        }
        Ok(Transforms::get(self.isa, self.split.primes, self.shape, Depth::Blocks))
    }

    /// The inverse transform of the product modulo each prime, not yet scaled.
    fn modular_products(&self, transforms: &Transforms, x: Operand, y: Operand) -> Result<Vec<Scratch<u8>>> {
        let factors = self.factors(x, y)?;
        let threads_across = self.threads_across_primes();
        let threads_within = if threads_across > 1 { 1 } else { self.threads };
        parallel::map(threads_across, 0..self.split.primes.count(), |prime_number| {
            self.product_modulo(transforms, prime_number, &factors, threads_within)
        })
    }

    fn factors<'a>(&self, x: Operand<'a>, y: Operand<'a>) -> Result<Factors<'a>> {
        let stride = self.split.stride();
        // The first segment has no segment before it to overlap, so it starts with zeros.
        let lead = self.overlap.unwrap_or(0);
        let placement = Placement { len: x.len(), stride, lead, places: lead + self.left_places };
        let left = CoefficientDigits::of_operand(self.isa, self.split.left(), placement, x, self.threads)?;
        if self.is_square {
            return Ok(Factors { left, right: None });
        }
        let placement = Placement { len: y.len(), stride, lead: 0, places: self.right_places };
        let right = CoefficientDigits::of_operand(self.isa, self.split.right(), placement, y, self.threads)?;
        Ok(Factors { left, right: Some(right) })
    }

    /// The inverse transform of the product modulo one prime.
    fn product_modulo(
        &self,
        transforms: &Transforms,
        prime_number: usize,
        factors: &Factors,
        threads: usize,
    ) -> Result<Scratch<u8>> {
        let prime = &transforms.primes.each[prime_number];
        let transformer =
            |threads| Transformer { prime, tree: transforms.tree(prime_number, self.shape, threads), threads };
        let right = match &factors.right {
            Some(digits) => Some(transformer(threads).forward(digits, 0..self.right_places)?),
            None => None,
        };
        let multiplier = right.as_ref().map_or(Multiplier::Themselves, |values| Multiplier::Values(values));
        let Some(overlap) = self.overlap else {
            return transformer(threads).product(&factors.left, 0..self.left_places, multiplier);
        };

        // The cyclic product of a segment is wrong only where it overlaps the segment before, so the rest is kept.
        let step = self.shape.size - overlap;
        let value_bytes = prime.kind.value_bytes();
        let mut product = Scratch::new(self.segments() * step * value_bytes)?;
        let segments_in_piece = parallel::piece_len(self.segments(), 1, threads);
        let pieces = product.chunks_mut(segments_in_piece * step * value_bytes).enumerate();
        parallel::for_each(threads, pieces, |(index, piece)| {
            for (segment, kept) in (index * segments_in_piece..).zip(piece.chunks_exact_mut(step * value_bytes)) {
                let start = segment * step;
                let end = (start + self.shape.size).min(overlap + self.left_places);
                let cyclic_product = transformer(1).product(&factors.left, start..end, multiplier)?;
                kept.copy_from_slice(&cyclic_product[overlap * value_bytes..]);
            }
            Ok(())
        })?;
        Ok(product)
    }
}

/// Transforms coefficients modulo one prime.
struct Transformer<'a> {
    prime: &'a Prime,
    tree: Tree<'a>,
    threads: usize,
}

impl Transformer<'_> {
    /// The transform of the coefficients at `places`.
    fn forward(&self, digits: &CoefficientDigits, places: Range<usize>) -> Result<Scratch<u8>> {
        let value_bytes = self.tree.value_bytes;
        let filled = places.len().next_multiple_of(LEAST_POINTS);
        let mut values = Scratch::new(self.tree.bytes())?;
        let coefficients = &mut values[..filled * value_bytes];
        parallel::for_each_piece(self.threads, coefficients, LEAST_POINTS * value_bytes, &|start, piece| {
            digits.residues(self.prime, places.start + (start >> value_bytes.ilog2()), piece)
        })?;
        self.tree.forward(&mut values, filled);
        Ok(values)
    }

    /// Transforms the coefficients at `places`, multiplies their values, and transforms back.
    fn product(&self, digits: &CoefficientDigits, places: Range<usize>, multiplier: Multiplier) -> Result<Scratch<u8>> {
        let mut values = self.forward(digits, places)?;
        self.tree.inverse(&mut values, multiplier);
        Ok(values)
    }
}
