//! Running the host's engines on a set of threads.

use std::collections::{HashMap, VecDeque};
use std::fmt;
use std::future::poll_fn;
use std::iter::{Fuse, FusedIterator};
use std::pin::pin;
use std::sync::Arc;

use hornpipe_runtime::{Abandoned, Job, Queue, Scheduler, block_on};
use parking_lot::Mutex;

use super::run::Run;
use super::{Canceller, Engine, Query};
use crate::engine::{Puller, TimeSlice, cpu_count};
use crate::error::Error;
use crate::limits::Abort;
use crate::term::Term;

/// How many items a spawned engine may run ahead of its reader.
const AHEAD: usize = 64;
/// How many inputs of a map are in flight for each thread.
const IN_FLIGHT: usize = 8;

/// Threads that share any number of engines, of any instances.
///
/// Engines run in time slices, so an endless one starves nobody, and one that waits frees its thread. The
/// threads start with the first engine. Dropping the pool cancels its engines and joins the threads.
///
/// ```
/// use hornpipe::{Pool, Prolog};
///
/// let (prolog, pool) = (Prolog::new(), Pool::new(2));
/// let _endless = pool.spawn(prolog.query("repeat, fail")?.engine("_"));
/// let mut squares = pool.map(prolog.query("Y is X * X")?, "X", "Y", 1..);
/// assert_eq!(squares.nth(11).unwrap()?, Some(144.into()));
/// # Ok::<(), hornpipe::Error>(())
/// ```
pub struct Pool(Arc<Shared>);

struct Shared {
    scheduler: Scheduler,
    roster: Arc<Mutex<Roster>>,
}

/// The engines that are running. One that is inside a Rust predicate is never paused, so only its
/// canceller can end it.
#[derive(Default)]
struct Roster {
    cancellers: HashMap<u64, Canceller>,
    enrolled: u64,
}

/// An engine inside its job.
struct Member {
    run: Run,
    slice: TimeSlice,
    roster: Arc<Mutex<Roster>>,
    number: u64,
}

impl Member {
    async fn next(&mut self) -> Option<Result<Term, Error>> {
        poll_fn(|context| self.run.poll_slice(&mut self.slice, context)).await
    }

    /// Waits for something other than the engine, and stays on this worker meanwhile if the engine is pinned.
    async fn wait<F: Future>(&mut self, future: F) -> F::Output {
        let mut future = pin!(future);
        poll_fn(|context| {
            let polled = future.as_mut().poll(context);
            if polled.is_pending() {
                self.run.stay_if_pinned();
            }
            polled
        })
        .await
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        self.roster.lock().cancellers.remove(&self.number);
    }
}

/// The outside handle to an engine's job. Dropping it before the job ends cancels the engine.
struct Ticket<T> {
    job: Result<Job<T>, Error>,
    canceller: CancelOnDrop,
}

struct CancelOnDrop(Option<Canceller>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.iter().for_each(Canceller::cancel);
    }
}

impl<T> Ticket<T> {
    fn finish(mut self) -> Result<T, Error> {
        let outcome = block_on(self.job?);
        self.canceller.0 = None;
        outcome.map_err(|cause| match cause {
            Abandoned::ShutDown => Abort::Cancelled.into(),
            Abandoned::Panicked(message) => Abort::Panic(message).into(),
        })
    }
}

impl Shared {
    fn start<F>(&self, Engine(run): Engine, work: impl FnOnce(Member) -> F) -> Ticket<F::Output>
    where
        F: Future<Output: Send> + Send + 'static,
    {
        let canceller = run.canceller();
        let mut roster = self.roster.lock();
        roster.enrolled += 1;
        let number = roster.enrolled;
        roster.cancellers.insert(number, canceller.clone());
        drop(roster);
        let member = Member {
            run: run.pulled_by(Puller::Job),
            slice: TimeSlice::default(),
            roster: self.roster.clone(),
            number,
        };
        let no_thread =
            |cause| Error::formal("resource_error", ["threads".into()]).because(&format!("{cause}"));
        let job = self.scheduler.spawn(work(member)).map_err(no_thread);
        Ticket { job, canceller: CancelOnDrop(Some(canceller)) }
    }
}

impl Pool {
    /// A pool of `threads` threads, or of one if that is zero. The [type](Self) has an example.
    ///
    /// While a Rust predicate or a read blocks one of them, a spare thread stands in.
    pub fn new(threads: usize) -> Self {
        Self(Arc::new(Shared { scheduler: Scheduler::new(threads), roster: Arc::default() }))
    }

