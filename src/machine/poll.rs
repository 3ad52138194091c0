//! The one poll, and the interrupts that it handles: woken goals, collection, the memory limit and
//! checkpoints with the driver.
//!
//! A call or a return compares the heap's length with `poll_at`, and a call also takes a unit of fuel.
//! To interrupt the machine, set `poll_at` to zero.

use std::sync::Arc;

use smallvec::SmallVec;

use super::choices::{Choice, ResourceEntry};
use super::{Machine, Request};
use crate::compile::HEAP_MARGIN;
use crate::error::Throw;
use crate::limits::{SoftLimit, alerts};
use crate::term::{Cell, Functor, atoms, system};

/// The value of `poll_at` when woken goals are the only interrupt.
pub(super) const ONLY_WOKEN: usize = 1;
const CELL: usize = size_of::<Cell>();
/// The cells between collections when little is live. It starts small, for the sake of swarms of
/// engines, and doubles with each collection up to what fits a processor's cache.
const FIRST_NURSERY: usize = 256;
const LAST_NURSERY: usize = 32 << 10;
/// The engines of one query compete for that cache, so they divide this many cells among them.
const ALL_NURSERIES: usize = 256 << 10;
/// Roughly what a global variable takes off the heap, with its name.
const GLOBAL_BYTES: usize = 128;
/// Under stress a machine with fewer live cells than this collects at every poll.
const ALWAYS_STRESSED: usize = 1000;
/// The largest memory limit. Offsets could address more: it only keeps sums of sizes from overflowing.
const MAX_LIMIT: usize = 1 << 46;

pub(super) struct Memory {
    pub(super) limit: usize,
    /// Bytes outside the heap that a collection might free, besides those of the heap's holds.
    pub(super) off_heap: usize,
    /// The load, in cells, at which to collect.
    collect_at: usize,
    /// What `poll_at` would be if no goals had been woken.
    memory_poll_at: usize,
    /// Once the heap's holds weigh more bytes than this, the return from a builtin is interrupted.
    holds_at: usize,
    /// The bytes in use after the last collection.
    live: usize,
    /// The bytes that the session's account has been charged for this machine.
    charged: usize,
    /// The bytes by which the heap has grown since the driver last asked.
    growth: usize,
    collections: u32,
    soft_limit: SoftLimit,
    /// Under stress, the polls to let pass, so that large heaps do not take quadratic time.
    polls_to_skip: u32,
}

