//! The scheduler's sleep and wake protocol, under every interleaving that loom can make.
//!
//! The file under test is the scheduler's own. Work is published with relaxed
//! operations, so only the protocol's fences and lock order it. A lost wake-up
//! is a deadlock, which loom reports.

#[path = "../src/scheduler/sleep.rs"]
mod sleep;

use std::ops::{Deref, DerefMut};

use loom::sync::Arc;
use loom::sync::atomic::{AtomicBool, AtomicUsize, Ordering, fence};
use loom::thread;
use sleep::{Bed, Sleepers};

/// Loom's mutex and condition variable, with parking_lot's signatures.
#[derive(Default)]
struct Mutex<T>(loom::sync::Mutex<T>);
struct Guard<'a, T>(Option<loom::sync::MutexGuard<'a, T>>);
#[derive(Default)]
struct Condvar(loom::sync::Condvar);

impl<T> Mutex<T> {
    fn lock(&self) -> Guard<'_, T> {
        Guard(self.0.lock().ok())
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().unwrap()
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().unwrap()
    }
}

impl Condvar {
    fn wait<T>(&self, guard: &mut Guard<'_, T>) {
        guard.0 = self.0.wait(guard.0.take().unwrap()).ok();
    }

    fn notify_one(&self) {
        self.0.notify_one();
    }
}

#[derive(Default)]
struct World {
    sleepers: Sleepers,
    beds: [Bed; 2],
    /// Work that any worker can take.
    open: AtomicUsize,
    /// Work that only worker 0 can take.
    inbox: AtomicUsize,
    closed: AtomicBool,
}

impl World {
    /// Worker `index` sleeps until it can take one piece of work from `queue`.
    fn take(&self, index: usize, queue: &AtomicUsize) {
        while queue.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |n| n.checked_sub(1)).is_err() {
            self.sleepers.sleep_unless(&self.beds[index], || queue.load(Ordering::Relaxed) > 0);
        }
    }

    fn wait_for_close(&self, index: usize) {
        let is_closed = || self.closed.load(Ordering::Relaxed);
        while !is_closed() {
            self.sleepers.sleep_unless(&self.beds[index], is_closed);
        }
    }

    fn publish(&self) {
        self.open.fetch_add(1, Ordering::Relaxed);
        self.sleepers.wake_any();
    }

    fn close(&self) {
        self.closed.store(true, Ordering::Relaxed);
        self.sleepers.wake_all();
    }
}

/// Runs each part on a thread of its own. All must end, with no work left.
fn check(parts: &'static [fn(&World)]) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound = (parts.len() > 2).then_some(3);
    model.check(|| {
        let world = Arc::new(World::default());
        let start = |part: &'static fn(&World)| {
            let world = world.clone();
            thread::spawn(move || part(&world))
        };
        let threads: Vec<_> = parts[1..].iter().map(start).collect();
        parts[0](&world);
        threads.into_iter().for_each(|thread| thread.join().unwrap());
        assert_eq!(world.open.load(Ordering::Relaxed) + world.inbox.load(Ordering::Relaxed), 0);
    });
}

#[test]
fn a_worker_on_its_way_to_sleep_misses_no_work() {
    check(&[World::publish, |world| world.take(0, &world.open)]);
}

#[test]
fn two_jobs_reach_two_workers() {
    check(&[
        |world| (0..2).for_each(|_| world.publish()),
        |world| world.take(0, &world.open),
        |world| world.take(1, &world.open),
    ]);
}

#[test]
fn two_publishers_keep_one_worker_going() {
    check(&[World::publish, World::publish, |world| (0..2).for_each(|_| world.take(0, &world.open))]);
}

#[test]
fn pinned_work_wakes_its_own_worker() {
    check(&[
        |world| {
            world.inbox.fetch_add(1, Ordering::Relaxed);
            world.sleepers.wake(&world.beds[0]);
        },
        |world| {
            world.take(0, &world.inbox);
            world.close();
        },
        |world| world.wait_for_close(1),
    ]);
}

#[test]
fn closing_wakes_every_worker() {
    check(&[World::close, |world| world.wait_for_close(0), |world| world.wait_for_close(1)]);
}
