//! A clause as the compiler reads it: numbered variables, and goals sorted by how they compile.
//!
//! Later passes recurse over these trees, so their size and depth are bounded. A clause past
//! the bounds is loaded whole at run time, and its body is interpreted.

mod reader;

use super::Subject;
use super::test_sets::{Orders, Types};
use crate::term::{Atom, Cell, Functor, Graph, Handle, Record, Tag, atoms};

pub(super) type Var = usize;

#[derive(Clone)]
pub(super) enum Tree {
    Var(Var),
    /// An atom, a small integer or a handle.
    Const(Cell),
    /// A box or a large term in the clause's own graph.
    Literal(Cell),
    Compound(Functor, Vec<Tree>),
}

impl Tree {
    pub(super) fn each_var(&self, action: &mut impl FnMut(Var)) {
        match self {
            Self::Var(var) => action(*var),
            Self::Compound(_, args) => args.iter().for_each(|arg| arg.each_var(action)),
            Self::Const(_) | Self::Literal(_) => {}
        }
    }
}

/// A goal that binds nothing.
pub(super) enum Test {
    Is(Types, Tree),
    Compare(Orders, Tree, Tree),
    Order(Orders, Tree, Tree),
}

impl Test {
    fn negated(self) -> Self {
        match self {
            Self::Is(types, a) => Self::Is(types.complement(), a),
            Self::Compare(orders, a, b) => Self::Compare(orders.complement(), a, b),
            Self::Order(orders, a, b) => Self::Order(orders.complement().and(Orders::ORDERED), a, b),
        }
    }
}

pub(super) enum Goal {
    Call(Atom, Functor, Vec<Tree>),
    Unify(Tree, Tree),
    Is(Tree, Tree),
    Test(Test),
    Cut,
    Fail,
    /// The goal of a `findall/3`, which is opaque to cut.
    Enclosed(Vec<Goal>),
    /// Alternatives. `later` is the position of the first goal after them.
    Branches {
        branches: Vec<Branch>,
        later: usize,
    },
    /// Interprets a body whose cuts cut this clause.
    Interpret(Atom, Tree),
    /// `deterministic/1`, which needs the clause's cut level.
    Deterministic(Tree),
}

impl Goal {
    pub(super) fn each_var(&self, action: &mut impl FnMut(Var)) {
        match self {
            Self::Call(_, _, args) => args.iter().for_each(|arg| arg.each_var(action)),
            Self::Unify(a, b)
            | Self::Is(a, b)
            | Self::Test(Test::Compare(_, a, b) | Test::Order(_, a, b)) => {
                a.each_var(action);
                b.each_var(action);
            }
            Self::Test(Test::Is(_, a)) | Self::Interpret(_, a) | Self::Deterministic(a) => a.each_var(action),
            Self::Enclosed(goals) => goals.iter().for_each(|goal| goal.each_var(action)),
            Self::Branches { branches, .. } => branches.iter().for_each(|branch| branch.each_var(action)),
            Self::Cut | Self::Fail => {}
        }
    }
}

pub(super) struct Branch {
    pub(super) condition: Option<Vec<Goal>>,
    /// Whether all solutions of the condition count, as with `*->`.
    pub(super) is_soft: bool,
    pub(super) goals: Vec<Goal>,
}

impl Branch {
    pub(super) fn each_var(&self, action: &mut impl FnMut(Var)) {
        self.condition.iter().flatten().chain(&self.goals).for_each(|goal| goal.each_var(action));
    }

    fn plain(goals: Vec<Goal>) -> Self {
        Self { condition: None, is_soft: false, goals }
    }

    fn when(condition: Vec<Goal>, goals: Vec<Goal>) -> Self {
        Self { condition: Some(condition), is_soft: false, goals }
    }
}

pub(super) struct Clause<'a> {
    pub(super) graph: Graph<'a>,
    pub(super) head: Vec<Tree>,
    pub(super) body: Vec<Goal>,
    /// For each variable, the position of the last goal that it occurs in.
    pub(super) last_use: Vec<usize>,
    /// Keeps alive the handles of its closures, until its code holds them.
    _closures: Vec<Handle>,
}

/// The head and body of a stored clause.
#[inline]
pub(crate) fn split_clause(graph: Graph<'_>, clause: Cell) -> [Cell; 2] {
    graph.unpack(clause, atoms::NECK).unwrap_or([clause, Cell::atom(atoms::TRUE)])
}

impl<'a> Clause<'a> {
    pub(super) fn read(subject: Subject<'a>, record: &'a Record) -> Self {
        reader::read(subject, record).unwrap_or_else(|| Self::interpreted(subject, record))
    }

    fn interpreted(subject: Subject<'a>, record: &'a Record) -> Self {
        let (graph, arity) = (record.graph(), subject.functor.arity());
        let head: Vec<Tree> = (0..arity).map(Tree::Var).collect();
        let mut pattern = match graph.deref(split_clause(graph, record.root())[0]) {
            name if name.is(Tag::Atom) => Tree::Const(name),
            _ => Tree::Compound(subject.functor, head.clone()),
        };
        let mut rest = None;
        if graph.unpack::<2>(record.root(), atoms::NECK).is_some() {
            pattern = Tree::Compound(Functor::RULE, vec![pattern, Tree::Var(arity)]);
            let module =
                subject.context.map_or(subject.module, |it| subject.environment.view(subject.module, it));
            rest = Some(Goal::Interpret(module, Tree::Var(arity)));
        }
        let body = [Goal::Unify(Tree::Literal(record.root()), pattern)].into_iter().chain(rest).collect();
        Self { graph, head, body, last_use: vec![0; arity + 1], _closures: Vec::new() }
    }
}

/// Whether calls of this predicate compile inline although a program may define its own.
pub(crate) fn is_inlined(functor: Functor) -> bool {
    matches!(
        (&*functor.name().text(), functor.arity()),
        ("forall", 2) | ("ignore" | "not" | "string" | "deterministic", 1) | ("$" | "false", 0)
    )
}
