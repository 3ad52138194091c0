//! Enforcing a chain's limits. The supervisor grants fuel up to the nearest limit, and looks at the
//! limits whenever the fuel runs out or the chain waits.

use std::task::Waker;
use std::time::{Duration, Instant};

use hornpipe_runtime::Timer;

use super::alarms::{self, NearestLimits, narrow};
use super::links::Links;
use super::pulls::{each_budget, withdraw_budget};
use crate::error::Throw;
use crate::limits::{Abort, Budget, alert_all, set_deadlines, timer, watchdog};
use crate::machine::Machine;
use crate::term::Term;

/// The most fuel that is granted at once.
const MAX_FUEL: i64 = 8192;
/// Extra fuel for each engine of the chain, because a review visits them all.
const FUEL_PER_LINK: i64 = 32;
/// The first grant to a query with a time limit. The watchdog is set only after it, so a
/// short query needs no timer.
const FIRST_FUEL: i64 = 256;
/// What one cleanup handler may take once its query has been aborted.
const GRACE_INFERENCES: i64 = 1_000_000;
pub(super) const GRACE_TIME: Duration = Duration::from_secs(1);
/// After this many handlers have overrun their grace period, the rest are not run.
const MAX_OVERRUNS: u32 = 3;

/// The budget of the running cleanup handler, in a chain that is being aborted.
struct GracePeriod {
    reason: Abort,
    inferences: i64,
    until: Instant,
    overruns: u32,
    /// How many engines, from the root up, the abort has yet to end.
    depth: usize,
}

pub(super) struct Supervisor {
    pub(super) budget: Budget,
    /// The fuel that the top engine had when the budget was last charged.
    granted: i64,
    /// The inferences left in the time slice, if there is one.
    slice_left: Option<i64>,
    /// Set once the whole chain is being aborted.
    grace: Option<Box<GracePeriod>>,
    /// Wakes the chain while it waits.
    timer: Option<Timer>,
    /// Alerts the machines at the nearest time limit, since a few inferences can take very long.
    watchdog: Option<(Instant, Timer)>,
    /// The balls of alarms that are due, each with the length of chain at which its engine is the top again.
    due_alarms: Vec<(usize, Term)>,
    /// Whether the cancel tokens have this chain's waker.
    has_set_waker: bool,
}

/// What a look at the limits found.
pub(super) struct Review {
    /// What the top engine must throw, because a limit has run out.
    pub(super) throw: Option<Throw>,
    /// The nearest time limit.
    pub(super) deadline: Option<Instant>,
}

impl Supervisor {
    pub(super) fn new(budget: Budget) -> Self {
        Self {
            budget,
            granted: 0,
            slice_left: None,
            grace: None,
            timer: None,
            watchdog: None,
            due_alarms: Vec::new(),
            has_set_waker: false,
        }
    }

    #[inline]
    pub(super) fn is_aborting(&self) -> bool {
        self.grace.is_some()
    }

    pub(super) fn abort_reason(&self) -> Abort {
        self.grace.as_ref().map_or(Abort::Stopped, |grace| grace.reason.clone())
    }

    /// Replaces the budget by a grace period for cleanup handlers. Gives what the top engine must throw
    /// now. Unless a limit has run out, a handler that is running may finish first.
    #[cold]
    pub(super) fn abort(&mut self, reason: Abort, links: &mut Links) -> Option<Throw> {
        withdraw_budget(&self.budget);
        let is_limit = matches!(reason, Abort::InferenceLimit | Abort::TimeLimit);
        let cleaning_up =
            links.machines().position(|machine| !is_limit && machine.abort_after_cleanup(&reason));
        let throw = cleaning_up.is_none().then(|| Throw::abort(reason.clone()));
        let depth = cleaning_up.map_or(links.len(), |position| position + 1);
        let (inferences, until) = (GRACE_INFERENCES, Instant::now() + GRACE_TIME);
        self.grace = Some(Box::new(GracePeriod { reason, inferences, until, overruns: 0, depth }));
        throw
    }

    /// What the top engine must throw after an interrupted step, if the review has given nothing. The step
    /// was then part of a cleanup handler that would have been let finish.
    #[cold]
    pub(super) fn cut_short(&mut self, links: &Links) -> Throw {
        let Some(grace) = &mut self.grace else { return Throw::abort(Abort::Cancelled) };
        grace.depth = links.len();
        Throw::abort(grace.reason.clone())
    }

    /// The ball of the alarm that is due in the top engine of a chain of this length.
    pub(super) fn take_alarm(&mut self, links: usize) -> Option<Term> {
        self.due_alarms.extract_if(.., |(due, _)| *due == links).last().map(|(_, ball)| ball)
    }

    /// Whether the engine that has just been taken off a chain, leaving `links`, was ended by the abort.
    /// If so, the abort goes on in the engine below.
    pub(super) fn passes_abort_down(&mut self, links: usize) -> bool {
        self.grace.as_mut().filter(|grace| links < grace.depth).map(|grace| grace.depth = links).is_some()
    }

    pub(super) fn slice_left(&self) -> Option<i64> {
        self.slice_left
    }

    #[inline]
    pub(super) fn begin_slice(&mut self, slice: Option<u64>, top: &Machine) {
        self.slice_left = slice.map(|count| count.try_into().unwrap_or(i64::MAX));
        self.granted = top.fuel();
    }

