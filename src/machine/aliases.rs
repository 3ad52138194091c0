//! Keeping chains of aliased variables short.
//!
//! Of two variables the newer is bound to the older, so aliasing a row of them from the newest to the
//! oldest would make one chain through them all, which every later use would follow. So a sample of the
//! chains is watched. The variable at the end of a long one stays unbound, whatever its age: that is union
//! by rank, for the terms that need it.

use hashbrown::HashMap;

use super::Machine;
use super::memory::CELL;
use crate::term::Cell;

/// A chain of this many links grows only by meeting one as long.
const LONG: usize = 32;
/// About one in so many aliasings starts a watch.
const SAMPLE: usize = 128;

/// Up to this many watched chains are looked through for those that backtracking has undone.
const FEW_CHAINS: usize = 32;

/// What decides, at each aliasing, whether to look at the watched chains.
pub(super) struct Sampler {
    pub(super) until_sample: usize,
    /// No watched chain ends at a variable from this byte offset on. Most aliasings bind a newer one.
    pub(super) watched_below: usize,
    /// A bit for the offset of each such variable, modulo 64.
    pub(super) watched: u64,
}

impl Sampler {
    #[inline(always)]
    fn may_watch(&self, offset: usize) -> bool {
        offset * CELL < self.watched_below && self.watched >> (offset % 64) & 1 != 0
    }

    fn watch(&mut self, offset: usize) {
        self.watched_below = self.watched_below.max((offset + 1) * CELL);
        self.watched |= 1 << (offset % 64);
    }

    pub(super) fn watch_nothing(&mut self) {
        (self.watched_below, self.watched) = (0, 0);
    }
}

impl Default for Sampler {
    /// A small engine never starts to watch.
    fn default() -> Self {
        Self { until_sample: 8 * SAMPLE, watched_below: 0, watched: 0 }
    }
}

/// For the offset of the variable at the end of a chain, that of a variable far from the end.
/// Backtracking leaves stale entries, so a chain is measured before it is believed.
pub(super) type Chains = HashMap<usize, usize>;

impl Machine {
    /// Binds one of two unbound variables to the other: `var`, unless that would lengthen a long chain.
    #[inline(always)]
    pub(super) fn alias(&mut self, var: Cell, other: Cell) {
        self.sampler.until_sample -= 1;
        if self.sampler.until_sample == 0 || self.sampler.may_watch(var.offset()) {
            self.alias_carefully(var, other)
        } else {
            self.bind(var, other)
        }
    }

    #[inline(never)]
    fn alias_carefully(&mut self, var: Cell, other: Cell) {
        let is_sampled = self.sampler.until_sample == 0;
        if is_sampled {
            // The interval varies, or a loop with several aliasings would always have the same one sampled.
            self.sampler.until_sample = fastrand::Rng::with_seed(var.bits()).usize(1..2 * SAMPLE);
            self.forget_broken_chains();
        }
        // A plain variable is always bound to an attributed one, which ends its chain's growth.
        match self.extras().aliases.remove(&var.offset()) {
            start if var.tag() == other.tag() && (is_sampled || start.is_some()) => {
                self.alias_watched(var, start.unwrap_or(var.offset()), other);
            }
            _ => self.bind(var, other),
        }
    }

    /// A search that never collects would otherwise come to watch every variable.
    fn forget_broken_chains(&mut self) {
        let mut chains = std::mem::take(&mut self.extras().aliases);
        if chains.len().is_power_of_two() && chains.len() <= FEW_CHAINS {
            let is_unbound = |end: usize| {
                self.heap.cells.get(end).is_some_and(|cell| cell.is_var() && cell.offset() == end)
            };
            chains.retain(|&end, &mut start| is_unbound(end) && self.links(start, Cell::var(end)).is_some());
            self.sampler.watch_nothing();
            chains.keys().for_each(|&end| self.sampler.watch(end));
        }
        self.extras().aliases = chains;
    }

    fn alias_watched(&mut self, var: Cell, start: usize, other: Cell) {
        let (start, links) = self.links(start, var).map_or((var.offset(), 0), |links| (start, links));
        let other_start = self.extras().aliases.get(&other.offset()).copied();
        let other_links = other_start.and_then(|start| self.links(start, other)).unwrap_or(0);
        let (bound, end) = if links >= LONG && links > other_links { (other, var) } else { (var, other) };
        if links >= other_links {
            self.extras().aliases.insert(end.offset(), start);
            self.sampler.watch(end.offset());
        }
        self.bind(bound, end);
    }

    /// The number of bindings from the cell at `start` to the unbound variable `end`, if they lead there.
    fn links(&self, mut start: usize, end: Cell) -> Option<usize> {
        let mut links = 0;
        while start != end.offset() {
            // After backtracking the cell may be anything, even a word of a box.
            let next = self.heap.cells.get(start).filter(|next| next.is_var() && next.offset() != start)?;
            (start, links) = (next.offset(), links + 1);
            if links > 16 * LONG {
                return None;
            }
        }
        Some(links)
    }
}
