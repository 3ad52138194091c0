//! What the test instructions compare against: sets of orders, and sets of types.

use std::cmp::Ordering;
use std::fmt;

use crate::term::BoxKind;

/// A set of the ways in which two things can compare.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Orders(u8);

impl Orders {
    pub(super) const LESS: Self = Self(1);
    pub(super) const EQUAL: Self = Self(2);
    pub(super) const GREATER: Self = Self(4);
    /// One of two numbers is NaN.
    pub(super) const UNORDERED: Self = Self(8);
    pub(super) const ORDERED: Self = Self(7);
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(crate) fn admits(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 != 0
    }

    pub(crate) fn admits_unordered(self) -> bool {
        self.0 & Self::UNORDERED.0 != 0
    }

    pub(super) const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub(super) fn complement(self) -> Self {
        Self(!self.0 & 15)
    }

    /// The same test with its operands swapped.
    pub(super) fn reversed(self) -> Self {
        Self(self.0 & 10 | (self.0 & 1) << 2 | (self.0 & 4) >> 2)
    }
}

/// A set of types. The low eight bits go by tag, and the next five by the kind of box.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Types(pub(crate) u16);

impl Types {
    pub(crate) const VAR: Self = Self(1 | 1 << 4);
    pub(crate) const PLAIN_VAR: Self = Self(1);
    pub(crate) const ATTRIBUTED: Self = Self(1 << 4);
    pub(crate) const COMPOUND: Self = Self(1 << 1);
    pub(crate) const SMALL_INTEGER: Self = Self(1 << 2);
    pub(crate) const ATOM: Self = Self(1 << 3);
    pub(crate) const FLOAT: Self = Self(1 << 8);
    pub(crate) const STRING: Self = Self(1 << 9);
    pub(crate) const INTEGER: Self = Self(Self::SMALL_INTEGER.0 | 3 << 10);
    pub(crate) const RATIONAL: Self = Self(Self::INTEGER.0 | 1 << 12);
    pub(crate) const NUMBER: Self = Self(Self::RATIONAL.0 | Self::FLOAT.0);
    pub(crate) const CALLABLE: Self = Self(Self::ATOM.0 | Self::COMPOUND.0);
    pub(crate) const NONVAR: Self = Self::VAR.complement();
    pub(crate) const ATOMIC: Self = Self(Self::NONVAR.0 & !Self::COMPOUND.0);

    pub(super) const fn complement(self) -> Self {
        Self(!self.0)
    }

    #[inline(always)]
    pub(crate) fn has_box(self, kind: BoxKind) -> bool {
        self.0 >> (8 + kind as u32) & 1 != 0
    }

    /// The empty list has a bit of its own: it is atomic, but neither an atom nor callable.
    #[inline(always)]
    pub(crate) fn has_nil(self) -> bool {
        self.0 >> 15 != 0
    }
}

impl fmt::Debug for Orders {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named =
            [(Self::LESS, "lt"), (Self::EQUAL, "eq"), (Self::GREATER, "gt"), (Self::UNORDERED, "nan")];
        let members = named.into_iter().filter(|(order, _)| self.and(*order) == *order).map(|(_, name)| name);
        f.write_str(&members.collect::<Vec<_>>().join("|"))
    }
}

impl fmt::Debug for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = [
            (Self::VAR, "var"),
            (Self::PLAIN_VAR, "plain_var"),
            (Self::ATTRIBUTED, "attvar"),
            (Self::COMPOUND, "compound"),
            (Self::SMALL_INTEGER, "small_integer"),
            (Self::ATOM, "atom"),
            (Self::FLOAT, "float"),
            (Self::STRING, "string"),
            (Self::INTEGER, "integer"),
            (Self::RATIONAL, "rational"),
            (Self::NUMBER, "number"),
            (Self::CALLABLE, "callable"),
            (Self::NONVAR, "nonvar"),
            (Self::ATOMIC, "atomic"),
        ];
        let name = |set: Self| named.iter().find(|(known, _)| *known == set).map(|(_, name)| name);
        match (name(*self), name(self.complement())) {
            (Some(name), _) => f.write_str(name),
            (_, Some(name)) => write!(f, "not_{name}"),
            _ => write!(f, "{:#06x}", self.0),
        }
    }
}
