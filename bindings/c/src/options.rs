//! Options and cancellation.

use std::time::Instant;

use ballroots::factor::{FactorError, Factorization, Factorizer};
use ballroots::{Cancellation, Error, Solver};
use ballroots_options::Options;

use crate::pointers::{Text, required};
use crate::status::{Outcome, Status, guarded};

/// One call, with the caller's options or the default ones.
pub struct Call {
    pub options: Options,
    start: Instant,
}

impl Call {
    pub fn new(options: Option<&Options>) -> Self {
        Self { options: options.cloned().unwrap_or_default(), start: Instant::now() }
    }

    pub fn solve<T>(&self, work: impl FnOnce(Solver) -> Result<T, Error>) -> Outcome<T> {
        Ok(self.options.threads().run(|| work(self.options.solver_since(self.start)))?)
    }

    pub fn factor(
        &self,
        work: impl FnOnce(Factorizer) -> Result<Factorization, FactorError>,
    ) -> Outcome<Factorization> {
        Ok(self.options.threads().run(|| work(self.options.factorizer_since(self.start)))?)
    }

    /// Runs `work`, which takes no solver, within the limits of this call.
    pub fn read<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Outcome<T> {
        Ok(self
            .options
            .threads()
            .run(|| self.options.solver_for_reading().interruptible(work))??)
    }
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_options_new() -> Box<Options> {
    Box::default()
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_options_set(
    options: Option<&mut Options>,
    name: Text,
    value: Text,
) -> Status {
    guarded(|| Ok(required(options, "options")?.set(name.get("name")?, value.get("value")?)?))
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_options_set_cancellation(
    options: Option<&mut Options>,
    token: Option<&Cancellation>,
) -> Status {
    guarded(|| {
        let (options, token) = (required(options, "options")?, required(token, "token")?);
        options.solver = options.solver.clone().cancellation(token.clone());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_options_free(_: Option<Box<Options>>) {}

#[unsafe(no_mangle)]
extern "C" fn ballroots_cancellation_new() -> Box<Cancellation> {
    Box::new(Cancellation::new())
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_cancel(token: Option<&Cancellation>) {
    token.into_iter().for_each(Cancellation::cancel);
}

#[unsafe(no_mangle)]
extern "C" fn ballroots_cancellation_free(_: Option<Box<Cancellation>>) {}
