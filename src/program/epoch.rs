//! Frees retired code and predicates once no machine can be using them.
//!
//! Epochs form a list from old to new. Retiring something ends the current epoch and leaves it there.
//! A machine keeps the epoch of its last collection, and through it all later ones, so a call changes
//! no reference count. Each collection takes its own references to what is still in use, and moves the
//! machine to the current epoch.
//!
//! A stopped machine does not collect, but nor can it come to use anything new. So it may *park*: it lets
//! go of its epoch and keeps only its place in a second list, the *shelter*. That list gets whatever is
//! retired that existed when some machine last parked.

use std::any::Any;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;

use crate::limits::Reserved;

/// About the size of a predicate, or of a short clause's bytecode.
const USUAL_BYTES: usize = 512;

type Retired = Reserved<Arc<dyn Any + Send + Sync>>;

/// When something was made, counted in parkings. Take it before any machine can reach the thing.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) struct Birth(u64);

static PARKINGS: AtomicU64 = AtomicU64::new(0);

impl Birth {
    pub(super) fn now() -> Self {
        Self(PARKINGS.load(Ordering::Relaxed))
    }
}

#[derive(Default)]
pub(crate) struct Epoch {
    ending: OnceLock<(Option<Arc<Retired>>, Arc<Epoch>)>,
    /// Where the shelter stood when this epoch began. The shelter's own links have none.
    shelter: Option<Arc<Epoch>>,
}

impl Epoch {
    fn beside(shelter: &Arc<Self>) -> Arc<Self> {
        Arc::new(Self { ending: OnceLock::new(), shelter: Some(shelter.clone()) })
    }

    pub(crate) fn has_ended(&self) -> bool {
        self.ending.get().is_some()
    }

    /// Ends `current`, and gives it. Drop it with no lock held: what it frees may have any destructor.
    #[must_use]
    fn end(current: &mut Arc<Self>, retired: Option<Arc<Retired>>, next: Arc<Self>) -> Arc<Self> {
        current.ending.get_or_init(|| (retired, next.clone()));
        std::mem::replace(current, next)
    }
}

/// Drops in a loop, because the list of epochs can be long.
impl Drop for Epoch {
    fn drop(&mut self) {
        let mut ending = self.ending.take();
        while let Some((_, next)) = ending {
            ending = Arc::into_inner(next).and_then(|mut epoch| epoch.ending.take());
        }
    }
}

/// The new ends of a program's two lists.
pub(crate) struct Epochs {
    ends: Mutex<Ends>,
    retirements: AtomicUsize,
}

struct Ends {
    current: Arc<Epoch>,
    /// `current` keeps an earlier link of the same list, so nothing is freed when this one moves on.
    shelter: Arc<Epoch>,
    /// The latest birth that a parked machine may know of.
    horizon: Option<Birth>,
    /// What is retired and not in the shelter. A machine that parks may be using any that is still alive.
    unsheltered: Vec<Weak<Retired>>,
}

impl Ends {
    fn shelter(&mut self, retired: Arc<Retired>) {
        drop(Epoch::end(&mut self.shelter, Some(retired), Arc::default()));
    }

    #[must_use]
    fn advance(&mut self, retired: Option<Arc<Retired>>) -> Arc<Epoch> {
        Epoch::end(&mut self.current, retired, Epoch::beside(&self.shelter))
    }
}

impl Default for Epochs {
    fn default() -> Self {
        let shelter = Arc::default();
        let ends = Ends { current: Epoch::beside(&shelter), shelter, horizon: None, unsheltered: Vec::new() };
        Self { ends: Mutex::new(ends), retirements: AtomicUsize::new(0) }
    }
}

impl Epochs {
    /// Code and predicates that are retired from now on live at least as long as the result.
    pub(crate) fn current(&self) -> Arc<Epoch> {
        self.ends.lock().current.clone()
    }

