//! The shift-only transform modulo 2^K + 1, on limbs (Schönhage and Strassen, 1971).
//!
//! 2 has order 2K there, and √2 = 2^(3K/4) − 2^(K/4) has order 4K, so the ring serves lengths up to 4K. Every root is
//! written as its exponent of √2.
//!
//! A residue is K/64 limbs and a small signed limb above them. As 2^K = −1, that top limb stands for its own negative.

use super::cost;
use crate::kernel::Direction;
use crate::modulus::fermat_modulus;
use crate::runtime::error::Result;
use crate::runtime::{memory, parallel};
use crate::storage::{Entry, add_shifted};

/// Writes the product of two integers to a buffer that holds it.
type Multiply<'a> = dyn Fn(Entry, Entry, &mut [u64]) -> Result<()> + Sync + 'a;

/// Cyclic convolutions of one length in one ring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fermat {
    pub(crate) len: usize,
    /// The K of the modulus 2^K + 1.
    pub(crate) bits: usize,
}

impl Fermat {
    /// The ring that [`find`](Self::find) is expected to give, for an estimate that cannot wait for the finder.
    ///
    /// Φ_N(2^e) is 2^(e·N/2) + 1, so K is a multiple of N/2.
    pub(crate) fn expected(len: usize, bits: usize) -> Self {
        let len = len.next_power_of_two().max(4);
        Self { len, bits: bits.max(1).next_multiple_of((root_order(len) / 2).max(64)) }
    }

    /// The least ring for at least `len` results, each of `bits` bits with its sign. The finder gives and verifies it.
    pub(crate) fn find(len: usize, bits: usize) -> Result<Self> {
        let len = len.next_power_of_two().max(4);
        Ok(Self { len, bits: fermat_modulus(root_order(len), bits)?.ring_bits() })
    }

    /// The number of limbs in a residue.
    pub(crate) fn width(&self) -> usize {
        self.bits / 64 + 1
    }

    /// The order of √2.
    fn full_turn(&self) -> usize {
        4 * self.bits
    }

    /// The time of the three transforms of a convolution.
    pub(crate) fn nanos(&self) -> f64 {
        let limbs = self.width() as f64 + cost::FERMAT_EXTRA_LIMBS;
        cost::convolution_butterflies(self.len) * limbs * cost::FERMAT_LIMB
    }

    /// The bytes of the residues of two operands.
    pub(crate) fn bytes(&self) -> f64 {
        2.0 * 8.0 * self.len as f64 * self.width() as f64
    }

