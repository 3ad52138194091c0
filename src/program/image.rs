//! Embedded libraries: read once by the process, and installed in a program when it first needs them.

use std::sync::OnceLock;

use hashbrown::HashMap;

use super::{End, Module, Predicate, Program, Property};
use crate::syntax::{OpKind, Operators};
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
    /// The text of each clause. It is parsed when the predicate is first wanted.
    pub(crate) texts: Vec<&'static str>,
    clauses: OnceLock<Vec<Record>>,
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
    /// All the operators that its text is read with.
    pub(crate) syntax: Operators,
    parse: ClauseParser,
}

/// Parses a clause of an image, which must be one of this predicate.
type ClauseParser = fn(&Image, &'static str, Functor) -> Record;

impl Image {
    pub(crate) fn empty(module: Atom, parse: ClauseParser) -> Self {
        let (exports, operators, imports, predicates, elsewhere, holds, syntax) = Default::default();
        Self {
            module: module.into(),
            exports,
            operators,
            imports,
            predicates,
            elsewhere,
            holds,
            syntax,
            parse,
        }
    }

    /// Adds the clauses of one of its listings to a predicate.
    pub(super) fn add_clauses(&self, listing: &Listing, predicate: &Predicate) {
        let parse = |text: &&'static str| (self.parse)(self, text, predicate.functor());
        for record in listing.clauses.get_or_init(|| listing.texts.iter().map(parse).collect()) {
            predicate.clauses.add(record.clone(), None, End::Back);
        }
    }
}

impl Program {
    /// The module of `library(name)`, installed if it was not yet.
    pub(crate) fn load_library(&self, name: &str) -> Option<&Module> {
        self.library.image(name).map(|image| self.install(image))
    }

    pub(super) fn install(&self, image: &'static Image) -> &Module {
        let _installing = self.installing.lock();
        let mut module = self.module(image.module.atom());
        // Builtins load libraries unasked, so a library makes way for the program's module of its name.
        if module.settings.read().is_declared {
            module = self.module(Name::new(&format!("library({})", image.module.text())).atom());
        }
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
            image.add_clauses(listing, predicate);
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
