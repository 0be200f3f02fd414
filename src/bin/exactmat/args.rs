//! The command line.

use crate::algebra::Algebra;
use crate::analytic::Analytic;
use crate::compare::Compare;
use crate::convolution::Conv;
use crate::destination::Destination;
use crate::failure::Failure;
use crate::how::How;
use crate::input::Input;
use crate::moduli::Modulus;
use crate::number;
use crate::output::Output;
use crate::spectral::{Charpoly, Eig};
use crate::stack::Stacked;
use crate::transform::Ntt;
use clap::{Parser, Subcommand};
use exactmat::{BigInt, BigRational};
use std::ffi::OsString;

/// Exact matrix arithmetic: nothing rounds and nothing wraps
#[derive(Parser)]
#[command(version, max_term_width = 120)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// Work modulo any M from 1 on, prime or not; results lie from 0 to M - 1
    #[arg(long = "mod", global = true, display_order = 99, value_name = "M", allow_negative_numbers = true, value_parser = number::big_integer)]
    pub modulus: Option<BigInt>,

    /// Use N threads [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub threads: Option<u16>,

    /// Take a leaner plan, or refuse, rather than use more than SIZE, such as 500M or 2GiB
    #[arg(long, global = true, display_order = 100, value_name = "SIZE", value_parser = parse_size)]
    pub max_memory: Option<u64>,

    #[command(flatten)]
    pub input: Input,
}

#[derive(Subcommand)]
pub enum Command {
    /// Multiply two or more matrices, in their cheapest order
    Mul {
        /// Paths, - for standard input, or literals such as '[[2,4],[3,5]]'
        #[arg(value_name = "MATRIX", num_args = 2.., required = true)]
        operands: Vec<OsString>,
        #[command(flatten)]
        stacked: Stacked,
        #[command(flatten)]
        how: How,
        #[command(flatten)]
        output: Output,
    },
    /// Raise a square matrix to a power of any size
    Pow {
        /// A path, - for standard input, or a literal such as '[[1,1],[1,0]]'
        a: OsString,
        /// Any integer, or a fraction such as 2/3 for the principal power to --digits [default: 17]. With --digits, an
        /// integer may be far too large for the exact power
        #[arg(allow_hyphen_values = true, value_parser = number::fraction)]
        k: BigRational,
        #[command(flatten)]
        stacked: Stacked,
        #[command(flatten)]
        how: How,
        #[command(flatten)]
        output: Output,
    },
    /// Prove that A·B = C: status 0 if so, else 1 and an entry that differs
    Verify {
        /// The left factor
        a: OsString,
        /// The right factor
        b: OsString,
        /// The claimed product
        c: OsString,
        #[command(flatten)]
        how: How,
    },
    /// Write a matrix in another format
    Convert {
        /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
        a: OsString,
        #[command(flatten)]
        output: Output,
    },
    /// Exchange the rows and the columns; nothing is conjugated
    Transpose {
        /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
        a: OsString,
        #[command(flatten)]
        output: Output,
    },
    /// The sum of two matrices of one shape
    Add {
        /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
        a: OsString,
        /// The matrix that is added
        b: OsString,
        #[command(flatten)]
        output: Output,
    },
    /// The difference of two matrices of one shape
    Sub {
        /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
        a: OsString,
        /// The matrix that is subtracted
        b: OsString,
        #[command(flatten)]
        output: Output,
    },
    /// Run every method on one product, check that they agree, and show their costs
    Compare(Compare),
    #[command(flatten)]
    Algebra(Algebra),
    /// The characteristic polynomial det(xI - A); as JSON or as a row, its coefficients, constant term first
    Charpoly(Charpoly),
    /// The eigenvalues, with both multiplicities and their eigenvectors; rational ones exactly
    Eig(Eig),
    #[command(flatten)]
    Analytic(Analytic),
    /// Convolve two or more sequences, each a row or a column: one line, constant term first
    Conv(Conv),
    /// The number-theoretic transform of each row, or of one column, modulo the prime of --mod
    Ntt(Ntt),
    /// Find a modulus in which a power of two, 2^e, is a principal root of unity
    Modulus(Modulus),
    /// Print a matrix of uniform signed entries
    Random {
        /// The number of rows
        #[arg(value_parser = number::integer::<usize>)]
        rows: usize,
        /// The number of columns
        #[arg(value_parser = number::integer::<usize>)]
        cols: usize,
        /// Entries lie from -2^(B-1) to 2^(B-1) - 1
        #[arg(long, value_name = "B", value_parser = number::integer::<usize>)]
        bits: usize,
        /// The same seed gives the same matrix [default: a fresh one]
        #[arg(long, value_name = "S", value_parser = number::integer::<u64>)]
        seed: Option<u64>,
        #[command(flatten)]
        output: Output,
    },
    /// Print a script that completes this command in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
        #[command(flatten)]
        destination: Destination,
    },
    /// Print the man page
    Man {
        #[command(flatten)]
        destination: Destination,
    },
}

