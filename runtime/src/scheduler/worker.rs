//! Workers: where a ready job goes, and how a thread finds its next one.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{io, iter};

use crossbeam_deque::{Injector, Steal, Stealer, Worker as Deque};

use super::Shared;
use super::job::Runnable;
use super::sleep::Bed;

/// What other threads can reach of a worker. Jobs that are pinned to the worker refer to it too.
pub(super) struct Seat {
    stealer: Stealer<Runnable>,
    inbox: Injector<Runnable>,
    bed: Bed,
    /// Goes up before and after each job, so it is odd during one.
    beats: AtomicUsize,
    /// `beats` when the monitor last looked.
    beats_seen: AtomicUsize,
    /// How many jobs are pinned to this worker.
    residents: AtomicUsize,
}

/// Pins a job to a worker, and keeps that worker from retiring.
pub(super) struct Residence(Arc<Seat>);

struct Worker {
    shared: Arc<Shared>,
    seat: Arc<Seat>,
    deque: Deque<Runnable>,
    asked_to_stay: Cell<bool>,
}

thread_local! {
    static CURRENT: OnceCell<Rc<Worker>> = const { OnceCell::new() };
}

fn current() -> Option<Rc<Worker>> {
    CURRENT.try_with(|current| current.get().cloned()).ok().flatten()
}

/// Keeps the running job on its present thread for its next poll, or for its drop.
///
/// A job that owns a [pinned](crate::Coroutine::pinning) coroutine calls this in every poll that leaves
/// the coroutine pinned. Outside a scheduler's job it does nothing.
///
/// ```
/// use std::{future::poll_fn, task::Poll, thread};
/// use hornpipe_runtime::{Scheduler, block_on, stay_on_worker};
///
/// let mut first = None;
/// let scheduler = Scheduler::new(4);
/// let job = scheduler.spawn(poll_fn(move |context| match first.replace(thread::current().id()) {
///     Some(first) => Poll::Ready(first == thread::current().id()),
///     None => {
///         stay_on_worker();
///         context.waker().wake_by_ref();
///         Poll::Pending
///     }
/// }))?;
/// assert_eq!(block_on(job).ok(), Some(true));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn stay_on_worker() {
    if let Some(worker) = current() {
        worker.asked_to_stay.set(true);
    }
}

pub(super) fn take_request_to_stay() -> Option<Residence> {
    let worker = current().filter(|worker| worker.asked_to_stay.take())?;
    worker.seat.residents.fetch_add(1, Ordering::Relaxed);
    Some(Residence(worker.seat.clone()))
}

