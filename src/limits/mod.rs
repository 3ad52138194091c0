//! What a query may use: its memory account, its budget of inferences and time, and its cancellation.

mod abort;
mod account;
mod alerts;
mod budget;
mod current;
mod soft_limit;
#[cfg(test)]
pub(crate) mod steps;
mod watch;

pub(crate) use abort::Abort;
pub(crate) use account::{Account, OutOfMemory, Reservation, Reserved, admit, fits};
pub(crate) use alerts::{alert_all, alerts, timer, watchdog};
pub(crate) use budget::{Budget, CancelToken};
pub(crate) use current::{QueryLimits, charged_to, exempt, growth, take_growth};
pub(crate) use soft_limit::SoftLimit;
pub(crate) use watch::{Deadlines, Interrupted, deadlines, has_time_for, poll, set_deadlines, uninterrupted};

/// Tells the test of polling that so many cells have been read. It does nothing in other builds.
macro_rules! count_steps {
    ($steps:expr) => {
        #[cfg(test)]
        $crate::limits::steps::note($steps);
    };
}
pub(crate) use count_steps;
