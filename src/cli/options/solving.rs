//! The options for accuracy, method and limits.

use std::time::Duration;

use crate::formats::{parse_seconds, parse_size};
use crate::{Backend, Method, Solver};
use clap::{Args, value_parser};

use super::{EXPERT, one_of};
use crate::cli::exit::Failure;
use crate::cli::{limits, progress, report};

// `limits::begin` takes the timeout, the memory and the threads by name, before the input is read.
#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Solving {
    /// Make every radius at most 10^-N times the modulus of its centre [default: 10, or what tolerances allow]
    #[arg(long, value_name = "N")]
    digits: Option<u32>,

    /// Make every radius at most 2^-N times the modulus of its centre
    #[arg(long, value_name = "N", conflicts_with = "digits")]
    bits: Option<u32>,

    /// The arithmetic; f64, inari and dd have a fixed precision, while limbs, astro and mpfr raise
    /// it as needed
    #[arg(long, value_parser = one_of(Backend::NAMED), default_value = "auto", help_heading = EXPERT)]
    backend: Backend,

    /// The search method; the answer is proven whichever you choose
    #[arg(long, value_parser = one_of(Method::NAMED), default_value = "auto", help_heading = EXPERT)]
    method: Method,

    /// Do not share a Taylor series among the roots of a tight cluster; for timing comparisons
    #[arg(long, help_heading = EXPERT)]
    no_deflation: bool,

    /// Do not exceed this working precision, and write what is proven by then
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = EXPERT)]
    max_bits: Option<u32>,

    /// Stop after this time, as Ctrl-C does, and write what is proven
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,

    /// Stop at this much memory, such as 500M or 4G, and write what is proven [default: what the
    /// system allows]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,

    /// The number of threads; the answer does not depend on it [default: all cores]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,

    /// Show on standard error the backend, bits, method, roots settled and seconds of each stage
    #[arg(long, help_heading = EXPERT)]
    stats: bool,
}

impl Solving {
    /// Sets up Ctrl-C, and gives the solver. Call it once, after reading the input,
    /// so that Ctrl-C still ends a wait for input at once.
    pub fn start(&self) -> Result<Solver, Failure> {
        let mut solver = Solver::new()
            .backend(self.backend)
            .method(self.method)
            .cancellation(limits::on_interrupt());
        solver = solver.deflation(!self.no_deflation);
        solver = self.digits.into_iter().fold(solver, Solver::digits);
        solver = self.bits.into_iter().fold(solver, Solver::bits);
        solver = self.max_bits.into_iter().fold(solver, Solver::max_bits);
        Ok(limits::hand_over(solver))
    }

    /// Runs `work` with the solver from [`Self::start`], under a progress bar.
    pub fn run<T>(
        &self,
        work: impl FnOnce(Solver) -> Result<T, crate::Error>,
    ) -> Result<T, Failure> {
        let solver = self.start()?;
        Ok(progress::show("roots", |meter| work(meter.attach(solver)))?)
    }

    /// Whether so many digits are asked for that printing them may take as long as finding them.
    pub fn prints_slowly(&self) -> bool {
        self.digits.or(self.bits.map(|bits| bits / 3)).is_some_and(|digits| digits > 1000)
    }

    /// Whether the options keep the precision from rising as far as it can.
    pub fn caps_precision(&self) -> bool {
        self.max_bits.is_some()
            || matches!(self.backend, Backend::F64 | Backend::Inari | Backend::Dd)
    }

    /// Shows `stages` if that was asked for.
    pub fn report(&self, stages: &[crate::Stage]) {
        if self.stats {
            report::stages(stages);
        }
    }
}
