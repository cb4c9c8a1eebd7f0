//! What can be wrong with an input, and the limits on its size.

use std::fmt;

/// Why a call gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Another error, with its position in the input text.
    #[error("line {line}, column {column}: {cause}")]
    #[non_exhaustive]
    At {
        /// The line, counted from 1.
        line: usize,
        /// The character in that line, counted from 1.
        column: usize,
        /// What is wrong there.
        cause: Box<Error>,
    },
    /// The input does not follow the rules of its format.
    #[error("{0}")]
    Malformed(String),
    /// The input can be read in two ways; the message says how to choose one.
    #[error("{0}")]
    Ambiguous(String),
    /// The expression is not a polynomial in one variable.
    #[error("not a polynomial in one variable: {0}")]
    NotPolynomial(String),
    /// A value is NaN or infinite.
    #[error("NaN and infinity are not finite numbers")]
    NotFinite,
    /// A divisor is zero, or cannot be distinguished from zero.
    #[error("division by zero, or by a number that cannot be told from zero")]
    DivisionByZero,
    /// All coefficients are zero.
    #[error("this is the zero polynomial: every number is a root")]
    ZeroPolynomial,
    /// The leading coefficient is a ball that holds zero.
    #[error("the leading coefficient cannot be told from zero, so the degree is unknown")]
    UnknownDegree,
    /// The backend is not part of this build; the text says what it needs.
    #[error("this build lacks that backend: {0}")]
    BackendUnavailable(&'static str),
    /// The input is too large.
    #[error("past the limit of {0}")]
    Limit(Limit),
    /// The host process has changed the floating-point mode of this thread, so the proofs would not
    /// be valid.
    #[error(
        "floats on this thread do not round to nearest, or flush subnormal numbers to zero, so \
         nothing can be proven; restore the default mode (a library built with -ffast-math may \
         have changed it)"
    )]
    FloatMode,
    /// The job needs more memory than [`Solver::max_memory`](crate::Solver::max_memory) allows.
    #[error(
        "this needs {} of memory or more, and {} is allowed; raise max-memory, or ask for less",
        Bytes(*needed),
        Bytes(*allowed)
    )]
    #[non_exhaustive]
    Memory {
        /// The estimated number of bytes needed, up to and including the step that did not fit.
        needed: u64,
        /// The limit, in bytes.
        allowed: u64,
    },
    /// The call was cancelled or ran out of time, and has no partial answer to give.
    #[error("{0}")]
    Stopped(crate::runtime::shortfall::Shortfall),
}

impl Error {
    /// The underlying error, without its position.
    #[must_use]
    pub fn without_place(&self) -> &Self {
        match self {
            Self::At { cause, .. } => cause.without_place(),
            other => other,
        }
    }

    /// Attaches a byte offset in the input text to the error.
    pub(crate) fn at(self, offset: usize) -> Fault {
        Fault { offset, cause: self }
    }
}

/// A bound on the size of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The degree is at most 2²⁵.
    Degree,
    /// Decimal exponents lie within ±10⁸.
    Exponent,
    /// A number has at most 10⁷ digits.
    Digits,
    /// Brackets nest at most 256 deep.
    Nesting,
    /// An expression has at most 2²⁰ operations, once `iterate` is unrolled.
    Steps,
    /// An expanded polynomial takes at most 1 GiB.
    Expansion,
    /// Expanding a polynomial with inexact constants produces at most 2¹³ terms.
    InexactTerms,
    /// A matrix has at most 2¹⁷ rows.
    MatrixOrder,
    /// At most 2¹³ rows of a matrix are coupled to each other, unless it is symmetric and tridiagonal.
    DenseOrder,
    /// An exact determinant takes at most about 100 seconds of modelled work.
    ExactDeterminant,
    /// A whole power in a function is at most 2⁶².
    Power,
    /// A factor of a function has a power below 2³².
    Multiplicity,
}

impl Limit {
    pub(crate) const DEGREE: usize = 1 << 25;
    pub(crate) const EXPONENT: i64 = 100_000_000;
    pub(crate) const DIGITS: usize = 10_000_000;
    pub(crate) const NESTING: usize = 256;
    pub(crate) const STEPS: usize = 1 << 20;
    pub(crate) const EXPANSION_BYTES: usize = 1 << 30;
    pub(crate) const POWER: u64 = 1 << 62;
    pub(crate) const INEXACT_TERMS: usize = 1 << 13;
    pub(crate) const MATRIX_ORDER: usize = 1 << 17;
    pub(crate) const DENSE_ORDER: usize = 1 << 13;
    pub(crate) const DETERMINANT_COST: f64 = 1e11;

    /// Passes if `within`, and fails with this limit otherwise.
    pub(crate) fn require(self, within: bool) -> Result<(), Error> {
        if within { Ok(()) } else { Err(Error::Limit(self)) }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Degree => "2^25 = 33554432 on the degree",
            Self::Power => "2^62 on a whole power",
            Self::Multiplicity => "2^32 - 1 on the multiplicity of a zero; divide out that power",
            Self::Exponent => "+/-10^8 on decimal exponents",
            Self::Digits => "10^7 digits in a number",
            Self::Nesting => "256 on the depth of brackets and powers",
            Self::Steps => "2^20 operations in an expression with `iterate` unrolled",
            Self::Expansion => "1 GiB for an expanded polynomial",
            Self::InexactTerms => "2^13 terms for expanding with constants that are not exact",
            Self::MatrixOrder => "2^17 = 131072 rows in a matrix",
            Self::DenseOrder => {
                "2^13 = 8192 rows in a matrix that is not symmetric and tridiagonal"
            }
            Self::ExactDeterminant => "the work for an exact determinant, which this matrix needs",
        })
    }
}

/// An amount of memory, in a unit that suits it.
struct Bytes(u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
        let step = self.0.max(1).ilog2() / 10;
        write!(f, "{:.1} {}", self.0 as f64 / (1u64 << (10 * step)) as f64, UNITS[step as usize])
    }
}

/// An error at a byte offset. Lines and columns are counted only once reading has failed.
#[derive(Debug)]
pub(crate) struct Fault {
    pub offset: usize,
    pub cause: Error,
}

impl Fault {
    pub fn malformed(offset: usize, message: impl Into<String>) -> Self {
        Error::Malformed(message.into()).at(offset)
    }

    /// The same fault with its offset in an enclosing text, in which the parsed part begins at byte
    /// `start`.
    pub fn shifted(self, start: usize) -> Self {
        self.cause.at(start + self.offset)
    }

    /// The error with its line and column in `text`.
    pub fn locate(self, text: &str) -> Error {
        let before = &text[..text.floor_char_boundary(self.offset)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        Error::At {
            line: before.matches('\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            cause: Box::new(self.cause),
        }
    }
}

/// `text` in backquotes, cut short and without control characters, for a message.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let printable = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let shown: String = text.chars().take(SHOWN).map(printable).collect();
    let rest = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("`{shown}{rest}`")
}
