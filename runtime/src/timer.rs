//! Timers that work under any executor.
//!
//! One thread serves the whole process. It starts with the first timer that has
//! to wait, and ends a moment after the last.

use std::collections::BTreeMap;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::catch_panic;

/// How long the thread stays for another timer.
const LINGER: Duration = Duration::from_secs(1);

struct Timetable {
    /// By the time due, then by a serial number that tells equal times apart.
    waiting: BTreeMap<(Instant, u64), Waker>,
    serial: u64,
    /// When the timer thread will next wake, if it is running.
    next_look: Option<Instant>,
}

static TIMETABLE: Mutex<Timetable> =
    Mutex::new(Timetable { waiting: BTreeMap::new(), serial: 0, next_look: None });
static LOOK_EARLIER: Condvar = Condvar::new();

/// A future that is ready from a given time on. Dropping it frees its place in the timetable.
///
/// ```
/// use std::time::{Duration, Instant};
/// use hornpipe_runtime::{Timer, block_on};
///
/// let due = Instant::now() + Duration::from_millis(2);
/// block_on(Timer::at(due));
/// assert!(Instant::now() >= due);
/// ```
#[derive(Debug)]
#[must_use = "a timer does nothing until it is polled"]
pub struct Timer {
    due: Instant,
    serial: Option<u64>,
}

impl Timer {
    /// A timer that is ready at `due`.
    pub fn at(due: Instant) -> Self {
        Self { due, serial: None }
    }

    /// Enters `waker` in the timetable. False if no thread could be started to serve it.
    fn enter(&mut self, waker: &Waker) -> bool {
        let mut timetable = TIMETABLE.lock();
        match timetable.next_look {
            Some(look) if look <= self.due => {}
            Some(_) => {
                timetable.next_look = Some(self.due);
                LOOK_EARLIER.notify_one();
            }
            None => match thread::Builder::new().name("hornpipe-timer".into()).spawn(serve) {
                Ok(_) => timetable.next_look = Some(self.due),
                Err(_) => return false,
            },
        }
        timetable.serial += 1;
        let serial = *self.serial.get_or_insert(timetable.serial);
        let replaced = timetable.waiting.insert((self.due, serial), waker.clone());
        // Unlock first: dropping a waker can drop a future, and with it another timer, which takes the lock.
        drop(timetable);
        drop(replaced);
        true
    }
}

impl Future for Timer {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        if Instant::now() >= self.due {
            return Poll::Ready(());
        }
        if !self.enter(context.waker()) {
            // With no thread to wake it, the timer keeps time by being polled.
            context.waker().wake_by_ref();
        }
        Poll::Pending
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        let waker = self.serial.and_then(|serial| TIMETABLE.lock().waiting.remove(&(self.due, serial)));
        drop(waker);
    }
}

fn serve() {
    let mut timetable = TIMETABLE.lock();
    let mut has_lingered = false;
    loop {
        let now = Instant::now();
        let look = match timetable.waiting.first_entry() {
            Some(first) if first.key().0 <= now => {
                let waker = first.remove();
                // A waker that panics must not end the thread, which the other timers need.
                let _ = MutexGuard::unlocked(&mut timetable, || catch_panic(|| waker.wake()));
                has_lingered = false;
                continue;
            }
            Some(first) => first.key().0,
            None if has_lingered => break,
            None => now + LINGER,
        };
        has_lingered = timetable.waiting.is_empty();
        timetable.next_look = Some(look);
        has_lingered &= LOOK_EARLIER.wait_until(&mut timetable, look).timed_out();
    }
    timetable.next_look = None;
}
