//! Looking inside an owned term.

use super::{Repr, Term};
use crate::term::{Atom, Functor, Number, View, atoms};

/// The root of a [`Term`], to `match` on.
///
/// ```
/// use hornpipe::{Term, TermView};
///
/// fn evaluate(term: &Term) -> Option<i64> {
///     match term.view() {
///         TermView::Integer(value) => Some(value),
///         TermView::Compound("+", args) => args.iter().map(evaluate).sum(),
///         TermView::Compound("*", args) => args.iter().map(evaluate).product(),
///         _ => None,
///     }
/// }
/// assert_eq!(evaluate(&"1 + 2 * 3".parse()?), Some(7));
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TermView<'a> {
    /// An unbound variable.
    Var(VarId),
    /// An integer that fits in an `i64`.
    Integer(i64),
    /// Any other integer, in decimal.
    BigInteger(String),
    /// A float.
    Float(f64),
    /// The empty list.
    Nil,
    /// An atom.
    Atom(&'a str),
    /// A string.
    String(&'a str),
    /// An engine, a stream or the like, by the name of its kind.
    Handle(&'a str),
    /// A name and arguments. A list cell is named `[|]`.
    Compound(&'a str, Vec<Term>),
    /// A rational that is no integer: its numerator and its denominator, which are integers.
    Rational(Term, Term),
    /// A dict: its tag, and its keys and values in the order of the keys.
    Dict(Term, Vec<(Term, Term)>),
}

/// Tells variables apart, for as long as the terms that hold them live.
///
/// ```
/// let args = "f(X, Y, X)".parse::<hornpipe::Term>()?.args();
/// assert_eq!(args[0].view(), args[2].view());
/// assert_ne!(args[0].view(), args[1].view());
/// # Ok::<(), hornpipe::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarId {
    record: usize,
    offset: usize,
}

impl Term {
    /// The root of this term. Its arguments are shared, not copied.
    ///
    /// ```
    /// use hornpipe::{Term, TermView};
    ///
    /// assert_eq!(Term::from("tom").view(), TermView::Atom("tom"));
    /// ```
    pub fn view(&self) -> TermView<'_> {
        if let Some((tag, pairs)) = self.dict_parts() {
            return TermView::Dict(tag, pairs);
        }
        if let Repr::Built(built) = &self.0 {
            return TermView::Compound(built.name.text(), self.args());
        }
        match self.graph().view(self.root()) {
            View::Var(offset) => {
                TermView::Var(VarId { record: self.graph().cells().as_ptr().addr(), offset })
            }
            View::Int(value) => TermView::Integer(value),
            View::Float(value) => TermView::Float(value),
            View::Big | View::Ratio => match self.as_number() {
                Some(Number::Int(value)) => TermView::Integer(value),
                Some(Number::Big(value)) => TermView::BigInteger(value.to_string()),
                Some(Number::Ratio(value)) => TermView::Rational(
                    Self::number(&value.numerator.into()),
                    Self::number(&value.denominator.into()),
                ),
                _ => unreachable!("these are exact numbers"),
            },
            View::Atom(atoms::NIL) => TermView::Nil,
            View::Atom(atom) => TermView::Atom(self.graph().text(atom)),
            View::String(text) => TermView::String(text),
            View::Handle(handle) => TermView::Handle(handle.kind()),
            View::Compound(functor, _) => TermView::Compound(self.graph().text(functor.name()), self.args()),
        }
    }

    /// The name of an atom or a compound.
    ///
    /// ```
    /// assert_eq!("point(1, 2)".parse::<hornpipe::Term>()?.name(), Some("point"));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn name(&self) -> Option<&str> {
        match &self.0 {
            Repr::Built(built) => Some(built.name.text()),
            _ => self.functor().map(|functor| self.graph().text(functor.name())),
        }
    }

    /// The arguments of a compound. Other terms have none.
    ///
    /// ```
    /// assert_eq!("point(1, 2)".parse::<hornpipe::Term>()?.args(), [1.into(), 2.into()]);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn args(&self) -> Vec<Term> {
        (0..).map_while(|index| self.arg(index)).collect()
    }

    /// One argument of a compound, counting from zero.
    ///
    /// ```
    /// assert_eq!("point(1, 2)".parse::<hornpipe::Term>()?.arg(1), Some(2.into()));
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    #[inline]
    pub fn arg(&self, index: usize) -> Option<Term> {
        match &self.0 {
            Repr::Built(built) => built.args.get(index).cloned(),
            Repr::Stored(record, cell) => {
                Some(Self::within(record, *record.graph().callable(*cell)?.1.get(index)?))
            }
            Repr::Int(_) | Repr::Atom(_) => None,
        }
    }

    /// The arguments, if this term has this name and `N` of them.
    ///
    /// ```
    /// let term: hornpipe::Term = "point(1, 2)".parse()?;
    /// let [x, y] = term.unpack("point").unwrap();
    /// assert_eq!(x.get::<i32>()? + y.get::<i32>()?, 3);
    /// assert!(term.unpack::<3>("point").is_none());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn unpack<const N: usize>(&self, name: &str) -> Option<[Term; N]> {
        self.unpack_atom(self.functor().filter(|_| self.name() == Some(name))?.name())
    }

    /// The value under a key, if this is a dict that has it.
    ///
    /// ```
    /// let point: hornpipe::Term = "point{x: 1, y: 2}".parse()?;
    /// assert_eq!(point.field("y"), Some(2.into()));
    /// assert_eq!(point.field("z"), None);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn field(&self, key: impl Into<Term>) -> Option<Term> {
        let key = key.into();
        let dict = self.graph().dict(self.root()).filter(|_| key.root().is_dict_key())?;
        self.arg(1 + 2 * dict.position(key.root())?)
    }

    /// The tag and the pairs of a dict.
    pub(crate) fn dict_parts(&self) -> Option<(Term, Vec<(Term, Term)>)> {
        let mut args = self.functor().filter(|functor| functor.is_dict()).map(|_| self.args().into_iter())?;
        let tag = args.next()?;
        let pairs = std::iter::from_fn(|| args.next().zip(args.next()).map(|(value, key)| (key, value)));
        Some((tag, pairs.collect()))
    }

    /// The text of an atom or a string.
    ///
    /// ```
    /// assert_eq!(hornpipe::Term::string("hi").as_str(), Some("hi"));
    /// ```
    pub fn as_str(&self) -> Option<&str> {
        match self.leaf()? {
            View::Atom(atoms::NIL) => None,
            View::Atom(atom) => Some(self.graph().text(atom)),
            View::String(text) => Some(text),
            _ => None,
        }
    }

    /// Whether this is an unbound variable.
    ///
    /// ```
    /// assert!(hornpipe::Term::var().is_var());
    /// ```
    pub fn is_var(&self) -> bool {
        matches!(self.leaf(), Some(View::Var(_)))
    }

    /// Whether this term holds no variable.
    ///
    /// ```
    /// assert!(!"f(g(_))".parse::<hornpipe::Term>()?.is_ground());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn is_ground(&self) -> bool {
        self.graph().is_ground(self.root())
    }

    /// The view of the root, or `None` for a compound built in Rust, which would have to be flattened first.
    #[inline]
    fn leaf(&self) -> Option<View<'_>> {
        (!matches!(self.0, Repr::Built(_))).then(|| self.graph().view(self.root()))
    }

    #[inline]
    pub(crate) fn as_number(&self) -> Option<Number> {
        self.leaf().and_then(|_| self.graph().number(self.root()))
    }

    #[inline]
    pub(crate) fn functor(&self) -> Option<Functor> {
        match &self.0 {
            Repr::Built(built) => Some(Functor::new(built.name.atom(), built.args.len())),
            _ => self.graph().callable(self.root()).map(|(functor, _)| functor),
        }
    }

    #[inline]
    pub(crate) fn unpack_atom<const N: usize>(&self, name: Atom) -> Option<[Term; N]> {
        (self.functor()? == Functor::new(name, N))
            .then(|| std::array::from_fn(|index| self.arg(index).expect("the arity is known")))
    }

    /// The elements of a list and what follows them, which is a list cell if the list is cyclic.
    pub(crate) fn elements(&self) -> (Vec<Term>, Term) {
        let mut elements = Vec::new();
        let mut rest = self;
        while let Repr::Built(built) = &rest.0
            && let (atoms::CONS, [head, tail]) = (built.name.atom(), &built.args[..])
        {
            elements.push(head.clone());
            rest = tail;
        }
        let Repr::Stored(record, list) = &rest.0 else { return (elements, rest.clone()) };
        let (length, end) = record.graph().skip_list(*list);
        elements.extend(record.graph().elements(*list).take(length).map(|cell| Self::within(record, cell)));
        (elements, Self::within(record, end))
    }
}