    /// Runs an engine on the pool, up to 64 items ahead of the iterator that this gives.
    ///
    /// Dropping the iterator cancels the engine. If the pool is dropped first, the iterator gives the
    /// items that were ready and then [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// ```
    /// let pool = hornpipe::Pool::new(1);
    /// let letters = pool.spawn(hornpipe::Prolog::new().query("member(X, [a, b])")?.engine("X"));
    /// assert_eq!(letters.collect::<Result<Vec<_>, _>>()?, ["a".into(), "b".into()]);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn spawn(&self, engine: Engine) -> Spawned {
        let items = Arc::new(Queue::new(AHEAD));
        let outlet = Outlet(items.clone());
        let ticket = self.0.start(engine, |mut member| async move {
            let outlet = outlet;
            while let Some(term) = member.next().await.transpose()?
                && member.wait(outlet.0.send(term)).await.is_ok()
            {}
            Ok(())
        });
        Spawned { items, ticket: Some(ticket) }
    }

    /// For each of `inputs` in order, `output` from the first answer of `query` with `input` bound to it.
    ///
    /// `output` is a template, as for [`Query::engine`], and a yield counts as an answer. An input with
    /// no answer gives `None`, and an error spoils only its own input. The query's limits apply to each
    /// input afresh.
    ///
    /// Nothing runs until the first result is asked for, and then eight inputs for each thread are in
    /// flight. Dropping the iterator cancels those. If the pool is dropped first, the inputs that it
    /// had not finished give [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    ///
    /// ```
    /// let pool = hornpipe::Pool::new(2);
    /// let query = hornpipe::Prolog::new().query("succ(Before, N)")?;
    /// let results = pool.map(query, "N", "Before", [7, 0]).collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(results, [Some(6.into()), None]);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn map<I>(&self, query: Query, input: &str, output: &str, inputs: I) -> PoolMap<I::IntoIter>
    where
        I: IntoIterator<Item: Into<Term>>,
    {
        let (pool, inputs) = (self.0.clone(), inputs.into_iter().fuse());
        PoolMap {
            pool,
            query,
            input: input.into(),
            output: output.into(),
            inputs,
            in_flight: VecDeque::new(),
        }
    }
}

/// A thread for each core.
impl Default for Pool {
    fn default() -> Self {
        Self::new(cpu_count())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let cancellers = std::mem::take(&mut self.0.roster.lock().cancellers);
        cancellers.values().for_each(Canceller::cancel);
        self.0.scheduler.shut_down(None);
    }
}

/// Closes a spawned engine's queue however its job ends.
struct Outlet(Arc<Queue<Term>>);

impl Drop for Outlet {
    fn drop(&mut self) {
        self.0.close();
    }
}

/// The iterator of [`Pool::spawn`], which has an example. It ends after an error.
#[must_use = "dropping it cancels the engine"]
pub struct Spawned {
    items: Arc<Queue<Term>>,
    ticket: Option<Ticket<Result<(), Error>>>,
}

impl Iterator for Spawned {
    type Item = Result<Term, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        match self.items.try_receive().or_else(|| block_on(self.items.receive())) {
            Some(term) => Some(Ok(term)),
            None => self.ticket.take()?.finish().flatten().err().map(Err),
        }
    }
}

impl FusedIterator for Spawned {}

/// The iterator of [`Pool::map`], which has an example.
#[must_use = "iterators are lazy"]
pub struct PoolMap<I> {
    pool: Arc<Shared>,
    query: Query,
    input: Box<str>,
    output: Box<str>,
    inputs: Fuse<I>,
    in_flight: VecDeque<Ticket<Result<Option<Term>, Error>>>,
}

impl<I: Iterator<Item: Into<Term>>> Iterator for PoolMap<I> {
    type Item = Result<Option<Term>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let room = IN_FLIGHT.saturating_mul(self.pool.scheduler.threads()) - self.in_flight.len();
        self.in_flight.extend(self.inputs.by_ref().take(room).map(|input| {
            let engine = self.query.clone().bind(&self.input, input).engine(&self.output);
            self.pool.start(engine, |mut member| async move { member.next().await.transpose() })
        }));
        Some(self.in_flight.pop_front()?.finish().flatten())
    }
}

impl<I: Iterator<Item: Into<Term>>> FusedIterator for PoolMap<I> {}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool").field("threads", &self.0.scheduler.threads()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Spawned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Spawned").field("ready", &self.items.size()).finish_non_exhaustive()
    }
}

impl<I> fmt::Debug for PoolMap<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PoolMap").field("query", &self.query).finish_non_exhaustive()
    }
}
