//! Integers of any length, for the jobs whose results are too wide for a fixed number of limbs.
//!
//! An element is a sign and a place in one buffer of magnitudes, which only grows. So elements are `Copy`, no operation
//! allocates, and the work on each follows its own length.

use super::{Numbers, Ring};
use crate::kernel::Isa;
use crate::kernel::multiword::addmul::AddMulKernel;
use crate::matrix::{IntMatrix, IntView};
use crate::storage::{negate, signed_bigint};
use num_bigint::{BigInt, Sign};

/// The buffer starts with room for this many limbs, which is enough for most jobs of order 4.
const FIRST_CAPACITY: usize = 120;

pub(in crate::small) struct Growing {
    /// The magnitudes, one after another. The first is that of 1.
    limbs: Vec<u64>,
    /// For each limb of a sum, the balance of the carries out of the rows that have been added and subtracted.
    carries: Vec<i128>,
    kernel: AddMulKernel,
}

/// An integer. Its magnitude does not end in a limb that is 0.
#[derive(Clone, Copy)]
pub(in crate::small) struct Place {
    start: u32,
    len: u16,
    is_negative: bool,
}

impl Place {
    fn of(self, limbs: &[u64]) -> &[u64] {
        &limbs[self.start as usize..][..self.len.into()]
    }
}

impl Growing {
    pub(in crate::small) fn new() -> Self {
        let mut limbs = Vec::with_capacity(FIRST_CAPACITY);
        limbs.push(1);
        Self { limbs, carries: Vec::new(), kernel: AddMulKernel::new(Isa::current_or_portable()) }
    }

    /// Makes an element of the limbs from `start` to the end, which are an integer in two's complement.
    fn finish(&mut self, start: usize, is_negative: bool) -> Place {
        if is_negative {
            negate(&mut self.limbs[start..]);
        }
        let len = self.limbs[start..].iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1);
        self.limbs.truncate(start + len);
        Place { start: start as u32, len: len.try_into().expect("the entries of a small job are short"), is_negative }
    }
}

impl Ring for Growing {
    type Element = Place;

    fn zero(&self) -> Place {
        Place { start: 0, len: 0, is_negative: false }
    }

    #[inline(always)]
    fn is_zero(&self, x: Place) -> bool {
        x.len == 0
    }

    fn one(&self) -> Place {
        Place { len: 1, ..self.zero() }
    }

    fn negate(&self, x: Place) -> Place {
        Place { is_negative: !x.is_negative, ..x }
    }

    /// The positive terms and the negative ones are summed apart, since `addmul_1` can only add.
    #[inline(never)]
    fn dot(&mut self, xs: &[Place], ys: &[Place]) -> Place {
        let terms = xs.iter().zip(ys);
        // One more limb holds the carries of the sum, and its sign.
        let width = terms.clone().map(|(x, y)| usize::from(x.len + y.len)).max().unwrap_or(0) + 1;
        let start = self.limbs.len();
        self.limbs.resize(start + 2 * width, 0);
        if self.carries.len() < width {
            self.carries.resize(2 * width, 0);
        }
        let (magnitudes, sums) = self.limbs.split_at_mut(start);
        let (positive, negative) = sums.split_at_mut(width);
        for (x, y) in terms {
            let is_negative = x.is_negative != y.is_negative;
            let sum = if is_negative { &mut *negative } else { &mut *positive };
            let (short, long) = if x.len <= y.len { (x, y) } else { (y, x) };
            let long = long.of(magnitudes);
            for (at, &factor) in short.of(magnitudes).iter().enumerate() {
                let carry = i128::from(self.kernel.addmul_1(&mut sum[at..], long, factor));
                self.carries[at + long.len()] += if is_negative { -carry } else { carry };
            }
        }

        let mut total = 0;
        for ((limb, &subtracted), carry) in positive.iter_mut().zip(&*negative).zip(&mut self.carries) {
            total += i128::from(*limb) - i128::from(subtracted) + std::mem::take(carry);
            *limb = total as u64;
            total >>= 64;
        }
        self.limbs.truncate(start + width);
        self.finish(start, total < 0)
    }
}

impl Numbers for Growing {
    fn load(&mut self, view: IntView, elements: &mut [Place], stride: usize) {
        for (i, row) in view.runs().enumerate() {
            for (element, entry) in elements[i * stride..].iter_mut().zip(row.iter()) {
                let start = self.limbs.len();
                self.limbs.extend_from_slice(entry.limbs());
                *element = self.finish(start, entry.is_negative());
            }
        }
    }

    fn matrix(&self, rows: usize, cols: usize, elements: &mut [Place]) -> IntMatrix {
        // One more limb holds the sign.
        let width = elements.iter().map(|element| usize::from(element.len)).max().unwrap_or(0) + 1;
        let mut limbs = vec![0; elements.len() * width];
        for (entry, element) in limbs.chunks_exact_mut(width).zip(elements) {
            entry[..element.len.into()].copy_from_slice(element.of(&self.limbs));
            if element.is_negative {
                negate(entry);
            }
        }
        IntMatrix::of_limbs(rows, cols, width, &mut limbs)
    }

    fn integer(&self, element: Place) -> BigInt {
        signed_bigint(if element.is_negative { Sign::Minus } else { Sign::Plus }, element.of(&self.limbs))
    }
}
