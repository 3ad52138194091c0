//! Who is loading which source.
//!
//! A load holds a *claim* on its source, from deciding whether to load it until its initialization goals
//! have run. Another load of that source waits for the claim, with two exceptions:
//!
//! - It is *inside* the claim: the same query or thread holds it, or the holder started its thread or its
//!   query. The holder may be waiting for it, so it adds a claim of its own on top.
//! - The holder waits, directly or not, for a source that this load is inside the claim of. It then gets
//!   no claim, and goes on as it would in one thread when two files load each other.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::task::{Poll, Waker};

use hashbrown::{HashMap, HashSet};
use parking_lot::{Mutex, MutexGuard};

use crate::limits::CancelToken;
use crate::program::SessionId;
use crate::term::{Atom, Name};

/// Who makes a claim.
pub(crate) struct Claimant {
    /// The number of the query or thread.
    pub(crate) caller: u64,
    pub(crate) token: Arc<CancelToken>,
    pub(crate) session: SessionId,
}

/// How a wait for a claim ends.
#[derive(Clone, Copy)]
pub(crate) enum Grant {
    /// No other load of the source is in progress.
    Alone,
    Inside,
    /// There is no claim, because waiting would be a deadlock.
    Cycle,
}

#[derive(Clone, Default)]
pub(crate) struct Claims(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// The claims that are held, by number.
    held: HashMap<u64, Held>,
    sources: HashMap<Name, Source>,
}

struct Held {
    claimant: Claimant,
    /// The sources that loads inside this claim are waiting for, and how many loads wait for each.
    awaited: HashMap<Atom, usize>,
}

#[derive(Default)]
struct Source {
    holders: Vec<u64>,
    waiters: BTreeMap<u64, Waiter>,
}

struct Waiter {
    inside: Vec<u64>,
    waker: Waker,
}

impl State {
    /// Whether any of the claims `from` is waiting, directly or not, for one of `goals`.
    fn leads_to(&self, mut from: Vec<u64>, goals: &[u64]) -> bool {
        let mut seen = HashSet::new();
        while let Some(claim) = from.pop() {
            if goals.contains(&claim) {
                return true;
            }
            let awaited = self.held[&claim].awaited.keys().filter(|&&name| seen.insert(name));
            from.extend(awaited.flat_map(|name| &self.sources[name].holders));
        }
        false
    }

    fn stop_waiting(&mut self, name: Atom, number: u64) -> Option<Waiter> {
        let waiter = self.sources.get_mut(&name)?.waiters.remove(&number)?;
        for outer in &waiter.inside {
            if let Some(Held { awaited, .. }) = self.held.get_mut(outer) {
                awaited.entry(name).and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
            }
        }
        Some(waiter)
    }
}

/// Wakes the first waiter that can have a claim on a source, after unlocking.
fn wake_next(mut state: MutexGuard<'_, State>, name: Atom) {
    let Some(Source { holders, waiters }) = state.sources.get(&name) else { return };
    let is_free = |waiter: &&Waiter| holders.iter().all(|holder| waiter.inside.contains(holder));
    let next = waiters.values().find(is_free).map(|waiter| waiter.waker.clone());
    if holders.is_empty() && waiters.is_empty() {
        state.sources.remove(&name);
    }
    drop(state);
    next.into_iter().for_each(Waker::wake);
}

/// A claim, or a place in the line for one. Dropping it gives up either.
pub(crate) struct Claim {
    claims: Claims,
    name: Name,
    number: u64,
}

impl Claim {
    /// A claim that is not held yet. No other may have its `number`.
    pub(crate) fn new(claims: &Claims, name: Atom, number: u64) -> Self {
        Self { claims: claims.clone(), name: name.into(), number }
    }

    /// Waits for the claim. `is_inside` tells which other claims this load is inside, and `waits_for`
    /// is told of each one that it has to wait for.
    pub(crate) fn poll(
        &self,
        claimant: Claimant,
        is_inside: impl Fn(u64, &Claimant) -> bool,
        waits_for: impl Fn(u64, &Claimant),
        waker: &Waker,
    ) -> Poll<Grant> {
        let name = self.name.atom();
        let state = &mut *self.claims.0.lock();
        state.stop_waiting(name, self.number);
        let outer = state.held.iter().filter(|(number, held)| is_inside(**number, &held.claimant));
        let inside: Vec<u64> = outer.map(|(&number, _)| number).collect();
        let holders = &mut state.sources.entry(self.name.clone()).or_default().holders;
        let others: Vec<u64> = holders.iter().copied().filter(|holder| !inside.contains(holder)).collect();
        if others.is_empty() {
            holders.push(self.number);
            state.held.insert(self.number, Held { claimant, awaited: HashMap::new() });
            return Poll::Ready(if holders.len() == 1 { Grant::Alone } else { Grant::Inside });
        } else if state.leads_to(others.clone(), &inside) {
            return Poll::Ready(Grant::Cycle);
        }
        others.iter().for_each(|other| waits_for(*other, &state.held[other].claimant));
        for outer in &inside {
            state.held.entry(*outer).and_modify(|held| *held.awaited.entry(name).or_default() += 1);
        }
        let waiters = &mut state.sources.entry(self.name.clone()).or_default().waiters;
        waiters.insert(self.number, Waiter { inside, waker: waker.clone() });
        Poll::Pending
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let (mut state, name) = (self.claims.0.lock(), self.name.atom());
        let _dropped_unlocked = (state.stop_waiting(name, self.number), state.held.remove(&self.number));
        if let Some(source) = state.sources.get_mut(&name) {
            source.holders.retain(|&holder| holder != self.number);
        }
        wake_next(state, name);
    }
}
