//! What the driver does between stretches of work: fuel, limits, aborts and waiting.

use std::pin::Pin;
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll, Wake, Waker};
use std::time::{Duration, Instant};

use hashbrown::HashMap;
use hornpipe_runtime::{Alarm, Pinning};
use parking_lot::Mutex;

use super::Registry;
use super::alarms::{self, Horizon};
use super::chain::{Block, Chain};
use super::pulls::{Puller, withdraw_budget};
use crate::error::{Abort, Throw};
use crate::machine::{Host, alert_all};
use crate::term::Term;

/// The most inferences between two looks at the clock and the cancellation switch.
const STRETCH: i64 = 8192;
/// A long chain gets more, because a look visits each of its engines.
const STRETCH_PER_LINK: i64 = 32;
/// A query with a time limit makes so many inferences before a timer is set, which short ones do without.
const FIRST_STRETCH: i64 = 256;
/// What one cleanup handler may take once its query has been aborted.
const GRACE_INFERENCES: i64 = 1_000_000;
const GRACE_TIME: Duration = Duration::from_secs(1);
/// After so many handlers have outrun their grace, the rest are not run.
const MAX_STRIKES: u32 = 3;
/// How soon to look again at an engine that is busy in another chain.
const RETRY: Duration = Duration::from_micros(100);

/// For each chain that waits for an engine, the chain that has the engine.
static WAITING_FOR: LazyLock<Mutex<HashMap<u64, u64>>> = LazyLock::new(Mutex::default);

struct Grace {
    reason: Abort,
    inferences: i64,
    until: Instant,
    strikes: u32,
}

#[derive(Default)]
pub(super) struct Supervision {
    /// The fuel that the top engine had when the budget was last charged.
    granted: i64,
    pub(super) slice_left: Option<i64>,
    /// Set once the whole chain is being aborted.
    grace: Option<Box<Grace>>,
    /// Wakes the chain while it waits.
    timer: Option<Alarm>,
    /// Alerts the machines at the nearest time limit, since a few inferences can take very long.
    watchdog: Option<(Instant, Alarm)>,
    /// The balls of alarms, each to be thrown when the chain has shrunk to so many links.
    alarms: Vec<(usize, Term)>,
    /// Whether the budget's switch has this chain's waker.
    is_watched: bool,
}

struct Alert;

impl Wake for Alert {
    fn wake(self: Arc<Self>) {
        alert_all();
    }
}

impl Supervision {
    fn set_watchdog(&mut self, due: Option<Instant>) {
        if self.watchdog.as_ref().map(|(set_for, _)| *set_for) != due {
            self.watchdog = due.map(|due| (due, alarm(due, &Arc::new(Alert).into())));
        }
    }

    #[inline]
    pub(super) fn is_aborting(&self) -> bool {
        self.grace.is_some()
    }

    pub(super) fn reason(&self) -> Abort {
        self.grace.as_ref().map_or(Abort::Stopped, |grace| grace.reason.clone())
    }

    pub(super) fn take_alarm(&mut self, links: usize) -> Option<Term> {
        self.alarms.extract_if(.., |(due, _)| *due == links).last().map(|(_, ball)| ball)
    }

    pub(super) fn retry_soon<T>(&mut self, waker: &Waker) -> Poll<T> {
        self.timer = Some(alarm(Instant::now() + RETRY, waker));
        Poll::Pending
    }
}

/// An alarm that will wake `waker`, unless it is dropped first.
fn alarm(due: Instant, waker: &Waker) -> Alarm {
    let mut alarm = Alarm::at(due);
    if Pin::new(&mut alarm).poll(&mut Context::from_waker(waker)).is_ready() {
        waker.wake_by_ref();
    }
    alarm
}

impl Chain {
    pub(super) fn begin_slice(&mut self, slice: Option<u64>) {
        self.supervision.slice_left = slice.map(|count| count.try_into().unwrap_or(i64::MAX));
        self.supervision.granted = self.top().machine().fuel();
        self.review();
    }

    /// Charges the budget for the fuel that has been burnt.
    #[inline]
    pub(super) fn settle(&mut self) {
        let fuel = self.top().machine().fuel();
        let supervision = &mut self.supervision;
        let burnt = std::mem::replace(&mut supervision.granted, fuel) - fuel;
        self.budget.charge(burnt);
        supervision.slice_left.iter_mut().for_each(|left| *left -= burnt);
        supervision.grace.iter_mut().for_each(|grace| grace.inferences -= burnt);
    }

    /// Answers a machine's checkpoint, and says whether to pause.
    #[inline(never)]
    pub(super) fn checkpoint(&mut self) -> bool {
        self.settle();
        // Orphans are stopped by chains that abort, so that never nests.
        if !self.supervision.is_aborting() {
            let program = self.top().machine().running_session().program();
            program.service::<Registry>().stop_orphans(self.puller);
        }
        // A host that steps an engine may move it to another thread whenever it is paused.
        let is_over = self.supervision.slice_left.is_some_and(|left| left <= 0);
        if is_over && !(self.puller == Puller::Thread && self.is_pinned(Pinning::Here)) {
            return true;
        }
        let (due, _) = self.review();
        self.supervision.set_watchdog(due);
        false
    }

