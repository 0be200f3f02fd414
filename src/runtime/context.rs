//! What every step of a job runs with.
//!
//! A public function makes a context from its [`Options`], and hands it to all that it calls. Inner products are asked
//! of the context (see `matmul/planner.rs`), so no step can drop a limit.

use super::error::{Error, Result, fail};
use super::listener::Listener;
use super::memory::{self, Bytes, pool};
use super::method::{Job, Method};
use super::options::{DEFAULTS, Options};
use super::parallel::PARALLEL_WORK;
use super::progress::{self, Stage};
use super::tally::{Counts, Tally};
use crate::kernel::{Isa, UnknownIsa};
use std::fmt::Display;
use std::time::Instant;

/// No job that runs with no plan needs more memory than this.
const SMALL_JOB_BYTES: f64 = (2 << 20) as f64;

/// The instruction set, the caller's choices, the memory that is left, and whom to tell about the work.
///
/// The threads are those of the caller's rayon pool. The [`Progress`](super::progress::Progress) is that of the calling
/// thread, since the caller sets it around a job and not in the options.
#[derive(Clone, Copy, Debug)]
pub struct Context<'a> {
    pub(crate) isa: Isa,
    pub(crate) method: Method,
    /// Whether the result is to be checked by an independent route.
    pub(crate) check: bool,
    /// The parameters of a forced method: its cutoff, its scheme and Yagle's choices.
    pub(crate) parameters: &'a Options,
    max_memory: Option<u64>,
    /// The bytes that the steps around this one keep while it runs.
    held: f64,
    explain: Option<&'a Listener>,
    tally: Option<&'a Tally>,
}

impl<'a> Context<'a> {
    /// The context of a public function that takes options.
    #[inline]
    pub(crate) fn new(options: &'a Options) -> Result<Self> {
        pool::follow_limit(options.max_memory);
        Self::on_this_cpu(options)
    }

    /// The context of a reader, which is made before anything can fail. A wrong `EXACTMAT_ISA` is left to a later step.
    pub(crate) fn for_reading(options: &Options) -> Context<'static> {
        pool::follow_limit(options.max_memory);
        Context::on(Isa::current_or_portable(), options).inner()
    }

    #[inline]
    fn on_this_cpu(options: &'a Options) -> Result<Self> {
        match Isa::current() {
            Ok(isa) => Ok(Self::on(isa, options)),
            Err(UnknownIsa(cap)) => {
                fail!(Argument, "EXACTMAT_ISA is {cap:?}; it must be portable, avx2, avx512 or neon")
            }
        }
    }

    /// The context of a public function that takes no options.
    #[inline]
    pub(crate) fn plain() -> Result<Self> {
        Self::on_this_cpu(&DEFAULTS)
    }

    /// As [`plain`](Self::plain), on a given instruction set.
    #[inline]
    pub(crate) fn plain_on(isa: Isa) -> Self {
        Self::on(isa, &DEFAULTS)
    }

    #[inline]
    pub(crate) fn on(isa: Isa, options: &'a Options) -> Self {
        Self {
            isa,
            method: options.method,
            check: options.check,
            parameters: options,
            max_memory: options.max_memory,
            held: 0.0,
            explain: options.explain.as_ref(),
            tally: None,
        }
    }

    /// The context of a step inside this job. It shares the limits, but is not forced, checked, explained or counted.
    #[inline]
    pub(crate) fn inner(self) -> Context<'static> {
        Context { max_memory: self.max_memory, held: self.held, ..Context::on(self.isa, &DEFAULTS) }
    }

    /// The same context, with the method left to the planner.
    pub(crate) fn unforced(self) -> Self {
        Self { method: Method::Auto, ..self }
    }

    pub(crate) fn checking(self, check: bool) -> Self {
        Self { check, ..self }
    }

    /// Whether a small job may run with no plan. No method is forced then, and there is room for the largest such job.
    #[inline]
    pub(crate) fn allows_small_jobs(self) -> bool {
        self.method == Method::Auto && self.room() >= SMALL_JOB_BYTES
    }

    /// Whether a small product may run with no plan. Only a plan checks, explains or counts a product.
    #[inline]
    pub(crate) fn takes_shortcuts(self) -> bool {
        !self.check && self.explain.is_none() && self.tally.is_none() && self.allows_small_jobs()
    }

    /// Tries a small job if that is allowed, and explains it if it gives a result.
    #[inline]
    pub(crate) fn try_small<T>(self, job: impl FnOnce() -> Option<T>) -> Option<T> {
        if !self.allows_small_jobs() {
            return None;
        }
        job().inspect(|_| self.note("method: the path for small matrices"))
    }

    /// Refuses a forced method that cannot do `job`. `what` names the result, as in "a convolution".
    #[inline]
    pub(crate) fn require_method(self, job: Job, what: &str) -> Result<()> {
        if self.method != Method::Auto && !self.method.can_do(job) {
            let known: Vec<String> = job.methods().map(|method| method.to_string()).collect();
            fail!(Argument, "{} is not a method for {what}; those are {}", self.method, known.join(", "));
        }
        Ok(())
    }
}

