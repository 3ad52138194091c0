//! Running a closure on a pooled stack, for work that needs a known amount of stack but never suspends.
#![allow(unsafe_code)]

use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;
use std::{io, thread};

use crate::carrier::{Call, Carrier, Switch};
use crate::stack;

/// It lives on the caller's stack, and the carrier fills in the outcome.
#[repr(C)]
struct Errand<F, R> {
    call: Call,
    work: Option<F>,
    outcome: Option<thread::Result<R>>,
}

/// Calls `work` on a guarded stack of at least `stack_size` bytes.
///
/// ```
/// use hornpipe_runtime::{on_spare_stack, remaining_stack};
///
/// assert!(on_spare_stack(1 << 20, remaining_stack)? > Some(1_000_000));
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// When no stack can be had. `work` is then not called.
///
/// # Panics
///
/// When `work` does.
#[inline]
pub fn on_spare_stack<F: FnOnce() -> R, R>(stack_size: usize, work: F) -> io::Result<R> {
    let mut carrier = Carrier::take(stack::usable_size(stack_size))?;
    let mut errand = Errand { call: Call { enter: enter::<F, R> }, work: Some(work), outcome: None };
    // SAFETY: the carrier is idle and of this thread, and `enter` expects this errand.
    unsafe { carrier.switch(NonNull::from(&mut errand).cast()) };
    carrier.release();
    match errand.outcome.expect("the carrier has run the errand") {
        Ok(result) => Ok(result),
        Err(panic) => panic::resume_unwind(panic),
    }
}

/// # Safety
///
/// `call` must head a live `Errand<F, R>` that nothing else is using.
unsafe fn enter<F: FnOnce() -> R, R>(call: NonNull<Call>, _: &Switch) {
    // SAFETY: the caller's promise.
    let errand = unsafe { call.cast::<Errand<F, R>>().as_mut() };
    errand.outcome = errand.work.take().map(|work| panic::catch_unwind(AssertUnwindSafe(work)));
}
