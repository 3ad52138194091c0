//! The driver: runs an engine, and the engines that it pulls from.
//!
//! The chain of engines is data, so nesting deepens no native stack, and a whole chain can be paused and
//! moved to another thread. Fuel passes to an engine with each pull and back with each reply, which
//! charges all work to whoever is pulling.
//!
//! The driver runs on the stack of whoever pulls from the root. In a loop, it resumes the top engine's
//! fiber, which suspends with a request.

use std::io;
use std::sync::Arc;
use std::task::{Poll, Waker};
use std::time::{Duration, Instant};

use hornpipe_runtime::{Pinning, block_on, stay_on_worker};

use super::links::{Busy, Links};
use super::pulls::{Pull, Puller, is_cancelled};
use super::signals::{Delivery, Listener, Signals};
use super::supervisor::{Review, Supervisor};
use super::{Engine, deadlock};
use crate::error::Throw;
use crate::limits::{Abort, Budget, QueryLimits};
use crate::machine::{Ending, EngineOp, Machine, Request, WaitContext};
use crate::program::{Program, indicator};
use crate::term::{Handle, Term};

/// How soon to look again at an engine that another chain is running.
const RETRY: Duration = Duration::from_micros(100);

/// What came of running a chain.
pub(crate) enum Event {
    /// An answer or a yield.
    Term(Term),
    /// There are no more answers.
    Exhausted,
    /// An exception that nothing caught, and the predicates that were running. The engine is over.
    Raised(Term, Vec<Term>),
    /// The engine is over.
    Aborted(Abort),
    /// The time slice was used up.
    Paused,
    /// The chain has Rust frames suspended on another thread. Nothing was run.
    PinnedElsewhere,
}

/// What the top engine is waiting for.
#[derive(Clone, Copy)]
enum Block {
    /// A builtin is waiting: see [`Machine::wait`].
    Wait,
    /// The engine that this operation is for, which another chain is running.
    Busy(EngineOp),
}

/// A root engine and its driver. Dropping it stops the engine, and runs its cleanup handlers.
pub(crate) struct Chain {
    links: Links,
    supervisor: Supervisor,
    block: Option<Block>,
    puller: Puller,
    /// Whether an engine that the chain has pulled from may still be pinned to this thread.
    has_left_pinned: bool,
    /// A panic in host code that is to take the place of the next event.
    panic: Option<String>,
    /// Set at the first wait of a chain that can be signalled.
    listener: Option<Box<Listener>>,
}

impl Chain {
    /// Drives a machine that has been started.
    pub(crate) fn new(machine: Machine, budget: Budget) -> Self {
        Self::around(Engine::create(machine), budget)
    }

    /// Drives an engine that exists.
    pub(crate) fn around(root: Handle, budget: Budget) -> Self {
        let (links, supervisor) = (Links::new(root), Supervisor::new(budget));
        Self {
            links,
            supervisor,
            block: None,
            puller: Puller::default(),
            has_left_pinned: false,
            panic: None,
            listener: None,
        }
    }

    pub(crate) fn pulled_by(mut self, puller: Puller) -> Self {
        self.puller = puller;
        self
    }

    pub(crate) fn puller(&self) -> Puller {
        self.puller
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.supervisor.budget
    }

    /// What the last pull left of its time slice.
    pub(super) fn slice_left(&self) -> Option<i64> {
        self.supervisor.slice_left()
    }

    /// Gives the root's machine to `action`, unless the engine is over or is running elsewhere.
    pub(crate) fn with_root<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> Option<T> {
        self.links.with_root(action)
    }

    /// Keeps a job on its worker while the chain is pinned there. A job calls this whenever
    /// it is about to wait.
    pub(crate) fn stay_if_pinned(&mut self) {
        if self.puller == Puller::Job && (self.has_left_pinned || self.links.is_pinned(Pinning::Here)) {
            stay_on_worker();
        }
    }

    /// Runs until the next event, and blocks the thread while the engine waits. With a `slice`, it
    /// pauses after about that many inferences.
    pub(crate) fn pull(&mut self, slice: Option<u64>) -> Event {
        match self.poll(Waker::noop(), slice) {
            Poll::Ready(event) => event,
            Poll::Pending => block_on(std::future::poll_fn(|context| self.poll(context.waker(), slice))),
        }
    }

