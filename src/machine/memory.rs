//! A machine's memory: when to collect it, what its query is charged for it, and when it is too much.
//!
//! Two limits apply. The engine's own counts its stacks, and the atoms and handles that its heap holds.
//! Its query's account is charged for the stacks alone, since all else has a reservation of its own.

use std::sync::Arc;

use super::choices::{Choice, ResourceEntry};
use super::collector::Collection;
use super::{Ending, Extras, Machine};
use crate::compile::HEAP_MARGIN;
use crate::error::Throw;
use crate::limits::{Abort, Account, Reservation, SoftLimit, take_growth};
use crate::state::EngineState;
use crate::term::Cell;

pub(super) const CELL: usize = size_of::<Cell>();
/// The cells between collections when little is live. It starts small, for the sake of swarms of
/// engines, and doubles with each collection up to what fits a processor's cache.
const FIRST_NURSERY: usize = 256;
const LAST_NURSERY: usize = 32 << 10;
/// The engines of one query compete for that cache, so they divide this many cells among them.
const ALL_NURSERIES: usize = 256 << 10;
/// The cells between collections of the young generation, unless its roots call for more.
const YOUNG_CELLS: usize = 256 << 10;
const MAX_YOUNG_DOUBLINGS: u8 = 6;
/// Under stress this many collections of the young generation come between two full ones.
const YOUNG_UNDER_STRESS: u32 = 2;
/// What an entry of a machine's hash tables takes, with the room to spare.
const ENTRY_BYTES: usize = 48;
/// What the allocator adds to the blocks of a machine.
const BLOCK_HEADERS: usize = 64;
/// Spare room up to this size is charged in full, which is all that an idle engine has.
const SMALL_SPARE: usize = 4 << 10;
/// Under stress a machine with fewer live cells than this collects at every poll.
const ALWAYS_STRESSED: usize = 1000;
/// The largest memory limit. Offsets could address more: it only keeps sums of sizes from overflowing.
pub(super) const MAX_LIMIT: usize = 1 << 46;

pub(super) struct Memory {
    pub(super) limit: usize,
    reservation: Reservation,
    /// The bytes reserved since the last collection, by this machine or by the engines that it has pulled
    /// from. A collection might free them.
    off_heap: usize,
    /// The bytes that the heap held after the last collection.
    held: usize,
    /// The load, in cells, at which to collect.
    collect_at: usize,
    /// The load from which a collection is a full one.
    full_at: usize,
    /// What `poll_at` would be if no goals had been woken.
    pub(super) poll_at: usize,
    /// Once the heap's holds keep more bytes than this, the return from a builtin is interrupted.
    pub(super) holds_at: usize,
    /// The bytes in use after the last collection.
    live: usize,
    /// The heap's capacity when the reservation was last brought up to date.
    capacity: usize,
    /// How far the machine and what it has made have grown past the size that its puller knows of.
    growth: isize,
    /// The kilobytes reserved since `take_grown`.
    grown: u32,
    collections: u32,
    /// How often the wait for a young collection has been doubled.
    young_doublings: u8,
    pub(super) soft_limit: SoftLimit,
    /// Under stress, the polls to let pass, so that large heaps do not take quadratic time.
    polls_to_skip: u32,
}

impl Memory {
    pub(super) fn new(account: Option<&Arc<Account>>) -> Self {
        const DEFAULT_LIMIT: usize = 1 << 30;
        Self {
            limit: account.map_or(DEFAULT_LIMIT, |account| account.limit().min(MAX_LIMIT)),
            reservation: Reservation::in_account(account.cloned(), 0),
            off_heap: 0,
            held: 0,
            collect_at: FIRST_NURSERY,
            full_at: FIRST_NURSERY,
            poll_at: 0,
            holds_at: 0,
            live: 0,
            capacity: 0,
            growth: 0,
            grown: 0,
            collections: 0,
            young_doublings: 0,
            soft_limit: SoftLimit::default(),
            polls_to_skip: 0,
        }
    }

