//! Operator tables (ISO 6.3.4).
//!
//! Lookups go through a chain of tables, nearest first. The first that mentions an operator
//! decides, so a priority of 0 hides a definition further on.

use std::cmp::Reverse;
use std::sync::{Arc, LazyLock};

use hashbrown::{HashMap, HashSet};

use crate::limits::{Reserved, exempt};
use crate::term::{Atom, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OpKind {
    Fy,
    Fx,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

impl OpKind {
    pub(crate) const ALL: [Self; 7] =
        [Self::Fy, Self::Fx, Self::Xfx, Self::Xfy, Self::Yfx, Self::Xf, Self::Yf];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        ["fy", "fx", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub(crate) fn fixity(self) -> Fixity {
        match self {
            Self::Fy | Self::Fx => Fixity::Prefix,
            Self::Xfx | Self::Xfy | Self::Yfx => Fixity::Infix,
            Self::Xf | Self::Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Operator {
    pub(crate) priority: u16,
    pub(crate) kind: OpKind,
}

impl Operator {
    /// The highest priority that the left operand may have.
    pub(super) fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpKind::Yfx | OpKind::Yf))
    }

    /// The highest priority that the right operand may have.
    pub(super) fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, OpKind::Xfy | OpKind::Fy))
    }
}

/// What one name means as an operator, by [`Fixity`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Meanings([Option<Operator>; 3]);

impl Meanings {
    #[inline]
    pub(crate) fn get(self, fixity: Fixity) -> Option<Operator> {
        self.0[fixity as usize].filter(|operator| operator.priority > 0)
    }

    pub(crate) fn is_operator(self) -> bool {
        self.0.iter().flatten().any(|operator| operator.priority > 0)
    }
}

/// A table that is copied only when a clone of it changes. The default is the standard table.
#[derive(Clone)]
pub(crate) struct Operators(Option<Arc<HashMap<Name, Reserved<Meanings>>>>);

const STANDARD: &[(u16, OpKind, &str)] = &[
    (1200, OpKind::Xfx, ":- --> =>"),
    (1200, OpKind::Fx, ":- ?-"),
    (1150, OpKind::Fx, "dynamic discontiguous initialization meta_predicate module_transparent multifile"),
    (1150, OpKind::Fx, "public table thread_initialization thread_local volatile"),
    (1105, OpKind::Xfy, "|"),
    (1100, OpKind::Xfy, ";"),
    (1050, OpKind::Xfy, "-> *->"),
    (1000, OpKind::Xfy, ","),
    (900, OpKind::Fy, "\\+ tnot"),
    (800, OpKind::Xfx, ":="),
    (700, OpKind::Xfx, "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@= as >:< :<"),
    (600, OpKind::Xfy, ":"),
    (500, OpKind::Yfx, "+ - /\\ \\/"),
    (400, OpKind::Yfx, "* / // mod rem div rdiv xor << >>"),
    (200, OpKind::Xfx, "**"),
    (200, OpKind::Xfy, "^"),
    (200, OpKind::Fy, "- + \\"),
    (100, OpKind::Yfx, "."),
    (1, OpKind::Fx, "$"),
];

impl Default for Operators {
    fn default() -> Self {
        Self::standard()[0].clone()
    }
}

impl Operators {
    pub(crate) const fn empty() -> Self {
        Self(None)
    }

    /// The chain of the standard table alone.
    pub(crate) fn standard() -> &'static [&'static Self] {
        static TABLE: LazyLock<Operators> = LazyLock::new(|| {
            let mut table = Operators::empty();
            for &(priority, kind, names) in STANDARD {
                exempt(|| {
                    names.split(' ').for_each(|name| table.define(priority, kind, Name::new(name).atom()))
                });
            }
            table
        });
        static CHAIN: LazyLock<[&Operators; 1]> = LazyLock::new(|| [&*TABLE]);
        &*CHAIN
    }

    /// Priority 0 removes the operator.
    pub(crate) fn define(&mut self, priority: u16, kind: OpKind, name: Atom) {
        let table = Arc::make_mut(self.0.get_or_insert_default());
        let meanings = table.entry(Name::from(name)).or_insert_with(|| Reserved::new(Meanings::default()));
        meanings.0[kind.fixity() as usize] = Some(Operator { priority, kind });
    }

    #[inline]
    pub(crate) fn lookup(chain: &[&Self], name: Atom) -> Meanings {
        let found = chain.iter().filter_map(|table| table.0.as_ref()?.get(&name).map(|meanings| **meanings));
        found
            .reduce(|near, far| Meanings(std::array::from_fn(|at| near.0[at].or(far.0[at]))))
            .unwrap_or_default()
    }

    /// The operators of one name that a chain shows, by falling priority.
    pub(crate) fn named(chain: &[&Self], name: Atom) -> Vec<(Name, Operator)> {
        let shown =
            Self::lookup(chain, name).0.into_iter().flatten().filter(|operator| operator.priority > 0);
        let mut all: Vec<_> = shown.map(|operator| (name.into(), operator)).collect();
        all.sort_by_key(|(_, operator)| Reverse(operator.priority));
        all
    }

    /// Every operator that a chain shows, by falling priority and then by name.
    pub(crate) fn visible(chain: &[&Self]) -> Vec<(Name, Operator)> {
        let mut seen = HashSet::new();
        let mut all = Vec::new();
        for (name, meanings) in chain.iter().filter_map(|table| table.0.as_deref()).flatten() {
            for &operator in meanings.0.iter().flatten() {
                if seen.insert((name.atom(), operator.kind.fixity())) && operator.priority > 0 {
                    all.push((name.clone(), operator));
                }
            }
        }
        all.sort_by(|a, b| (b.1.priority, a.0.text()).cmp(&(a.1.priority, b.0.text())));
        all
    }
}
