//! A place for an `Arc` that is filled at most once while it is shared.
//!
//! It does the work of `OnceLock<Arc<T>>` in one word, and is filled with no lock.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering};

/// The pointer is null, or is from `Arc::into_raw` and owns that count. Only `take` makes it null again.
pub(in crate::program) struct OnceArc<T>(AtomicPtr<T>, PhantomData<Arc<T>>);

impl<T> Default for OnceArc<T> {
    fn default() -> Self {
        Self(AtomicPtr::default(), PhantomData)
    }
}

impl<T> From<Arc<T>> for OnceArc<T> {
    #[inline]
    fn from(value: Arc<T>) -> Self {
        Self(AtomicPtr::new(Arc::into_raw(value).cast_mut()), PhantomData)
    }
}

impl<T> OnceArc<T> {
    #[inline]
    pub(in crate::program) fn get(&self) -> Option<&T> {
        // SAFETY: this keeps its count for as long as it is borrowed.
        unsafe { self.0.load(Ordering::Acquire).as_ref() }
    }

    /// Another reference to the value.
    #[inline]
    pub(in crate::program) fn share(&self) -> Option<Arc<T>> {
        let pointer = self.0.load(Ordering::Acquire);
        // SAFETY: the pointer is an `Arc`'s, which this keeps alive, and the result owns the new count.
        (!pointer.is_null()).then(|| unsafe {
            Arc::increment_strong_count(pointer);
            Arc::from_raw(pointer)
        })
    }

    /// Fills the place unless it is full, and gives what is then there.
    #[inline]
    pub(in crate::program) fn fill(&self, value: Arc<T>) -> &T {
        let mut new = Self::from(value);
        let pointer = new.0.get_mut();
        if self.0.compare_exchange(ptr::null_mut(), *pointer, Ordering::AcqRel, Ordering::Acquire).is_ok() {
            *pointer = ptr::null_mut();
        }
        self.get().expect("the place is full")
    }

    #[inline]
    pub(in crate::program) fn take(&mut self) -> Option<Arc<T>> {
        let pointer = std::mem::take(self.0.get_mut());
        // SAFETY: the count that this owned passes to the result.
        (!pointer.is_null()).then(|| unsafe { Arc::from_raw(pointer) })
    }
}

impl<T> Drop for OnceArc<T> {
    #[inline]
    fn drop(&mut self) {
        self.take();
    }
}
