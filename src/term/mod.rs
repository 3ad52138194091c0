//! Terms: how they are laid out in cells, who keeps them alive, and the walks over them.
//!
//! A term is a root [`Cell`] and the [`Graph`] of cells that it points into. A graph belongs to an
//! [`Arena`] (a heap, or the reader's scratch space), which grows, or to a [`Record`], which is
//! frozen. Every walk is iterative, ends on cycles and is linear on shared terms.

mod arena;
mod atom;
pub(crate) mod atoms;
mod cell;
mod compare;
mod copy;
mod cyclic;
mod dict;
mod graph;
mod handle;
mod holds;
mod milestones;
mod number;
mod owned;
mod ratio;
mod record;
mod rename;
mod small_copy;
mod sort;
pub(crate) mod system;
mod term_map;
mod visited;
mod walk;

pub(crate) use arena::Arena;
pub(crate) use atom::{Atom, AtomText, Name, atom};
pub(crate) use cell::{BoxKind, Cell, Functor, Tag};
pub(crate) use copy::Attributes;
pub(crate) use dict::{Dict, DictError};
pub(crate) use graph::{Graph, View};
pub(crate) use handle::{Blob, Handle, Shared, WeakHandle, WeakList};
pub(crate) use holds::Holds;
pub(crate) use milestones::IndexedText;
pub(crate) use number::Number;
pub(crate) use owned::Loader;
pub use owned::{Term, TermView, VarId};
pub(crate) use ratio::Ratio;
pub(crate) use record::Record;
pub(crate) use sort::merge_sort;
pub(crate) use term_map::{HasTerm, TermMap, may_unify};
pub(crate) use visited::{PairGuard, Visited};
