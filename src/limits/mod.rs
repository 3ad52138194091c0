//! What a query may use: its memory account, its budget of inferences and time, and its cancellation.

mod abort;
mod account;
mod alerts;
mod budget;
mod soft_limit;

pub(crate) use abort::Abort;
pub(crate) use account::{Account, Lease};
pub(crate) use alerts::{alert_all, alerts};
pub(crate) use budget::{Budget, CancelToken};
pub(crate) use soft_limit::SoftLimit;
