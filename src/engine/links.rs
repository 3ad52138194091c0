//! The engines of a chain, and what one asks to have done to another: a pull, a post or a destruction.
//!
//! ```text
//! root -> pulls from -> ... -> top        only the top runs
//! ```
//!
//! A guard does not keep its engine alive. `root` keeps the first, and each machine's heap keeps the
//! next, as the subject of its request. A machine below the top does not run, so it does not collect.
#![allow(unsafe_code)]

use std::io;
use std::num::NonZeroU64;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};

use hornpipe_runtime::{Fiber, Pinning, ResumeError};

use super::deadlock;
use super::guard::{Engine, EngineGuard};
use crate::error::Throw;
use crate::limits::Abort;
use crate::machine::{EngineOp, Machine, Request};
use crate::term::{Cell, Handle, Shared};

/// Bounds the suspended calls of Rust predicates in one chain, since each keeps a native stack.
const MAX_SUSPENDED_CALLS: usize = 200;
/// Bounds the engines in one chain. Each has a memory limit of its own, so nothing else
/// stops endless nesting.
const MAX_DEPTH: usize = 1_000_000;

pub(super) struct Links {
    /// The engines from the root to the top. Empty between pulls.
    guards: Vec<EngineGuard>,
    root: Handle,
    number: NonZeroU64,
    /// How many engines below the top are in the middle of a Rust predicate.
    suspended_calls: usize,
}

/// The fiber of the last guard.
type Top = NonNull<Fiber<Machine>>;

/// Another chain is running the engine that is wanted.
pub(super) struct Busy;

impl Links {
    pub(super) fn new(root: Handle) -> Self {
        static NUMBERS: AtomicU64 = AtomicU64::new(0);
        let number = NonZeroU64::MIN.saturating_add(NUMBERS.fetch_add(1, Ordering::Relaxed));
        Self { guards: Vec::new(), root, number, suspended_calls: 0 }
    }

    /// A number that no other chain has.
    pub(super) fn number(&self) -> u64 {
        self.number.get()
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.guards.len()
    }

    /// If the chain is empty, makes the root its top, provided that `is_wanted` says so.
    /// Says whether there is a top.
    #[inline]
    pub(super) fn enter_root(
        &mut self,
        is_wanted: impl FnOnce(&mut EngineGuard) -> bool,
    ) -> Result<bool, Busy> {
        if self.guards.is_empty() {
            // SAFETY: `root` outlives the guards.
            let mut guard = unsafe { EngineGuard::take(&self.root, self.number) }.map_err(|_| Busy)?;
            if is_wanted(&mut guard) {
                self.guards.push(guard);
            }
        }
        Ok(!self.guards.is_empty())
    }

    /// Gives the root's machine to `action`, unless the engine is over or is running elsewhere.
    pub(super) fn with_root<T>(&mut self, action: impl FnOnce(&mut Machine) -> T) -> Option<T> {
        if let Some(guard) = self.guards.first_mut() {
            return Some(action(guard.machine()));
        }
        // SAFETY: `root` outlives this call.
        let mut guard = unsafe { EngineGuard::take(&self.root, self.number) }.ok()?;
        Some(action(guard.fiber().as_mut()?.task_mut()))
    }

    #[inline]
    pub(super) fn top(&mut self) -> &mut EngineGuard {
        self.guards.last_mut().expect("a chain that runs has a root")
    }

    /// The machines, from the root up.
    #[inline]
    pub(super) fn machines(&mut self) -> impl Iterator<Item = &mut Machine> {
        self.guards.iter_mut().map(EngineGuard::machine)
    }

    /// Whether some engine is in the middle of a Rust predicate.
    pub(super) fn has_suspended_call(&mut self) -> bool {
        self.suspended_calls > 0 || self.top().machine().has_suspended_call()
    }

    /// Whether the suspended frames of some Rust predicate in the chain have this `pinning`.
    #[inline]
    pub(super) fn is_pinned(&mut self, pinning: Pinning) -> bool {
        let first = if self.suspended_calls > 0 { 0 } else { self.guards.len().saturating_sub(1) };
        self.guards[first..].iter_mut().any(|guard| guard.machine().pinning() == pinning)
    }

