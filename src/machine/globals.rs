//! State that belongs to one engine: Prolog's global variables, and the values that builtins keep.

use std::any::Any;
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::{Extras, Machine};
use crate::compile::Code;
use crate::program::Epoch;
use crate::term::{Arena, Atom, Cell, Name, atom};

/// Where a machine leaves that state when it is dropped, for a later machine to go on with.
#[derive(Clone, Default)]
pub(crate) struct Estate(Arc<Mutex<Option<Bequest>>>);

struct Bequest {
    /// The whole heap, which spares a copy of the global variables. The heir collects the rest.
    heap: Arena,
    globals: HashMap<Name, Cell>,
    /// Until the heap is collected, the atoms and handles that code put on it are held by that code.
    epoch: Arc<Epoch>,
    pinned: HashMap<usize, Arc<Code>>,
    locals: Option<Arc<Vec<Arc<dyn Any + Send + Sync>>>>,
    memory_limit: usize,
}

impl Machine {
    /// Makes this machine, which is new, take what `estate` holds and leave its own state there.
    pub(crate) fn inherit(&mut self, estate: &Estate) {
        if let Some(bequest) = estate.0.lock().take() {
            if !bequest.globals.is_empty() {
                (self.heap, self.extras().globals) = (bequest.heap, bequest.globals);
                if bequest.epoch.has_ended() || !bequest.pinned.is_empty() {
                    self.collect_soon();
                }
                (self.epoch, self.extras().pinned) = (bequest.epoch, bequest.pinned);
                self.freeze();
            }
            self.locals = bequest.locals;
            self.set_memory_limit(bequest.memory_limit);
        }
        self.extras().estate = Some(estate.clone());
    }

    pub(super) fn bequeath(&mut self) {
        let Some(extras) = &mut self.extras else { return };
        let Some(estate) = extras.estate.take() else { return };
        let globals = std::mem::take(&mut extras.globals);
        let (heap, pinned) = match globals.is_empty() {
            true => Default::default(),
            false => (std::mem::take(&mut self.heap), std::mem::take(&mut extras.pinned)),
        };
        let (epoch, locals) = (self.epoch.clone(), self.locals.take());
        let bequest = Bequest { heap, globals, epoch, pinned, locals, memory_limit: self.memory_limit() };
        let _dropped_unlocked = estate.0.lock().replace(bequest);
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

    /// This engine's value of type `T`, which it may have inherited from its creator.
    #[inline]
    pub(crate) fn local<T: Any>(&self) -> Option<&T> {
        self.locals.as_ref()?.iter().find_map(|value| value.downcast_ref())
    }

    /// Sets the value for this engine, and for those that it creates from now on.
    pub(crate) fn set_local<T: Any + Send + Sync>(&mut self, value: T) {
        let locals = Arc::make_mut(self.locals.get_or_insert_default());
        locals.retain(|old| !old.is::<T>());
        locals.push(Arc::new(value));
    }

    /// This engine's own value of type `T`, made on first use and not inherited.
    pub(crate) fn private<T: Any + Send + Default>(&mut self) -> &mut T {
        self.private_and_heap().0
    }

    #[inline]
    pub(crate) fn private_and_heap<T: Any + Send + Default>(&mut self) -> (&mut T, &mut Arena) {
        let privates = &mut Extras::made(&mut self.extras).privates;
        let position = privates.iter().position(|value| value.is::<T>()).unwrap_or_else(|| {
            privates.push(Box::<T>::default());
            privates.len() - 1
        });
        (privates[position].downcast_mut().expect("the type was checked"), &mut self.heap)
    }
}
