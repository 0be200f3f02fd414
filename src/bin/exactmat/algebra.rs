//! The commands that rest on elimination and on the characteristic polynomial.

use crate::failure::{Failure, tell};
use crate::how::Shared;
use crate::output::{Destination, Output, Report};
use crate::spectral;
use exactmat::{BigInt, IntMatrix, Method, Options, RatMatrix};
use std::ffi::OsString;
use std::num::NonZeroUsize;

#[derive(clap::Subcommand)]
pub enum Algebra {
    /// The determinant
    Det(Unary),
    /// The rank, certified
    Rank(Unary),
    /// The inverse; status 1 if the matrix is singular
    Inv(Unary),
    /// The adjugate, which a singular matrix has too
    Adj(Unary),
    /// Columns that span the solutions of A·X = 0
    Kernel(Unary),
    /// One solution of A·X = B, for A of any shape; status 1 if there is none
    Solve {
        #[command(flatten)]
        unary: Unary,
        /// The right-hand sides, as columns; a single row is taken as a column if only that fits
        b: OsString,
    },
    /// The characteristic polynomial det(xI - A); as JSON, its coefficients, constant term first
    Charpoly(Spectral),
    /// The eigenvalues, with both multiplicities and their eigenvectors; rational ones exactly
    Eig {
        #[command(flatten)]
        spectral: Spectral,
        /// Significant digits of the numbers that are not rational
        #[arg(long, value_name = "D", default_value = "17")]
        digits: NonZeroUsize,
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

#[derive(clap::Args)]
pub struct Spectral {
    /// A path, - for standard input, or a literal such as '[[2,4],[3,5]]'
    a: OsString,
    /// Force an algorithm: auto, souriau, preparata-sarwate, csanky, berkowitz or keller-gehrig
    #[arg(long, value_name = "NAME", default_value = "auto")]
    method: Method,
    #[command(flatten)]
    shared: Shared,
    /// Output format [default: json for a .json FILE, else plain]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Report>,
    #[command(flatten)]
    destination: Destination,
}

/// Evaluates `$body` with each named matrix as it is, or as its residues if there is a modulus.
macro_rules! in_ring {
    ($modulus:expr, $($matrix:ident),+ => $body:expr) => {
        match $modulus {
            None => $body,
            Some(modulus) => {
                $(let $matrix = &$matrix.modulo(modulus)?;)+
                $body
            }
        }
    };
}

impl Algebra {
    /// Its arguments, which are of one of two kinds.
    fn arguments(&self) -> Result<&Unary, &Spectral> {
        match self {
            Self::Charpoly(spectral) | Self::Eig { spectral, .. } => Err(spectral),
            Self::Det(unary)
            | Self::Rank(unary)
            | Self::Inv(unary)
            | Self::Adj(unary)
            | Self::Kernel(unary)
            | Self::Solve { unary, .. } => Ok(unary),
        }
    }

    pub fn operands(&self) -> Vec<&OsString> {
        let a = self.arguments().map_or_else(|spectral| &spectral.a, |unary| &unary.a);
        if let Self::Solve { b, .. } = self { vec![a, b] } else { vec![a] }
    }

    pub fn destination(&self) -> &Destination {
        self.arguments().map_or_else(|spectral| &spectral.destination, |unary| &unary.output.destination)
    }

    pub fn run(&self, operands: &[&RatMatrix], modulus: Option<&BigInt>, options: Options) -> Result<(), Failure> {
        let (a, digits) = (operands[0], if let Self::Eig { digits, .. } = self { Some(digits.get()) } else { None });
        let (output, options) = match self.arguments() {
            Ok(unary) => (&unary.output, &unary.shared.apply(options)),
            Err(spectral) => return spectral.run(a, digits, modulus, options),
        };
        match self {
            Self::Det(_) => in_ring!(modulus, a => output.matrix(&RatMatrix::from_rows([[a.det_with(options)?]])?)),
            Self::Rank(_) => in_ring!(modulus, a => output.matrix(&IntMatrix::from_rows([[a.rank_with(options)?]])?)),
            Self::Inv(_) => in_ring!(modulus, a => output.matrix(&a.inverse_with(options)?)),
            Self::Adj(_) => in_ring!(modulus, a => output.matrix(&a.adjugate_with(options)?)),
            Self::Kernel(_) => in_ring!(modulus, a => {
                let kernel = a.kernel_with(options)?;
                if kernel.ncols() == 0 {
                    tell("note: the kernel holds only the zero vector");
                }
                output.matrix(&kernel)
            }),
            _ => {
                let b = operands[1];
                let column = (b.nrows() == 1 && b.ncols() == a.nrows()).then(|| b.transpose());
                let b = column.as_ref().unwrap_or(b);
                in_ring!(modulus, a, b => {
                    let solution = a.solve_with(b, options)?;
                    if !solution.unique {
                        tell("note: there are more solutions: add any combination of the columns that `exactmat kernel` prints");
                    }
                    output.matrix(&solution.x)
                })
            }
        }
    }
}

impl Spectral {
    /// With `digits` the eigenvalues, and otherwise the polynomial.
    fn run(
        &self,
        a: &RatMatrix,
        digits: Option<usize>,
        modulus: Option<&BigInt>,
        options: Options,
    ) -> Result<(), Failure> {
        let (options, style) = (&self.shared.apply(options).method(self.method), self.destination.report(self.to));
        let residues = modulus.map(|modulus| a.modulo(modulus)).transpose()?;
        let text = match (digits, residues) {
            (None, None) => spectral::polynomial(a.charpoly_with(options)?, style)?,
            (None, Some(a)) => spectral::polynomial(a.charpoly_with(options)?.iter().map(Into::into).collect(), style)?,
            (Some(digits), None) => spectral::eigenspaces(&a.eig_with(digits, options)?, digits, style)?,
            (Some(digits), Some(a)) => {
                let spaces = a.eig_with(options)?;
                let missing = a.nrows() - spaces.iter().map(|space| space.multiplicity).sum::<usize>();
                if missing > 0 {
                    tell(&format!("note: {missing} eigenvalues are not residues modulo {}", a.modulus()));
                }
                spectral::eigenspaces(&spaces, digits, style)?
            }
        };
        self.destination.write(|sink| sink.write_all(text.as_bytes()))
    }
}
