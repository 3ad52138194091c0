//! Handles: Rust values, such as engines and streams, that terms refer to.
//!
//! A handle's cell is the address of a counted allocation. As with an atom, the cell is valid while
//! its graph or a [`Handle`] holds a count.
#![allow(unsafe_code)]

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Weak};

use hornpipe_runtime::catch_panic;
use parking_lot::Mutex;

use super::{Cell, Tag};
use crate::limits::Reservation;

/// What a handle takes besides its value: its counts, the headers of two blocks, and a place in a list.
const OVERHEAD: usize = size_of::<Shared>() + 64;

/// A value that can stand in a term.
pub(crate) trait Blob: Any + Send + Sync {
    /// The type's name, as in `<engine>(7)`.
    fn kind(&self) -> &'static str;
}

/// What a handle points at.
#[repr(align(8))]
pub(crate) struct Shared {
    serial: u64,
    type_id: TypeId,
    blob: Option<Box<dyn Blob>>,
    size: usize,
    reservation: Mutex<Reservation>,
}

impl Shared {
    fn blob(&self) -> &dyn Blob {
        self.blob.as_deref().expect("the blob is taken only when dropping")
    }

    #[inline]
    pub(crate) fn get<T: Blob>(&self) -> Option<&T> {
        let blob: *const dyn Blob = self.blob.as_deref()?;
        // SAFETY: `type_id` is that of the value the box was made from.
        (self.type_id == TypeId::of::<T>()).then(|| unsafe { &*blob.cast::<T>() })
    }

    /// A number that no other handle has. Handles print and sort by it.
    pub(crate) fn serial(&self) -> u64 {
        self.serial
    }

    pub(crate) fn kind(&self) -> &'static str {
        self.blob().kind()
    }

    /// Charges the current query for memory that the value has come to own.
    pub(crate) fn grow(&self, bytes: usize) {
        self.reservation.lock().grow(bytes);
    }

    /// Ends the charge for all that the value owned, which it has freed.
    pub(crate) fn shrink(&self) {
        self.reservation.lock().resize(OVERHEAD + size_of_val(self.blob()));
    }

    #[inline]
    pub(crate) fn cell(&self) -> Cell {
        Cell::from_bits(std::ptr::from_ref(self).expose_provenance() as u64 | Tag::Handle as u64)
    }

    #[inline]
    pub(crate) fn to_handle(&self) -> Handle {
        retain(self.cell());
        // SAFETY: a `Shared` exists only inside a handle's `Arc`, and we own the count just added.
        Handle(unsafe { Arc::from_raw(address(self.cell())) })
    }
}

type Queue = RefCell<Option<Vec<Box<dyn Blob>>>>;

thread_local! {
    /// Blobs that became unreachable while another was being dropped. It has no destructor, so that
    /// other destructors can use it.
    static DOOMED: ManuallyDrop<Queue> = const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Drops in a loop, because blobs can own each other to any depth.
impl Drop for Shared {
    fn drop(&mut self) {
        DOOMED.with(|doomed| {
            if let Some(queue) = &mut *doomed.borrow_mut() {
                queue.extend(self.blob.take());
                return;
            }
            doomed.replace(Some(Vec::new()));
            let mut next = self.blob.take();
            while let Some(blob) = next {
                // A panic in one destructor, which the panic hook has reported, must not
                // stop the queue being emptied.
                let _ = catch_panic(|| drop(blob));
                next = doomed.borrow_mut().as_mut().and_then(Vec::pop);
            }
            doomed.replace(None);
        });
    }
}

/// A counted reference to a [`Blob`].
#[derive(Clone)]
pub(crate) struct Handle(Arc<Shared>);

/// A reference that does not keep its blob alive.
#[derive(Clone)]
pub(crate) struct WeakHandle(Weak<Shared>);

impl Handle {
    /// The handle is charged to the current query.
    pub(crate) fn new<T: Blob>(blob: T) -> Self {
        Self::owning(blob, 0)
    }

    /// For a value that owns `bytes` which have no reservation of their own, as a buffer does.
    pub(crate) fn owning<T: Blob>(blob: T, bytes: usize) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(1);
        let serial = SERIALS.fetch_add(1, Ordering::Relaxed);
        let size = OVERHEAD + size_of::<T>() + bytes;
        let (type_id, reservation) = (TypeId::of::<T>(), Mutex::new(Reservation::new(size)));
        let shared = Arc::new(Shared { serial, type_id, blob: Some(Box::new(blob)), size, reservation });
        Arc::as_ptr(&shared).expose_provenance();
        Self(shared)
    }

    /// How many references there are, this one included.
    pub(crate) fn count(&self) -> usize {
        Arc::strong_count(&self.0)
    }

    pub(crate) fn downgrade(&self) -> WeakHandle {
        WeakHandle(Arc::downgrade(&self.0))
    }
}

impl WeakHandle {
    pub(crate) fn upgrade(&self) -> Option<Handle> {
        self.0.upgrade().map(Handle)
    }

    pub(crate) fn is_alive(&self) -> bool {
        self.0.strong_count() > 0
    }
}

/// A list of handles that does not keep them alive, and forgets the dead as it grows.
#[derive(Default)]
pub(crate) struct WeakList(Mutex<Vec<WeakHandle>>);

impl WeakList {
    pub(crate) fn push(&self, handle: &Handle) {
        let mut list = self.0.lock();
        if list.len() == list.capacity() {
            list.retain(WeakHandle::is_alive);
            let room = list.len() + 32;
            list.shrink_to(2 * room);
            list.reserve(room);
        }
        list.push(handle.downgrade());
    }

    /// The handles that are still alive, oldest first.
    pub(crate) fn alive(&self) -> Vec<Handle> {
        self.0.lock().iter().filter_map(WeakHandle::upgrade).collect()
    }
}

impl std::ops::Deref for Handle {
    type Target = Shared;

    #[inline]
    fn deref(&self) -> &Shared {
        &self.0
    }
}

#[inline]
fn address(cell: Cell) -> *const Shared {
    debug_assert!(cell.is(Tag::Handle));
    std::ptr::with_exposed_provenance((cell.bits() & !7) as usize)
}

/// # Safety
///
/// `cell` must be a handle's, and something must hold a count of it for all of `'held`.
#[inline]
pub(super) unsafe fn borrow<'held>(cell: Cell) -> &'held Shared {
    // SAFETY: the caller's promise.
    unsafe { &*address(cell) }
}

/// The bytes that a handle, which the caller holds, took when it was made.
pub(super) fn size(cell: Cell) -> usize {
    // SAFETY: a cell is used only while its graph holds a count.
    unsafe { borrow(cell) }.size
}

#[inline]
pub(super) fn retain(cell: Cell) {
    // SAFETY: as in `size`.
    unsafe { Arc::increment_strong_count(address(cell)) }
}

#[inline]
pub(super) fn release(cell: Cell) {
    // SAFETY: the caller gives up a count that `retain` added.
    unsafe { Arc::decrement_strong_count(address(cell)) }
}
