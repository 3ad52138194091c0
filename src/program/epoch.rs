//! Frees retired code and predicates once no machine can be using them.
//!
//! Epochs form a list from old to new. Retiring something ends the current epoch and leaves it there.
//! A machine keeps the epoch of its last collection, and through it all later ones, so a call changes
//! no reference count. Each collection takes its own references to what is still in use, and moves the
//! machine to the current epoch.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use crate::limits::Reserved;

type Retired = Arc<dyn Any + Send + Sync>;

#[derive(Default)]
pub(crate) struct Epoch {
    ending: OnceLock<(Reserved<Retired>, Arc<Epoch>)>,
}

impl Epoch {
    pub(crate) fn has_ended(&self) -> bool {
        self.ending.get().is_some()
    }

    /// Ends the current epoch, and starts the next. The query that does so is charged `bytes` meanwhile.
    pub(super) fn retire(current: &Mutex<Arc<Self>>, retired: Retired, bytes: usize) {
        let (retired, next) = (Reserved::owning(retired, bytes), Arc::<Self>::default());
        let mut current = current.lock();
        current.ending.get_or_init(|| (retired, next.clone()));
        let ended = std::mem::replace(&mut *current, next);
        // What the ended epoch frees may have any destructor.
        drop(current);
        drop(ended);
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
