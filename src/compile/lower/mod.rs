//! One clause to the intermediate form.
//!
//! A clause's variable is just a name for a value: its first occurrence costs nothing. Bindings can
//! wake goals, which must run before the next test, choicepoint or cut. Calls and returns poll, and so
//! run them anyway.

mod arithmetic;
mod control;
mod terms;

use super::instr::Instr;
use super::ir::{Argument, FAIL, Label, Op, Unit, Value};
use super::source::{Clause, Goal, Test, Tree};
use super::target::Callee;
use super::test_sets::Orders;
use crate::term::{Atom, Cell, Functor, atom, atoms, system};

pub(super) use arithmetic::emit_binary;
pub(super) use terms::MATCHED_ARITY;

/// How control comes to a clause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Entry {
    /// No other clause is left to try.
    Alone,
    /// A choicepoint for the other clauses has just been pushed.
    UnderChoice,
    /// The clause opens with tests and a cut. If one fails, the other clauses are at this label. What is
    /// left of the head is sure to match, and cannot change their outcome.
    Guarded(Label),
    /// The clause was chosen at run time.
    Stored,
}

/// An argument of the head, or an argument of one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) arg: u16,
    pub(super) inner: Option<u16>,
}

/// What selection has established about a clause.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Established {
    /// The places that have the clause's constant or functor. A compound is dereferenced.
    pub(super) matched: Vec<Place>,
    /// How many of the opening tests hold.
    pub(super) tests: usize,
}

/// What is true at one point of the clause.
#[derive(Clone)]
struct Flow {
    /// The value of each variable that has occurred.
    values: Vec<Option<Value>>,
    /// Whether a binding may have woken goals.
    may_wake: bool,
    /// Whether that binding may have been made by `=/2` or `is/2` in the body.
    body_may_wake: bool,
    /// Whether nothing has yet had the chance to push a choicepoint.
    at_neck: bool,
}

/// Whether a builtin looks at the frame of the clause that calls it, and so cannot be a last call.
fn needs_callers_frame(functor: Functor) -> bool {
    let name = functor.name();
    name == atom!("prolog_current_frame") || name == atom!("prolog_frame_attribute")
}

pub(super) struct Lowering<'a, 'u> {
    unit: &'a mut Unit<'u>,
    clause: &'a Clause<'a>,
    entry: Entry,
    flow: Flow,
    /// The level that a cut goes back to.
    barrier: Value,
    /// The level that the clause was entered at.
    clause_barrier: Value,
    /// Whether `barrier` is the clause's own.
    cuts_clause: bool,
    /// Whether this is inside a negation or a `findall/3`.
    is_enclosed: bool,
}

impl<'a, 'u> Lowering<'a, 'u> {
    pub(super) fn write(unit: &'a mut Unit<'u>, clause: &'a Clause<'a>, entry: Entry, known: &Established) {
        let barrier = unit.define(|to| match entry {
            Entry::Stored => Instr::Barrier { to },
            _ => Instr::Mark { to, above: u16::from(entry == Entry::UnderChoice) },
        });
        let flow = Flow {
            values: vec![None; clause.last_use.len()],
            may_wake: false,
            body_may_wake: false,
            at_neck: true,
        };
        let mut lowering = Self {
            unit,
            clause,
            entry,
            flow,
            barrier,
            clause_barrier: barrier,
            cuts_clause: true,
            is_enclosed: false,
        };
        let remaining = lowering.head(&known.matched);
        let mut body = &clause.body[known.tests..];
        if let Entry::Guarded(otherwise) = entry {
            body = lowering.opening_tests(body, otherwise);
        }
        remaining.into_iter().for_each(|(value, pattern)| lowering.match_value(value, pattern));
        lowering.goals(body, true);
    }

    /// Writes goals in turn. If `is_last`, every path through them leaves the clause.
    fn goals(&mut self, goals: &[Goal], is_last: bool) {
        for (index, goal) in goals.iter().enumerate() {
            let is_last = is_last && index + 1 == goals.len();
            match goal {
                Goal::Call(module, functor, args) => {
                    if !self.inline_builtin(*functor, args) {
                        let args = args.iter().map(|arg| self.argument(arg)).collect();
                        self.call(*module, *functor, args, is_last && !needs_callers_frame(*functor));
                    }
                }
                // Giving a new variable its value is nothing that a woken goal could see.
                Goal::Unify(a, b) if self.is_fresh(a) || self.is_fresh(b) => self.unify(a, b),
                Goal::Unify(a, b) => {
                    if self.flow.body_may_wake {
                        self.wake();
                    }
                    self.unify(a, b);
                    self.flow.body_may_wake = self.flow.may_wake;
                }
                Goal::Is(result, expression) => {
                    self.evaluate_into(result, expression);
                    self.flow.body_may_wake = self.flow.may_wake;
                }
                Goal::Deterministic(result) => {
                    let args = vec![Argument::Value(self.clause_barrier), self.argument(result)];
                    self.call(atoms::SYSTEM, system::DETERMINISTIC, args, is_last);
                }
                Goal::Test(test) => {
                    self.wake();
                    self.test(test, FAIL);
                }
                Goal::Cut => self.cut(),
                Goal::Fail => {
                    self.wake();
                    self.unit.emit(Instr::Fail);
                }
                Goal::Enclosed(goals) => self.opaque(goals, true),
                Goal::Branches { branches, later } => self.branches(branches, *later, is_last),
                Goal::Interpret(module, body) => {
                    let module = Argument::Const(self.unit.hold(Cell::atom(*module)));
                    let args = vec![self.argument(body), module, Argument::Value(self.barrier)];
                    self.call(atoms::SYSTEM, system::INTERPRET, args, is_last);
                }
            }
        }
        // After a last call this is unreachable, and the allocator leaves it out.
        if is_last {
            self.unit.emit(Instr::Proceed);
        }
    }

