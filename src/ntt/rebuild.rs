//! From the inverse transforms of a product to its integers.
//!
//! Chinese remaindering (`modulus/crt/`) gives the coefficients. Where the integers stayed whole, those are the answer.
//! Where they were cut into chunks, neighbouring coefficients overlap, and are added up here with their carries. That
//! undoes Kronecker's substitution.

use super::split::{CHUNK_LIMBS, Split};
use super::transforms::Transforms;
use crate::kernel::Isa;
use crate::modulus::crt::Reconstructor;
use crate::runtime::error::Result;
use crate::storage::{Band, Entry, Span, add_shifted};
use std::ops::Range;

/// Makes the integers of a product on one thread.
///
/// In every method, `transforms[t]` is the inverse transform for prime t. It may be read up to the next whole vector.
pub(crate) struct Rebuilder<'a> {
    isa: Isa,
    reconstructor: Reconstructor<'a>,
    /// The number of limbs in a chunk, or `None` if the integers stayed whole.
    chunk_limbs: Option<usize>,
    /// The number of places in an integer.
    places: usize,
}

impl<'a> Rebuilder<'a> {
    /// Prepares for integers of `bits` bits.
    pub(crate) fn new(transforms: &'a Transforms, split: &Split, bits: usize) -> Result<Self> {
        let coefficient_limbs = match split.limbs {
            // A coefficient is a sum of fewer than 2^63 products of two chunks, so one limb more holds it with its
            // sign.
            Some(chunk_limbs) => 2 * chunk_limbs + 1,
            None => bits.div_ceil(64),
        };
        let reconstructor = Reconstructor::new(&transforms.primes, &transforms.scales, coefficient_limbs)?;
        Ok(Self { isa: transforms.primes.isa, reconstructor, chunk_limbs: split.limbs, places: split.stride() })
    }

    /// Fills `band` with the integers whose places are `stride` apart from `start` on, and returns their span.
    pub(crate) fn integers(&mut self, transforms: &[&[u8]], start: usize, stride: usize, band: &mut Band) -> Span {
        let limb_stride = self.reconstructor.stride();
        let mut span = Span::default();
        if self.chunk_limbs.is_none() {
            for line in self.reconstructor.lines(start..start + band.len()) {
                let limbs = self.reconstructor.limbs(transforms, line.clone());
                span = span.merge(band.put_limb_line(self.isa, line.start - start, line.len(), limbs, limb_stride));
            }
        } else {
            for (at, limbs) in band.limbs().enumerate() {
                let first = start + at * stride;
                self.carry_into(transforms, first..first + self.places, limbs);
                span = span.merge(Span::of(Entry::from_limbs(limbs)));
            }
        }
        span
    }

    /// Sets `to` to the sum of the coefficients at `places`, each one chunk above the last, modulo the range of its
    /// limbs.
    ///
    /// Returns the *overhang*: the limbs of the sum that lie past `to`, in two's complement. It is complete if `to`
    /// ends with the last place's own chunk.
    pub(super) fn carry_into(&mut self, transforms: &[&[u8]], places: Range<usize>, to: &mut [u64]) -> Vec<u64> {
        const { assert!(matches!(CHUNK_LIMBS, [1, 2, 3, 5, 8, 12])) };
        match self.chunk_limbs.expect("the integers were cut") {
            1 => self.carry::<1>(transforms, places, to),
            2 => self.carry::<2>(transforms, places, to),
            3 => self.carry::<3>(transforms, places, to),
            5 => self.carry::<5>(transforms, places, to),
            8 => self.carry::<8>(transforms, places, to),
            _ => self.carry::<12>(transforms, places, to),
        }
    }

    fn carry<const CHUNK: usize>(&mut self, transforms: &[&[u8]], places: Range<usize>, to: &mut [u64]) -> Vec<u64> {
        // Finished chunks go straight to `to` while they fit it whole, and after that to `beyond`.
        let direct_chunks = places.len().min(to.len() / CHUNK);
        let (direct, rest) = to.split_at_mut(direct_chunks * CHUNK);
        let (direct, _) = direct.as_chunks_mut::<CHUNK>();
        let mut direct = direct.iter_mut();
        let mut beyond = Vec::with_capacity(4 * CHUNK + 4);

        let limb_stride = self.reconstructor.stride();
        let mut sum = RunningSum::<CHUNK>::ZERO;
        for line in self.reconstructor.lines(places) {
            let len = line.len();
            let limbs = &self.reconstructor.limbs(transforms, line)[..2 * CHUNK * limb_stride + len];
            for i in 0..len {
                let chunk = sum.add(|limb| limbs[limb * limb_stride + i]);
                match direct.next() {
                    Some(to) => *to = chunk,
                    None => beyond.extend_from_slice(&chunk),
                }
            }
        }

        // The last coefficient reaches a chunk and a limb past its own chunk, and the carries take one limb more.
        let wanted = rest.len() + CHUNK + 2;
        while beyond.len() < wanted {
            beyond.extend_from_slice(&sum.add(|_| 0));
        }
        rest.copy_from_slice(&beyond[..rest.len()]);
        beyond.truncate(wanted);
        beyond.drain(..rest.len());
        beyond
    }
}

/// What the coefficients so far add to the chunks that are not yet final.
struct RunningSum<const CHUNK: usize> {
    /// The second chunk of the last coefficient, which belongs to the next chunk.
    next_chunk: [u64; CHUNK],
    /// What is owed to the first limb of the next chunk.
    carry: i128,
    /// The signed top limb of the last coefficient, which belongs to the first limb of the chunk after next.
    top_limb: i64,
}

impl<const CHUNK: usize> RunningSum<CHUNK> {
    const ZERO: Self = Self { next_chunk: [0; CHUNK], carry: 0, top_limb: 0 };

    /// Adds a coefficient of two chunks and a signed limb, and returns the chunk that is then final.
    #[inline(always)]
    fn add(&mut self, limb: impl Fn(usize) -> u64) -> [u64; CHUNK] {
        let mut finished = [0; CHUNK];
        let mut total = self.carry;
        for (at, (finished, next)) in finished.iter_mut().zip(&mut self.next_chunk).enumerate() {
            total += i128::from(*next) + i128::from(limb(at));
            *next = limb(CHUNK + at);
            *finished = total as u64;
            total >>= 64;
        }
        self.carry = total + i128::from(self.top_limb);
        self.top_limb = limb(2 * CHUNK) as i64;
        finished
    }
}

/// Adds the overhang of one part of a long integer to the `limbs` that follow that part.
pub(super) fn add_overhang(limbs: &mut [u64], overhang: &[u64]) {
    let (near, far) = limbs.split_at_mut(limbs.len().min(overhang.len()));
    let mut sum = near.to_vec();
    sum.push(0);
    add_shifted(&mut sum, Entry::from_limbs(overhang), 0, 1);
    near.copy_from_slice(&sum[..near.len()]);

    // The carry out is 1, 0 or −1, and goes on only through limbs that it wraps.
    let carry = sum[near.len()] as i64;
    for limb in far {
        let wrapped;
        (*limb, wrapped) = limb.overflowing_add_signed(carry);
        if !wrapped {
            break;
        }
    }
}