impl Command {
    pub fn operands(&self) -> Vec<&OsString> {
        match self {
            Self::Mul { operands, .. } => operands.iter().collect(),
            Self::Pow { a, .. } | Self::Convert { a, .. } | Self::Transpose { a, .. } => vec![a],
            Self::Add { a, b, .. } | Self::Sub { a, b, .. } => vec![a, b],
            Self::Compare(command) => command.operands(),
            Self::Conv(command) => command.operands(),
            Self::Ntt(command) => vec![&command.sequences],
            Self::Verify { a, b, c, .. } => vec![a, b, c],
            Self::Algebra(command) => command.operands(),
            Self::Charpoly(Charpoly { spectral, .. }) | Self::Eig(Eig { spectral, .. }) => vec![&spectral.a],
            Self::Analytic(command) => command.operands(),
            Self::Modulus(_) | Self::Random { .. } | Self::Completions { .. } | Self::Man { .. } => Vec::new(),
        }
    }

    /// Refuses a file that cannot be written, before any work is spent.
    pub fn check_output(&self) -> Result<(), Failure> {
        match self {
            Self::Mul { output, .. }
            | Self::Pow { output, .. }
            | Self::Convert { output, .. }
            | Self::Transpose { output, .. }
            | Self::Add { output, .. }
            | Self::Sub { output, .. }
            | Self::Random { output, .. } => output.check(),
            Self::Conv(command) => command.check_output(),
            Self::Ntt(command) => command.output.check(),
            Self::Compare(command) => command.check_output(),
            Self::Modulus(command) => command.check_output(),
            Self::Completions { destination, .. } | Self::Man { destination } => destination.require_text(),
            Self::Algebra(command) => command.check_output(),
            Self::Charpoly(command) => command.format().map(drop),
            Self::Eig(command) => command.format().map(drop),
            Self::Analytic(command) => command.check_output(),
            Self::Verify { .. } => Ok(()),
        }
    }
}

/// Bytes, with an optional unit: K, KiB, M, MiB and so on count in 1024s; kB, MB and so on in 1000s.
fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len()));
    let scale = match unit.trim().as_bytes() {
        b"" | b"b" => Some(1.0),
        [prefix, rest @ ..] => b"kmgt".iter().position(|known| known == prefix).and_then(|power| match rest {
            b"" | b"i" | b"ib" => Some(1024f64.powi(power as i32 + 1)),
            b"b" => Some(1000f64.powi(power as i32 + 1)),
            _ => None,
        }),
    };
    match (number.parse::<f64>(), scale) {
        (Ok(number), Some(scale)) => Ok((number * scale) as u64),
        _ => Err("expected a size such as 500M, 1.5GiB or 2GB".to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes() {
        let sizes = ["12", "3k", "1.5 GiB", "2MB"].map(parse_size);
        assert_eq!(sizes, [Ok(12), Ok(3072), Ok(3 << 29), Ok(2_000_000)]);
        assert!(["", "-1", "5x", "G", "1.2.3M"].iter().all(|text| parse_size(text).is_err()));
    }
}
