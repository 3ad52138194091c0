//! The program: modules, their predicates and clauses, and the code that is linked to them.
//!
//! Modules and predicates are made on first mention and last as long as the program, so code points
//! straight at them. Everything here can be used from several threads at once.

mod bucket;
mod ceiling;
mod clause;
mod database;
mod epoch;
mod image;
mod index;
mod link;
mod module;
mod predicate;
mod reload;
mod reserved;
mod services;
mod session;
mod store;

use std::cell::Cell as CopyCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};

use hashbrown::HashMap;
use parking_lot::{Mutex, ReentrantMutex, RwLock};

pub(crate) use ceiling::Ceiling;
pub(crate) use clause::{Clause, Origin};
pub(crate) use database::{Addition, indicator, strip_module};
pub(crate) use epoch::Epoch;
pub(crate) use image::{Image, Import, Library, Listing};
pub(crate) use module::Module;
pub(crate) use predicate::{Predicate, Property};
pub(crate) use session::{Lease, Session};
pub(crate) use store::{Cursor, End, Store};

use crate::compile::Ptr;
use crate::term::{Atom, Cell, Functor, Name, Term, atom, atoms};
use reload::Reloads;
use services::Services;

/// What unification does rather than make a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OccursCheck {
    Off,
    Fail,
    Raise,
}

pub(crate) struct Program {
    serial: u64,
    library: &'static dyn Library,
    is_sandboxed: bool,
    modules: RwLock<HashMap<Name, Box<Module>>>,
    /// Held while a library is installed, so that no thread sees half of one.
    installing: ReentrantMutex<()>,
    epoch: Mutex<Arc<Epoch>>,
    flags: Mutex<HashMap<Name, Term>>,
    occurs_check: AtomicU8,
    is_stressed: AtomicBool,
    reloads: Reloads,
    services: Services,
}

/// A predicate that this thread looked up lately, with the serial number of its program.
type Recent = Option<(u64, Atom, Functor, Ptr<Predicate>)>;
const RECENT_LEN: usize = 128;

thread_local! {
    /// Two to a place, so that a loop over two names that collide still finds both.
    static RECENT: [[CopyCell<Recent>; 2]; RECENT_LEN] =
        const { [const { [const { CopyCell::new(None) }; 2] }; RECENT_LEN] };
}

#[inline(always)]
fn recent_place(module: Atom, functor: Functor) -> usize {
    let bits = functor.cell().bits() ^ Cell::atom(module).bits().rotate_left(7);
    (bits.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % RECENT_LEN
}

impl Program {
    pub(crate) fn new(library: &'static dyn Library, is_sandboxed: bool) -> Arc<Self> {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        let program = Arc::new(Self {
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            library,
            is_sandboxed,
            modules: RwLock::default(),
            installing: ReentrantMutex::new(()),
            epoch: Mutex::default(),
            flags: Mutex::default(),
            occurs_check: AtomicU8::new(OccursCheck::Off as u8),
            is_stressed: AtomicBool::new(false),
            reloads: Reloads::default(),
            services: Services::default(),
        });
        program.install(library.system());
        program
    }

    /// A number that no other program has.
    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }

    pub(crate) fn library(&self) -> &'static dyn Library {
        self.library
    }

    pub(crate) fn is_sandboxed(&self) -> bool {
        self.is_sandboxed
    }

    /// This program's one value of type `T`, made on first use.
    #[inline]
    pub(crate) fn service<T: Default + Send + Sync + 'static>(&self) -> &T {
        self.services.get()
    }

    pub(crate) fn find_module(&self, name: Atom) -> Option<&Module> {
        self.modules.read().get(&name).map(|module| Ptr::to(&**module).get())
    }

    /// The module of this name, which is made if need be.
    pub(crate) fn module(&self, name: Atom) -> &Module {
        self.find_module(name).unwrap_or_else(|| {
            let natives = (name == atoms::SYSTEM).then_some(self.library);
            let mut modules = self.modules.write();
            Ptr::to(&**modules.entry(name.into()).or_insert_with(|| Box::new(Module::new(name, natives))))
                .get()
        })
    }

    pub(crate) fn modules(&self) -> Vec<&Module> {
        self.modules.read().values().map(|module| Ptr::to(&**module).get()).collect()
    }

    /// What `functor` means in `module`: it may be defined there, elsewhere or nowhere.
    /// A thread that asks again soon takes no lock.
    #[inline]
    pub(crate) fn predicate(&self, module: Atom, functor: Functor) -> &Predicate {
        self.recent(module, functor).unwrap_or_else(|| self.look_up(module, functor))
    }

    /// The predicate, if this thread looked it up lately.
    #[inline(always)]
    pub(crate) fn recent(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let find = |entry: &CopyCell<Recent>| match entry.get() {
            Some((serial, m, f, found)) if (serial, m, f) == (self.serial, module, functor) => {
                Some(found.get())
            }
            _ => None,
        };
        RECENT.with(|recent| recent[recent_place(module, functor)].iter().find_map(find))
    }

    #[cold]
    fn look_up(&self, module: Atom, functor: Functor) -> &Predicate {
        let found = self.module(module).predicate(functor);
        RECENT.with(|recent| {
            let [newer, older] = &recent[recent_place(module, functor)];
            older.set(newer.replace(Some((self.serial, module, functor, Ptr::to(found)))));
        });
        found
    }

    /// The value of a flag that has been set.
    pub(crate) fn flag(&self, name: Atom) -> Option<Term> {
        self.flags.lock().get(&name).cloned()
    }

    /// The atom that a flag has been set to, if it is one.
    pub(crate) fn flag_is(&self, name: Atom, value: Atom) -> bool {
        self.flag(name).is_some_and(|term| term.graph().as_atom(term.root()) == Some(value))
    }

    pub(crate) fn flag_names(&self) -> Vec<Name> {
        self.flags.lock().keys().cloned().collect()
    }

    pub(crate) fn set_flag(&self, name: Atom, value: Term) {
        self.flags.lock().insert(name.into(), value);
        if name == atom!("gc_stress") {
            self.is_stressed.store(self.flag_is(name, atoms::TRUE), Ordering::Relaxed);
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

    /// Whether machines collect at every chance, to shake out faults.
    #[inline]
    pub(crate) fn is_stressed(&self) -> bool {
        self.is_stressed.load(Ordering::Relaxed)
    }

    /// Code that is replaced from now on stays alive while this is held.
    pub(crate) fn epoch(&self) -> Arc<Epoch> {
        self.epoch.lock().clone()
    }
}