impl Default for Context<'static> {
    fn default() -> Self {
        Self::plain_on(Isa::current_or_portable())
    }
}

/// Memory. Each step counts its own operands, result and working space. It declares with
/// [`holding`](Self::holding) what it keeps beside those of a step that it calls.
impl Context<'_> {
    /// The context of a step that runs while `bytes` more are kept.
    #[inline]
    pub(crate) fn holding(self, bytes: f64) -> Self {
        Self { held: self.held + bytes, ..self }
    }

    /// The bytes that this step may take.
    #[inline]
    pub(crate) fn room(self) -> f64 {
        memory::limit(self.max_memory) - self.held
    }

    /// Refuses `what` if it needs more than there is room for.
    #[inline]
    pub(crate) fn require(self, what: impl Display, bytes: f64) -> Result<()> {
        if bytes <= self.room() { Ok(()) } else { Err(self.refusal(what, bytes)) }
    }

    /// As [`require`](Self::require), and explains the figure.
    pub(crate) fn require_and_note(self, what: &str, bytes: f64) -> Result<()> {
        self.require(what, bytes)?;
        self.note(format_args!("memory: {} for {what}", Bytes(bytes)));
        Ok(())
    }

    /// The error for `what`, which needs more than there is room for. Its figure includes what is held.
    pub(crate) fn refusal(self, what: impl Display, bytes: f64) -> Error {
        memory::refusal(what, self.held + bytes, self.max_memory)
    }

    /// Refuses `what` unless `bytes` can be had right now. It guards code whose own allocations would abort.
    pub(crate) fn probe(self, what: impl Display, bytes: f64) -> Result<()> {
        self.require(&what, bytes)?;
        memory::probe(what, bytes, None)
    }

    /// The caller's limit less what is held, for the functions of `storage` that stand below any context.
    pub(crate) fn max_memory(self) -> Option<u64> {
        self.max_memory.map(|bytes| bytes.saturating_sub(self.held as u64))
    }
}

/// Threads and progress.
impl Context<'_> {
    /// The number of threads for work that would take `nanos` on one.
    #[inline]
    pub(crate) fn threads(self, nanos: f64) -> usize {
        if nanos < PARALLEL_WORK { 1 } else { rayon::current_num_threads() }
    }

    /// Starts a loop of so many steps, which the caller can watch and cancel.
    pub(crate) fn stage(self, steps: usize) -> Stage {
        Stage::new(steps)
    }

    /// Fails if the job has been cancelled.
    #[inline]
    pub(crate) fn check_cancelled(self) -> Result<()> {
        progress::check()
    }
}

/// Explaining and counting.
impl<'a> Context<'a> {
    #[inline]
    pub(crate) fn explains(self) -> bool {
        self.explain.is_some()
    }

    pub(crate) fn unexplained(self) -> Self {
        Self { explain: None, ..self }
    }

    /// Passes `text` to the listener, if there is one.
    #[inline]
    pub(crate) fn note(self, text: impl Display) {
        if let Some(listener) = self.explain {
            listener.tell(text);
        }
    }

    /// Runs a whole job, and explains its kernel and its time.
    pub(crate) fn timed<T>(self, job: impl FnOnce(Self) -> Result<T>) -> Result<T> {
        let start = self.explains().then(Instant::now);
        let result = job(self)?;
        if let Some(start) = start {
            self.note(format_args!("kernel: {}\ntime: {:.2?}", self.isa.name(), start.elapsed()));
        }
        Ok(result)
    }

    /// The same context, whose operations are added to `tally`.
    pub(crate) fn counting(self, tally: Option<&'a Tally>) -> Self {
        Self { tally, ..self }
    }

    /// As [`inner`](Self::inner), for a step whose operations count as this one's.
    pub(crate) fn inner_counted(self) -> Self {
        self.inner().counting(self.tally)
    }

    /// Records operations, if anyone has asked for counts.
    #[inline]
    pub(crate) fn count(self, change: impl FnOnce(&mut Counts)) {
        if let Some(tally) = self.tally {
            tally.update(change);
        }
    }
}
