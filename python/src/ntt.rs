//! The number-theoretic transform, on the bytes of arrays of 64-bit words.

use crate::job::Settings;
use bytemuck::{cast_slice, pod_collect_to_vec};
use exactmat::Result;
use exactmat::ntt::NttPlan;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

/// Work on at most this many numbers is done on the calling thread, since it ends in well under a millisecond.
const MOST_NUMBERS_ON_CALLER: usize = 1 << 14;

/// The library's plan.
#[pyclass(frozen, module = "exactmat._native")]
pub struct Plan(NttPlan);

#[pymethods]
impl Plan {
    #[new]
    fn new(py: Python, length: usize, prime: u64, negacyclic: bool, settings: &Settings) -> PyResult<Self> {
        let build = if negacyclic { NttPlan::negacyclic } else { NttPlan::cyclic };
        settings.run(py, move |_| build(length, prime).map(Self))
    }

    #[getter]
    fn root(&self) -> u64 {
        self.0.root()
    }

    /// Transforms sequences that lie one after another.
    fn transform<'py>(
        &self,
        py: Python<'py>,
        numbers: &[u8],
        inverse: bool,
        settings: &Settings,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let plan = self.0.clone();
        let one = if inverse { NttPlan::inverse::<u64> } else { NttPlan::forward::<u64> };
        let batch = if inverse { NttPlan::inverse_batch::<u64> } else { NttPlan::forward_batch::<u64> };
        changed(py, numbers, settings, move |words| {
            // A batch may ask for threads, and the calling thread belongs to no pool.
            if words.len() <= MOST_NUMBERS_ON_CALLER {
                words.chunks_mut(plan.length()).try_for_each(|sequence| one(&plan, sequence))
            } else {
                batch(&plan, words)
            }
        })
    }

    fn multiply<'py>(
        &self,
        py: Python<'py>,
        x: &[u8],
        y: &[u8],
        settings: &Settings,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let plan = self.0.clone();
        let y: Vec<u64> = pod_collect_to_vec(y);
        changed(py, x, settings, move |x| plan.multiply(x, &y))
    }

    fn multiply_add<'py>(
        &self,
        py: Python<'py>,
        total: &[u8],
        x: &[u8],
        y: &[u8],
        settings: &Settings,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let plan = self.0.clone();
        let x: Vec<u64> = pod_collect_to_vec(x);
        let y: Vec<u64> = pod_collect_to_vec(y);
        changed(py, total, settings, move |total| plan.multiply_add(total, &x, &y))
    }
}

/// A copy of `numbers` on which `change` has run.
fn changed<'py>(
    py: Python<'py>,
    numbers: &[u8],
    settings: &Settings,
    change: impl FnOnce(&mut [u64]) -> Result<()> + Send + 'static,
) -> PyResult<Bound<'py, PyByteArray>> {
    let mut words: Vec<u64> = pod_collect_to_vec(numbers);
    let is_small = words.len() <= MOST_NUMBERS_ON_CALLER;
    let work = move |_: &_| change(&mut words).map(|()| words);
    let words = if is_small { settings.run_here(work)? } else { settings.run(py, work)? };
    let bytes: &[u8] = cast_slice(&words);
    PyByteArray::new_with(py, bytes.len(), |to| {
        to.copy_from_slice(bytes);
        Ok(())
    })
}
