//! The `ntt` command.

use crate::failure::Failure;
use crate::operand::Operands;
use crate::output::Output;
use exactmat::ntt::NttPlan;
use exactmat::{BigInt, IntMatrix};
use std::ffi::OsString;

#[derive(clap::Args)]
pub struct Ntt {
    /// A path, - for standard input, or a literal such as '[1,2,3,4]'
    #[arg(value_name = "SEQUENCES")]
    pub sequences: OsString,
    /// Evaluate at the roots of x^N + 1, and not at those of x^N - 1
    #[arg(long)]
    negacyclic: bool,
    /// Go from values back to coefficients
    #[arg(long)]
    inverse: bool,
    #[command(flatten)]
    pub output: Output,
}

impl Ntt {
    pub fn run(&self, operands: Operands, modulus: Option<&BigInt>) -> Result<(), Failure> {
        let prime = word_modulus(modulus)?;
        let operand = residues(operands, prime)?;
        let (rows, cols) = operand.shape();
        let mut numbers: Vec<u64> = operand.to_vec()?;
        drop(operand);

        // One column is one sequence, as it is for `conv`.
        let length = if cols == 1 { rows } else { cols };
        let plan = if self.negacyclic { NttPlan::negacyclic(length, prime)? } else { NttPlan::cyclic(length, prime)? };
        if self.inverse {
            plan.inverse_batch(&mut numbers)?;
        } else {
            plan.forward_batch(&mut numbers)?;
        }

        let result = IntMatrix::from_slice(rows, cols, &numbers)?;
        drop(numbers);
        self.output.matrix(&result.modulo(prime)?)
    }
}

fn word_modulus(modulus: Option<&BigInt>) -> Result<u64, Failure> {
    let Some(modulus) = modulus else {
        return Err(Failure::Refused("a transform needs a prime, such as --mod 998244353".to_owned()));
    };
    u64::try_from(modulus).map_err(|_| {
        Failure::Refused(format!("a transform needs a prime below 2^64, not {modulus}; `conv` takes any modulus"))
    })
}

/// The residues of the operand, from 0 up.
fn residues(operands: Operands, prime: u64) -> Result<IntMatrix, Failure> {
    let operands = operands.modulo(&prime.into())?;
    if operands.first().im().is_some() {
        return Err(Failure::Refused("a transform takes real entries, and these are complex".to_owned()));
    }
    Ok(operands.first().re().lift()?)
}