impl Drop for Residence {
    fn drop(&mut self) {
        self.0.residents.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Whether this thread is one of the scheduler's workers.
pub(super) fn serves(shared: &Arc<Shared>) -> bool {
    current().is_some_and(|worker| Arc::ptr_eq(&worker.shared, shared))
}

/// Queues a job that is ready, and sees that a worker will come for it.
pub(super) fn schedule(shared: &Arc<Shared>, job: Runnable, gave_way: bool) {
    let home = job.metadata().lock().as_ref().map(|residence| residence.0.clone());
    if let Some(seat) = home {
        seat.inbox.push(job);
        return shared.sleepers.wake(&seat.bed);
    }
    match current().filter(|worker| Arc::ptr_eq(&worker.shared, shared)) {
        // No wake-up is needed: this worker is about to look for a job, and wakes another
        // if it leaves any queued.
        Some(_) if gave_way => return shared.common.push(job),
        Some(worker) => worker.deque.push(job),
        None => shared.common.push(job),
    }
    shared.sleepers.wake_any();
}

/// Starts a worker. The caller adds the seat to the list, which it must have locked.
pub(super) fn start(shared: &Arc<Shared>) -> io::Result<Arc<Seat>> {
    let deque = Deque::new_fifo();
    let seat = Arc::new(Seat {
        stealer: deque.stealer(),
        inbox: Injector::new(),
        bed: Bed::default(),
        beats: AtomicUsize::new(0),
        beats_seen: AtomicUsize::new(0),
        residents: AtomicUsize::new(0),
    });
    let own = seat.clone();
    shared.start_thread("hornpipe-worker", move |shared| {
        let worker = Rc::new(Worker { shared, seat: own, deque, asked_to_stay: Cell::new(false) });
        CURRENT.with(|current| current.get_or_init(|| worker).run());
    })?;
    Ok(seat)
}

impl Seat {
    pub(super) fn has_open_work(&self) -> bool {
        !self.stealer.is_empty()
    }

    pub(super) fn is_in_a_job(&self) -> bool {
        self.beats.load(Ordering::Relaxed) % 2 == 1
    }

    /// Whether the worker has been in one job since this was last asked.
    pub(super) fn is_still_in_the_same_job(&self) -> bool {
        let beats = self.beats.load(Ordering::Relaxed);
        self.beats_seen.swap(beats, Ordering::Relaxed) == beats && beats % 2 == 1
    }
}

impl Worker {
    fn run(&self) {
        let Self { shared, seat, .. } = self;
        for round in 0usize.. {
            if let Some(job) = self.find_job(round) {
                if !shared.common.is_empty() || !self.deque.is_empty() {
                    shared.sleepers.wake_any();
                }
                seat.beats.fetch_add(1, Ordering::Relaxed);
                shared.monitor.notice_work();
                job.run();
                seat.beats.fetch_add(1, Ordering::Relaxed);
            } else if shared.is_over() {
                return;
            } else {
                let has_work = || !seat.inbox.is_empty() || shared.has_open_work() || shared.is_over();
                shared.sleepers.sleep_unless(&seat.bed, || has_work() || self.is_spare());
            }
            if self.is_spare() && self.retire() {
                return;
            }
        }
    }

    fn find_job(&self, round: usize) -> Option<Runnable> {
        let places: [&dyn Fn() -> Option<Runnable>; 3] =
            [&|| self.deque.pop(), &|| settle(|| self.shared.common.steal()), &|| {
                settle(|| self.seat.inbox.steal())
            }];
        places.iter().cycle().skip(round % 3).take(3).find_map(|take| take()).or_else(|| self.steal(round))
    }

    fn steal(&self, round: usize) -> Option<Runnable> {
        let seats = self.shared.seats.read();
        let (earlier, later) = seats.split_at(round % seats.len());
        let mut victims = later.iter().chain(earlier).filter(|seat| !Arc::ptr_eq(seat, &self.seat));
        victims.find_map(|victim| settle(|| victim.stealer.steal_batch_and_pop(&self.deque)))
    }

    /// Whether the scheduler has a worker too many, and no job needs this one.
    fn is_spare(&self) -> bool {
        self.shared.monitor.sees_surplus() && self.seat.residents.load(Ordering::Relaxed) == 0
    }

    /// Leaves the scheduler and gives `true`, unless other workers have already used up the surplus.
    fn retire(&self) -> bool {
        // Under the lock, so that the monitor does not count this worker as surplus again.
        let mut seats = self.shared.seats.write();
        if !self.shared.monitor.take_surplus() {
            return false;
        }
        iter::from_fn(|| self.deque.pop()).for_each(|job| self.shared.common.push(job));
        seats.retain(|seat| !Arc::ptr_eq(seat, &self.seat));
        drop(seats);
        self.shared.sleepers.wake_any();
        true
    }
}

/// Repeats a steal for as long as it collides with another.
fn settle(steal: impl FnMut() -> Steal<Runnable>) -> Option<Runnable> {
    iter::repeat_with(steal).find(|attempt| !attempt.is_retry())?.success()
}

/// Starts stand-ins for blocked workers, up to `count`.
pub(super) fn add(shared: &Arc<Shared>, count: usize) {
    let mut seats = shared.seats.write();
    // A thread that the system refuses is asked for again at the monitor's next look.
    seats.extend(iter::repeat_with(|| start(shared)).take(count).map_while(Result::ok));
}
