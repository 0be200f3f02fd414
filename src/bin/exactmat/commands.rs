//! What each command calls.

use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::operand::{Operands, in_ring};
use crate::stack::{StackJob, Stacked, Task};
use crate::{analytic, ceiling, manual};
use exactmat::{BigInt, ComplexMatrix, IntMatrix, Options, RealMatrix, chain, verify};
use std::hash::{BuildHasher, RandomState};

pub fn run(cli: Cli) -> Result<(), Failure> {
    if let Some(threads) = cli.threads {
        start_threads(threads.into())?;
    }
    let mut options = Options::new();
    if let Some(bytes) = cli.max_memory {
        options = options.max_memory(bytes);
        ceiling::start(bytes);
    }
    cli.command.check_output()?;
    let (operands, modulus) = Operands::read(&cli.command.operands(), &cli.input, cli.modulus.as_ref(), &options)?;
    if let (Some(job), Some(_)) = (job_without_residues(&cli.command), &modulus) {
        let subject = if cli.modulus.is_some() { "--mod has" } else { "residues have" };
        return Err(Failure::Refused(format!("{subject} no meaning for {job}")));
    }
    dispatch(cli.command, operands, modulus.as_ref(), options)
}

fn start_threads(threads: usize) -> Result<(), Failure> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global();
    pool.map_err(|error| Failure::Refused(format!("cannot start {threads} threads: {error}")))
}

/// What a message calls the command, if it cannot work modulo a number.
fn job_without_residues(command: &Command) -> Option<&'static str> {
    match command {
        Command::Pow { k, .. } if !k.is_integer() => Some("a fractional power"),
        Command::Analytic(_) | Command::Modulus(_) => Some("this command"),
        _ => None,
    }
}

fn dispatch(command: Command, operands: Operands, modulus: Option<&BigInt>, options: Options) -> Result<(), Failure> {
    match command {
        Command::Mul { stacked: Stacked { rows: Some(rows) }, how, output, .. } => {
            StackJob { rows, task: Task::Product }.run(operands, modulus, &how.apply(options)?, &output)
        }
        Command::Pow { stacked: Stacked { rows: Some(rows) }, k, how, output, .. } => {
            if !k.is_integer() {
                return Err(Failure::Refused("--stack takes only a power that is an integer".to_owned()));
            }
            StackJob { rows, task: Task::Power(k.numer()) }.run(operands, modulus, &how.apply(options)?, &output)
        }
        Command::Pow { k, how, output, .. } if modulus.is_none() && (!k.is_integer() || output.is_rounded()) => {
            analytic::print(&output, &operands.first().powf_with(k, output.digits(), &how.apply(options)?)?)
        }
        Command::Transpose { output, .. } => {
            in_ring!(modulus, operands => output.matrix(&operands.first().transpose()))
        }
        Command::Mul { .. }
        | Command::Pow { .. }
        | Command::Verify { .. }
        | Command::Convert { .. }
        | Command::Add { .. }
        | Command::Sub { .. } => {
            in_ring!(modulus, operands => arithmetic(command, &operands.all(), options))
        }
        Command::Algebra(command) => command.run(operands, modulus, options),
        Command::Charpoly(command) => command.run(operands.first(), modulus, options),
        Command::Eig(command) => command.run(operands.first(), modulus, options),
        Command::Analytic(command) => command.run(&operands.all(), options),
        Command::Conv(command) => command.run(operands, modulus, options),
        Command::Ntt(command) => command.run(operands, modulus),
        Command::Compare(command) => command.run(operands, modulus, options),
        Command::Modulus(command) => command.run(),
        Command::Random { rows, cols, bits, seed, output } => {
            let seed = seed.unwrap_or_else(|| RandomState::new().hash_one(()));
            let matrix = IntMatrix::random_with(rows, cols, bits, seed, &options)?;
            match modulus {
                Some(modulus) => output.matrix(&matrix.modulo(modulus)?),
                None => output.matrix(&matrix),
            }
        }
        Command::Completions { shell, destination } => destination.write(|sink| manual::completions(sink, shell)),
        Command::Man { destination } => destination.write(manual::man),
    }
}

/// The commands that work alike over every ring.
fn arithmetic<M: RealMatrix>(command: Command, all: &[&ComplexMatrix<M>], options: Options) -> Result<(), Failure> {
    match command {
        Command::Convert { output, .. } => output.matrix(all[0]),
        Command::Add { output, .. } => output.matrix(&all[0].try_add(all[1])?),
        Command::Sub { output, .. } => output.matrix(&all[0].try_sub(all[1])?),
        Command::Mul { how, output, .. } => output.matrix(&chain(all, &how.apply(options)?)?),
        Command::Pow { k, how, output, .. } => output.matrix(&all[0].pow_with(k.numer(), &how.apply(options)?)?),
        Command::Verify { how, .. } => match verify(all[0], all[1], all[2], &how.apply(options)?)? {
            Some(mismatch) => Err(Failure::No(mismatch.to_string())),
            None => Ok(()),
        },
        _ => unreachable!("the other commands take no ring"),
    }
}
