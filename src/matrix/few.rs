//! Small matrices to and from the words and limbs of a working space. None of this can fail.

use super::int::IntMatrix;
use super::view::IntView;
use crate::storage::{Primitive, Run, Storage, extension};
use smallvec::SmallVec;

impl IntMatrix {
    /// The matrix of these words, row after row.
    #[inline(always)]
    pub(crate) fn of_words(rows: usize, cols: usize, words: &[i64]) -> Self {
        Self::from_storage(rows, cols, Storage::of_words(words))
    }

    /// The matrix of these integers of `width` limbs each, in two's complement. It may overwrite them.
    #[inline(always)]
    pub(crate) fn of_limbs(rows: usize, cols: usize, width: usize, limbs: &mut [u64]) -> Self {
        Self::from_storage(rows, cols, Storage::of_limbs(width, limbs))
    }

    /// As [`of_limbs`](Self::of_limbs), for unsigned integers.
    pub(crate) fn of_magnitudes(rows: usize, cols: usize, width: usize, limbs: &mut [u64]) -> Self {
        if limbs.chunks_exact(width).all(|entry| extension(entry[width - 1]) == 0) {
            return Self::of_limbs(rows, cols, width, limbs);
        }
        let mut signed = SmallVec::<[u64; 64]>::new();
        for entry in limbs.chunks_exact(width) {
            signed.extend_from_slice(entry);
            signed.push(0);
        }
        Self::of_limbs(rows, cols, width + 1, &mut signed)
    }
}

impl IntView<'_> {
    /// Writes the low `width` limbs of each entry, in rows that start `stride` entries apart. The view is not empty.
    #[inline(never)]
    pub(crate) fn write_limbs(self, width: usize, limbs: &mut [u64], stride: usize) {
        #[inline(always)]
        fn write_words<T: Primitive>(values: &[T], width: usize, limbs: &mut [u64]) {
            if width == 1 {
                return limbs.iter_mut().zip(values).for_each(|(limb, &value)| *limb = Into::<i64>::into(value) as u64);
            }
            for at in 0..width {
                let shift = if at == 0 { 0 } else { 63 };
                for (index, &value) in values.iter().enumerate() {
                    limbs[index * width + at] = (Into::<i64>::into(value) >> shift) as u64;
                }
            }
        }
        let (entries, own_stride) = self.strided();
        let is_one_run = own_stride == self.ncols() && stride == self.ncols();
        let (runs, len) = if is_one_run { (1, self.len()) } else { self.shape() };
        for i in 0..runs {
            let limbs = &mut limbs[i * stride * width..][..len * width];
            match entries.slice(i * own_stride..i * own_stride + len) {
                Run::I8(values) => write_words(values, width, limbs),
                Run::I16(values) => write_words(values, width, limbs),
                Run::I32(values) => write_words(values, width, limbs),
                Run::I64(values) => write_words(values, width, limbs),
                Run::Limbs { width: own, limbs: stored } => {
                    for at in 0..width {
                        let (source, shift) = if at < own { (at, 0) } else { (own - 1, 63) };
                        (0..len)
                            .for_each(|j| limbs[j * width + at] = (stored[j * own + source] as i64 >> shift) as u64);
                    }
                }
                ragged => limbs.chunks_exact_mut(width).zip(ragged.iter()).for_each(|(to, entry)| entry.write(to)),
            }
        }
    }
}
