//! A matrix of any kind, and its arithmetic.

use crate::job::{Settings, guarded, raise};
use exactmat::io::Contents;
use exactmat::{BigInt, BigRational, ComplexMatrix, IntMatrix, ModMatrix, Options, RatMatrix, Result};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;
use std::sync::Arc;

/// Up to so many entries of so many bits, a product is quicker than waking a thread.
const SMALL_ENTRIES: usize = 256;
const SMALL_BITS: usize = 128;

#[derive(PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a value always lies behind a pointer")]
pub enum Value {
    Fractions(ComplexMatrix),
    Residues(ComplexMatrix<ModMatrix>),
}

impl From<ComplexMatrix> for Value {
    fn from(matrix: ComplexMatrix) -> Self {
        Self::Fractions(matrix)
    }
}

impl From<ComplexMatrix<ModMatrix>> for Value {
    fn from(matrix: ComplexMatrix<ModMatrix>) -> Self {
        Self::Residues(matrix)
    }
}

impl From<ComplexMatrix<IntMatrix>> for Value {
    fn from(matrix: ComplexMatrix<IntMatrix>) -> Self {
        match matrix.into_parts() {
            (re, None) => re.into(),
            (re, Some(im)) => {
                Self::Fractions(ComplexMatrix::new(re.into(), im.into()).expect("the parts have one shape"))
            }
        }
    }
}

impl From<RatMatrix> for Value {
    fn from(matrix: RatMatrix) -> Self {
        Self::Fractions(matrix.into())
    }
}

impl From<IntMatrix> for Value {
    fn from(matrix: IntMatrix) -> Self {
        RatMatrix::from(matrix).into()
    }
}

impl From<ModMatrix> for Value {
    fn from(matrix: ModMatrix) -> Self {
        Self::Residues(matrix.into())
    }
}

/// Evaluates `$body` with each named [`Core`] as its matrix. The Python side has brought all into one ring.
macro_rules! in_ring {
    ($($core:ident),+ => $body:expr) => {
        match ($(&*$core.0,)+) {
            ($($crate::matrix::Value::Fractions($core),)+) => $body,
            ($($crate::matrix::Value::Residues($core),)+) => $body,
            #[allow(unreachable_patterns)]
            _ => unreachable!("the operands are in different rings"),
        }
    };
}
pub(crate) use in_ring;

#[pyclass(frozen, from_py_object, module = "exactmat._native")]
#[derive(Clone)]
pub struct Core(pub Arc<Value>);

impl Core {
    pub fn of(value: impl Into<Value>) -> Self {
        Self(Arc::new(value.into()))
    }

    pub fn from_contents(contents: Contents) -> Result<Self> {
        match contents.modulus {
            Some(modulus) => contents.matrix.modulo(modulus).map(Self::of),
            None => Ok(Self::of(contents.matrix)),
        }
    }

    fn integers(&self) -> Option<&IntMatrix> {
        let Value::Fractions(matrix) = &*self.0 else { return None };
        matrix.re().as_integers().filter(|_| matrix.im().is_none())
    }

    fn is_small(&self) -> bool {
        self.integers().is_some_and(|a| a.nrows().max(1) * a.ncols().max(1) <= SMALL_ENTRIES && a.bits() <= SMALL_BITS)
    }

    fn binary(
        &self,
        py: Python,
        other: Self,
        settings: &Settings,
        work: fn(&Self, &Self, &Options) -> Result<Self>,
    ) -> PyResult<Self> {
        let own = self.clone();
        if own.is_small() && other.is_small() && settings.is_automatic() {
            return settings.run_here(|options| work(&own, &other, options));
        }
        settings.run(py, move |options| work(&own, &other, options))
    }
}

#[pymethods]
impl Core {
    /// Makes a matrix of the entries row after row, or gives `None` if one is not an integer.
    #[staticmethod]
    fn from_integers(rows: usize, cols: usize, entries: &Bound<PyList>) -> PyResult<Option<Self>> {
        let matrix = match entries.extract::<Vec<i64>>() {
            Ok(words) => IntMatrix::from_slice(rows, cols, &words),
            Err(_) => match extract_all::<BigInt>(entries)? {
                Some(integers) => IntMatrix::from_slice(rows, cols, &integers),
                None => return Ok(None),
            },
        };
        matrix.map(|matrix| Some(Self::of(matrix))).map_err(raise)
    }

    /// Makes a matrix of the numerator and the denominator of each real part, and of each imaginary one if there are any.
    #[staticmethod]
    fn from_fractions(
        py: Python,
        shape: (usize, usize),
        parts: Vec<Vec<(BigInt, BigInt)>>,
        settings: &Settings,
    ) -> PyResult<Self> {
        settings.run(py, move |_| {
            let part = |all: &Vec<(BigInt, BigInt)>| {
                let (rows, cols) = shape;
                RatMatrix::try_from_fn(rows, cols, |i, j| {
                    let (numerator, denominator) = all[i * cols + j].clone();
                    BigRational::new_raw(numerator, denominator)
                })
            };
            match parts.get(1) {
                Some(imaginary) => ComplexMatrix::new(part(&parts[0])?, part(imaginary)?).map(Self::of),
                None => part(&parts[0]).map(Self::of),
            }
        })
    }

    #[staticmethod]
    fn random(py: Python, shape: (usize, usize), bits: usize, seed: u64, settings: &Settings) -> PyResult<Self> {
        settings.run(py, move |options| IntMatrix::random_with(shape.0, shape.1, bits, seed, options).map(Self::of))
    }

