//! A thread's end: its suspended frames stop before its thread-locals go, and destructors can use the API.

use std::any::Any;
use std::cell::RefCell;
use std::thread;

use hornpipe::stream::{RStream, generate};
use hornpipe::{Error, ErrorKind, Prolog, Serde, Term};

use super::support::{Notes, OnDrop, engine, noting, outcome, witness};

type Slot = RefCell<Option<Box<dyn Any>>>;

thread_local! {
    /// Used before anything of Hornpipe's, so destroyed after it.
    static EARLY: Slot = const { RefCell::new(None) };
    /// First used by suspended frames, so it would be destroyed before anything of Hornpipe's.
    static LATE: Slot = const { RefCell::new(None) };
}

/// On a new thread, calls `make` and leaves its result to a thread-local's destructor.
fn drop_at_thread_end<T: 'static>(make: impl FnOnce() -> T + Send + 'static) {
    let body = || {
        EARLY.set(None);
        EARLY.set(Some(Box::new(make())));
    };
    thread::spawn(body).join().unwrap();
}

#[test]
fn an_engine_that_outlives_its_thread_gives_an_error_and_cleans_up() {
    let (prolog, notes) = noting();
    let mut pinned = engine(&prolog, "call_cleanup(wrap((engine_yield(1), engine_yield(2))), note(cleaned))");
    thread::scope(|scope| scope.spawn(|| pinned.next()).join()).unwrap().unwrap().unwrap();
    let error = pinned.next().unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Permission);
    assert!(
        error.to_string().contains("wrap/1") && error.to_string().contains("thread that has ended"),
        "{error}"
    );
    assert_eq!((notes.so_far(), pinned.next()), (vec!["cleaned".into()], None));
}

/// The thread-local is first used after earlier suspensions, which only glibc lets us notice.
#[cfg(all(target_os = "linux", target_env = "gnu", not(target_feature = "crt-static")))]
#[test]
fn frames_stop_before_a_thread_local_that_they_borrow() {
    let (sender, notes) = Notes::channel();
    let borrow = move |suspend: &mut dyn FnMut()| {
        (0..3).for_each(|_| suspend());
        LATE.set(Some(Box::new(witness(&sender, "destroyed"))));
        LATE.with_borrow(|borrowed| {
            suspend();
            sender.send(format!("borrowed: {}", borrowed.is_some())).unwrap();
        });
    };
    let (prolog, copy) = (Prolog::new(), borrow.clone());
    let predicate = move |cx: &mut hornpipe::Context<'_>| {
        copy(&mut || drop(cx.yield_term(1)));
        Ok(true)
    };
    prolog.define_raw("borrow", 0, predicate).unwrap();
    type Suspended = Box<dyn Iterator<Item = ()> + Send>;
    let make = || -> [Suspended; 2] {
        let borrow = borrow.clone();
        let generator = generate(move |out| {
            borrow(&mut || _ = out.put(()));
            Ok(())
        });
        [Box::new(generator), Box::new(engine(&prolog, "borrow").map(drop))]
    };
    let fates: [fn(Suspended) -> Option<Suspended>; 3] = [
        Some,
        |suspended| {
            std::mem::forget(suspended);
            None
        },
        |suspended| EARLY.replace(Some(Box::new(suspended))).and(None),
    ];
    for (fate, mut suspended) in fates.into_iter().flat_map(|fate| make().map(|made| (fate, made))) {
        let body = move || {
            EARLY.set(None);
            suspended.nth(3).unwrap();
            fate(suspended)
        };
        let _survivor = thread::spawn(body).join().unwrap();
        assert_eq!(notes.so_far(), ["borrowed: true", "destroyed"]);
    }
}

#[test]
fn a_destructor_can_use_the_whole_api() {
    fn exercise() -> Result<String, Error> {
        let (prolog, term) = (noting().0, "f(X, X, [1])".parse::<Term>()?);
        let json = serde_json::to_string(&term).map_err(Error::other)?;
        let Serde(passed): Serde<Term> =
            Serde(serde_json::from_str::<Term>(&json).unwrap()).to_term()?.get()?;
        assert_eq!(
            outcome(&prolog, "wrap((sleep(0.001), thread_create(true, Id), thread_join(Id)))"),
            Ok(true)
        );
        let yielded = engine(&prolog, "wrap(engine_yield(1))").next().unwrap()?;
        Ok(format!("{} {yielded} {:?}", passed == term, generate(|out| out.put(2)).next()))
    }
    let (sender, notes) = Notes::channel();
    drop_at_thread_end(move || {
        exercise().unwrap();
        OnDrop(move || sender.send(exercise().unwrap()).unwrap())
    });
    assert_eq!(notes.so_far(), ["true 1 Some(2)"]);
}

#[test]
fn long_chains_are_dropped_without_recursion_even_then() {
    const LINKS: usize = 100_000;
    let (sender, notes) = Notes::channel();
    let [first, second, third] = ["handles", "r-stream", "errors"].map(|note| witness(&sender, note));
    drop_at_thread_end(|| {
        let prolog = Prolog::new();
        prolog
            .consult_str("chain(0, B, B) :- !.  chain(N, A, C) :- '$box'(A, B), M is N - 1, chain(M, B, C).")
            .unwrap();
        let query = prolog.query("chain(N, End, Chain)").unwrap().bind("N", LINKS);
        drop(Term::generator(0..1));
        let chain = query.bind("End", Term::generator(first)).engine("Chain").next().unwrap().unwrap();
        (chain, prolog)
    });
    drop_at_thread_end(|| {
        drop((0..100).collect::<RStream<_>>());
        (0..LINKS).map(|_| None).chain([Some(second)]).collect::<RStream<_>>()
    });
    drop_at_thread_end(|| ((0..LINKS).fold(Error::throw("root"), |error, _| Error::other(error)), third));
    assert_eq!(notes.so_far(), ["handles", "r-stream", "errors"]);
}
