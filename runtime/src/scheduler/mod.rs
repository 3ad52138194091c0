//! A work-stealing executor for futures that may be pinned to a thread.
//!
//! A job that is ready to run is in one of three places:
//!
//! | place | holds | taken by |
//! | --- | --- | --- |
//! | a worker's deque | jobs that the worker spawned or woke | that worker, or a thief |
//! | the common queue | jobs from other threads, and jobs that gave way | anyone |
//! | a worker's inbox | jobs that must stay on that worker | that worker |
//!
//! Each is first in, first out, and a worker looks at them in rotation, so no
//! job starves. A monitor adds spare workers while others are blocked.

mod job;
mod monitor;
mod sleep;
mod worker;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering, fence};
use std::task::Waker;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{fmt, io};

use crossbeam_deque::Injector;
use parking_lot::{Condvar, Mutex, RwLock};
use slab::Slab;

use job::Runnable;
pub use job::{Abandoned, Job};
use monitor::Monitor;
use sleep::Sleepers;
use worker::Seat;
pub use worker::stay_on_worker;

/// Runs futures on a fixed number of threads, which start with the first job.
///
/// A future gives way by waking itself and returning `Pending`. One that blocks
/// its thread holds up the others only briefly: a spare thread stands in.
/// Dropping the scheduler drops every unfinished future and joins the threads.
///
/// ```
/// use hornpipe_runtime::{Scheduler, block_on};
///
/// let scheduler = Scheduler::new(2);
/// let job = scheduler.spawn(async { 6 * 7 })?;
/// assert_eq!(block_on(job).ok(), Some(42));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Scheduler {
    shared: Arc<Shared>,
}

struct Shared {
    /// How many workers should be able to run.
    size: usize,
    common: Injector<Runnable>,
    seats: RwLock<Vec<Arc<Seat>>>,
    sleepers: Sleepers,
    /// A waker for each unfinished job, by which closing reaches those that wait.
    unfinished: Mutex<Slab<Option<Waker>>>,
    started: AtomicBool,
    closed: AtomicBool,
    monitor: Monitor,
    threads: Mutex<Vec<JoinHandle<()>>>,
}

impl Scheduler {
    /// A scheduler with `threads` workers, or one if that is zero.
    pub fn new(threads: usize) -> Self {
        let shared = Shared {
            size: threads.max(1),
            common: Injector::new(),
            seats: RwLock::default(),
            sleepers: Sleepers::default(),
            unfinished: Mutex::default(),
            started: AtomicBool::new(false),
            closed: AtomicBool::new(false),
            monitor: Monitor::default(),
            threads: Mutex::default(),
        };
        Self { shared: Arc::new(shared) }
    }

    /// The number of workers.
    pub fn threads(&self) -> usize {
        self.shared.size
    }

    /// Whether any job is unfinished.
    pub fn has_jobs(&self) -> bool {
        !self.shared.unfinished.lock().is_empty()
    }

    /// Starts running `future`.
    ///
    /// # Errors
    ///
    /// When the scheduler has no thread yet and the system gives none.
    pub fn spawn<F>(&self, future: F) -> io::Result<Job<F::Output>>
    where
        F: Future<Output: Send> + Send + 'static,
    {
        if !self.shared.started.load(Ordering::Acquire) {
            self.shared.start()?;
        }
        Ok(job::spawn(&self.shared, future))
    }

    /// Drops every unfinished future and joins the threads. Later jobs are abandoned at once.
    ///
    /// A thread that is still busy when the `patience` runs out is left to end by
    /// itself. So are all of them if the caller is one of the workers.
    pub fn shut_down(&self, patience: Option<Duration>) {
        self.close();
        let patience = if worker::serves(&self.shared) { Some(Duration::ZERO) } else { patience };
        let deadline = patience.and_then(|patience| Instant::now().checked_add(patience));
        // Takes the threads one at a time, since the monitor can add more until it has ended.
        while let Some(thread) = self.shared.take_thread() {
            while !thread.is_finished() && deadline.is_some_and(|deadline| Instant::now() < deadline) {
                thread::sleep(Duration::from_micros(200));
            }
            if deadline.is_none() || thread.is_finished() {
                // Jobs catch their panics, so a thread has nothing to report.
                let _ = thread.join();
            }
        }
    }

    fn close(&self) {
        let mut unfinished = self.shared.unfinished.lock();
        self.shared.closed.store(true, Ordering::SeqCst);
        let wakers: Vec<_> = unfinished.iter_mut().filter_map(|(_, waker)| waker.take()).collect();
        drop(unfinished);
        wakers.into_iter().for_each(Waker::wake);
        self.shared.wake_everyone();
    }
}

impl Drop for Scheduler {
    fn drop(&mut self) {
        self.shut_down(None);
    }
}

impl fmt::Debug for Scheduler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scheduler").field("threads", &self.threads()).finish_non_exhaustive()
    }
}

impl Shared {
    #[cold]
    fn start(self: &Arc<Self>) -> io::Result<()> {
        let mut seats = self.seats.write();
        if self.started.load(Ordering::Acquire) {
            return Ok(());
        }
        while seats.len() < self.size {
            match worker::start(self) {
                Ok(seat) => seats.push(seat),
                Err(error) if seats.is_empty() => return Err(error),
                // The monitor starts the missing workers later.
                Err(_) => break,
            }
        }
        self.start_thread("hornpipe-monitor", monitor::watch)?;
        self.started.store(true, Ordering::Release);
        Ok(())
    }

    fn start_thread(
        self: &Arc<Self>,
        name: &str,
        body: impl FnOnce(Arc<Self>) + Send + 'static,
    ) -> io::Result<()> {
        let shared = self.clone();
        let thread = thread::Builder::new().name(name.into()).spawn(move || body(shared))?;
        let mut threads = self.threads.lock();
        threads.retain(|thread| !thread.is_finished());
        threads.push(thread);
        Ok(())
    }

    fn take_thread(&self) -> Option<JoinHandle<()>> {
        self.threads.lock().pop()
    }

    /// Whether a job that any worker could take is ready.
    fn has_open_work(&self) -> bool {
        !self.common.is_empty() || self.seats.read().iter().any(|seat| seat.has_open_work())
    }

    fn is_closed(&self) -> bool {
        self.closed.load(Ordering::SeqCst)
    }

    /// Whether the threads should end: no job is left, and none can come.
    fn is_over(&self) -> bool {
        self.is_closed() && self.unfinished.lock().is_empty()
    }

    fn wake_everyone(&self) {
        self.sleepers.wake_all();
        self.monitor.interrupt();
    }
}
