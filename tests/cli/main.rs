//! The command, run as a user runs it.

mod algebra;
mod conv;
mod docs;
mod files;
mod functions;
#[cfg(target_os = "linux")]
mod memory;
mod product;
mod rings;
mod schemes;
mod stack;
mod yagle;

use assert_cmd::Command;

const EXACTMAT: &str = env!("CARGO_BIN_EXE_exactmat");

/// The program and its first arguments: an emulator, if the tests run under one.
fn program(path: &str) -> Vec<String> {
    let runner = std::env::var("EXACTMAT_TEST_RUNNER").unwrap_or_default();
    runner.split_whitespace().chain([path]).map(str::to_owned).collect()
}

/// For tests that hold the running process.
fn process(path: &str) -> std::process::Command {
    let mut command = std::process::Command::new(&program(path)[0]);
    command.args(&program(path)[1..]);
    command
}

/// The command with these arguments, which are separated by spaces.
fn exactmat(args: &str) -> Command {
    let mut command = Command::from_std(process(EXACTMAT));
    command.args(args.split(' '));
    command
}

/// Standard output and standard error of a run that must end with `status`.
#[track_caller]
fn finish(command: &mut Command, status: i32) -> (String, String) {
    let output = command.assert().code(status).get_output().clone();
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[track_caller]
fn output(args: &str) -> String {
    finish(&mut exactmat(args), 0).0
}

#[track_caller]
fn refused(args: &str, status: i32, cause: &str) {
    let (out, err) = finish(&mut exactmat(args), status);
    assert!(out.is_empty() && err.contains(cause), "{args}: {err}");
}
