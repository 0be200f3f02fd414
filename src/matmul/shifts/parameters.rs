//! The parameters of the route by shifts.

use crate::matmul::problem::Problem;
use crate::ntt::fermat::Fermat;

/// The route that multiplies matrices of residues modulo 2^K + 1.
#[derive(Clone, Copy, Debug)]
pub(in crate::matmul) struct Shifts {
    /// The ring that the finder is expected to give.
    pub(super) ring: Fermat,
    /// The bits of an entry that go into one coefficient.
    pub(super) piece_bits: usize,
    /// The width that the ring must hold.
    pub(super) sum_bits: usize,
}

impl Shifts {
    /// The parameters for transforms of `len` values, which is a power of two from 4 on.
    ///
    /// Let the entries have l and r bits, and a piece p. The product of two entries has ⌈l/p⌉ + ⌈r/p⌉ − 1 coefficients.
    /// That is below (l + r)/p + 1 ≤ `len` + 1, so the cyclic convolution does not wrap round.
    ///
    /// ```text
    /// |piece|       < 2^p
    /// |coefficient| < terms·2^(2p), where terms = k·⌈min(l, r)/p⌉
    /// ```
    ///
    /// One more bit holds the sign.
    pub(in crate::matmul) fn new(problem: &Problem, len: usize) -> Self {
        let piece_bits = (problem.left.bits + problem.right.bits).div_ceil(len);
        let terms = problem.k * problem.left.bits.min(problem.right.bits).div_ceil(piece_bits);
        let sum_bits = 2 * piece_bits + terms.next_power_of_two().ilog2() as usize + 1;
        Self { ring: Fermat::expected(len, sum_bits), piece_bits, sum_bits }
    }
}
