//! The monitor: keeps the number of workers that can run at the scheduler's size.
//!
//! A worker that is in the same job at two checks in a row counts as blocked, whatever the cause: a
//! read, a lock or a long computation that never gives way. While jobs are waiting, each blocked worker
//! gets a stand-in. When a blocked worker comes back there is one too many, and the next worker that
//! can retire does.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};

use super::sleep::{Bed, Sleepers};
use super::{Shared, worker};

const BETWEEN_LOOKS: Duration = Duration::from_millis(10);

/// Past this many stand-ins, jobs wait for a blocked worker to come back.
const MOST_STAND_INS: usize = 512;

#[derive(Default)]
pub(super) struct Monitor {
    /// The monitor sleeps here, alone, while no worker is in a job.
    idle: Sleepers,
    pause: Mutex<()>,
    pause_over: Condvar,
    /// How many workers should leave.
    surplus: AtomicUsize,
}

impl Monitor {
    /// Call after marking a worker as being in a job.
    pub(super) fn notice_work(&self) {
        self.idle.wake_any();
    }

    /// Wakes the monitor at once, so that it sees that the scheduler is over.
    pub(super) fn interrupt(&self) {
        self.idle.wake_all();
        let _between_checks = self.pause.lock();
        self.pause_over.notify_one();
    }

    pub(super) fn sees_surplus(&self) -> bool {
        self.surplus.load(Ordering::Relaxed) > 0
    }

    /// Takes one from the surplus, if there is any. On `true` the calling worker must retire.
    pub(super) fn take_surplus(&self) -> bool {
        self.surplus.try_update(Ordering::Relaxed, Ordering::Relaxed, |count| count.checked_sub(1)).is_ok()
    }
}

pub(super) fn watch(shared: Arc<Shared>) {
    let monitor = &shared.monitor;
    let bed = Bed::default();
    loop {
        let mut pause = monitor.pause.lock();
        if shared.is_over() {
            return;
        }
        monitor.pause_over.wait_for(&mut pause, BETWEEN_LOOKS);
        drop(pause);
        // Does not sleep while a worker is blocked: it may come back, and the surplus must
        // then be counted again.
        if rebalance(&shared) > 0 {
            continue;
        }
        let is_needed = || shared.is_over() || shared.seats.read().iter().any(|seat| seat.is_in_a_job());
        monitor.idle.sleep_unless(&bed, is_needed);
    }
}

/// Starts stand-ins or records a surplus, as needed. Gives the number of blocked workers.
fn rebalance(shared: &Arc<Shared>) -> usize {
    let seats = shared.seats.read();
    let workers = seats.len();
    let able = seats.iter().filter(|seat| !seat.is_still_in_the_same_job()).count();
    shared.monitor.surplus.store(able.saturating_sub(shared.size), Ordering::Relaxed);
    drop(seats);
    if able > shared.size {
        shared.sleepers.wake_all();
    } else if able < shared.size && shared.has_open_work() {
        let room = (shared.size + MOST_STAND_INS).saturating_sub(workers);
        worker::add(shared, room.min(shared.size - able));
    }
    workers - able
}