    /// The most that the machine's stacks may take, given what the rest of its query uses.
    #[inline]
    fn share(&self) -> usize {
        self.reservation.account().map_or(usize::MAX, |account| account.room_for(&self.reservation))
    }
}

impl Machine {
    /// What a collection could reduce, in cells.
    fn load(&self) -> usize {
        // What the machine has made, it mostly holds too.
        let outside = self.heap.holds.bytes().max(self.memory.held + self.memory.off_heap);
        let remembered = self.extras.as_ref().map_or(0, |extras| extras.remembered.len());
        self.heap.len() + self.trail.len() + remembered + outside / CELL
    }

    /// The bytes in use of the machine's stacks and tables. The engine's handle pays for the machine itself.
    fn own_bytes(&self) -> usize {
        let extras = self.extras.as_deref().map_or(0, |extras| {
            size_of::<Extras>()
                + extras.state.as_ref().map_or(0, |_| size_of::<EngineState>())
                + extras.bags.bytes()
                + size_of_val(&*extras.remembered)
                + extras.resources.len() * size_of::<ResourceEntry>()
                + (extras.globals.len() + extras.kept.len() + extras.aliases.len()) * ENTRY_BYTES
        });
        let cells = self.heap.len() + self.trail.len() + self.e.max(self.protected);
        cells * CELL + self.choices.len() * size_of::<Choice>() + self.heap.holds.table_bytes() + extras
    }

    /// The bytes that the stacks have room for and are not using.
    fn spare_bytes(&self) -> usize {
        fn spare<T>(stack: &Vec<T>) -> usize {
            (stack.capacity() - stack.len()) * size_of::<T>()
        }
        let extras = self.extras.as_deref().map_or(0, |extras| {
            spare(&extras.resources) + spare(&extras.undos) + spare(&extras.due) + extras.bags.spare_bytes()
        });
        let frames = (self.stack.capacity() - self.e.max(self.protected)) * CELL;
        spare(&self.heap.cells)
            + spare(&self.trail)
            + spare(&self.choices)
            + spare(&self.woken)
            + frames
            + extras
    }

    /// The memory that counts towards the engine's own limit.
    pub(crate) fn bytes_used(&self) -> usize {
        let kept = self.extras.as_deref().map_or(0, |extras| extras.undo_bytes + extras.bags.held_bytes());
        size_of::<Self>() + self.own_bytes() + self.heap.holds.bytes() + kept
    }

    /// The bytes in use on the heap, in frames and choicepoints, and on the trail.
    pub(crate) fn stack_bytes(&self) -> [usize; 3] {
        let local = self.e.max(self.protected) * CELL + self.choices.len() * size_of::<Choice>();
        [self.heap.len() * CELL, local, self.trail.len() * CELL]
    }

    /// Makes the first reservation, which the creator sees as its own growth.
    pub(super) fn open_account(&mut self) {
        self.settle_account();
        self.memory.growth = 0;
    }

    /// Brings the reservation up to date. Stacks grow by doubling, so it counts only as much of a large
    /// spare room as makes up half of their capacity.
    fn settle_account(&mut self) {
        let (used, spare) = (self.own_bytes(), self.spare_bytes());
        let bytes = BLOCK_HEADERS + (used + spare.min(SMALL_SPARE)).max((used + spare) / 2);
        self.memory.growth += bytes as isize - self.memory.reservation.bytes() as isize;
        self.memory.reservation.resize(bytes);
        self.memory.capacity = self.heap.cells.capacity();
    }

