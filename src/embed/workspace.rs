//! Queries that go on from each other, as at a toplevel.

use std::fmt;
use std::sync::Arc;

use super::{Limits, Prolog, Query};
use crate::builtins;
use crate::error::Error;
use crate::machine::{Machine, SavedGlobals};
use crate::program::Session;

/// Keeps, from one query to the next, what a query otherwise has to itself: global variables, the
/// clauses of `thread_local` predicates, and the current input and output.
///
/// A query hands these on when it ends or is dropped, so run one at a time.
///
/// ```
/// use hornpipe::{Limits, Prolog};
///
/// let workspace = Prolog::new().workspace(Limits::default());
/// workspace.query("nb_setval(count, 1)")?.holds()?;
/// assert!(workspace.query("nb_getval(count, 1)")?.holds()?);
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone)]
pub struct Workspace {
    saved_globals: SavedGlobals,
    session: Arc<Session>,
    pub(super) limits: Limits,
    /// The last field, so that it is dropped last: engines in `saved_globals` need the instance.
    prolog: Prolog,
}

impl Prolog {
    /// A new [`Workspace`]. The memory limit is for all its queries together, and the others for each.
    ///
    /// ```
    /// use hornpipe::{Limits, Prolog};
    ///
    /// let workspace = Prolog::new().workspace(Limits::default().inferences(1000));
    /// assert!(workspace.query("repeat, fail")?.holds().is_err());
    /// assert!(workspace.query("true")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn workspace(&self, limits: Limits) -> Workspace {
        let limits = limits.or(self.limits());
        let session = Session::new(self.program().clone(), limits.memory);
        Workspace { saved_globals: SavedGlobals::default(), session, limits, prolog: self.clone() }
    }
}

impl Workspace {
    /// As [`Prolog::query`], for a query that runs in this workspace.
    ///
    /// The facts that it [assumes](Query::assume) stay in the workspace, and it can have no memory
    /// limit of its own.
    ///
    /// ```
    /// let workspace = hornpipe::Prolog::new().workspace(Default::default());
    /// workspace.query("thread_local(seen/1), assertz(seen(tom))")?.holds()?;
    /// assert!(workspace.query("seen(tom)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text is not one term.
    pub fn query(&self, text: &str) -> Result<Query, Error> {
        Query::parse(&self.prolog, Some(self), text)
    }

    pub(super) fn machine(&self) -> Machine {
        let mut machine = Machine::new(self.session.clone(), builtins::all());
        machine.restore_globals(&self.saved_globals);
        machine
    }
}

impl fmt::Debug for Workspace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Workspace").field("limits", &self.limits).finish_non_exhaustive()
    }
}
