//! The program: modules, their predicates and clauses, and the code that is linked to them.
//!
//! Modules and predicates are made on first mention, and code points straight at predicates. A module
//! lasts as long as the program, and a predicate as long as it is defined or something refers to it.
//! Everything here can be used from several threads at once.

mod bucket;
mod clause;
mod clause_order;
mod context;
mod database;
mod epoch;
mod forwards;
mod image;
mod index;
mod install;
mod link;
mod module;
mod namespace;
mod planner;
mod predicate;
mod predicate_table;
mod recent;
mod reload;
mod reserved;
mod resolve;
mod session;
mod stable_map;
mod store;
mod transaction;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU32, AtomicUsize, Ordering};

use hashbrown::{HashMap, HashSet};
use parking_lot::{Mutex, ReentrantMutex};

pub(crate) use clause::{Clause, End, Origin};
pub(crate) use clause_order::ClauseOrder;
pub(crate) use database::{Addition, indicator, innermost_qualified, strip_module};
pub(crate) use epoch::Epoch;
use epoch::{Birth, Epochs};
pub(crate) use image::{Image, Import, Library, Listing, Source};
pub(crate) use module::Module;
pub(crate) use predicate::{Predicate, Property};
pub(crate) use recent::Recent;
pub(crate) use reload::SessionId;
pub(crate) use session::Session;
pub(crate) use store::{Cursor, Store};

use crate::limits::{Reserved, exempt};
use crate::state::InstanceState;
use crate::term::{Atom, Functor, Name, Term, atom, atoms};
use forwards::Forwards;
use namespace::{Namespace, unique_number};
use reload::Reloads;

/// What unification does rather than make a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OccursCheck {
    Off,
    Fail,
    Raise,
}

/// When Prolog code is compiled to machine code: see [`Builder::native`](crate::Builder::native).
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug, Default)]
#[non_exhaustive]
pub enum Native {
    /// Code is compiled once it is hot.
    #[default]
    Auto,
    /// The interpreter runs everything.
    Off,
    /// Code is compiled when it is first run. This is slower, and is for tests.
    Always,
}

impl Native {
    const ALL: [Self; 3] = [Self::Auto, Self::Off, Self::Always];

    /// The value of the flag `native`.
    pub(crate) fn atom(self) -> Atom {
        match self {
            Self::Auto => atom!("auto"),
            Self::Off => atom!("off"),
            Self::Always => atom!("always"),
        }
    }
}

pub(crate) struct Program {
    serial: u64,
    namespace: Namespace,
    forwards: Forwards,
    /// The names of library predicates that some code passes closures to. There are a few dozen at most.
    watched: Mutex<HashSet<(Name, usize)>>,
    library: &'static dyn Library,
    is_sandboxed: bool,
    /// Locked while a library is installed, so that no thread sees half of one, and while its code is compiled.
    installing: ReentrantMutex<()>,
    pub(crate) epochs: Epochs,
    flags: Mutex<HashMap<Name, Reserved<Term>>>,
    occurs_check: AtomicU8,
    arithmetic: AtomicU32,
    is_stressed: AtomicBool,
    native: AtomicU8,
    has_perf_map: AtomicBool,
    reloads: Reloads,
    /// How many sessions have a transaction open.
    open_transactions: AtomicUsize,
    /// Every predicate that is dynamic, by its address.
    dynamic: Mutex<HashMap<usize, Arc<Predicate>>>,
    pub(crate) state: InstanceState,
}

impl Program {
    pub(crate) fn new(library: &'static dyn Library, is_sandboxed: bool) -> Arc<Self> {
        let program = Arc::new(Self {
            serial: unique_number(),
            namespace: Namespace::new(library),
            forwards: Forwards::default(),
            watched: Mutex::default(),
            library,
            is_sandboxed,
            installing: ReentrantMutex::new(()),
            epochs: Epochs::default(),
            flags: Mutex::default(),
            occurs_check: AtomicU8::new(OccursCheck::Off as u8),
            arithmetic: AtomicU32::default(),
            is_stressed: AtomicBool::new(false),
            native: AtomicU8::new(Native::Auto as u8),
            has_perf_map: AtomicBool::new(false),
            reloads: Reloads::default(),
            open_transactions: AtomicUsize::new(0),
            dynamic: Mutex::default(),
            state: InstanceState::default(),
        });
        exempt(|| program.install(library.system()));
        program
    }

