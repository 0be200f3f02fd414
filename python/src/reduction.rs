//! Row reduction, and what rests on it.

use crate::job::Settings;
use crate::matrix::{Core, Value, in_ring};
use exactmat::{ComplexMatrix, Factorization, ModMatrix, RatMatrix, RealMatrix};
use pyo3::prelude::*;
use std::sync::Arc;

/// The real part of a matrix. The Python side has refused complex ones.
fn real<M: RealMatrix>(matrix: &ComplexMatrix<M>) -> &M {
    assert!(matrix.im().is_none(), "the matrix is complex");
    matrix.re()
}

/// The fractions of a real matrix. The Python side has refused residues.
fn fractions(core: &Core) -> &RatMatrix {
    match &*core.0 {
        Value::Fractions(matrix) => real(matrix),
        Value::Residues(_) => unreachable!("the matrix has a modulus"),
    }
}

/// The form, and the columns of its pivots.
#[pyfunction]
pub fn rref(py: Python, a: Core, settings: &Settings) -> PyResult<(Core, Vec<usize>)> {
    settings
        .run(py, move |options| in_ring!(a => a.rref_with(options).map(|rref| (Core::of(rref.matrix), rref.pivots))))
}

#[pyfunction]
pub fn row_space(py: Python, a: Core, settings: &Settings) -> PyResult<Core> {
    settings.run(py, move |options| in_ring!(a => a.row_space_with(options).map(Core::of)))
}

#[pyfunction]
pub fn column_space(py: Python, a: Core, settings: &Settings) -> PyResult<Core> {
    settings.run(py, move |options| in_ring!(a => a.column_space_with(options).map(Core::of)))
}

#[pyfunction]
pub fn lu(py: Python, a: Core, settings: &Settings) -> PyResult<(Core, Core, Core)> {
    settings.run(py, move |options| {
        in_ring!(a => real(a).lu_with(options).map(|lu| (Core::of(lu.p), Core::of(lu.l), Core::of(lu.u))))
    })
}

#[pyfunction]
pub fn least_squares(py: Python, a: Core, b: Core, settings: &Settings) -> PyResult<Core> {
    settings.run(py, move |options| Ok(Core::of(fractions(&a).least_squares_with(fractions(&b), options)?.x)))
}

#[pyfunction]
pub fn pseudo_inverse(py: Python, a: Core, settings: &Settings) -> PyResult<Core> {
    settings.run(py, move |options| fractions(&a).pseudo_inverse_with(options).map(Core::of))
}

#[expect(clippy::large_enum_variant, reason = "the factors always lie behind a pointer")]
enum Kept {
    Fractions(Factorization<RatMatrix>),
    Residues(Factorization<ModMatrix>),
}

#[pyclass(frozen, module = "exactmat._native")]
pub struct Factors(Arc<Kept>);

#[pymethods]
impl Factors {
    #[new]
    fn new(py: Python, a: Core, settings: &Settings) -> PyResult<Self> {
        let kept = settings.run(py, move |options| match &*a.0 {
            Value::Fractions(a) => real(a).factorize_with(options).map(Kept::Fractions),
            Value::Residues(a) => real(a).factorize_with(options).map(Kept::Residues),
        })?;
        Ok(Self(Arc::new(kept)))
    }

    #[getter]
    fn rank(&self) -> usize {
        match &*self.0 {
            Kept::Fractions(factors) => factors.rank(),
            Kept::Residues(factors) => factors.rank(),
        }
    }

    /// A solution, and whether it is the only one. The Python side has brought `b` into the ring of the matrix.
    fn solve(&self, py: Python, b: Core, settings: &Settings) -> PyResult<(Core, bool)> {
        let kept = self.0.clone();
        settings.run(py, move |options| match (&*kept, &*b.0) {
            (Kept::Fractions(factors), Value::Fractions(b)) => {
                factors.solve_with(real(b), options).map(|solution| (Core::of(solution.x), solution.unique))
            }
            (Kept::Residues(factors), Value::Residues(b)) => {
                factors.solve_with(real(b), options).map(|solution| (Core::of(solution.x), solution.unique))
            }
            _ => unreachable!("the operands are in different rings"),
        })
    }
}