impl Memory {
    pub(super) fn new(limit: usize) -> Self {
        let (limit, collect_at) = (limit.min(MAX_LIMIT), FIRST_NURSERY);
        Self {
            limit,
            off_heap: 0,
            collect_at,
            memory_poll_at: 0,
            holds_at: 0,
            live: 0,
            charged: 0,
            growth: 0,
            collections: 0,
            soft_limit: SoftLimit::default(),
            polls_to_skip: 0,
        }
    }
}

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

    /// Interrupts if the builtin took holds on large things, or an alert came meanwhile: neither shows
    /// in the use of fuel or heap.
    #[inline(always)]
    pub(super) fn check_after_builtin(&mut self) {
        if self.heap.holds.bytes() > self.memory.holds_at {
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
        if !self.woken.is_empty() {
            self.defer_woken();
            if self.poll_at == ONLY_WOKEN && self.heap.len() < self.memory.memory_poll_at {
                self.poll_at = self.memory.memory_poll_at;
                return None;
            }
        }
        self.check_memory()
    }

    #[inline(never)]
    fn check_memory(&mut self) -> Option<Request> {
        let awaits_cleanup = self.extras.as_ref().is_some_and(|extras| extras.deferred_abort.is_some())
            && self.check_deferred_abort();
        while let Some(record) = self.extras.as_mut().and_then(|extras| extras.due.pop()) {
            let goal = self.heap.load(&record);
            self.then_call_system(system::RUN_UNDO, &[goal]);
        }
        let is_stressed = self.program().is_stressed();
        if is_stressed {
            self.memory.polls_to_skip = self.memory.polls_to_skip.saturating_sub(1);
        }
        let is_due = self.load() >= self.memory.collect_at || is_stressed && self.memory.polls_to_skip == 0;
        if is_due || self.bytes_used() > self.allowance() {
            self.collect_or_raise();
        }
        self.settle_account();
        self.occurs_check = self.program().occurs_check();

        let room = self.heap.cells.capacity();
        self.heap.cells.reserve(HEAP_MARGIN + 1);
        self.memory.growth += (self.heap.cells.capacity() - room) * CELL;
        let slack = self.memory.collect_at.saturating_sub(self.load());
        self.memory.holds_at = self.heap.holds.bytes() + slack * CELL;
        self.poll_at = (self.heap.len() + slack).min(self.heap.cells.capacity() - HEAP_MARGIN);
        if is_stressed || awaits_cleanup || self.extras.as_ref().is_some_and(|extras| !extras.due.is_empty())
        {
            self.poll_at = 0;
        }
        self.memory.memory_poll_at = self.poll_at;
        self.needs_driver().then_some(Request::Checkpoint)
    }

    /// Defers a call of `attr_unify_hook/2` for each attribute, to run in the order of the bindings.
    fn defer_woken(&mut self) {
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

    /// What a collection could reduce, in cells.
    fn load(&self) -> usize {
        self.heap.len() + self.trail.len() + (self.heap.holds.bytes() + self.memory.off_heap) / CELL
    }

    /// The memory that counts towards the limit.
    pub(crate) fn bytes_used(&self) -> usize {
        let extras = self.extras.as_deref().map_or(0, |extras| {
            let bags = extras.bags.iter().map(|bag| bag.arena.len() * CELL + bag.arena.holds.bytes());
            bags.sum::<usize>()
                + extras.resources.len() * size_of::<ResourceEntry>()
                + extras.undo_bytes
                + extras.globals.len() * GLOBAL_BYTES
        });
        let cells = self.heap.len() + self.trail.len() + self.e.max(self.protected);
        size_of::<Self>()
            + cells * CELL
            + self.choices.len() * size_of::<Choice>()
            + self.heap.holds.bytes()
            + extras
    }

    /// The most that this machine may use, given what the rest of its query uses.
    fn allowance(&self) -> usize {
        let share = self
            .session
            .memory_left()
            .map_or(usize::MAX, |left| self.memory.charged.saturating_add_signed(left));
        self.memory.limit.min(share)
    }

    fn collect_or_raise(&mut self) {
        self.collect();
        // The soft limit raises the error early, because close to the limit the machine
        // would do little but collect.
        let (used, allowance) = (self.bytes_used(), self.allowance());
        if self.memory.soft_limit.refuses(used.min(allowance), allowance) || used > allowance {
            self.raise(Throw::resource("memory"), None, None);
            // Unifying the ball with the catcher can wake goals.
            self.defer_woken();
            self.collect();
        }
        let (load, live) = (self.load(), self.bytes_used());
        let share = ALL_NURSERIES / Arc::strong_count(&self.session);
        let nursery = (FIRST_NURSERY << self.memory.collections.min(16)).min(LAST_NURSERY).min(share);
        // The room until the next collection is in proportion to the live data: three times as much at
        // first, and less for a large heap.
        let work = live / CELL;
        let room = nursery.max((3 * work).min(work + (1 << 20)));
        let room = room.min(self.allowance().saturating_sub(live) / CELL).max(FIRST_NURSERY);
        self.memory.collect_at = load + room;
        self.memory.live = live;
        self.memory.collections = self.memory.collections.saturating_add(1);
        self.memory.polls_to_skip = (work.saturating_sub(ALWAYS_STRESSED) / 16) as u32;
        if self.heap.cells.capacity() > 4 * (self.memory.collect_at + HEAP_MARGIN) {
            self.heap.cells.shrink_to(self.memory.collect_at + 2 * HEAP_MARGIN);
        }
    }

    pub(super) fn settle_account(&mut self) {
        if self.session.memory_limit().is_some() {
            // A small engine takes several times what it uses, in spare room and allocations.
            let used = self.bytes_used().max(3 * size_of::<Self>());
            self.session.adjust(used as isize - self.memory.charged as isize);
            self.memory.charged = used;
        }
    }

    /// Raises a resource error unless `bytes` more fit within the limit. A builtin calls this before it
    /// makes anything whose size an argument chooses.
    #[inline]
    pub(crate) fn reserve_bytes(&self, bytes: usize) -> Result<(), Throw> {
        // Only what was live at the last collection counts, since the rest may be garbage.
        let fits = self.memory.live.min(self.heap.len() * CELL).saturating_add(bytes) <= self.allowance();
        if fits { Ok(()) } else { Err(Throw::resource("memory")) }
    }

    /// As `reserve_bytes`, for cells on the heap.
    #[inline]
    pub(crate) fn reserve(&mut self, cells: usize) -> Result<(), Throw> {
        self.reserve_bytes(cells.saturating_mul(CELL))?;
        self.heap.cells.try_reserve(cells + HEAP_MARGIN).map_err(|_| Throw::resource("memory"))
    }

    /// Has the heap collected as soon as the running builtin returns.
    pub(crate) fn collect_soon(&mut self) {
        self.memory.collect_at = 0;
        self.poll_at = 0;
    }

    /// Has the next poll look at the flags again.
    pub(crate) fn reread_flags(&mut self) {
        self.poll_at = 0;
    }

    pub(crate) fn collections(&self) -> u32 {
        self.memory.collections
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.memory.limit
    }

    pub(crate) fn set_memory_limit(&mut self, bytes: usize) {
        self.memory.limit = bytes.min(MAX_LIMIT);
        self.poll_at = 0;
    }

    /// Brings the next collection closer, because a handle that it may free has grown.
    #[inline]
    pub(crate) fn note_off_heap(&mut self, bytes: usize) {
        self.memory.off_heap += bytes;
        self.memory.memory_poll_at = self.memory.memory_poll_at.saturating_sub(bytes / CELL);
        self.poll_at = self.poll_at.min(self.memory.memory_poll_at);
    }

    /// Brings this machine's next collection closer by the growth of `child`, an engine
    /// that it may be able to free.
    #[inline]
    pub(crate) fn count_growth_of(&mut self, child: &mut Self) {
        if child.memory.growth != 0 {
            self.note_off_heap(std::mem::take(&mut child.memory.growth));
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        self.session.adjust(-(self.memory.charged as isize));
        self.end_scratch();
        self.save_globals();
    }
}
