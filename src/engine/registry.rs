//! The engines of one program: their aliases, a list of them all, and those that were abandoned.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use hashbrown::HashMap;
use hornpipe_runtime::Fiber;
use parking_lot::Mutex;

use super::{Chain, Engine, Puller, stop_chain};
use crate::limits::Budget;
use crate::machine::Machine;
use crate::term::{Atom, Handle, Name, WeakList};

/// The stack of a Rust predicate, unless the host sets another.
const DEFAULT_STACK_SIZE: usize = 256 << 10;
/// The stack that a fiber gets on top of that, for the machine and the builtins. Unoptimised, the
/// dispatch loop takes 50 KB, and reading a time zone 260 KB more. Only the pages that are used cost
/// memory.
const OWN_STACK_SIZE: usize = 768 << 10;

/// An orphan's cleanup handler can leave orphans of its own. Past this many generations their handlers
/// are not run, or stopping them might never end.
const MAX_GENERATIONS: u32 = 3;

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
    /// The stack size that the host set for Rust predicates, or zero for the default.
    stack_size: AtomicUsize,
}

impl Registry {
    /// The size of the stack that an engine, or a Rust predicate that can suspend, runs on.
    pub(super) fn stack_size(&self) -> usize {
        match self.stack_size.load(Ordering::Relaxed) {
            0 => OWN_STACK_SIZE + DEFAULT_STACK_SIZE,
            size => OWN_STACK_SIZE.saturating_add(size),
        }
    }

    pub(crate) fn set_stack_size(&self, bytes: usize) {
        self.stack_size.store(bytes, Ordering::Relaxed);
    }

    /// Lists an engine that Prolog code has made.
    pub(crate) fn register(&self, engine: &Handle) {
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
    pub(crate) fn stop_orphans(&self, puller: Puller) {
        if self.has_orphans.load(Ordering::Relaxed) {
            self.stop_each_orphan(puller);
        }
    }

    #[cold]
    fn stop_each_orphan(&self, puller: Puller) {
        while self.has_orphans.swap(false, Ordering::Acquire) {
            let orphans = std::mem::take(&mut *self.orphans.lock());
            for mut fiber in orphans {
                let machine = fiber.task_mut();
                machine.inherited_mut().orphan_generation += 1;
                if machine.inherited_mut().orphan_generation > MAX_GENERATIONS {
                    machine.discard_cleanups();
                }
                stop(Engine::around(fiber), puller);
            }
        }
    }

    /// Stops every engine that is not running. Of all that a program owns, only engines refer back to
    /// it, so this breaks every cycle through the program.
    pub(crate) fn stop_all(&self, puller: Puller) {
        self.engines().into_iter().for_each(|engine| stop(engine, puller));
        drop(std::mem::take(&mut *self.aliases.lock()));
        self.stop_orphans(puller);
    }
}

fn stop(engine: Handle, puller: Puller) {
    stop_chain(Chain::around(engine, Budget::default()).pulled_by(puller), ());
}
