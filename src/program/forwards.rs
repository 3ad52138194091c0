//! The predicates that are linked to a definition elsewhere, by name. A new definition of a name unlinks
//! those of that name alone, however many modules there are.

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::{Predicate, Property};
use crate::term::Functor;

#[derive(Default)]
pub(super) struct Forwards(Mutex<HashMap<Functor, Vec<Arc<Predicate>>>>);

impl Forwards {
    /// Call before looking for the definition, so that a change meanwhile is not missed.
    pub(super) fn add(&self, predicate: &Predicate) {
        let mut forwards = self.0.lock();
        if predicate.set(Property::Forwarded, true) {
            forwards.entry(predicate.functor()).or_default().push(predicate.share());
        }
    }

    /// Gives the predicates whose calls are too rare to have native code, for the caller to unlink.
    pub(super) fn take_cold(&self) -> Vec<Arc<Predicate>> {
        let mut taken = Vec::new();
        self.0.lock().retain(|_, predicates| {
            let is_cold = |predicate: &mut Arc<Predicate>| {
                !predicate.has_native_code() && predicate.set(Property::Forwarded, false)
            };
            taken.extend(predicates.extract_if(.., is_cold));
            !predicates.is_empty()
        });
        taken
    }

    /// Gives the predicates of one name, or with `None` all, for the caller to unlink.
    pub(super) fn take(&self, functor: Option<Functor>) -> Vec<Arc<Predicate>> {
        let mut forwards = self.0.lock();
        let taken = match functor {
            Some(functor) => forwards.remove(&functor).unwrap_or_default(),
            None => std::mem::take(&mut *forwards).into_values().flatten().collect(),
        };
        taken.iter().for_each(|predicate| _ = predicate.set(Property::Forwarded, false));
        taken
    }
}
