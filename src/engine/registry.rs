//! The engines of one program: their aliases, a list of them all, and those that were abandoned.

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering};
use std::time::Instant;

use hashbrown::HashMap;
use hornpipe_runtime::Fiber;
use parking_lot::{Mutex, ReentrantMutex};

use super::cycles::free_unreachable;
use super::supervisor::GRACE_TIME;
use super::{Chain, Engine, Puller, stop_chain};
use crate::limits::{Budget, alert_all};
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

/// A search for cycles waits for at least this many new engines, and for twice as many as the engines and
/// handles that the last one left. Memory brings it closer too, at so many bytes for an engine.
const FEWEST_ENGINES: isize = 256;
const BYTES_PER_ENGINE: usize = 2 << 10;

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
    orphans: Mutex<Vec<Handle>>,
    has_orphans: AtomicBool,
    /// How many more engines may be made before those that hold each other are looked for.
    until_search: AtomicIsize,
    /// Locked during that search, so that no thread gets an engine from the list meanwhile.
    searching: ReentrantMutex<()>,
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

    /// Call before making an engine. `bytes` is what its maker has grown by since it made the last. Now and
    /// then this frees the engines that only keep each other alive.
    #[inline]
    pub(crate) fn make_room(&self, bytes: usize) {
        self.bring_search_closer(1 + bytes / BYTES_PER_ENGINE);
    }

    /// Idle engines keep retired code and predicates until a search parks them.
    #[inline]
    pub(super) fn note_retirements(&self, count: usize) {
        if count > 0 {
            self.bring_search_closer(count);
        }
    }

    #[inline]
    fn bring_search_closer(&self, steps: usize) {
        if self.until_search.fetch_sub(steps as isize, Ordering::Relaxed) < -FEWEST_ENGINES {
            self.free_cycles();
        }
    }

    #[cold]
    pub(crate) fn free_cycles(&self) {
        let Some(_searching) = self.searching.try_lock() else { return };
        let (to_stop, work) = free_unreachable(&self.engines.alive());
        self.until_search.store(2 * work as isize, Ordering::Relaxed);
        if !to_stop.is_empty() {
            self.orphans.lock().extend(to_stop);
            self.has_orphans.store(true, Ordering::Release);
            // They are stopped at a checkpoint, and many more could be made before the next is due.
            alert_all();
        }
    }

    pub(crate) fn engines(&self) -> Vec<Handle> {
        let _no_search = self.searching.lock();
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
        self.orphans.lock().push(Engine::around(fiber));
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
        let began = Instant::now();
        while self.has_orphans.swap(false, Ordering::Acquire) {
            let orphans = std::mem::take(&mut *self.orphans.lock());
            for orphan in orphans {
                let mut chain = chain_around(orphan, puller);
                chain.with_root(|machine| {
                    machine.inherited_mut().orphan_generation += 1;
                    if machine.inherited_mut().orphan_generation > MAX_GENERATIONS {
                        machine.discard_cleanups();
                    }
                });
                stop(chain, began);
            }
        }
    }

    /// Stops every engine that is not running. Of all that a program owns, only engines refer back to
    /// it, so this breaks every cycle through the program.
    pub(crate) fn stop_all(&self, puller: Puller) {
        let began = Instant::now();
        self.engines().into_iter().for_each(|engine| stop(chain_around(engine, puller), began));
        drop(std::mem::take(&mut *self.aliases.lock()));
        self.stop_orphans(puller);
    }
}

fn chain_around(engine: Handle, puller: Puller) -> Chain {
    Chain::around(engine, Budget::default()).pulled_by(puller)
}

/// Stops one of a batch of engines. Each has a grace period of its own, so a query could multiply its time
/// limit by abandoning many. So once the batch has taken as long as that limit, handlers are not run.
fn stop(mut chain: Chain, batch_began: Instant) {
    chain.with_root(|machine| {
        let limit = machine.session().state.time_limit.get();
        if machine.needs_stopping()
            && limit.is_some_and(|&limit| batch_began.elapsed() >= limit.max(GRACE_TIME))
        {
            machine.discard_cleanups();
        }
    });
    stop_chain(chain, ());
}
