//! Stopping for the driver, and going on with its reply.
//!
//! A machine runs only on its engine's fiber. It stops by returning from its loop, and the fiber then
//! suspends with the request. A stopped machine does not collect, so it can keep cells for the driver.

use std::task::{Context, Poll, Waker};

use hornpipe_runtime::{OnFiber, Task, catch_panic};

use super::calls::BACKTRACK;
use super::{Ending, EngineOp, Machine, Request, SuspendedCall};
use crate::error::{Outcome, Throw};
use crate::limits::{Abort, Budget, alert_all, alerts};
use crate::program::Session;
use crate::term::{Arena, Attributes, Cell, Functor, Record, Shared, Tag, Term, system};

/// What a waiting builtin can learn of its driver.
pub(crate) struct WaitContext<'a> {
    pub(crate) waker: &'a Waker,
    /// The handle of the engine that is waiting.
    pub(crate) engine: &'a Shared,
    /// The session of the query or thread that is pulling.
    pub(crate) origin: &'a Session,
    /// The budget of whoever is pulling.
    pub(crate) budget: &'a Budget,
}

impl<'a> WaitContext<'a> {
    /// For polling a future on the waiting builtin's behalf.
    pub(crate) fn context(&self) -> Context<'a> {
        Context::from_waker(self.waker)
    }
}

/// A term that waits for `engine_fetch/1`.
pub(crate) enum Posted {
    /// A small integer needs no record.
    Integer(Cell),
    Term(Record),
}