    /// The residues of integers of at most K bits, padded with zeros to the ring's length.
    pub(crate) fn residues<'a>(&self, integers: impl Iterator<Item = Entry<'a>>) -> Result<Vec<u64>> {
        let mut residues = memory::zeroed(self.len * self.width())?;
        for (residue, integer) in residues.chunks_exact_mut(self.width()).zip(integers) {
            integer.write(residue);
        }
        Ok(residues)
    }

    /// Replaces `x` by its cyclic convolution with `y`, or with itself, as integers in two's complement.
    ///
    /// `multiply` writes the product of two integers to a buffer that holds it.
    pub(crate) fn convolve(
        &self,
        x: &mut [u64],
        mut y: Option<&mut [u64]>,
        threads: usize,
        multiply: impl Fn(Entry, Entry, &mut [u64]) -> Result<()> + Sync,
    ) -> Result<()> {
        self.transform(Direction::Forward, x, 0, threads, &mut Vec::new());
        if let Some(y) = &mut y {
            self.transform(Direction::Forward, y, 0, threads, &mut Vec::new());
        }
        self.multiply_pointwise(x, y.as_deref(), threads, &multiply)?;
        self.transform(Direction::Inverse, x, 0, threads, &mut Vec::new());
        for residue in x.chunks_exact_mut(self.width()) {
            balance(residue);
        }
        Ok(())
    }

    /// Multiplies each value of `x` by that of `y`, or by itself, and divides it by the length.
    fn multiply_pointwise(&self, x: &mut [u64], y: Option<&[u64]>, threads: usize, multiply: &Multiply) -> Result<()> {
        let width = self.width();
        let top = width - 1;
        // As 2^(2K) = 1, dividing by the length is a shift too.
        let dividing_shift = 2 * self.bits - self.len.ilog2() as usize;
        let piece_limbs = parallel::piece_len(self.len, 1, threads) * width;
        parallel::for_each(threads, x.chunks_mut(piece_limbs).enumerate(), |(index, piece)| {
            let mut product = vec![0; 2 * width];
            let mut reduced = vec![0; width];
            for (at, value) in (index * piece_limbs..).step_by(width).zip(piece.chunks_exact_mut(width)) {
                let other = y.map_or(&*value, |y| &y[at..at + width]);
                multiply(Entry::from_limbs(value), Entry::from_limbs(other), &mut product)?;
                // As 2^K = −1, the product is its low K bits less the rest.
                reduced[..top].copy_from_slice(&product[..top]);
                reduced[top] = 0;
                add_shifted(&mut reduced, Entry::from_limbs(&product[top..]), 0, -1);
                self.shift(&mut reduced, dividing_shift, value);
            }
            Ok(())
        })
    }

    /// Transforms a polynomial modulo z^n − √2^`exponent`, depth first. `spare` is working space for one thread.
    fn transform(&self, direction: Direction, data: &mut [u64], exponent: usize, threads: usize, spare: &mut Vec<u64>) {
        if data.len() == self.width() {
            return;
        }
        let root = exponent / 2;
        match direction {
            Direction::Forward => {
                self.forward_butterflies(data, root, spare);
                self.transform_halves(direction, data, root, threads, spare);
            }
            Direction::Inverse => {
                self.transform_halves(direction, data, root, threads, spare);
                self.inverse_butterflies(data, root, spare);
            }
        }
    }

    /// Transforms the lower half modulo z^(n/2) − √2^`root`, and the upper half modulo z^(n/2) + √2^`root`.
    #[inline]
    fn transform_halves(
        &self,
        direction: Direction,
        data: &mut [u64],
        root: usize,
        threads: usize,
        spare: &mut Vec<u64>,
    ) {
        let (lower, upper) = data.split_at_mut(data.len() / 2);
        let negated_root = root + self.full_turn() / 2;
        if threads > 1 {
            let threads = threads.div_ceil(2);
            parallel::join(
                || self.transform(direction, lower, root, threads, spare),
                || self.transform(direction, upper, negated_root, threads, &mut Vec::new()),
            );
        } else {
            self.transform(direction, lower, root, 1, spare);
            self.transform(direction, upper, negated_root, 1, spare);
        }
    }

    /// Takes each x of the lower half and y of the upper to x + w·y and x − w·y, where w = √2^`root`.
    fn forward_butterflies(&self, data: &mut [u64], root: usize, spare: &mut Vec<u64>) {
        let width = self.width();
        spare.resize(2 * width, 0);
        let (rotated, spare) = spare.split_at_mut(width);
        let (lower, upper) = data.split_at_mut(data.len() / 2);
        for (x, y) in lower.chunks_exact_mut(width).zip(upper.chunks_exact_mut(width)) {
            self.rotate(y, root, rotated, spare);
            add_and_subtract(x, rotated, y);
        }
    }

    /// Takes each x of the lower half and y of the upper to x + y and (x − y)/w, where w = √2^`root`.
    fn inverse_butterflies(&self, data: &mut [u64], root: usize, spare: &mut Vec<u64>) {
        let width = self.width();
        let inverse_root = (self.full_turn() - root) % self.full_turn();
        spare.resize(2 * width, 0);
        let (difference, spare) = spare.split_at_mut(width);
        let (lower, upper) = data.split_at_mut(data.len() / 2);
        for (x, y) in lower.chunks_exact_mut(width).zip(upper.chunks_exact_mut(width)) {
            add_and_subtract(x, y, difference);
            self.rotate(difference, inverse_root, y, spare);
        }
    }

    /// Sets `to` to `x·√2^exponent`. `x` is left normalized.
    fn rotate(&self, x: &mut [u64], exponent: usize, to: &mut [u64], spare: &mut [u64]) {
        let shift = exponent / 2;
        if exponent.is_multiple_of(2) {
            return self.shift(x, shift, to);
        }
        self.shift(x, shift + 3 * self.bits / 4, to);
        self.shift(x, shift + self.bits / 4, spare);
        add_shifted(to, Entry::from_limbs(spare), 0, -1);
    }

    /// Sets `to` to `x·2^by`. `x` is left normalized.
    ///
    /// For a shift below K, write x·2^by = L + H·2^K, which is L − H. L has no bit in the limbs that the shift empties,
    /// and H fills those limbs and one more. So the limbs of H come round to the bottom complemented, and small
    /// additions put right the rest. A shift by K more negates all of it.
    fn shift(&self, x: &mut [u64], by: usize, to: &mut [u64]) {
        normalize(x);
        let top = self.width() - 1;
        let by = by % (2 * self.bits);
        let negates = by >= self.bits;
        let whole_limbs = by % self.bits / 64;
        let bits = by % 64;
        let flip = if negates { u64::MAX } else { 0 };
        // The shift by 64 − `bits` is made in two steps, since it may be by a whole word.
        let shifted = |low: u64, high: u64| (high << bits) | (low >> 1 >> (63 - bits));

        // These are the limbs of L.
        to[whole_limbs] = (x[0] << bits) ^ flip;
        for (to, pair) in to[whole_limbs + 1..top].iter_mut().zip(x.windows(2)) {
            *to = shifted(pair[0], pair[1]) ^ flip;
        }
        to[top] = flip;

        // These are the limbs of H.
        for (to, pair) in to[..whole_limbs].iter_mut().zip(x[top - whole_limbs - 1..].windows(2)) {
            *to = !shifted(pair[0], pair[1]) ^ flip;
        }
        let last_of_h = i128::from(shifted(x[top - 1], x[top]));

        // A complement is one short of the negative.
        if negates {
            add_small(&mut to[whole_limbs..], last_of_h + 1);
        } else {
            add_small(to, 1);
            add_small(&mut to[whole_limbs..], -last_of_h - 1);
        }
    }
}

