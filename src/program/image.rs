//! The image of an embedded library, which the process reads once and all its programs share.

use std::sync::OnceLock;

use hashbrown::HashMap;

use super::{End, Predicate, Property};
use crate::limits::exempt;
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

    /// Whether `library(name)` loads when one of its exports is first called.
    fn autoloads(&self, name: &str) -> bool;

    fn sources(&self) -> &'static [Source];
}

/// An embedded file.
pub(crate) struct Source {
    /// Relative to the library's folder, with no extension. Its first part is the subject.
    pub(crate) path: &'static str,
    /// Whether it declares a module. If not, it is a part of one.
    pub(crate) is_module: bool,
    pub(crate) text: &'static str,
}

impl Source {
    /// The `Name` of the `library(Name)` that this file declares.
    pub(crate) fn library_name(&self) -> Option<&'static str> {
        self.path.split_once('/').filter(|_| self.is_module).map(|(_, name)| name)
    }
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
    /// The clauses and declarations that the library adds to predicates of other modules.
    pub(crate) elsewhere: HashMap<(Atom, Functor), Listing>,
    /// The holds that keep every atom of the image alive.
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
        exempt(|| {
            for record in listing.clauses.get_or_init(|| listing.texts.iter().map(parse).collect()) {
                predicate.clauses.add(record.clone(), None, End::Back);
            }
        });
    }
}
