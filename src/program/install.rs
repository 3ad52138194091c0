//! Installing an embedded library in a program, when it is first needed.

use super::{End, Image, Import, Module, Predicate, Program, Property};
use crate::limits::exempt;
use crate::term::{Atom, Functor, Name};

/// The name of a library's module when the program has taken its own.
fn other_name(module: Atom) -> Name {
    Name::new(&format!("library({})", module.text()))
}

impl Program {
    /// The module of `library(name)`, installed if it was not yet.
    pub(crate) fn load_library(&self, name: &str) -> Option<&Module> {
        self.library.image(name).map(|image| exempt(|| self.install(image)))
    }

    pub(super) fn install(&self, image: &'static Image) -> &Module {
        let _installing = self.installing.lock();
        let own = self.module(image.module.atom());
        // Libraries load unasked, so if the program has declared a module of this name, the
        // library takes another.
        let is_taken = own.settings.read().is_declared || own.has_been_displaced();
        let module = if is_taken { self.module(other_name(own.name()).atom()) } else { own };
        if !module.set_image(image) {
            return module;
        }
        {
            let settings = &mut *module.settings.write();
            settings.parents.clear();
            image.exports.iter().for_each(|&functor| settings.export(functor));
            for &(priority, kind, ref name, is_exported) in &image.operators {
                settings.operators.define(priority, kind, name.atom());
                if is_exported {
                    settings.export_operator(priority, kind, name.atom());
                }
            }
        }
        for predicate in module.all_mentioned() {
            // A program may have added to a multifile predicate, such as `error:has_type/2`, already.
            if !predicate.is(Property::Defined) || predicate.is(Property::Multifile) {
                module.fill(module.predicate(predicate.functor()));
                self.unlink(&predicate);
            }
        }
        image.imports.iter().for_each(|import| self.install_import(module, import));
        for (&(target, functor), listing) in image.elsewhere.iter().filter(|_| !own.has_been_displaced()) {
            let predicate = self.module(target).predicate(functor);
            image.add_clauses(listing, predicate);
            for &property in listing.properties.iter().chain([&Property::Defined]) {
                self.set_property(predicate, property, true);
            }
            self.unlink(predicate);
        }
        module
    }

    /// Frees the name of a library's module for one of the program's. The library moves to another name, with
    /// its dynamic clauses, and those who import from it follow.
    pub(crate) fn displace_library(&self, old: &Module) {
        let _installing = self.installing.lock();
        let Some(image) = old.image() else { return };
        let changeable = old.all_mentioned().into_iter().filter(|predicate| predicate.is(Property::Defined));
        let is_open = |it: &Predicate| it.is(Property::Dynamic) || it.is(Property::Multifile);
        let kept: Vec<_> =
            changeable.filter(|it| is_open(it)).map(|it| (it.functor(), it.clauses.snapshot())).collect();
        old.reset();
        let new = exempt(|| self.install(image));
        for (functor, clauses) in kept {
            let predicate = new.predicate(functor);
            predicate.clauses.erase_where(|_| true);
            for clause in clauses {
                predicate.clauses.add(clause.record().clone(), clause.origin().cloned(), End::Back);
            }
        }
        for module in self.modules() {
            let mut imports = module.imports.write();
            let from_old = imports.values_mut().filter(|import| import[0].atom() == old.name());
            from_old.for_each(|import| import[0] = new.name().into());
        }
        self.empty_module(old);
        self.recompile_all();
    }

    /// What the library that has lost this module's name defines. Its running code, its attributes and its
    /// hooks still use that name.
    pub(super) fn in_displaced_library(&self, module: Atom, functor: Functor) -> Option<&Predicate> {
        self.own_or_imported(other_name(module).atom(), functor)
    }

    fn install_import(&self, into: &Module, import: &Import) {
        let Some(from) = self.load_library(&import.library) else { return };
        let (all, operators) = {
            let settings = from.settings.read();
            let all = settings.exports().map(|functor| (functor, functor.name())).collect();
            (all, settings.exported_operators.clone())
        };
        for &(functor, alias) in import.only.as_ref().unwrap_or(&all) {
            self.import(into.name(), from.name(), functor, alias);
            if import.is_reexported {
                into.settings.write().export(Functor::new(alias, functor.arity()));
            }
        }
        if import.is_reexported {
            into.settings.write().exported_operators.extend(operators);
        }
    }
}
