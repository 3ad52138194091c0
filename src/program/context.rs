//! Context modules: the module that a meta-argument or a builtin takes to be its caller's.
//!
//! The machine has no register for one. A call's context is the module that it is made in, unless that is a
//! *view*: a hidden module that looks names up in a home module and passes another on as the context. A transparent
//! predicate is compiled once for each context that calls it, with its goals in a view.

use super::Program;
use crate::term::{Atom, Name};

impl Program {
    /// The module whose calls mean what they do in `home`, and have this context.
    pub(crate) fn view(&self, home: Atom, context: Atom) -> Atom {
        let (home, context) = (self.home_of(home), self.context_of(context));
        if home == context {
            return home;
        }
        // The length keeps apart the views of modules whose own names have an `@`.
        let name = Name::new(&format!("${}:{}@{}", home.text().len(), home.text(), context.text()));
        let view = self.module(name.atom());
        view.viewed.get_or_init(|| [home.into(), context.into()]);
        view.name()
    }

    fn viewed(&self, module: Atom) -> Option<&[Name; 2]> {
        self.find_module(module)?.viewed.get()
    }

    /// Where the calls that are made in `module` look for their predicates.
    pub(crate) fn home_of(&self, module: Atom) -> Atom {
        self.viewed(module).map_or(module, |[home, _]| home.atom())
    }

    pub(crate) fn context_of(&self, module: Atom) -> Atom {
        self.viewed(module).map_or(module, |[_, context]| context.atom())
    }
}
