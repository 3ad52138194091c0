//! The module that text is read and written in, and the loads that are in progress.

use smallvec::SmallVec;

use crate::limits::Reserved;
use crate::machine::Machine;
use crate::program::Program;
use crate::syntax::{Operators, ReadOptions, SyntaxFlags};
use crate::term::{Atom, Handle, Name, atoms};

/// An engine's source module and its open loads. Engines that it creates start with the same.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) module: Name,
    /// Each load, outermost first, with the source module to go back to after it.
    pub(crate) loads: Vec<Reserved<(Handle, Name)>>,
    /// The numbers of the claims on sources that the engine is inside.
    pub(crate) claims: Vec<u64>,
}

impl Scope {
    pub(crate) fn module(m: &Machine) -> Atom {
        m.inherited().map_or(atoms::USER, |state| state.scope.module.atom())
    }

    pub(crate) fn loads(m: &Machine) -> impl DoubleEndedIterator<Item = &Handle> {
        m.inherited().into_iter().flat_map(|state| &state.scope.loads).map(|load| &load.0)
    }

    pub(crate) fn claims(m: &Machine) -> &[u64] {
        m.inherited().map_or(&[], |state| &state.scope.claims)
    }

    pub(crate) fn change(m: &mut Machine, change: impl FnOnce(&mut Self)) {
        change(&mut m.inherited_mut().scope);
    }
}

impl Default for Scope {
    fn default() -> Self {
        Self { module: atoms::USER.into(), loads: Vec::new(), claims: Vec::new() }
    }
}

/// The syntax of a module as it is now: its operators, then those of its parents, `user` and `system`.
pub(crate) struct Syntax {
    tables: SmallVec<[Operators; 3]>,
    flags: SyntaxFlags,
}

impl Syntax {
    pub(crate) fn of(program: &Program, module: Atom) -> Self {
        let (mut tables, mut flags, mut parents) = (SmallVec::new(), SyntaxFlags::default(), Vec::new());
        if let Some(own) = program.find_module(module) {
            let settings = own.settings.read();
            tables.push(settings.operators.clone());
            flags = settings.flags;
            parents.extend(settings.parents.iter().filter(|parent| parent.atom() != atoms::USER).cloned());
        }
        let mut add = |name| {
            if let Some(other) = program.find_module(name) {
                tables.push(other.settings.read().operators.clone());
            }
        };
        parents.iter().map(Name::atom).for_each(&mut add);
        [atoms::USER, atoms::SYSTEM].into_iter().filter(|&name| name != module).for_each(add);
        Self { tables, flags }
    }

    pub(crate) fn with_operators<T>(&self, action: impl FnOnce(&[&Operators]) -> T) -> T {
        match &self.tables[..] {
            [user, system] => action(&[user, system]),
            tables => action(&tables.iter().collect::<SmallVec<[_; 3]>>()),
        }
    }

    pub(crate) fn with_read_options<T>(&self, action: impl FnOnce(ReadOptions<'_>) -> T) -> T {
        let flags = self.flags;
        self.with_operators(|operators| action(ReadOptions { operators, flags, ..ReadOptions::default() }))
    }
}
