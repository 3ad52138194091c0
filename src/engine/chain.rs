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
//! The driver runs on the stack of whoever pulls from the root. Each time round it resumes the top
//! engine's fiber, which suspends with a request.

use std::io;
use std::num::NonZeroU64;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Poll, Waker};

use hornpipe_runtime::{Pinning, block_on};

use super::claim::Claim;
use super::pulls::{Pull, Puller};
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
    pub(super) root: Handle,
    pub(super) number: NonZeroU64,
    pub(super) budget: Budget,
    pub(super) block: Option<Block>,
    pub(super) puller: Puller,
    /// How many links below the top are in the middle of a Rust predicate.
    pub(super) suspended_calls: usize,
    /// Whether an engine that it has pulled from may be pinned to this thread.
    pub(super) has_left_pinned: bool,
    /// A panic in host code that is to take the place of the next event.
    panic: Option<String>,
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
            puller: Puller::default(),
            suspended_calls: 0,
            has_left_pinned: false,
            panic: None,
            supervision: Supervision::default(),
        }
    }

    pub(crate) fn pulled_by(mut self, puller: Puller) -> Self {
        self.puller = puller;
        self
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

    /// Whether the suspended frames of a Rust predicate tie the chain to a thread in this way.
    #[inline]
    pub(super) fn is_pinned(&mut self, pinning: Pinning) -> bool {
        let first = if self.suspended_calls > 0 { 0 } else { self.links.len().saturating_sub(1) };
        self.links[first..].iter_mut().any(|link| link.machine().pinning() == pinning)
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
        // An engine that is being stopped goes on without frames that it cannot reach.
        if self.is_pinned(Pinning::Elsewhere) && !self.supervision.is_aborting() {
            return Poll::Ready(Event::PinnedElsewhere);
        }
        self.budget.start_clock();
        let _pull =
            Pull::begin((!self.supervision.is_aborting()).then(|| self.budget.as_enclosing()), self.puller);
        self.begin_slice(slice);
        let event = self.drive(waker);
        Pull::with_innermost(|pull| {
            self.has_left_pinned |= pull.has_left_pinned;
            if self.panic.is_none() {
                self.panic = pull.panic.take();
            }
        });
        if event.is_ready() {
            self.budget.stop_clock();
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
            let ending = match self.top().live_fiber().resume() {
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
                Ok(Request::Checkpoint) => continue,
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

    /// Takes the top engine off the chain, frees it if it is over, and gives its fuel to its asker.
    fn pop(&mut self, is_over: bool) {
        match &mut self.links[..] {
            [.., asker, top] => {
                asker.machine().burn_down_to(top.machine().fuel());
                self.suspended_calls -= usize::from(asker.machine().has_suspended_call());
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
        let (asker, machine) = (asker.machine(), top.machine());
        asker.deliver(machine, is_yield);
        asker.bear_growth_of(machine);
        let is_last = !is_yield && machine.is_spent();
        if is_last || asker.has_suspended_call() {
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
    fn ending_without_stack(&mut self, error: &io::Error) -> Ending {
        let heap = &mut self.top().machine().heap;
        match Throw::resource("native_stack").because(error).build(heap, None) {
            Ok(ball) => Ending::Raised(Term::copy_from(heap, ball)),
            Err(reason) => Ending::Aborted(reason),
        }
    }
}
