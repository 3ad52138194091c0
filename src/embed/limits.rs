//! What a query may spend.

use std::time::Duration;

use crate::limits::Budget;

/// Budgets for a query and for all that it starts: engines, threads and Rust callbacks.
/// A separate query that a Rust predicate runs is charged for its time and inferences, but not its memory.
///
/// Each run of a query gets them afresh, and they cover all its answers together. Exceeding one
/// gives [`ErrorKind::LimitExceeded`](crate::ErrorKind::LimitExceeded). By default the only limit is
/// 1 GB of memory for each engine.
///
/// ```
/// use hornpipe::{ErrorKind, Limits, Prolog};
///
/// let stubborn = Prolog::new().query("repeat, catch(fail, _, fail)")?;
/// let error = stubborn.limits(Limits::default().inferences(10_000)).holds().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::LimitExceeded);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    inferences: Option<u64>,
    pub(super) memory: Option<usize>,
    pub(super) time: Option<Duration>,
}

impl Limits {
    /// Limits the calls and retries. `catch/3` cannot stop the error.
    ///
    /// ```
    /// let limits = hornpipe::Limits::default().inferences(1_000);
    /// assert!(hornpipe::Prolog::new().query("repeat, fail")?.limits(limits).holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn inferences(self, count: u64) -> Self {
        Self { inferences: Some(count), ..self }
    }

    /// Limits the bytes in the query's engines and in all that they make, such as clauses, atoms and tables.
    ///
    /// Prolog sees `resource_error(memory)`, and may catch it and go on within the limit. A query that goes on
    /// growing is ended.
    ///
    /// ```
    /// let limits = hornpipe::Limits::default().memory(1 << 20);
    /// assert!(hornpipe::Prolog::new().query("length(_, 1000000)")?.limits(limits).holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Limits the wall-clock time spent running or waiting. Time between pulls does not count.
    /// `catch/3` cannot stop the error.
    ///
    /// ```
    /// let limits = hornpipe::Limits::default().time(std::time::Duration::from_millis(10));
    /// assert!(hornpipe::Prolog::new().query("repeat, fail")?.limits(limits).holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn time(self, duration: Duration) -> Self {
        Self { time: Some(duration), ..self }
    }

    /// These limits, with `defaults` for those that are not set.
    pub(super) fn or(self, defaults: Self) -> Self {
        Self {
            inferences: self.inferences.or(defaults.inferences),
            memory: self.memory.or(defaults.memory),
            time: self.time.or(defaults.time),
        }
    }

    pub(super) fn budget(self) -> Budget {
        Budget::new(self.inferences, self.time)
    }
}