    /// Charges the budgets for the fuel that has been used since the last charge.
    #[inline]
    pub(super) fn charge(&mut self, top: &Machine) {
        let used = std::mem::replace(&mut self.granted, top.fuel()) - top.fuel();
        each_budget(&self.budget, |token, _| token.charge(used));
        self.slice_left.iter_mut().for_each(|left| *left -= used);
        self.grace.iter_mut().for_each(|grace| grace.inferences -= used);
    }

    /// Looks for a limit that has run out, and grants fuel up to the nearest of the others.
    #[inline]
    pub(super) fn review(&mut self, links: &mut Links) -> Review {
        let fuel = links.top().machine().fuel();
        for machine in links.machines() {
            machine.set_fuel(fuel);
            machine.acknowledge_alerts();
        }
        let mut nearest = NearestLimits::NONE;
        let throw = match self.grace {
            Some(_) => self.review_grace(links, &mut nearest),
            None => self.review_limits(links, &mut nearest),
        };
        // Fuel is checked after it is decremented, so a grant of N allows N + 1 calls.
        let slice = self.slice_left.filter(|&left| left > 0).map_or(i64::MAX, |left| left - 1);
        let deadline = nearest.deadlines.nearest();
        set_deadlines(nearest.deadlines);
        let needs_watchdog = deadline.is_some() && self.watchdog.is_none();
        let most = if needs_watchdog { FIRST_FUEL } else { MAX_FUEL + FUEL_PER_LINK * links.len() as i64 };
        self.granted = most.min(slice).min(nearest.inferences).max(0);
        links.machines().for_each(|machine| machine.refuel(self.granted));
        Review { throw, deadline }
    }

    fn review_limits(&mut self, links: &mut Links, nearest: &mut NearestLimits) -> Option<Throw> {
        match self.nearest_of_budgets() {
            Ok(limits) => *nearest = limits,
            Err(reason) => return self.abort(reason, links).or_else(|| self.review_grace(links, nearest)),
        }
        let due = |(machine, length)| Some((length, alarms::check(machine, nearest)?));
        let (length, ball) = links.machines().zip(1..).find_map(due)?;
        // The ball may disarm any of the others, so they are looked at again once it has been thrown.
        nearest.deadlines.alarm = None;
        alert_all();
        if length == links.len() {
            return Some(Throw::ball(ball));
        }
        self.due_alarms.push((length, ball));
        Some(Throw::abort(Abort::Alarm))
    }

    /// The nearest limits of this budget and the enclosing ones, or why the chain must end.
    #[inline]
    fn nearest_of_budgets(&self) -> Result<NearestLimits, Abort> {
        let (mut nearest, mut cancellation) = (NearestLimits::NONE, None);
        each_budget(&self.budget, |token, deadline| {
            if let (None, Some(reason)) = (&cancellation, token.reason()) {
                cancellation = Some(reason.clone());
            }
            nearest.inferences = nearest.inferences.min(token.inferences_left());
            narrow(&mut nearest.deadlines.budget, deadline);
        });
        match cancellation {
            Some(reason) => Err(reason),
            None if nearest.inferences < 0 => Err(Abort::InferenceLimit),
            None if nearest.deadlines.budget.is_some_and(|deadline| Instant::now() >= deadline) => {
                Err(Abort::TimeLimit)
            }
            None => Ok(nearest),
        }
    }

    /// A handler that overruns its grace period is aborted too, and the next one gets a new period.
    fn review_grace(&mut self, links: &mut Links, nearest: &mut NearestLimits) -> Option<Throw> {
        let grace = self.grace.as_mut()?;
        let has_overrun = grace.inferences < 0 || Instant::now() >= grace.until;
        if has_overrun {
            (grace.inferences, grace.until) = (GRACE_INFERENCES, Instant::now() + GRACE_TIME);
            grace.overruns += 1;
            grace.depth = links.len();
        }
        narrow(&mut nearest.deadlines.budget, Some(grace.until));
        if grace.overruns >= MAX_OVERRUNS {
            links.machines().for_each(Machine::discard_cleanups);
        }
        has_overrun.then(|| Throw::abort(grace.reason.clone()))
    }

    pub(super) fn set_watchdog(&mut self, due: Option<Instant>) {
        if self.watchdog.as_ref().map(|(set_for, _)| *set_for) != due {
            self.watchdog = due.map(|due| (due, watchdog(due)));
        }
    }

    /// Until `end_wait`, `waker` is woken at `due`, if there is such a time.
    pub(super) fn wake_at(&mut self, due: Option<Instant>, waker: &Waker) {
        self.timer = due.map(|due| timer(due, waker));
    }

    /// Until `end_wait`, `waker` is woken by a cancellation of this budget or an enclosing one.
    pub(super) fn wake_on_cancellation(&mut self, chain: u64, waker: &Waker) {
        each_budget(&self.budget, |token, _| token.set_waker(chain, Some(waker)));
        self.has_set_waker = true;
    }

    pub(super) fn end_wait(&mut self, chain: u64) {
        self.timer = None;
        if std::mem::take(&mut self.has_set_waker) {
            each_budget(&self.budget, |token, _| token.set_waker(chain, None));
        }
    }
}
