//! Atoms: interned text, shared by the process and freed when nobody holds it.
//!
//! An [`Atom`] is a bare index. It keeps its meaning while something holds it: the graph it was read
//! from, or a [`Name`], which is a counted reference. A count goes from zero to one only under the
//! table's lock, and a slot is freed only under that lock, so a holder reads the text with no lock.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::hash::BuildHasher;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};
use std::{fmt, ptr};

use hashbrown::{DefaultHashBuilder, HashTable};
use parking_lot::Mutex;

use super::{Cell, atoms, milestones, system};
use crate::limits::{Reservation, count_steps, exempt};

/// The index of the atom whose text is the character with code zero. The rest of ASCII follows.
const FIRST_ASCII: usize = atoms::TEXTS.len() + system::TEXTS.len();

/// The texts of the constant atoms, which have no slot and no count.
const TEXTS: &[&str] = &{
    const ASCII: &[[u8; 1]; 128] = &{
        let (mut codes, mut code) = ([[0]; 128], 0);
        while code < codes.len() {
            (codes[code], code) = ([code as u8], code + 1);
        }
        codes
    };
    let mut texts = [""; FIRST_ASCII + ASCII.len()];
    let (first, rest) = texts.split_at_mut(atoms::TEXTS.len());
    let (second, characters) = rest.split_at_mut(system::TEXTS.len());
    first.copy_from_slice(atoms::TEXTS);
    second.copy_from_slice(system::TEXTS);
    let mut code = 0;
    while code < ASCII.len() {
        let Ok(text) = str::from_utf8(&ASCII[code]) else { unreachable!() };
        (characters[code], code) = (text, code + 1);
    }
    texts
};

/// The atom with this literal text. It is never freed, so it needs no hold.
macro_rules! atom {
    ($text:literal) => {{
        static NAME: std::sync::LazyLock<$crate::term::Name> =
            std::sync::LazyLock::new(|| $crate::term::Name::permanent($text));
        NAME.atom()
    }};
}
pub(crate) use atom;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Atom(u32);

#[derive(Default)]
struct Slot {
    holders: AtomicUsize,
    entry: UnsafeCell<Option<Entry>>,
}

struct Entry {
    text: Box<str>,
    /// The [milestones](super::milestones) of the text. Few atoms have any, so it is one word wide.
    milestones: Option<Box<Box<[Cell]>>>,
    /// An atom is charged to the query that made it, whoever keeps it.
    _reservation: Reservation,
}

/// What the table spends on an atom, besides its text.
const OVERHEAD: usize = size_of::<Slot>() + 32;

/// Chunk `n` has `FIRST_CHUNK << n` slots, so slots never move.
const FIRST_CHUNK: usize = 1024;
static CHUNKS: [AtomicPtr<Slot>; 23] = [const { AtomicPtr::new(ptr::null_mut()) }; 23];

struct Table {
    by_text: HashTable<Atom>,
    hasher: DefaultHashBuilder,
    free: Vec<Atom>,
    next: u32,
}

static TABLE: LazyLock<Mutex<Table>> = LazyLock::new(|| {
    let hasher = DefaultHashBuilder::default();
    let mut by_text = HashTable::with_capacity(FIRST_CHUNK);
    for (index, text) in
        TEXTS[..FIRST_ASCII].iter().enumerate().filter(|&(index, _)| index != atoms::NIL.0 as usize)
    {
        let rehash = |atom: &Atom| hasher.hash_one(TEXTS[atom.0 as usize]);
        by_text.insert_unique(hasher.hash_one(text), Atom(index as u32), rehash);
    }
    Mutex::new(Table { by_text, hasher, free: Vec::new(), next: TEXTS.len() as u32 })
});

impl Table {
    fn vacant(&mut self) -> Atom {
        self.free.pop().unwrap_or_else(|| {
            let atom = Atom(self.next);
            self.next = self.next.checked_add(1).expect("memory runs out before atom indexes do");
            let (chunk, place) = atom.position();
            if place == 0 {
                let slots: Box<[Slot]> = (0..FIRST_CHUNK << chunk).map(|_| Slot::default()).collect();
                CHUNKS[chunk].store(Box::into_raw(slots).cast(), Ordering::Release);
            }
            atom
        })
    }
}

