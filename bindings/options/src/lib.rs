//! The options of the command line, set by name and value. Python and C share them.

use std::num::NonZero;
use std::str::FromStr;
use std::sync::OnceLock;
use std::thread;
use std::time::{Duration, Instant};

use ballroots::factor::{self, Boundary, Factorizer};
use ballroots::formats::{Column, DecimalMark, InputFormat, Order, Reader};
use ballroots::{
    Backend, Basis, Error, Method, Number, Refinement, Region, Rows, Solver, SystemMemory, Threads,
};

const MOST_THREADS: usize = 4096;

/// How to read a polynomial, and how to solve it.
#[derive(Clone, Debug)]
pub struct Options {
    /// All that concerns the text or the list of a polynomial.
    pub reader: Reader,
    /// All that concerns solving, but for the region and the time.
    pub solver: Solver,
    region: Option<Region>,
    is_real: bool,
    boundary: Option<Boundary>,
    factor_method: factor::Method,
    timeout: Option<Duration>,
    threads: Option<Threads>,
    order: Order,
    basis: Basis,
    domain: Option<[Number; 2]>,
    has_input_digits: bool,
}

/// The memory and the threads that the system allows, as the first call finds them.
fn granted() -> &'static (Option<u64>, Threads) {
    static GRANTED: OnceLock<(Option<u64>, Threads)> = OnceLock::new();
    GRANTED.get_or_init(|| {
        let (room, cores) =
            (SystemMemory::find(), thread::available_parallelism().map_or(1, NonZero::get));
        let threads = room.threads().filter(|&most| most < cores);
        (room.for_work(|| threads.unwrap_or(cores)), Threads::new(threads.unwrap_or(0)))
    })
}

impl Default for Options {
    fn default() -> Self {
        Self {
            reader: Reader::default(),
            solver: granted().0.into_iter().fold(Solver::new(), Solver::max_memory),
            region: None,
            is_real: false,
            boundary: None,
            factor_method: factor::Method::default(),
            timeout: None,
            threads: None,
            order: Order::Ascending,
            basis: Basis::Monomial,
            domain: None,
            has_input_digits: false,
        }
    }
}

