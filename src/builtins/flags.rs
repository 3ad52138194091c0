//! The stored values of Prolog flags, and the counters of `flag/3`. See `system/flags.pl`.

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::arguments::{Natural, Out, take, unify};
use crate::error::{Part, Throw};
use crate::limits::{Reserved, admit};
use crate::machine::Machine;
use crate::program::Native;
use crate::syntax::SyntaxFlags;
use crate::term::{Atom, Cell, Term, View};

#[derive(Default)]
pub(crate) struct Counters(Mutex<HashMap<Term, Reserved<Term>>>);

/// A counter's key: an atomic term, or the name of a compound.
fn key(m: &mut Machine, key: Cell) -> Result<Term, Throw> {
    match m.graph().view(key) {
        View::Atom(_) | View::Int(_) => Ok(Term::copy_from(&mut m.heap, key)),
        View::Compound(functor, _) => Ok(Term::copy_from(&mut m.heap, Cell::atom(functor.name()))),
        _ => Err(Throw::expected("key", key)),
    }
}

builtins! {
    #[name = "$stored_flag"]
    fn stored_flag(m: &mut Machine, module: Atom, name: Atom, value: Out) -> Outcome {
        match m.graph().atom_text(Cell::atom(name)).unwrap_or_default() {
            text if SyntaxFlags::default().get(text).is_some() => {
                let own = m.program().module(module).settings.read().flags.get(text);
                own.map_or(Ok(false), |own| value.unify(m, own))
            }
            "stack_limit" => value.unify(m, m.memory_limit()),
            "sandboxed" => value.unify(m, m.program().is_sandboxed()),
            _ => m.program().flag(name).map_or(Ok(false), |stored| value.unify(m, &stored)),
        }
    }

    #[name = "$store_flag"]
    fn store_flag(m: &mut Machine, module: Atom, name: Atom, value: Cell) -> Outcome {
        match &*name.text() {
            text if SyntaxFlags::default().get(text).is_some() => {
                let word = take::<Atom>(m, value)?.text();
                m.program().module(module).settings.write().flags.set(text, &word).ok_or_else(|| Throw::domain(text, value))?;
            }
            "native" if m.program().is_sandboxed() && m.program().native() == Native::Off && value != Cell::atom(Native::Off.atom()) => {
                return Err(Throw::permission("modify", "flag", name).because("refused by the sandbox"));
            }
            "stack_limit" => m.set_memory_limit(take::<Natural>(m, value)?.0),
            _ => {
                let value = Term::copy_from(&mut m.heap, value);
                admit()?;
                m.program().set_flag(name, value);
                m.reread_flags();
            }
        }
        Ok(true)
    }

    #[name = "$stored_flags"]
    fn stored_flags(m: &mut Machine, names: Out) -> Outcome {
        let found: Vec<Part> = m.program().flag_names().into_iter().map(Part::Atom).collect();
        names.unify(m, found)
    }

    #[name = "$system_family"]
    fn system_family(m: &mut Machine, family: Cell) -> Outcome {
        unify(m, family, std::env::consts::FAMILY)
    }

    #[name = "$architecture"]
    fn architecture(m: &mut Machine, name: Out) -> Outcome {
        name.unify(m, format!("{}-{}", std::env::consts::ARCH, std::env::consts::OS).as_str())
    }

    /// `get_flag(+Key, -Value)`: Value is that of the counter Key, which starts at 0. Threads share counters.
    fn get_flag(m: &mut Machine, name: Cell, value: Out) -> Outcome {
        let key = key(m, name)?;
        let found = m.program().state.counters.0.lock().get(&key).map(|value| Term::clone(value));
        value.unify(m, &found.unwrap_or(Term::from(0)))
    }

    #[name = "$replace_flag"]
    fn replace_flag(m: &mut Machine, name: Cell, old: Cell, new: Cell) -> Outcome {
        let (key, old, new) = (key(m, name)?, Term::copy_from(&mut m.heap, old), Term::copy_from(&mut m.heap, new));
        let mut counters = m.program().state.counters.0.lock();
        if !counters.contains_key(&key) {
            admit()?;
        }
        let value = &mut **counters.entry(key).or_insert_with(|| Reserved::new(Term::from(0)));
        let is_unchanged = *value == old;
        if is_unchanged {
            *value = new;
        }
        Ok(is_unchanged)
    }

    #[name = "$flag_keys"]
    fn flag_keys(m: &mut Machine, keys: Out) -> Outcome {
        let found: Vec<Part> = m.program().state.counters.0.lock().keys().cloned().map(Part::Term).collect();
        keys.unify(m, found)
    }
}
