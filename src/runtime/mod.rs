//! What every other layer runs on: errors, stopping, memory, threads and budgets.

pub(crate) mod budget;
pub(crate) mod error;
pub(crate) mod monitor;
pub(crate) mod outlined;
pub(crate) mod parallel;
pub(crate) mod shortfall;
pub(crate) mod sorting;
pub(crate) mod stack;
pub(crate) mod system;
pub(crate) mod threads;
