//! What each command calls.

use crate::algebra::read_real;
use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::how::read_scheme;
use crate::operand::Operands;
use crate::output::Report;
use crate::{analytic, compare, moduli, plot};
use exactmat::conv::{self, Wrap};
use exactmat::{ComplexMatrix, IntMatrix, IntPoly, Options, RatMatrix, RealMatrix, chain, modulus, verify};
use std::hash::{BuildHasher, RandomState};

pub fn run(cli: Cli) -> Result<(), Failure> {
    if let Some(threads) = cli.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).use_current_thread().build_global();
        pool.map_err(|error| Failure::Refused(format!("cannot start {threads} threads: {error}")))?;
    }
    let options = cli.max_memory.map_or_else(Options::new, |bytes| Options::new().max_memory(bytes));
    match cli.command {
        Command::Pow { a, k, how, output } if !k.is_integer() => {
            if cli.modulus.is_some() {
                return Err(Failure::Refused("--mod has no meaning for a fractional power".to_owned()));
            }
            output.destination.check()?;
            let options = how.apply(options)?;
            analytic::print(&output, &read_real(&[a], &options)?.all()[0].powf_with(k, output.digits(), &options)?)
        }
        command @ (Command::Mul { .. } | Command::Pow { .. } | Command::Verify { .. }) => match &cli.modulus {
            Some(modulus) => in_ring(command, options, |matrix| matrix.modulo(modulus)),
            None => in_ring(command, options, Ok),
        },
        Command::Algebra(command) => command.run(cli.modulus.as_ref(), options),
        Command::Conv { x, y, cyclic, negacyclic, method, shared, output } => {
            output.destination.check()?;
            let options = shared.apply(options).method(method);
            let wrap = cyclic.map(Wrap::Cyclic).or(negacyclic.map(Wrap::Negacyclic)).unwrap_or(Wrap::Linear);
            let integers = |matrix: ComplexMatrix| match (RatMatrix::try_from(matrix)?, &cli.modulus) {
                (matrix, Some(modulus)) => matrix.modulo(modulus)?.lift(),
                (matrix, None) => matrix.try_into(),
            };
            let operands = Operands::read(&[x, y], &options, |matrix| IntPoly::try_from(integers(matrix)?))?;
            let (x, y) = (operands.all()[0], operands.all()[1]);
            let product = match cli.modulus {
                Some(modulus) => conv::convolve_mod(x, y, wrap, modulus, &options),
                None => conv::convolve(x, y, wrap, &options),
            };
            output.matrix(product?.as_row())
        }
        Command::Modulus { .. } | Command::Compare { .. } | Command::Analytic(_) if cli.modulus.is_some() => {
            Err(Failure::Refused("--mod has no meaning for this command".to_owned()))
        }
        Command::Analytic(command) => command.run(options),
        Command::Compare { a, b, cutoff, scheme, max_seconds, plot, to, destination } => {
            destination.check()?;
            let options = cutoff.into_iter().fold(options, |options, cutoff| options.cutoff(cutoff.get()));
            let own = scheme.map(|path| read_scheme(&path)).transpose()?.map(|scheme| options.clone().scheme(scheme));
            let operands =
                Operands::read(&[a, b], &options, |matrix| IntMatrix::try_from(RatMatrix::try_from(matrix)?))?;
            let rows = compare::run(operands.all()[0], operands.all()[1], &options, own, max_seconds)?;
            let write = if destination.report(to) == Report::Json { compare::write_json } else { compare::write_table };
            destination.write(|sink| write(sink, &rows))?;
            Ok(plot.map_or(Ok(()), |path| exactmat::io::replace_file(path, |file| plot::write(file, &rows)))?)
        }
        Command::Modulus { order, bits, list, to, destination } => {
            destination.check()?;
            let style = destination.report(to);
            let found = if list { modulus::candidates(order, bits)? } else { vec![modulus::find(order, bits)?] };
            destination.write(|sink| moduli::write(sink, &found, style, list))
        }
        Command::Random { rows, cols, bits, seed, output } => {
            output.destination.check()?;
            let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
            let matrix = IntMatrix::random_with(rows, cols, bits, seed, &options)?;
            cli.modulus.map_or_else(|| output.matrix(&matrix), |modulus| output.matrix(&matrix.modulo(modulus)?))
        }
    }
}

/// The commands that work alike over every ring, into which `convert` brings the operands.
fn in_ring<M: RealMatrix>(
    command: Command,
    options: Options,
    convert: impl Fn(ComplexMatrix) -> exactmat::Result<ComplexMatrix<M>>,
) -> Result<(), Failure> {
    match command {
        Command::Mul { operands, how, output } => {
            output.destination.check()?;
            let options = how.apply(options)?;
            output.matrix(&chain(&Operands::read(&operands, &options, convert)?.all(), &options)?)
        }
        Command::Pow { a, k, how, output } => {
            output.destination.check()?;
            let options = how.apply(options)?;
            output.matrix(&Operands::read(&[a], &options, convert)?.all()[0].pow_with(k.numer(), &options)?)
        }
        Command::Verify { a, b, c, how } => {
            let options = how.apply(options)?;
            let operands = Operands::read(&[a, b, c], &options, convert)?;
            let all = operands.all();
            verify(all[0], all[1], all[2], &options)?.map_or(Ok(()), |mismatch| Err(Failure::No(mismatch.to_string())))
        }
        _ => unreachable!("the other commands take no ring"),
    }
}
