//! Lists of options, each `Name(Value)` or `Name=Value`, and dicts of options.

use crate::builtins::arguments::{Argument, take};
use crate::error::Throw;
use crate::machine::Machine;
use crate::term::{Atom, AtomText, Cell, Functor, View};

#[derive(Clone, Copy)]
pub(super) struct Setting {
    pub(super) name: Atom,
    pub(super) value: Cell,
    whole: Cell,
    domain: &'static str,
}

impl Setting {
    /// `domain` is what an error says that `whole` is not.
    pub(super) fn parse(m: &Machine, whole: Cell, domain: &'static str) -> Result<Self, Throw> {
        let graph = m.graph();
        let (name, value) = match graph.view(whole) {
            View::Var(_) => return Err(Throw::instantiation()),
            View::Compound(Functor::EQUALS, &[name, value]) if let Some(name) = graph.as_atom(name) => {
                (name, value)
            }
            View::Compound(functor, &[value]) => (functor.name(), value),
            _ => return Err(Throw::domain(domain, whole)),
        };
        Ok(Self { name, value: graph.deref(value), whole, domain })
    }

    /// What the value, an atom, stands for among `choices`.
    pub(super) fn choose<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Throw> {
        let text = self.value.as_atom().map(Atom::text);
        let chosen =
            choices.iter().find(|(name, _)| Some(*name) == text.as_deref()).map(|&(_, meaning)| meaning);
        chosen.ok_or_else(|| if self.value.is_var() { Throw::instantiation() } else { self.refuse() })
    }

    pub(super) fn refuse(self) -> Throw {
        Throw::domain(self.domain, self.whole)
    }
}

/// The first option of a name counts, and unknown names are ignored, so one list can serve several predicates.
pub(super) struct Options(Vec<Setting>);

impl Options {
    pub(super) fn parse(m: &Machine, list: Cell, domain: &'static str) -> Result<Self, Throw> {
        if let Some(dict) = m.graph().dict(list) {
            let setting = |(key, value): (Cell, Cell)| {
                Some(Setting { name: key.as_atom()?, value: m.graph().deref(value), whole: list, domain })
            };
            return Ok(Self(dict.pairs().filter_map(setting).collect()));
        }
        let items = take::<Vec<Cell>>(m, list)?;
        items.into_iter().map(|item| Setting::parse(m, item, domain)).collect::<Result<_, _>>().map(Self)
    }

    /// Each name, value and whole option, in an order that lets a loop's last assignment be the one that counts.
    pub(super) fn last_first(self) -> impl Iterator<Item = (AtomText, Cell, Cell)> {
        self.0.into_iter().rev().map(|setting| (setting.name.text(), setting.value, setting.whole))
    }

    pub(super) fn find(&self, name: &str) -> Option<Setting> {
        self.0.iter().copied().find(|setting| setting.name.text() == name)
    }

    pub(super) fn get<T: Argument>(&self, m: &Machine, name: &str) -> Result<Option<T>, Throw> {
        self.find(name).map(|setting| take(m, setting.value)).transpose()
    }

    pub(super) fn choose<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>, Throw> {
        self.find(name).map(|setting| setting.choose(choices)).transpose()
    }
}
