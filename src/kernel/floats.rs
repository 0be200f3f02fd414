//! Products modulo a prime below 2^24, on `f64`s that hold integers exactly.
//!
//! Elimination changes its operands after every product, so it wants a kernel that needs no packed form, and more primes
//! than fit a slot of the micro-kernel. Residues are balanced, and at most p/2 + 2 in size.

use super::isa::{Isa, Level, with_lanes};
use super::simd::SimdFloat;

/// A residue plus this many products of two stays below 2^53: 120·(2^23 + 2)² + 2^24 < 121·2^46.
const TERMS: usize = 120;

/// Adding 1.5·2^52 to an `f64` below 2^51 in size leaves the nearest integer in the low bits.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Columns in the widest tile, and in a panel of [`Panels`].
const PANEL: usize = 32;

/// From this many rows on, a panel of the right operand is worth a copy to aligned memory.
const PACKED_ROWS: usize = 18;

/// Rows of the left operand that stay in the second-level cache together.
const BLOCK_ROWS: usize = 384;

/// The integers modulo a prime below [`LIMIT`](Self::LIMIT), on one instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FloatField {
    pub(crate) isa: Isa,
    pub(crate) prime: f64,
    reciprocal: f64,
}

/// Where the left factor of an [`Update`] lies.
#[derive(Clone, Copy)]
pub(crate) enum Left<'a> {
    /// Its entries and their stride.
    Apart(&'a [f64], usize),
    /// In the rows that are updated, from this column on, and ending before the columns that change.
    Beside(usize),
}

/// `sign` times a product, to be added to the columns from `first` on of some rows.
#[derive(Clone, Copy)]
pub(crate) struct Update<'a> {
    pub(crate) left: Left<'a>,
    /// Its entries and their stride.
    pub(crate) right: (&'a [f64], usize),
    /// Rows, depth and columns. The columns are rounded up to a multiple of [`FloatField::OVERRUN`] at most.
    pub(crate) shape: [usize; 3],
    pub(crate) first: usize,
    pub(crate) sign: f64,
}

/// The three operands of a tile, each with its stride.
#[derive(Clone, Copy)]
struct Pointers {
    left: (*const f64, usize),
    right: (*const f64, usize),
    sums: (*mut f64, usize),
}

#[repr(align(64))]
struct Aligned([f64; TERMS * PANEL]);

impl FloatField {
    pub(crate) const LIMIT: u32 = 1 << 24;

    /// The most lanes in a vector.
    pub(crate) const OVERRUN: usize = 8;

    pub(crate) fn new(isa: Isa, prime: u32) -> Self {
        assert!((2..Self::LIMIT).contains(&prime));
        Self { isa, prime: prime.into(), reciprocal: f64::from(prime).recip() }
    }

    /// Reduces nothing. The caller proves that every sum stays below 2^53.
    pub(crate) fn integers(isa: Isa) -> Self {
        Self { isa, prime: 0.0, reciprocal: 0.0 }
    }

    /// For an integer below 2^53 − p in size, and below 2^51·p. The quotient errs by a factor of 2^-52 at most, which
    /// moves the residue by 2. A multiple of p gives 0.
    #[inline(always)]
    pub(crate) fn reduce(self, x: f64) -> f64 {
        x - ((x * self.reciprocal + ROUNDER) - ROUNDER) * self.prime
    }

    /// For a residue that is not 0.
    pub(crate) fn invert(self, x: f64) -> f64 {
        let (mut rests, mut factors) = ((self.prime as u32, x.abs() as u32), (0i32, 1i32));
        while rests.1 > 1 {
            let quotient = (rests.0 / rests.1) as i32;
            (rests, factors) = ((rests.1, rests.0 % rests.1), (factors.1, factors.0 - quotient * factors.1));
        }
        self.reduce(f64::from(factors.1) * x.signum())
    }

    /// Multiplies by `factor` and reduces.
    pub(crate) fn scale(self, values: &mut [f64], factor: f64) {
        self.isa.vectorize(
            #[inline(always)]
            || values.iter_mut().for_each(|x| *x = self.reduce(*x * factor)),
        );
    }

