//! Where the polynomial comes from, and how it is read.

use std::borrow::Cow;
use std::fs::{File, Metadata};
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::formats::{Column, DecimalMark, Equation, InputFormat, Order, Reader, Reading};
use crate::{Basis, Number, Polynomial, RationalFunction};
use clap::{Args, ValueHint};

use super::matrices::Matrices;
use super::one_of;
use crate::cli::exit::{Failure, note};
use crate::cli::feed::Feed;
use crate::cli::limits::{in_memory, memory_left};
use crate::cli::sink::refuse_if_output;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct Input {
    /// A file of coefficients, a .pol, .ccl or .npy file, or a file with an expression; - is standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    file: Option<PathBuf>,

    /// The polynomial itself, such as "x^5 - x - 1" or "roots([1 0 -2])"
    #[arg(
        short,
        long,
        value_name = "EXPRESSION",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    polynomial: Option<String>,

    /// The order of a list of coefficients, unless the input states it; numpy.roots and MATLAB use descending
    #[arg(long, value_parser = one_of(Order::NAMED))]
    order: Option<Order>,

    /// The basis of a list of coefficients; hermite means the physicists' polynomials [default:
    /// monomial]
    #[arg(long, value_parser = one_of(Basis::NAMED))]
    basis: Option<Basis>,

    /// The interval that the basis is mapped to [default: -1,1, and for bernstein 0,1]
    #[arg(long, value_name = "A,B", allow_hyphen_values = true, value_parser = domain)]
    domain: Option<[Number; 2]>,

    /// The format of the input [default: detected from the content]
    #[arg(long, value_name = "FORMAT", value_parser = one_of(InputFormat::NAMED))]
    input_format: Option<InputFormat>,

    /// The decimal mark of a list [default: detected from the content]
    #[arg(long, value_name = "MARK", value_parser = one_of(DecimalMark::NAMED))]
    decimal: Option<DecimalMark>,

    /// What the columns of a table hold: power, coefficient, re, im, radius or skip
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    columns: Option<Vec<Column>>,

    /// Treat the coefficients as correct to N digits only; 0 treats them as exact
    #[arg(long, value_name = "N")]
    input_digits: Option<u32>,

    #[command(flatten)]
    pub matrices: Matrices,

    /// The input, if it had to be looked at before it was read.
    #[arg(skip)]
    previewed: OnceLock<Vec<u8>>,
}

pub fn domain(text: &str) -> Result<[Number; 2], String> {
    let ends: Vec<&str> =
        text.trim().trim_start_matches('[').trim_end_matches(']').split(',').collect();
    let ends: [&str; 2] = ends.try_into().map_err(|_| "expected two numbers: A,B")?;
    let [start, end] =
        ends.map(|end| end.trim().parse::<Number>().map_err(|e| e.without_place().to_string()));
    let ends = [start?, end?];
    // Check the domain now, so that a bad one gives one error and not one for each line of a batch.
    Polynomial::from_series_on(Basis::Monomial, ends.clone(), [1]).map_err(|e| e.to_string())?;
    Ok(ends)
}