    /// Takes the top engine off, frees it if it is over, and gives its fuel to the one below.
    pub(super) fn pop(&mut self, is_over: bool) {
        if let [.., caller, top] = &mut self.guards[..] {
            caller.machine().set_fuel(top.machine().fuel());
            self.suspended_calls -= usize::from(caller.machine().has_suspended_call());
        }
        if let (Some(mut guard), true) = (self.guards.pop(), is_over) {
            guard.free();
        }
    }

    /// Resumes the top engine, and serves its operations on others and their replies, until some request needs
    /// the rest of the driver. An operation comes out only if its engine is [`Busy`], and the chain then counts
    /// as waiting, until [`deadlock::end_wait`].
    #[inline(always)]
    pub(super) fn run(&mut self) -> io::Result<Request> {
        let mut top = self.top().fiber_pointer();
        loop {
            // SAFETY: `top` is the fiber of the last guard, which nothing else uses meanwhile.
            let fiber = unsafe { top.as_mut() };
            let request = fiber.resume()?;
            let next = match request {
                Request::Engine(op) => self.operate_for(fiber.task_mut().into(), op).ok(),
                Request::Yield => self.deliver(fiber.task_mut().into(), true),
                Request::Answer => self.deliver(fiber.task_mut().into(), false),
                _ => None,
            };
            let Some(next) = next else { return Ok(request) };
            top = next;
        }
    }

    /// Gives an answer or a yield of the top engine to the one below, which becomes the top. Does nothing if no
    /// engine is waiting for the term.
    #[inline(always)]
    fn deliver(&mut self, mut top: NonNull<Machine>, is_yield: bool) -> Option<Top> {
        let [.., below, guard] = &mut self.guards[..] else { return None };
        if guard.is_destroyed() {
            return None;
        }
        // SAFETY: `top` is the machine of the last guard.
        let (fiber, machine) = (below.live_fiber(), unsafe { top.as_mut() });
        let caller = fiber.task_mut();
        caller.deliver(machine, is_yield);
        caller.count_growth_of(machine);
        let is_last = !is_yield && machine.is_exhausted();
        if is_last || caller.has_suspended_call() {
            self.pop(is_last);
            return Some(self.top().fiber_pointer());
        }
        caller.set_fuel(machine.fuel());
        let next = fiber.into();
        self.guards.pop();
        Some(next)
    }

    /// Does an operation again that was [`Busy`].
    pub(super) fn operate(&mut self, op: EngineOp) -> Result<(), Busy> {
        let top = self.top().machine().into();
        self.operate_for(top, op).map(drop)
    }

    /// Does the top engine's operation on its subject, which becomes the top if it must run.
    #[inline(always)]
    fn operate_for(&mut self, mut top: NonNull<Machine>, op: EngineOp) -> Result<Top, Busy> {
        // SAFETY: `top` is the machine of the last guard. This borrow ends before the guards give it again.
        let caller = unsafe { top.as_mut() };
        let handle = caller.graph().handle(caller.subject()).expect("the subject is a handle");
        let Some(engine) = handle.get::<Engine>().filter(|engine| engine.exists_for(caller)) else {
            refuse_subject(caller);
            return Ok(self.top().fiber_pointer());
        };
        // SAFETY: the caller's heap holds the handle, and is not collected while the guard is above it.
        match unsafe { EngineGuard::take_engine(handle, engine, self.number) } {
            Ok(mut guard) => {
                let is_plain =
                    self.guards.len() < MAX_DEPTH && op != EngineOp::Destroy && !caller.has_suspended_call();
                match guard.fiber() {
                    Some(fiber) if is_plain && !fiber.task().has_suspended_call() => {
                        if prepare(op, caller, fiber.task_mut()) {
                            let next = fiber.into();
                            self.guards.push(guard);
                            return Ok(next);
                        }
                    }
                    _ => self.operate_slowly(guard, op),
                }
            }
            Err(owner) => self.operate_on_running(op, owner)?,
        }
        Ok(self.top().fiber_pointer())
    }

