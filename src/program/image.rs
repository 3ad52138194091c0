//! Embedded libraries: read once by the process, and installed in a program when it first needs them.

use hashbrown::HashMap;

use super::{End, Module, Program, Property};
use crate::syntax::OpKind;
use crate::term::{Atom, Functor, Holds, Name, Record, Term};

/// What the layers above supply to a program.
pub(crate) trait Library: Sync {
    /// The index of a builtin in the table that the machine is given.
    fn native(&self, functor: Functor) -> Option<u32>;

    fn natives(&self) -> Vec<Functor>;

    /// The built-in predicates that are written in Prolog.
    fn system(&self) -> &'static Image;

    /// The image of `library(name)`.
    fn image(&self, name: &str) -> Option<&'static Image>;

    /// The library that is loaded when this predicate is called.
    fn autoloader(&self, functor: Functor) -> Option<&'static str>;

    fn autoloadable(&self) -> Vec<Functor>;

    /// The path and the text of every embedded file.
    fn sources(&self) -> Vec<(&'static str, &'static str)>;
}

/// What a library says of one predicate.
#[derive(Default)]
pub(crate) struct Listing {
    pub(crate) clauses: Vec<Record>,
    pub(crate) properties: Vec<Property>,
    pub(crate) meta: Option<Term>,
}

pub(crate) struct Import {
    pub(crate) library: String,
    /// The predicates wanted, each with its new name; `None` for all.
    pub(crate) only: Option<Vec<(Functor, Atom)>>,
    pub(crate) is_reexported: bool,
}

pub(crate) struct Image {
    pub(crate) module: Name,
    pub(crate) exports: Vec<Functor>,
    /// Each operator, and whether it is exported.
    pub(crate) operators: Vec<(u16, OpKind, Name, bool)>,
    pub(crate) imports: Vec<Import>,
    pub(crate) predicates: HashMap<Functor, Listing>,
    /// What it adds to predicates of other modules.
    pub(crate) elsewhere: HashMap<(Atom, Functor), Listing>,
    /// These keep all those atoms alive.
    pub(crate) holds: Vec<Holds>,
}

impl Image {
    pub(crate) fn empty(module: Atom) -> Self {
        let (exports, operators, imports, predicates, elsewhere, holds) = Default::default();
        Self { module: module.into(), exports, operators, imports, predicates, elsewhere, holds }
    }
}

impl Program {
    /// The module of `library(name)`, installed if it was not yet.
    pub(crate) fn load_library(&self, name: &str) -> Option<&Module> {
        self.library.image(name).map(|image| self.install(image))
    }

    pub(super) fn install(&self, image: &'static Image) -> &Module {
        let _installing = self.installing.lock();
        let module = self.module(image.module.atom());
        if module.image.set(image).is_err() {
            return module;
        }
        {
            let settings = &mut *module.settings.write();
            settings.parents.clear();
            settings
                .exports
                .extend(image.exports.iter().map(|functor| (functor.name().into(), functor.arity())));
            for &(priority, kind, ref name, is_exported) in &image.operators {
                settings.operators.define(priority, kind, name.atom());
                settings.exported_operators.extend(is_exported.then(|| (priority, kind, name.clone())));
            }
        }
        for predicate in module.all_mentioned() {
            if !predicate.is(Property::Defined) {
                module.fill(predicate);
                self.unlink(predicate);
            }
        }
        image.imports.iter().for_each(|import| self.install_import(module, import));
        for (&(target, functor), listing) in &image.elsewhere {
            let predicate = self.module(target).predicate(functor);
            listing
                .clauses
                .iter()
                .for_each(|record| _ = predicate.clauses.add(record.clone(), None, End::Back));
            for &property in listing.properties.iter().chain([&Property::Defined]) {
                self.set_property(predicate, property, true);
            }
            self.unlink(predicate);
        }
        module
    }

    fn install_import(&self, into: &Module, import: &Import) {
        let Some(from) = self.load_library(&import.library) else { return };
        let (all, operators) = {
            let settings = from.settings.read();
            let named = |(name, arity): &(Name, usize)| (Functor::new(name.atom(), *arity), name.atom());
            (settings.exports.iter().map(named).collect(), settings.exported_operators.clone())
        };
        for &(functor, alias) in import.only.as_ref().unwrap_or(&all) {
            self.import(into.name(), from.name(), functor, alias);
            if import.is_reexported {
                into.settings.write().exports.push((alias.into(), functor.arity()));
            }
        }
        if import.is_reexported {
            into.settings.write().exported_operators.extend(operators);
        }
    }
}
