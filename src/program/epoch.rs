//! Frees replaced code once no machine can be running it.
//!
//! Epochs form a list from old to new. Replacing code ends the current epoch and leaves the code in it.
//! A machine keeps the epoch of its last collection, and through it all later ones, so a call changes
//! no reference count. Each collection takes its own references to the code still in use, and moves the
//! machine to the current epoch.

use std::sync::{Arc, OnceLock};

use crate::compile::Code;

#[derive(Default)]
pub(crate) struct Epoch {
    ending: OnceLock<(Arc<Code>, Arc<Epoch>)>,
}

impl Epoch {
    pub(crate) fn has_ended(&self) -> bool {
        self.ending.get().is_some()
    }

    /// Ends `current`, and makes it the next epoch.
    pub(super) fn retire(current: &mut Arc<Self>, code: Arc<Code>) {
        let next = Arc::<Self>::default();
        current.ending.get_or_init(|| (code, next.clone()));
        *current = next;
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
