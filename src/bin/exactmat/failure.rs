//! Why a command stopped, and the exit status that says so.

use exactmat::ErrorKind;
use std::io::Write;
use std::process::ExitCode;

pub enum Failure {
    /// The mathematics says no: status 1.
    No(String),
    /// Bad usage, bad input or a limit: status 2.
    Refused(String),
    /// Whoever read the output has seen enough: status 0, in silence.
    ClosedPipe,
}

impl Failure {
    pub fn report(self) -> ExitCode {
        let (status, message) = match self {
            Self::No(message) => (1, message),
            Self::Refused(message) => (2, message),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        tell(&format!("exactmat: {message}"));
        ExitCode::from(status)
    }
}

impl From<exactmat::Error> for Failure {
    fn from(error: exactmat::Error) -> Self {
        match error.kind() {
            ErrorKind::Singular | ErrorKind::Inconsistent | ErrorKind::Domain => Self::No(error.to_string()),
            _ => Self::Refused(error.to_string()),
        }
    }
}

/// Writes a line to standard error. If that is closed, there is nowhere left to complain.
pub fn tell(line: &str) {
    crate::bar::suspend(|| drop(writeln!(std::io::stderr(), "{line}")));
}
