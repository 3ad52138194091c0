//! Engines as async streams, and async functions as predicates.

use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use futures_core::Stream;

use super::arguments::copy_out;
use super::define::deliver;
use super::guarded::{HostValue, HostWaker, guarded};
use super::run::Run;
use super::{Engine, Function, IntoSolution, Prolog};
use crate::engine::{Puller, TimeSlice};
use crate::error::Error;
use crate::term::Term;

/// The [`Stream`] of [`Engine::into_stream`], which has an example.
#[must_use = "a stream does nothing until it is polled"]
pub struct EngineStream {
    /// Taken when dropping.
    run: Option<Run>,
    slice: TimeSlice,
    task: Arc<HostWaker>,
    /// Wakes `task`.
    waker: Waker,
}

impl Engine {
    /// The engine as a [`Stream`] that runs on whatever executor polls it.
    ///
    /// It returns to the executor after each slice of some thousands of inferences, and whenever the
    /// goal waits. A predicate of [`define_raw`](Prolog::define_raw) runs on a helper thread while the
    /// stream waits for it, and of the executor's thread-locals it sees only tokio's runtime.
    ///
    /// Dropping the stream cancels the goal and the threads that the goal has started. Cleanup handlers
    /// run until one waits, and go on from there on the instance's own threads.
    ///
    /// ```
    /// use futures_lite::{StreamExt, future::block_on};
    ///
    /// let mut numbers = hornpipe::Prolog::new().query("between(1, inf, X)")?.engine("X").into_stream();
    /// assert_eq!(block_on(numbers.nth(2)).unwrap()?, 3.into());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn into_stream(self) -> EngineStream {
        let (run, task) = (self.0.pulled_by(Puller::Executor), Arc::<HostWaker>::default());
        EngineStream { run: Some(run), slice: TimeSlice::default(), waker: task.clone().into(), task }
    }
}

// No engine depends on its own address: the futures that it waits for are boxed.
impl Unpin for EngineStream {}

impl Stream for EngineStream {
    type Item = Result<Term, Error>;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let Self { run: Some(run), slice, task, waker } = self.get_mut() else { return Poll::Ready(None) };
        task.set(Some(context.waker()));
        run.poll_slice(slice, &Context::from_waker(waker))
    }
}

impl Drop for EngineStream {
    fn drop(&mut self) {
        self.task.set(None);
        if let Some(run) = self.run.take() {
            run.canceller().cancel();
            run.stop_without_blocking();
        }
    }
}

impl fmt::Debug for EngineStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EngineStream").finish_non_exhaustive()
    }
}

impl Prolog {
    /// As [`define`](Self::define), for a function that gives a future.
    ///
    /// Whoever pulls the engine polls the future. So a [stream](Engine::into_stream) returns to its
    /// executor while the future waits, a [pool](crate::Pool) or a Prolog thread frees its worker, and a
    /// plain iterator blocks its thread. A limit or a cancellation drops the future. It runs on the
    /// stack of the thread that polls it.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::new();
    /// prolog.define_async("lookup", |key: String| async move { key.len() as i64 })?;
    /// assert!(prolog.query("lookup(four, 4)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`define`](Self::define).
    pub fn define_async<Args, F>(&self, name: &str, function: F) -> Result<(), Error>
    where
        F: Function<Args, Output: Future<Output: IntoSolution> + Send + 'static>,
    {
        let has_value = <F::Output as Future>::Output::HAS_VALUE;
        self.attach(name, F::INPUTS + usize::from(has_value), move |m, cells| {
            let (inputs, mut link) = copy_out(&mut m.heap, &cells[..F::INPUTS]);
            let output = cells.get(F::INPUTS).copied();
            let mut future = HostValue::new(Box::pin(function.apply(&inputs)?));
            m.wait(move |m, driver| {
                let mut poll = |m: &mut _| {
                    let polled = future.as_mut().poll(&mut driver.context());
                    polled.map(|solution| deliver(m, output, solution, link.take()))
                };
                guarded(m, |m| Ok(poll(m))).unwrap_or_else(|panic| Poll::Ready(Err(panic)))
            })
        })
    }
}
