//! Convolution of words modulo a word.
//!
//! Each residue stands for the one nearest to zero, and those are multiplied by the same routes as any other integers.
//! A route may use the modulus: where it is a prime with roots of unity, the transform runs modulo it alone.

use super::check::require_agreement;
use super::fold::fold_residues;
use super::integers;
use super::planner::Decision;
use super::problem::{Convolution, require_valid, wrapped_len};
use super::route::residues;
use crate::kernel::Isa;
use crate::modulus::positive;
use crate::modulus::word::Divisor;
use crate::ntt::{Operand, Wrap};
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::{memory, parallel};
use std::borrow::Cow;

/// At least this many words are scanned by several threads.
const SHARED_SCAN: usize = 1 << 18;

/// The product of any words, as residues from 0 to `modulus − 1`.
pub(super) fn convolve(context: Context, x: &[u64], y: &[u64], wrap: Wrap, modulus: u64) -> Result<Vec<u64>> {
    // The check allocates, so it is called only for its error.
    if modulus == 0 {
        positive(modulus)?;
    }
    require_valid(context, wrap)?;

    let (x, y) = if x.len() >= y.len() { (x, y) } else { (y, x) };
    let reduced_x = Reduced::new(context.isa, x, modulus, wrap)?;
    let reduced_y = if std::ptr::eq(x, y) { None } else { Some(Reduced::new(context.isa, y, modulus, wrap)?) };
    let copied_bytes = reduced_x.copied_bytes() + reduced_y.as_ref().map_or(0, Reduced::copied_bytes);
    let context = context.holding(copied_bytes as f64);
    let long = reduced_x.operand(modulus);
    let short = reduced_y.as_ref().map_or(long, |reduced| reduced.operand(modulus));
    let problem = Convolution { long, short, wrap, modulus: Some(modulus) };

    let mut product =
        if short.len() == 0 { Vec::new() } else { Decision::new(context, &problem)?.run_modulo(context, modulus)? };
    if let Some(len) = wrapped_len(wrap)
        && len != product.len()
    {
        fold_residues(&mut product, wrap, modulus);
        let missing = len - product.len();
        context.require("the convolution", problem.operand_bytes() + 8.0 * len as f64)?;
        memory::reserve(&mut product, missing)?;
        product.resize(len, 0);
    }
    if context.check {
        let inner = context.holding(size_of_val(&product[..]) as f64);
        let reference = problem.on_integers(inner, |inner, problem| {
            integers::checked_reference(inner, problem.long, problem.short, wrap)
        })?;
        require_agreement(residues(reference.run(), Divisor::new(modulus))? == product)?;
    }
    Ok(product)
}

/// Residues, and no more of them than the wrap leaves.
struct Reduced<'a> {
    words: Cow<'a, [u64]>,
    /// No residue has a bit that this lacks.
    used_bits: u64,
}

impl<'a> Reduced<'a> {
    /// Borrows `words` if they are such residues already, and reduces a copy if not.
    #[inline]
    fn new(isa: Isa, words: &'a [u64], modulus: u64, wrap: Wrap) -> Result<Self> {
        let fits_wrap = wrapped_len(wrap).is_none_or(|len| words.len() <= len);
        if fits_wrap && let Some(used_bits) = used_bits_if_reduced(isa, words, modulus) {
            return Ok(Self { words: Cow::Borrowed(words), used_bits });
        }
        Self::copy(words, modulus, wrap)
    }

    fn copy(words: &[u64], modulus: u64, wrap: Wrap) -> Result<Self> {
        let divisor = Divisor::new(modulus);
        let mut residues: Vec<u64> = memory::zeroed(words.len())?;
        for (residue, &word) in residues.iter_mut().zip(words) {
            (_, *residue) = divisor.div_rem(0, word);
        }
        fold_residues(&mut residues, wrap, modulus);
        let used_bits = residues.iter().fold(0, |bits, residue| bits | residue);
        Ok(Self { words: Cow::Owned(residues), used_bits })
    }

    fn operand(&self, modulus: u64) -> Operand<'_> {
        Operand::of_residues(&self.words, modulus, self.used_bits)
    }

    /// The memory of the words of which this is a copy. It is 0 if they were borrowed.
    fn copied_bytes(&self) -> usize {
        match &self.words {
            Cow::Borrowed(_) => 0,
            Cow::Owned(copy) => copy.capacity() * size_of::<u64>(),
        }
    }
}

/// The bits that any of `words` has, if each is below the modulus.
#[inline]
fn used_bits_if_reduced(isa: Isa, words: &[u64], modulus: u64) -> Option<u64> {
    if words.len() < SHARED_SCAN || rayon::current_num_threads() == 1 {
        return scan(isa, words, modulus);
    }
    let (first, second) = words.split_at(words.len() / 2);
    let mut first_bits = None;
    let mut second_bits = None;
    parallel::join(
        || first_bits = used_bits_if_reduced(isa, first, modulus),
        || second_bits = used_bits_if_reduced(isa, second, modulus),
    );
    Some(first_bits? | second_bits?)
}

/// As [`used_bits_if_reduced`], on one thread.
#[inline]
fn scan(isa: Isa, words: &[u64], modulus: u64) -> Option<u64> {
    let (used_bits, excess) = isa.vectorize(
        #[inline(always)]
        move || {
            let mut used_bits = 0;
            let mut excess = 0;
            for &word in words {
                used_bits |= word;
                excess |= u64::from(word >= modulus).wrapping_neg();
            }
            (used_bits, excess)
        },
    );
    (excess == 0).then_some(used_bits)
}
