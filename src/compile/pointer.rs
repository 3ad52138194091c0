//! The raw pointers that instructions and machines hold. Only `compile`, `native` and `machine` use them.
#![allow(unsafe_code)]

use std::num::NonZeroUsize;
use std::ptr::NonNull;
use std::sync::{Arc, Weak};

/// A pointer for shared access, which threads can share. Making one is safe, and following it is not.
pub(crate) struct Ptr<T>(NonNull<T>);

// SAFETY: a `Ptr` gives only shared access, as `&T` does.
unsafe impl<T: Sync> Send for Ptr<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Ptr<T> {}

impl<T> Clone for Ptr<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ptr<T> {}

impl<T> PartialEq for Ptr<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Ptr<T> {
    #[inline(always)]
    pub(crate) const fn to(target: &T) -> Self {
        Self(NonNull::from_ref(target))
    }

    /// Points at an element, and can move among them all.
    #[inline(always)]
    pub(crate) const fn element(elements: &[T], index: usize) -> Self {
        assert!(index < elements.len());
        // SAFETY: the index is in bounds.
        Self(unsafe { NonNull::from_ref(elements).cast().add(index) })
    }

    /// The index that it has in `elements`, which is out of bounds if it points elsewhere.
    #[inline]
    pub(crate) fn index_in(self, elements: &[T]) -> usize {
        self.address().wrapping_sub(elements.as_ptr().addr()) / size_of::<T>()
    }

    /// Points at the value that `Arc::new_cyclic` is about to make.
    pub(super) fn to_future(target: &Weak<T>) -> Self {
        Self(NonNull::new(target.as_ptr().cast_mut()).expect("an allocation is never at address 0"))
    }

    /// Points at the field that is `offset` bytes into the target.
    pub(super) fn field<U>(self, offset: usize) -> Ptr<U> {
        Ptr(self.0.map_addr(|address| address.saturating_add(offset)).cast())
    }

    #[inline(always)]
    pub(crate) fn cast<U>(self) -> Ptr<U> {
        Ptr(self.0.cast())
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.0.as_ptr().expose_provenance()
    }

    /// # Safety
    ///
    /// `address` must come from [`Ptr::address`].
    #[inline(always)]
    pub(crate) unsafe fn from_address(address: usize) -> Self {
        // SAFETY: the address of a `Ptr` is not zero.
        Self(NonNull::with_exposed_provenance(unsafe { NonZeroUsize::new_unchecked(address) }))
    }

    /// # Safety
    ///
    /// It must point at a `T` that stays alive and in place for all of `'alive`.
    #[inline(always)]
    pub(crate) unsafe fn get<'alive>(self) -> &'alive T {
        // SAFETY: the caller's promise.
        unsafe { self.0.as_ref() }
    }

    /// # Safety
    ///
    /// As for `get`, and `len` elements from this one must be in the slice that was given to [`Ptr::element`].
    pub(crate) unsafe fn slice<'alive>(self, len: usize) -> &'alive [T] {
        // SAFETY: the caller's promise.
        unsafe { NonNull::slice_from_raw_parts(self.0, len).as_ref() }
    }

    /// # Safety
    ///
    /// The result must be within the slice that was given to [`Ptr::element`], or just past it.
    #[inline(always)]
    pub(crate) unsafe fn offset(self, distance: isize) -> Self {
        // SAFETY: the caller's promise.
        Self(unsafe { self.0.offset(distance) })
    }

    /// # Safety
    ///
    /// It must come from `Ptr::to_future`, and the value must be alive.
    pub(crate) unsafe fn share(self) -> Arc<T> {
        // SAFETY: the pointer is an `Arc`'s, and the result owns the count that is added.
        unsafe {
            Arc::increment_strong_count(self.0.as_ptr());
            Arc::from_raw(self.0.as_ptr())
        }
    }
}
