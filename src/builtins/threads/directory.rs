//! Threads, queues and mutexes by handle and by alias.
//!
//! One with an alias lives until it is removed. Any other lives as long as something refers to it.

use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;
use parking_lot::RwLock;

use crate::builtins::arguments::{Argument, IntoCell, unify};
use crate::error::{Outcome, Part, Throw};
use crate::machine::Machine;
use crate::program::Lease;
use crate::term::{Arena, Atom, Blob, Cell, Handle, Name, Term, View, WeakList};

/// Roughly what a handle, or an alias, costs with its place in the directory.
const LISTING: usize = 128;

/// An alias, and how to make its object when it is first named.
pub(super) type Initial<T> = (&'static str, fn() -> T);

/// Something that threads share.
pub(super) trait Object: Sized + Send + Sync + 'static {
    /// What errors and handles call it.
    const KIND: &'static str;

    /// The one that exists from the start.
    const INITIAL: Option<Initial<Self>> = None;

    /// All but the alias.
    fn properties(&self) -> Vec<Part>;

    /// Lets go of what it holds, and ends the waits for it.
    fn dispose(&self) {}
}

struct Entry<T> {
    object: T,
    alias: Option<Name>,
    program: u64,
    is_removed: AtomicBool,
    /// It counts against the memory limit of the query that made it.
    _lease: Lease,
}

impl<T: Object> Blob for Entry<T> {
    fn kind(&self) -> &'static str {
        T::KIND
    }
}

/// A reference to an object. As a term it is the object's alias, or else its handle.
pub(super) struct Named<T>(Handle, PhantomData<T>);

pub(super) struct Directory<T> {
    aliases: RwLock<HashMap<Name, Named<T>>>,
    all: WeakList,
}

impl<T> Default for Directory<T> {
    fn default() -> Self {
        Self { aliases: RwLock::default(), all: WeakList::default() }
    }
}

impl<T: Object> Directory<T> {
    fn list(&self) -> Vec<Named<T>> {
        self.all.alive().into_iter().map(|handle| Named(handle, PhantomData)).filter(Named::exists).collect()
    }

    pub(super) fn clear(&self) {
        self.list().iter().for_each(|named| drop(self.remove(named)));
    }

    /// Frees the alias and disposes of the object. It is an error to do that twice.
    pub(super) fn remove(&self, named: &Named<T>) -> Result<(), Throw> {
        if named.entry().is_removed.swap(true, Ordering::AcqRel) {
            return Err(named.missing());
        }
        if let Some(alias) = &named.entry().alias {
            self.aliases.write().remove(alias);
        }
        named.dispose();
        Ok(())
    }
}

impl<T: Object> Named<T> {
    /// An object that is in no list, and that only its handle reaches.
    pub(super) fn unlisted(m: &Machine, object: T, alias: Option<Atom>) -> Self {
        let mut lease = m.session().empty_lease();
        lease.grow(size_of::<Entry<T>>() + LISTING + alias.map_or(0, |alias| LISTING + alias.text().len()));
        let (alias, program, is_removed) =
            (alias.map(Name::from), m.program().serial(), AtomicBool::new(false));
        Self(Handle::new(Entry { object, alias, program, is_removed, _lease: lease }), PhantomData)
    }

    /// Adds an object, or gives the one that already has the alias.
    pub(super) fn add(m: &Machine, object: T, alias: Option<Atom>) -> Result<Self, Self> {
        let directory = m.program().service::<Directory<T>>();
        let named = Self::unlisted(m, object, alias);
        if let Some(alias) = alias {
            let mut aliases = directory.aliases.write();
            aliases.try_insert(alias.into(), named.clone()).map_err(|taken| taken.entry.get().clone())?;
        }
        directory.all.push(&named.0);
        Ok(named)
    }

    /// Adds an object for a predicate whose output is `id`. An `alias` of `[]` is none.
    pub(super) fn create(m: &mut Machine, object: T, id: Cell, alias: Cell) -> Result<Self, Throw> {
        if !id.is_var() {
            return Err(Throw::uninstantiation(id));
        }
        // Refused while the query still has room to handle the error.
        m.session().lease(size_of::<Entry<T>>())?;
        let name = alias.as_atom().filter(|_| alias != Cell::NIL);
        let added = if Self::find(m, alias).is_none() { Self::add(m, object, name).ok() } else { None };
        added.ok_or_else(|| Throw::permission("create", T::KIND, alias))
    }

