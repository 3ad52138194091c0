//! Host code can panic wherever it is called, so all of it is wrapped where it enters the API.
//!
//! | host code | a panic in it |
//! | --- | --- |
//! | a predicate, or its iterator or future | aborts the query on the spot |
//! | a destructor or a writer | aborts the query that is running, if one is, after its next builtin |
//! | a reader, which runs on a thread of its own | is an I/O error |
//! | a waker | is ignored |
//!
//! No panic unwinds through the machine, the driver or a lock, so cleanup handlers and frees go on.

use std::io::{self, Read, Write};
use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::task::{Wake, Waker};

use hornpipe_runtime::catch_panic;
use parking_lot::Mutex;

use crate::engine::report_panic;
use crate::error::Throw;
use crate::limits::Abort;
use crate::machine::Machine;

/// Runs host code for the running predicate, and makes a panic an abort. The machine's state is
/// consistent while host code runs, so cleanup handlers can still run.
#[inline]
pub(super) fn guarded<T>(
    m: &mut Machine,
    body: impl FnOnce(&mut Machine) -> Result<T, Throw>,
) -> Result<T, Throw> {
    catch_panic(|| body(m)).unwrap_or_else(|message| Err(predicate_panicked(m, &message)))
}

#[cold]
pub(super) fn predicate_panicked(m: &Machine, message: &str) -> Throw {
    let functor = m.callee().functor();
    Throw::abort(Abort::Panic(format!("{}/{}: {message}", functor.name().text(), functor.arity())))
}

/// A value of the host's. Dropping it never unwinds.
pub(super) struct HostValue<T>(Option<T>);

impl<T> HostValue<T> {
    pub(super) fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> Deref for HostValue<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("the value is taken only when dropping")
    }
}

impl<T> DerefMut for HostValue<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("the value is taken only when dropping")
    }
}

impl<T> Drop for HostValue<T> {
    fn drop(&mut self) {
        if let Err(message) = catch_panic(|| drop(self.0.take())) {
            report_panic(format!("in a destructor: {message}"));
        }
    }
}

impl<R: Read> Read for HostValue<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        guard_io("reader", || R::read(self, bytes))
    }
}

impl<W: Write> Write for HostValue<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        guard_io("writer", || W::write_all(self, bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        guard_io("writer", || W::flush(self))
    }
}

/// Runs a host's reader or writer, and catches a panic. An error is reduced to its kind and its text,
/// because its payload can be host code too.
fn guard_io<T>(role: &str, operation: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let plain = |error: io::Error| match error.get_ref() {
        Some(_) => io::Error::new(error.kind(), error.to_string()),
        None => error,
    };
    catch_panic(|| operation().map_err(plain)).unwrap_or_else(|message| {
        report_panic(format!("in a {role}: {message}"));
        Err(io::Error::other(format!("the {role} panicked")))
    })
}

/// Stands in for the waker of the host's task, which can panic and so must not reach a
/// timer, a queue or a lock.
#[derive(Default)]
pub(super) struct HostWaker(Mutex<Option<Waker>>);

impl HostWaker {
    /// Passes wake-ups on to `waker` from now on, or to nobody.
    pub(super) fn set(&self, waker: Option<&Waker>) {
        let mut current = self.0.lock();
        if current.as_ref().zip(waker).is_some_and(|(old, new)| old.will_wake(new)) {
            return;
        }
        let replaced = std::mem::replace(&mut *current, waker.cloned());
        drop(current);
        let _ = catch_panic(|| drop(replaced));
    }
}

impl Wake for HostWaker {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        // Waking and dropping are separate steps: a destructor that panics during unwinding
        // would abort the process.
        let Ok(Some(waker)) = catch_panic(|| self.0.lock().clone()) else { return };
        let _ = catch_panic(|| waker.wake_by_ref());
        let _ = catch_panic(|| drop(waker));
    }
}
