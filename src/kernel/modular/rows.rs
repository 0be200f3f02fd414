//! The steps of elimination on a few rows: which arithmetic a modulus takes, and how deep its thin products may be.

use super::halves::{Doubles, Halves};
use super::micro::Folding;
use super::modulus::WordModulus;
use super::residue::Residue;
use super::shorts::Shorts;
use super::thin::{self, RowsUpdate, THIN_DEPTH};
use super::words::{self, FUSED_BITS, Fused};
use crate::kernel::block::BlockMut;
use crate::kernel::isa::{Isa, Level, with_lanes, with_simd};

/// Modulo at most 2^this, a thin sum of `f64`s is below 2^49, since 8·(2^22)² = 2^47.
const DOUBLE_BITS: u32 = 23;

/// Packing pays from half the greatest depth on, unless the product has at most this many entries.
const FEW_ENTRIES: usize = 512;

const WRONG_TYPE: &str = "the residues have the wrong type for their modulus";

#[derive(Clone, Copy)]
enum Arithmetic {
    Shorts(Folding),
    Doubles,
    Halves(Folding),
    Fused,
    Scalar,
}

/// The operations on rows of balanced residues, in the type that [`WordModulus::residue_bytes`] names.
#[derive(Clone)]
pub(crate) struct RowKernel {
    isa: Isa,
    modulus: WordModulus,
    arithmetic: Arithmetic,
    /// The most terms that a thin product can sum exactly.
    depth: usize,
}

/// Evaluates `$vectors` with `$lanes` bound to the arithmetic of `$kernel`, or `$scalar` if it has no vectors.
macro_rules! with_arithmetic {
    ($kernel:expr, $type:ty, |$lanes:ident| $vectors:expr, $scalar:expr) => {{
        let RowKernel { isa, modulus, arithmetic, .. } = *$kernel;
        // The size is a constant, so only the branch of one type is compiled.
        if const { size_of::<$type>() == size_of::<i16>() } {
            let Arithmetic::Shorts(folding) = arithmetic else { panic!("{WRONG_TYPE}") };
            with_simd!(isa, |s| {
                let $lanes = Shorts::new(s, modulus, folding);
                $vectors
            })
        } else if const { size_of::<$type>() == size_of::<i32>() } {
            match arithmetic {
                Arithmetic::Doubles => with_lanes!(isa, |s| {
                    let $lanes = Doubles::new(s, modulus);
                    $vectors
                }),
                Arithmetic::Halves(folding) => {
                    with_lanes!(isa, |s| {
                        let $lanes = Halves::new(Doubles::new(s, modulus), folding);
                        $vectors
                    })
                }
                _ => panic!("{WRONG_TYPE}"),
            }
        } else {
            match arithmetic {
                Arithmetic::Fused => with_lanes!(isa, |s| {
                    let $lanes = Fused::new(s, modulus);
                    $vectors
                }),
                Arithmetic::Scalar => $scalar,
                _ => panic!("{WRONG_TYPE}"),
            }
        }
    }};
}

impl RowKernel {
    pub(crate) fn new(isa: Isa, modulus: WordModulus) -> Self {
        let bits = modulus.residue_bits();
        let arithmetic = match modulus.residue_bytes() {
            2 => Arithmetic::Shorts(Folding::new(modulus)),
            4 if bits <= DOUBLE_BITS => Arithmetic::Doubles,
            4 => Arithmetic::Halves(Folding::new(modulus)),
            // Without the instruction, a fused multiply-add would be a slow call.
            _ if bits <= FUSED_BITS && isa.level() != Level::Portable => Arithmetic::Fused,
            _ => Arithmetic::Scalar,
        };
        let depth = match arithmetic {
            // A step of the micro-kernel takes two terms.
            Arithmetic::Shorts(folding) => folding.steps.saturating_mul(2),
            Arithmetic::Halves(folding) => folding.steps,
            Arithmetic::Doubles | Arithmetic::Fused => THIN_DEPTH,
            Arithmetic::Scalar => words::scalar_depth(modulus),
        };
        Self { isa, modulus, arithmetic, depth: depth.min(THIN_DEPTH) }
    }

    /// Whether an update of this shape can be made by [`subtract`](Self::subtract), and is fastest so.
    #[inline]
    pub(crate) fn is_thin(&self, rows: usize, depth: usize, cols: usize) -> bool {
        let saves_digits = matches!(self.arithmetic, Arithmetic::Fused);
        depth <= self.depth && (depth <= THIN_DEPTH / 2 || rows * cols <= FEW_ENTRIES || saves_digits)
    }

    /// Carries out an update that [`is_thin`](Self::is_thin).
    pub(crate) fn subtract<T: Residue>(&self, update: RowsUpdate<T>) {
        assert!(update.sources.rows <= self.depth);
        with_arithmetic!(
            self,
            T,
            |lanes| thin::subtract(lanes, update.retyped()),
            words::subtract(self.modulus, update.retyped())
        );
    }

    /// Multiplies the one row of `row` by a balanced residue. The row has 64 bytes from its last entry on.
    pub(crate) fn scale<T: Residue>(&self, row: BlockMut<T>, factor: i64) {
        let modulus = self.modulus;
        with_arithmetic!(
            self,
            T,
            |lanes| thin::scale(lanes, modulus, row.retyped(), factor),
            words::scale(modulus, row.retyped().row(0), factor)
        );
    }
}