impl Atom {
    #[inline(always)]
    pub(super) const fn from_index(index: u32) -> Self {
        Self(index)
    }

    #[inline(always)]
    pub(super) const fn index(self) -> u32 {
        self.0
    }

    /// The atom of one ASCII character.
    #[inline(always)]
    pub(crate) const fn ascii(code: u8) -> Self {
        assert!(code.is_ascii());
        Self(FIRST_ASCII as u32 + code as u32)
    }

    /// The character, if this is the atom of one in ASCII.
    #[inline(always)]
    pub(crate) fn as_ascii(self) -> Option<char> {
        let code = self.0.wrapping_sub(FIRST_ASCII as u32);
        (code < 128).then_some(code as u8 as char)
    }

    #[inline(always)]
    pub(super) const fn is_constant(self) -> bool {
        (self.0 as usize) < TEXTS.len()
    }

    #[inline]
    fn position(self) -> (usize, usize) {
        let place = self.0 as usize - TEXTS.len() + FIRST_CHUNK;
        let chunk = (place.ilog2() - FIRST_CHUNK.ilog2()) as usize;
        (chunk, place - (FIRST_CHUNK << chunk))
    }

    #[inline]
    fn slot(self) -> &'static Slot {
        let (chunk, place) = self.position();
        // SAFETY: an index is handed out only after its chunk is stored, and chunks are never freed.
        unsafe { &*CHUNKS[chunk].load(Ordering::Acquire).add(place) }
    }

    /// The text, which holds the atom for as long as it is in use.
    ///
    /// # Panics
    ///
    /// If nothing holds the atom any more.
    #[inline]
    pub(crate) fn text(self) -> AtomText {
        AtomText(self.into())
    }

    /// The bytes that an atom takes, which the caller holds and is not constant.
    #[inline]
    pub(super) fn size(self) -> usize {
        // SAFETY: the caller holds the atom, and the entry is not kept.
        OVERHEAD + unsafe { self.entry() }.text.len()
    }

    /// # Safety
    ///
    /// As for `text_unchecked`.
    pub(super) unsafe fn milestones<'held>(self) -> &'held [Cell] {
        // SAFETY: the caller's promise.
        let entry = (!self.is_constant()).then(|| unsafe { self.entry() });
        entry.and_then(|entry| entry.milestones.as_deref()).map_or(&[], |milestones| milestones)
    }

    /// # Safety
    ///
    /// As for `text_unchecked`.
    #[inline]
    unsafe fn entry<'held>(self) -> &'held Entry {
        // SAFETY: the entry is written only under the lock, and only while the atom has no holder.
        unsafe { &*self.slot().entry.get() }.as_ref().expect("an atom is used only while it is held")
    }

    /// The text, with no count taken.
    ///
    /// # Safety
    ///
    /// The atom must be held, or the table locked and the atom in it, for all of `'held`.
    #[inline]
    pub(super) unsafe fn text_unchecked<'held>(self) -> &'held str {
        if self.is_constant() {
            return TEXTS[self.0 as usize];
        }
        // SAFETY: the caller's promise.
        let text = &*unsafe { self.entry() }.text;
        count_steps!(text.len() / 8);
        text
    }

    /// Takes another hold on an atom that is already held. Panics if it is not, since its
    /// slot may be in reuse.
    #[inline]
    pub(super) fn retain(self) {
        if !self.is_constant() {
            let one_more = |count| (count > 0).then(|| count + 1);
            let retained = self.slot().holders.fetch_update(Ordering::Acquire, Ordering::Relaxed, one_more);
            retained.expect("an atom is used only while it is held");
        }
    }

    #[inline]
    pub(super) fn release(self) {
        if !self.is_constant() && self.slot().holders.fetch_sub(1, Ordering::AcqRel) == 1 {
            self.free();
        }
    }

    #[cold]
    fn free(self) {
        let mut table = TABLE.lock();
        let slot = self.slot();
        // Another thread may have interned the text again, and even freed it, before we got the lock.
        if slot.holders.load(Ordering::Acquire) > 0 {
            return;
        }
        // SAFETY: there is no holder, and the lock keeps out whoever would become one.
        let Some(Entry { text, .. }) = (unsafe { &mut *slot.entry.get() }).take() else { return };
        let hash = table.hasher.hash_one(&*text);
        if let Ok(entry) = table.by_text.find_entry(hash, |atom| *atom == self) {
            entry.remove();
        }
        table.free.push(self);
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text())
    }
}

