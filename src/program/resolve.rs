//! Finding what a name means in a module.
//!
//! A module sees its own predicates, then its imports, then those of its parents and of `system`, and
//! last the libraries that load on first use.

use super::{Predicate, Program};
use crate::term::{Atom, Functor, Name, atoms};

/// Bounds a search through imports and parents, which may form a cycle.
const MAX_HOPS: usize = 64;

impl Program {
    /// The definition that `module` has or imports.
    pub(crate) fn own_or_imported(&self, mut module: Atom, mut functor: Functor) -> Option<&Predicate> {
        // Holds the names of the last hop, which another thread's import may replace.
        let mut _import;
        for _ in 0..MAX_HOPS {
            let current = self.find_module(module)?;
            if let Some(found) = current.definition(functor) {
                return Some(found);
            }
            let [from, name, _] = current.imports.read().get(&functor).map(|import| (**import).clone())?;
            (module, functor) = (from.atom(), Functor::new(name.atom(), functor.arity()));
            _import = [from, name];
        }
        None
    }

    pub(super) fn inherited(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let mut pending = vec![module];
        for _ in 0..MAX_HOPS {
            let module = pending.pop()?;
            if let Some(found) = self.own_or_imported(module, functor) {
                return Some(found);
            }
            match self.find_module(module) {
                Some(module) => pending.extend(module.settings.read().parents.iter().rev().map(Name::atom)),
                None => pending.extend((module != atoms::USER).then_some(atoms::USER)),
            }
        }
        None
    }

    /// The module and those that it inherits from, in the order of a search. The last is `system`.
    pub(crate) fn lineage(&self, module: Atom) -> Vec<Name> {
        let (mut found, mut pending) = (Vec::<Name>::new(), vec![Name::from(module)]);
        while let Some(name) = pending.pop().filter(|_| found.len() < MAX_HOPS) {
            if name.atom() == atoms::SYSTEM || found.contains(&name) {
                continue;
            }
            match self.find_module(name.atom()) {
                Some(module) => pending.extend(module.settings.read().parents.iter().rev().cloned()),
                None => pending.push(atoms::USER.into()),
            }
            found.push(name);
        }
        found.push(atoms::SYSTEM.into());
        found
    }

    /// The definition that `module` sees without loading anything.
    pub(crate) fn visible(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        self.inherited(module, functor).or_else(|| self.own_or_imported(atoms::SYSTEM, functor))
    }

    /// The definition that a call in `module` runs. It may load a library.
    pub(crate) fn resolve(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        let module = self.home_of(module);
        // A call of `lists:append/3` may come before anything has loaded `lists`.
        if !matches!(module, atoms::USER | atoms::SYSTEM)
            && self.library.autoloader(functor) == Some(&module.text())
            && self.own_or_imported(module, functor).is_none()
        {
            self.load_library(&module.text());
        }
        let autoloaded = || {
            let library = self.load_library(self.library.autoloader(functor)?)?;
            self.own_or_imported(library.name(), functor)
        };
        self.visible(module, functor)
            .or_else(autoloaded)
            .or_else(|| self.in_displaced_library(module, functor))
    }
}
