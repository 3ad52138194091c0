//! Jobs: futures that the scheduler has taken on, and the handles to their results.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

use async_task::{Builder, FallibleTask, WithInfo};
use parking_lot::Mutex;

use super::Shared;
use super::worker::{self, Residence};
use crate::catch_panic;

/// The worker that a job is pinned to, if any.
pub(super) type Home = Arc<Mutex<Option<Residence>>>;

/// The right to run a job once.
pub(super) type Runnable = async_task::Runnable<Home>;

/// The result of a spawned future, as a future. Dropping it cancels the job.
///
/// A cancelled job's future is dropped on a worker, once the poll in progress has returned.
#[must_use = "dropping a job cancels it"]
pub struct Job<T>(Option<FallibleTask<Result<T, Abandoned>, Home>>);

/// Why a job has no result.
#[derive(Debug)]
pub enum Abandoned {
    /// The scheduler was shut down first.
    ShutDown,
    /// The future panicked, with this message.
    Panicked(String),
}

impl<T> Job<T> {
    /// Lets the job run to its end with nobody waiting for it.
    pub fn detach(self) {
        if let Some(task) = self.0 {
            task.detach();
        }
    }
}

impl<T> Future for Job<T> {
    type Output = Result<T, Abandoned>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let result = self.0.as_mut().map_or(Poll::Ready(None), |task| Pin::new(task).poll(context));
        result.map(|result| result.unwrap_or(Err(Abandoned::ShutDown)))
    }
}

/// A job's entry in `unfinished`. It is dropped after the job's future, so the workers last
/// until that is gone.
struct Registration {
    shared: Arc<Shared>,
    key: usize,
}

impl Drop for Registration {
    fn drop(&mut self) {
        let waker = self.shared.unfinished.lock().remove(self.key);
        drop(waker);
        if self.shared.is_over() {
            self.shared.wake_everyone();
        }
    }
}

/// A future whose destructor may panic. That panic is caught, like the job's others.
struct Contained<F>(Option<Pin<Box<F>>>);

impl<F> Drop for Contained<F> {
    fn drop(&mut self) {
        // The panic hook has reported it.
        let _ = catch_panic(|| drop(self.0.take()));
    }
}

impl<F> Drop for Supervised<F> {
    fn drop(&mut self) {
        // The job's handle shares `home`, and must not keep the worker from retiring once the job is over.
        self.home.lock().take();
    }
}

/// A job's future, with its panics caught. The fields are dropped in this order.
struct Supervised<F> {
    future: Contained<F>,
    home: Home,
    registration: Registration,
}

impl<F: Future> Future for Supervised<F> {
    type Output = Result<F::Output, Abandoned>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let is_closed = self.registration.shared.is_closed();
        let Some(future) = self.future.0.as_mut().filter(|_| !is_closed) else {
            return Poll::Ready(Err(Abandoned::ShutDown));
        };
        let poll = catch_panic(|| future.as_mut().poll(context));
        // Until this poll returns, a wake only marks the job, so it cannot be queued for its old home.
        *self.home.lock() = worker::take_request_to_stay();
        match poll {
            Ok(poll) => poll.map(Ok),
            Err(panic) => Poll::Ready(Err(Abandoned::Panicked(panic))),
        }
    }
}

pub(super) fn spawn<F>(shared: &Arc<Shared>, future: F) -> Job<F::Output>
where
    F: Future<Output: Send> + Send + 'static,
{
    let future = Contained(Some(Box::pin(future)));
    let mut unfinished = shared.unfinished.lock();
    if shared.is_closed() {
        drop(unfinished);
        return Job(None);
    }
    let entry = unfinished.vacant_entry();
    let registration = Registration { shared: shared.clone(), key: entry.key() };
    let owner = shared.clone();
    let schedule = WithInfo(move |job, info: async_task::ScheduleInfo| {
        worker::schedule(&owner, job, info.woken_while_running);
    });
    let supervise = |home: &Home| Supervised { future, home: home.clone(), registration };
    let (job, task) = Builder::new().metadata(Home::default()).spawn(supervise, schedule);
    entry.insert(Some(job.waker()));
    drop(unfinished);
    job.schedule();
    Job(Some(task.fallible()))
}

impl fmt::Display for Abandoned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ShutDown => "the scheduler was shut down",
            Self::Panicked(_) => "the job panicked",
        })
    }
}

impl std::error::Error for Abandoned {}
