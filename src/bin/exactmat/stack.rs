//! `--stack`: one job on each of many matrices, which stand one above another in an operand.

use crate::failure::Failure;
use crate::number;
use crate::operand::{Operands, in_ring};
use crate::output::Output;
use exactmat::{BigInt, ComplexMatrix, Member, Options, Stack};
use std::num::NonZeroUsize;

#[derive(clap::Args)]
pub struct Stacked {
    /// Work on each of many matrices of ROWS rows, which stand one above another. A further operand has as many, or one
    #[arg(long = "stack", value_name = "ROWS", value_parser = number::integer::<NonZeroUsize>)]
    pub rows: Option<NonZeroUsize>,
}

/// What is done with each member.
#[derive(Clone, Copy)]
pub enum Task<'a> {
    Product,
    Power(&'a BigInt),
    Det,
    Inverse,
    Solution,
}

pub struct StackJob<'a> {
    /// The rows of each member of the first operand.
    pub rows: NonZeroUsize,
    pub task: Task<'a>,
}

impl StackJob<'_> {
    pub fn run(
        &self,
        operands: Operands,
        modulus: Option<&BigInt>,
        options: &Options,
        output: &Output,
    ) -> Result<(), Failure> {
        in_ring!(modulus, operands => {
            let all = operands.all();
            // As for single matrices, a row of right-hand sides is taken as a column.
            if matches!(self.task, Task::Solution) && all[1].shape() == (1, self.rows.get()) {
                return self.run_in_ring(&[all[0], &all[1].transpose()], options, output);
            }
            self.run_in_ring(&all, options, output)
        })
    }

    fn run_in_ring<M: Member>(
        &self,
        operands: &[&ComplexMatrix<M>],
        options: &Options,
        output: &Output,
    ) -> Result<(), Failure> {
        let stack_at = |at: usize, rows: usize| {
            let refuse = |cause: &dyn std::fmt::Display| Failure::Refused(format!("operand {}: {cause}", at + 1));
            if operands[at].im().is_some() {
                return Err(refuse(&"--stack takes real matrices, and this one is complex"));
            }
            Stack::from_tall(operands[at].re(), rows).map_err(|error| refuse(&error))
        };
        let first = stack_at(0, self.rows.get())?;
        match self.task {
            Task::Product => {
                let mut products = first;
                for at in 1..operands.len() {
                    let (_, cols) = products.shape();
                    products = products.matmul_with(&stack_at(at, cols)?, options)?;
                }
                output.matrix(&products.to_tall()?)
            }
            Task::Power(exponent) => output.matrix(&first.pow_with(exponent, options)?.to_tall()?),
            Task::Det => output.matrix(&first.det_with(options)?),
            Task::Inverse => output.matrix(&first.inverse_with(options)?.to_tall()?),
            Task::Solution => output.matrix(&first.solve_with(&stack_at(1, self.rows.get())?, options)?.to_tall()?),
        }
    }
}
