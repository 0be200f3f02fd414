//! The `exactmat` command: arguments in, library calls, text out.

mod algebra;
mod analytic;
mod args;
mod commands;
mod compare;
mod failure;
mod how;
mod moduli;
mod operand;
mod output;
mod plot;
mod spectral;
mod trajectory;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    match commands::run(args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
