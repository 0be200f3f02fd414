//! The `exactmat` command: arguments in, library calls, text out.

mod algebra;
mod analytic;
mod args;
mod bar;
mod ceiling;
mod commands;
mod compare;
mod convolution;
mod crash;
mod destination;
mod failure;
mod how;
mod input;
mod interrupt;
mod manual;
mod moduli;
mod number;
mod operand;
mod output;
mod spectral;
mod stack;
mod trajectory;
mod transform;

use clap::FromArgMatches;
use std::io::IsTerminal;
use std::process::ExitCode;

fn main() -> ExitCode {
    let cli = args::Cli::from_arg_matches(&manual::command().get_matches()).unwrap_or_else(|error| error.exit());
    let progress = exactmat::Progress::new();
    // A bar would run through a matrix that is being typed.
    if !(std::io::stdin().is_terminal() && cli.command.operands().iter().any(|&name| name == "-")) {
        bar::start(progress.clone());
    }
    let outcome = crash::guard(|| progress.run(|| commands::run(cli)));
    bar::end();
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
