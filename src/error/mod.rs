//! Errors: the exception that travels inside the machine, and the error that Rust programs see.

mod kind;
mod message;
mod public;
mod throw;

pub use kind::ErrorKind;
pub(crate) use message::Brief;
pub use public::{Error, Location};
#[cfg(test)]
pub(crate) use throw::Ball;
pub(crate) use throw::{Abort, Outcome, Part, Throw};
