//! Goals and lambdas that a clause passes to a built-in or library predicate that only calls them.
//!
//! Calling such a term would interpret it, and copy a lambda first, every time. So the clause passes
//! `'$closure'(Handle, Variable...)` in its place, where the handle has a clause that does the same.

use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::body::{has_variable_goal, is_control};
use super::{Code, Environment, Subject};
use crate::limits::charged_to;
use crate::term::{Arena, Atom, Attributes, Blob, Cell, Functor, Graph, Handle, Record, atom, atoms};

/// How many goals of a clause are looked through for lambdas.
const MAX_GOALS: usize = 3000;

pub(crate) struct Closure {
    /// The serial number of the program whose predicates it calls.
    program: u64,
    arity: usize,
    clause: Record,
    code: OnceLock<Arc<Code>>,
}

impl Blob for Closure {
    fn kind(&self) -> &'static str {
        "closure"
    }
}

impl Closure {
    /// Its code, unless it is of another program or takes another number of arguments.
    #[inline]
    pub(crate) fn code(&self, environment: &impl Environment, arity: usize) -> Option<&Arc<Code>> {
        let subject = Subject {
            environment,
            module: atoms::SYSTEM,
            functor: Functor::new(atoms::CLOSURE, arity),
            context: None,
        };
        let compile = || charged_to(self.clause.account().cloned(), || subject.compile_clause(&self.clause));
        ((self.program, self.arity) == (environment.serial(), arity)).then(|| self.code.get_or_init(compile))
    }
}

/// How a predicate uses an argument.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Goal,
    /// It is called with this many more arguments.
    Closure(usize),
}

fn use_of(functor: Functor, arg: usize) -> Option<Use> {
    Some(match (&*functor.name().text(), functor.arity(), arg) {
        ("maplist", arity @ 2..=7, 0)
        | ("foldl" | "scanl", arity @ 4..=7, 0)
        | ("call", arity @ 2..=8, 0) => Use::Closure(arity - 1),
        ("include" | "exclude", 3, 0) | ("partition", 4, 0) => Use::Closure(1),
        ("convlist", 3, 0) => Use::Closure(2),
        ("predsort", 3, 0) => Use::Closure(3),
        ("catch", 3, 0 | 2)
        | ("call", 1, 0)
        | ("forall" | "call_cleanup", 2, _)
        | ("setup_call_cleanup", 3, _) => Use::Goal,
        ("findall", 3 | 4, 1)
        | ("aggregate_all", 3, 1)
        | ("limit" | "with_mutex" | "with_output_to", 2, 1) => Use::Goal,
        _ => return None,
    })
}

/// The parts of `Free/[Parameter, ...]>>Body`.
struct Lambda {
    free: Cell,
    parameters: Vec<Cell>,
    body: Cell,
}

/// Makes the closures of one clause.
pub(super) struct Closures<'a> {
    subject: Subject<'a>,
    record: &'a Record,
    /// The variables that the clause can bind: all but those that occur only where a lambda copies them.
    bindable: Option<HashSet<Cell>>,
    pub(super) made: Vec<Handle>,
}

impl<'a> Closures<'a> {
    pub(super) fn new(subject: Subject<'a>, record: &'a Record) -> Self {
        Self { subject, record, bindable: None, made: Vec::new() }
    }