/// An atom that is kept alive.
#[derive(PartialEq, Eq, Hash, Debug)]
pub(crate) struct Name(Atom);

impl Name {
    pub(crate) fn new(text: &str) -> Self {
        if let &[code] = text.as_bytes() {
            return Self(Atom::ascii(code));
        }
        let table = &mut *TABLE.lock();
        let hash = table.hasher.hash_one(text);
        // SAFETY: the closure is given only atoms of the table, which is locked.
        let text_of = |atom: &Atom| unsafe { atom.text_unchecked() };
        let atom = table.by_text.find(hash, |atom| text_of(atom) == text).copied().unwrap_or_else(|| {
            let atom = table.vacant();
            let milestones = milestones::of(text).map(|milestones| Box::new(milestones.collect()));
            let _reservation = Reservation::new(OVERHEAD + text.len());
            // SAFETY: a vacant slot has no holder, and we have the lock.
            unsafe { *atom.slot().entry.get() = Some(Entry { text: text.into(), milestones, _reservation }) };
            table.by_text.insert_unique(hash, atom, |atom| table.hasher.hash_one(text_of(atom)));
            atom
        });
        if !atom.is_constant() {
            atom.slot().holders.fetch_add(1, Ordering::Release);
        }
        Self(atom)
    }

    /// Gives the hold to the caller.
    #[inline]
    pub(super) fn into_held(self) -> Atom {
        std::mem::ManuallyDrop::new(self).0
    }

    /// A name for a static table. No query is charged for it.
    pub(crate) fn permanent(text: &str) -> Self {
        exempt(|| Self::new(text))
    }

    #[inline]
    pub(crate) fn atom(&self) -> Atom {
        self.0
    }

    #[inline]
    pub(crate) fn text(&self) -> &str {
        // SAFETY: this name holds the atom.
        unsafe { self.0.text_unchecked() }
    }
}

impl From<Atom> for Name {
    fn from(atom: Atom) -> Self {
        atom.retain();
        Self(atom)
    }
}

/// Lets a map keyed by names be searched with an atom.
impl std::borrow::Borrow<Atom> for Name {
    fn borrow(&self) -> &Atom {
        &self.0
    }
}

impl Clone for Name {
    fn clone(&self) -> Self {
        self.0.into()
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        self.0.release();
    }
}

/// The text of an atom, which it keeps alive. It compares as text.
#[derive(Clone)]
pub(crate) struct AtomText(Name);

impl std::ops::Deref for AtomText {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.0.text()
    }
}

impl PartialEq for AtomText {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for AtomText {}

impl PartialEq<&str> for AtomText {
    fn eq(&self, other: &&str) -> bool {
        **self == **other
    }
}

impl Ord for AtomText {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (**self).cmp(other)
    }
}

impl PartialOrd for AtomText {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for AtomText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self)
    }
}

#[cfg(test)]
mod tests {
    use super::Name;

    #[test]
    fn text_outlives_the_last_other_holder() {
        let text = Name::new("a text that only this test interns").atom().text();
        let _reusing_free_slots: Vec<_> = (0..50).map(|n| Name::new(&format!("filler {n}"))).collect();
        assert_eq!(&*text, "a text that only this test interns");
    }
}