    /// The object with this alias, which `make` supplies if there is none.
    pub(super) fn by_alias_or(m: &Machine, alias: Atom, make: impl FnOnce() -> T) -> Self {
        Self::by_alias(m, alias)
            .unwrap_or_else(|| Self::add(m, make(), Some(alias)).unwrap_or_else(|existing| existing))
    }

    fn by_alias(m: &Machine, alias: Atom) -> Option<Self> {
        m.program().service::<Directory<T>>().aliases.read().get(&alias).cloned()
    }

    pub(super) fn initial(m: &Machine) -> Option<Self> {
        T::INITIAL.map(|(alias, make)| Self::by_alias_or(m, Name::new(alias).atom(), make))
    }

    pub(super) fn find(m: &Machine, term: Cell) -> Option<Self> {
        match m.graph().view(term) {
            View::Atom(alias) => match T::INITIAL {
                Some((initial, make)) if initial == alias.text() => Some(Self::by_alias_or(m, alias, make)),
                _ => Self::by_alias(m, alias),
            },
            View::Handle(handle) if handle.get::<Entry<T>>()?.program == m.program().serial() => {
                Some(Self(handle.to_handle(), PhantomData)).filter(Self::exists)
            }
            _ => None,
        }
    }

    /// Whether `term` has the form of a reference to such an object.
    pub(super) fn could_be(m: &Machine, term: Cell) -> bool {
        match m.graph().view(term) {
            View::Handle(handle) => handle.get::<Entry<T>>().is_some(),
            view => matches!(view, View::Atom(_)),
        }
    }

    /// Unifies `pairs` with a list of `Object-Properties`: for the one that `term` names, or else for all.
    pub(super) fn describe(m: &mut Machine, term: Option<Self>, pairs: Cell) -> Outcome {
        Self::initial(m);
        let objects = term.map_or_else(|| m.program().service::<Directory<T>>().list(), |named| vec![named]);
        m.spend(objects.len());
        m.reserve(objects.len() * 32)?;
        let describe = |named: Self| {
            let alias = named.entry().alias.clone().map(|alias| Part::compound("alias", [Part::Atom(alias)]));
            let properties =
                Vec::from_iter(alias.into_iter().chain(named.properties())).into_cell(&mut m.heap);
            Part::compound("-", [named.part(), properties.into()])
        };
        let described: Vec<_> = objects.into_iter().map(describe).collect();
        unify(m, pairs, described)
    }

    pub(super) fn remove(&self, m: &Machine) -> Result<(), Throw> {
        m.program().service::<Directory<T>>().remove(self)
    }

    pub(super) fn is(&self, other: &Self) -> bool {
        self.0.serial() == other.0.serial()
    }

    pub(super) fn part(&self) -> Part {
        match &self.entry().alias {
            Some(alias) => Part::Atom(alias.clone()),
            None => Term::build(|arena| arena.handle(&self.0)).into(),
        }
    }

    pub(super) fn missing(&self) -> Throw {
        Throw::existence(T::KIND, self.part())
    }

    fn exists(&self) -> bool {
        !self.entry().is_removed.load(Ordering::Acquire)
    }

    fn entry(&self) -> &Entry<T> {
        self.0.get().expect("the kind was checked")
    }
}

impl<T: Object> Argument for Named<T> {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Self::find(m, cell).ok_or_else(|| {
            if Self::could_be(m, cell) {
                Throw::existence(T::KIND, cell)
            } else {
                Throw::expected(T::KIND, cell)
            }
        })
    }
}

impl<T: Object> IntoCell for Named<T> {
    fn into_cell(self, heap: &mut Arena) -> Cell {
        match &self.entry().alias {
            Some(alias) => heap.hold_atom(alias.atom()),
            None => heap.handle(&self.0),
        }
    }
}

impl<T> Clone for Named<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<T: Object> Deref for Named<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.entry().object
    }
}
