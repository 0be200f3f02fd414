//! Small matrix products at many points of a transform at once: each lane of a vector is another point.

use super::arithmetic::Arithmetic;
use super::{Field, VECTOR, with_arithmetic};

/// The [`VECTOR`] points of one entry.
type Points = [u64; VECTOR];

impl Field {
    /// Brings wide values into the range that [`multiply_points`](Self::multiply_points) takes.
    pub(crate) fn reduce(self, data: &mut [u64]) {
        #[inline(always)]
        fn run<F: Arithmetic>(f: F, data: &mut [u64]) {
            for values in data.chunks_exact_mut(F::LANES) {
                f.store(values, f.reduce(f.load(values)));
            }
        }
        with_arithmetic!(self, |f| run(f, data));
    }

    /// Sets `c`, row after row, to the narrow products of `rows` and `columns`, each of which has `k` entries.
    pub(crate) fn multiply_points(self, rows: &[Points], columns: &[Points], k: usize, c: &mut [Points]) {
        with_arithmetic!(self, |f| multiply(f, rows, columns, k, c));
    }
}

#[inline(always)]
fn multiply<F: Arithmetic>(f: F, rows: &[Points], columns: &[Points], k: usize, c: &mut [Points]) {
    let (m, n) = (rows.len() / k, columns.len() / k);
    // Up to four columns stay in the first-level cache while the rows pass.
    let mut j = 0;
    while j < n {
        let width = if n - j >= 4 && F::LANES == VECTOR { 4 } else { 2.min(n - j) };
        for i in (0..m).step_by(2) {
            let (rows, columns, c) = (&rows[i * k..], &columns[j * k..], &mut c[i * n + j..]);
            match (m - i, width) {
                (1, 1) => tile::<F, 1, 1>(f, rows, columns, k, c, n),
                (1, 2) => tile::<F, 1, 2>(f, rows, columns, k, c, n),
                (1, _) => tile::<F, 1, 4>(f, rows, columns, k, c, n),
                (_, 1) => tile::<F, 2, 1>(f, rows, columns, k, c, n),
                (_, 2) => tile::<F, 2, 2>(f, rows, columns, k, c, n),
                _ => tile::<F, 2, 4>(f, rows, columns, k, c, n),
            }
        }
        j += width;
    }
}

#[inline(always)]
fn tile<F: Arithmetic, const M: usize, const N: usize>(
    f: F,
    rows: &[Points],
    columns: &[Points],
    k: usize,
    c: &mut [Points],
    n: usize,
) {
    assert!(rows.len() / M >= k && columns.len() / N >= k);
    for lane in (0..VECTOR).step_by(F::LANES) {
        for start in (0..k).step_by(F::TERMS) {
            let mut sums = [[f.empty_sum(); N]; M];
            for t in start..k.min(start + F::TERMS) {
                for (i, sums) in sums.iter_mut().enumerate() {
                    for (j, sum) in sums.iter_mut().enumerate() {
                        // SAFETY: `i < M`, `j < N` and `t < k`.
                        let (x, y) = unsafe { (rows.get_unchecked(i * k + t), columns.get_unchecked(j * k + t)) };
                        *sum = f.add_product(*sum, f.load(&x[lane..]), f.load(&y[lane..]));
                    }
                }
            }
            // A copy, so that the sums above are only ever indexed by constants.
            let done = sums;
            for (at, &sum) in done.as_flattened().iter().enumerate() {
                let (to, value) = (&mut c[at / N * n + at % N][lane..], f.finish(sum));
                f.store(to, if start == 0 { value } else { f.reduce(f.add(f.load(to), value)) });
            }
        }
    }
}