    /// As `pull`, but gives `Pending` while the engine waits.
    pub(crate) fn poll(&mut self, waker: &Waker, slice: Option<u64>) -> Poll<Event> {
        match self.links.enter_root(|root| root.fiber().is_some()) {
            Ok(true) => {}
            Ok(false) => return Poll::Ready(Event::Exhausted),
            Err(Busy) => {
                self.supervisor.wake_at(Some(Instant::now() + RETRY), waker);
                return Poll::Pending;
            }
        }
        // A chain that is being aborted runs on any thread, and does without the Rust
        // frames pinned to another.
        let is_aborting = self.supervisor.is_aborting();
        if self.links.is_pinned(Pinning::Elsewhere) && !is_aborting {
            return Poll::Ready(Event::PinnedElsewhere);
        }
        self.supervisor.budget.start_clock();
        let _pull = Pull::begin((!is_aborting).then_some(&self.supervisor.budget), self.puller);
        let account = self.links.with_root(|root| root.session().account().cloned()).flatten();
        let _limits = QueryLimits::new(account, is_cancelled).enter();
        self.supervisor.begin_slice(slice, self.links.top().machine());
        self.review();
        let event = self.drive(waker);
        Pull::with_innermost(|pull| {
            self.has_left_pinned |= pull.has_left_pinned;
            if self.panic.is_none() {
                self.panic = pull.panic.take();
            }
        });
        if event.is_ready() {
            self.supervisor.budget.stop_clock();
        }
        if self.panic.is_some() { self.put_panic_in_place_of(event, waker) } else { event }
    }

    #[cold]
    fn put_panic_in_place_of(&mut self, event: Poll<Event>, waker: &Waker) -> Poll<Event> {
        let Poll::Ready(Event::Term(_) | Event::Exhausted | Event::Raised(..)) = event else { return event };
        let reason = Abort::Panic(self.panic.take().unwrap_or_default());
        match self.begin_abort(reason.clone()) {
            Some(_) => self.poll(waker, None),
            None => Poll::Ready(Event::Aborted(reason)),
        }
    }

    /// Starts to abort the chain. If the root has no cleanup to run, frees it and gives `None`.
    /// Otherwise the next pull runs the cleanup, and this gives the root's program.
    pub(super) fn begin_abort(&mut self, reason: Abort) -> Option<Arc<Program>> {
        if !self.links.enter_root(|root| root.free_unless_it_needs_stopping().is_some()).ok()? {
            return None;
        }
        // A second abort would cut short the handler that is running.
        if !self.supervisor.is_aborting() {
            self.abort(reason);
        }
        Some(self.links.top().machine().session().program().clone())
    }

    #[inline(never)]
    fn drive(&mut self, waker: &Waker) -> Poll<Event> {
        loop {
            if self.block.is_some() {
                std::task::ready!(self.poll_block(waker));
            }
            let ending = match self.links.run() {
                Ok(request @ (Request::Answer | Request::Yield)) => {
                    let is_yield = matches!(request, Request::Yield);
                    if self.links.len() == 1 && !self.supervisor.is_aborting() {
                        return Poll::Ready(self.copy_out(is_yield));
                    }
                    self.ignore_term(is_yield);
                    continue;
                }
                Ok(Request::Engine(op)) => {
                    self.block = Some(Block::Busy(op));
                    continue;
                }
                Ok(Request::Checkpoint) if self.checkpoint() => return Poll::Ready(Event::Paused),
                Ok(Request::Checkpoint) => continue,
                Ok(Request::Interrupted) => {
                    self.end_interrupted_step();
                    continue;
                }
                Ok(Request::Wait) => {
                    self.block = Some(Block::Wait);
                    continue;
                }
                Ok(Request::Finished) => self.links.top().machine().take_ending(),
                Err(error) => self.ending_without_stack(&error),
            };
            if let Some(event) = self.finish(ending) {
                return Poll::Ready(event);
            }
        }
    }

