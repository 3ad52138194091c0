//! A module: its predicates, what it imports and exports, and how its text is read.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};
use parking_lot::RwLock;

use super::predicate_table::PredicateTable;
use super::{Image, Library, Predicate, Property};
use crate::limits::{Reservation, Reserved};
use crate::syntax::{OpKind, Operators, SyntaxFlags};
use crate::term::{Atom, Functor, Name, atoms};

/// No builtin or library predicate has more arguments than this, but for `call/N`.
const MAX_LIBRARY_ARITY: usize = 16;

pub(crate) struct ModuleSettings {
    /// In the order of their export.
    exports: Vec<Reserved<(Name, usize)>>,
    exported: HashSet<Functor>,
    pub(crate) exported_operators: Vec<Reserved<(u16, OpKind, Name)>>,
    /// The module's own operators. Those of `user` and `system` apply too.
    pub(crate) operators: Operators,
    pub(crate) flags: SyntaxFlags,
    /// Whether a program has declared it, as opposed to only mentioning it.
    pub(crate) is_declared: bool,
    /// The class that `set_module/1` has given it.
    pub(crate) class: Option<Name>,
    /// Where predicates are looked for before `system`. Change it with `Program::set_parents`.
    pub(crate) parents: Reserved<Vec<Name>>,
}

impl ModuleSettings {
    fn new(name: Atom) -> Self {
        Self {
            exports: Vec::new(),
            exported: HashSet::new(),
            exported_operators: Vec::new(),
            operators: if name == atoms::SYSTEM { Operators::default() } else { Operators::empty() },
            flags: SyntaxFlags::default(),
            is_declared: false,
            class: None,
            parents: Reserved::new(match name {
                atoms::SYSTEM | atoms::USER => vec![],
                _ => vec![atoms::USER.into()],
            }),
        }
    }

    pub(crate) fn exports(&self) -> impl Iterator<Item = Functor> {
        self.exports.iter().map(|export| Functor::new(export.0.atom(), export.1))
    }

    pub(crate) fn is_exported(&self, functor: Functor) -> bool {
        self.exported.contains(&functor)
    }

    pub(crate) fn export(&mut self, functor: Functor) {
        if self.exported.insert(functor) {
            self.exports.push(Reserved::new((functor.name().into(), functor.arity())));
        }
    }

    pub(crate) fn export_operator(&mut self, priority: u16, kind: OpKind, name: Atom) {
        self.exported_operators.push(Reserved::new((priority, kind, name.into())));
    }

    pub(crate) fn clear_exports(&mut self) {
        (self.exports, self.exported, self.exported_operators) = Default::default();
    }
}

pub(crate) struct Module {
    name: Name,
    /// Only `system` has natives.
    natives: Option<&'static dyn Library>,
    /// The library that predicates are copied from when they are first mentioned.
    image: OnceLock<&'static Image>,
    /// Whether a module of the program has taken the name from that library.
    is_displaced: AtomicBool,
    /// For a [view](super::context), its home and its context.
    pub(super) viewed: OnceLock<[Name; 2]>,
    pub(super) predicates: PredicateTable,
    /// No predicate that is mentioned or imported here has more arguments.
    max_arity: AtomicUsize,
    /// For each imported functor: the module that it comes from, its name there, and a hold on its name here.
    pub(super) imports: RwLock<HashMap<Functor, Reserved<[Name; 3]>>>,
    pub(crate) settings: RwLock<ModuleSettings>,
    _reservation: Reservation,
}

impl Module {
    pub(super) fn new(name: Atom, natives: Option<&'static dyn Library>) -> Self {
        Self {
            name: name.into(),
            natives,
            image: OnceLock::new(),
            is_displaced: AtomicBool::new(false),
            viewed: OnceLock::new(),
            predicates: PredicateTable::default(),
            max_arity: AtomicUsize::new(0),
            imports: RwLock::default(),
            settings: RwLock::new(ModuleSettings::new(name)),
            _reservation: Reservation::new(2 * size_of::<Self>()),
        }
    }

    pub(crate) fn name(&self) -> Atom {
        self.name.atom()
    }

