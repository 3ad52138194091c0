//! Streams work on an executor that moves tasks between threads, and never block it on a wait.

use std::sync::mpsc::channel;
use std::sync::{Arc, Barrier};
use std::thread;
use std::time::Duration;

use futures_lite::StreamExt;
use futures_lite::future::{block_on, poll_once, zip};
use hornpipe::{EngineStream, Error, ErrorKind, Limits, Pool, Prolog, Step, Term};
use parking_lot::Mutex;
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::sync::Semaphore;

use super::support::{Notes, engine, noting, witness};

fn runtimes() -> [Runtime; 2] {
    [
        Builder::new_multi_thread().worker_threads(4).enable_time().build(),
        Builder::new_current_thread().enable_time().build(),
    ]
    .map(Result::unwrap)
}

/// With `nap/1`, which needs tokio, and `gate/0`, which waits for a permit.
fn waiting() -> (Prolog, Notes, Arc<Semaphore>) {
    let ((prolog, notes), gate) = (noting(), Arc::new(Semaphore::new(0)));
    prolog
        .define_async("nap", |ms: u64| async move { tokio::time::sleep(Duration::from_millis(ms)).await })
        .unwrap();
    let shared = gate.clone();
    let pass = move || {
        let gate = shared.clone();
        async move { gate.acquire().await.unwrap().forget() }
    };
    prolog.define_async("gate", pass).unwrap();
    (prolog, notes, gate)
}

/// Polls from a thread that then ends.
fn next_on_new_thread(stream: &mut EngineStream) -> Option<Result<Term, Error>> {
    thread::scope(|scope| scope.spawn(|| block_on(stream.next())).join().unwrap())
}

#[test]
fn callbacks_may_wait_and_yield_under_tokio() {
    const STREAMS: usize = 300;
    let goal = "call_cleanup(wrap((sleep(0.002), engine_yield(1), wrap(nap(2)))), note(cleaned)), X = 2";
    for runtime in runtimes() {
        let (prolog, notes, _) = waiting();
        let spawn = |_| runtime.spawn(engine(&prolog, goal).into_stream().try_collect::<_, _, Vec<_>>());
        for task in (0..STREAMS).map(spawn).collect::<Vec<_>>() {
            assert_eq!(runtime.block_on(task).unwrap().unwrap(), [1.into(), 2.into()]);
        }
        assert_eq!(notes.so_far(), ["cleaned"; STREAMS]);
    }
}

#[test]
fn frames_stay_on_one_thread_while_their_stream_moves() {
    let (prolog, (sender, notes)) = (Prolog::new(), Notes::channel());
    let count = move |cx: &mut hornpipe::Context<'_>| {
        let (home, _held) = (thread::current().id(), witness(&sender, "ended"));
        loop {
            cx.yield_term(thread::current().id() == home)?;
        }
    };
    prolog.define_raw("count", 0, count).unwrap();
    let mut stream = engine(&prolog, "count").into_stream();
    for _ in 0..3 {
        assert_eq!(next_on_new_thread(&mut stream), Some(Ok(true.into())));
    }
    drop(stream);
    assert_eq!(notes.so_far(), ["ended"]);
}

/// Were a time slice to end inside the callback, the other job would wait for the lock on its thread.
#[test]
fn a_callback_that_only_computes_is_not_interleaved_with_other_work() {
    const PATIENCE: Duration = Duration::from_secs(60);
    let (prolog, lock) = (Prolog::new(), Mutex::new(()));
    let locked = move |cx: &mut hornpipe::Context<'_>| {
        let (goal, _held) = (cx.get(0)?, lock.try_lock_for(PATIENCE).ok_or(Error::throw("deadlock"))?);
        cx.spend(100_000)?;
        Ok(cx.call(&goal)?.is_some())
    };
    prolog.define_raw("locked", 1, locked).unwrap();
    let job = || engine(&prolog, "locked(forall(between(1, 100000, _), true))");
    let pool = Pool::new(1);
    assert!([pool.spawn(job()), pool.spawn(job())].into_iter().all(|mut job| job.next().unwrap().is_ok()));
    let (first, second) = block_on(zip(job().into_stream().next(), job().into_stream().next()));
    assert!(first.unwrap().is_ok() && second.unwrap().is_ok());
}

#[test]
fn a_predicate_is_in_the_tokio_runtime_that_polls_its_stream() {
    let prolog = Prolog::new();
    let runtime_id = |cx: &mut hornpipe::Context<'_>| {
        let _entered = Handle::current().enter();
        Ok(cx.call(&"true".into())?.is_some() && cx.unify(0, Handle::current().id().to_string())?)
    };
    prolog.define_raw("runtime", 1, runtime_id).unwrap();
    for runtime in runtimes() {
        let id = runtime.block_on(engine(&prolog, "runtime(X)").into_stream().next());
        assert_eq!(id, Some(Ok(runtime.handle().id().to_string().into())));
    }
}

