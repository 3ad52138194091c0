//! Suspended Rust frames keep what they borrow, and run only on their own thread.

use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};
use std::thread;

use hornpipe::stream::generate;
use hornpipe::{ErrorKind, Limits, Pool, Prolog};

use super::support::{Notes, engine, noting, outcome, witness};

#[test]
fn frames_keep_their_closure_when_all_else_is_dropped_on_another_thread() {
    let (prolog, (sender, notes)) = (Prolog::new(), Notes::channel());
    let (go, gate) = channel::<()>();
    let (gate, data) = (Mutex::new(gate), (vec![7_u8; 4 << 20], witness(&sender, "freed")));
    let lend = move |cx: &mut hornpipe::Context<'_>| {
        let data = &data;
        thread::scope(|scope| {
            scope.spawn(|| gate.lock().unwrap().recv().map(|()| sender.send(data.0[100_000].to_string())));
            cx.yield_term(1).map(|()| true)
        })
    };
    prolog.define_raw("lend", 0, lend).unwrap();
    let mut pinned = engine(&prolog, "lend");
    pinned.next().unwrap().unwrap();
    thread::spawn(move || drop((pinned, prolog))).join().unwrap();
    go.send(()).unwrap();
    assert_eq!(notes.next(), "7");
    assert!(notes.so_far().is_empty());

    // The next query on this thread ends the frames.
    assert_eq!(outcome(&Prolog::new(), "true"), Ok(true));
    assert_eq!(notes.so_far(), ["freed"]);
}

#[test]
fn cleanup_handlers_run_when_a_pinned_engine_is_dropped_or_destroyed_on_another_thread() {
    let (prolog, notes) = noting();
    let goal = "call_cleanup(wrap(call_cleanup((engine_yield(1), fail), note(inner))), note(outer))";
    let mut pinned = engine(&prolog, goal);
    pinned.next().unwrap().unwrap();
    thread::spawn(move || drop(pinned)).join().unwrap();
    assert_eq!(notes.so_far(), ["outer", "inner"]);

    assert_eq!(outcome(&prolog, &format!("engine_create(x, {goal}, e), engine_next(e, 1)")), Ok(true));
    let other = prolog.clone();
    let elsewhere = move || ["engine_next(e, _)", "engine_destroy(e)"].map(|goal| outcome(&other, goal));
    assert_eq!(thread::spawn(elsewhere).join().unwrap(), [Err(ErrorKind::Permission), Ok(true)]);
    drop(prolog);
    assert_eq!(notes.so_far(), ["outer", "inner"]);
}

#[test]
fn an_engine_that_a_short_query_abandons_cleans_up_before_the_query_returns() {
    let (prolog, notes) = noting();
    let goal =
        "engine_create(x, call_cleanup(wrap(engine_yield(1)), note(cleaned)), E), engine_next(E, _), fail";
    assert_eq!(outcome(&prolog, goal), Ok(false));
    assert_eq!(notes.so_far(), ["cleaned"]);
}

#[test]
fn a_context_that_has_lost_its_engine_refuses_everything() {
    let (prolog, seen) = (Prolog::new(), Arc::new(Mutex::new(Vec::new())));
    let shared = seen.clone();
    let stubborn = move |cx: &mut hornpipe::Context<'_>| {
        let refusals = [
            cx.yield_term(1).is_err(),
            cx.get::<String>(0).is_err(),
            cx.unify(0, "a").is_err(),
            cx.call(&"true".into()).is_err(),
            cx.spend(1).is_err(),
            cx.fetch().is_none(),
            cx.yield_term(2).is_err(),
        ];
        shared.lock().unwrap().extend(refusals);
        Ok(true)
    };
    prolog.define_raw("stubborn", 1, stubborn).unwrap();
    let mut pinned = engine(&prolog, "stubborn(a)");
    pinned.next().unwrap().unwrap();
    pinned.post("mail").unwrap();
    thread::spawn(move || drop(pinned)).join().unwrap();
    assert_eq!(outcome(&prolog, "true"), Ok(true));
    assert_eq!(*seen.lock().unwrap(), [true; 7]);
}

#[test]
fn a_workspace_keeps_its_variables_when_frames_are_lost() {
    let workspace = noting().0.workspace(Limits::default());
    let goal = "atom_concat(ultra, marine, A), nb_setval(colour, A), wrap(engine_yield(1))";
    let mut pinned = workspace.query(goal).unwrap().engine("_");
    pinned.next().unwrap().unwrap();
    thread::spawn(move || drop(pinned)).join().unwrap();
    let colour = workspace.query("nb_getval(colour, X)").unwrap().first().unwrap().unwrap();
    assert_eq!(colour.to_string(), "X = ultramarine");
}

#[test]
fn a_generator_that_is_dropped_on_another_thread_ends_on_its_own() {
    let (sender, notes) = Notes::channel();
    let home = thread::current().id();
    let mut ones = generate(move |out| {
        let stopped = out.put(1);
        sender.send(format!("{stopped:?} {}", thread::current().id() == home)).unwrap();
        stopped
    });
    assert_eq!(ones.next(), Some(1));
    thread::spawn(move || drop(ones)).join().unwrap();
    assert!(notes.so_far().is_empty());
    assert_eq!(generate(|out| out.put(2)).next(), Some(2));
    assert_eq!(notes.so_far(), ["Err(Stopped) true"]);
}

#[test]
fn a_job_stays_with_the_engines_that_it_has_pinned() {
    let ((prolog, _), pool) = (noting(), Pool::new(4));
    let goal = "engine_create(_, wrap(forall(between(1, 20, N), engine_yield(N))), E),
                forall(between(1, 20, N), (sleep(0.001), engine_next(E, N)))";
    let jobs: Vec<_> = (0..16).map(|_| pool.spawn(engine(&prolog, goal))).collect();
    jobs.into_iter().for_each(|mut job| drop(job.next().unwrap().unwrap()));
}
