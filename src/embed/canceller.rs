//! Cancelling a run from outside.

use std::fmt;
use std::sync::Arc;

use crate::limits::CancelToken;

/// Ends a run, with the engines and threads that it has started, from any thread.
///
/// ```
/// let mut engine = hornpipe::Prolog::new().query("repeat")?.engine("_");
/// let canceller: hornpipe::Canceller = engine.canceller();
/// assert!(engine.next().unwrap().is_ok());
/// canceller.cancel();
/// assert!(engine.next().unwrap().is_err());
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone)]
pub struct Canceller(pub(super) Arc<CancelToken>);

impl Canceller {
    /// Makes the present pull, or else the next, give [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// `catch/3` cannot stop it. Cleanup handlers run, on a small budget of their own.
    ///
    /// ```
    /// let mut engine = hornpipe::Prolog::new().query("catch((repeat, fail), _, true)")?.engine("_");
    /// engine.step(100)?;
    /// engine.canceller().cancel();
    /// assert!(engine.step(100).is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl fmt::Debug for Canceller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Canceller").finish_non_exhaustive()
    }
}
