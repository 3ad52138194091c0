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
const SAMPLE: usize = 64;

/// What decides, at each aliasing, whether to look at the watched chains.
pub(super) struct Sampler {
    pub(super) until_sample: usize,
    /// No watched chain ends at a variable from this byte offset on. Most aliasings bind a newer one.
    pub(super) watched_below: usize,
}

impl Default for Sampler {
    /// A small engine never starts to watch.
    fn default() -> Self {
        Self { until_sample: 16 * SAMPLE, watched_below: 0 }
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
        if self.sampler.until_sample == 0 || var.offset() * CELL < self.sampler.watched_below {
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
        }
        // A plain variable is always bound to an attributed one, which ends its chain's growth.
        match self.extras().aliases.remove(&var.offset()) {
            start if var.tag() == other.tag() && (is_sampled || start.is_some()) => {
                self.alias_watched(var, start.unwrap_or(var.offset()), other);
            }
            _ => self.bind(var, other),
        }
    }

    fn alias_watched(&mut self, var: Cell, start: usize, other: Cell) {
        let (start, links) = self.links(start, var).map_or((var.offset(), 0), |links| (start, links));
        let other_start = self.extras().aliases.get(&other.offset()).copied();
        let other_links = other_start.and_then(|start| self.links(start, other)).unwrap_or(0);
        let (bound, end) = if links >= LONG && links > other_links { (other, var) } else { (var, other) };
        if links >= other_links {
            self.extras().aliases.insert(end.offset(), start);
            let above = (end.offset() + 1) * CELL;
            self.sampler.watched_below = self.sampler.watched_below.max(above);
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
