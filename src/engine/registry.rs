//! The engines of one program: their aliases, a list of them all, and those that were abandoned.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hashbrown::HashMap;
use hornpipe_runtime::{DEFAULT_STACK_SIZE, Fiber};
use parking_lot::Mutex;

use super::{Budget, Chain, Engine};
use crate::machine::Machine;
use crate::term::{Atom, Handle, Name, WeakList};

#[derive(Default)]
struct Aliases {
    engines: HashMap<Name, Handle>,
    /// By the serial number of the engine.
    names: HashMap<u64, Name>,
}

#[derive(Default)]
pub(crate) struct Registry {
    aliases: Mutex<Aliases>,
    engines: WeakList,
    /// Unreachable engines that still have cleanup handlers to run.
    orphans: Mutex<Vec<Fiber<Machine>>>,
    has_orphans: AtomicBool,
    /// Zero for the default.
    stack_size: AtomicUsize,
}

impl Registry {
    pub(super) fn stack_size(&self) -> usize {
        match self.stack_size.load(Ordering::Relaxed) {
            0 => DEFAULT_STACK_SIZE,
            size => size,
        }
    }

    pub(crate) fn set_stack_size(&self, bytes: usize) {
        self.stack_size.store(bytes, Ordering::Relaxed);
    }

    /// Lists an engine that Prolog code has made.
    pub(crate) fn enrol(&self, engine: &Handle) {
        self.engines.push(engine);
    }

    pub(crate) fn engines(&self) -> Vec<Handle> {
        self.engines.alive()
    }

    /// Gives an engine a name, unless the name is taken.
    pub(crate) fn add_alias(&self, name: Atom, engine: &Handle) -> bool {
        let aliases = &mut *self.aliases.lock();
        let is_free = aliases.engines.try_insert(name.into(), engine.clone()).is_ok();
        aliases.names.extend(is_free.then(|| (engine.serial(), name.into())));
        is_free
    }

    pub(crate) fn by_alias(&self, name: Atom) -> Option<Handle> {
        self.aliases.lock().engines.get(&name).cloned()
    }

    pub(crate) fn alias_of(&self, serial: u64) -> Option<Name> {
        self.aliases.lock().names.get(&serial).cloned()
    }

    pub(super) fn remove_alias(&self, serial: u64) {
        let aliases = &mut *self.aliases.lock();
        if let Some(name) = aliases.names.remove(&serial) {
            aliases.engines.remove(&name);
        }
    }

    pub(super) fn adopt(&self, fiber: Fiber<Machine>) {
        self.orphans.lock().push(fiber);
        self.has_orphans.store(true, Ordering::Release);
    }

    /// Runs the cleanup handlers of abandoned engines.
    #[inline]
    pub(super) fn bury_orphans(&self) {
        while self.has_orphans.load(Ordering::Relaxed) && self.has_orphans.swap(false, Ordering::Acquire) {
            let orphans = std::mem::take(&mut *self.orphans.lock());
            orphans
                .into_iter()
                .for_each(|fiber| drop(Chain::around(Engine::around(fiber), Budget::default())));
        }
    }

    /// Stops every engine that is not running. Engines are all that holds a program from inside, so
    /// this breaks every cycle of handles.
    pub(crate) fn shut_down(&self) {
        self.engines().into_iter().for_each(|engine| drop(Chain::around(engine, Budget::default())));
        drop(std::mem::take(&mut *self.aliases.lock()));
        self.bury_orphans();
    }
}