    fn operate(&mut self, op: EngineOp) {
        if let Err(Busy) = self.links.operate(op) {
            self.block = Some(Block::Busy(op));
        }
    }

    /// Gives an answer or a yield of the root to the chain's owner.
    #[inline(never)]
    fn copy_out(&mut self, is_yield: bool) -> Event {
        let machine = self.links.top().machine();
        let (subject, is_last) = (machine.subject(), !is_yield && machine.is_exhausted());
        let term = Term::copy_from(&mut machine.heap, subject);
        self.supervisor.charge(machine);
        self.links.pop(is_last);
        Event::Term(term)
    }

    /// Discards an answer or a yield of an engine that is being stopped. It can answer only if a Rust
    /// predicate swallowed the abort, which is then thrown again.
    #[cold]
    fn ignore_term(&mut self, is_yield: bool) {
        if !is_yield {
            self.links.top().machine().throw_on_resume(Throw::abort(self.supervisor.abort_reason()));
        }
    }

    /// Frees the top engine, which is over. Its ending becomes the reply to the engine below, or the
    /// chain's event if it is the root.
    #[inline(never)]
    fn finish(&mut self, ending: Ending) -> Option<Event> {
        if self.links.len() == 1 {
            let root = self.links.top().machine();
            let named = |&(module, functor)| Term::build(|arena| indicator(module, functor).build(arena));
            let trace = if let Ending::Raised(_) = ending {
                root.trace().iter().map(named).collect()
            } else {
                Vec::new()
            };
            self.supervisor.charge(root);
            self.links.pop(true);
            return Some(match ending {
                _ if self.supervisor.is_aborting() => Event::Aborted(self.supervisor.abort_reason()),
                Ending::Exhausted => Event::Exhausted,
                Ending::Raised(ball) => Event::Raised(ball, trace),
                Ending::Aborted(reason) => Event::Aborted(reason),
            });
        }
        let was_destroyed = self.links.top().is_destroyed();
        self.links.pop(true);
        let alarm = self.supervisor.take_alarm(self.links.len());
        let reply = match ending {
            _ if self.supervisor.passes_abort_down(self.links.len()) => {
                Err(Throw::abort(self.supervisor.abort_reason()))
            }
            Ending::Aborted(Abort::Alarm) if let Some(ball) = alarm => Err(Throw::ball(ball)),
            Ending::Aborted(Abort::Stopped) | Ending::Exhausted if was_destroyed => Ok(true),
            Ending::Exhausted => Ok(false),
            Ending::Raised(ball) => Err(Throw::ball(ball)),
            Ending::Aborted(reason) => Err(Throw::abort(reason)),
        };
        self.links.top().machine().reply(reply);
        None
    }

    #[cold]
    fn ending_without_stack(&mut self, error: &io::Error) -> Ending {
        let heap = &mut self.links.top().machine().heap;
        match Throw::resource("native_stack").because(error).build(heap, None) {
            Ok(ball) => Ending::Raised(Term::copy_from(heap, ball)),
            Err(reason) => Ending::Aborted(reason),
        }
    }

    /// Answers a machine's checkpoint, and says whether to pause.
    #[inline(never)]
    fn checkpoint(&mut self) -> bool {
        let top = self.links.top().machine();
        self.supervisor.charge(top);
        // Each orphan is stopped by a chain that is aborting, so this test keeps those chains from nesting.
        if !self.supervisor.is_aborting() {
            let program = top.program();
            program.state.engines.note_retirements(program.epochs.take_retirements());
            program.state.engines.stop_orphans(self.puller);
            if let Some(message) = Pull::with_innermost(|pull| pull.panic.take()).flatten() {
                self.abort(Abort::Panic(message));
            }
        }
        let pullers = self.links.len() - 1;
        self.links.machines().take(pullers).for_each(Machine::park_if_behind);
        // Never pause inside a Rust predicate: it may hold a lock around a callback that
        // neither yields nor waits.
        if self.supervisor.slice_left().is_some_and(|left| left <= 0) && !self.links.has_suspended_call() {
            return true;
        }
        let (deadline, has_thrown) = self.review();
        self.supervisor.set_watchdog(deadline);
        if let Some(signals) = self.signals().filter(|signals| !has_thrown && signals.is_pending()) {
            self.deliver(&signals);
        }
        false
    }