    /// Ends the current epoch, and starts the next. The query that does so is charged `bytes` meanwhile.
    pub(super) fn retire(&self, retired: Arc<dyn Any + Send + Sync>, birth: Birth, bytes: usize) {
        let retired = Arc::new(Reserved::owning(retired, bytes + 3 * size_of::<Epoch>()));
        self.retirements.fetch_add(1, Ordering::Relaxed);
        let mut ends = self.ends.lock();
        if Some(birth) <= ends.horizon {
            ends.shelter(retired.clone());
        } else {
            let unsheltered = &mut ends.unsheltered;
            if unsheltered.len() == unsheltered.capacity() {
                unsheltered.retain(|earlier| earlier.strong_count() > 0);
                unsheltered.shrink_to(2 * unsheltered.len() + 16);
                unsheltered.reserve(unsheltered.len());
            }
            unsheltered.push(Arc::downgrade(&retired));
        }
        let ended = ends.advance(Some(retired));
        drop(ends);
        drop(ended);
    }

    /// Counts something large that is retired, such as native code, as several things.
    pub(super) fn count_size(&self, bytes: usize) {
        self.retirements.fetch_add(bytes / USUAL_BYTES, Ordering::Relaxed);
    }

    /// How many things have been retired since the last call.
    #[inline]
    pub(crate) fn take_retirements(&self) -> usize {
        match self.retirements.load(Ordering::Relaxed) {
            0 => 0,
            _ => self.retirements.swap(0, Ordering::Relaxed),
        }
    }

    /// What a stopped machine may keep in the place of its `epoch`, until it [rejoins](Self::rejoin).
    pub(crate) fn park(&self, epoch: &Epoch) -> Arc<Epoch> {
        let mut ends = self.ends.lock();
        ends.horizon = Some(Birth(PARKINGS.fetch_add(1, Ordering::Relaxed)));
        let unsheltered = std::mem::take(&mut ends.unsheltered);
        unsheltered.iter().filter_map(Weak::upgrade).for_each(|retired| ends.shelter(retired));
        let ended = (!unsheltered.is_empty()).then(|| ends.advance(None));
        drop(ends);
        drop(ended);
        epoch.shelter.clone().expect("the machine is not parked")
    }

    /// The epoch for a parked machine that is about to run.
    pub(crate) fn rejoin(&self, shelter: &Arc<Epoch>) -> Arc<Epoch> {
        let current = self.current();
        if current.shelter.as_ref().is_some_and(|own| Arc::ptr_eq(own, shelter)) {
            return current;
        }
        Arc::new(Epoch { ending: (None, current).into(), shelter: Some(shelter.clone()) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Retires a thing that was made at `birth`, and gives a way to see whether it lives.
    fn retire(epochs: &Epochs, birth: Birth) -> Weak<()> {
        let thing = Arc::new(());
        let watch = Arc::downgrade(&thing);
        epochs.retire(thing, birth, 0);
        watch
    }

    #[test]
    fn a_parked_machine_keeps_what_it_may_know_of_and_nothing_newer() {
        let (epochs, old) = (Epochs::default(), Birth::now());
        let running = epochs.current();
        let retired_before = retire(&epochs, old);
        let parked = epochs.park(&running);
        drop(running);
        let (retired_after, made_after) = (retire(&epochs, old), retire(&epochs, Birth::now()));
        assert_eq!([&retired_before, &retired_after, &made_after].map(Weak::strong_count), [1, 1, 0]);

        let running = epochs.rejoin(&parked);
        drop(parked);
        let made_meanwhile = retire(&epochs, Birth::now());
        let all = [&retired_before, &retired_after, &made_meanwhile];
        let parked = epochs.park(&running);
        drop(running);
        assert_eq!(all.map(Weak::strong_count), [1, 1, 1]);
        drop(parked);
        assert_eq!(all.map(Weak::strong_count), [0, 0, 0]);
    }
}