    /// A number that no other program has.
    #[inline]
    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }

    pub(crate) fn library(&self) -> &'static dyn Library {
        self.library
    }

    pub(crate) fn is_sandboxed(&self) -> bool {
        self.is_sandboxed
    }

    pub(crate) fn find_module(&self, name: Atom) -> Option<&Module> {
        self.namespace.find_module(name)
    }

    /// The module of this name, which is made if need be.
    pub(crate) fn module(&self, name: Atom) -> &Module {
        self.namespace.module(name)
    }

    pub(crate) fn modules(&self) -> Vec<&Module> {
        self.namespace.modules()
    }

    /// What `functor` means in `module`: it may be defined there, elsewhere or nowhere.
    /// A thread that asks again soon takes no lock.
    #[inline]
    pub(crate) fn predicate(&self, module: Atom, functor: Functor) -> &Predicate {
        self.recent(module, functor).unwrap_or_else(|| self.namespace.look_up(module, functor))
    }

    /// The dynamic predicates, but for those that come with a library.
    fn dynamic_predicates(&self) -> Vec<Arc<Predicate>> {
        self.dynamic.lock().values().cloned().collect()
    }

    /// Frees the predicates that have no definition and that nothing refers to, if there may be many.
    #[inline]
    pub(crate) fn sweep_if_due(&self) {
        if self.namespace.claim_sweep() {
            self.forwards.take_cold().iter().for_each(|mention| self.unlink(mention));
            self.namespace.sweep(&self.epochs);
        }
    }

    /// The predicate, if this thread looked it up lately.
    #[inline(always)]
    pub(crate) fn recent(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        self.namespace.recent(module, functor)
    }

    /// The value of a flag that has been set.
    pub(crate) fn flag(&self, name: Atom) -> Option<Term> {
        self.flags.lock().get(&name).map(|value| Term::clone(value))
    }

    /// Whether the flag `name` has been set to the atom `value`.
    pub(crate) fn flag_is(&self, name: Atom, value: Atom) -> bool {
        self.flag(name).is_some_and(|term| term.graph().as_atom(term.root()) == Some(value))
    }

    pub(crate) fn flag_names(&self) -> Vec<Name> {
        self.flags.lock().keys().cloned().collect()
    }

    pub(crate) fn set_flag(&self, name: Atom, value: Term) {
        let mut flags = self.flags.lock();
        let arithmetic = self.arithmetic().with_flag(&name.text(), value.as_str(), value.root().as_int());
        self.arithmetic.store(arithmetic.0, Ordering::Relaxed);
        flags.insert(name.into(), Reserved::new(value));
        drop(flags);
        if name == atom!("gc_stress") {
            self.is_stressed.store(self.flag_is(name, atoms::TRUE), Ordering::Relaxed);
        } else if name == atom!("native") {
            let mode = Native::ALL.into_iter().find(|mode| self.flag_is(name, mode.atom()));
            self.native.store(mode.unwrap_or_default() as u8, Ordering::Relaxed);
        } else if name == atom!("occurs_check") {
            let modes = [(atoms::TRUE, OccursCheck::Fail), (atoms::ERROR, OccursCheck::Raise)];
            let mode = modes.into_iter().find(|(value, _)| self.flag_is(name, *value));
            self.occurs_check.store(mode.map_or(OccursCheck::Off, |(_, mode)| mode) as u8, Ordering::Relaxed);
            self.recompile_all();
        }
    }

    #[inline]
    pub(crate) fn occurs_check(&self) -> OccursCheck {
        match self.occurs_check.load(Ordering::Relaxed) {
            0 => OccursCheck::Off,
            1 => OccursCheck::Fail,
            _ => OccursCheck::Raise,
        }
    }

    #[inline]
    pub(crate) fn arithmetic(&self) -> crate::arithmetic::Settings {
        crate::arithmetic::Settings(self.arithmetic.load(Ordering::Relaxed))
    }

    #[inline]
    pub(crate) fn native(&self) -> Native {
        Native::ALL[self.native.load(Ordering::Relaxed) as usize]
    }

    /// Has native code that is made from now on named in the process's perf map.
    pub(crate) fn use_perf_map(&self) {
        self.has_perf_map.store(true, Ordering::Relaxed);
    }

    pub(crate) fn has_perf_map(&self) -> bool {
        self.has_perf_map.load(Ordering::Relaxed)
    }

    /// Where the stamp is that an entry of [`Recent`] must have.
    pub(crate) fn stamp_address(&self) -> usize {
        self.namespace.stamp_address()
    }

    /// Whether machines collect at every chance, to expose bugs in the collector: the flag `gc_stress`.
    #[inline]
    pub(crate) fn is_stressed(&self) -> bool {
        self.is_stressed.load(Ordering::Relaxed)
    }
}
