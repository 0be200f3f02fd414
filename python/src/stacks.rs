//! Jobs on stacks of real matrices of any ring. A stack comes and goes as one matrix, with its members one above another.

use crate::job::{Settings, raise};
use crate::matrix::{Core, in_ring};
use exactmat::{BigInt, Member, Options, Result, Stack};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// What is done with each member.
#[derive(Clone)]
pub enum Task {
    Product,
    Power(BigInt),
    Det,
    Solution,
}

impl<'py> FromPyObject<'_, 'py> for Task {
    type Error = PyErr;

    /// Takes the name of a task, or the exponent of a power.
    fn extract(task: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        let Ok(name) = task.extract::<String>() else { return task.extract().map(Self::Power) };
        match name.as_str() {
            "matmul" => Ok(Self::Product),
            "det" => Ok(Self::Det),
            "solve" => Ok(Self::Solution),
            _ => Err(PyValueError::new_err(format!("there is no task {name:?} on stacks"))),
        }
    }
}

/// The results of a task.
pub enum Results<M: Member> {
    Members(Stack<M>),
    Quotients(Stack<M::Quotients>),
    Column(M),
}

impl Task {
    /// Runs on `a`, and on `b` if the task has two operands.
    pub fn run<M: Member>(&self, a: &Stack<M>, b: Option<&Stack<M>>, options: &Options) -> Result<Results<M>> {
        let b = b.unwrap_or(a);
        match self {
            Self::Product => a.matmul_with(b, options).map(Results::Members),
            Self::Power(exponent) => a.pow_with(exponent, options).map(Results::Members),
            Self::Det => a.det_with(options).map(Results::Column),
            Self::Solution => a.solve_with(b, options).map(Results::Quotients),
        }
    }
}

impl<M: Member<Quotients = M>> Results<M> {
    /// The results one above another.
    pub fn into_tall(self) -> Result<M> {
        match self {
            Self::Members(stack) | Self::Quotients(stack) => stack.to_tall(),
            Self::Column(column) => Ok(column),
        }
    }
}

/// Runs a task on one or two stacks, each given with the rows of its members. An error in one member has its `index`.
#[pyfunction]
pub fn on_stacks(
    py: Python,
    task: Task,
    a: (Core, usize),
    b: Option<(Core, usize)>,
    settings: &Settings,
) -> PyResult<Core> {
    let work = move |options: &Options| {
        let (left, left_rows) = &a;
        let (right, right_rows) = b.as_ref().unwrap_or(&a);
        in_ring!(left, right => {
            let left = Stack::from_tall(left.re(), *left_rows)?;
            let right = b.is_some().then(|| Stack::from_tall(right.re(), *right_rows)).transpose()?;
            task.run(&left, right.as_ref(), options)?.into_tall().map(Core::of)
        })
    };
    settings.run(py, move |options| Ok(work(options)))?.or_else(|error: exactmat::Error| {
        let member = error.member();
        let exception = raise(error);
        if let Some(member) = member {
            exception.value(py).setattr("index", member)?;
        }
        Err(exception)
    })
}
