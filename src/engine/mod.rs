//! Engines: a machine on a fiber behind a handle, and the driver that runs chains of them.

mod alarms;
mod budget;
mod chain;
mod claim;
mod errands;
mod pulls;
mod raw_call;
mod registry;
mod stopping;
mod supervision;
#[cfg(test)]
mod tests;
mod turns;
mod workers;

pub(crate) use alarms::{ALARMS, now_in_micros};
pub(crate) use budget::{Budget, Switch};
pub(crate) use chain::{Chain, Event};
pub(crate) use claim::Engine;
pub(crate) use pulls::{Puller, pull_depth, report_panic};
pub(crate) use raw_call::call_raw;
pub(crate) use registry::Registry;
pub(crate) use turns::Turn;
pub(crate) use workers::{Workers, cpu_count};