    #[staticmethod]
    fn block(py: Python, rows: Vec<Vec<Self>>, settings: &Settings) -> PyResult<Self> {
        macro_rules! joined {
            ($ring:path) => {{
                let tiles = rows.iter().map(|row| {
                    row.iter().filter_map(|tile| if let $ring(tile) = &*tile.0 { Some(tile) } else { None })
                });
                exactmat::block(tiles).map(Self::of)
            }};
        }
        settings.run(py, move |_| match rows.iter().flatten().any(|tile| tile.modulus().is_some()) {
            true => joined!(Value::Residues),
            false => joined!(Value::Fractions),
        })
    }

    #[getter]
    fn shape(&self) -> (usize, usize) {
        let a = self;
        in_ring!(a => a.shape())
    }

    #[getter]
    fn modulus(&self) -> Option<&BigInt> {
        if let Value::Residues(matrix) = &*self.0 { Some(matrix.re().modulus()) } else { None }
    }

    #[getter]
    fn is_complex(&self) -> bool {
        let a = self;
        in_ring!(a => a.im().is_some())
    }

    /// The width of the widest entry, with its sign, if all are plain integers.
    #[getter]
    fn bits(&self) -> Option<usize> {
        self.integers().map(IntMatrix::bits)
    }

    /// The real and the imaginary part of an entry.
    fn get(&self, row: usize, col: usize) -> PyResult<(BigRational, BigRational)> {
        let a = self;
        guarded(|| {
            Ok(in_ring!(a => {
                let entry = a.get(row, col);
                (Into::into(entry.re), Into::into(entry.im))
            }))
        })
    }

    /// One row of a matrix of plain integers.
    fn integer_row<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyList>> {
        let integers = self.integers().ok_or_else(|| PyValueError::new_err("the entries are not integers"))?;
        let view = integers.view(row..=row, ..).map_err(raise)?;
        match integers.bits() {
            ..=64 => PyList::new(py, view.to_vec::<i64>().map_err(raise)?),
            65..=128 => PyList::new(py, view.to_vec::<i128>().map_err(raise)?),
            _ => PyList::new(py, view.to_vec::<BigInt>().map_err(raise)?),
        }
    }

    /// One row of a real matrix. An entry is an `int` if it can be, and otherwise a `Fraction`.
    fn real_row<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let (_, cols) = self.shape();
        let entry = |col: usize| {
            let (real, _) = self.get(row, col)?;
            if real.is_integer() { real.numer().into_bound_py_any(py) } else { real.into_bound_py_any(py) }
        };
        (0..cols).map(entry).collect()
    }

    fn equals(&self, py: Python, other: Self) -> bool {
        py.detach(|| self.0 == other.0)
    }

    fn matmul(&self, py: Python, other: Self, settings: &Settings) -> PyResult<Self> {
        self.binary(py, other, settings, |a, b, options| in_ring!(a, b => a.matmul_with(b, options).map(Self::of)))
    }

    fn add(&self, py: Python, other: Self, settings: &Settings) -> PyResult<Self> {
        self.binary(py, other, settings, |a, b, _| in_ring!(a, b => a.try_add(b).map(Self::of)))
    }

    fn sub(&self, py: Python, other: Self, settings: &Settings) -> PyResult<Self> {
        self.binary(py, other, settings, |a, b, _| in_ring!(a, b => a.try_sub(b).map(Self::of)))
    }

    /// Multiplies by the one entry of `factor`.
    fn scale(&self, py: Python, factor: Self, settings: &Settings) -> PyResult<Self> {
        self.binary(py, factor, settings, |a, factor, _| in_ring!(a, factor => a.scale(factor.get(0, 0)).map(Self::of)))
    }

    fn pow(&self, py: Python, exponent: BigInt, settings: &Settings) -> PyResult<Self> {
        let a = self.clone();
        settings.run(py, move |options| in_ring!(a => a.pow_with(exponent, options).map(Self::of)))
    }

    fn transpose(&self, py: Python, settings: &Settings) -> PyResult<Self> {
        let a = self.clone();
        settings.run(py, move |_| Ok(in_ring!(a => Self::of(a.transpose()))))
    }

    fn select(&self, py: Python, rows: Vec<usize>, cols: Vec<usize>, settings: &Settings) -> PyResult<Self> {
        let a = self.clone();
        settings.run(py, move |_| in_ring!(a => a.select(&rows, &cols).map(Self::of)))
    }

    /// Residues as integers, and then modulo `modulus` if there is one.
    fn reduce(&self, py: Python, modulus: Option<BigInt>, settings: &Settings) -> PyResult<Self> {
        let a = self.clone();
        settings.run(py, move |_| {
            let lifted = match &*a.0 {
                Value::Fractions(matrix) => matrix.clone(),
                Value::Residues(matrix) => match (RatMatrix::from(matrix.re().lift()?), matrix.im()) {
                    (re, Some(im)) => ComplexMatrix::new(re, im.lift()?.into())?,
                    (re, None) => re.into(),
                },
            };
            match modulus {
                Some(modulus) => lifted.modulo(modulus).map(Self::of),
                None => Ok(Self::of(lifted)),
            }
        })
    }
}

/// The entries, or `None` if one is of another type.
fn extract_all<'py, T: FromPyObjectOwned<'py>>(entries: &Bound<'py, PyList>) -> PyResult<Option<Vec<T>>> {
    let mut all = Vec::new();
    for entry in entries {
        entries.py().check_signals()?;
        let Ok(value) = entry.extract() else { return Ok(None) };
        all.push(value);
    }
    Ok(Some(all))
}
