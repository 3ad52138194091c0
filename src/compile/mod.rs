//! Clauses to bytecode.
//!
//! ```text
//! terms --source--> clauses --select, lower--> IR --liveness, allocate--> instructions --assemble--> Code
//! ```
//!
//! A static predicate is compiled whole: `select` writes a decision tree over its arguments, and
//! `lower` writes each clause at the leaves, leaving out what the tree has already established.

mod allocate;
mod assemble;
mod body;
mod closure;
mod code;
mod disassemble;
mod effects;
mod flow;
mod gate;
mod instr;
mod ir;
mod liveness;
mod lower;
mod operands;
mod peephole;
mod pointer;
mod profile;
mod select;
mod source;
mod switch;
mod target;
mod test_sets;
mod verify;

use std::sync::Arc;

pub(crate) use body::{checked_body, is_control};
pub(crate) use closure::Closure;
pub(crate) use code::{Attachment, Code};
pub(crate) use gate::{Gate, GateKind};
pub(crate) use instr::{GLANCED_ARGUMENTS, HEAP_MARGIN, Instr, MAX_ARITY, REGISTERS, Routine};
pub(crate) use operands::Reg;
pub(crate) use pointer::Ptr;
pub(crate) use profile::Seen;
pub(crate) use source::{is_inlined, split_clause};
pub(crate) use switch::{Table, index_key, mix_keys, roots_clash};
pub(crate) use target::{CallTarget, Callee, Procedure};
pub(crate) use test_sets::{Orders, Types};

use crate::term::{Atom, Cell, Functor, Graph, Record, atoms};
use ir::Unit;
use lower::{Entry, Lowering};
use source::Clause;

/// What the compiler must know of the program around the clauses.
pub(crate) trait Environment {
    /// What a call of `functor` in `module` refers to, whether or not it is defined yet.
    fn callee(&self, module: Atom, functor: Functor) -> Callee;

    /// Whether `module` sees a definition of its own in place of the built-in one.
    fn overrides(&self, module: Atom, functor: Functor) -> bool;

    /// As `overrides`, for code that depends on the answer: it is compiled again when the name is next defined.
    fn watch_override(&self, module: Atom, functor: Functor) -> bool;

    /// The module whose calls mean what they do in `home`, and have `context` as their context module.
    fn view(&self, home: Atom, context: Atom) -> Atom;

    /// The context module of the calls that are made in `module`.
    fn context_of(&self, module: Atom) -> Atom;

    /// A number that no other program has.
    fn serial(&self) -> u64;

    /// Whether unification must refuse to make a cycle.
    fn checks_occurrence(&self) -> bool;
}

/// The predicate that is being compiled.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) environment: &'a dyn Environment,
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
    /// For a transparent predicate, the context module of the calls that the code is for.
    pub(crate) context: Option<Atom>,
}

impl Subject<'_> {
    /// The module to call the goals of a body in, and the body without its prefix.
    fn body_module(self, graph: Graph<'_>, body: Cell) -> (Atom, Cell) {
        let Some(context) = self.context else { return (self.module, body) };
        // A clause that was added from another module has that module as a prefix.
        let prefixed =
            graph.unpack(body, atoms::COLON).and_then(|[home, body]| Some((graph.as_atom(home)?, body)));
        let (home, body) = prefixed.unwrap_or((self.module, body));
        (self.environment.view(home, context), body)
    }

    /// Compiles all the clauses of a static predicate, to run after `prelude`.
    pub(crate) fn compile_predicate(self, prelude: &[Instr], records: &[&Record]) -> Arc<Code> {
        let clauses: Vec<Clause<'_>> = records.iter().map(|record| Clause::read(self, record)).collect();
        let mut unit = Unit::new(self);
        select::write_selection(&mut unit, &clauses);
        assemble::assemble(prelude, unit)
    }

    /// Compiles one clause of a predicate whose clauses are chosen at run time.
    pub(crate) fn compile_clause(self, record: &Record) -> Arc<Code> {
        let mut unit = Unit::new(self);
        Lowering::write(&mut unit, &Clause::read(self, record), Entry::Stored, &Default::default());
        assemble::assemble(&[], unit)
    }
}
