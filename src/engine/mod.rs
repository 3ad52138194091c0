//! Engines: a machine on a fiber behind a handle, and the driver that runs chains of them.

mod alarms;
mod chain;
mod cycles;
mod deadlock;
mod guard;
mod links;
mod pulls;
mod raw_call;
mod registry;
mod signals;
mod stopping;
mod supervisor;
#[cfg(test)]
mod tests;
mod time_slice;
mod workers;

pub(crate) use alarms::{ALARMS, now_in_micros, set_alarm};
pub(crate) use chain::{Chain, Event};
pub(crate) use guard::Engine;
pub(crate) use pulls::{Puller, is_enclosing, pull_depth, report_panic};
pub(crate) use raw_call::call_raw;
pub(crate) use registry::Registry;
pub(crate) use signals::Signals;
pub(crate) use stopping::stop_chain;
pub(crate) use time_slice::TimeSlice;
pub(crate) use workers::{Workers, cpu_count};
