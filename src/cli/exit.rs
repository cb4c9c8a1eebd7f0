//! How a command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};

/// How far a command got. A worse status compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Complete = 0,
    /// Only part of the answer is proven.
    Partial = 1,
    BadInput = 2,
}

/// Why a command stopped without its answer.
#[derive(Debug)]
pub enum Failure {
    /// The reader of the output closed the pipe.
    ClosedPipe,
    Message(String),
}

pub type Outcome = Result<Status, Failure>;

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// A failure that concerns `subject`, such as a file.
    pub fn about(subject: impl Display, cause: impl Display) -> Self {
        Self::Message(format!("{subject}: {cause}"))
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Self {
        Self::new(error)
    }
}

/// Writes a line on standard error. Unlike `eprintln!`, it does not panic if that is closed.
pub fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

pub fn code(outcome: Outcome) -> u8 {
    let status = match outcome {
        Ok(status) => status,
        Err(Failure::ClosedPipe) => Status::Complete,
        Err(Failure::Message(message)) => {
            note(format_args!("error: {message}"));
            Status::BadInput
        }
    };
    status as u8
}
