//! What can go wrong in a real run.

use std::io;

use super::value::Value;
use crate::ir::{Code, Point};
use crate::primitives::{Failure, Misuse};
use crate::types::TypeId;

/// The result of anything that may cut the normal flow short. The error is boxed to keep the result two words wide.
pub(super) type Answer<T = Value> = Result<T, Box<Upset>>;

/// Why there is no value to go on with.
pub(super) enum Upset {
    /// A failure that the program may catch.
    Fails(Complaint),
    /// The run needs more memory than it may have. The program cannot catch this, as no analysis could foresee it.
    Exhausted(&'static str),
    /// An object was raised and there is no handler.
    Uncaught {
        object: Value,
        fault: Value,
    },
    /// A Julia program throws an object.
    Thrown {
        object: Value,
        fault: Value,
    },
    /// The run has come to code that absdb lacks, by this name.
    Missing(String),
    /// The interpreter needs this text compiled before it can go on.
    Eval(String),
    Finished(Value),
    Exited(i32),
    Interrupted,
}

/// A failure that has no place yet. Its message is put together only if the run wants it.
pub(super) struct Complaint {
    pub failure: Failure,
    pub category: Category,
    pub problem: String,
    /// The value at fault, which the message ends with.
    pub culprit: Option<Value>,
}

/// A failure as the program's handler receives it, or the place of a `raise`.
pub(crate) struct Fault {
    pub failure: Failure,
    pub category: Category,
    pub message: String,
    pub at: Point,
}

/// What `file-error?` and `read-error?` ask about.
#[derive(Clone, Copy)]
pub(crate) enum Category {
    File,
    Read,
    /// A port is closed or broken, or does not collect its output.
    Port,
    /// It is thrown as this Julia exception.
    Exception(TypeId),
    Other,
}

impl Upset {
    #[cold]
    pub fn fails(failure: Failure, problem: String, culprit: Option<Value>) -> Box<Self> {
        Box::new(Self::Fails(Complaint { failure, category: Category::Other, problem, culprit }))
    }

    /// A failure of the world outside, rather than of an argument.
    #[cold]
    pub fn raises(category: Category, problem: String) -> Box<Self> {
        Box::new(Self::Fails(Complaint { failure: Failure::Raise, category, problem, culprit: None }))
    }

    #[cold]
    pub fn misuse(misuse: Misuse, code: &Code) -> Box<Self> {
        let (category, problem) = (Category::Exception(misuse.exception()), misuse.text(&code.types));
        Box::new(Self::Fails(Complaint { failure: misuse.failure(), category, problem, culprit: None }))
    }

    #[cold]
    pub fn too_large_a_number() -> Box<Self> {
        Box::new(Self::Exhausted("an exact number would be too large"))
    }

    /// `name` was called with `given` arguments, and takes from `least` to `most`.
    #[cold]
    pub fn arity(name: &str, least: usize, most: Option<usize>, given: usize) -> Box<Self> {
        let wanted = match most {
            None => format!("at least {least}"),
            Some(most) if most == least => least.to_string(),
            Some(most) => format!("{least} to {most}"),
        };
        let plural = if most.unwrap_or(least) == 1 { "" } else { "s" };
        Self::fails(Failure::Arity, format!("{name} takes {wanted} argument{plural}, but got {given}"), None)
    }
}

impl Category {
    pub fn name(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Read => "read",
            Self::Port | Self::Exception(_) | Self::Other => "other",
        }
    }
}

impl From<io::Error> for Box<Upset> {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::Interrupted => Box::new(Upset::Interrupted),
            io::ErrorKind::OutOfMemory => Box::new(Upset::Exhausted("a port holds too much")),
            _ => Upset::raises(Category::Port, format!("cannot use the port: {error}")),
        }
    }
}
