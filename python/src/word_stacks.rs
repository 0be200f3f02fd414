//! Jobs on NumPy's stacks of machine integers, straight from one array into another.
//!
//! The members are taken a piece at a time, so that each step finds the results of the one before it in the cache.

use crate::job::Settings;
use crate::stacks::{Results, Task};
use exactmat::{BigInt, Options, Result, Stack};
use numpy::{PyReadonlyArray3, PyReadwriteArray3, PyUntypedArrayMethods};
use pyo3::prelude::*;
use rayon::prelude::*;

/// The operands and the results of a piece have about this many entries.
const PIECE_ENTRIES: usize = 1 << 15;

/// A piece has a multiple of this many members, which fills the library's vectors.
const PIECE_STEP: usize = 64;

/// Signals are looked for after so many pieces.
const ROUND_PIECES: usize = 128;

/// An array of members, in C's order.
#[derive(FromPyObject)]
pub enum Array<'py> {
    Long(PyReadonlyArray3<'py, i64>),
    Middle(PyReadonlyArray3<'py, i32>),
    Short(PyReadonlyArray3<'py, i16>),
}

enum Words<'a> {
    Long(&'a [i64]),
    Middle(&'a [i32]),
    Short(&'a [i16]),
}

/// The entries of an [`Array`], which other threads may read.
struct Members<'a> {
    words: Words<'a>,
    len: usize,
    rows: usize,
    cols: usize,
}

impl Array<'_> {
    fn members(&self) -> PyResult<Members<'_>> {
        let (words, shape) = match self {
            Self::Long(array) => (Words::Long(array.as_slice()?), array.shape()),
            Self::Middle(array) => (Words::Middle(array.as_slice()?), array.shape()),
            Self::Short(array) => (Words::Short(array.as_slice()?), array.shape()),
        };
        Ok(Members { words, len: shape[0], rows: shape[1], cols: shape[2] })
    }
}

impl Members<'_> {
    fn entries(&self) -> usize {
        self.rows * self.cols
    }

    /// The stack of `len` members from the index `first` on. A single member stands for any.
    fn piece(&self, first: usize, len: usize) -> Result<Stack> {
        let (first, len) = if self.len == 1 { (0, 1) } else { (first, len) };
        let places = first * self.entries()..(first + len) * self.entries();
        match self.words {
            Words::Long(words) => Stack::from_slice(len, self.rows, self.cols, &words[places]),
            Words::Middle(words) => Stack::from_slice(len, self.rows, self.cols, &words[places]),
            Words::Short(words) => Stack::from_slice(len, self.rows, self.cols, &words[places]),
        }
    }
}

struct WordJob<'a> {
    task: Task,
    a: Members<'a>,
    b: Option<Members<'a>>,
    modulus: Option<BigInt>,
}

impl WordJob<'_> {
    /// Writes the results of `len` members from the index `first` on, and says whether they are integers.
    fn fill(&self, first: usize, len: usize, results: &mut [i64], options: &Options) -> Result<bool> {
        let a = self.a.piece(first, len)?;
        let b = self.b.as_ref().map(|b| b.piece(first, len)).transpose()?;
        let Some(modulus) = &self.modulus else {
            return match self.task.run(&a, b.as_ref(), options)? {
                Results::Members(stack) => stack.copy_to_slice(results).map(|()| true),
                Results::Column(column) => column.copy_to_slice(results).map(|()| true),
                Results::Quotients(_) => Ok(false),
            };
        };
        let b = b.map(|b| b.modulo(modulus)).transpose()?;
        let tall = self.task.run(&a.modulo(modulus)?, b.as_ref(), options)?.into_tall()?;
        tall.lift()?.copy_to_slice(results).map(|()| true)
    }
}

/// Runs a task into `results`, and says whether all of them fit. If not, or if there is an error, `on_stacks` has the answer.
#[pyfunction]
pub fn on_word_stacks(
    py: Python,
    task: Task,
    operands: (Array, Option<Array>),
    modulus: Option<BigInt>,
    mut results: PyReadwriteArray3<i64>,
    settings: &Settings,
) -> PyResult<bool> {
    let (a, b) = &operands;
    let job = WordJob { task, a: a.members()?, b: b.as_ref().map(Array::members).transpose()?, modulus };
    let entries = results.shape()[1] * results.shape()[2];
    if entries == 0 || !settings.is_unrestricted() {
        return Ok(false);
    }
    let all_entries = entries + job.a.entries() + job.b.as_ref().map_or(0, Members::entries);
    let piece_len = PIECE_ENTRIES.div_ceil(all_entries).next_multiple_of(PIECE_STEP);
    for (round, results) in results.as_slice_mut()?.chunks_mut(ROUND_PIECES * piece_len * entries).enumerate() {
        let fits = settings.run_borrowed(py, |options| {
            Ok(results.par_chunks_mut(piece_len * entries).enumerate().all(|(piece, results)| {
                let first = (round * ROUND_PIECES + piece) * piece_len;
                job.fill(first, results.len() / entries, results, options).unwrap_or(false)
            }))
        })?;
        if !fits {
            return Ok(false);
        }
        py.check_signals()?;
    }
    Ok(true)
}
