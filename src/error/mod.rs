//! Errors: the exception that travels inside the machine, and the error that Rust programs see.

mod throw;

pub(crate) use throw::{Abort, Ball, Outcome, Part, Throw};
