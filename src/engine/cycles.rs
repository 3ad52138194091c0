//! Finding the engines that only keep each other alive, such as one that holds its own handle.
//!
//! This is trial deletion. An idle engine is reachable if it has more references than idle engines account
//! for, or if a reachable one refers to it. The search also parks the idle engines that it passes.
#![allow(unsafe_code)]

use std::num::NonZeroU64;

use hashbrown::HashMap;
use hornpipe_runtime::Fiber;

use super::guard::EngineGuard;
use crate::term::{Cell, Handle};

/// Stands for the search in the place of a chain's number. It never waits, so it is in no deadlock.
const SEARCH: NonZeroU64 = NonZeroU64::MAX;

/// An idle engine that holds handles. While it is guarded, nothing is copied into or out of it.
struct Suspect<'a> {
    handle: &'a Handle,
    guard: EngineGuard,
    /// The handles that it holds, once for each count.
    holds: Vec<Cell>,
    /// The counts that suspects have on it.
    inner_count: usize,
    is_reachable: bool,
    needs_stopping: bool,
}

impl<'a> Suspect<'a> {
    fn new(handle: &'a Handle) -> Option<Self> {
        // SAFETY: the suspect borrows the handle.
        let mut guard = unsafe { EngineGuard::take(handle, SEARCH) }.ok()?;
        let machine = guard.fiber().as_mut().map(Fiber::task_mut)?;
        machine.park_if_behind();
        let holds = Some(machine.held_handles()).filter(|holds| !holds.is_empty())?;
        let needs_stopping = machine.needs_stopping();
        Some(Self { handle, guard, holds, inner_count: 0, is_reachable: false, needs_stopping })
    }
}

/// Frees the engines that nothing else can reach, and gives those among them that must be stopped first.
/// `engines` has one count of each. Also gives the size of what is left to look through.
pub(super) fn free_unreachable(engines: &[Handle]) -> (Vec<Handle>, usize) {
    let mut suspects: Vec<_> = engines.iter().filter_map(Suspect::new).collect();
    let positions: HashMap<Cell, usize> =
        suspects.iter().map(|suspect| suspect.handle.cell()).zip(0..).collect();
    let held_by = |suspect: &Suspect<'_>| -> Vec<usize> {
        suspect.holds.iter().filter_map(|held| positions.get(held).copied()).collect()
    };
    for held in suspects.iter().flat_map(held_by).collect::<Vec<_>>() {
        suspects[held].inner_count += 1;
    }
    let is_root = |&at: &usize| suspects[at].handle.count() > suspects[at].inner_count + 1;
    let roots = (0..suspects.len()).filter(is_root).collect();
    let reach = |suspects: &mut [Suspect<'_>], mut pending: Vec<usize>| {
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut suspects[at].is_reachable, true) {
                pending.extend(held_by(&suspects[at]));
            }
        }
    };
    reach(&mut suspects, roots);
    let reachable = suspects.iter().filter(|suspect| suspect.is_reachable);
    let left =
        engines.len() - suspects.len() + reachable.map(|suspect| 1 + suspect.holds.len()).sum::<usize>();
    // A cleanup handler may use the engines that its own can reach, so those wait for a later search.
    let is_to_stop = |&at: &usize| !suspects[at].is_reachable && suspects[at].needs_stopping;
    let to_stop: Vec<usize> = (0..suspects.len()).filter(is_to_stop).collect();
    let handles = to_stop.iter().map(|&at| suspects[at].handle.clone()).collect();
    reach(&mut suspects, to_stop);
    for suspect in suspects.iter_mut().filter(|suspect| !suspect.is_reachable) {
        suspect.guard.free();
    }
    (handles, left)
}