impl Input {
    /// The file, unless the input is standard input or an expression.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| *path != "-")
    }

    /// What to call the input in a message or a title.
    pub fn name(&self) -> String {
        match (&self.polynomial, self.path()) {
            (Some(text), _) => text.clone(),
            (_, Some(path)) => path.display().to_string(),
            _ => "standard input".into(),
        }
    }

    /// Whether it holds many polynomials: that is `asked_for`, or it is an array of rows and no matrix.
    pub fn is_batch(&self, asked_for: bool) -> Result<bool, Failure> {
        let has_rows = || self.path().is_some_and(Feed::is_array_of_rows);
        let is_batch = asked_for || (!self.matrices.are_asked_for() && has_rows());
        if is_batch { self.matrices.refuse_for_batch().map(|()| true) } else { Ok(false) }
    }

    pub fn reader(&self) -> Reader {
        let mut reader = self.path().into_iter().fold(self.list_reader(), Reader::file_name);
        reader = self.input_format.into_iter().fold(reader, Reader::format);
        self.columns.clone().into_iter().fold(reader, Reader::columns)
    }

    /// A reader with the options that hold for every list of coefficients.
    pub(super) fn list_reader(&self) -> Reader {
        let mut reader = self.order.into_iter().fold(Reader::new(), Reader::order);
        reader = self.decimal.into_iter().fold(reader, Reader::decimal_mark);
        reader = self.basis.clone().into_iter().fold(reader, Reader::basis);
        reader = self.domain.clone().into_iter().fold(reader, |reader, [a, b]| reader.domain(a, b));
        self.input_digits.into_iter().fold(reader, Reader::input_digits)
    }

    /// The input as a stream, with its length if it is stored.
    pub fn open(&self) -> Result<(Box<dyn Read + Send>, Option<u64>), Failure> {
        if let Some(text) = &self.polynomial {
            return Ok((Box::new(Cursor::new(text.clone())), Some(text.len() as u64)));
        }
        let path = self.source()?;
        refuse_if_output(path)?;
        if path == "-" {
            return Ok((Box::new(io::stdin()), None));
        }
        let file = File::open(path).map_err(|error| cannot_read(path, &error))?;
        let stored = file.metadata().ok().filter(Metadata::is_file);
        Ok((Box::new(file), stored.map(|found| found.len())))
    }

    /// The file, or `-`.
    fn source(&self) -> Result<&Path, Failure> {
        match &self.file {
            Some(path) => Ok(path),
            None if io::stdin().is_terminal() => Err(Failure::new(
                "no input: name a file, or give an expression as in -p \"x^2 - 2\"",
            )),
            None => Ok(Path::new("-")),
        }
    }

    /// [`Self::bytes`], which are kept, as standard input cannot be read twice.
    pub fn preview(&self) -> Result<&[u8], Failure> {
        let bytes = self.bytes()?.into_owned();
        Ok(self.previewed.get_or_init(|| bytes))
    }

    pub fn bytes(&self) -> Result<Cow<'_, [u8]>, Failure> {
        match &self.polynomial {
            _ if let Some(bytes) = self.previewed.get() => Ok(bytes.into()),
            Some(text) => Ok(text.as_bytes().into()),
            None => read_file(self.source()?).map(Cow::from),
        }
    }

    /// Reads the input and prints its warnings. If `verbose` is set or the input is a quotient, it
    /// also prints how the input was understood.
    pub fn equation(&self, verbose: bool) -> Result<Equation, Failure> {
        let Reading { value, description, warnings, .. } = if self.matrices.are_asked_for() {
            let Reading { value, description, warnings, .. } = self.matrices.read(self)?;
            Reading { value: Equation::Rational(value), description, warnings }
        } else {
            let bytes = self.bytes()?;
            in_memory(|| self.reader().read_equation(&bytes))
                .map_err(|error| self.failure(&error))?
        };
        warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        let value = match value {
            Equation::Rational(value) => value,
            Equation::Function(_) if self.matrices.poles => {
                return Err(Failure::new(
                    "--poles needs a quotient of polynomials: ask for the zeros of the divisor",
                ));
            }
            Equation::Function(f) => {
                if verbose {
                    note(format_args!("read {description}: {f:.200}"));
                }
                return Ok(Equation::Function(f));
            }
        };
        if value.denominator().is_some() {
            note(format_args!("read {description}, in lowest terms: {value}"));
        } else if verbose {
            note(format_args!(
                "read {description}, of degree {}: {value}",
                value.numerator().degree()
            ));
        }
        if let Some(count @ 1..) = value.numerator().infinite_eigenvalues() {
            note(format_args!("infinite eigenvalues: {count}"));
        }
        Ok(Equation::Rational(if self.matrices.poles { poles_of(&value)? } else { value }))
    }

    /// [`Self::equation`] for a command that takes no function.
    pub fn rational(&self, verbose: bool) -> Result<RationalFunction, Failure> {
        match self.equation(verbose)? {
            Equation::Rational(value) => Ok(value),
            Equation::Function(_) => Err(Failure::new(
                "not a polynomial in one variable, or past the limit of 2^25 on the degree: only roots, count, eval and plot take other functions",
            )),
        }
    }

    /// The polynomial whose roots are the zeros of the input, or its poles if those are asked for.
    pub fn polynomial(&self, verbose: bool) -> Result<Polynomial, Failure> {
        Ok(self.zeros_of(self.rational(verbose)?)?.0)
    }

    /// The polynomial whose roots are the zeros of `function`, and the name of its variable.
    pub fn zeros_of(&self, function: RationalFunction) -> Result<(Polynomial, String), Failure> {
        let numerator = function.numerator().clone();
        if function.denominator().is_some() {
            note(format_args!(
                "its zeros are the roots of the numerator, of degree {}",
                numerator.degree()
            ));
        }
        Ok((numerator, function.variable().into()))
    }

    /// `function`, which must be a polynomial itself.
    pub fn undivided(function: &RationalFunction) -> Result<Polynomial, Failure> {
        match function.denominator() {
            Some(_) => Err(Failure::new(
                "this divides by the variable: evaluate the numerator and the denominator separately",
            )),
            None => Ok(function.numerator().clone()),
        }
    }

    /// Reads a second polynomial. The list options of the first apply to it if it is a list, and
    /// are ignored if it is an expression.
    pub fn second(
        &self,
        bytes: &[u8],
        file: Option<&Path>,
    ) -> Result<Reading<RationalFunction>, crate::Error> {
        let read = |reader: Reader| {
            in_memory(|| file.into_iter().fold(reader, Reader::file_name).read_rational(bytes))
        };
        read(self.list_reader()).or_else(|error| {
            let expression = read(Reader::new().format(InputFormat::Expression)).ok();
            expression.filter(|reading| reading.value.numerator().degree() > 0).ok_or(error)
        })
    }

    /// The bytes of an input file other than the polynomial.
    pub fn second_file(&self, path: &Path) -> Result<Vec<u8>, Failure> {
        if path == "-" && self.polynomial.is_none() && self.path().is_none() {
            return Err(Failure::new("two inputs cannot both be standard input"));
        }
        read_file(path)
    }

    /// Reads a file of points, with the decimal mark of the polynomial, and shows the warnings.
    pub fn points(&self, path: &Path) -> Result<Vec<Number>, Failure> {
        let name = if path == "-" { "standard input".into() } else { path.display().to_string() };
        let bytes = self.second_file(path)?;
        let reader = self.decimal.into_iter().fold(Reader::new(), Reader::decimal_mark);
        let Reading { value, warnings, .. } = in_memory(|| reader.read_points(&bytes))
            .map_err(|error| Failure::about(&name, error))?;
        warnings.iter().for_each(|warning| note(format_args!("warning: {name}: {warning}")));
        Ok(value)
    }

    /// Formats the error with the name of its file, or with a marker under its position in a short
    /// expression.
    pub fn failure(&self, error: &crate::Error) -> Failure {
        const LONGEST_SHOWN: usize = 200;
        match (&self.polynomial, error) {
            (Some(text), crate::Error::At { column, .. })
                if text.len() <= LONGEST_SHOWN && !text.contains(char::is_control) =>
            {
                Failure::new(format_args!("{error}\n  {text}\n  {:>column$}", '^'))
            }
            (Some(_), _) => Failure::new(error),
            (None, _) => Failure::about(self.name(), error),
        }
    }
}

