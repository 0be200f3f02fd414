//! Running a [`ProductPlan`]: the product modulo each prime, and then its integers or its residues.

use super::plan::ProductPlan;
use crate::kernel::{Isa, WeightedSum};
use crate::modulus::crt::{Prime, PrimeSet, Reconstructor};
use crate::ntt::digits::{CoefficientDigits, Placement};
use crate::ntt::operand::Operand;
use crate::ntt::rebuild::{Rebuilder, add_overhang};
use crate::ntt::shape::{Depth, LEAST_POINTS, TransformShape};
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

/// The inverse transform of the product modulo each prime, one after another and not yet scaled.
struct ModularProducts {
    buffer: Scratch<u8>,
    /// The number of values from the start of one to the start of the next.
    stride: usize,
}

impl ModularProducts {
    fn slices(&self, transforms: &Transforms) -> Vec<&[u8]> {
        let mut rest = &self.buffer[..];
        let mut next =
            |prime: &Prime| rest.split_off(..self.stride * prime.kind.value_bytes()).expect("each has its room");
        transforms.primes.each.iter().map(&mut next).collect()
    }
}

/// From the products modulo each prime to the result.
impl ProductPlan {
    /// The product's integers.
    pub(crate) fn integers(&self, x: Operand, y: Operand) -> Result<Storage> {
        parallel::within_pool(self.threads, || self.make_integers(x, y))
    }

    fn make_integers(&self, x: Operand, y: Operand) -> Result<Storage> {
        let transforms = &*self.transforms()?;
        let products = self.modular_products(transforms, x, y)?;
        let products = products.slices(transforms);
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
        parallel::within_pool(self.threads, || self.make_residues(x, y))
    }

    fn make_residues(&self, x: Operand, y: Operand) -> Result<Vec<u64>> {
        let modulus = self.modulus.expect("the plan was made with a modulus");
        let transforms = &*self.transforms()?;
        let products = self.modular_products(transforms, x, y)?;
        if self.runs_modulo_itself() {
            let prime = &transforms.primes.each[0];
            return self.residues_in_pieces(&|start, piece| {
                let values = &products.buffer[start * prime.kind.value_bytes()..];
                prime.field.lower_to_words(values, transforms.scales[0], piece);
                Ok(())
            });
        }
        let products = products.slices(transforms);
        let key = (modulus, self.split.primes, discriminant(&self.isa));
        let sum = SUMS.with(|sums| sums.get(key, || Arc::new(transforms.primes.sum_modulo(modulus))));
        self.residues_in_pieces(&|start, piece| {
            Reconstructor::new(&transforms.primes, &transforms.scales, 0)?.residues(&products, start, &sum, piece);
            Ok(())
        })
    }

    /// Makes the result by calls of `fill`, each with the index of the first residue of a piece.
    fn residues_in_pieces(&self, fill: &parallel::PieceWork<u64>) -> Result<Vec<u64>> {
        let mut residues = parallel::zeroed(self.threads, self.len.next_multiple_of(LEAST_POINTS))?;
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

    fn modular_products(&self, transforms: &Transforms, x: Operand, y: Operand) -> Result<ModularProducts> {
        let factors = self.factors(x, y)?;
        let primes = &transforms.primes.each;
        let stride = self.kept_places();
        let mut buffer = Scratch::new(self.kept_bytes() as usize)?;
        let mut rest = &mut buffer[..];
        let right_bytes = if self.is_square { 0 } else { self.shape.size * self.split.primes.widest_value_bytes() };
        let threads_across = self.threads_across_primes();
        if threads_across > 1 {
            let mut room =
                |prime: &Prime| rest.split_off_mut(..stride * prime.kind.value_bytes()).expect("each has its room");
            parallel::for_each(threads_across, primes.iter().map(&mut room).enumerate(), |(number, product)| {
                let transformer = Transformer::new(transforms, number, self.shape, 1);
                self.product_modulo(transformer, &factors, &mut Scratch::new(right_bytes)?, product)
            })?;
        } else {
            // Fresh pages cost much, so the primes take turns in one buffer for the right operand.
            let mut right = Scratch::new(right_bytes)?;
            for (number, prime) in primes.iter().enumerate() {
                self.product_modulo(
                    Transformer::new(transforms, number, self.shape, self.threads),
                    &factors,
                    &mut right,
                    rest,
                )?;
                rest = &mut rest[stride * prime.kind.value_bytes()..];
            }
        }
        Ok(ModularProducts { buffer, stride })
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

    /// Writes the inverse transform of the product modulo one prime to the start of `product`. `right` is working space.
    fn product_modulo(
        &self,
        transformer: Transformer,
        factors: &Factors,
        right: &mut [u8],
        product: &mut [u8],
    ) -> Result<()> {
        let multiplier = match &factors.right {
            Some(digits) => {
                transformer.forward(digits, 0..self.right_places, right)?;
                Multiplier::Values(right)
            }
            None => Multiplier::Themselves,
        };
        let Some(overlap) = self.overlap else {
            return transformer.product(&factors.left, 0..self.left_places, multiplier, product);
        };

        // The cyclic product of a segment is wrong only where it overlaps the segment before, so the rest is kept.
        let value_bytes = transformer.tree.value_bytes;
        let kept_bytes = (self.shape.size - overlap) * value_bytes;
        let product = &mut product[..self.segments() * kept_bytes];
        let alone = Transformer { tree: transformer.tree.on_threads(1), ..transformer };
        parallel::for_each_piece(transformer.tree.threads, product, kept_bytes, &|first_byte, piece| {
            let mut cyclic_product = Scratch::new(alone.tree.bytes())?;
            for (index, kept) in piece.chunks_exact_mut(kept_bytes).enumerate() {
                let start = (first_byte + index * kept_bytes) / value_bytes;
                let end = (start + self.shape.size).min(overlap + self.left_places);
                alone.product(&factors.left, start..end, multiplier, &mut cyclic_product)?;
                kept.copy_from_slice(&cyclic_product[overlap * value_bytes..]);
            }
            Ok(())
        })
    }
}

/// Transforms coefficients modulo one prime.
#[derive(Clone, Copy)]
struct Transformer<'a> {
    prime: &'a Prime,
    tree: Tree<'a>,
}

impl<'a> Transformer<'a> {
    fn new(transforms: &'a Transforms, prime_number: usize, shape: TransformShape, threads: usize) -> Self {
        Self { prime: &transforms.primes.each[prime_number], tree: transforms.tree(prime_number, shape, threads) }
    }

    /// Sets `values` to the transform of the coefficients at `places`.
    fn forward(&self, digits: &CoefficientDigits, places: Range<usize>, values: &mut [u8]) -> Result<()> {
        let value_bytes = self.tree.value_bytes;
        let filled = places.len().next_multiple_of(LEAST_POINTS);
        let coefficients = &mut values[..filled * value_bytes];
        parallel::for_each_piece(self.tree.threads, coefficients, LEAST_POINTS * value_bytes, &|start, piece| {
            digits.residues(self.prime, places.start + (start >> value_bytes.ilog2()), piece)
        })?;
        self.tree.forward(values, filled);
        Ok(())
    }

    /// Transforms the coefficients at `places`, multiplies their values, and transforms back.
    fn product(
        &self,
        digits: &CoefficientDigits,
        places: Range<usize>,
        multiplier: Multiplier,
        values: &mut [u8],
    ) -> Result<()> {
        self.forward(digits, places, values)?;
        self.tree.inverse(values, multiplier);
        Ok(())
    }
}
