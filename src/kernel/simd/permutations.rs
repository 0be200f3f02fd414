//! The ways in which the transform moves values between lanes, as plain arithmetic on their indices.
//!
//! The scalar models apply these directly, and AVX-512 makes its tables of indices from them.

use std::array::from_fn;

/// A permutation of the lanes of two vectors, which are numbered on from the first through the second.
#[derive(Clone, Copy)]
pub(super) enum Permutation {
    /// See `Lanes::exchange`. It holds the distance.
    Exchange(usize),
    /// See `Lanes::zip`.
    Zip,
    /// See `Lanes::unzip`.
    Unzip,
}

impl Permutation {
    /// The lane whose value goes to lane `to`, where each vector has `lanes` lanes.
    #[inline(always)]
    pub(super) const fn source(self, lanes: usize, to: usize) -> usize {
        match self {
            Self::Exchange(distance) if to < lanes && to & distance != 0 => to + lanes - distance,
            Self::Exchange(distance) if to >= lanes && to & distance == 0 => to - lanes + distance,
            Self::Exchange(_) => to,
            Self::Zip => to % 2 * lanes + to / 2,
            Self::Unzip => 2 * (to % lanes) + to / lanes,
        }
    }

    #[inline(always)]
    pub(super) fn apply<T: Copy, const LANES: usize>(self, x: [T; LANES], y: [T; LANES]) -> ([T; LANES], [T; LANES]) {
        let both = [x, y];
        let value = |to: usize| both.as_flattened()[self.source(LANES, to)];
        (from_fn(value), from_fn(|lane| value(LANES + lane)))
    }
}

/// See `Lanes::load_spread`.
#[inline(always)]
pub(super) fn spread<T: Copy, const LANES: usize>(from: &[T], count: usize) -> [T; LANES] {
    let from = &from[..LANES];
    from_fn(|lane| from[lane * count / LANES])
}
