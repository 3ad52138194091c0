//! Catching the panics of code that is not ours.

use std::any::Any;
use std::mem;
use std::panic::{self, AssertUnwindSafe};

/// Calls `work`, and never unwinds.
///
/// ```
/// assert_eq!(hornpipe_runtime::catch_panic(|| panic!("no luck")), Err::<(), _>("no luck".into()));
/// ```
///
/// # Errors
///
/// The message, when `work` panics.
#[inline(always)]
pub fn catch_panic<R>(work: impl FnOnce() -> R) -> Result<R, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(into_message)
}

/// The message of a panic. Its payload can be any value, so a second panic from dropping it is caught too.
#[cold]
pub(crate) fn into_message(payload: Box<dyn Any + Send>) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    let message = text.unwrap_or("no message").to_owned();
    if let Err(second) = panic::catch_unwind(AssertUnwindSafe(|| drop(payload))) {
        mem::forget(second);
    }
    message
}
