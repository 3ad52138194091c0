//! Taking and releasing mutexes.

use std::sync::Arc;
use std::task::{Poll, ready};

use parking_lot::Mutex;

use super::describe;
use crate::builtins::arguments::{Argument, unify};
use crate::error::{Outcome, Throw};
use crate::limits::Reserved;
use crate::machine::{Attempt, Machine, WaitContext};
use crate::term::Cell;
use crate::threads::{Acquisition, Caller, Named, PrologMutex};

/// Pushes a choicepoint that owns `held`, and only fails. However that goes, `held` is dropped.
fn hold_until_cut(m: &mut Machine, held: impl Send + 'static) -> Outcome {
    let mut is_first = true;
    m.solutions(&[], move |_, _| {
        let (_held, succeeded) = (&held, std::mem::take(&mut is_first));
        Ok(Attempt { succeeded, is_last: !succeeded })
    })
}

/// A mutex that is made if it is named by an atom that nothing has yet.
struct MadeAtFirstUse(Named<PrologMutex>);

impl Argument for MadeAtFirstUse {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        match cell.as_atom() {
            Some(alias) => Ok(Self(Named::by_alias_or(m, alias, PrologMutex::default))),
            None => Named::take(m, cell).map(Self),
        }
    }
}

/// Waits for a mutex, and gives the acquisition to `keep`.
fn acquire(
    m: &mut Machine,
    MadeAtFirstUse(mutex): MadeAtFirstUse,
    keep: impl Fn(&WaitContext<'_>, Acquisition) + Send + 'static,
) -> Outcome {
    let mut in_line = None;
    m.wait(move |_, driver| {
        let caller = Caller::of(driver);
        if in_line.is_some() || !mutex.lock.try_acquire(caller.number) {
            let in_line = in_line.get_or_insert_with(|| {
                let (mutex, owner) = (mutex.clone(), caller.number);
                Box::pin(async move { mutex.lock.acquire(owner).await })
            });
            ready!(in_line.as_mut().poll(&mut driver.context()));
        }
        keep(driver, caller.acquisition(mutex.clone()));
        Poll::Ready(Ok(true))
    })
}

builtins! {
    #[name = "$mutex_create"]
    fn mutex_create(m: &mut Machine, id: Cell, alias: Cell) -> Outcome {
        let mutex = Named::create(m, PrologMutex::default(), id, alias)?;
        unify(m, id, mutex)
    }

    /// `mutex_destroy(+Mutex)`: frees Mutex and its alias. It must not be held.
    fn mutex_destroy(m: &mut Machine, mutex: Named<PrologMutex>) -> Outcome {
        if mutex.lock.holder().is_some() {
            return Err(Throw::permission("destroy", "mutex", mutex.part()).because("it is held"));
        }
        mutex.remove(m).map(|()| true)
    }

    /// `mutex_lock(+Mutex)`: waits for Mutex and takes it, until `mutex_unlock/1` or the end of the thread
    /// or query. The holder may take it again. Prefer `with_mutex/2`.
    fn mutex_lock(m: &mut Machine, mutex: MadeAtFirstUse) -> Outcome {
        acquire(m, mutex, |driver, acquisition| Caller::of(driver).acquisitions.lock().push(Reserved::new(acquisition)))
    }

    /// `mutex_trylock(+Mutex)`: as `mutex_lock/1`, but fails if another thread holds Mutex.
    fn mutex_trylock(m: &mut Machine, mutex: MadeAtFirstUse) -> Outcome {
        m.wait(move |_, driver| {
            let caller = Caller::of(driver);
            let is_taken = mutex.0.lock.try_acquire(caller.number);
            caller.acquisitions.lock().extend(is_taken.then(|| Reserved::new(caller.acquisition(mutex.0.clone()))));
            Poll::Ready(Ok(is_taken))
        })
    }

    /// `mutex_unlock(+Mutex)`: undoes the caller's last `mutex_lock/1` of Mutex.
    fn mutex_unlock(m: &mut Machine, mutex: Named<PrologMutex>) -> Outcome {
        m.wait(move |_, driver| {
            let mut acquisitions = Caller::of(driver).acquisitions.lock();
            let Some(index) = acquisitions.iter().rposition(|acquisition| acquisition.mutex.is(&mutex)) else {
                let refusal = Throw::permission("unlock", "mutex", mutex.part());
                return Poll::Ready(Err(refusal.because("the caller has not locked it")));
            };
            acquisitions.remove(index);
            Poll::Ready(Ok(true))
        })
    }

    /// `mutex_unlock_all`: undoes every `mutex_lock/1` of the caller.
    fn mutex_unlock_all(m: &mut Machine) -> Outcome {
        m.wait(|_, driver| {
            Caller::of(driver).acquisitions.lock().clear();
            Poll::Ready(Ok(true))
        })
    }

    // Takes the mutex for as long as the choicepoint that this leaves.
    #[name = "$mutex_hold"]
    fn mutex_hold(m: &mut Machine, mutex: MadeAtFirstUse) -> Outcome {
        if let Some(caller) = Caller::of_root(m).filter(|caller| mutex.0.lock.try_acquire(caller.number)) {
            let acquisition = caller.acquisition(mutex.0);
            return hold_until_cut(m, acquisition);
        }
        let place = Arc::new(Mutex::new(None));
        hold_until_cut(m, place.clone())?;
        acquire(m, mutex, move |_, acquisition| *place.lock() = Some(acquisition))
    }

    #[name = "$mutex_properties"]
    fn mutex_properties(m: &mut Machine, mutex: Option<Named<PrologMutex>>, pairs: Cell) -> Outcome {
        describe(m, mutex, pairs)
    }
}
