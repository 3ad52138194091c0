//! The term that Rust programs hold.
//!
//! A term that came from Prolog is a cell of a shared record, so taking it apart copies nothing.
//! One that Rust puts together is a tree of such terms, so building it copies nothing either. A
//! variable is a place in a record, and stays the same variable in every term made from it.

mod knots;
mod load;
mod view;

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

pub(crate) use load::Loader;
pub use view::{TermView, VarId};

use super::{Arena, Atom, Attributes, Cell, Functor, Graph, Name, Number, Record, Tag, atoms};
use crate::limits::uninterrupted;

/// A Prolog term that is owned, immutable and cheap to clone.
///
/// It keeps shared and cyclic structure, variables and their constraints. It prints as `writeq/1`
/// does and can be parsed from text. Terms are equal, and hash alike, when they are the same up to
/// the renaming of variables. A handle inside one, such as an engine, is valid only in the instance
/// it came from.
///
/// ```
/// use hornpipe::Term;
///
/// let fact = Term::compound("age", [Term::atom("Bob"), Term::from(42)]);
/// assert_eq!(fact.to_string(), "age('Bob',42)");
/// assert_eq!("f(X, Y, X)".parse::<Term>()?, "f(A, B, A)".parse()?);
/// # Ok::<(), hornpipe::Error>(())
/// ```
///
/// # With serde
///
/// A term is a flat sequence of nodes, so that depth, sharing and cycles survive any format. The
/// first node is the root, and nodes refer to others by position. Handles cannot be serialized.
///
/// | node, in JSON | term |
/// | --- | --- |
/// | `"var"` | a variable |
/// | `{"attributed": 3}` | a variable whose `att/3` chain of attributes is node 3 |
/// | `{"integer": 7}` | an integer that fits in an `i64` |
/// | `{"float": 1.5}` | a finite float |
/// | `{"number": "-inf"}` | any other number: decimal digits, `inf`, `-inf`, `NaN`, or a rational such as `-1r3` |
/// | `"nil"` | the empty list |
/// | `{"atom": "a"}`, `{"string": "a"}` | text |
/// | `{"compound": ["f", [1, 2]]}` | a compound; a list cell is named `[\|]` |
/// | `{"dict": [1, [[2, 3]]]}` | a dict: the node of its tag, and those of each key and its value |
/// | `{"nil_compound": [1, 2]}` | a compound that is named by the empty list, and not by the atom `'[]'` |
///
/// ```
/// let term: hornpipe::Term = "f(X, X, 1)".parse()?;
/// assert_eq!(serde_json::to_string(&term)?, r#"[{"compound":["f",[1,1,2]]},"var",{"integer":1}]"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Term(Repr);

#[derive(Clone)]
enum Repr {
    Int(Cell),
    Atom(Name),
    /// The cell is dereferenced, and is neither a small integer nor an atom.
    Stored(Arc<Record>, Cell),
    Built(Arc<Built>),
}

struct Built {
    name: Name,
    args: SmallVec<[Term; 2]>,
    /// The same term in one graph, made when a walk first needs it.
    flat: OnceLock<Box<Record>>,
}

impl Built {
    fn flat(self: &Arc<Self>) -> &Record {
        self.flat.get_or_init(|| Box::new(Term(Repr::Built(self.clone())).to_record().unreserved()))
    }
}

/// Drops in a loop, because a list is as deep as it is long.
impl Drop for Built {
    fn drop(&mut self) {
        while let Some(Term(arg)) = self.args.pop() {
            if let Repr::Built(arg) = arg
                && let Some(mut arg) = Arc::into_inner(arg)
            {
                self.args.append(&mut arg.args);
            }
        }
    }
}

impl Term {
    /// The atom with this text, which is taken as it is and never parsed.
    ///
    /// ```
    /// assert_eq!(hornpipe::Term::atom("New York").to_string(), "'New York'");
    /// ```
    pub fn atom(text: impl AsRef<str>) -> Self {
        Self(Repr::Atom(Name::new(text.as_ref())))
    }

    /// A Prolog string.
    ///
    /// ```
    /// assert_eq!(hornpipe::Term::string("hi").to_string(), "\"hi\"");
    /// ```
    pub fn string(text: impl AsRef<str>) -> Self {
        Self::build(|arena| arena.string(text.as_ref()))
    }