    pub(crate) fn update(self, rows: &mut [f64], stride: usize, update: Update) {
        let Update { left, right, shape: [m, k, n], first, .. } = update;
        if m == 0 || k == 0 || n == 0 {
            return;
        }
        let width = n.next_multiple_of(Self::OVERRUN);
        let holds =
            |len: usize, count: usize, stride: usize, width: usize| width <= len && (len - width) / stride >= count - 1;
        assert!(
            first + width <= stride
                && holds(rows.len(), m, stride, first + width)
                && holds(right.0.len(), k, right.1, width)
        );
        let base = rows.as_mut_ptr();
        let left = match left {
            Left::Apart(entries, stride) if holds(entries.len(), m, stride, k) => (entries.as_ptr(), stride),
            Left::Beside(col) if col + k <= first => (base.wrapping_add(col).cast_const(), stride),
            _ => panic!("the left factor is out of place"),
        };
        let at = Pointers { left, right: (right.0.as_ptr(), right.1), sums: (base.wrapping_add(first), stride) };
        with_lanes!(self.isa, |s| self.sweep(s, at, &update));
    }

    /// `at` has passed the checks of [`update`](Self::update).
    #[inline(always)]
    fn sweep<S: SimdFloat>(self, s: S, at: Pointers, update: &Update) {
        let [m, k, n] = update.shape;
        // Six rows of this many vectors fill the registers.
        let step = S::LANES * if S::LANES == 8 || m <= 2 { 4 } else { 2 };
        let mut copy;
        let mut packed = None;
        if m >= PACKED_ROWS {
            copy = Aligned([0.0; TERMS * PANEL]);
            packed = Some(&mut copy.0);
        }
        for (top, start) in
            (0..m).step_by(BLOCK_ROWS).flat_map(|top| (0..k).step_by(TERMS).map(move |start| (top, start)))
        {
            let (end, depth) = (m.min(top + BLOCK_ROWS), TERMS.min(k - start));
            for col in (0..n).step_by(step) {
                let vectors = step.min(n - col).div_ceil(S::LANES);
                let mut right = (at.right.0.wrapping_add(start * at.right.1 + col), at.right.1);
                if let Some(packed) = &mut packed {
                    let from = bytemuck::cast_slice(&update.right.0[start * right.1 + col..]);
                    for (t, line) in
                        bytemuck::cast_slice_mut(&mut packed[..depth * step]).chunks_exact_mut(step).enumerate()
                    {
                        for lane in (0..vectors).map(|v| v * S::LANES) {
                            s.store(&mut line[lane..], s.load(&from[t * right.1 + lane..]));
                        }
                    }
                    right = (packed.as_ptr(), step);
                }
                let mut row = top;
                while row < end {
                    let left = (at.left.0.wrapping_add(row * at.left.1 + start), at.left.1);
                    let tile =
                        Pointers { left, right, sums: (at.sums.0.wrapping_add(row * at.sums.1 + col), at.sums.1) };
                    // SAFETY: the rows, the depth and the vectors lie inside the shape that was checked.
                    row += unsafe {
                        match vectors {
                            1 => self.rows::<S, 1>(s, tile, end - row, depth, update.sign),
                            2 => self.rows::<S, 2>(s, tile, end - row, depth, update.sign),
                            3 => self.rows::<S, 3>(s, tile, end - row, depth, update.sign),
                            _ => self.rows::<S, 4>(s, tile, end - row, depth, update.sign),
                        }
                    };
                }
            }
        }
    }

    /// Runs the tallest tile within `count` rows, and returns its height.
    ///
    /// # Safety
    /// As [`tile`](Self::tile), for `count` rows, which is at least 1.
    #[inline(always)]
    unsafe fn rows<S: SimdFloat, const V: usize>(
        self,
        s: S,
        at: Pointers,
        count: usize,
        depth: usize,
        sign: f64,
    ) -> usize {
        // SAFETY: each tile is at most `count` rows high.
        unsafe {
            match count {
                6.. if S::LANES == 8 || V <= 2 => self.tile::<S, 6, V>(s, at, depth, sign),
                3.. if S::LANES == 8 || V <= 2 => self.tile::<S, 3, V>(s, at, depth, sign),
                2.. => self.tile::<S, 2, V>(s, at, depth, sign),
                _ => self.tile::<S, 1, V>(s, at, depth, sign),
            }
        }
    }

