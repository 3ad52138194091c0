//! The types of the parameters of builtins, and of what they give back.

use std::marker::PhantomData;

use super::text::require_atomic;
use crate::error::{Outcome, Throw};
use crate::limits::poll;
use crate::machine::Machine;
use crate::program::strip_module;
use crate::term::{Arena, Atom, AtomText, Blob, Cell, Functor, Graph, Handle, Number, View, atoms};

/// A Rust value that an argument must be. A wrong argument raises the standard error.
pub(crate) trait Argument: Sized {
    /// `cell` is dereferenced.
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw>;
}

#[inline(always)]
pub(super) fn next<T: Argument>(m: &Machine, args: &mut std::slice::Iter<'_, Cell>) -> Result<T, Throw> {
    T::take(m, m.graph().deref(*args.next().expect("a builtin is called with its own arity")))
}

/// Converts any term as if it were an argument.
#[inline(always)]
pub(crate) fn take<T: Argument>(m: &Machine, cell: Cell) -> Result<T, Throw> {
    T::take(m, m.graph().deref(cell))
}

/// Any term, dereferenced.
impl Argument for Cell {
    #[inline(always)]
    fn take(_: &Machine, cell: Cell) -> Result<Self, Throw> {
        Ok(cell)
    }
}

impl Argument for Atom {
    #[inline]
    fn take(_: &Machine, cell: Cell) -> Result<Self, Throw> {
        cell.as_atom().ok_or_else(|| Throw::expected("atom", cell))
    }
}

impl Argument for bool {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match m.graph().atom_text(cell) {
            Some("true" | "on") => Ok(true),
            Some("false" | "off") => Ok(false),
            _ => Err(Throw::expected("bool", cell)),
        }
    }
}

impl Argument for Number {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        m.graph().number(cell).ok_or_else(|| Throw::expected("number", cell))
    }
}

impl Argument for i64 {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        if let Some(value) = cell.as_int() {
            return Ok(value);
        }
        match m.graph().number(cell) {
            Some(Number::Int(value)) => Ok(value),
            Some(Number::Big(_)) => Err(Throw::representation("int64_t")),
            _ => Err(Throw::expected("integer", cell)),
        }
    }
}

/// An integer that is not negative. One too large for a cell is taken as the largest that fits, which
/// is still more than anything can count.
#[derive(Clone, Copy)]
pub(crate) struct Natural(pub(crate) usize);

impl Argument for Natural {
    #[inline(always)]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match cell.as_int() {
            Some(value @ 0..) => Ok(Self(value as usize)),
            _ => Self::take_unusual(m, cell),
        }
    }
}

impl Natural {
    const LARGEST: Self = Self(Cell::MAX_INT as usize);

    #[cold]
    fn take_unusual(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match m.graph().number(cell) {
            Some(Number::Int(value)) if value >= 0 => Ok(Self::LARGEST),
            Some(Number::Big(value)) if value > 0.into() => Ok(Self::LARGEST),
            Some(Number::Int(_) | Number::Big(_)) => Err(Throw::wrong_type("not_less_than_zero", cell)),
            _ => Err(Throw::expected("integer", cell)),
        }
    }
}

/// The text of an atom, a string or a number.
pub(crate) enum Text {
    Atom(AtomText),
    Other(String),
}

impl Argument for Text {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match cell.as_atom() {
            Some(atom) => Ok(Self::Atom(atom.text())),
            None => require_atomic(m.graph(), cell, "atom").map(|text| Self::Other(text.into_owned())),
        }
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Atom(text) => text,
            Self::Other(text) => text,
        }
    }
}

impl From<Text> for String {
    fn from(text: Text) -> Self {
        match text {
            Text::Atom(text) => text.to_string(),
            Text::Other(text) => text,
        }
    }
}

/// A proper list.
impl<T: Argument> Argument for Vec<T> {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let mut items = Self::with_capacity(proper_length(m.graph(), cell)?);
        for item in m.graph().elements(cell) {
            poll()?;
            items.push(T::take(m, item)?);
        }
        Ok(items)
    }
}

pub(crate) fn proper_length(graph: Graph<'_>, list: Cell) -> Result<usize, Throw> {
    match graph.skip_list(list) {
        (length, Cell::NIL) => Ok(length),
        (_, tail) if tail.is_var() => Err(Throw::instantiation()),
        _ => Err(Throw::wrong_type("list", list)),
    }
}

