//! Records which method ran at which precision, and for how long.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::runtime::budget::{Cost, Meter};
use crate::runtime::monitor::Monitor;

/// The work of one method at one precision.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// The name of the backend.
    pub backend: &'static str,
    /// Its precision.
    pub bits: u32,
    /// The name of the search or of a change of variable, `start` for a search from guesses, `newton` for
    /// refinement, or `eval`.
    pub method: &'static str,
    /// Roughly how many roots were isolated, or fully refined, in this stage.
    pub settled: usize,
    /// The time spent in this stage, summed over all the times it was entered.
    pub time: Duration,
    /// The time on one core that the planner's cost model estimates for the work done.
    pub modelled: Duration,
}

pub(crate) struct Journal<'a> {
    monitor: &'a Monitor,
    pub(crate) meter: Meter,
    state: Mutex<State>,
}

struct State {
    stages: Vec<Stage>,
    method: &'static str,
    current: Option<usize>,
    since: Instant,
    advances: usize,
    spent: Cost,
}

impl<'a> Journal<'a> {
    pub(crate) fn new(monitor: &'a Monitor) -> Self {
        let state = State {
            stages: Vec::new(),
            method: "",
            current: None,
            since: Instant::now(),
            advances: 0,
            spent: 0.0,
        };
        Self { monitor, meter: Meter::default(), state: Mutex::new(state) }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Names the method for the rungs entered from now on.
    pub(crate) fn begin(&self, method: &'static str) {
        self.state().method = method;
    }

    pub(crate) fn method(&self) -> &'static str {
        self.state().method
    }

    pub(crate) fn enter(&self, backend: &'static str, bits: u32) {
        let state = &mut *self.state();
        let method = state.method;
        let known =
            state.stages.iter().position(|stage| (stage.bits, stage.method) == (bits, method));
        if known.is_none() || known != state.current {
            state.close(self);
            state.current = known.or(Some(state.stages.len()));
            state.stages.extend(known.is_none().then_some(Stage {
                backend,
                bits,
                method,
                settled: 0,
                time: Duration::ZERO,
                modelled: Duration::ZERO,
            }));
        }
    }

    pub(crate) fn finish(&self) -> Vec<Stage> {
        let state = &mut *self.state();
        state.close(self);
        std::mem::take(&mut state.stages)
    }
}

impl State {
    fn close(&mut self, journal: &Journal) {
        if let Some(index) = self.current.take() {
            let (now, advances) = (Instant::now(), journal.monitor.advances());
            let spent = journal.meter.spent();
            self.stages[index].modelled += Duration::from_nanos((spent - self.spent) as u64);
            self.stages[index].time += now - self.since;
            self.stages[index].settled += advances - self.advances;
            (self.since, self.advances, self.spent) = (now, advances, spent);
        }
    }
}