pub(super) type Waiting = Box<dyn FnMut(&mut Machine, &WaitContext<'_>) -> Poll<Outcome> + Send>;

pub(super) struct Suspension {
    pub(super) request: Option<Request>,
    pub(super) subject: Cell,
    /// Whether the builtin that made the request succeeds, unless there is something to throw.
    pub(super) succeeds: bool,
    thrown: Option<Throw>,
    /// What a pulled term is unified with.
    pub(super) target: Cell,
    /// The term that an [`EngineOp`] is to post.
    pub(super) message: Cell,
    mailbox: Option<Posted>,
    was_yield: bool,
    is_pullable: bool,
    /// Whether the driver last found `call_with_time_limit/2` running in this machine.
    has_time_alarm: bool,
    /// Whether it is not pullable or has such an alarm, in one byte for native code to test.
    pub(super) is_yield_slow: bool,
    /// The builtin that made the request, if it has not returned.
    pub(super) call: Option<Box<dyn SuspendedCall>>,
}

impl Default for Suspension {
    fn default() -> Self {
        Self {
            request: None,
            subject: Cell::NIL,
            succeeds: true,
            thrown: None,
            target: Cell::NIL,
            message: Cell::NIL,
            mailbox: None,
            was_yield: false,
            is_pullable: true,
            has_time_alarm: false,
            is_yield_slow: false,
            call: None,
        }
    }
}

impl Task for Machine {
    type Request = Request;

    #[inline(always)]
    fn run(&mut self, _: OnFiber<'_>) -> Request {
        // This is the path of nearly every pull. A reply that needs more sets `poll_at` to zero.
        self.check_alerts();
        if !(self.is_parked | self.has_suspended_call() | self.has_interrupt()) {
            let succeeds = std::mem::replace(&mut self.suspension.succeeds, true);
            match self.run_if_native(if succeeds { self.cp } else { BACKTRACK }) {
                Some(request) => return request,
                None => self.suspension.succeeds = succeeds,
            }
        }
        self.run_with_reply()
    }
}

impl Machine {
    #[inline(never)]
    fn run_with_reply(&mut self) -> Request {
        self.unpark();
        let run = || {
            if self.has_suspended_call()
                && let Some(request) = self.resume_call()
            {
                return request;
            }
            let reply = self.take_reply();
            let gate = self.after_builtin(reply);
            self.run_from(gate)
        };
        catch_panic(run).unwrap_or_else(|message| self.end_in_panic(message))
    }

    /// Stops with the subject as an answer. The next pull backtracks.
    #[inline(always)]
    pub(super) fn answer(&mut self) -> Request {
        self.suspension.succeeds = false;
        Request::Answer
    }
}

/// For builtins.
impl Machine {
    /// Stops the machine once the running builtin returns. The driver's reply is the builtin's outcome.
    #[inline]
    pub(crate) fn request(&mut self, request: Request) -> Outcome {
        self.suspension.request = Some(request);
        Ok(true)
    }

    /// Asks the driver for an operation on `engine`. A term that it pulls is unified with `target`, and
    /// `message` is the term that it posts.
    #[inline]
    pub(crate) fn request_op(&mut self, engine: Cell, op: EngineOp, target: Cell, message: Cell) -> Outcome {
        (self.suspension.target, self.suspension.message) = (target, message);
        self.suspension.subject = engine;
        self.request(Request::Engine(op))
    }

    /// Asks for a copy of `term` to be handed to whoever is pulling.
    #[inline]
    pub(crate) fn yield_term(&mut self, term: Cell) -> Outcome {
        if !self.suspension.is_pullable {
            return Err(Throw::permission("yield", "engine", term).because("nothing pulls from this goal"));
        }
        if self.suspension.has_time_alarm {
            self.leave_alarms();
        }
        self.suspension.subject = term;
        self.request(Request::Yield)
    }

    /// Makes sure that this machine's alarms do not interrupt its puller, and are watched again later.
    #[cold]
    fn leave_alarms(&mut self) {
        self.forget_alarms();
        alert_all();
        if !self.is_in_scratch() {
            self.then_call_system(system::CHECKPOINT, &[]);
        }
    }

    pub(crate) fn set_has_time_alarm(&mut self, has_time_alarm: bool) {
        self.suspension.has_time_alarm = has_time_alarm;
        self.suspension.is_yield_slow = has_time_alarm || !self.suspension.is_pullable;
    }

    /// Ends the running builtin when `poll` is ready. The closure may hold cells. If it is not ready
    /// it must arrange for the context's waker to be woken; limits and cancellation drop it.
    pub(crate) fn wait(
        &mut self,
        poll: impl FnMut(&mut Self, &WaitContext<'_>) -> Poll<Outcome> + Send + 'static,
    ) -> Outcome {
        self.extras().waiting = Some(Box::new(poll));
        self.extras().restart.clear();
        self.request(Request::Wait)
    }

    /// As `wait`, for a builtin that may as well be called again with `args`. The goal of a signal can then run
    /// in the middle of the wait.
    pub(crate) fn wait_restartably(
        &mut self,
        args: &[Cell],
        poll: impl FnMut(&mut Self, &WaitContext<'_>) -> Poll<Outcome> + Send + 'static,
    ) -> Outcome {
        let outcome = self.wait(poll);
        self.extras().restart.extend_from_slice(args);
        outcome
    }

    #[inline(always)]
    pub(crate) fn take_reply(&mut self) -> Outcome {
        let succeeds = std::mem::replace(&mut self.suspension.succeeds, true);
        self.suspension.thrown.take().map_or(Ok(succeeds), Err)
    }

    /// Whether the last term that was pulled came from `engine_yield/1`, and was not an answer.
    pub(crate) fn pulled_a_yield(&self) -> bool {
        self.suspension.was_yield
    }

    /// Whether anything pulls from this engine, so that `engine_yield/1` is allowed.
    pub(crate) fn is_pullable(&self) -> bool {
        self.suspension.is_pullable
    }

    pub(crate) fn set_pullable(&mut self, is_pullable: bool) {
        self.suspension.is_pullable = is_pullable;
        self.set_has_time_alarm(self.suspension.has_time_alarm);
    }

    /// The term that is posted to this engine and not yet fetched.
    #[inline]
    pub(crate) fn mailbox(&mut self) -> &mut Option<Posted> {
        &mut self.suspension.mailbox
    }

    /// The handles in the heap, the open bags and the mailbox, once for each count that the machine has.
    pub(crate) fn held_handles(&self) -> Vec<Cell> {
        let posted = self.suspension.mailbox.iter().filter_map(|posted| match posted {
            Posted::Integer(_) => None,
            Posted::Term(record) => Some(record.handles()),
        });
        let gathered = self.extras.iter().flat_map(|extras| extras.bags.handles());
        self.heap.holds.handles().chain(gathered).chain(posted.flatten()).collect()
    }

    /// The inferences that this machine, and the engines that it has pulled from, have made.
    pub(crate) fn inferences(&self) -> i64 {
        self.clock - self.fuel
    }
}

/// For the driver.
impl Machine {
    #[inline]
    pub(crate) fn reply(&mut self, outcome: Outcome) {
        match outcome {
            Ok(succeeds) => self.suspension.succeeds = succeeds,
            Err(throw) => (self.suspension.thrown, self.poll_at) = (Some(throw), 0),
        }
        self.check_after_builtin();
    }

    #[inline]
    pub(crate) fn subject(&self) -> Cell {
        self.suspension.subject
    }

    /// Replies to a pull with a copy of the subject of the machine that was pulled.
    #[inline(always)]
    pub(crate) fn deliver(&mut self, from: &mut Self, was_yield: bool) {
        self.suspension.was_yield = was_yield;
        let term = from.deref(from.suspension.subject);
        if term.is(Tag::Int) {
            self.suspension.succeeds = self.unify_const(self.suspension.target, term);
        } else {
            self.deliver_copy(&mut from.heap, term);
        }
    }

    #[inline(never)]
    fn deliver_copy(&mut self, from: &mut Arena, term: Cell) {
        let copy = from.copy_to(term, &mut self.heap);
        let outcome = self.unify(self.suspension.target, copy);
        self.reply(outcome);
    }

    /// A copy of the term that the machine has asked to post.
    #[inline]
    pub(crate) fn message(&mut self) -> Posted {
        let message = self.deref(self.suspension.message);
        if message.is(Tag::Int) {
            return Posted::Integer(message);
        }
        let record = self.heap.record(message, Attributes::Keep);
        self.check_after_builtin();
        Posted::Term(record)
    }

    /// Polls what the machine waits for, and makes the result its reply.
    pub(crate) fn poll_wait(&mut self, context: &WaitContext<'_>) -> Poll<()> {
        let Some(mut waiting) = self.extras().waiting.take() else { return Poll::Ready(()) };
        self.unpark();
        let polled = catch_panic(|| waiting(self, context));
        match polled.unwrap_or_else(|message| Poll::Ready(Err(Throw::abort(Abort::Panic(message))))) {
            Poll::Ready(outcome) => {
                self.reply(outcome);
                Poll::Ready(())
            }
            Poll::Pending => {
                self.extras().waiting = Some(waiting);
                Poll::Pending
            }
        }
    }

    /// Ends any wait, and has the machine raise `throw` when it is next resumed.
    pub(crate) fn throw_on_resume(&mut self, throw: Throw) {
        self.extras().waiting = None;
        self.reply(Err(throw));
    }

    /// Whether the machine, which has stopped at a checkpoint or to wait, can make a call before it goes on.
    pub(crate) fn can_interpose(&self) -> bool {
        let can_wait_later = |extras: &super::Extras| extras.waiting.is_none() || !extras.restart.is_empty();
        !self.has_suspended_call()
            && self.suspension.thrown.is_none()
            && self.extras.as_deref().is_none_or(can_wait_later)
    }

    /// Has a predicate of `system` called with `argument` before anything else. A wait starts again after it.
    pub(crate) fn interpose(&mut self, functor: Functor, argument: &Term) {
        self.unpark();
        if self.extras().waiting.take().is_some() {
            let args = std::mem::take(&mut self.extras().restart);
            self.defer(self.callee, &args);
        }
        let argument = argument.load_into(&mut self.heap);
        self.then_call_system(functor, &[argument]);
        self.poll_at = 0;
    }

    pub(crate) fn take_ending(&mut self) -> Ending {
        self.extras.as_mut().and_then(|extras| extras.ending.take()).unwrap_or(Ending::Exhausted)
    }

    #[inline]
    pub(crate) fn fuel(&self) -> i64 {
        self.fuel
    }

    /// Sets the fuel without changing the count of inferences.
    #[inline]
    pub(crate) fn refuel(&mut self, fuel: i64) {
        self.clock += fuel - self.fuel;
        self.fuel = fuel;
    }

    /// Goes on with the fuel of the machine that is pulling.
    #[inline]
    pub(crate) fn take_over_from(&mut self, caller: &Self) {
        self.refuel(caller.fuel);
        self.alerts = caller.alerts;
    }

    /// Marks all alerts so far as seen. The driver calls this just before it looks at the limits.
    pub(crate) fn acknowledge_alerts(&mut self) {
        self.alerts = alerts();
    }

    /// Sets the fuel, and counts the difference as inferences: they were made by an engine
    /// that this one pulled.
    #[inline]
    pub(crate) fn set_fuel(&mut self, fuel: i64) {
        self.fuel = fuel;
    }

    /// The machine's state cannot be trusted after a panic, so nothing more runs on it.
    #[cold]
    pub(super) fn end_in_panic(&mut self, message: String) -> Request {
        self.discard_cleanups();
        self.extras().ending = Some(Ending::Aborted(Abort::Panic(message)));
        Request::Finished
    }
}
