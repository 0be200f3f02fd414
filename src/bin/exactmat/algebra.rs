//! The commands that rest on elimination.

use crate::failure::{Failure, tell};
use crate::how::Shared;
use crate::operand::{Operands, in_ring};
use crate::output::{Named, Output};
use crate::stack::{StackJob, Stacked, Task};
use exactmat::{BigInt, ComplexMatrix, IntMatrix, Lu, Options, RatMatrix};
use std::ffi::OsString;

const MORE_SOLUTIONS: &str =
    "note: there are more solutions: add any combination of the columns that `exactmat kernel` prints";

#[derive(clap::Subcommand)]
pub enum Algebra {
    /// The determinant
    Det {
        #[command(flatten)]
        unary: Unary,
        #[command(flatten)]
        stacked: Stacked,
    },
    /// The rank, certified
    Rank(Unary),
    /// The inverse; status 1 if the matrix is singular
    Inv {
        #[command(flatten)]
        unary: Unary,
        #[command(flatten)]
        stacked: Stacked,
    },
    /// The adjugate, which a singular matrix has too
    Adj(Unary),
    /// Columns that span the solutions of A·X = 0
    Kernel {
        #[command(flatten)]
        unary: Unary,
        /// Solve Xᵀ·A = 0 instead; the solutions are still the columns
        #[arg(long)]
        left: bool,
    },
    /// The reduced row echelon form, with its rows of zeros; modulo a composite, Howell's form
    Rref {
        #[command(flatten)]
        unary: Unary,
        /// Print the columns of the pivots too, counted from 1
        #[arg(long)]
        pivots: bool,
    },
    /// A basis of the row space: the rows of the reduced row echelon form that are not 0
    Rowspace(Unary),
    /// A basis of the column space: the first columns that are independent
    Columnspace(Unary),
    /// P, L and U with A = P·L·U: a permutation, a unit lower triangle, and a row echelon form
    Lu(Unary),
    /// One solution of A·X = B, for A of any shape; status 1 if there is none
    Solve {
        #[command(flatten)]
        unary: Unary,
        /// The right-hand sides, as columns; a single row is taken as a column if only that fits
        b: OsString,
        #[command(flatten)]
        stacked: Stacked,
    },
}

#[derive(clap::Args)]
pub struct Unary {
    /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
    a: OsString,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    output: Output,
}

impl Algebra {
    fn unary(&self) -> &Unary {
        match self {
            Self::Det { unary, .. }
            | Self::Rank(unary)
            | Self::Inv { unary, .. }
            | Self::Adj(unary)
            | Self::Rowspace(unary)
            | Self::Columnspace(unary)
            | Self::Lu(unary)
            | Self::Rref { unary, .. }
            | Self::Kernel { unary, .. }
            | Self::Solve { unary, .. } => unary,
        }
    }

    pub fn operands(&self) -> Vec<&OsString> {
        let a = &self.unary().a;
        if let Self::Solve { b, .. } = self { vec![a, b] } else { vec![a] }
    }

    /// Refuses a file that cannot be written, or a format that cannot hold several results.
    pub fn check_output(&self) -> Result<(), Failure> {
        let output = &self.unary().output;
        match self {
            Self::Lu(_) | Self::Rref { pivots: true, .. } => output.check_several(),
            _ => output.check(),
        }
    }

    /// The job on stacks, if `--stack` was given.
    fn stack_job(&self) -> Option<StackJob<'static>> {
        let (stacked, task) = match self {
            Self::Det { stacked, .. } => (stacked, Task::Det),
            Self::Inv { stacked, .. } => (stacked, Task::Inverse),
            Self::Solve { stacked, .. } => (stacked, Task::Solution),
            _ => return None,
        };
        stacked.rows.map(|rows| StackJob { rows, task })
    }

    pub fn run(&self, operands: Operands, modulus: Option<&BigInt>, options: Options) -> Result<(), Failure> {
        let output = &self.unary().output;
        let options = &self.unary().shared.apply(options);
        if let Some(job) = self.stack_job() {
            return job.run(operands, modulus, options, output);
        }
        in_ring!(modulus, operands => {
            let a = operands.first();
            match self {
                Self::Det { .. } => output.matrix(&ComplexMatrix::<RatMatrix>::from_rows([[a.det_with(options)?]])?),
                Self::Rank(_) => output.matrix(&IntMatrix::from_rows([[a.rank_with(options)?]])?),
                Self::Inv { .. } => output.matrix(&a.inverse_with(options)?),
                Self::Adj(_) => output.matrix(&a.adjugate_with(options)?),
                Self::Kernel { left, .. } => {
                    let kernel = if *left { a.transpose().kernel_with(options)? } else { a.kernel_with(options)? };
                    if kernel.ncols() == 0 {
                        tell("note: the kernel holds only the zero vector");
                    }
                    output.matrix(&kernel)
                }
                Self::Rref { pivots: false, .. } => output.matrix(&a.rref_with(options)?.matrix),
                Self::Rref { pivots: true, .. } => {
                    let rref = a.rref_with(options)?;
                    output.several(&[("rref", Named::Matrix(&rref.matrix)), ("pivots", Named::Places(&rref.pivots))])
                }
                Self::Rowspace(_) => {
                    let rows = a.row_space_with(options)?;
                    if rows.nrows() == 0 {
                        tell("note: the row space holds only the zero vector");
                    }
                    output.matrix(&rows)
                }
                Self::Columnspace(_) => {
                    let columns = a.column_space_with(options)?;
                    if columns.ncols() == 0 {
                        tell("note: the column space holds only the zero vector");
                    }
                    output.matrix(&columns)
                }
                Self::Lu(_) => {
                    if a.im().is_some() {
                        return Err(Failure::Refused("lu takes a real matrix; rref and solve take complex ones".to_owned()));
                    }
                    let Lu { p, l, u, .. } = a.re().lu_with(options)?;
                    output.several(&[("p", Named::Matrix(&p)), ("l", Named::Matrix(&l)), ("u", Named::Matrix(&u))])
                }
                Self::Solve { .. } => {
                    let b = operands.second();
                    let is_row_for_column = b.nrows() == 1 && b.ncols() == a.nrows();
                    let b = if is_row_for_column { &b.transpose() } else { b };
                    let solution = a.solve_with(b, options)?;
                    if !solution.unique {
                        tell(MORE_SOLUTIONS);
                    }
                    output.matrix(&solution.x)
                }
            }
        })
    }
}
