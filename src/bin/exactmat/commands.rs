//! What each command calls.

use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::moduli::{self, Style};
use crate::operand::read_all;
use exactmat::conv::{self, Wrap};
use exactmat::{IntMatrix, IntPoly, Options, matmul_with, modulus, verify};
use std::hash::{BuildHasher, RandomState};

pub fn run(cli: Cli) -> Result<(), Failure> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread().build_global();
        pool.map_err(|error| Failure::Refused(format!("cannot start {threads} threads: {error}")))?;
    }
    let options = cli.max_memory.map_or_else(Options::new, |bytes| Options::new().max_memory(bytes));
    match cli.command {
        Command::Mul { operands, how, output } => {
            output.destination.check()?;
            let options = how.apply(options)?;
            let matrices = read_all(&operands, &options)?;
            let mut product = matmul_with(&matrices[0], &matrices[1], &options)?;
            for matrix in &matrices[2..] {
                product = matmul_with(&product, matrix, &options)?;
            }
            output.matrix(&product)
        }
        Command::Verify { a, b, c, how } => {
            let options = how.apply(options)?;
            let matrices = read_all(&[a, b, c], &options)?;
            match verify(&matrices[0], &matrices[1], &matrices[2], &options)? {
                Some(mismatch) => Err(Failure::No(mismatch.to_string())),
                None => Ok(()),
            }
        }
        Command::Conv { x, y, cyclic, negacyclic, modulus, method, shared, output } => {
            output.destination.check()?;
            let options = shared.apply(options).method(method);
            let wrap = cyclic.map(Wrap::Cyclic).or(negacyclic.map(Wrap::Negacyclic)).unwrap_or(Wrap::Linear);
            let sequences =
                read_all(&[x, y], &options)?.into_iter().map(IntPoly::try_from).collect::<Result<Vec<_>, _>>()?;
            let product = match modulus {
                Some(modulus) => conv::convolve_mod(&sequences[0], &sequences[1], wrap, modulus, &options),
                None => conv::convolve(&sequences[0], &sequences[1], wrap, &options),
            };
            output.matrix(product?.as_row())
        }
        Command::Modulus { order, bits, list, to, destination } => {
            destination.check()?;
            let json = destination
                .path()
                .and_then(|path| path.extension())
                .is_some_and(|name| name.eq_ignore_ascii_case("json"));
            let style = to.unwrap_or(if json { Style::Json } else { Style::Plain });
            let found = if list { modulus::candidates(order, bits)? } else { vec![modulus::find(order, bits)?] };
            destination.write(|sink| moduli::write(sink, &found, style, list))
        }
        Command::Random { rows, cols, bits, seed, output } => {
            output.destination.check()?;
            let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
            output.matrix(&IntMatrix::random_with(rows, cols, bits, seed, &options)?)
        }
    }
}
