//! Errors: the exception that travels inside the machine, and the error that Rust programs see.

mod kind;
mod location;
mod message;
mod public;
mod throw;

pub use kind::ErrorKind;
pub use location::Location;
pub(crate) use message::{Brief, describe_place};
pub use public::Error;
#[cfg(test)]
pub(crate) use throw::Ball;
pub(crate) use throw::{Outcome, Part, Throw};
