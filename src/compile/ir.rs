//! The intermediate form: a flat list of operations on numbered values.
//!
//! Most operations are machine instructions with a [`Value`] in place of each register and a [`Label`]
//! in place of each jump. What is missing is everything about storage: registers, frames and heap
//! checks. Control flows only forward, but for a jump to the start of a clause.
//!
//! Values `0..arity` are the arguments. The rest are numbered afresh in each clause.

use super::Subject;
use super::code::Resources;
use super::instr::Instr;
use super::operands::{Jump, Reg};
use super::pointer::Ptr;
use super::target::Callee;
use crate::term::{Arena, Attributes, Cell, Graph, Record};

pub(super) type Value = Reg;
pub(super) type Label = Jump;

#[derive(Clone, Copy)]
pub(super) enum Argument {
    Value(Value),
    Const(Cell),
}

pub(super) enum Op {
    Do(Instr),
    /// A place where the arguments are in their registers and nothing else is live.
    Start(Label),
    Label(Label),
    /// A label whose code, up to the next label, is laid out after the hot code.
    Cold(Label),
    /// Where the choicepoint of an `Either` goes on.
    Alternative(Label),
    /// A call. With no callee it only polls.
    Call {
        callee: Option<Callee>,
        args: Vec<Argument>,
        is_last: bool,
        is_enclosed: bool,
    },
    Switch {
        term: Value,
        cases: Vec<(Cell, Label)>,
        default: Label,
        unbound: Label,
    },
}

/// The code of a predicate or of a clause, while it is being written.
pub(super) struct Unit<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) ops: Vec<Op>,
    pub(super) resources: Resources,
    pub(super) labels: usize,
    values: usize,
}

/// The label of an instruction that fails.
pub(super) const FAIL: Label = 0;

impl<'a> Unit<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        let mut unit =
            Self { subject, ops: Vec::new(), resources: Resources::default(), labels: 1, values: 0 };
        let start = unit.label();
        unit.start(start);
        unit
    }

    pub(super) fn arity(&self) -> usize {
        self.subject.functor.arity()
    }

    pub(super) fn emit(&mut self, instr: Instr) {
        self.ops.push(Op::Do(instr));
    }

    pub(super) fn start(&mut self, label: Label) {
        self.values = self.arity();
        self.ops.push(Op::Start(label));
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels += 1;
        self.labels as Label - 1
    }

    pub(super) fn value(&mut self) -> Value {
        self.values += 1;
        Value::try_from(self.values - 1).expect("the size of a clause is bounded")
    }

    /// A new value, and the instruction that defines it.
    pub(super) fn define(&mut self, instr: impl FnOnce(Value) -> Instr) -> Value {
        let value = self.value();
        self.emit(instr(value));
        value
    }

    /// Keeps the atom or handle in `cell` alive as long as the code.
    pub(super) fn hold(&mut self, cell: Cell) -> Cell {
        self.resources.holds.add(cell);
        cell
    }

    pub(super) fn literal(&mut self, graph: Graph<'_>, root: Cell) -> Ptr<Record> {
        let mut arena = Arena::default();
        let root = arena.import(graph, root);
        self.resources.literals.push(Box::new(arena.record(root, Attributes::Drop)));
        Ptr::to(&*self.resources.literals[self.resources.literals.len() - 1])
    }
}