/// The order that a power of two must have for a transform of `len` values. Thanks to √2, it is only half the length.
fn root_order(len: usize) -> usize {
    len / 2
}

/// Adds a small number, carrying only as far as needed.
fn add_small(limbs: &mut [u64], mut carry: i128) {
    for limb in limbs {
        if carry == 0 {
            return;
        }
        carry += i128::from(*limb);
        *limb = carry as u64;
        carry >>= 64;
    }
}

/// Brings a residue into the range from 0 to 2^K.
fn normalize(x: &mut [u64]) {
    let top = x.len() - 1;
    while x[top] != 0 {
        let excess = std::mem::take(&mut x[top]) as i64;
        add_small(x, -i128::from(excess));
        if x[top] as i64 == -1 {
            // The value went below zero, and adding the modulus once brings it back.
            x[top] = 0;
            return add_small(x, 1);
        }
    }
}

/// Brings a residue into the range from −2^(K−1) − 1 to 2^(K−1) − 1, in two's complement.
fn balance(x: &mut [u64]) {
    normalize(x);
    let top = x.len() - 1;
    let is_in_upper_half = x[top] == 1 || x[top - 1] >> 63 == 1;
    if is_in_upper_half {
        // The modulus is taken away: first 2^K, and then 1.
        x[top] = x[top].wrapping_sub(1);
        add_shifted(x, Entry::Word(1), 0, -1);
    }
}

/// Sets `x` to `x + y` and `difference` to `x − y`.
fn add_and_subtract(x: &mut [u64], y: &[u64], difference: &mut [u64]) {
    let mut carry = 0u128;
    let mut borrow = 0i128;
    for ((x, &y), difference) in x.iter_mut().zip(y).zip(difference) {
        carry = carry + u128::from(*x) + u128::from(y);
        borrow = borrow + i128::from(*x) - i128::from(y);
        *x = carry as u64;
        *difference = borrow as u64;
        carry >>= 64;
        borrow >>= 64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::modulus::Modulus;
    use crate::storage::Sealed;
    use num_bigint::BigInt;
    use num_integer::Integer;

    #[test]
    fn the_finder_gives_the_ring_that_was_expected() {
        for len in [1, 4, 5, 128, 256, 257, 5000] {
            for bits in [1, 63, 64, 65, 128, 129, 2047, 2048, 2049] {
                assert_eq!(Fermat::find(len, bits).unwrap(), Fermat::expected(len, bits));
            }
        }
    }

    #[test]
    fn every_power_of_the_square_root_of_two_on_the_edges_of_the_ring() {
        let ring = Fermat::find(512, 128).unwrap();
        let two_to = |exponent: usize| BigInt::from(1) << exponent;
        let modulus = two_to(ring.bits) + 1u8;
        let root = two_to(3 * ring.bits / 4) - two_to(ring.bits / 4);
        assert_eq!(ring.bits, 128);
        assert_eq!(&root * &root % &modulus, 2.into());
        assert_eq!(Modulus::new(modulus.magnitude().clone(), 256).unwrap().root_exponent(), 1);

        for top in [0i32, 1, -1, 2, -2, 3] {
            for low in [-2i32, -1, 0, 1, 12345] {
                let x = two_to(128) * top + low;
                for exponent in 0..ring.full_turn() {
                    let mut limbs = [0; 3];
                    x.with_entry(|entry| entry.write(&mut limbs));
                    let mut rotated = [0; 3];
                    ring.rotate(&mut limbs, exponent, &mut rotated, &mut [0; 3]);
                    let error = Entry::from_limbs(&rotated).to_bigint() - &x * root.modpow(&exponent.into(), &modulus);
                    assert!(error.is_multiple_of(&modulus), "{x} {exponent}");
                }
            }
        }
    }
}
