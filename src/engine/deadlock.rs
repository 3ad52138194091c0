//! Which chains are waiting for an engine that another chain is running.

use std::sync::LazyLock;

use hashbrown::HashMap;
use parking_lot::Mutex;

/// For each chain that waits for an engine, the chain that has the engine. Both are by number.
static WAITING_FOR: LazyLock<Mutex<HashMap<u64, u64>>> = LazyLock::new(Mutex::default);

/// Records that `waiter` waits for `owner`, and says so, unless that would be a deadlock.
pub(super) fn begin_wait(waiter: u64, owner: u64) -> bool {
    let mut waiting_for = WAITING_FOR.lock();
    let is_cycle = std::iter::successors(Some(owner), |chain| waiting_for.get(chain).copied())
        .take(waiting_for.len() + 1)
        .any(|chain| chain == waiter);
    if !is_cycle {
        waiting_for.insert(waiter, owner);
    }
    !is_cycle
}

pub(super) fn end_wait(waiter: u64) {
    WAITING_FOR.lock().remove(&waiter);
}
