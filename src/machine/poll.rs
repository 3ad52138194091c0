//! The one poll, and the interrupts that it handles: woken goals, collection, the memory limit and
//! checkpoints with the driver.
//!
//! A call or a return compares the heap's length with `poll_at`, and a call also takes a unit of fuel.
//! To interrupt the machine, set `poll_at` to zero.

use smallvec::SmallVec;

use super::memory::MAX_LIMIT;
use super::{Machine, Request};
use crate::compile::HEAP_MARGIN;
use crate::limits::{self, Deadlines, alerts};
use crate::term::{Cell, Functor, atoms, system};

/// The value of `poll_at` when woken goals are the only interrupt.
pub(super) const ONLY_WOKEN: usize = 1;
/// The machine looks at its memory whenever reservations have grown by this many bytes.
const GROWTH_PER_POLL: usize = 8 << 10;

impl Machine {
    /// Counts an inference that is not a call.
    #[inline(always)]
    pub(super) fn tick(&mut self) {
        self.fuel -= 1;
        if self.fuel < 0 {
            self.poll_at = 0;
        }
    }

    /// Charges `inferences` units of fuel for the work of a builtin that has run long.
    pub(crate) fn spend(&mut self, inferences: usize) {
        self.fuel -= inferences.min(MAX_LIMIT) as i64;
        if self.fuel < 0 {
            self.poll_at = 0;
        }
    }

    #[inline(always)]
    pub(super) fn has_interrupt(&self) -> bool {
        self.heap.len() >= self.poll_at
    }

    /// Interrupts if the builtin made or took hold of large things, or an alert came meanwhile: none of
    /// these shows in the use of fuel or heap.
    #[inline(always)]
    pub(super) fn check_after_builtin(&mut self) {
        if self.heap.holds.bytes() > self.memory.holds_at || limits::growth() > GROWTH_PER_POLL {
            self.poll_at = 0;
        }
        self.check_alerts();
    }

    /// Interrupts if there is a new alert. Call it with any step whose time depends on the size of a term.
    #[inline(always)]
    pub(super) fn check_alerts(&mut self) {
        if self.alerts != alerts() {
            self.poll_at = 0;
        }
    }

    /// Has the next poll go to the driver.
    pub(super) fn request_checkpoint(&mut self) {
        (self.alerts, self.poll_at) = (self.alerts.wrapping_sub(1), 0);
    }

    #[inline]
    pub(super) fn needs_driver(&self) -> bool {
        self.fuel < 0 || self.alerts != alerts()
    }

    /// Makes [`HEAP_MARGIN`] cells free again, after taking more of the heap than the compiler counted.
    #[inline]
    pub(super) fn keep_margin(&mut self) {
        self.heap.cells.reserve(HEAP_MARGIN);
    }

    /// Handles every pending interrupt, and gives a request if the driver is needed. No register may be live.
    #[inline(never)]
    pub(super) fn handle_interrupts(&mut self) -> Option<Request> {
        if let Some(request) = self.suspension.request.take() {
            return Some(request);
        }
        if !self.woken.is_empty() {
            self.defer_woken();
            if self.poll_at == ONLY_WOKEN && self.heap.len() < self.memory.poll_at {
                self.poll_at = self.memory.poll_at;
                return None;
            }
        }
        self.handle_other_interrupts()
    }

    #[inline(never)]
    fn handle_other_interrupts(&mut self) -> Option<Request> {
        let awaits_cleanup = self.extras.as_ref().is_some_and(|extras| extras.deferred_abort.is_some())
            && self.check_deferred_abort();
        while let Some(record) = self.extras.as_mut().and_then(|extras| extras.due.pop()) {
            let goal = self.heap.load(&record);
            self.then_call_system(system::RUN_UNDO, &[goal]);
        }
        let is_stressed = self.program().is_stressed();
        self.check_memory(is_stressed);
        self.occurs_check = self.program().occurs_check();
        self.evaluator.settings = self.program().arithmetic();
        self.reread_native_flag();
        if is_stressed || awaits_cleanup || self.extras.as_ref().is_some_and(|extras| !extras.due.is_empty())
        {
            self.poll_at = 0;
        }
        self.memory.poll_at = self.poll_at;
        self.suspension.request.take().or_else(|| self.needs_driver().then_some(Request::Checkpoint))
    }

    /// Defers a call of `attr_unify_hook/2` for each attribute, to run in the order of the bindings.
    pub(super) fn defer_woken(&mut self) {
        while let Some([attributes, other]) = self.woken.pop() {
            match self.graph().unpack(attributes, atoms::ATT) {
                Some([module, value, Cell::NIL]) => self.defer_hook(module, value, other),
                _ => self.defer_hooks(attributes, other),
            }
        }
    }

    #[inline(never)]
    fn defer_hooks(&mut self, mut attributes: Cell, other: Cell) {
        let mut hooks = SmallVec::<[_; 4]>::new();
        // The length test ends the loop on a cyclic `att/3` chain: no other can be longer than the heap.
        while let Some([module, value, rest]) = self.graph().unpack(attributes, atoms::ATT)
            && hooks.len() < self.heap.len()
        {
            hooks.push((module, value));
            attributes = rest;
        }
        hooks.into_iter().rev().for_each(|(module, value)| self.defer_hook(module, value, other));
    }

    #[inline(always)]
    fn defer_hook(&mut self, module: Cell, value: Cell, other: Cell) {
        let module = self.deref(module).as_atom().unwrap_or(atoms::USER);
        self.tick();
        self.defer(self.predicate(module, Functor::new(atoms::UNIFY_HOOK, 2)), &[value, other]);
    }

    /// Has the next poll look at the flags again.
    pub(crate) fn reread_flags(&mut self) {
        self.poll_at = 0;
    }

    /// Has the driver look at the alarms again, because this machine may have left one that is armed.
    /// Until then no alarm interrupts a step.
    #[cold]
    pub(crate) fn forget_alarms(&mut self) {
        let deadlines = limits::deadlines();
        if deadlines.alarm.is_some() {
            limits::set_deadlines(Deadlines { alarm: None, ..deadlines });
            self.request_checkpoint();
        }
    }
}
