//! State that the layers above keep, one value of each type, found without a lock.

use std::any::{Any, TypeId};
use std::sync::OnceLock;

struct Service {
    type_id: TypeId,
    value: Box<dyn Any + Send + Sync>,
    rest: Services,
}

/// A list that only grows.
#[derive(Default)]
pub(super) struct Services(OnceLock<Box<Service>>);

impl Services {
    #[inline]
    pub(super) fn get<T: Default + Send + Sync + 'static>(&self) -> &T {
        let mut list = self;
        loop {
            let service = list.0.get_or_init(|| {
                Box::new(Service {
                    type_id: TypeId::of::<T>(),
                    value: Box::<T>::default(),
                    rest: Self::default(),
                })
            });
            if service.type_id == TypeId::of::<T>() {
                return service.value.downcast_ref().expect("the type was recorded with the value");
            }
            list = &service.rest;
        }
    }
}