    /// Acts on any limit that has run out, and grants fuel up to the nearest. Gives the nearest time
    /// limit, and whether the top engine was interrupted.
    fn review(&mut self) -> (Option<Instant>, bool) {
        let fuel = self.top().machine().fuel();
        for link in &mut self.links {
            link.machine().burn_down_to(fuel);
            link.machine().acknowledge_alerts();
        }
        let mut horizon = Horizon::CLEAR;
        let is_interrupted = match self.supervision.grace {
            Some(_) => self.review_grace(&mut horizon),
            None => self.review_limits(&mut horizon),
        };
        // A call is made when its fuel is taken, so the last unit lets one more through.
        let slice = self.supervision.slice_left.filter(|&left| left > 0).map_or(i64::MAX, |left| left - 1);
        let is_unwatched = horizon.time.is_some() && self.supervision.watchdog.is_none();
        let granted =
            if is_unwatched { FIRST_STRETCH } else { STRETCH + STRETCH_PER_LINK * self.links.len() as i64 }
                .min(slice)
                .min(horizon.inferences)
                .max(0);
        self.links.iter_mut().for_each(|link| link.machine().refuel(granted));
        self.supervision.granted = granted;
        (horizon.time, is_interrupted)
    }

    fn review_limits(&mut self, horizon: &mut Horizon) -> bool {
        match self.budget.horizon() {
            Ok(nearest) => *horizon = nearest,
            Err(reason) => {
                self.abort(reason);
                return true;
            }
        }
        let top = self.links.len() - 1;
        for level in 0..=top {
            let Some(ball) = alarms::check(self.links[level].machine(), horizon) else { continue };
            if level == top {
                self.interrupt(Throw::ball(ball));
            } else {
                self.supervision.alarms.push((level + 1, ball));
                self.interrupt(Throw::abort(Abort::Alarm));
            }
            return true;
        }
        false
    }

    /// A handler that outruns its grace is aborted in turn, and the next one gets a new grace.
    fn review_grace(&mut self, horizon: &mut Horizon) -> bool {
        let Some(grace) = &mut self.supervision.grace else { return false };
        let is_spent = grace.inferences < 0 || Instant::now() >= grace.until;
        if is_spent {
            (grace.inferences, grace.until) = (GRACE_INFERENCES, Instant::now() + GRACE_TIME);
            grace.strikes += 1;
        }
        horizon.narrow_time(Some(grace.until));
        if grace.strikes >= MAX_STRIKES {
            self.links.iter_mut().for_each(|link| link.machine().shirk_duties());
        }
        if is_spent {
            self.interrupt(Throw::abort(self.supervision.reason()));
        }
        is_spent
    }

    /// Starts to end every engine in the chain, from the top.
    pub(super) fn abort(&mut self, reason: Abort) {
        self.interrupt(Throw::abort(reason.clone()));
        withdraw_budget(self.budget.switch());
        let until = Instant::now() + GRACE_TIME;
        self.supervision.grace =
            Some(Box::new(Grace { reason, inferences: GRACE_INFERENCES, until, strikes: 0 }));
    }

    fn interrupt(&mut self, throw: Throw) {
        self.unblock();
        self.top().machine().interrupt(throw);
    }

    fn unblock(&mut self) {
        if let Some(Block::Busy(..)) = self.block.take() {
            WAITING_FOR.lock().remove(&self.number.get());
        }
        self.supervision.timer = None;
        if std::mem::take(&mut self.supervision.is_watched) {
            self.budget.watch(self.number.get(), None);
        }
    }

    /// Ready once the top engine can go on.
    #[inline(never)]
    pub(super) fn poll_block(&mut self, waker: &Waker) -> Poll<()> {
        self.settle();
        match self.block {
            Some(Block::Busy(errand)) => {
                self.unblock();
                self.visit(errand);
            }
            _ => {
                let origin = self.links[0].machine().running_session();
                let link = self.links.last_mut().expect("a chain that runs has a root");
                let host = Host { waker, engine: link.handle(), origin, budget: &self.budget };
                if link.machine().poll_wait(&host).is_ready() {
                    self.unblock();
                }
            }
        }
        let Some(block) = self.block else { return Poll::Ready(()) };
        self.budget.watch(self.number.get(), Some(waker));
        self.supervision.is_watched = true;
        let (mut due, is_interrupted) = self.review();
        if is_interrupted {
            return Poll::Ready(());
        }
        if let Block::Busy(..) = block {
            due = Some(Instant::now() + RETRY);
        }
        self.supervision.timer = due.map(|due| alarm(due, waker));
        Poll::Pending
    }

    /// Whether the chain `owner` is waiting, perhaps through others, for this one. If not, notes that
    /// this one waits for it.
    pub(super) fn would_deadlock(&self, owner: u64) -> bool {
        let mut waiting_for = WAITING_FOR.lock();
        let is_ring = std::iter::successors(Some(owner), |chain| waiting_for.get(chain).copied())
            .take(waiting_for.len() + 1)
            .any(|chain| chain == self.number.get());
        if !is_ring {
            waiting_for.insert(self.number.get(), owner);
        }
        is_ring
    }
}
