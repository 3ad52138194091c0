//! The memory account of a query, and the reservations that are charged to it.
//!
//! A [`Reservation`] is the only way into an account, and dropping it is the only way out. It goes to
//! the [current](super::current) account, so the things that stores are made of take their own:
//! records, atoms, handles, predicates and code. A store adds only its own entries, as [`Reserved`].
//!
//! Reserving never fails. The machine's poll raises the error once the account is overdrawn, and a
//! store that should refuse before it changes calls [`admit`].

use std::ops::{Deref, DerefMut};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{SoftLimit, current};

/// How much a query that is far past its limit may still grow, to handle the error.
const LEEWAY: usize = 64 << 10;

/// The memory that a query may use, in all its engines and what they make.
pub(crate) struct Account {
    used: AtomicUsize,
    limit: AtomicUsize,
    soft_limit: SoftLimit,
    /// The use at which the query was first told that it is far past its limit, or zero.
    warned_at: AtomicUsize,
}

/// An account has no room for something.
#[derive(Debug)]
pub(crate) struct OutOfMemory;

impl Account {
    pub(crate) fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self {
            used: 0.into(),
            limit: limit.into(),
            soft_limit: SoftLimit::default(),
            warned_at: 0.into(),
        })
    }

    #[inline]
    pub(crate) fn limit(&self) -> usize {
        self.limit.load(Ordering::Relaxed)
    }

    pub(crate) fn set_limit(&self, bytes: usize) {
        self.limit.store(bytes, Ordering::Relaxed);
    }

    #[inline]
    fn used(&self) -> usize {
        self.used.load(Ordering::Relaxed)
    }

    /// The size that `reservation`, which is of this account, could have without overdrawing it.
    #[inline]
    pub(crate) fn room_for(&self, reservation: &Reservation) -> usize {
        self.limit().saturating_sub(self.used().saturating_sub(reservation.bytes))
    }

    /// Call with each error that is raised. Says whether the query is half as much again over its limit, and
    /// has grown since it was first told so.
    pub(crate) fn ignores_errors(&self) -> bool {
        let used = self.used();
        used.saturating_sub(self.limit()) > self.limit() / 2
            && self
                .warned_at
                .compare_exchange(0, used, Ordering::Relaxed, Ordering::Relaxed)
                .is_err_and(|warned_at| used > warned_at + LEEWAY)
    }

    /// Forgets the errors, if the query is back within its limit.
    #[inline]
    pub(crate) fn forgive(&self) {
        if self.warned_at.load(Ordering::Relaxed) != 0 && self.used() <= self.limit() {
            self.warned_at.store(0, Ordering::Relaxed);
        }
    }

    /// Whether the account is nearly full without `spare` bytes of it, and has not yet refused anything.
    pub(crate) fn warns(&self, spare: usize) -> bool {
        self.soft_limit.warns(self.used().saturating_sub(spare), self.limit())
    }

    /// Call when a machine has raised the error, so that its handler is not given another.
    pub(crate) fn note_refusal(&self) {
        self.soft_limit.note_refusal(self.used(), self.limit());
    }

    /// Refuses if `bytes` more would pass the soft limit.
    #[inline]
    pub(crate) fn admit(&self, bytes: usize) -> Result<(), OutOfMemory> {
        let is_over = self.soft_limit.refuses(self.used().saturating_add(bytes), self.limit());
        if is_over { Err(OutOfMemory) } else { Ok(()) }
    }
}

/// Refuses if the current account is as good as full. Call it when something has been reserved and is
/// about to be stored, so that the error leaves the store as it was.
#[inline]
pub(crate) fn admit() -> Result<(), OutOfMemory> {
    current::with_account(|account| account.map_or(Ok(()), |account| account.admit(0)))
}

/// Whether one thing of this size is within the current account's limit. It bounds the working memory of
/// code that has no machine to ask, such as the parser.
#[inline]
pub(crate) fn fits(bytes: usize) -> bool {
    current::with_account(|account| account.is_none_or(|account| bytes <= account.limit()))
}

/// Bytes that count against an account until this is dropped, whichever query drops it.
#[derive(Default)]
pub(crate) struct Reservation {
    account: Option<Arc<Account>>,
    bytes: usize,
}

impl Reservation {
    /// Charges the current account.
    #[inline]
    pub(crate) fn new(bytes: usize) -> Self {
        Self::in_account(current::account(), bytes)
    }

    #[inline]
    pub(crate) fn in_account(account: Option<Arc<Account>>, bytes: usize) -> Self {
        if let Some(account) = &account {
            account.used.fetch_add(bytes, Ordering::Relaxed);
        }
        current::note_growth(bytes as isize);
        Self { account, bytes }
    }

    #[inline]
    pub(crate) fn account(&self) -> Option<&Arc<Account>> {
        self.account.as_ref()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Changes the size, in the same account.
    #[inline]
    pub(crate) fn resize(&mut self, bytes: usize) {
        let change = bytes.wrapping_sub(std::mem::replace(&mut self.bytes, bytes));
        if let Some(account) = &self.account {
            account.used.fetch_add(change, Ordering::Relaxed);
        }
        current::note_growth(change as isize);
    }

    /// Charges the current account for `bytes` more. If the earlier bytes are another query's, they are
    /// released: a query pays for what it adds to something, and not for what it found there.
    #[inline]
    pub(crate) fn grow(&mut self, bytes: usize) {
        let own = self.account.as_ref().map(Arc::as_ptr);
        if current::with_account(|account| account.is_none_or(|account| Some(Arc::as_ptr(account)) == own)) {
            self.resize(self.bytes + bytes);
        } else {
            *self = Self::new(bytes);
        }
    }
}

impl Drop for Reservation {
    #[inline]
    fn drop(&mut self) {
        if self.bytes != 0 {
            self.resize(0);
        }
    }
}

/// An entry of a store, with a reservation for its place there.
pub(crate) struct Reserved<T> {
    value: T,
    reservation: Reservation,
}

impl<T> Reserved<T> {
    pub(crate) fn new(value: T) -> Self {
        Self::owning(value, 0)
    }

    /// For a value that owns `bytes` which have no reservation of their own, as a `String` does.
    pub(crate) fn owning(value: T, bytes: usize) -> Self {
        // A container has up to as much room to spare as it uses.
        Self { value, reservation: Reservation::new(2 * size_of::<Self>() + bytes) }
    }

    pub(crate) fn into_inner(self) -> T {
        self.value
    }
}

impl<T: Clone> Clone for Reserved<T> {
    fn clone(&self) -> Self {
        let Reservation { account, bytes } = &self.reservation;
        Self { value: self.value.clone(), reservation: Reservation::in_account(account.clone(), *bytes) }
    }
}

impl<T> Deref for Reserved<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Reserved<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.value
    }
}
