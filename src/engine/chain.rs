//! The driver: runs an engine, and the engines that it pulls from.
//!
//! ```text
//! links:  root -> pulls from -> ... -> top        only the top runs
//! ```
//!
//! The chain is data, so nesting deepens no native stack, and a whole chain can be paused and moved to
//! another thread. Fuel passes down with each pull and back up with each reply, which charges all
//! work to whoever is pulling.
//!
//! Engines that have called no Rust predicate cannot suspend a stack, so they take turns on one, and a
//! pull between them switches none.

use std::num::NonZeroU64;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Poll, Waker};

use hornpipe_runtime::{Fiber, ResumeError, block_on, on_spare_stack};

use super::claim::Claim;
use super::supervision::Supervision;
use super::{Budget, Engine};
use crate::error::{Abort, Throw};
use crate::machine::{Ending, Errand, Machine, Request};
use crate::term::{Atom, Functor, Handle, Term};

/// What came of running a chain.
pub(crate) enum Event {
    /// An answer or a yield.
    Term(Term),
    /// There are no more answers.
    Exhausted,
    /// An exception that nothing caught, and the predicates that were running. The engine is over.
    Raised(Term, Vec<(Atom, Functor)>),
    /// The engine is over.
    Aborted(Abort),
    /// The slice was used up.
    Paused,
    /// The chain has Rust frames suspended on another thread. Nothing was run.
    PinnedElsewhere,
}

/// What the top engine is held up by.
#[derive(Clone, Copy)]
pub(super) enum Block {
    Wait,
    /// The engine that it wants to visit is in another chain.
    Busy(Errand),
}

/// A root engine and its driver. Dropping it stops the engine, and runs its cleanup handlers.
pub(crate) struct Chain {
    /// Empty between pulls. Each link holds the handle of the next, and `root` that of the first.
    pub(super) links: Vec<Claim>,
    root: Handle,
    pub(super) number: NonZeroU64,
    pub(super) budget: Budget,
    pub(super) block: Option<Block>,
    /// The links below the top that have Rust frames suspended.
    pub(super) pinned: usize,
    pub(super) supervision: Supervision,
}

impl Chain {
    /// Drives a machine that has been started.
    pub(crate) fn new(machine: Machine, budget: Budget) -> Self {
        Self::around(Engine::create(machine), budget)
    }

