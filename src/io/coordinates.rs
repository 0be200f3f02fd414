//! A matrix from a list of places and their entries, with the images that a symmetry adds.

use super::Reader;
use super::number::short_integer;
use super::numbers::Numbers;
use super::text::quote;
use crate::error::fail;
use crate::rings::fraction::Fractions;
use crate::storage::{Entry, entry_count};
use crate::{BigRational, ComplexMatrix, RatMatrix, Result, memory};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

/// Where a listed entry goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    at: usize,
    listed: usize,
    /// Whether it is the image of the listed entry across the diagonal.
    mirrored: bool,
}

pub(super) struct Coordinates {
    pub(super) rows: usize,
    pub(super) cols: usize,
    symmetry: Symmetry,
    listed: Vec<(usize, usize)>,
}

impl Coordinates {
    pub(super) fn new(rows: usize, cols: usize, symmetry: Symmetry, reader: &Reader) -> Result<Self> {
        entry_count(rows, cols, 8, reader.max_memory)?;
        if symmetry != Symmetry::General && rows != cols {
            fail!(Shape, "a matrix with a symmetry must be square, not {rows}x{cols}");
        }
        Ok(Self { rows, cols, symmetry, listed: Vec::new() })
    }

    /// The entries that determine the matrix.
    pub(super) fn free(&self) -> usize {
        match self.symmetry {
            Symmetry::General => self.rows * self.cols,
            Symmetry::Symmetric | Symmetry::Hermitian => (self.rows * self.cols + self.rows) / 2,
            Symmetry::Skew => (self.rows * self.cols - self.rows) / 2,
        }
    }

    /// Lists a place, counted from 1.
    pub(super) fn push(&mut self, row: &[u8], col: &[u8]) -> Result<()> {
        let index = |what: &str, word: &[u8], count: usize| match short_integer(word).map(usize::try_from) {
            Some(Ok(index)) if (1..=count).contains(&index) => Ok(index - 1),
            _ => fail!(Parse, "the {what} is {}, but must be from 1 to {count}", quote(word)),
        };
        memory::reserve(&mut self.listed, 1)?;
        self.listed.push((index("row", row, self.rows)?, index("column", col, self.cols)?));
        Ok(())
    }

    /// Lists the lower triangle by columns.
    pub(super) fn push_triangle(&mut self) -> Result<()> {
        let (n, skip, count) = (self.rows, usize::from(self.symmetry == Symmetry::Skew), self.free());
        memory::reserve(&mut self.listed, count)?;
        self.listed.extend((0..n).flat_map(|j| (j + skip..n).map(move |i| (i, j))));
        Ok(())
    }

    /// There is a number for each listed place. Those of one place are added if `add`, and otherwise refused.
    pub(super) fn assemble(&self, numbers: Numbers, add: bool) -> Result<ComplexMatrix> {
        let (values, places) = (numbers.finish(1, self.listed.len())?, places(self)?);
        if let Some(pair) = places.windows(2).find(|pair| !add && pair[0].at == pair[1].at) {
            fail!(Parse, "entry ({}, {}) is listed twice", pair[0].at / self.cols + 1, pair[0].at % self.cols + 1);
        }
        let real = assemble(self, &places, values.re(), self.symmetry == Symmetry::Skew)?;
        let opposite = matches!(self.symmetry, Symmetry::Skew | Symmetry::Hermitian);
        Ok(ComplexMatrix::from_parts(
            real,
            values.im().map(|values| assemble(self, &places, values, opposite)).transpose()?,
        ))
    }
}

/// Every place that the listed entries fill, in order.
fn places(size: &Coordinates) -> Result<Vec<Place>> {
    let (symmetry, listed, mut places) = (size.symmetry, &size.listed, Vec::new());
    memory::reserve(&mut places, listed.len() * if symmetry == Symmetry::General { 1 } else { 2 })?;
    for (listed, &(i, j)) in listed.iter().enumerate() {
        places.push(Place { at: i * size.cols + j, listed, mirrored: false });
        if i != j && symmetry != Symmetry::General {
            places.push(Place { at: j * size.cols + i, listed, mirrored: true });
        }
    }
    places.sort_unstable();
    if let Some(pair) = places.windows(2).find(|pair| pair[0].at == pair[1].at && pair[0].mirrored != pair[1].mirrored)
    {
        let (i, j) = (pair[0].at / size.cols + 1, pair[0].at % size.cols + 1);
        fail!(Parse, "both ({i}, {j}) and ({j}, {i}) are listed; list one triangle, or call the matrix general");
    }
    Ok(places)
}

/// One real part, whose entries change sign across the diagonal if `opposite`.
fn assemble(size: &Coordinates, places: &[Place], values: &RatMatrix, opposite: bool) -> Result<RatMatrix> {
    let mut fractions = Fractions::default();
    for group in places.chunk_by(|x, y| x.at == y.at) {
        let Place { at, listed, mirrored } = group[0];
        if opposite && at / size.cols == at % size.cols && values.numerator(0, listed) != Entry::Word(0) {
            fail!(
                Parse,
                "entry ({0}, {0}) is not zero where the symmetry makes it its own negative",
                at / size.cols + 1
            );
        }
        if group.len() == 1 && !(opposite && mirrored) {
            fractions.numerators.push_entry(at, values.numerator(0, listed))?;
            fractions.denominators.push_entry(at, values.stored_denominator(0, listed))?;
        } else {
            let sum: BigRational = group.iter().map(|place| values.get(0, place.listed)).sum();
            let (over, under) = if opposite && mirrored { -sum } else { sum }.into_raw();
            fractions.push(at, over, under)?;
        }
    }
    fractions.finish(size.rows, size.cols)
}
