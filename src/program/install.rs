//! Installing an embedded library in a program, when it is first needed.

use super::{Image, Import, Module, Program, Property};
use crate::limits::exempt;
use crate::term::{Functor, Name};

impl Program {
    /// The module of `library(name)`, installed if it was not yet.
    pub(crate) fn load_library(&self, name: &str) -> Option<&Module> {
        self.library.image(name).map(|image| exempt(|| self.install(image)))
    }

    pub(super) fn install(&self, image: &'static Image) -> &Module {
        let _installing = self.installing.lock();
        let mut module = self.module(image.module.atom());
        // Libraries load unasked, so if the program has declared a module of this name, the
        // library takes another.
        if module.settings.read().is_declared {
            module = self.module(Name::new(&format!("library({})", image.module.text())).atom());
        }
        if module.image.set(image).is_err() {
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
            if !predicate.is(Property::Defined) {
                module.fill(module.predicate(predicate.functor()));
                self.unlink(&predicate);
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
