//! Tests of terms, and the choice of clauses by their keys.

use std::cmp::Ordering;

use super::arithmetic::condition_of;
use super::facts::{BOUND, Fact, IMMEDIATE, Tags, UNBOUND, only};
use super::{Lowering, Target};
use crate::compile::{GLANCED_ARGUMENTS, Orders, Ptr, Reg, Table, Types};
use crate::native::locals::SPARE;
use crate::native::ops::{Condition, Condition::*, Label, Logic, Op, Register, Register::*, Shift, Test};
use crate::native::state::heap_cell;
use crate::term::{BoxKind, Cell, Functor, Tag, atoms};

/// A switch with more keys than this jumps through a table.
const MAX_COMPARED: usize = 5;
const TAGS: [Tag; 7] = [Tag::Compound, Tag::Int, Tag::Atom, Tag::Boxed, Tag::Ref, Tag::AttVar, Tag::Handle];

impl Lowering<'_> {
    pub(super) fn test_type(&mut self, types: Types, reg: Reg, otherwise: i32) {
        let kinds = BoxKind::PATTERNS;
        let boxes: Vec<_> = kinds.into_iter().filter(|&(kind, _)| types.has_box(kind)).collect();
        let has_boxes = |is_so| Tags::from(is_so) * only(Tag::Boxed);
        // The tags whose terms all pass, and those of which some do.
        let by_tag = types.0 as Tags & !only(Tag::Boxed);
        let nil = Tags::from(types.has_nil()) * only(Tag::Atom);
        let all = by_tag & (!only(Tag::Atom) | nil) | has_boxes(boxes.len() == kinds.len());
        let some = by_tag | nil | has_boxes(!boxes.is_empty());

        let (fact, jump, on) = (self.facts.of(reg), Target::Jump(otherwise), Target::Jump(1));
        let possible = |tags: Tags| tags & fact.tags;
        if fact.is_resolved && (fact.is(all) || !fact.may_be(some)) {
            return self.go(if fact.is(all) { 1 } else { otherwise });
        } else if fact.is_float() {
            return self.go(if types.has_box(BoxKind::Float) { 1 } else { otherwise });
        } else if possible(all) == possible(some) && possible(all).is_power_of_two() && all & UNBOUND == 0 {
            let tag = TAGS.into_iter().find(|&tag| only(tag) == possible(all));
            self.expect(reg, T0, tag, jump, jump);
            return;
        }
        let value = match all & UNBOUND {
            0 => self.expect(reg, T0, None, jump, jump),
            UNBOUND => self.expect(reg, T0, None, on, on),
            _ => self.resolve(reg, T0),
        };
        let fact = self.facts.of(reg);
        if fact.is(all) || !fact.may_be(some) {
            return self.go(if fact.is(all) { 1 } else { otherwise });
        }
        let passed = if types == Types::FLOAT { Fact::FLOAT } else { fact.narrowed(some) };
        let (pass, fail) = (self.label_knowing(on, reg, passed), self.label_knowing(jump, reg, fact.narrowed(!all)));
        let outcome = |holds| if holds { pass } else { fail };
        let mixed = some & !all & fact.tags;
        if mixed & only(Tag::Atom) != 0 {
            self.asm.branch_if(value, Equal, Cell::NIL, outcome(types.has_nil()));
        }
        if mixed & only(Tag::Boxed) != 0 {
            let boxed = self.asm.cold(|asm| {
                asm.set(T2, heap_cell(value, Tag::Boxed, 0));
                asm.logic(Logic::And, T2, BoxKind::MASK);
                boxes.iter().for_each(|&(_, bits)| asm.branch_if(T2, Equal, bits, pass));
                asm.jump(fail);
            });
            self.asm.branch_if_tag(value, Tag::Boxed, boxed);
        }
        let left = fact.tags & !(mixed & only(Tag::Boxed));
        let passing = left & (by_tag | all);
        let are_fewer = passing.count_ones() <= (left & !passing).count_ones();
        let tested = if are_fewer { passing } else { left & !passing };
        for tag in TAGS.into_iter().filter(|&tag| tested & only(tag) != 0) {
            self.asm.branch_if_tag(value, tag, outcome(are_fewer));
        }
        self.finish_at(Target::At(outcome(!are_fewer)));
    }

    pub(super) fn may_match(&mut self, term: Reg, key: Cell, otherwise: i32) {
        self.expect_key(term, key, Target::Jump(1), Target::Jump(otherwise));
    }

    pub(super) fn may_unify(&mut self, a: Reg, b: Reg, otherwise: i32) {
        let [first, second] =
            [(a, T0), (b, T1)].map(|(reg, spare)| self.expect(reg, spare, None, Target::Jump(1), Target::Fail));
        let (agree, clash) = (self.label(Target::Jump(1)), self.label(Target::Jump(otherwise)));
        let pointer = self.asm.cold(|asm| {
            asm.branch_unless_tag(first, Tag::Compound, agree);
            asm.branch_unless_tag(second, Tag::Compound, clash);
            asm.set(T2, heap_cell(first, Tag::Compound, 0));
            asm.branch_if(T2, NotEqual, heap_cell(second, Tag::Compound, 0), clash);
            asm.logic(Logic::And, T2, i64::from(u32::MAX));
            asm.store(SPARE[0], T2);
            for index in 1..=GLANCED_ARGUMENTS as i32 {
                let ([own, other], next) = ([first, second].map(|term| heap_cell(term, Tag::Compound, index)), asm.label());
                asm.branch_if(SPARE[0], Less, i64::from(index) << 4, agree);
                // Both cells are no pointers if their conjunction is none.
                asm.set(T2, own);
                asm.logic(Logic::And, T2, other);
                asm.branch_if_pointer(T2, next);
                asm.set(T2, own);
                asm.branch_if(T2, NotEqual, other, clash);
                asm.place(next);
            }
            asm.jump(agree);
        });
        self.asm.branch_if_pointer(first, pointer);
        self.asm.branch_if(first, NotEqual, second, clash);
    }

    pub(super) fn select_list(&mut self, term: Reg, nil: i32, other: i32) {
        let (fact, list) = (self.facts.of(term), Functor::LIST.cell());
        if fact.has_key(list) {
            return;
        }
        let atomic = self.cold(|this| {
            let nil = this.label_knowing(Target::Jump(nil), term, Fact::with_key(Cell::NIL));
            this.asm.branch_if(Self::destination(term, T0), Equal, Cell::NIL, nil);
            this.facts.set(term, fact.narrowed(BOUND));
            this.finish_at(Target::Jump(other));
        });
        self.expect(term, T0, Some(Tag::Compound), Target::Jump(other), Target::At(atomic));
        self.expect_key(term, list, Target::Fail, Target::Jump(other));
    }

    pub(super) fn switch(&mut self, term: Reg, table: Ptr<Table>) {
        let Some(table) = self.source.as_ref().and_then(|source| source.code.table(table)) else {
            return self.finish_at(Target::Leave);
        };
        let value = self.expect(term, T0, None, Target::Jump(table.unbound), Target::Fail);
        let (boxed, mut cases): (Vec<_>, Vec<_>) = table.cases().partition(|(key, _)| key.is(Tag::Boxed));
        cases.sort_by_key(|&(key, jump)| (!key.is_functor(), -jump));
        if !boxed.is_empty() {
            let leave = self.leave();
            self.asm.branch_if_tag(value, Tag::Boxed, leave);
        }
        let default = self.label(Target::Jump(table.default));
        let label = |(key, jump)| (key, self.label_knowing(Target::Jump(jump), term, Fact::with_key(key)));
        let cases: Vec<(Cell, Label)> = cases.into_iter().map(label).collect();
        let (functors, constants) = cases.split_at(cases.partition_point(|(key, _)| key.is_functor()));
        if !functors.is_empty() {
            let atomic = if constants.is_empty() { default } else { self.asm.label() };
            self.asm.branch_unless_tag(value, Tag::Compound, atomic);
            self.asm.set(T1, heap_cell(value, Tag::Compound, 0));
            self.jump_by_key(T1, functors, default);
            if !constants.is_empty() {
                self.asm.place(atomic);
            }
        }
        if !constants.is_empty() || functors.is_empty() {
            self.asm.set(T1, value);
            self.jump_by_key(T1, constants, default);
        }
        self.next = None;
    }

    fn jump_by_key(&mut self, key: Register, cases: &[(Cell, Label)], default: Label) {
        if cases.len() <= MAX_COMPARED {
            cases.iter().for_each(|&(own, label)| self.asm.branch_if(key, Equal, own, label));
            return self.asm.jump(default);
        }
        // Atoms and integers mostly come in runs, which this spreads evenly.
        let mask = (2 * cases.len()).next_power_of_two() - 1;
        let mut buckets = vec![Vec::new(); mask + 1];
        for &(own, label) in cases {
            buckets[((own.bits() >> 32) + (own.bits() >> 3)) as usize & mask].push((own, label));
        }
        let mut search = |bucket: &Vec<(Cell, Label)>| match bucket[..] {
            [] => default,
            _ => self.asm.cold(|asm| {
                bucket.iter().for_each(|&(own, label)| asm.branch_if(key, Equal, own, label));
                asm.jump(default);
            }),
        };
        let labels = buckets.iter().map(&mut search).collect();
        for (part, by) in [(T0, 32), (T2, 3)] {
            self.asm.set(part, key);
            self.asm.shift(Shift::UnsignedRight, part, by);
        }
        self.asm.add(T2, T0);
        self.asm.logic(Logic::And, T2, mask as i64);
        self.asm.emit(Op::Table(labels));
    }

    pub(super) fn same_const(&mut self, expected: bool, a: Reg, b: Cell, otherwise: i32) {
        let (same, different) = if expected { (1, otherwise) } else { (otherwise, 1) };
        self.expect_key(a, b, Target::Jump(different), Target::Jump(different));
        self.go(same);
    }

    pub(super) fn same(&mut self, expected: bool, a: Reg, b: Reg, otherwise: i32) {
        let (same, different) = if expected { (1, otherwise) } else { (otherwise, 1) };
        let (first, second) = (self.resolve(a, T0), self.resolve(b, T1));
        let (same, different) = (self.label(Target::Jump(same)), self.label(Target::Jump(different)));
        self.asm.branch_if(first, Equal, second, same);
        if ![a, b].iter().any(|&reg| self.facts.of(reg).is(IMMEDIATE | UNBOUND)) {
            let next = self.label(Target::Jump(1));
            let deep = self.cold_step(&[otherwise], next);
            let compound = self.asm.cold(|asm| {
                asm.branch_unless_tag(second, Tag::Compound, different);
                asm.set(T2, heap_cell(first, Tag::Compound, 0));
                asm.branch_if(T2, NotEqual, heap_cell(second, Tag::Compound, 0), different);
                asm.jump(deep);
            });
            self.asm.branch_if_tag(first, Tag::Compound, compound);
            self.asm.branch_if_tag(first, Tag::Boxed, deep);
        }
        self.finish_at(Target::At(different));
    }

    /// Gives the registers of two small integers, or else steps and goes to `done`. It learns nothing.
    fn integers_or_step(&mut self, a: Reg, b: Reg, jumps: &[i32], done: Label) -> [Register; 2] {
        let (before, slow) = (self.facts.clone(), Target::At(self.cold_step(jumps, done)));
        let both = [(a, T0), (b, T1)].map(|(reg, spare)| self.expect_tag(reg, spare, Tag::Int, slow));
        self.facts = before;
        both
    }

    pub(super) fn order(&mut self, orders: Orders, a: Reg, b: Reg, otherwise: i32) {
        let done = self.asm.label();
        let [first, second] = self.integers_or_step(a, b, &[otherwise], done);
        self.jump_unless_ordered(orders, otherwise, |condition| {
            Test::Compare(first.into(), condition, second.into())
        });
        self.asm.place(done);
    }

    /// Jumps unless two values stand in one of these orders. `test` compares them.
    pub(super) fn jump_unless_ordered(
        &mut self,
        orders: Orders,
        otherwise: i32,
        test: impl FnOnce(Condition) -> Test,
    ) {
        let otherwise = self.label(Target::Jump(otherwise));
        match condition_of(orders) {
            Some(condition) => self.asm.branch(test(condition.negated()), otherwise),
            None if orders.admits(Ordering::Equal) => {}
            None => self.asm.jump(otherwise),
        }
    }

    pub(super) fn ordering(&mut self, to: Reg, a: Reg, b: Reg) {
        let (found, done) = (self.asm.label(), self.asm.label());
        let [first, second] = self.integers_or_step(a, b, &[], done);
        for (condition, order) in [(Less, atoms::LESS), (Greater, atoms::GREATER)] {
            self.asm.set(T2, Cell::atom(order));
            self.asm.branch_if(first, condition, second, found);
        }
        self.asm.set(T2, Cell::atom(atoms::EQUALS));
        self.asm.place(found);
        self.write_register(to, T2, Fact::among(only(Tag::Atom)));
        self.asm.place(done);
    }

    /// `to` = eight times the arity of a compound.
    pub(super) fn arity_in_bytes(&mut self, to: Register, compound: Register) {
        self.asm.set(to, heap_cell(compound, Tag::Compound, 0));
        self.asm.shift(Shift::UnsignedRight, to, 1);
        self.asm.logic(Logic::And, to, 0x7fff_fff8);
    }

    /// `T0` = the byte offset of argument `x[index]` of `x[term]`. Leaves if there is no such argument, but
    /// fails if that is only because the natural number is out of range.
    pub(super) fn place_of_argument(&mut self, index: Reg, term: Reg) {
        let index = self.expect_tag(index, T0, Tag::Int, Target::Leave);
        let compound = self.expect_tag(term, T1, Tag::Compound, Target::Leave);
        let (leave, fail) = (self.leave(), self.label(Target::Fail));
        let out_of_range = self.asm.cold(|asm| {
            asm.branch_if(T0, Less, -8, leave);
            asm.jump(fail);
        });
        self.arity_in_bytes(T2, compound);
        self.asm.offset(T0, index, -(Cell::int(1).bits() as i32));
        self.asm.branch_if(T0, UnsignedGreaterOrEqual, T2, out_of_range);
        self.asm.add(T0, compound);
        self.asm.add(T0, 8 - Tag::Compound as i64);
    }

    pub(super) fn arg(&mut self, to: Reg, index: Reg, term: Reg) {
        self.place_of_argument(index, term);
        self.write_register(to, heap_cell(T0, Tag::Ref, 0), Fact::UNKNOWN);
    }

    pub(super) fn functor_of(&mut self, name: Reg, arity: Reg, term: Reg) {
        let (found, leave, fact) = (self.asm.label(), self.leave(), self.facts.of(term));
        let atomic = self.asm.cold(|asm| {
            let value = Self::destination(term, T0);
            asm.branch_if_pointer(value, leave);
            asm.set(T0, value);
            asm.set(T1, Cell::int(0));
            asm.jump(found);
        });
        let compound = self.expect(term, T0, Some(Tag::Compound), Target::Leave, Target::At(atomic));
        self.arity_in_bytes(T1, compound);
        self.asm.add(T1, Tag::Int as i64);
        self.asm.set(T0, heap_cell(compound, Tag::Compound, 0));
        self.asm.logic(Logic::And, T0, !i64::from(u32::MAX));
        self.asm.add(T0, Tag::Atom as i64);
        self.asm.place(found);
        self.facts.set(term, fact.narrowed(BOUND));
        self.write_register(name, T0, Fact::among(IMMEDIATE));
        self.write_register(arity, T1, Fact::INTEGER);
    }
}