    /// Collects if that is due, raises an error if too much is left, and sets the next poll.
    pub(super) fn check_memory(&mut self, is_stressed: bool) {
        self.count_off_heap(take_growth());
        if is_stressed {
            self.memory.polls_to_skip = self.memory.polls_to_skip.saturating_sub(1);
        }
        if self.old == 0 {
            self.memory.collect_at = self.memory.full_at;
        }
        let is_due = self.load() >= self.memory.collect_at || is_stressed && self.memory.polls_to_skip == 0;
        let (used, limit) = self.tightest_limit();
        let is_full_due = self.load() >= self.memory.full_at
            || is_stressed && self.memory.collections.is_multiple_of(YOUNG_UNDER_STRESS + 1);
        if used > limit || is_due && (self.old == 0 || is_full_due) {
            self.collect_or_raise();
        } else if is_due {
            let (old, young) = (self.old, self.heap.len() - self.old);
            self.collect(Collection::Young);
            // Where much survives, a longer wait lets more die, and the extreme is to collect only in full.
            let doublings = &mut self.memory.young_doublings;
            match 16 * (self.heap.len() - old) / young.max(1) {
                0 => *doublings = doublings.saturating_sub(1),
                1..4 => {}
                4..12 => *doublings = (*doublings + 1).min(MAX_YOUNG_DOUBLINGS),
                _ => *doublings = (*doublings + 2).min(MAX_YOUNG_DOUBLINGS),
            }
            self.plan_young_collection();
        }
        self.heap.cells.reserve(HEAP_MARGIN + 1);
        self.settle_account();
        self.memory.reservation.account().inspect(|account| account.forgive());
        // The machine's own growth is nothing that it could collect.
        take_growth();
        let slack = self.memory.collect_at.saturating_sub(self.load());
        self.memory.holds_at = self.heap.holds.bytes() + slack * CELL;
        self.poll_at = (self.heap.len() + slack).min(self.heap.cells.capacity() - HEAP_MARGIN);
    }

    /// The use and the limit, of the engine or of its share of the account, that leave less room.
    fn tightest_limit(&self) -> (usize, usize) {
        let own = (self.bytes_used(), self.memory.limit);
        if self.memory.reservation.account().is_none() {
            return own;
        }
        let shared = (self.own_bytes(), self.memory.share().min(MAX_LIMIT));
        std::cmp::min_by_key(own, shared, |&(used, limit)| limit as isize - used as isize)
    }

    fn collect_or_raise(&mut self) {
        self.collect(Collection::Full);
        // The soft limit raises the error early, because close to the limit the machine
        // would do little but collect.
        let (used, limit) = self.tightest_limit();
        if self.memory.soft_limit.refuses(used.min(limit), limit)
            || used > limit
            || self.is_account_nearly_full()
        {
            self.raise(Throw::resource("memory"), None, None);
            // Unifying the ball with the catcher can wake goals.
            self.defer_woken();
            self.collect(Collection::Full);
            self.plan_next_collection();
            self.settle_account();
            let (used, limit) = self.tightest_limit();
            self.memory.soft_limit.note_refusal(used, limit);
            self.memory.reservation.account().inspect(|account| account.note_refusal());
            self.end_if_errors_are_ignored();
        } else {
            self.plan_next_collection();
        }
    }

    /// This is how a query whose stacks are small also gets its error with room to handle it.
    fn is_account_nearly_full(&self) -> bool {
        let uncollected = self.memory.reservation.bytes().saturating_sub(self.own_bytes());
        self.memory.reservation.account().is_some_and(|account| account.warns(uncollected))
    }

    /// Ends a query that catches the errors and goes on growing. Its cleanup handlers could grow too.
    fn end_if_errors_are_ignored(&mut self) {
        if self.memory.reservation.account().is_some_and(|account| account.ignores_errors()) {
            if let Some(Ending::Aborted(_)) = self.ending() {
                self.discard_cleanups();
            }
            self.raise(Throw::abort(Abort::MemoryLimit), None, None);
        }
    }

    fn plan_next_collection(&mut self) {
        (self.memory.off_heap, self.memory.held) = (0, self.heap.holds.bytes());
        let (load, live, (used, limit)) = (self.load(), self.bytes_used(), self.tightest_limit());
        let share = ALL_NURSERIES / Arc::strong_count(&self.session);
        let nursery = (FIRST_NURSERY << self.memory.collections.min(16)).min(LAST_NURSERY).min(share);
        // The room until the next collection is in proportion to the live data: eight times as much
        // while that fits a cache, then three times, and less for a large heap.
        let work = live / CELL;
        let room = nursery.max((8 * work).min(YOUNG_CELLS.min(share))).max((3 * work).min(work + (3 << 19)));
        // Garbage counts against an account, so it leaves half of what is free to the rest of the query.
        let is_shared = self.memory.reservation.account().is_some();
        let free = (limit.saturating_sub(used) / CELL) >> u32::from(is_shared);
        let room = room.min(free).max(FIRST_NURSERY);
        (self.memory.full_at, self.memory.live) = (load + room, live);
        self.plan_young_collection();
        let wanted = self.heap.len() + room + 2 * HEAP_MARGIN;
        if self.heap.cells.capacity() > wanted * if is_shared { 2 } else { 4 } {
            self.heap.cells.shrink_to(wanted);
        }
    }

