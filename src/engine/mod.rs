//! Engines: a machine on a fiber behind a handle, and the driver that runs chains of them.

mod alarms;
mod budget;
mod chain;
mod claim;
mod errands;
mod patrons;
mod registry;
mod supervision;
mod turns;

pub(crate) use alarms::{ALARMS, now_in_micros};
pub(crate) use budget::{Budget, Switch};
pub(crate) use chain::{Chain, Event};
pub(crate) use claim::Engine;
pub(crate) use registry::Registry;
pub(crate) use turns::Turn;
