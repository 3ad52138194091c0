//! Exceptions on their way from a builtin to the machine, and the ISO error terms (ISO 7.12).
//!
//! A [`Throw`] describes its ball and may point at heap cells, so it must reach the machine before
//! the heap is collected or backtracked. The machine builds the term and names the builtin in it.

use std::borrow::Cow;

use crate::limits::{Abort, Interrupted, OutOfMemory};
use crate::term::{Arena, Atom, Cell, DictError, Functor, Name, Number, Term, atoms};

/// How a deterministic builtin ends: success, failure or an exception.
pub(crate) type Outcome = Result<bool, Throw>;

pub(crate) struct Throw(Box<Ball>);

pub(crate) enum Ball {
    /// `error(Formal, context(Builtin, Message))`.
    Error { formal: Part, message: Option<String> },
    /// Any term, thrown as it is.
    Plain(Part),
    /// An end that `catch/3` cannot stop.
    Abort(Abort),
}

/// A term that is described now and built later. Text converts to an atom.
pub(crate) enum Part {
    Cell(Cell),
    Atom(Name),
    Number(Number),
    String(String),
    Term(Term),
    Compound(Cow<'static, str>, Vec<Part>),
    Var,
}

impl Part {
    pub(crate) fn compound<const N: usize>(name: &'static str, args: [Part; N]) -> Self {
        Self::Compound(name.into(), args.into())
    }

    pub(crate) fn build(&self, arena: &mut Arena) -> Cell {
        match self {
            Self::Cell(cell) => *cell,
            Self::Atom(name) => arena.hold_atom(name.atom()),
            Self::Number(number) => arena.number(number),
            Self::String(text) => arena.string(text),
            Self::Term(term) => term.load_into(arena),
            Self::Var => arena.var(),
            Self::Compound(name, args) => {
                let args: Vec<Cell> = args.iter().map(|arg| arg.build(arena)).collect();
                let name = arena.intern(name);
                arena.compound(name, &args)
            }
        }
    }
}

macro_rules! part_from {
    ($($value:ident: $type:ty => $part:expr,)*) => {$(
        impl From<$type> for Part {
            fn from($value: $type) -> Self {
                $part
            }
        }
    )*};
}

part_from! {
    cell: Cell => Part::Cell(cell),
    atom: Atom => Part::Atom(atom.into()),
    text: &str => Part::Atom(Name::new(text)),
    value: i64 => Part::Number(Number::Int(value)),
    number: Number => Part::Number(number),
    term: Term => Part::Term(term),
    functor: Functor => Part::compound("/", [functor.name().into(), (functor.arity() as i64).into()]),
}

impl From<OutOfMemory> for Throw {
    #[cold]
    fn from(_: OutOfMemory) -> Self {
        Self::resource("memory")
    }
}

impl From<Interrupted> for Throw {
    #[cold]
    fn from(_: Interrupted) -> Self {
        Self::abort(Abort::Interrupted)
    }
}

impl From<DictError> for Throw {
    #[cold]
    fn from(error: DictError) -> Self {
        match error {
            DictError::DuplicateKey(key) => Self::error(Part::compound("duplicate_key", [key.into()])),
            DictError::Interrupted => Interrupted.into(),
        }
    }
}

impl Throw {
    #[cold]
    pub(crate) fn ball(ball: impl Into<Part>) -> Self {
        Self(Box::new(Ball::Plain(ball.into())))
    }

    #[cold]
    pub(crate) fn abort(reason: Abort) -> Self {
        Self(Box::new(Ball::Abort(reason)))
    }

    #[cold]
    pub(crate) fn error(formal: Part) -> Self {
        Self(Box::new(Ball::Error { formal, message: None }))
    }

    /// Adds a remark, such as the operating system's reason, to an error's context.
    #[cold]
    pub(crate) fn because(mut self, remark: impl ToString) -> Self {
        if let Ball::Error { message, .. } = &mut *self.0 {
            *message = Some(remark.to_string());
        }
        self
    }

    #[cold]
    pub(crate) fn instantiation() -> Self {
        Self::error("instantiation_error".into())
    }

    #[cold]
    pub(crate) fn uninstantiation(culprit: Cell) -> Self {
        Self::error(Part::compound("uninstantiation_error", [culprit.into()]))
    }

    #[cold]
    pub(crate) fn wrong_type(expected: &str, culprit: impl Into<Part>) -> Self {
        Self::error(Part::compound("type_error", [expected.into(), culprit.into()]))
    }

    /// An instantiation error if the dereferenced `culprit` is a variable, else a type error.
    #[cold]
    pub(crate) fn expected(expected: &str, culprit: Cell) -> Self {
        if culprit.is_var() { Self::instantiation() } else { Self::wrong_type(expected, culprit) }
    }

    #[cold]
    pub(crate) fn domain(domain: &str, culprit: impl Into<Part>) -> Self {
        Self::error(Part::compound("domain_error", [domain.into(), culprit.into()]))
    }

    #[cold]
    pub(crate) fn existence(kind: &str, culprit: impl Into<Part>) -> Self {
        Self::error(Part::compound("existence_error", [kind.into(), culprit.into()]))
    }

    #[cold]
    pub(crate) fn permission(action: &str, kind: &str, culprit: impl Into<Part>) -> Self {
        Self::error(Part::compound("permission_error", [action.into(), kind.into(), culprit.into()]))
    }

    #[cold]
    pub(crate) fn representation(limit: &str) -> Self {
        Self::error(Part::compound("representation_error", [limit.into()]))
    }

    #[cold]
    pub(crate) fn evaluation(problem: &str) -> Self {
        Self::error(Part::compound("evaluation_error", [problem.into()]))
    }

    #[cold]
    pub(crate) fn resource(resource: &str) -> Self {
        Self::error(Part::compound("resource_error", [resource.into()]))
    }

    #[cold]
    pub(crate) fn syntax(problem: &str) -> Self {
        Self::error(Part::compound("syntax_error", [problem.into()]))
    }

    /// A mistake in the template or the arguments of `format/2`.
    #[cold]
    pub(crate) fn format(problem: &str) -> Self {
        Self::error(Part::compound("format", [problem.into()]))
    }

    pub(crate) fn is_abort(&self) -> bool {
        matches!(*self.0, Ball::Abort(_))
    }

    pub(crate) fn into_ball(self) -> Ball {
        *self.0
    }

    /// Builds the ball in the arena that its cells belong to, naming `source` as the predicate at fault.
    pub(crate) fn build(self, arena: &mut Arena, source: Option<Functor>) -> Result<Cell, Abort> {
        match self.into_ball() {
            Ball::Abort(reason) => Err(reason),
            Ball::Plain(ball) => Ok(ball.build(arena)),
            Ball::Error { formal, message } => {
                let formal = formal.build(arena);
                // An internal name would tell the user nothing.
                let source = source.filter(|source| !source.name().text().starts_with('$'));
                let source = source.map_or(Part::Var, Part::from).build(arena);
                let message = message.as_deref().map_or(Part::Var, Part::from).build(arena);
                let context = arena.compound(atoms::CONTEXT, &[source, message]);
                Ok(arena.compound(atoms::ERROR, &[formal, context]))
            }
        }
    }
}
