//! How idle threads sleep without missing work.
//!
//! ```text
//!  a thread with nothing to do           a thread with new work
//!    1. join the list                      1. publish the work
//!    2. fence                              2. fence
//!    3. look for work once more            3. if the list is not empty,
//!    4. sleep until taken off the list        take a sleeper off it
//! ```
//!
//! The fences order the two sides: either the sleeper sees the work, or the
//! publisher sees the sleeper. With nobody asleep, publishing takes no lock.
//! tests/sleep.rs compiles this file against loom's primitives and tries every
//! interleaving, so it takes them all from its parent module.

use super::{Arc, AtomicUsize, Condvar, Mutex, Ordering, fence};

/// Where one thread sleeps. Its address is the thread's identity in the list.
pub(super) type Bed = Arc<Condvar>;

/// The threads that are asleep, or about to be.
#[derive(Default)]
pub(super) struct Sleepers {
    /// The length of `list`, readable without the lock.
    count: AtomicUsize,
    list: Mutex<Vec<Bed>>,
}

impl Sleepers {
    /// Sleeps until woken, unless `has_work`. The caller should then look for work again.
    pub(super) fn sleep_unless(&self, bed: &Bed, has_work: impl FnOnce() -> bool) {
        let mut list = self.list.lock();
        list.push(bed.clone());
        self.count.store(list.len(), Ordering::Relaxed);
        drop(list);
        fence(Ordering::SeqCst);
        if has_work() {
            self.take_off(|list| position(list, bed));
            return;
        }
        let mut list = self.list.lock();
        while position(&list, bed).is_some() {
            bed.wait(&mut list);
        }
    }

    /// Call after publishing work that any thread can do. Wakes the thread that went to sleep last.
    pub(super) fn wake_any(&self) {
        self.wake_chosen(|list| list.len().checked_sub(1));
    }

    /// Call after publishing work that only the owner of `bed` can do.
    pub(super) fn wake(&self, bed: &Bed) {
        self.wake_chosen(|list| position(list, bed));
    }

    /// Call after publishing something that every thread must see.
    pub(super) fn wake_all(&self) {
        let mut list = self.list.lock();
        self.count.store(0, Ordering::Relaxed);
        for bed in list.drain(..) {
            bed.notify_one();
        }
    }

    fn wake_chosen(&self, choose: impl FnOnce(&[Bed]) -> Option<usize>) {
        fence(Ordering::SeqCst);
        if self.count.load(Ordering::Relaxed) > 0
            && let Some(bed) = self.take_off(choose)
        {
            bed.notify_one();
        }
    }

    fn take_off(&self, choose: impl FnOnce(&[Bed]) -> Option<usize>) -> Option<Bed> {
        let mut list = self.list.lock();
        let index = choose(&list)?;
        let bed = list.remove(index);
        self.count.store(list.len(), Ordering::Relaxed);
        Some(bed)
    }
}

fn position(list: &[Bed], bed: &Bed) -> Option<usize> {
    list.iter().rposition(|other| Arc::ptr_eq(other, bed))
}