    /// # Safety
    /// `at` reaches R rows of `depth` on the left, `depth` rows of V vectors on the right, and R rows of V vectors of
    /// sums, which nothing else borrows.
    #[inline(always)]
    unsafe fn tile<S: SimdFloat, const R: usize, const V: usize>(
        self,
        s: S,
        at: Pointers,
        depth: usize,
        sign: f64,
    ) -> usize {
        debug_assert!(depth <= TERMS);
        let mut sums = [[s.splat(0); V]; R];
        for t in 0..depth {
            // SAFETY: `t < depth`.
            let line = unsafe { std::slice::from_raw_parts(at.right.0.add(t * at.right.1).cast(), V * S::LANES) };
            for (i, sums) in sums.iter_mut().enumerate() {
                // SAFETY: `i < R` and `t < depth`.
                let x = s.splat(unsafe { *at.left.0.add(i * at.left.1 + t) }.to_bits());
                for (v, sum) in sums.iter_mut().enumerate() {
                    *sum = s.mul_add_exact(x, s.load(&line[v * S::LANES..]), *sum);
                }
            }
        }
        let (sign, rounder) = (s.splat(sign.to_bits()), s.splat(ROUNDER.to_bits()));
        let (reciprocal, minus_prime) = (s.splat(self.reciprocal.to_bits()), s.splat((-self.prime).to_bits()));
        for (i, sums) in sums.iter().enumerate() {
            // SAFETY: `i < R`.
            let line = unsafe { std::slice::from_raw_parts_mut(at.sums.0.add(i * at.sums.1).cast(), V * S::LANES) };
            for (v, &sum) in sums.iter().enumerate() {
                let x = s.mul_add_exact(sum, sign, s.load(&line[v * S::LANES..]));
                let quotient = s.sub_floats(s.add_floats(s.mul_floats(x, reciprocal), rounder), rounder);
                s.store(&mut line[v * S::LANES..], s.mul_add_exact(quotient, minus_prime, x));
            }
        }
        R
    }
}

/// A matrix that multiplies many row vectors. That is bound by memory, so its entries, at most 2^24 in size, are `f32`s.
pub(crate) struct Panels {
    rows: usize,
    lines: Vec<Line>,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([f32; PANEL]);

impl Panels {
    /// `fill(row, first, to)` writes the entries of a row from column `first` on.
    pub(crate) fn new(rows: usize, cols: usize, fill: impl Fn(usize, usize, &mut [f32])) -> Self {
        let mut lines = vec![Line([0.0; PANEL]); rows * cols.div_ceil(PANEL)];
        for (panel, first) in lines.chunks_exact_mut(rows.max(1)).zip((0..cols).step_by(PANEL)) {
            panel
                .iter_mut()
                .enumerate()
                .for_each(|(row, line)| fill(row, first, &mut line.0[..PANEL.min(cols - first)]));
        }
        Self { rows, lines }
    }

    /// Sets `to`, which is as long as a row, to `vector` times the matrix.
    pub(crate) fn apply(&self, field: FloatField, vector: &[f64], to: &mut [f64]) {
        #[inline(always)]
        fn run<const FUSED: bool>(panels: &Panels, field: FloatField, vector: &[f64], to: &mut [f64]) {
            for (panel, to) in panels.lines.chunks_exact(panels.rows).zip(to.chunks_mut(PANEL)) {
                let mut sums = [0.0; PANEL];
                for (lines, factors) in panel.chunks(TERMS).zip(vector.chunks(TERMS)) {
                    for (line, &x) in lines.iter().zip(factors) {
                        for (sum, &y) in sums.iter_mut().zip(&line.0) {
                            *sum = if FUSED { x.mul_add(y.into(), *sum) } else { x * f64::from(y) + *sum };
                        }
                    }
                    sums.iter_mut().for_each(|sum| *sum = field.reduce(*sum));
                }
                let done = sums;
                to.copy_from_slice(&done[..to.len()]);
            }
        }
        match field.isa.level() {
            Level::Portable => run::<false>(self, field, vector, to),
            _ => field.isa.vectorize(
                #[inline(always)]
                || run::<true>(self, field, vector, to),
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_of_the_largest_residues_stay_exact() {
        let (prime, n, stride) = (16_777_213i64, 37, 48);
        // Odd products leave no spare bit at the bottom of a sum.
        let largest = prime / 2 + 1;
        for (isa, k) in Isa::all().into_iter().flat_map(|isa| [TERMS, TERMS + 1, 4 * TERMS].map(|k| (isa, k))) {
            let (field, values) = (FloatField::new(isa, prime as u32), vec![largest as f64; 23 * k * stride]);
            let is = |x: f64, start: i64| {
                (x as i64 - start - k as i64 * largest * largest) % prime == 0 && x.abs() as i64 <= prime / 2 + 2
            };
            let mut rows = vec![largest as f64; 23 * stride];
            let update = Update {
                left: Left::Apart(&values, k),
                right: (&values, stride),
                shape: [23, k, n],
                first: 3,
                sign: 1.0,
            };
            field.update(&mut rows, stride, update);
            assert!(
                rows.chunks(stride)
                    .all(|row| row[2] == largest as f64 && row[3..3 + n].iter().all(|&x| is(x, largest)))
            );
            Panels::new(k, n, |_, _, to| to.fill(largest as f32)).apply(field, &values[..k], &mut rows[..n]);
            assert!(rows[..n].iter().all(|&x| is(x, 0)));
        }
    }
}