/// Reads a whole file, or standard input for `-`. Fails if the output would overwrite that file.
pub fn read_file(path: &Path) -> Result<Vec<u8>, Failure> {
    refuse_if_output(path)?;
    if path == "-" {
        return read_all(io::stdin(), 0)
            .map_err(|error| Failure::about("cannot read standard input", error));
    }
    let read = |file: File| read_all(&file, file.metadata().map_or(0, |found| found.len()));
    File::open(path).and_then(read).map_err(|error| cannot_read(path, &error))
}

fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    let name = path.to_string_lossy();
    let hint = if name.contains(['^', '*', '+']) { "; an expression goes after -p" } else { "" };
    Failure::new(format_args!("cannot read {name}: {error}{hint}"))
}

/// Reads all of `source`, whose length is `expected`. Fails if it would leave too little memory to
/// parse it.
fn read_all(source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let (room, mut bytes) = (memory_left().map_or(u64::MAX, |left| left / 2), Vec::new());
    if expected < room {
        bytes.try_reserve_exact(expected as usize)?;
        if (source.take(room).read_to_end(&mut bytes)? as u64) < room {
            return Ok(bytes);
        }
    }
    Err(io::Error::other("it would fill half of the memory allowed; raise max-memory"))
}

/// The denominator of a `function`, as a function of the same variable.
fn poles_of(function: &RationalFunction) -> Result<RationalFunction, Failure> {
    let denominator = match function.denominator() {
        Some(denominator) => denominator.clone(),
        None if function.numerator().is_determinant() => {
            return Err(Failure::new("a matrix has eigenvalues and no poles: leave out --poles"));
        }
        None => {
            note("this is a polynomial, which has no poles");
            Polynomial::from_ascending([1])?
        }
    };
    Ok(RationalFunction::from(denominator).in_variable(function.variable()))
}
