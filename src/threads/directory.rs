//! Threads, queues and mutexes by handle and by alias.
//!
//! An object with an alias lives until it is removed. Any other lives as long as something refers to it.

use std::marker::PhantomData;
use std::ops::Deref;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::HashMap;
use parking_lot::RwLock;

use crate::error::{Part, Throw};
use crate::limits::admit;
use crate::machine::Machine;
use crate::program::Program;
use crate::term::{Arena, Atom, Blob, Cell, Handle, Name, Term, View, WeakList};

/// An alias, and how to make its object when it is first named.
pub(crate) type Initial<T> = (&'static str, fn() -> T);

/// Something that threads share.
pub(crate) trait Object: Sized + Send + Sync + 'static {
    /// What errors and handles call it.
    const KIND: &'static str;

    /// The object of this kind that exists from the start, if there is one.
    const INITIAL: Option<Initial<Self>> = None;

    fn directory(program: &Program) -> &Directory<Self>;

    /// The object's properties, other than its alias.
    fn properties(&self) -> Vec<Part>;

    /// Drops the object's contents, and ends the waits for it.
    fn dispose(&self) {}
}

struct Entry<T> {
    object: T,
    alias: Option<Name>,
    program: u64,
    is_removed: AtomicBool,
}

impl<T: Object> Blob for Entry<T> {
    fn kind(&self) -> &'static str {
        T::KIND
    }
}

/// A reference to an object. As a term it is the object's alias, or else its handle.
pub(crate) struct Named<T>(Handle, PhantomData<T>);

pub(crate) struct Directory<T> {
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

    pub(crate) fn clear(&self) {
        self.list().iter().for_each(|named| drop(self.remove(named)));
    }

    /// Frees the alias and disposes of the object. It is an error to do that twice.
    pub(crate) fn remove(&self, named: &Named<T>) -> Result<(), Throw> {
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
    pub(crate) fn unlisted(m: &Machine, object: T, alias: Option<Atom>) -> Self {
        let (alias, program, is_removed) =
            (alias.map(Name::from), m.program().serial(), AtomicBool::new(false));
        Self(Handle::new(Entry { object, alias, program, is_removed }), PhantomData)
    }

    /// Adds an object, or gives the one that already has the alias.
    pub(crate) fn add(m: &Machine, object: T, alias: Option<Atom>) -> Result<Self, Self> {
        let directory = T::directory(m.program());
        let named = Self::unlisted(m, object, alias);
        if let Some(alias) = alias {
            let mut aliases = directory.aliases.write();
            aliases.try_insert(alias.into(), named.clone()).map_err(|taken| taken.entry.get().clone())?;
        }
        directory.all.push(&named.0);
        Ok(named)
    }

    /// Adds an object for a predicate whose output is `id`. An `alias` of `[]` is none.
    pub(crate) fn create(m: &mut Machine, object: T, id: Cell, alias: Cell) -> Result<Self, Throw> {
        if !id.is_var() {
            return Err(Throw::uninstantiation(id));
        }
        admit()?;
        let name = alias.as_atom().filter(|_| alias != Cell::NIL);
        let added = if Self::find(m, alias).is_none() { Self::add(m, object, name).ok() } else { None };
        added.ok_or_else(|| Throw::permission("create", T::KIND, alias))
    }

    /// The object with this alias, which `make` supplies if there is none.
    pub(crate) fn by_alias_or(m: &Machine, alias: Atom, make: impl FnOnce() -> T) -> Self {
        Self::by_alias(m, alias)
            .unwrap_or_else(|| Self::add(m, make(), Some(alias)).unwrap_or_else(|existing| existing))
    }

    fn by_alias(m: &Machine, alias: Atom) -> Option<Self> {
        T::directory(m.program()).aliases.read().get(&alias).cloned()
    }

    pub(crate) fn initial(m: &Machine) -> Option<Self> {
        T::INITIAL.map(|(alias, make)| Self::by_alias_or(m, Name::new(alias).atom(), make))
    }

    pub(crate) fn find(m: &Machine, term: Cell) -> Option<Self> {
        match m.graph().view(term) {
            View::Atom(alias) => match T::INITIAL {
                Some((initial, make)) if m.graph().atom_text(term) == Some(initial) => {
                    Some(Self::by_alias_or(m, alias, make))
                }
                _ => Self::by_alias(m, alias),
            },
            View::Handle(handle) if handle.get::<Entry<T>>()?.program == m.program().serial() => {
                Some(Self(handle.to_handle(), PhantomData)).filter(Self::exists)
            }
            _ => None,
        }
    }

    /// Whether `term` has the form of a reference to such an object.
    pub(crate) fn could_be(m: &Machine, term: Cell) -> bool {
        match m.graph().view(term) {
            View::Handle(handle) => handle.get::<Entry<T>>().is_some(),
            view => matches!(view, View::Atom(_)),
        }
    }

    /// Every object of this kind.
    pub(crate) fn all(m: &Machine) -> Vec<Self> {
        Self::initial(m);
        T::directory(m.program()).list()
    }

    /// The alias, if there is one, and then the object's own properties.
    pub(crate) fn all_properties(&self) -> Vec<Part> {
        let alias = self.entry().alias.clone().map(|alias| Part::compound("alias", [Part::Atom(alias)]));
        alias.into_iter().chain(self.properties()).collect()
    }

    pub(crate) fn cell(&self, heap: &mut Arena) -> Cell {
        match &self.entry().alias {
            Some(alias) => heap.hold_atom(alias.atom()),
            None => heap.handle(&self.0),
        }
    }

    pub(crate) fn remove(&self, m: &Machine) -> Result<(), Throw> {
        T::directory(m.program()).remove(self)
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        self.0.serial() == other.0.serial()
    }

    pub(crate) fn part(&self) -> Part {
        match &self.entry().alias {
            Some(alias) => Part::Atom(alias.clone()),
            None => Term::build(|arena| arena.handle(&self.0)).into(),
        }
    }

    pub(crate) fn missing(&self) -> Throw {
        Throw::existence(T::KIND, self.part())
    }

    fn exists(&self) -> bool {
        !self.entry().is_removed.load(Ordering::Acquire)
    }

    fn entry(&self) -> &Entry<T> {
        self.0.get().expect("the kind was checked")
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
