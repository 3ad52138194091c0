//! Coroutines and helper threads, through their public interface.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread;

use hornpipe_runtime::{Coroutine, HelperThread, Pinning, Progress, ResumeError, stop_abandoned};

const STACK_SIZE: usize = 64 << 10;

/// Counts in what it is lent, and holds a count of `witness` in its frame.
fn counter(witness: &Arc<()>) -> Coroutine<u32> {
    let witness = witness.clone();
    Coroutine::new(STACK_SIZE, move |yielder| {
        let _held = witness;
        for count in 1.. {
            if yielder.lent().map(|lent| *lent = count).and_then(|()| yielder.suspend()).is_err() {
                assert!(yielder.lent().is_err() && yielder.suspend().is_err());
                return;
            }
        }
    })
}

fn next(counter: &mut Coroutine<u32>) -> Result<u32, ResumeError> {
    let mut count = 0;
    counter.resume(&mut count).map(|_| count)
}

#[test]
fn a_suspended_coroutine_runs_only_on_its_thread() {
    let mut counter = counter(&Arc::default());
    assert_eq!(counter.pinning(), Pinning::Nowhere);
    assert_eq!((next(&mut counter).unwrap(), counter.pinning()), (1, Pinning::Here));
    thread::scope(|scope| {
        scope.spawn(|| {
            assert!(matches!(next(&mut counter), Err(ResumeError::PinnedElsewhere)));
            assert_eq!(counter.pinning(), Pinning::Elsewhere);
        });
    });
    assert_eq!(next(&mut counter).unwrap(), 2);
}

#[test]
fn dropping_stops_the_frames_on_their_own_thread() {
    let witness = Arc::default();
    let [mut here, mut there] = [counter(&witness), counter(&witness)];
    assert_eq!((next(&mut here).unwrap(), next(&mut there).unwrap()), (1, 1));
    drop(here);
    thread::spawn(|| drop(there)).join().unwrap();
    assert_eq!(Arc::strong_count(&witness), 2);
    stop_abandoned();
    assert_eq!(Arc::strong_count(&witness), 1);
}

#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[test]
fn the_end_of_a_thread_stops_its_frames() {
    let witness = Arc::default();
    let mut counter = counter(&witness);
    thread::scope(|scope| scope.spawn(|| next(&mut counter)).join()).unwrap().unwrap();
    assert_eq!((Arc::strong_count(&witness), counter.pinning()), (1, Pinning::Nowhere));
    assert!(matches!(next(&mut counter), Err(ResumeError::ThreadEnded)));
}

#[test]
fn a_panic_reaches_the_resumer_and_ends_the_coroutine() {
    let mut broken = Coroutine::<()>::new(STACK_SIZE, |yielder| {
        yielder.suspend().unwrap();
        panic!("inside")
    });
    assert_eq!(broken.resume(&mut ()).unwrap(), Progress::Suspended);
    let panic = catch_unwind(AssertUnwindSafe(|| broken.resume(&mut ()))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"inside"));
    assert_eq!(broken.resume(&mut ()).unwrap(), Progress::Returned);
}

#[test]
fn many_coroutines_keep_their_own_frames() {
    let mut counters: Vec<_> = (0..2_000).map(|_| counter(&Arc::default())).collect();
    for round in 1..=3 {
        assert!(counters.iter_mut().all(|counter| next(counter).unwrap() == round));
    }
}

#[test]
fn a_helper_borrows_nests_and_passes_on_a_panic() {
    let (helper, mut counter) = (HelperThread::acquire().unwrap(), counter(&Arc::default()));
    assert_eq!(helper.run(|| next(&mut counter)).unwrap(), 1);
    assert!(catch_unwind(AssertUnwindSafe(|| helper.run(|| panic!("inside")))).is_err());
    assert_eq!(counter.pinning(), Pinning::Elsewhere);
    assert_eq!(helper.run(|| helper.run(|| next(&mut counter))).unwrap(), 2);
}

#[test]
fn many_owners_share_a_bounded_number_of_helpers() {
    let helpers: Vec<_> = (0..1000).map(|_| HelperThread::acquire().unwrap()).collect();
    let threads: std::collections::HashSet<_> =
        helpers.iter().map(|helper| helper.run(|| thread::current().id())).collect();
    assert!((200..300).contains(&threads.len()), "{}", threads.len());
}
