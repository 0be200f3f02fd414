//! Convolution as one product of long integers (Kronecker's substitution), made by shifts modulo 2^K + 1.
//!
//! For many coefficients of middling width, a ring with enough roots of unity for all of them would be mostly empty.
//! So each polynomial is packed into one integer, and that is cut into fewer, longer pieces, which are convolved
//! (Schönhage and Strassen, 1971). The route is valid for any problem.

use super::fermat_ring;
use crate::conv::problem::Convolution;
use crate::conv::route::{Offer, Route, Tier};
use crate::kernel::Isa;
use crate::ntt::Operand;
use crate::ntt::fermat::Fermat;
use crate::runtime::context::Context;
use crate::runtime::error::Result;
use crate::runtime::memory;
use crate::runtime::method::Method;
use crate::storage::{Entry, Output, Storage, add_shifted, extension};
use std::fmt;

/// The best count of pieces is near the square root of the packed bits. These multiples of the square root of the
/// packed limbs are tried.
const PIECE_COUNT_FACTORS: [usize; 4] = [4, 8, 16, 32];

#[derive(Clone, Copy)]
pub(in crate::conv) struct Kronecker {
    ring: Fermat,
    /// The width that the ring must hold.
    sum_bits: usize,
    /// The limbs from one coefficient to the next in a packed integer. They hold any coefficient of the product.
    coefficient_limbs: usize,
    /// The limbs of a packed integer that go into one residue.
    piece_limbs: usize,
}

impl Route for Kronecker {
    const METHOD: Method = Method::Shift;
    const TIER: Tier = Tier::Evaluating;

    fn offer(context: Context, problem: &Convolution) -> Option<Offer<Self>> {
        let offers = PIECE_COUNT_FACTORS.into_iter().map(|factor| Self::offer_with(context.isa, problem, factor));
        offers.min_by(|x, y| x.nanos.total_cmp(&y.nanos))
    }

    fn run(&self, context: Context, problem: &Convolution) -> Result<Storage> {
        let found = Self { ring: Fermat::find(self.ring.len, self.sum_bits)?, ..*self };
        let sums = fermat_ring::convolve(context, problem, found.ring, &|operand| found.cut(&self.pack(operand)?))?;
        let mut limbs = found.join(&sums)?;
        drop(sums);
        self.unpack(&mut limbs);
        limbs.truncate(problem.linear_len() * self.coefficient_limbs);
        Output::from_limbs(problem.linear_len(), self.coefficient_limbs, limbs).finish()
    }

    fn describe(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fermat_ring::describe(self.ring, f)
    }
}

impl Kronecker {
    /// The offer whose count of pieces is about `factor` times the square root of the packed limbs.
    fn offer_with(isa: Isa, problem: &Convolution, factor: usize) -> Offer<Self> {
        let coefficient_limbs = problem.result_bits().div_ceil(64);
        let packed_limbs = (problem.linear_len() + 1) * coefficient_limbs;
        let count = factor << (packed_limbs.ilog2() / 2);
        // The two operands then make at most count + 1 pieces, so their convolution does not wrap round.
        let piece_limbs = packed_limbs.div_ceil(count - 1);
        // |piece|                   < 2^(64·piece_limbs)
        // |product of two pieces|   < 2^(128·piece_limbs)
        // |sum of `count` products| < 2^(128·piece_limbs + log2(count))
        // Two more bits hold the sign, with one to spare.
        let sum_bits = 128 * piece_limbs + count.ilog2() as usize + 2;
        let ring = Fermat::expected(count, sum_bits);
        fermat_ring::offer(isa, problem, ring, Self { ring, sum_bits, coefficient_limbs, piece_limbs })
    }

    /// The value of the polynomial at 2^(64·coefficient_limbs). A negative coefficient borrows from the next.
    fn pack(&self, operand: Operand) -> Result<Vec<u64>> {
        let mut limbs = memory::zeroed(operand.len() * self.coefficient_limbs)?;
        // The borrow is 0 or −1, as a limb that extends the sign.
        let mut borrow = 0;
        for (place, coefficient) in limbs.chunks_exact_mut(self.coefficient_limbs).zip(operand.run.iter()) {
            place.fill(borrow);
            add_shifted(place, coefficient, 0, 1);
            borrow = extension(place[self.coefficient_limbs - 1]);
        }
        Ok(limbs)
    }

    /// Cuts a packed integer into pieces, one to a residue. Only the last piece has a sign.
    fn cut(&self, limbs: &[u64]) -> Result<Vec<u64>> {
        let mut residues = self.ring.residues(std::iter::empty())?;
        let last = (limbs.len() - 1) / self.piece_limbs;
        let places = residues.chunks_exact_mut(self.ring.width());
        for (index, (residue, piece)) in places.zip(limbs.chunks(self.piece_limbs)).enumerate() {
            if index == last {
                Entry::from_limbs(piece).write(residue);
            } else {
                residue[..self.piece_limbs].copy_from_slice(piece);
            }
        }
        Ok(residues)
    }

    /// Adds up the convolved pieces, each `piece_limbs` above the one before, in a window that slides along the total.
    fn join(&self, sums: &[u64]) -> Result<Vec<u64>> {
        let width = self.ring.width();
        let step = self.piece_limbs;
        let mut limbs = memory::zeroed(self.ring.len * step)?;
        let mut window = vec![0; width];
        for (finished, sum) in limbs.chunks_exact_mut(step).zip(sums.chunks_exact(width)) {
            add_shifted(&mut window, Entry::from_limbs(sum), 0, 1);
            finished.copy_from_slice(&window[..step]);
            let sign = extension(window[width - 1]);
            window.copy_within(step.., 0);
            window[width - step..].fill(sign);
        }
        Ok(limbs)
    }

    /// Undoes [`pack`](Self::pack) in place: each coefficient gets back what the one before borrowed.
    fn unpack(&self, limbs: &mut [u64]) {
        let mut borrowed = 0;
        for coefficient in limbs.chunks_exact_mut(self.coefficient_limbs) {
            let sign_bit = (coefficient[self.coefficient_limbs - 1] >> 63) as i64;
            add_shifted(coefficient, Entry::Word(borrowed), 0, 1);
            borrowed = sign_bit;
        }
    }
}