/// A list, a partial list or a variable.
pub(crate) struct PartialList(pub(crate) Cell);

impl Argument for PartialList {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let (_, tail) = m.graph().skip_list(cell);
        if tail == Cell::NIL || tail.is_var() { Ok(Self(cell)) } else { Err(Throw::wrong_type("list", cell)) }
    }
}

/// A goal or a head, and the module that it names or else the one that the builtin was called in.
#[derive(Clone, Copy)]
pub(crate) struct Callable {
    pub(crate) module: Atom,
    pub(crate) functor: Functor,
    pub(crate) term: Cell,
}

impl Argument for Callable {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Self::within(m.graph(), m.context_module(), cell)
    }
}

impl Callable {
    #[inline]
    pub(crate) fn within(graph: Graph<'_>, module: Atom, cell: Cell) -> Result<Self, Throw> {
        let (module, term) = strip_module(graph, module, cell);
        match graph.callable(term) {
            Some((Functor::COLON, args)) => Err(Throw::expected("module", graph.deref(args[0]))),
            Some((functor, _)) => Ok(Self { module, functor, term }),
            None => Err(Throw::expected("callable", term)),
        }
    }
}

/// A kind of handle that builtins take as an argument.
pub(crate) trait Kind: Blob {
    /// What a type error says was expected.
    const NAME: &'static str;
}

/// A handle of a known kind.
pub(crate) struct Held<T>(Handle, PhantomData<T>);

impl<T: Kind> Argument for Held<T> {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match m.graph().view(cell) {
            View::Handle(handle) if handle.get::<T>().is_some() => Ok(Self(handle.to_handle(), PhantomData)),
            _ => Err(Throw::expected(T::NAME, cell)),
        }
    }
}

impl<T> Held<T> {
    pub(crate) fn handle(&self) -> &Handle {
        &self.0
    }
}

impl<T> Clone for Held<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T: Kind> std::ops::Deref for Held<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.get().expect("the kind was checked")
    }
}

/// `None` for a variable.
impl<T: Argument> Argument for Option<T> {
    #[inline(always)]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        if cell.is_var() { Ok(None) } else { T::take(m, cell).map(Some) }
    }
}

/// An output: a variable, or else a `T`. `Out` alone takes any term.
pub(crate) struct Out<T = Cell> {
    pub(crate) cell: Cell,
    /// The value, if the argument is bound.
    pub(crate) given: Option<T>,
}

impl<T: Argument> Argument for Out<T> {
    #[inline(always)]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Ok(Self { cell, given: Argument::take(m, cell)? })
    }
}

impl<T> Out<T> {
    #[inline(always)]
    pub(crate) fn unify(&self, m: &mut Machine, value: impl IntoCell) -> Outcome {
        unify(m, self.cell, value)
    }
}

/// Unifies a term with a Rust value.
#[inline(always)]
pub(crate) fn unify(m: &mut Machine, term: Cell, value: impl IntoCell) -> Outcome {
    let value = value.into_cell(&mut m.heap);
    m.unify(term, value)
}

/// A Rust value that can become a term. Text becomes an atom.
pub(crate) trait IntoCell {
    fn into_cell(self, heap: &mut Arena) -> Cell;
}

macro_rules! into_cell {
    ($heap:ident; $($value:ident: $type:ty => $cell:expr,)*) => {$(
        impl IntoCell for $type {
            #[inline(always)]
            fn into_cell(self, #[allow(unused_variables)] $heap: &mut Arena) -> Cell {
                let $value = self;
                $cell
            }
        }
    )*};
}

into_cell! { heap;
    cell: Cell => cell,
    atom: Atom => heap.hold_atom(atom),
    value: i64 => heap.int(value),
    value: usize => heap.int(value as i64),
    value: f64 => heap.float(value),
    value: bool => Cell::atom(if value { atoms::TRUE } else { atoms::FALSE }),
    number: Number => heap.number(&number),
    text: &str => heap.atom(text),
    handle: Handle => heap.handle(&handle),
    term: &crate::term::Term => term.load_into(heap),
    part: crate::error::Part => part.build(heap),
}

impl<T: IntoCell> IntoCell for Vec<T> {
    fn into_cell(self, heap: &mut Arena) -> Cell {
        let items: Vec<Cell> = self.into_iter().map(|item| item.into_cell(heap)).collect();
        heap.list(items)
    }
}