    pub(super) fn image(&self) -> Option<&'static Image> {
        self.image.get().copied().filter(|_| !self.is_displaced.load(Ordering::Acquire))
    }

    /// Says whether the module had no library before.
    pub(super) fn set_image(&self, image: &'static Image) -> bool {
        self.image.set(image).is_ok()
    }

    pub(super) fn has_been_displaced(&self) -> bool {
        self.is_displaced.load(Ordering::Acquire)
    }

    pub(crate) fn is_view(&self) -> bool {
        self.viewed.get().is_some()
    }

    /// Forgets its library, its imports and its settings.
    pub(super) fn reset(&self) {
        self.is_displaced.store(self.image.get().is_some(), Ordering::Release);
        self.imports.write().clear();
        *self.settings.write() = ModuleSettings::new(self.name());
    }

    /// Whether this is `system` or an embedded library.
    pub(crate) fn is_library(&self) -> bool {
        self.image().is_some()
    }

    /// The predicate, if anything has mentioned it here.
    pub(crate) fn mentioned(&self, functor: Functor) -> Option<&Predicate> {
        self.predicates.get(functor)
    }

    pub(super) fn all_mentioned(&self) -> Vec<Arc<Predicate>> {
        self.predicates.all()
    }

    pub(super) fn predicate(&self, functor: Functor) -> &Predicate {
        self.mentioned(functor).unwrap_or_else(|| {
            self.predicates.get_or_insert_with(functor, || {
                self.note_arity(functor);
                let predicate = Predicate::new(self.name(), functor);
                self.fill(&predicate);
                predicate
            })
        })
    }

    pub(super) fn note_arity(&self, functor: Functor) {
        self.max_arity.fetch_max(functor.arity(), Ordering::Relaxed);
    }

    /// The functors of this name that this module defines, and then those that it imports.
    pub(crate) fn with_name(&self, name: Atom) -> Vec<Functor> {
        let most =
            self.max_arity.load(Ordering::Relaxed).max(if self.is_library() { MAX_LIBRARY_ARITY } else { 0 });
        let functors = (0..=most).map(|arity| Functor::new(name, arity));
        // `call/N` exists for every N, so only those that have been used are listed.
        let is_defined = |&functor: &Functor| {
            (!self.is_instruction(functor) || functor == Functor::CATCH || self.mentioned(functor).is_some())
                && self.definition(functor).is_some()
        };
        let (mut found, others): (Vec<_>, Vec<_>) = functors.partition(is_defined);
        let imports = self.imports.read();
        found.extend(others.into_iter().filter(|functor| imports.contains_key(functor)));
        found
    }

    /// Whether this is `catch/3`, `call/N` or `'$closure'/N`, which are instructions of their own. The last two
    /// exist for every N.
    pub(super) fn is_instruction(&self, functor: Functor) -> bool {
        let is_call = matches!(functor.name(), atoms::CALL | atoms::CLOSURE) && functor.arity() > 0;
        self.natives.is_some() && (is_call || functor == Functor::CATCH)
    }

    /// Gives a predicate the definition that it has in the library, if any.
    pub(super) fn fill(&self, predicate: &Predicate) {
        let native = self.natives.and_then(|library| library.native(predicate.functor()));
        let listing = self.image().and_then(|image| image.predicates.get(&predicate.functor()));
        if let (Some(image), Some(listing)) = (self.image(), listing) {
            image.add_clauses(listing, predicate);
            listing.properties.iter().for_each(|&property| _ = predicate.set(property, true));
        }
        if native.is_some() || listing.is_some() || self.is_instruction(predicate.functor()) {
            let mut definition = predicate.definition.lock();
            (definition.native, definition.meta) = (native, listing.and_then(|listing| listing.meta.clone()));
            // A library declares a table of its own dynamic to have it searched: no query would pay for its code.
            if listing.is_some_and(|listing| !listing.texts.is_empty()) {
                definition.never_steady();
            }
            predicate.set(
                Property::Native,
                listing.is_none_or(|listing| listing.texts.is_empty() && listing.properties.is_empty()),
            );
            predicate.set(Property::Library, true);
            predicate.set(Property::Defined, true);
        }
    }

    /// The predicate, if this module defines it.
    pub(crate) fn definition(&self, functor: Functor) -> Option<&Predicate> {
        let is_in_library = || {
            self.is_instruction(functor)
                || self.natives.is_some_and(|library| library.native(functor).is_some())
                || self.image().is_some_and(|image| image.predicates.contains_key(&functor))
        };
        let predicate =
            self.mentioned(functor).or_else(|| is_in_library().then(|| self.predicate(functor)))?;
        predicate.is(Property::Defined).then_some(predicate)
    }

    /// The names and arities that this module defines.
    pub(crate) fn defined(&self) -> Vec<Functor> {
        let mut functors =
            self.natives.map_or(Vec::new(), |library| [library.natives(), vec![Functor::CATCH]].concat());
        functors.extend(self.image().into_iter().flat_map(|image| image.predicates.keys()));
        functors.extend(self.all_mentioned().iter().filter(|p| p.is(Property::Defined)).map(|p| p.functor()));
        functors.sort_by_cached_key(|functor| (functor.name().text(), functor.arity()));
        functors.dedup();
        functors
    }

    /// The names and arities that this module imports.
    pub(crate) fn imported(&self) -> Vec<Functor> {
        self.imports.read().keys().copied().collect()
    }
}