    /// Drives an engine that exists.
    pub(crate) fn around(root: Handle, budget: Budget) -> Self {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        let number = NonZeroU64::MIN.saturating_add(NUMBERS.fetch_add(1, Ordering::Relaxed));
        Self {
            links: Vec::new(),
            root,
            number,
            budget,
            block: None,
            pinned: 0,
            supervision: Supervision::default(),
        }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Gives the root's machine to `action`, unless the engine is over or is running elsewhere.
    pub(crate) fn with_root<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> Option<T> {
        match self.links.first_mut() {
            Some(link) => Some(action(link.machine())),
            None => Some(action(Claim::take(&self.root, self.number).ok()?.fiber().as_mut()?.task_mut())),
        }
    }

    /// Whether Rust frames are suspended in the chain, which ties it to this thread.
    pub(crate) fn is_pinned(&mut self) -> bool {
        match self.links.last_mut() {
            Some(top) => self.pinned > 0 || top.live_fiber().is_pinned(),
            None => Claim::take(&self.root, self.number)
                .is_ok_and(|mut claim| claim.fiber().as_ref().is_some_and(Fiber::is_pinned)),
        }
    }

    /// Runs until the next event, and blocks the thread while the engine waits.
    /// With a `slice`, it pauses after about so many inferences.
    pub(crate) fn pull(&mut self, slice: Option<u64>) -> Event {
        match self.poll(Waker::noop(), slice) {
            Poll::Ready(event) => event,
            Poll::Pending => block_on(std::future::poll_fn(|context| self.poll(context.waker(), slice))),
        }
    }

    /// As `pull`, but gives `Pending` while the engine waits.
    pub(crate) fn poll(&mut self, waker: &Waker, slice: Option<u64>) -> Poll<Event> {
        if self.links.is_empty() {
            let Ok(mut claim) = Claim::take(&self.root, self.number) else {
                return self.supervision.retry_soon(waker);
            };
            if claim.fiber().is_none() {
                return Poll::Ready(Event::Exhausted);
            }
            self.links.push(claim);
        }
        let inspected = if self.pinned > 0 { 0 } else { self.links.len() - 1 };
        if self.links[inspected..].iter_mut().any(|link| link.live_fiber().is_pinned_elsewhere()) {
            return Poll::Ready(Event::PinnedElsewhere);
        }
        self.budget.start_clock();
        self.begin_slice(slice);
        let event = self.drive(waker);
        if event.is_ready() {
            self.budget.stop_clock();
        }
        event
    }

    #[inline]
    pub(super) fn top(&mut self) -> &mut Claim {
        self.links.last_mut().expect("a chain that runs has a root")
    }

    #[inline(never)]
    fn drive(&mut self, waker: &Waker) -> Poll<Event> {
        loop {
            if self.block.is_some() {
                std::task::ready!(self.poll_block(waker));
            }
            let patronage = self.extend_budget();
            let fiber = self.top().live_fiber();
            let request = match fiber.task().needs_fiber() {
                true => fiber.resume().map(Some),
                false => on_spare_stack(fiber.stack_size(), || self.relay()).map_err(ResumeError::NoStack),
            };
            drop(patronage);
            let Some(request) = request.transpose() else { continue };
            let ending = match request {
                Ok(request @ (Request::Answer | Request::Yield)) => {
                    let is_yield = matches!(request, Request::Yield);
                    if !self.hand_down(is_yield) {
                        if self.links.len() == 1 && !self.supervision.is_aborting() {
                            return Poll::Ready(self.hand_out(is_yield));
                        }
                        self.ignore_term(is_yield);
                    }
                    continue;
                }
                Ok(Request::Visit(errand)) => {
                    self.visit(errand);
                    continue;
                }
                Ok(Request::Checkpoint) if self.checkpoint() => return Poll::Ready(Event::Paused),
                Ok(Request::Checkpoint | Request::Fiber) => continue,
                Ok(Request::Wait) => {
                    self.block = Some(Block::Wait);
                    continue;
                }
                Ok(Request::Finished) => self.top().machine().take_ending(),
                Err(error) => self.ending_without_stack(&error),
            };
            if let Some(event) = self.finish(ending) {
                return Poll::Ready(event);
            }
        }
    }

    /// Runs engines that need no fiber while they only visit and answer each other. Gives any other request.
    #[inline(never)]
    fn relay(&mut self) -> Option<Request> {
        loop {
            let machine = self.top().machine();
            if machine.needs_fiber() {
                return None;
            }
            match machine.run_here() {
                Request::Visit(errand) => {
                    self.visit(errand);
                    if self.block.is_some() {
                        return None;
                    }
                }
                request @ (Request::Answer | Request::Yield) => {
                    if !self.hand_down(matches!(request, Request::Yield)) {
                        return Some(request);
                    }
                }
                request => return Some(request),
            }
        }
    }

    /// Takes the top engine off the chain, frees it if it is over, and gives its fuel to its asker.
    fn pop(&mut self, is_over: bool) {
        match &mut self.links[..] {
            [.., asker, top] => {
                asker.machine().burn_down_to(top.machine().fuel());
                self.pinned -= usize::from(asker.live_fiber().is_pinned());
            }
            _ => self.settle(),
        }
        if let (Some(mut link), true) = (self.links.pop(), is_over) {
            *link.fiber() = None;
        }
    }

    /// Gives an answer or a yield of the top engine to the engine that pulled, if there is one that waits.
    #[inline(always)]
    fn hand_down(&mut self, is_yield: bool) -> bool {
        let [.., asker, top] = &mut self.links[..] else { return false };
        if top.is_destroyed() {
            return false;
        }
        let (fiber, machine) = (asker.live_fiber(), top.machine());
        let (is_pinned, asker) = (fiber.is_pinned(), fiber.task_mut());
        asker.deliver(machine, is_yield);
        asker.bear_growth_of(machine);
        let is_last = !is_yield && machine.is_spent();
        if is_last || is_pinned {
            self.pop(is_last);
        } else {
            asker.burn_down_to(machine.fuel());
            self.links.pop();
        }
        true
    }

    /// Gives an answer or a yield of the root to the chain's owner.
    #[inline(never)]
    fn hand_out(&mut self, is_yield: bool) -> Event {
        let machine = self.top().machine();
        let (subject, is_last) = (machine.subject(), !is_yield && machine.is_spent());
        let term = Term::copy_from(&mut machine.heap, subject);
        self.pop(is_last);
        Event::Term(term)
    }

    /// An engine that is being stopped has nobody to yield to. It can answer only if a Rust predicate
    /// swallowed the abort.
    #[cold]
    fn ignore_term(&mut self, is_yield: bool) {
        if !is_yield {
            let reason = self.supervision.reason();
            self.top().machine().interrupt(Throw::abort(reason));
        }
    }

    #[inline(never)]
    fn finish(&mut self, ending: Ending) -> Option<Event> {
        let is_doomed = self.top().is_destroyed();
        let trace = if self.links.len() == 1 { self.top().machine().trace().to_vec() } else { Vec::new() };
        self.pop(true);
        let alarm = self.supervision.take_alarm(self.links.len());
        let Some(asker) = self.links.last_mut() else {
            return Some(match ending {
                _ if self.supervision.is_aborting() => Event::Aborted(self.supervision.reason()),
                Ending::Exhausted => Event::Exhausted,
                Ending::Raised(ball) => Event::Raised(ball, trace),
                Ending::Aborted(reason) => Event::Aborted(reason),
            });
        };
        let reply = match ending {
            Ending::Aborted(Abort::Alarm) if let Some(ball) = alarm => Err(Throw::ball(ball)),
            Ending::Aborted(Abort::Stopped) | Ending::Exhausted if is_doomed => Ok(true),
            Ending::Exhausted => Ok(false),
            Ending::Raised(ball) => Err(Throw::ball(ball)),
            Ending::Aborted(reason) => Err(Throw::abort(reason)),
        };
        asker.machine().reply(reply);
        None
    }

    #[cold]
    fn ending_without_stack(&mut self, error: &ResumeError) -> Ending {
        let heap = &mut self.top().machine().heap;
        match Throw::resource("native_stack").because(error).build(heap, None) {
            Ok(ball) => Ending::Raised(Term::copy_from(heap, ball)),
            Err(reason) => Ending::Aborted(reason),
        }
    }
}

impl Drop for Chain {
    fn drop(&mut self) {
        if self.links.is_empty() {
            let Ok(mut claim) = Claim::take(&self.root, self.number) else { return };
            claim.fiber().take_if(|fiber| !fiber.task().has_duties() && !fiber.is_pinned());
            if claim.fiber().is_none() {
                return;
            }
            self.links.push(claim);
        }
        self.abort(Abort::Stopped);
        self.pull(None);
        // Only a chain that is pinned to another thread is still here. Its stacks leak.
        while let Some(mut link) = self.links.pop() {
            *link.fiber() = None;
        }
    }
}
