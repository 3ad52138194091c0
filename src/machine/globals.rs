//! State that belongs to one engine: Prolog's global variables, and the values that builtins keep.

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::{Extras, Keeps, Machine};
use crate::limits::SoftLimit;
use crate::program::Epoch;
use crate::state::{EngineState, InheritedState};
use crate::term::{Arena, Atom, Cell, Name, atom};

/// Where a machine leaves its global variables and settings when it is dropped, for a later machine.
#[derive(Clone, Default)]
pub(crate) struct SavedGlobals(Arc<Mutex<Option<Saved>>>);

struct Saved {
    /// The whole heap, which spares a copy of the global variables. The next machine collects the garbage.
    heap: Arena,
    globals: HashMap<Name, Cell>,
    /// The epoch and `kept` keep code alive. Until the heap is collected, that code has the only
    /// holds on the atoms and handles that it put there.
    epoch: Arc<Epoch>,
    kept: Keeps,
    inherited: Option<Arc<InheritedState>>,
    memory_limit: usize,
    /// It has risen if the global variables nearly fill the memory, and the next query needs that room too.
    soft_limit: SoftLimit,
}

impl Machine {
    /// Makes this new machine take the state in `saved_globals`, and leave its own there when it is dropped.
    pub(crate) fn restore_globals(&mut self, saved_globals: &SavedGlobals) {
        if let Some(saved) = saved_globals.0.lock().take() {
            if !saved.globals.is_empty() {
                (self.heap, self.extras().globals) = (saved.heap, saved.globals);
                if saved.epoch.has_ended() || !saved.kept.is_empty() {
                    self.collect_soon();
                }
                (self.epoch, self.extras().kept) = (saved.epoch, saved.kept);
                self.freeze();
            }
            (self.inherited, self.memory.soft_limit) = (saved.inherited, saved.soft_limit);
            self.set_memory_limit(saved.memory_limit);
        }
        self.extras().saved_globals = Some(saved_globals.clone());
    }

    pub(super) fn save_globals(&mut self) {
        let Some(extras) = &mut self.extras else { return };
        let Some(saved_globals) = extras.saved_globals.take() else { return };
        let globals = std::mem::take(&mut extras.globals);
        let (heap, kept) = match globals.is_empty() {
            true => Default::default(),
            false => (std::mem::take(&mut self.heap), std::mem::take(&mut extras.kept)),
        };
        self.unpark();
        let (epoch, inherited) = (self.epoch.clone(), self.inherited.take());
        let (memory_limit, soft_limit) = (self.memory_limit(), std::mem::take(&mut self.memory.soft_limit));
        let saved = Saved { heap, globals, epoch, kept, inherited, memory_limit, soft_limit };
        let _dropped_unlocked = saved_globals.0.lock().replace(saved);
    }

    /// The offset of the cell that holds a global variable's value.
    #[inline]
    pub(crate) fn global(&self, name: Atom) -> Option<usize> {
        Some(self.extras.as_ref()?.globals.get(&name)?.offset() + 1)
    }

    /// As `global`, but makes the variable, with the value `[]`, if there is none.
    pub(crate) fn make_global(&mut self, name: Atom) -> usize {
        self.global(name).unwrap_or_else(|| {
            let holder = self.heap.compound(atom!("$global"), &[Cell::NIL]);
            self.freeze();
            self.extras().globals.insert(name.into(), holder);
            holder.offset() + 1
        })
    }

    pub(crate) fn delete_global(&mut self, name: Atom) {
        self.extras().globals.remove(&name);
    }

    pub(crate) fn global_names(&self) -> Vec<Name> {
        self.extras.iter().flat_map(|extras| extras.globals.keys().cloned()).collect()
    }

    /// The settings that engines inherit. `None` until this engine, or an ancestor, has changed one.
    #[inline]
    pub(crate) fn inherited(&self) -> Option<&InheritedState> {
        self.inherited.as_deref()
    }

    /// The settings, to change them for this engine and for those that it creates from now on.
    pub(crate) fn inherited_mut(&mut self) -> &mut InheritedState {
        Arc::make_mut(self.inherited.get_or_insert_default())
    }

    #[inline]
    pub(crate) fn state(&mut self) -> &mut EngineState {
        self.state_and_heap().0
    }

    #[inline]
    pub(crate) fn state_and_heap(&mut self) -> (&mut EngineState, &mut Arena) {
        (Extras::made(&mut self.extras).state.get_or_insert_default(), &mut self.heap)
    }
}
