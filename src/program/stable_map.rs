//! A map that only grows, and so can lend its values for as long as it lives.
#![allow(unsafe_code)]

use std::borrow::Borrow;
use std::hash::Hash;
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::RwLock;

pub(super) struct StableMap<K, V>(RwLock<HashMap<K, Arc<V>>>);

impl<K, V> Default for StableMap<K, V> {
    fn default() -> Self {
        Self(RwLock::default())
    }
}

impl<K: Eq + Hash, V> StableMap<K, V> {
    pub(super) fn get<Q: Eq + Hash>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        // SAFETY: the value is this map's.
        self.0.read().get(key).map(|value| unsafe { self.lend(value) })
    }

    /// `make` is called with the map locked.
    pub(super) fn get_or_insert_with(&self, key: K, make: impl FnOnce() -> Arc<V>) -> &V {
        // SAFETY: the value is this map's.
        unsafe { self.lend(self.0.write().entry(key).or_insert_with(make)) }
    }

    pub(super) fn values(&self) -> Vec<&V> {
        // SAFETY: the values are this map's.
        self.0.read().values().map(|value| unsafe { self.lend(value) }).collect()
    }

    /// # Safety
    ///
    /// `value` must be in this map.
    unsafe fn lend(&self, value: &Arc<V>) -> &V {
        // SAFETY: no entry is ever removed or replaced, and an `Arc` keeps its value in place.
        unsafe { &*Arc::as_ptr(value) }
    }
}
