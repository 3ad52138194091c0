//! The reasons for ending a query that `catch/3` cannot stop.

/// Why a whole query must end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Abort {
    Halt(i32),
    Cancelled,
    InferenceLimit,
    TimeLimit,
    /// The query has caught the errors of its memory limit, and gone on growing.
    MemoryLimit,
    /// A long step has been given up. The driver puts the cause in the place of this.
    Interrupted,
    /// The engine is being destroyed.
    Stopped,
    /// Rust code panicked with this message.
    Panic(String),
    /// An alarm went off in a goal that was pulling from this engine. That goal gets the alarm's ball.
    Alarm,
}