impl Options {
    /// Sets the option `name`, whose words may be joined by `-` or `_`.
    ///
    /// # Errors
    ///
    /// If there is no such option or value. Nothing has changed then.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
        self.try_set(&name.replace('-', "_"), value)
            .map_err(|cause| Error::Malformed(format!("{name}: {cause}")))
    }

    fn try_set(&mut self, name: &str, value: &str) -> Result<(), String> {
        let (solver, reader) = (self.solver.clone(), self.reader.clone());
        match name {
            "digits" => self.solver = solver.digits(whole(value)?),
            "bits" => self.solver = solver.bits(whole(value)?),
            "backend" => self.solver = solver.backend(one_of(Backend::NAMED, value)?),
            "method" => self.solver = solver.method(one_of(Method::NAMED, value)?),
            "refinement" => self.solver = solver.refinement(one_of(Refinement::NAMED, value)?),
            "clusters" => self.solver = solver.clusters(switch(value)?),
            "exact" => self.solver = solver.exact(switch(value)?),
            "deflation" => self.solver = solver.deflation(switch(value)?),
            "max_bits" => self.solver = solver.max_bits(whole(value)?),
            "max_memory" => self.solver = solver.max_memory(size(value)?),
            "timeout" => self.timeout = Some(seconds(value)?),
            "threads" => self.threads = Some(threads(value)?),
            "region" | "in" => self.region = Some(parsed(value)?),
            "real" => self.is_real = switch(value)?,
            "boundary" => self.boundary = Some(one_of(Boundary::NAMED, value)?),
            "factor_method" => self.factor_method = one_of(factor::Method::NAMED, value)?,
            "order" => {
                self.order = one_of(Order::NAMED, value)?;
                self.reader = reader.order(self.order);
            }
            "basis" => self.set_basis(one_of(Basis::NAMED, value)?),
            "input_format" => self.reader = reader.format(one_of(InputFormat::NAMED, value)?),
            "decimal" => self.reader = reader.decimal_mark(one_of(DecimalMark::NAMED, value)?),
            "input_digits" => self.reader = reader.input_digits(whole(value)?),
            "columns" => self.reader = reader.columns(list::<Column>(value)?),
            "domain" => {
                let ends = <[Number; 2]>::try_from(list(value)?);
                self.set_domain(ends.map_err(|_| "expected two numbers: A,B")?);
            }
            _ => return Err("there is no such option".into()),
        }
        self.has_input_digits |= name == "input_digits";
        Ok(())
    }

    /// The reader for an array of C, which has the constant term first unless the options say otherwise.
    pub fn reader_of_arrays(&self) -> Reader {
        self.reader.clone().order(self.order)
    }

    /// The order of the coefficients in a batch of doubles.
    ///
    /// # Errors
    ///
    /// If an option is set that such a batch would ignore.
    pub fn order_of_rows(&self) -> Result<Order, Error> {
        let refusal = "a batch of doubles takes no input-digits";
        (!self.has_input_digits)
            .then_some(self.order)
            .ok_or_else(|| Error::Malformed(refusal.into()))
    }

    /// The `rows` in the basis and on the domain of these options.
    pub fn in_basis<'a>(&'a self, rows: Rows<'a>) -> Rows<'a> {
        self.domain.iter().fold(rows.in_basis(&self.basis), Rows::on_domain)
    }

    /// Sets the interval that the basis is mapped to, for lists and for rows alike.
    pub fn set_domain(&mut self, [start, end]: [Number; 2]) {
        self.reader = self.reader.clone().domain(start.clone(), end.clone());
        self.domain = Some([start, end]);
    }

    /// Sets the basis, which may be one without a name.
    pub fn set_basis(&mut self, basis: Basis) {
        self.reader = self.reader.clone().basis(basis.clone());
        self.basis = basis;
    }

    /// The solver for the rest of a call that began at `start`.
    pub fn solver_since(&self, start: Instant) -> Solver {
        let regions = self.region.clone().into_iter().chain(self.is_real.then(Region::real_line));
        self.solver_in(regions.reduce(|a, b| a.intersection(&b)), start)
    }

    /// The same for factors, where `real` asks for real factors and not for real roots.
    pub fn factorizer_since(&self, start: Instant) -> Factorizer {
        let factorizer = Factorizer::new(self.solver_in(self.region.clone(), start));
        let factorizer = factorizer.real(self.is_real).method(self.factor_method);
        self.boundary.into_iter().fold(factorizer, Factorizer::boundary)
    }

    fn solver_in(&self, region: Option<Region>, start: Instant) -> Solver {
        let solver = region.into_iter().fold(self.solver.clone(), Solver::region);
        let time_left = self.timeout.map(|time| time.saturating_sub(start.elapsed()));
        time_left.into_iter().fold(solver, Solver::timeout)
    }

    /// The solver under which input is read. It has a moment to spare, so that short input always
    /// gets its partial answer.
    pub fn solver_for_reading(&self) -> Solver {
        let time = self.timeout.map(|time| time.saturating_add(Duration::from_millis(500)));
        time.into_iter().fold(self.solver.clone(), Solver::timeout)
    }

    /// The threads that were asked for, or else one for each core, which all calls share.
    pub fn threads(&self) -> &Threads {
        self.threads.as_ref().unwrap_or_else(|| &granted().1)
    }
}

/// The choice that is called `name`.
///
/// # Errors
///
/// A text that lists the names, if this is none of them.
pub fn one_of<T: Clone>(named: &[(&str, T)], name: &str) -> Result<T, String> {
    let found = named.iter().find(|choice| choice.0 == name.replace('_', "-"));
    found.map(|choice| choice.1.clone()).ok_or_else(|| {
        let names: Vec<&str> = named.iter().map(|choice| choice.0).collect();
        format!("expected one of {}, not `{name}`", names.join(", "))
    })
}

fn switch(value: &str) -> Result<bool, String> {
    one_of(&[("true", true), ("false", false)], value)
}

fn parsed<T: FromStr<Err = Error>>(value: &str) -> Result<T, String> {
    value.trim().parse().map_err(|error: Error| error.without_place().to_string())
}

fn list<T: FromStr<Err = Error>>(value: &str) -> Result<Vec<T>, String> {
    value.split(',').map(parsed).collect()
}

fn whole(value: &str) -> Result<u32, String> {
    value.parse().map_err(|_| format!("expected a whole number below 2^32, not `{value}`"))
}

fn threads(value: &str) -> Result<Threads, String> {
    let count = value.parse().ok().filter(|count| (1..=MOST_THREADS).contains(count));
    count.map(Threads::new).ok_or(format!("expected 1 to {MOST_THREADS}, not `{value}`"))
}

fn seconds(value: &str) -> Result<Duration, String> {
    ballroots::formats::parse_seconds(value).map_err(|error| error.to_string())
}

fn size(value: &str) -> Result<u64, String> {
    ballroots::formats::parse_size(value).map_err(|error| error.to_string())
}