#[test]
fn predicates_of_different_streams_can_block_on_each_other() {
    let (prolog, barrier) = (Prolog::new(), Barrier::new(4));
    prolog.define_raw("meet", 0, move |_| Ok(barrier.wait().is_leader())).unwrap();
    let pull = |_| {
        let stream = engine(&prolog, "meet").into_stream();
        thread::spawn(|| block_on(stream.count()))
    };
    let threads: Vec<_> = (0..4).map(pull).collect();
    assert_eq!(threads.into_iter().map(|thread| thread.join().unwrap()).sum::<usize>(), 1);
}

#[test]
fn a_query_on_a_helper_thread_is_charged_to_its_stream() {
    let (prolog, spin) = (Prolog::new(), Prolog::new().query("repeat, fail").unwrap());
    prolog.define_raw("spin", 0, move |_| spin.holds()).unwrap();
    let query = prolog.query("spin").unwrap().limits(Limits::default().inferences(10_000));
    let error = block_on(query.engine("_").into_stream().next()).unwrap().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
}

/// The gate opens only after the drop has returned, so a drop that waited would lose the note.
#[test]
fn dropping_a_stream_does_not_wait_for_its_cleanup_handlers() {
    const GUARDED: &str = "call_cleanup((engine_yield(1), gate), (nap(1), gate, nap(1), note(cleaned)))";
    let goals = [
        GUARDED.into(),
        format!("wrap({GUARDED})"),
        format!("engine_create(x, {GUARDED}, E), engine_next(E, 1), engine_yield(1), is_engine(E)"),
    ];
    for runtime in runtimes() {
        for (goal, is_last_handle) in goals.iter().flat_map(|goal| [(goal, false), (goal, true)]) {
            let (prolog, notes, gate) = waiting();
            let mut stream = engine(&prolog, goal).into_stream();
            let _kept = (!is_last_handle).then_some(prolog);
            runtime.block_on(async move {
                stream.next().await.unwrap().unwrap();
                drop(stream);
                gate.add_permits(1);
                let (sender, noted) = tokio::sync::oneshot::channel();
                thread::spawn(move || sender.send(notes.next()));
                assert_eq!(noted.await.unwrap(), "cleaned", "{goal}");
            });
        }
    }
}

#[test]
fn a_handler_that_is_waiting_when_its_stream_is_dropped_ends_and_nothing_after_it_runs() {
    let in_a_destroyed_engine =
        "engine_create(x, call_cleanup(repeat, Handler), E), engine_next(E, _), engine_destroy(E)";
    for cleanup in ["call_cleanup(true, Handler)", in_a_destroyed_engine] {
        let goal =
            format!("Handler = (gate, note(inner)), call_cleanup(({cleanup}, note(after)), note(outer))");
        let (prolog, notes, gate) = waiting();
        let mut stream = engine(&prolog, &goal).into_stream();
        assert!(block_on(poll_once(stream.next())).is_none());
        drop(stream);
        gate.add_permits(1);
        assert_eq!([notes.next(), notes.next()], ["inner", "outer"], "{cleanup}");
    }
}

#[test]
fn a_handler_that_is_running_at_a_cancellation_can_recurse_deeply_and_throw() {
    let (prolog, notes) = noting();
    prolog.consult_str("deep(0) :- !.  deep(N) :- M is N - 1, deep(M), M < N.").unwrap();
    let goal = "catch(call_cleanup(true, (deep(10000), note(done), throw(ball))), _, note(caught))";
    let mut engine = engine(&prolog, goal);
    assert_eq!(engine.step(100), Ok(Step::Paused));
    engine.canceller().cancel();
    assert_eq!(engine.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(notes.so_far(), ["done"]);
}

#[test]
fn a_cancellation_waits_for_a_running_handler_only_so_long() {
    let (prolog, notes) = noting();
    let mut engine =
        engine(&prolog, "call_cleanup((call_cleanup(true, (repeat, fail)), note(after)), note(outer))");
    assert_eq!(engine.step(1000), Ok(Step::Paused));
    engine.canceller().cancel();
    assert_eq!(engine.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(notes.so_far(), ["outer"]);
}

#[test]
fn dropping_the_last_stream_does_not_wait_for_the_instances_threads() {
    let (prolog, notes, gate) = waiting();
    let goal = "thread_create(call_cleanup((note(began), sleep(1000)), (gate, note(cleaned))), _)";
    let mut stream = engine(&prolog, goal).into_stream();
    block_on(stream.next()).unwrap().unwrap();
    assert_eq!(notes.next(), "began");
    drop((prolog, stream));
    gate.add_permits(1);
    assert_eq!(notes.next(), "cleaned");
}

#[test]
fn a_stream_that_is_cancelled_and_drained_cleans_up_on_its_executor() {
    let (prolog, notes, _) = waiting();
    let engine = engine(&prolog, "call_cleanup(gate, (nap(1), nap(1), note(cleaned)))");
    let (canceller, mut stream) = (engine.canceller(), engine.into_stream());
    let (sender, kinds) = channel();
    runtimes()[1].block_on(async {
        assert!(poll_once(stream.next()).await.is_none());
        canceller.cancel();
        stream.for_each(|item| sender.send(item.unwrap_err().kind()).unwrap()).await;
    });
    assert!(kinds.try_iter().eq([ErrorKind::Cancelled]));
    assert_eq!(notes.so_far(), ["cleaned"]);
}
