//! Running the library's work: off the interpreter's lock, awake to Ctrl-C, and on threads that a fork has not lost.

use exactmat::{ErrorKind, Method, Options, Progress};
use pyo3::exceptions::{PyArithmeticError, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// How often the caller looks for a signal.
const POLL: Duration = Duration::from_millis(50);

pyo3::create_exception!(
    exactmat,
    LinAlgError,
    PyValueError,
    "There is no inverse, no solution, or no principal logarithm or root."
);

pub fn raise(error: exactmat::Error) -> PyErr {
    let message = error.to_string();
    match error.kind() {
        ErrorKind::Limit => PyMemoryError::new_err(message),
        ErrorKind::Io => PyOSError::new_err(message),
        ErrorKind::Check => PyArithmeticError::new_err(message),
        ErrorKind::Singular | ErrorKind::Inconsistent | ErrorKind::Domain => LinAlgError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// How a call is to work.
#[pyclass(frozen, module = "exactmat._native")]
pub struct Settings {
    options: Options,
    /// The number of threads, or 0 for rayon's default.
    threads: usize,
    automatic: bool,
    has_memory_limit: bool,
}

#[pymethods]
impl Settings {
    #[new]
    fn new(method: &str, threads: usize, max_memory: Option<u64>, check: bool) -> PyResult<Self> {
        let method: Method = method.parse().map_err(raise)?;
        let mut options = Options::new().method(method).check(check);
        if let Some(bytes) = max_memory {
            options = options.max_memory(bytes);
        }
        Ok(Self {
            options,
            threads,
            automatic: method == Method::Auto && !check,
            has_memory_limit: max_memory.is_some(),
        })
    }
}

impl Settings {
    /// Runs `work` on the pool. After a signal it is left to stop by itself, so that the answer to Ctrl-C is prompt.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python,
        work: impl FnOnce(&Options) -> exactmat::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let progress = Progress::new();
        let watch = progress.clone();
        let options = self.options.clone();
        let (sender, mut receiver) = channel();
        pool(py, self.threads)?.spawn(move || {
            let outcome = guarded(|| watch.run(|| work(&options)));
            // After a signal, nobody waits for the outcome.
            let _ = sender.send(outcome);
        });
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(POLL)) {
                Ok(outcome) => return outcome,
                Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| progress.cancel())?,
                Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("the work was lost")),
            }
        }
    }

    /// Whether the library is free to take its quickest route, and nothing more.
    pub fn is_automatic(&self) -> bool {
        self.automatic
    }

    /// Whether that holds, and there is no limit on memory either.
    pub fn is_unrestricted(&self) -> bool {
        self.automatic && !self.has_memory_limit
    }

    /// Runs short work on the pool, and waits for its end whatever signal comes. So it may borrow from the caller.
    pub fn run_borrowed<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&Options) -> exactmat::Result<T> + Send,
    ) -> PyResult<T> {
        let pool = pool(py, self.threads)?;
        py.detach(|| pool.install(|| self.run_here(work)))
    }

    /// Runs work that is too small for the library to give to any pool.
    pub fn run_here<T>(&self, work: impl FnOnce(&Options) -> exactmat::Result<T>) -> PyResult<T> {
        guarded(|| work(&self.options))
    }
}

/// Python's handlers for `Exception` would miss the exception that PyO3 makes of a panic.
pub fn guarded<T>(work: impl FnOnce() -> exactmat::Result<T>) -> PyResult<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => outcome.map_err(raise),
        Err(panic) => {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
            Err(PyRuntimeError::new_err(format!("exactmat failed: {}", message.unwrap_or("no cause was given"))))
        }
    }
}

struct KeptPool {
    process: u32,
    threads: usize,
    pool: Arc<ThreadPool>,
}

/// A forked child has its parent's pools without their threads, so each pool is marked with its process. The lock is
/// held only under the interpreter's, and so never across a fork.
fn pool(_: Python, threads: usize) -> PyResult<Arc<ThreadPool>> {
    static POOLS: Mutex<Vec<KeptPool>> = Mutex::new(Vec::new());
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    // Dropping a parent's pool would signal threads that this process does not have.
    pools.extract_if(.., |kept| kept.process != process).for_each(std::mem::forget);
    if let Some(kept) = pools.iter().find(|kept| kept.threads == threads) {
        return Ok(kept.pool.clone());
    }
    let built = ThreadPoolBuilder::new().num_threads(threads).thread_name(|at| format!("exactmat-{at}")).build();
    let pool = Arc::new(built.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?);
    pools.push(KeptPool { process, threads, pool: pool.clone() });
    Ok(pool)
}
