//! What is known of the registers at one point of the code.

use std::num::NonZeroU64;

use crate::compile::Reg;
use crate::term::{BoxKind, Cell, Tag};

/// Nothing is known of the registers from this one on.
const TRACKED: usize = 14;

pub(super) const FLOAT_HEADER: Cell = Cell::box_header(BoxKind::Float, 8);

/// A set of tags.
pub(super) type Tags = u8;

pub(super) const fn only(tag: Tag) -> Tags {
    1 << tag as u8
}

pub(super) const UNBOUND: Tags = only(Tag::Ref) | only(Tag::AttVar);
pub(super) const BOUND: Tags = !UNBOUND & !only(Tag::Header);
/// Terms that are equal only if their cells are.
pub(super) const IMMEDIATE: Tags = only(Tag::Int) | only(Tag::Atom) | only(Tag::Handle);

#[derive(Clone, Copy)]
pub(super) struct Fact {
    /// The tags that the register can have. They are all there unless it is resolved.
    pub(super) tags: Tags,
    /// Whether it is dereferenced, so that a variable in it is unbound.
    pub(super) is_resolved: bool,
    /// Whether it was made as a new variable, and so is probably a reference still. This is only a guess.
    pub(super) is_likely_reference: bool,
    /// The cell itself, or the header of its compound or float.
    key: Option<NonZeroU64>,
}

impl Fact {
    pub(super) const UNKNOWN: Self = Self { tags: UNBOUND | BOUND, is_resolved: false, is_likely_reference: false, key: None };
    pub(super) const LIKELY_REFERENCE: Self = Self { is_likely_reference: true, ..Self::UNKNOWN };
    pub(super) const NEW_VARIABLE: Self = Self::among(only(Tag::Ref));
    pub(super) const INTEGER: Self = Self::among(only(Tag::Int));
    pub(super) const NUMBER: Self = Self::among(only(Tag::Int) | only(Tag::Boxed));
    pub(super) const FLOAT: Self = Self { key: NonZeroU64::new(FLOAT_HEADER.bits()), ..Self::among(only(Tag::Boxed)) };

    pub(super) const fn among(tags: Tags) -> Self {
        Self { tags, is_resolved: true, is_likely_reference: false, key: None }
    }

    /// A constant, or a compound with this functor.
    pub(super) fn with_key(key: Cell) -> Self {
        let tag = if key.is_functor() { Tag::Compound } else { key.tag() };
        Self { key: NonZeroU64::new(key.bits()), ..Self::among(only(tag)) }
    }

    /// What is known once the register is dereferenced, and found to have one of these tags.
    pub(super) fn narrowed(self, tags: Tags) -> Self {
        Self { tags: self.tags & tags, is_resolved: true, ..self }
    }

    pub(super) fn resolved(self) -> Self {
        self.narrowed(!0)
    }

    pub(super) fn may_be(self, tags: Tags) -> bool {
        self.tags & tags != 0
    }

    pub(super) fn is(self, tags: Tags) -> bool {
        self.tags & !tags == 0
    }

    /// Whether it is probably a plain variable, which something may have bound.
    pub(super) fn was_variable(self) -> bool {
        self.is(only(Tag::Ref)) || self.is_likely_reference && !self.is_resolved
    }

    pub(super) fn is_float(self) -> bool {
        self.has_key(FLOAT_HEADER)
    }

    pub(super) fn has_key(self, key: Cell) -> bool {
        self.key.is_some_and(|own| own.get() == key.bits())
    }
}

#[derive(Clone)]
pub(super) struct Facts {
    registers: [Fact; TRACKED],
    /// Whether a frame may have been pushed with no call since. The interpreter would then have set `cp` to
    /// `RUNNING`, which native code leaves until the interpreter could see it.
    pub(super) is_cp_stale: bool,
    /// Whether a choicepoint has just been pushed or retried, so that most variables are older than it.
    pub(super) is_searching: bool,
    /// A bit for each slot that was saved with a new variable.
    pub(super) variable_slots: u64,
}

impl Facts {
    pub(super) const NONE: Self = Self { registers: [Fact::UNKNOWN; TRACKED], is_cp_stale: false, is_searching: false, variable_slots: 0 };

    /// What is left after a call, or after backtracking.
    pub(super) fn after_call(&self) -> Self {
        Self { variable_slots: self.variable_slots, ..Self::NONE }
    }

    pub(super) fn of(&self, reg: Reg) -> Fact {
        self.registers.get(reg as usize).copied().unwrap_or(Fact::UNKNOWN)
    }

    pub(super) fn set(&mut self, reg: Reg, fact: Fact) {
        if let Some(known) = self.registers.get_mut(reg as usize) {
            *known = fact;
        }
    }

    /// Call when a variable may have been bound: any register that held one could be an alias of it.
    pub(super) fn forget_variables(&mut self) {
        self.registers.iter_mut().filter(|fact| fact.may_be(UNBOUND)).for_each(|fact| {
 *fact = Fact { is_likely_reference: fact.was_variable(), ..Fact::UNKNOWN };
});
    }

    /// Keeps what is also true on another path.
    pub(super) fn merge(&mut self, other: &Self) {
        for (own, other) in self.registers.iter_mut().zip(&other.registers) {
            own.tags |= other.tags;
            own.is_resolved &= other.is_resolved;
            own.key = own.key.filter(|&key| other.key == Some(key));
        }
        self.is_cp_stale |= other.is_cp_stale;
        self.is_searching |= other.is_searching;
        self.variable_slots |= other.variable_slots;
    }
}
