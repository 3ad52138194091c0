//! Why the process ends, and the status for each reason.

use std::fmt::Display;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub enum Exit {
    Success,
    Failure,
    Error,
    /// The reader of standard output or standard error has gone.
    ClosedPipe,
    /// Ctrl-C.
    Interrupted,
    /// The program called `halt/1`.
    Halt(u8),
}

impl Exit {
    pub fn status(self) -> u8 {
        match self {
            Self::Success | Self::ClosedPipe => 0,
            Self::Failure => 1,
            Self::Error => 2,
            Self::Interrupted => 130,
            Self::Halt(status) => status,
        }
    }

    pub fn after_load_error(self) -> Self {
        if self.status() <= 1 { Self::Error } else { self }
    }

    /// Lost output is an error, but a program that chose a status other than 0 keeps it.
    pub fn after_lost_output(self) -> Self {
        if self.status() == 0 || self == Self::Failure { Self::Error } else { self }
    }
}

/// Prints an error without running Prolog. If standard error cannot take it, only the status tells.
pub fn print_error(error: impl Display) {
    let _ = std::io::stdout().flush();
    let _ = std::io::stderr().write_all(format!("ERROR: {error}\n").as_bytes());
}