    /// Call after every collection. A young one reads all the roots, so it waits in proportion to them.
    fn plan_young_collection(&mut self) {
        let roots =
            self.e.max(self.protected) + self.trail.len() + self.choices.len() * size_of::<Choice>() / CELL;
        let young_at = self.load() + (YOUNG_CELLS << self.memory.young_doublings) + 4 * roots;
        self.memory.collect_at = young_at.min(self.memory.full_at);
        self.memory.collections = self.memory.collections.saturating_add(1);
        self.memory.polls_to_skip = ((self.bytes_used() / CELL).saturating_sub(ALWAYS_STRESSED) / 16) as u32;
    }

    /// The most bytes that a builtin may take. Only what was live at the last collection counts as used,
    /// since the rest may be garbage.
    #[inline]
    pub(crate) fn room(&self) -> usize {
        let limit = self.memory.limit.min(self.memory.share().saturating_add(self.memory.off_heap));
        limit.saturating_sub(self.memory.live.min(self.heap.len() * CELL))
    }

    /// Raises a resource error unless there is room for `bytes` more. A builtin calls this before it makes
    /// anything that can be much larger than its arguments.
    #[inline]
    pub(crate) fn ensure_room(&self, bytes: usize) -> Result<(), Throw> {
        if bytes <= self.room() { Ok(()) } else { Err(Throw::resource("memory")) }
    }

    /// Makes room on the heap for `cells` more, or raises a resource error.
    #[inline]
    pub(crate) fn reserve(&mut self, cells: usize) -> Result<(), Throw> {
        self.ensure_room(cells.saturating_mul(CELL))?;
        self.heap.cells.try_reserve(cells + HEAP_MARGIN).map_err(|_| Throw::resource("memory"))
    }

    /// Has the heap collected as soon as the running builtin returns.
    pub(crate) fn collect_soon(&mut self) {
        (self.memory.collect_at, self.memory.full_at) = (0, 0);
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

    fn count_off_heap(&mut self, bytes: usize) {
        self.memory.off_heap += bytes;
        self.memory.growth += bytes as isize;
        self.memory.grown = self.memory.grown.saturating_add((bytes >> 10).try_into().unwrap_or(u32::MAX));
    }

    /// Roughly the bytes that this machine, and those that it pulls from, have reserved since the last call.
    pub(crate) fn take_grown(&mut self) -> usize {
        (std::mem::take(&mut self.memory.grown) as usize) << 10
    }

    /// Brings this machine's next collection closer by the growth of `child`, an engine that it has pulled
    /// from and may be able to free.
    #[inline]
    pub(crate) fn count_growth_of(&mut self, child: &mut Self) {
        // A heap can grow and be backtracked between two polls.
        if child.memory.growth > 0 || child.heap.cells.capacity() != child.memory.capacity {
            self.take_growth_of(child);
        }
    }

    #[cold]
    fn take_growth_of(&mut self, child: &mut Self) {
        let mut bytes = take_growth();
        if child.heap.cells.capacity() != child.memory.capacity {
            child.settle_account();
            take_growth();
        }
        if child.memory.growth > 0 {
            bytes += std::mem::take(&mut child.memory.growth) as usize;
        }
        self.count_off_heap(bytes);
        self.memory.poll_at = self.memory.poll_at.saturating_sub(bytes / CELL);
        self.poll_at = self.poll_at.min(self.memory.poll_at);
    }
}