    fn graph(&self) -> Graph<'a> {
        self.record.graph()
    }

    fn use_in(&self, module: Atom, functor: Functor, arg: usize) -> Option<Use> {
        use_of(functor, arg).filter(|_| !self.subject.environment.watch_override(module, functor))
    }

    /// The lambda that `term` is, if it takes exactly `count` arguments and has no goal that is a variable.
    fn lambda(&self, module: Atom, term: Cell, count: usize) -> Option<Lambda> {
        let graph = self.graph();
        let [head, body] = graph.unpack(term, atom!(">>"))?;
        let [free, mut rest] = graph.unpack(head, atoms::SLASH).unwrap_or([Cell::NIL, head]);
        let mut parameters = Vec::new();
        for _ in 0..count {
            let [first, more] = graph.uncons(rest)?;
            parameters.push(first);
            rest = more;
        }
        let is_plain = graph.deref(rest) == Cell::NIL
            && has_variable_goal(graph, body) == Some(false)
            && !self.subject.environment.watch_override(module, Functor::new(atom!(">>"), 2 + count));
        is_plain.then_some(Lambda { free, parameters, body })
    }

    fn variables(&self, term: Cell) -> Vec<Cell> {
        let mut seen = HashSet::new();
        self.graph().subterms(term).filter(|subterm| subterm.is_var() && seen.insert(*subterm)).collect()
    }

    fn find_bindable(&self) -> HashSet<Cell> {
        let (graph, [head, body]) = (self.graph(), super::split_clause(self.graph(), self.record.root()));
        let (mut data, mut goals, mut count) = (vec![head], vec![(self.subject.module, body)], 0);
        while let Some((module, goal)) = goals.pop() {
            count += 1;
            match graph.callable(goal).filter(|_| count <= MAX_GOALS) {
                Some((Functor::COLON, &[inner, goal])) if let Some(inner) = graph.as_atom(inner) => {
                    goals.push((inner, goal))
                }
                Some((functor, args)) if is_control(functor) || functor == Functor::NOT => {
                    goals.extend(args.iter().map(|&goal| (module, goal)));
                }
                Some((functor, args)) => {
                    for (index, &arg) in args.iter().enumerate() {
                        match self.use_in(module, functor, index) {
                            Some(Use::Goal) => goals.push((module, arg)),
                            Some(Use::Closure(count)) => {
                                data.push(self.lambda(module, arg, count).map_or(arg, |lambda| lambda.free))
                            }
                            None => data.push(arg),
                        }
                    }
                }
                None => data.push(goal),
            }
        }
        data.into_iter().flat_map(|term| self.variables(term)).collect()
    }

    /// The arguments of the closure to pass in place of `term`, which is argument `index` of a call.
    pub(super) fn replace(
        &mut self,
        module: Atom,
        functor: Functor,
        index: usize,
        term: Cell,
    ) -> Option<Vec<Cell>> {
        let own = self.graph().callable(term)?.0;
        let is_construct = is_control(own) || own == Functor::NOT;
        if !is_construct && own != Functor::new(atom!(">>"), 2) {
            return None;
        }
        let lambda = match self.use_in(module, functor, index)? {
            Use::Closure(count) => self.lambda(module, term, count)?,
            Use::Goal if is_construct && has_variable_goal(self.graph(), term) == Some(false) => {
                Lambda { free: term, parameters: Vec::new(), body: term }
            }
            Use::Goal => return None,
        };
        let bindable = self.bindable.take().unwrap_or_else(|| self.find_bindable());
        let [mut shared, mut copied] = [lambda.free, term].map(|term| self.variables(term));
        shared.retain(|var| bindable.contains(var));
        copied.retain(|var| bindable.contains(var) && !shared.contains(var));
        self.bindable = Some(bindable);

        let clause = self.clause(module, &lambda, &shared, &copied);
        let arity = 1 + shared.len() + copied.len() + lambda.parameters.len();
        let program = self.subject.environment.serial();
        let handle = Handle::owning(Closure { program, arity, clause, code: OnceLock::new() }, 0);
        let args = [handle.cell()].into_iter().chain(shared).chain(copied).collect();
        self.made.push(handle);
        Some(args)
    }

    /// `'$closure'(_, Shared..., Copied..., Parameter...) :- Body`, where the values of `copied` are copied first.
    fn clause(&self, module: Atom, lambda: &Lambda, shared: &[Cell], copied: &[Cell]) -> Record {
        let mut arena = Arena::default();
        // The arena is empty, so the cells of the clause keep their offsets.
        arena.append(self.graph());
        let module = arena.hold_atom(module);
        let mut body = arena.compound(atoms::COLON, &[module, lambda.body]);
        let mut args = [&[arena.var()], shared, copied, &lambda.parameters].concat();
        if !copied.is_empty() {
            let inside = args.split_off(1 + shared.len());
            args.extend(inside.iter().map(|_| arena.var()));
            let (originals, given) = args[1..].split_at(shared.len() + copied.len());
            for (&parameter, &arg) in lambda.parameters.iter().zip(given).rev() {
                let unify = arena.compound(atoms::EQUALS, &[parameter, arg]);
                body = arena.compound(atoms::COMMA, &[unify, body]);
            }
            let mut tuple =
                |cells: &[Cell]| if let [only] = cells { *only } else { arena.compound(atoms::MINUS, cells) };
            let both = [tuple(originals), tuple(&[shared, copied].concat())];
            let copy = arena.compound(atom!("copy_term_nat"), &both);
            body = arena.compound(atoms::COMMA, &[copy, body]);
        }
        let head = arena.compound(atoms::CLOSURE, &args);
        let clause = arena.compound(atoms::NECK, &[head, body]);
        arena.record(clause, Attributes::Keep)
    }
}
