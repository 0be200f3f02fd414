//! Entries of up to 51 bits as `f64`s, for the kernels that compute on floats.

use super::view::IntView;
use crate::kernel::{Isa, to_float};
use crate::storage::{Primitive, Run};

/// Writes the rows of `view` to `floats`, `stride` apart and with zeros between them.
pub(crate) fn to_floats(isa: Isa, view: IntView, floats: &mut [f64], stride: usize) {
    #[inline(always)]
    fn convert_run<T: Primitive>(stored: &[T], floats: &mut [f64]) {
        for (float, &entry) in floats.iter_mut().zip(stored) {
            *float = to_float(entry.into());
        }
    }

    #[inline(always)]
    fn convert_rows<T: Primitive>(stored: &[T], stored_stride: usize, cols: usize, floats: &mut [f64], stride: usize) {
        if stored_stride == cols && stride == cols {
            convert_run(stored, floats);
            return;
        }
        floats.fill(0.0);
        for (line, row) in floats.chunks_exact_mut(stride).zip(stored.chunks(stored_stride)) {
            convert_run(&row[..cols], line);
        }
    }

    let (entries, stored_stride) = view.strided();
    let cols = view.ncols();
    isa.vectorize(
        #[inline(always)]
        || match entries {
            Run::I8(stored) => convert_rows(stored, stored_stride, cols, floats, stride),
            Run::I16(stored) => convert_rows(stored, stored_stride, cols, floats, stride),
            Run::I32(stored) => convert_rows(stored, stored_stride, cols, floats, stride),
            Run::I64(stored) => convert_rows(stored, stored_stride, cols, floats, stride),
            _ => unreachable!("entries of one word are stored as words"),
        },
    );
}