    /// The signals of the chain's thread or query, if anything can send it one.
    fn signals(&mut self) -> Option<Arc<Signals>> {
        let signals = self.links.with_root(|root| root.session().state.signals.get().cloned()).flatten();
        signals.filter(|_| !self.supervisor.is_aborting())
    }

    /// Has `waker` woken by any signal, and delivers one that is pending.
    fn takes_signal_in_wait(&mut self, waker: &Waker) -> bool {
        if !self.listener.as_ref().is_some_and(|listener| listener.will_wake(waker)) {
            self.listener = None;
            self.listener =
                self.signals().map(|signals| Box::new(Listener::new(signals, self.links.number(), waker)));
        }
        self.listener.as_deref().is_some_and(Listener::has_heard)
            && self.signals().is_some_and(|signals| self.deliver(&signals))
    }

    /// Says whether the top engine has taken a signal.
    #[cold]
    fn deliver(&mut self, signals: &Signals) -> bool {
        match signals.deliver(self.links.top().machine()) {
            Delivery::None => return false,
            Delivery::Called => self.unblock(),
            Delivery::Throw(ball) => self.throw_in_top(Throw::ball(ball)),
        }
        true
    }

    #[cold]
    fn end_interrupted_step(&mut self) {
        self.supervisor.charge(self.links.top().machine());
        if let (_, false) = self.review() {
            let throw = self.supervisor.cut_short(&self.links);
            self.throw_in_top(throw);
        }
    }

    /// Acts on any limit that has run out. Gives the nearest deadline, and whether one had run out.
    fn review(&mut self) -> (Option<Instant>, bool) {
        let Review { throw, deadline } = self.supervisor.review(&mut self.links);
        (deadline, throw.map(|throw| self.throw_in_top(throw)).is_some())
    }

    #[cold]
    fn abort(&mut self, reason: Abort) {
        if let Some(throw) = self.supervisor.abort(reason, &mut self.links) {
            self.throw_in_top(throw);
        }
    }

    #[cold]
    fn throw_in_top(&mut self, throw: Throw) {
        self.unblock();
        self.links.top().machine().throw_on_resume(throw);
    }

    fn unblock(&mut self) {
        if let Some(Block::Busy(..)) = self.block.take() {
            deadlock::end_wait(self.links.number());
        }
        self.supervisor.end_wait(self.links.number());
    }

    /// Ready once the top engine can go on.
    #[inline(never)]
    fn poll_block(&mut self, waker: &Waker) -> Poll<()> {
        self.supervisor.charge(self.links.top().machine());
        if let Some(Block::Busy(op)) = self.block {
            self.unblock();
            self.operate(op);
        } else if self.poll_builtin(waker).is_ready() {
            self.unblock();
        }
        let Some(block) = self.block else { return Poll::Ready(()) };
        self.supervisor.wake_on_cancellation(self.links.number(), waker);
        let (deadline, has_thrown) = self.review();
        if has_thrown {
            return Poll::Ready(());
        }
        if matches!(block, Block::Wait) && self.takes_signal_in_wait(waker) {
            return Poll::Ready(());
        }
        let due = if let Block::Busy(..) = block { Some(Instant::now() + RETRY) } else { deadline };
        self.supervisor.wake_at(due, waker);
        self.links.machines().for_each(Machine::park);
        Poll::Pending
    }

    fn poll_builtin(&mut self, waker: &Waker) -> Poll<()> {
        let origin =
            &self.links.with_root(|root| root.session().clone()).expect("a chain that runs has a root");
        let (engine, machine) = self.links.top().handle_and_machine();
        machine.poll_wait(&WaitContext { waker, engine, origin, budget: &self.supervisor.budget })
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        if let Some(program) = self.begin_abort(Abort::Stopped) {
            self.pull(None);
            // The orphans include the callbacks of a Rust predicate whose frames are on another thread.
            program.state.engines.stop_orphans(self.puller);
        }
    }
}
