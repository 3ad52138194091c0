//! Reading, writing and dereferencing the registers of the bytecode. Dereferencing uses `T2`.

use super::facts::{BOUND, Fact, UNBOUND, only};
use super::{Lowering, Target};
use crate::compile::Reg;
use crate::native::locals;
use crate::native::ops::{Condition::*, Label, Operand, Register, Register::*};
use crate::native::state::heap_cell;
use crate::native::target::PINNED;
use crate::term::{Cell, Tag};

/// Where a register of the bytecode is.
pub(super) fn x(reg: Reg) -> Operand {
    if reg < PINNED { X(reg as u8).into() } else { locals::register(reg).into() }
}

impl Lowering<'_> {
    /// The register of the processor that has `x[reg]`, which is `spare` unless it is pinned.
    pub(super) fn read(&mut self, reg: Reg, spare: Register) -> Register {
        let home = Self::destination(reg, spare);
        self.asm.set(home, x(reg));
        home
    }

    /// Where to compute a value for `x[reg]`, before it is given to `write_register`.
    pub(super) fn destination(reg: Reg, spare: Register) -> Register {
        if let Operand::Register(home) = x(reg) { home } else { spare }
    }

    pub(super) fn write_register(&mut self, reg: Reg, value: impl Into<Operand>, fact: Fact) {
        match x(reg) {
            Operand::Register(home) => self.asm.set(home, value),
            _ => self.asm.store(locals::register(reg), value),
        }
        self.facts.set(reg, fact);
        self.floats.forget(reg);
    }

    /// Puts what `follow` has found in `x[reg]` and in `value`, and goes back to test that.
    fn advance(&mut self, reg: Reg, value: Register, again: Label) {
        self.asm.set(value, T2);
        if reg >= PINNED {
            self.asm.store(locals::register(reg), T2);
        }
        self.asm.jump(again);
    }

    /// Follows one plain reference, with no jump if it is one.
    fn follow_inline(&mut self, reg: Reg, value: Register) {
        let done = self.asm.label();
        self.asm.branch_unless_tag(value, Tag::Ref, done);
        self.asm.set(value, heap_cell(value, Tag::Ref, 0));
        if reg >= PINNED {
            self.asm.store(locals::register(reg), value);
        }
        self.asm.place(done);
    }

    /// Dereferences `x[reg]`, and goes on if it has the tag, or with `None` any that is not a variable's.
    pub(super) fn expect(&mut self, reg: Reg, spare: Register, tag: Option<Tag>, unbound: Target, other: Target) -> Register {
        let (fact, wanted, value) = (self.facts.of(reg), tag.map_or(BOUND, only), self.read(reg, spare));
        if fact.is_likely_reference && !fact.is_resolved {
            self.follow_inline(reg, value);
        }
        let mut label = |target, tags| fact.may_be(tags).then(|| self.label_knowing(target, reg, fact.narrowed(tags)));
        let miss = match (label(unbound, UNBOUND), label(other, BOUND & !wanted)) {
            (None, None) => return value,
            (None, Some(other)) => other,
            (Some(unbound), other) if fact.is_resolved && other.is_none_or(|other| other == unbound) => unbound,
            (Some(unbound), other) => {
                let again = self.asm.here();
                self.cold(|this| {
                    other.inspect(|&other| this.asm.branch_unless_var(value, other));
                    if fact.is_resolved {
                        return this.asm.jump(unbound);
                    }
                    this.asm.follow(value);
                    this.asm.branch_if(T2, Equal, value, unbound);
                    this.advance(reg, value, again);
                })
            }
        };
        match tag {
            Some(tag) => self.asm.branch_unless_tag(value, tag, miss),
            None => self.asm.branch_if_var(value, miss),
        }
        self.facts.set(reg, fact.narrowed(wanted));
        value
    }

    /// As `expect`, with one target for everything else.
    pub(super) fn expect_tag(&mut self, reg: Reg, spare: Register, tag: Tag, otherwise: Target) -> Register {
        self.expect(reg, spare, Some(tag), otherwise, otherwise)
    }

    pub(super) fn resolve(&mut self, reg: Reg, spare: Register) -> Register {
        let fact = self.facts.of(reg);
        if fact.is_resolved {
            return self.read(reg, spare);
        }
        let done = self.asm.label();
        let value = self.expect(reg, spare, None, Target::At(done), Target::At(done));
        self.asm.place(done);
        self.facts.set(reg, fact.resolved());
        value
    }

    /// Dereferences `x[reg]`, and goes on if it has this index key. `T0` has it if it is not pinned.
    pub(super) fn expect_key(&mut self, reg: Reg, key: Cell, unbound: Target, other: Target) -> Register {
        if self.facts.of(reg).has_key(key) {
            return self.read(reg, T0);
        }
        if key.is(Tag::Boxed) {
            // The key of a box is a hash, which only the interpreter computes.
            let value = self.expect(reg, T0, Some(Tag::Boxed), unbound, other);
            let leave = self.leave();
            self.asm.jump(leave);
            return value;
        }
        let value = self.expect(reg, T0, key.is_functor().then_some(Tag::Compound), unbound, other);
        let found = if key.is_functor() { Operand::from(heap_cell(value, Tag::Compound, 0)) } else { value.into() };
        let other = self.label(other);
        self.asm.branch_if(found, NotEqual, key, other);
        self.facts.set(reg, Fact::with_key(key));
        value
    }

    /// Dereferences `x[reg]`, and goes on if it is a plain variable. For a term that is bound it runs what
    /// `if_bound` writes, which must end with a jump. `T0` has the value if it is not pinned.
    pub(super) fn expect_variable(&mut self, reg: Reg, if_bound: impl FnOnce(&mut Self, Register)) -> Register {
        let (fact, value) = (self.facts.of(reg), self.read(reg, T0));
        let again = self.asm.here();
        if !fact.is(only(Tag::Ref)) {
            let attributed = self.cold(|this| {
                let leave = this.leave();
                this.asm.follow(value);
                this.asm.branch_if(T2, Equal, value, leave);
                this.advance(reg, value, again);
            });
            let not_plain = self.cold(|this| {
                this.asm.branch_if_var(value, attributed);
                this.facts.set(reg, fact.narrowed(BOUND));
                if_bound(this, value);
            });
            self.asm.branch_unless_tag(value, Tag::Ref, not_plain);
        }
        if !fact.is_resolved {
            let bound = self.cold(|this| this.advance(reg, value, again));
            self.asm.set(T2, heap_cell(value, Tag::Ref, 0));
            self.asm.branch_if(T2, NotEqual, value, bound);
        }
        self.facts.set(reg, Fact::NEW_VARIABLE);
        value
    }
}
