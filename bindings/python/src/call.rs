//! One call: its options, and how it runs without the interpreter's lock.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use ballroots::{Basis, Cancellation, Error, Number, Progress, Recurrence, Solver};
use ballroots_options::Options;
use pyo3::exceptions::{PyFloatingPointError, PyMemoryError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

use crate::input::numbers;

#[pyclass(module = "ballroots._native")]
pub struct Call {
    pub options: Options,
    start: Instant,
    progress: Option<Arc<Py<PyAny>>>,
}

/// A value that one thread leaves for another.
struct Slot<T>(Arc<Mutex<Option<T>>>);

impl<T> Slot<T> {
    fn pair() -> (Self, Self) {
        let shared = Arc::new(Mutex::new(None));
        (Self(shared.clone()), Self(shared))
    }

    fn replace(&self, value: Option<T>) -> Option<T> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), value)
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error.without_place() {
        Error::Memory { .. } | Error::Stopped(ballroots::Shortfall::Memory) => {
            PyMemoryError::new_err(message)
        }
        Error::Stopped(_) => PyTimeoutError::new_err(message),
        Error::FloatMode => PyFloatingPointError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

#[pymethods]
impl Call {
    #[new]
    fn new(options: Vec<(String, String)>, progress: Option<Py<PyAny>>) -> PyResult<Self> {
        let mut call = Self { progress: progress.map(Arc::new), ..Self::plain() };
        for (name, value) in options {
            call.options.set(&name, &value).map_err(exception)?;
        }
        Ok(call)
    }

    fn set_start(&mut self, guesses: &Bound<PyAny>) -> PyResult<()> {
        self.options.solver = self.options.solver.clone().start(numbers(guesses)?);
        Ok(())
    }

    fn set_domain(&mut self, ends: &Bound<PyAny>) -> PyResult<()> {
        let ends = <[Number; 2]>::try_from(numbers(ends)?);
        self.options.set_domain(ends.map_err(|_| PyValueError::new_err("a domain has two ends"))?);
        Ok(())
    }

    /// The `steps` are a₀, b₀, c₀, a₁ and so on.
    fn set_recurrence(&mut self, steps: &Bound<PyAny>) -> PyResult<()> {
        let steps = numbers(steps)?;
        let recurrence = Recurrence::new(steps.as_chunks::<3>().0.iter().cloned());
        let basis = Basis::Recurrence(recurrence.map_err(exception)?);
        self.options.set_basis(basis);
        Ok(())
    }
}

impl Call {
    pub fn plain() -> Self {
        Self { options: Options::default(), start: Instant::now(), progress: None }
    }

    /// Runs `work` with the solver of this call.
    pub fn solve<T: Send>(&self, py: Python, work: impl FnOnce(Solver) -> T + Send) -> PyResult<T> {
        self.run(py, self.options.solver_since(self.start), work)
    }

    /// Runs `work`, which takes no solver, within the limits of this call.
    pub fn read<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let solver = self.options.solver_for_reading();
        self.run(py, solver, |solver| solver.interruptible(work)?)?.map_err(exception)
    }

    /// Python sees signals only on its main thread, so the calling thread looks for them as it goes,
    /// and shows the progress that the workers have left. An exception from either stops the work.
    fn run<T: Send>(
        &self,
        py: Python,
        solver: Solver,
        work: impl FnOnce(Solver) -> T + Send,
    ) -> PyResult<T> {
        let token = Cancellation::new();
        let mut solver = solver.cancellation(token.clone());
        let mut shown = None;
        if let Some(callback) = self.progress.clone() {
            let (left, latest) = Slot::<Progress>::pair();
            solver = solver.progress(move |progress| _ = left.replace(Some(progress)));
            shown = Some(Arc::new((callback, latest)));
        }
        let look = move |py: Python| {
            py.check_signals()?;
            if let Some((callback, latest)) = shown.as_deref()
                && let Some(Progress { settled, total, bits, .. }) = latest.replace(None)
            {
                callback.call1(py, (settled, total, bits))?;
            }
            Ok::<(), PyErr>(())
        };
        let ((left, raised), last_look) = (Slot::pair(), look.clone());
        let poll = move || {
            if !token.is_cancelled()
                && let Some(Err(error)) = Python::try_attach(&look)
            {
                left.replace(Some(error));
                token.cancel();
            }
        };
        let threads = self.options.threads();
        let result = py.detach(|| threads.run_polling(poll, || work(solver)));
        raised.replace(None).map_or_else(|| last_look(py), Err).map(|()| result)
    }
}
