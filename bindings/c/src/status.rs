//! Status codes, their messages, and the wall that no panic passes.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use ballroots::factor::FactorError;
use ballroots::{Error, RowFault, Shortfall};

#[derive(Clone, Copy)]
#[repr(C)]
pub enum Status {
    Ok,
    Partial,
    BadInput,
    BadArgument,
    OutOfRange,
    NoMemory,
    Stopped,
    FloatMode,
    Internal,
}

pub struct Failure(pub Status, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.without_place() {
            Error::Memory { .. } | Error::Stopped(Shortfall::Memory) => Status::NoMemory,
            Error::Stopped(_) => Status::Stopped,
            Error::FloatMode => Status::FloatMode,
            _ => Status::BadInput,
        };
        Self(status, with_option_names(&error.to_string()))
    }
}

impl From<FactorError> for Failure {
    fn from(error: FactorError) -> Self {
        match error {
            FactorError::Input(error) => error.into(),
            other => Self(Status::BadInput, with_option_names(&other.to_string())),
        }
    }
}

/// Messages name the flags of the command line in backticks. Here those are options.
fn with_option_names(message: &str) -> String {
    let respelled = |(index, part): (usize, &str)| match part.strip_prefix("--") {
        _ if index % 2 == 0 => part.to_owned(),
        Some(flag) if flag.starts_with(char::is_alphabetic) => match flag.split_once(' ') {
            Some((name, value)) => format!(r#"the option "{name}" as "{value}""#),
            None => format!(r#"the option "{flag}""#),
        },
        _ => format!("`{part}`"),
    };
    message.split('`').enumerate().map(respelled).collect()
}

impl From<RowFault> for Failure {
    fn from(fault: RowFault) -> Self {
        match fault {
            RowFault::Failed(error) => error.into(),
            RowFault::OutOfRange => Self(Status::OutOfRange, fault.to_string()),
            _ => Self(Status::Partial, fault.to_string()),
        }
    }
}

pub fn bad_argument(message: String) -> Failure {
    Failure(Status::BadArgument, message)
}

pub fn complete_unless(shortfall: Option<Shortfall>) -> Outcome {
    shortfall.map_or(Ok(()), |reason| Err(Failure(Status::Partial, reason.to_string())))
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Runs the body of a function, and keeps its message for this thread.
pub fn guarded(body: impl FnOnce() -> Outcome) -> Status {
    // Only options are ever changed in place, and by a single assignment.
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        Err(Failure(Status::Internal, format!("internal error: {text}")))
    });
    let Failure(status, message) = outcome.err().unwrap_or(Failure(Status::Ok, String::new()));
    // A thread that is ending has no place for it.
    let _ = MESSAGE.try_with(|kept| kept.replace(c_string(&message)));
    status
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_last_error() -> *const c_char {
    MESSAGE.try_with(|kept| kept.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
