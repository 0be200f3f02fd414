//! The one error type of the library.

/// The result of an operation that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The cause of an [`Error`], for programs to branch on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Shapes that do not go together, rows of unequal length, or a range outside a matrix.
    Shape,
    /// A value does not fit the type that was asked for.
    Overflow,
    /// The work needs more memory than is allowed.
    Limit,
    /// An argument or option has a value that means nothing here.
    Argument,
    /// Text that is not a matrix.
    Parse,
    /// The operating system refused to read or write.
    Io,
    /// A result failed the independent check that was asked for.
    Check,
    /// The matrix has no inverse.
    Singular,
    /// A linear system has no solution.
    Inconsistent,
    /// The matrix has no principal logarithm or root.
    Domain,
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    Cancelled,
}

/// What went wrong. Its `Display` form names the place and the cause.
///
/// ```
/// use exactmat::{ErrorKind, IntMatrix};
/// let error = IntMatrix::from_rows([vec![1, 2], vec![3]]).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Shape);
/// assert_eq!(error.to_string(), "row 2 has 1 entry, but row 1 has 2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Box<str>,
    member: Option<usize>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into().into(), member: None }
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The index of the member of a [`Stack`](crate::Stack) on which the job failed, if it failed on one.
    pub fn member(&self) -> Option<usize> {
        self.member
    }

    /// The same error, as that of one member of a stack.
    pub(crate) fn of_member(self, index: usize) -> Self {
        Self { member: Some(index), ..self.at(format_args!("member {index} of the stack, counted from 0")) }
    }

    /// An error of this crate that passed through a reader or a writer keeps its kind.
    pub(crate) fn from_io(error: std::io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(ErrorKind::Io, error.to_string()))
    }

    /// The same error, with the place where it arose in front.
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.kind, format!("{place}: {}", self.message))
    }

    /// Row `row`, counted from 1, has `found` entries where the first row has `expected`.
    pub(crate) fn ragged(row: usize, found: usize, expected: usize) -> Self {
        let noun = if found == 1 { "entry" } else { "entries" };
        Self::new(ErrorKind::Shape, format!("row {row} has {found} {noun}, but row 1 has {expected}"))
    }
}

/// For readers and writers. The error can be had back with `downcast`.
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind::{InvalidData, InvalidInput, Other};
        let kind = match error.kind {
            ErrorKind::Argument => InvalidInput,
            ErrorKind::Parse => InvalidData,
            _ => Other,
        };
        Self::new(kind, error)
    }
}

/// Returns early with an error of the given kind and a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::runtime::error::Error::new($crate::runtime::error::ErrorKind::$kind, format!($($message)+)))
    };
}
pub(crate) use fail;