    /// The rare cases of `operate`: a destruction, an engine that is over, a chain at its greatest
    /// depth, and a suspended Rust predicate in either engine.
    #[inline(never)]
    fn operate_slowly(&mut self, mut guard: EngineGuard, op: EngineOp) {
        let (suspended_calls, depth) = (self.suspended_calls, self.guards.len());
        let caller = self.top().machine();
        if op == EngineOp::Destroy {
            guard.mark_destroyed();
            caller.program().state.engines.remove_alias(guard.handle().serial());
            guard.free_unless_it_needs_stopping();
        }
        let Some(target) = guard.fiber().as_mut().map(Fiber::task_mut) else {
            return caller.reply(Ok(matches!(op, EngineOp::Post | EngineOp::Destroy)));
        };
        let refusal = if op == EngineOp::Destroy {
            None
        } else if target.pinning() == Pinning::Elsewhere {
            Some(
                Throw::permission("resume", "engine", caller.subject()).because(ResumeError::PinnedElsewhere),
            )
        } else if caller.has_suspended_call() && suspended_calls >= MAX_SUSPENDED_CALLS {
            Some(Throw::resource("native_stack"))
        } else {
            (depth >= MAX_DEPTH).then(|| Throw::resource("nested_engines"))
        };
        if let Some(refusal) = refusal {
            caller.reply(Err(refusal));
        } else if prepare(op, caller, target) {
            self.suspended_calls += usize::from(caller.has_suspended_call());
            self.guards.push(guard);
        }
    }

    /// An operation on an engine that the chain `owner` is running. Gives `Busy` to wait for it, unless
    /// that would deadlock: then only a post can be done, and only to an engine of this chain.
    #[cold]
    fn operate_on_running(&mut self, op: EngineOp, owner: u64) -> Result<(), Busy> {
        if deadlock::begin_wait(self.number(), owner) {
            return Err(Busy);
        }
        let caller = self.top().machine();
        let engine = caller.subject();
        let message = (op == EngineOp::Post).then(|| caller.message());
        let target = self.guards.iter_mut().find(|guard| guard.handle().cell() == engine);
        let reply = match (target.map(|guard| guard.machine().mailbox()), message) {
            (Some(Some(_)), Some(_)) => Err(already_posted(engine)),
            (Some(mailbox), Some(message)) => {
                *mailbox = Some(message);
                Ok(true)
            }
            _ if op == EngineOp::Destroy => Err(Throw::permission("destroy", "engine", engine)),
            _ => Err(Throw::permission("resume", "engine", engine).because("it is already running")),
        };
        self.top().machine().reply(reply);
        Ok(())
    }
}

/// Releases the top first, since each engine may be all that keeps the next alive.
impl Drop for Links {
    fn drop(&mut self) {
        while self.guards.pop().is_some() {}
    }
}

/// Does the part of an operation that needs no running, and says whether `target` must run.
#[inline(always)]
fn prepare(op: EngineOp, caller: &mut Machine, target: &mut Machine) -> bool {
    target.take_over_from(caller);
    if op == EngineOp::Pull {
        return true;
    }
    if op == EngineOp::Destroy {
        target.throw_on_resume(Throw::abort(Abort::Stopped));
        return true;
    }
    if target.mailbox().is_some() {
        caller.reply(Err(already_posted(caller.subject())));
        return false;
    }
    *target.mailbox() = Some(caller.message());
    op == EngineOp::PostAndPull
}

#[cold]
fn refuse_subject(caller: &mut Machine) {
    let subject = caller.subject();
    let is_engine = caller.graph().handle(subject).and_then(Shared::get::<Engine>).is_some();
    caller.reply(Err(if is_engine {
        Throw::existence("engine", subject)
    } else {
        Throw::expected("engine", subject)
    }));
}

#[cold]
fn already_posted(engine: Cell) -> Throw {
    Throw::permission("post_to", "engine", engine).because("a term is already waiting")
}
