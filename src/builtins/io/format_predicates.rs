//! The directives of `format/2` that a program defines.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use super::text::character;
use crate::builtins::arguments::{Callable, Out};
use crate::error::{Part, Throw};
use crate::limits::{Reserved, admit};
use crate::term::{Cell, Name};

#[derive(Clone)]
pub(super) struct FormatPredicate {
    pub(super) module: Name,
    pub(super) name: Name,
    pub(super) arity: usize,
}

#[derive(Default)]
pub(crate) struct FormatPredicates {
    /// Spares `format/2` the lock in a program that has defined none.
    has_any: AtomicBool,
    by_letter: Mutex<BTreeMap<char, Reserved<FormatPredicate>>>,
}

impl FormatPredicates {
    #[inline]
    pub(super) fn get(&self, letter: char) -> Option<FormatPredicate> {
        if self.has_any.load(Ordering::Relaxed) { self.look_up(letter) } else { None }
    }

    #[cold]
    fn look_up(&self, letter: char) -> Option<FormatPredicate> {
        self.by_letter.lock().get(&letter).map(|predicate| FormatPredicate::clone(predicate))
    }
}

builtins! {
    /// `format_predicate(+Char, :Head)`: from now on the directive `~Char` of `format/2` writes what the predicate
    /// of Head writes. Its first argument is the directive's number or `default`, and the others are taken from
    /// the arguments of `format/2`.
    fn format_predicate(m: &mut Machine, letter: Cell, head: Callable) -> Outcome {
        let letter = character(letter).ok_or_else(|| Throw::expected("character", letter))?;
        if head.functor.arity() == 0 {
            return Err(Throw::domain("format_predicate", head.term));
        }
        admit()?;
        let predicate = FormatPredicate { module: head.module.into(), name: head.functor.name().into(), arity: head.functor.arity() };
        let predicates = &m.program().state.format_predicates;
        predicates.by_letter.lock().insert(letter, Reserved::new(predicate));
        predicates.has_any.store(true, Ordering::Relaxed);
        Ok(true)
    }

    #[name = "$format_predicates"]
    fn format_predicates(m: &mut Machine, entries: Out) -> Outcome {
        let entry = |(&letter, predicate): (&char, &Reserved<FormatPredicate>)| {
            let FormatPredicate { module, name, arity } = FormatPredicate::clone(predicate);
            Part::compound("entry", [(letter as i64).into(), Part::Atom(module), Part::Atom(name), (arity as i64).into()])
        };
        let found: Vec<Part> = m.program().state.format_predicates.by_letter.lock().iter().map(entry).collect();
        entries.unify(m, found)
    }
}
