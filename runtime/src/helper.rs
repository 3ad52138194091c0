//! Helper threads: homes for coroutines whose owner moves between threads that are not ours.
//!
//! The owner hands each resume to the same helper and waits for it, so it sees an ordinary call. A
//! helper serves one owner at a time until there are very many, and ends a moment after its last owner
//! has gone.
#![allow(unsafe_code)]

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};
use std::{io, mem};

use parking_lot::Mutex;

use crate::Ambient;

/// Past this many helpers in its runtime, a new owner shares one that is not running.
const UNSHARED_HELPERS: usize = 256;
/// How long a helper stays for another owner.
const LINGER: Duration = Duration::from_secs(1);
/// How long either side spins for the other's message before it sleeps. Waking takes about as long.
const SPIN: Duration = Duration::from_micros(30);

/// Every helper. Its `Arc` has one count here, and one for each owner.
static HELPERS: Mutex<Vec<Arc<Helper>>> = Mutex::new(Vec::new());

struct Helper {
    inbox: Sender<Message>,
    thread: ThreadId,
    /// The runtime that the thread is in for all its life.
    ambient: Ambient,
    /// How many calls are running or waiting here.
    calls: AtomicUsize,
}

struct Message {
    /// The pointer's type says `'static`, but the closure lives only until `done` is signalled.
    work: *mut (dyn FnMut() + Send),
    done: SyncSender<()>,
}

// SAFETY: the closure is `Send`, and its sender does not touch it until `done` is signalled.
unsafe impl Send for Message {}

/// The use of a thread that lasts at least as long as this value.
///
/// ```
/// let helper = hornpipe_runtime::HelperThread::acquire()?;
/// let which = || std::thread::current().id();
/// assert!(helper.run(which) == helper.run(which) && helper.run(which) != which());
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct HelperThread(Arc<Helper>);

impl HelperThread {
    /// A helper that is free, or a new one. It is in the caller's [`Ambient`] runtime.
    ///
    /// # Errors
    ///
    /// When the system gives no thread.
    pub fn acquire() -> io::Result<Self> {
        let (ambient, mut helpers) = (Ambient::current(), HELPERS.lock());
        let suitable = || helpers.iter().filter(|helper| helper.ambient == ambient);
        let free = suitable().find(|helper| Arc::strong_count(helper) == 1);
        let least_shared = || {
            let resting = suitable().filter(|helper| helper.calls.load(Ordering::Relaxed) == 0);
            resting.min_by_key(|helper| Arc::strong_count(helper))
        };
        if let Some(helper) =
            free.or_else(|| (suitable().count() >= UNSHARED_HELPERS).then(least_shared).flatten())
        {
            return Ok(Self(helper.clone()));
        }
        let (inbox, messages) = mpsc::channel();
        let (builder, own) = (thread::Builder::new().name("hornpipe-helper".into()), ambient.clone());
        let thread = builder.spawn(move || own.enter(|| serve(&messages)))?;
        let helper =
            Arc::new(Helper { inbox, thread: thread.thread().id(), ambient, calls: AtomicUsize::new(0) });
        helpers.push(helper.clone());
        Ok(Self(helper))
    }

    /// Calls `work` on the helper, and blocks until it returns.
    ///
    /// # Panics
    ///
    /// When `work` does.
    pub fn run<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        if thread::current().id() == self.0.thread {
            return work();
        }
        let (mut work, mut outcome) = (Some(work), None);
        let mut once = || outcome = work.take().map(|work| panic::catch_unwind(AssertUnwindSafe(work)));
        // SAFETY: only the lifetime changes, and this function waits until the helper is done with it.
        let work = unsafe {
            mem::transmute::<*mut (dyn FnMut() + Send + '_), *mut (dyn FnMut() + Send)>(&raw mut once)
        };
        let (done, finished) = mpsc::sync_channel(1);
        self.0.calls.fetch_add(1, Ordering::Relaxed);
        if self.0.inbox.send(Message { work, done }).is_ok() {
            receive_soon(&finished).or_else(|| finished.recv().ok());
        }
        self.0.calls.fetch_sub(1, Ordering::Relaxed);
        outcome.expect("a helper outlives its owners").unwrap_or_else(|panic| panic::resume_unwind(panic))
    }
}

/// Spins for a message, for at most [`SPIN`]. It yields the core between tries, since the sender may need it.
fn receive_soon<T>(receiver: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match receiver.try_recv() {
            Ok(message) => return Some(message),
            Err(_) if start.elapsed() >= SPIN => return None,
            Err(_) => thread::yield_now(),
        }
    }
}

fn serve(messages: &Receiver<Message>) {
    let own = thread::current().id();
    loop {
        let message = receive_soon(messages).or_else(|| messages.recv_timeout(LINGER).ok());
        if let Some(Message { work, done }) = message {
            // SAFETY: the sender keeps the closure alive, and away from all else, until it is signalled.
            unsafe { (*work)() };
            let _ = done.send(());
            continue;
        }
        let is_unowned = |helper: &mut Arc<Helper>| helper.thread == own && Arc::strong_count(helper) == 1;
        if HELPERS.lock().extract_if(.., is_unowned).next().is_some() {
            return;
        }
    }
}
