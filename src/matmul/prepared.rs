//! A left operand that is converted once, for many products.

use super::Plan;
use super::bound::Bound;
use super::problem::Problem;
use crate::kernel::Isa;
use crate::storage::Span;
use crate::{IntMatrix, IntView, Options, Result};
use std::any::Any;
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// A matrix that keeps its residues, digits or transforms from one product to the next.
///
/// The first product converts it, and later ones with right operands of that shape and no wider reuse the work. Any
/// other right operand is still right, and converts it again. The converted form takes two to six times the matrix's
/// own memory. It can be shared between threads.
///
/// ```
/// use exactmat::{IntMatrix, Prepared};
/// let a = IntMatrix::random(200, 200, 64, 1)?;
/// let prepared = Prepared::new(a.clone());
/// for seed in 2..5 {
///     let b = IntMatrix::random(200, 16, 64, seed)?;
///     assert_eq!(prepared.matmul(&b)?, &a * &b);
/// }
/// # Ok::<(), exactmat::Error>(())
/// ```
pub struct Prepared {
    matrix: IntMatrix,
    /// Covers every right operand so far, so that a narrower one changes no plan.
    right: Mutex<Span>,
    memo: Memo,
}

impl Prepared {
    /// Takes over `matrix`. Nothing is computed yet.
    pub fn new(matrix: IntMatrix) -> Self {
        Self { matrix, right: Mutex::default(), memo: Memo::default() }
    }

    /// The matrix itself.
    pub fn matrix(&self) -> &IntMatrix {
        &self.matrix
    }

    /// The matrix times `b`, with the errors of [`matmul`](crate::matmul()).
    pub fn matmul<'a>(&self, b: impl Into<IntView<'a>>) -> Result<IntMatrix> {
        self.matmul_with(b, &Options::new())
    }

    /// As [`matmul`](Self::matmul), with [`Options`].
    pub fn matmul_with<'a>(&self, b: impl Into<IntView<'a>>, options: &Options) -> Result<IntMatrix> {
        self.matmul_on(Isa::current()?, b.into(), options)
    }

    pub(super) fn matmul_on(&self, isa: Isa, b: IntView, options: &Options) -> Result<IntMatrix> {
        let a = self.matrix.as_view();
        let problem = Problem::new(a, b, isa)?;
        let right = {
            let mut known = self.right.lock().unwrap_or_else(PoisonError::into_inner);
            // One much narrower is better served by a plan of its own.
            let base = if known.bits > 2 * b.span().bits + 8 { Span::default() } else { *known };
            *known = Span { limbs: 0, ..base.merge(b.span()) };
            Span { limbs: b.span().limbs, ..*known }
        };
        let problem = Problem {
            right,
            bound: Bound::from_widths(problem.k, problem.left.bits, right.bits),
            prepared: true,
            ..problem
        };
        Plan::for_problem(problem, a, b, options)?.run_with(Some(&self.memo))
    }
}

impl fmt::Debug for Prepared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Prepared").field(&self.matrix).finish()
    }
}

type Parts = HashMap<usize, Arc<dyn Any + Send + Sync>>;

/// The parts of one converted form of the left operand, and what names that form.
#[derive(Default)]
pub(crate) struct Memo(Mutex<(String, Parts)>);

/// Part number `part` of the form that `name` describes in full: from the memo if there is one that has it.
pub(super) fn converted<T: Any + Send + Sync>(
    memo: Option<&Memo>,
    name: fmt::Arguments,
    part: usize,
    convert: impl FnOnce() -> Result<T>,
) -> Result<Arc<T>> {
    let Some(Memo(memo)) = memo else { return convert().map(Arc::new) };
    let name = name.to_string();
    let lock = || {
        let mut memo = memo.lock().unwrap_or_else(PoisonError::into_inner);
        if memo.0 != name {
            *memo = (name.clone(), Parts::new());
        }
        memo
    };
    if let Some(known) = lock().1.get(&part).and_then(|known| Arc::clone(known).downcast().ok()) {
        return Ok(known);
    }
    let fresh = Arc::new(convert()?);
    lock().1.insert(part, fresh.clone());
    Ok(fresh)
}
