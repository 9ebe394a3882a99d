use crate::cell::Cell;
use std::fmt::{self, Display};

/// An error that is raised in the script, or that a script's function raised.
///
/// `?` and `into` make one from text or from any standard error. For that reason it is not itself a
/// `std::error::Error`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    /// What the script reads as `error.code`, or 0 for none.
    pub code: u32,
}

pub type Result<T = (), E = Error> = std::result::Result<T, E>;

impl Error {
    pub fn new(message: impl Display, code: u32) -> Error {
        Error { message: message.to_string(), code }
    }

    pub(crate) fn in_cell(cell: &Cell) -> Error {
        Error::new(cell.text(), cell.aux() as u32)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl<'a, E: Into<Box<dyn std::error::Error + 'a>>> From<E> for Error {
    fn from(error: E) -> Error {
        let error = error.into();
        let mut message = error.to_string();
        for cause in std::iter::successors(error.source(), |cause| cause.source()) {
            // Some errors repeat their source in their own words, and some leave it to the reporter.
            let reason = cause.to_string();
            if !message.contains(&reason) {
                message = format!("{message}: {reason}");
            }
        }
        Error { message, code: 0 }
    }
}

enum Trouble {
    Differs {
        expected: String,
        got: String,
    },
    /// It goes on from the name of the place.
    Other(String),
}

/// Why a value does not fit a type, and where inside the value. It is boxed to keep results small.
pub struct Misfit(Box<(Trouble, String)>);

impl Misfit {
    #[cold]
    pub(crate) fn new(expected: &str, got: &dyn Display) -> Misfit {
        let trouble = Trouble::Differs { expected: expected.into(), got: got.to_string() };
        Misfit(Box::new((trouble, String::new())))
    }

    #[cold]
    pub fn of(expected: &str, cell: &Cell) -> Misfit {
        Misfit::new(expected, &cell.name())
    }

    #[cold]
    pub(crate) fn because(predicate: String) -> Misfit {
        Misfit(Box::new((Trouble::Other(predicate), String::new())))
    }

    /// Puts a step, such as `[2]` or `.name`, at the start of the path.
    #[cold]
    pub(crate) fn within(mut self, step: fmt::Arguments) -> Misfit {
        self.0 .1.insert_str(0, &step.to_string());
        self
    }

    /// For a path that starts with the name of a parameter.
    pub(crate) fn about_argument(self) -> String {
        match *self.0 {
            (Trouble::Differs { expected, got }, path) => {
                format!("argument '{path}' must be {expected}, got {got}")
            }
            (Trouble::Other(predicate), path) => format!("argument '{path}' {predicate}"),
        }
    }

    pub(crate) fn into_error(self) -> Error {
        let message = match *self.0 {
            (Trouble::Differs { expected, got }, path) if path.is_empty() => {
                format!("expected {expected}, got {got}")
            }
            (Trouble::Differs { expected, got }, path) => {
                format!("'value{path}' must be {expected}, got {got}")
            }
            (Trouble::Other(predicate), path) => format!("'value{path}' {predicate}"),
        };
        Error { message, code: 0 }
    }
}