    fn call(&mut self, module: Atom, functor: Functor, args: Vec<Argument>, is_last: bool) {
        self.leave(Some(self.unit.subject.environment.callee(module, functor)), args, is_last);
    }

    fn leave(&mut self, callee: Option<Callee>, args: Vec<Argument>, is_last: bool) {
        self.unit.ops.push(Op::Call { callee, args, is_last, is_enclosed: self.is_enclosed });
        (self.flow.may_wake, self.flow.body_may_wake) = (false, false);
        self.flow.at_neck = false;
    }

    /// Writes an instruction that seldom jumps, and as cold code the slow path that it jumps to.
    fn with_slow_path(&mut self, instr: impl FnOnce(Label) -> Instr, slow_path: impl FnOnce(&mut Self)) {
        let (slow, join) = (self.unit.label(), self.unit.label());
        self.unit.emit(instr(slow));
        self.unit.emit(Instr::Jump { to: join });
        self.unit.ops.push(Op::Cold(slow));
        slow_path(self);
        self.unit.ops.push(Op::Label(join));
    }

    /// Runs woken goals now, if there can be any.
    fn wake(&mut self) {
        if self.flow.may_wake {
            self.with_slow_path(|slow| Instr::Wake { slow }, |this| this.leave(None, vec![], false));
        }
    }

    /// Writes the tests that `goals` starts with, and gives the rest.
    fn opening_tests<'g>(&mut self, mut goals: &'g [Goal], otherwise: Label) -> &'g [Goal] {
        while let [Goal::Test(test), rest @ ..] = goals {
            self.test(test, otherwise);
            goals = rest;
        }
        goals
    }

    fn test(&mut self, test: &Test, otherwise: Label) {
        let instr = match test {
            Test::Is(types, a) => Instr::Is { types: *types, a: self.build(a), otherwise },
            Test::Compare(orders, a, b) => self.comparison(*orders, a, b, otherwise),
            Test::Order(orders, a, b) if orders.reversed() == *orders => {
                let expected = *orders == Orders::EQUAL;
                match (a, b) {
                    (a, Tree::Const(b)) | (Tree::Const(b), a) => {
                        Instr::SameConst { expected, a: self.build(a), otherwise, b: self.unit.hold(*b) }
                    }
                    _ => Instr::Same { expected, a: self.build(a), b: self.build(b), otherwise },
                }
            }
            Test::Order(orders, a, b) => {
                Instr::Order { orders: *orders, a: self.build(a), b: self.build(b), otherwise }
            }
        };
        self.unit.emit(instr);
    }

    /// Writes the usual modes of `arg/3`, `functor/3` and `compare/3` without a call.
    fn inline_builtin(&mut self, functor: Functor, args: &[Tree]) -> bool {
        let [first, second, third] = args else { return false };
        let slow_call = |this: &mut Self, args: [Value; 3], results: &[Value]| {
            results.iter().for_each(|&to| this.unit.emit(Instr::NewVar { to }));
            this.call(atoms::SYSTEM, functor, args.map(Argument::Value).into(), false);
        };
        match &*functor.name().text() {
            "arg" if !self.is_fresh(first) => {
                self.wake();
                let (index, term, to) = (self.build(first), self.build(second), self.unit.value());
                self.with_slow_path(
                    |otherwise| Instr::Arg { to, index, term, otherwise },
                    |this| slow_call(this, [index, term, to], &[to]),
                );
                self.match_value(to, third);
            }
            "functor" if !self.is_fresh(first) && self.is_fresh(second) && self.is_fresh(third) => {
                self.wake();
                let (term, name, arity) = (self.build(first), self.unit.value(), self.unit.value());
                self.with_slow_path(
                    |otherwise| Instr::FunctorOf { name, arity, term, otherwise },
                    |this| slow_call(this, [term, name, arity], &[name, arity]),
                );
                self.match_value(name, second);
                self.match_value(arity, third);
            }
            "compare" if self.is_fresh(first) => {
                self.wake();
                let (a, b) = (self.build(second), self.build(third));
                let order = self.unit.define(|to| Instr::Ordering { to, a, b });
                self.match_value(order, first);
            }
            _ => return false,
        }
        true
    }
}