    /// A fresh variable. Its clones are the same variable.
    ///
    /// ```
    /// use hornpipe::Term;
    ///
    /// let x = Term::var();
    /// assert_eq!(Term::compound("f", [x.clone(), x, Term::var()]), "f(X, X, Y)".parse()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn var() -> Self {
        Self::build(Arena::var)
    }

    /// The empty list, which is not the atom `'[]'`.
    ///
    /// ```
    /// assert_eq!(hornpipe::Term::nil().to_string(), "[]");
    /// ```
    pub fn nil() -> Self {
        Self(Repr::Atom(atoms::NIL.into()))
    }

    /// A compound term, or the atom `name` if there are no arguments.
    ///
    /// ```
    /// use hornpipe::Term;
    ///
    /// assert_eq!(Term::compound("+", [1.into(), "x".into()]).to_string(), "1+x");
    /// ```
    ///
    /// # Panics
    ///
    /// If there are 2<sup>28</sup> arguments or more.
    pub fn compound(name: impl AsRef<str>, args: impl IntoIterator<Item = Term>) -> Self {
        Self::with_args(Name::new(name.as_ref()), args.into_iter().collect())
    }

    /// A list.
    ///
    /// ```
    /// assert_eq!(hornpipe::Term::list(1..4).to_string(), "[1,2,3]");
    /// ```
    pub fn list(items: impl IntoIterator<Item: Into<Term>>) -> Self {
        let items: Vec<Term> = items.into_iter().map(Into::into).collect();
        items.into_iter().rfold(Self::nil(), |tail, head| Self::binary(atoms::CONS, head, tail))
    }

    pub(crate) fn binary(name: Atom, left: Term, right: Term) -> Self {
        Self::with_args(name.into(), [left, right].into())
    }

    fn with_args(name: Name, args: SmallVec<[Term; 2]>) -> Self {
        assert!(args.len() <= Functor::MAX_ARITY, "a compound has too many arguments");
        Self(match args.is_empty() {
            true => Repr::Atom(name),
            false => Repr::Built(Arc::new(Built { name, args, flat: OnceLock::new() })),
        })
    }

    #[inline]
    pub(crate) fn number(number: &Number) -> Self {
        match number {
            &Number::Int(value @ Cell::MIN_INT..=Cell::MAX_INT) => Self(Repr::Int(Cell::int(value))),
            _ => Self::build(|arena| arena.number(number)),
        }
    }

    /// The term that `make` builds in an arena of its own.
    pub(crate) fn build(make: impl FnOnce(&mut Arena) -> Cell) -> Self {
        let mut arena = Arena::default();
        let root = make(&mut arena);
        Self::export(&mut arena, root)
    }

    /// Copies a term out of an arena for the host, who may keep it at no cost to the query.
    #[inline]
    pub(crate) fn export(arena: &mut Arena, root: Cell) -> Self {
        let root = arena.graph().deref(root);
        Self::unboxed(root).unwrap_or_else(|| arena.record(root, Attributes::Keep).unreserved().into())
    }

    /// Hands the host a term that has just been copied: see [`export`](Self::export).
    #[inline]
    pub(crate) fn exported(mut self) -> Self {
        if let Repr::Stored(record, _) = &mut self.0
            && let Some(record) = Arc::get_mut(record)
        {
            record.end_reservation();
        }
        self
    }

    /// Copies a term out of an arena. The copy is charged to the query.
    #[inline]
    pub(crate) fn copy_from(arena: &mut Arena, root: Cell) -> Self {
        let root = arena.graph().deref(root);
        Self::unboxed(root).unwrap_or_else(|| arena.record(root, Attributes::Keep).into())
    }

    #[inline]
    fn unboxed(cell: Cell) -> Option<Self> {
        match cell.tag() {
            Tag::Int => Some(Self(Repr::Int(cell))),
            Tag::Atom => Some(Self(Repr::Atom(cell.name().into()))),
            _ => None,
        }
    }

    #[inline]
    fn within(record: &Arc<Record>, cell: Cell) -> Self {
        let cell = record.graph().deref(cell);
        Self::unboxed(cell).unwrap_or_else(|| Self(Repr::Stored(record.clone(), cell)))
    }

    /// Copies this term into an arena. A [`Loader`] copies several that share variables.
    #[inline]
    pub(crate) fn load_into(&self, arena: &mut Arena) -> Cell {
        Loader::default().load(self, arena)
    }

    /// A record of this term alone.
    pub(crate) fn to_record(&self) -> Record {
        let mut arena = Arena::default();
        let root = self.load_into(&mut arena);
        Record::new(std::mem::take(&mut arena.cells), root)
    }

    /// The graph that [`root`](Self::root) points into. It may hold other terms too.
    #[inline]
    pub(crate) fn graph(&self) -> Graph<'_> {
        match &self.0 {
            Repr::Int(_) | Repr::Atom(_) => Graph(&[]),
            Repr::Stored(record, _) => record.graph(),
            Repr::Built(built) => built.flat().graph(),
        }
    }

    /// The size of the record that this term is part of, if any.
    pub(crate) fn stored_cells(&self) -> usize {
        if let Repr::Stored(record, _) = &self.0 { record.graph().cells().len() } else { 0 }
    }

    #[inline]
    pub(crate) fn root(&self) -> Cell {
        match &self.0 {
            Repr::Int(cell) | Repr::Stored(_, cell) => *cell,
            Repr::Atom(name) => Cell::atom(name.atom()),
            Repr::Built(built) => built.flat().root(),
        }
    }
}

impl From<Record> for Term {
    fn from(record: Record) -> Self {
        let root = record.root();
        Self::within(&Arc::new(record), root)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        self.graph().is_variant(self.root(), other.graph(), other.root())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(uninterrupted(|| self.graph().variant_hash(self.root())));
    }
}
