//! Pools, async streams, and what the host's limits mean for Prolog threads. A fault mostly shows as a hang.

use std::cell::Cell;
use std::future::pending;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Barrier};
use std::task::{Context, Waker};
use std::thread;
use std::time::Duration;

use futures_lite::StreamExt;
use futures_lite::future::{block_on, yield_now, zip};
use hornpipe::{Engine, Error, ErrorKind, Limits, Pool, Prolog, Term};

use crate::support::error;

/// Runs for ever between two notes.
const SPIN: &str = "call_cleanup((note(began), repeat, fail), note(ended))";

/// An instance with `note/1`, `crash/0`, and `pinned/1`, which calls a goal from a Rust frame.
fn prolog() -> (Prolog, Receiver<String>) {
    let prolog = Prolog::new();
    let (sender, notes) = channel();
    prolog.define("note", move |note: Term| drop(sender.send(note.to_string()))).unwrap();
    prolog.define("crash", || -> bool { panic!("inside") }).unwrap();
    prolog
        .define_raw("pinned", 1, |cx| cx.get::<Term>(0).and_then(|goal| Ok(cx.call(&goal)?.is_some())))
        .unwrap();
    (prolog, notes)
}

fn engine(prolog: &Prolog, goal: &str) -> Engine {
    prolog.query(&format!("{goal}, X = X")).unwrap().engine("X")
}

fn kind<T>(result: Result<T, Error>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

#[test]
fn a_slow_reader_slows_its_engine() {
    let ((prolog, notes), pool) = (prolog(), Pool::new(2));
    let mut numbers = pool.spawn(engine(&prolog, "between(1, inf, X), note(X)"));
    assert_eq!(notes.iter().nth(64).unwrap(), "65");
    assert!(notes.recv_timeout(Duration::from_millis(30)).is_err());
    assert!(numbers.by_ref().take(1000).map(Result::unwrap).eq((1..=1000).map(Term::from)));
}

#[test]
fn an_error_comes_after_the_items_before_it() {
    let ((prolog, _), pool) = (prolog(), Pool::new(1));
    for (goal, expected) in [("atom_length(_, _)", ErrorKind::Instantiation), ("crash", ErrorKind::Panic)] {
        let kinds: Vec<_> = pool.spawn(engine(&prolog, &format!("(X = 1 ; {goal})"))).map(kind).collect();
        assert_eq!(kinds, [None, Some(expected)]);
    }
}

#[test]
fn dropping_a_result_or_the_pool_cancels_the_work() {
    for goal in [SPIN.into(), format!("pinned({SPIN})")] {
        let ((prolog, notes), pool) = (prolog(), Pool::new(2));
        let (first, second) = (pool.spawn(engine(&prolog, &goal)), pool.spawn(engine(&prolog, &goal)));
        assert!(notes.iter().take(2).eq(["began"; 2]));
        drop(first);
        assert_eq!(notes.recv().unwrap(), "ended");
        drop(pool);
        assert_eq!(notes.try_recv().unwrap(), "ended");
        assert!(second.map(kind).eq([Some(ErrorKind::Cancelled)]));
    }
}

#[test]
fn endless_waiting_and_blocking_engines_starve_nobody() {
    let ((prolog, _), pool) = (prolog(), Pool::new(1));
    let barrier = Arc::new(Barrier::new(2));
    let shared = barrier.clone();
    prolog.define("block", move || _ = shared.wait()).unwrap();
    let goals = ["repeat, fail", "thread_get_message(_)", "pinned((repeat, fail))", "block", "repeat"];
    let _others = goals.map(|goal| pool.spawn(engine(&prolog, goal)));
    assert_eq!(pool.spawn(engine(&prolog, "between(1, 100000, X), X > 99998")).count(), 2);
    barrier.wait();
}

#[test]
fn a_pinned_engine_stays_on_its_worker() {
    let ((prolog, _), pool) = (prolog(), Pool::new(4));
    let count = |cx: &mut hornpipe::Context<'_>| {
        let home = thread::current().id();
        (0..500).try_for_each(|n| cx.yield_term(n))?;
        Ok(thread::current().id() == home)
    };
    prolog.define_raw("count", 0, count).unwrap();
    let readers: Vec<_> = (0..8).map(|_| pool.spawn(engine(&prolog, "count, X = 500"))).collect();
    for reader in readers {
        assert!(reader.map(Result::unwrap).eq((0..=500).map(Term::from)));
    }
}

#[test]
fn a_map_keeps_order_and_each_fault_to_its_input() {
    let ((prolog, _), pool) = (prolog(), Pool::new(3));
    let query = prolog.query("call(Goal, Out)").unwrap().limits(Limits::default().inferences(50_000));
    prolog.consult_str("spin(_) :- repeat, fail. crash(_) :- crash. slow(1) :- sleep(0.02).").unwrap();
    let goals = ["slow", "spin", "crash", "==(a)", "between(2, 9)"].map(|goal| goal.parse::<Term>().unwrap());
    let results = pool.map(query, "Goal", "Out", goals).map(|result| result.map_err(|error| error.kind()));
    let (limit, panic) = (Err(ErrorKind::LimitExceeded), Err(ErrorKind::Panic));
    assert_eq!(Vec::from_iter(results), [Ok(Some(1.into())), limit, panic, Ok(None), Ok(Some(2.into()))]);
}

#[test]
fn a_map_reads_a_bounded_way_ahead_and_outlives_its_pool_safely() {
    let (pool, read) = (Pool::new(2), Cell::new(0));
    let inputs = (0..).inspect(|_| read.set(read.get() + 1));
    let mut successors = pool.map(Prolog::new().query("succ(N, M)").unwrap(), "N", "M", inputs);
    assert_eq!(read.get(), 0);
    assert_eq!(successors.nth(99).unwrap().unwrap(), Some(100.into()));
    assert_eq!(read.get(), 99 + 16);
    drop(pool);
    assert_eq!(kind(successors.nth(16).unwrap()), Some(ErrorKind::Cancelled));
}

#[test]
fn a_stream_gives_way_whether_or_not_it_answers() {
    fn is_send<T: Send + 'static>(stream: T) -> T {
        stream
    }
    for goal in ["repeat, fail", "repeat"] {
        let mut stream = is_send(engine(&Prolog::new(), goal).into_stream());
        let context = &mut Context::from_waker(Waker::noop());
        assert!((0..1000).any(|_| stream.poll_next(context).is_pending()), "{goal}");
    }
}

#[test]
fn streams_on_one_thread_wait_for_each_other() {
    let prolog = Prolog::new();
    assert!(prolog.query("message_queue_create(post)").unwrap().holds().unwrap());
    let [reader, writer] =
        ["thread_get_message(post, X)", "sleep(0.01), X = 7, thread_send_message(post, X)"]
            .map(|goal| engine(&prolog, goal).into_stream().map(Result::unwrap).collect::<Vec<_>>());
    assert_eq!(block_on(zip(reader, writer)), (vec![7.into()], vec![7.into()]));
}

#[test]
fn dropping_a_stream_cancels_its_goal_and_its_threads() {
    let (prolog, notes) = prolog();
    let goal = format!("thread_create({SPIN}, _), call_cleanup(repeat, note(left))");
    let mut stream = engine(&prolog, &goal).into_stream();
    assert!(block_on(stream.next()).unwrap().is_ok());
    assert_eq!(notes.recv().unwrap(), "began");
    drop(stream);
    let mut last: Vec<_> = notes.iter().take(2).collect();
    last.sort();
    assert_eq!(last, ["ended", "left"]);
}

#[test]
fn an_async_predicate_works_wherever_it_is_pulled() {
    let prolog = Prolog::new();
    let halve = |n: i64| async move {
        yield_now().await;
        if n < 0 { Err(Error::throw("negative")) } else { Ok((n % 2 == 0).then_some(n / 2)) }
    };
    prolog.define_async("halve", halve).unwrap();
    prolog.define_async("echo", |term: Term| async { term }).unwrap();
    let goal = r"halve(8, X), \+ halve(3, _), catch(halve(-1, _), negative, true), echo(f(V), f(W)), V == W";
    let pool = Pool::new(1);
    let answers = [
        engine(&prolog, goal).next(),
        block_on(engine(&prolog, goal).into_stream().next()),
        pool.spawn(engine(&prolog, goal)).next(),
        engine(&prolog, &format!("first_solution(X, [({goal})], [])")).next(),
    ];
    assert_eq!(answers.map(|answer| answer.unwrap().unwrap()), [4; 4].map(Term::from));
}

#[test]
fn a_limit_drops_the_future_and_a_panic_in_one_is_an_error() {
    let (prolog, witness) = (Prolog::new(), Arc::new(()));
    let weak = Arc::downgrade(&witness);
    let hang = move || {
        let held = weak.upgrade();
        async move { pending::<bool>().await && held.is_some() }
    };
    prolog.define_async("hang", hang).unwrap();
    prolog.define_async("crash", || async { None::<bool>.or_else(|| panic!("inside")) }).unwrap();
    let run = |goal, time| kind(prolog.query(goal).unwrap().limits(Limits::default().time(time)).holds());
    assert_eq!(run("hang", Duration::from_millis(20)), Some(ErrorKind::LimitExceeded));
    assert_eq!(Arc::strong_count(&witness), 1);
    assert_eq!(run("crash", Duration::MAX), Some(ErrorKind::Panic));
    assert_eq!(error(&prolog, "crash").to_string(), "a Rust predicate panicked: crash/0: inside");
}

#[test]
fn limits_cover_threads_tasks_and_queues() {
    let (inferences, memory) = (Limits::default().inferences(200_000), Limits::default().memory(2 << 20));
    for (goal, limits) in [
        ("thread_create((repeat, fail), _), thread_get_message(_)", inferences),
        ("concurrent_forall(between(1, inf, _), true)", inferences),
        ("concurrent(1, [sleep(1000)], [])", Limits::default().time(Duration::from_millis(20))),
        ("message_queue_create(Q), repeat, thread_send_message(Q, [a, b, c]), fail", memory),
        ("between(1, 200000, N), atom_concat(k, N, Name), with_mutex(Name, true), fail", memory),
        (
            "numlist(1, 5000, Big), between(1, 500, N), atom_concat(k, N, Name),
             thread_create(thread_exit(Big), _, [alias(Name)]), sleep(0.001), fail",
            memory,
        ),
        ("repeat, thread_create(thread_get_message(_), _), fail", memory),
    ] {
        let outcome = Prolog::new().query(goal).unwrap().limits(limits).holds();
        assert_eq!(kind(outcome), Some(ErrorKind::LimitExceeded), "{goal}");
    }
}

#[test]
fn what_has_ended_or_been_taken_is_given_back_to_the_memory_limit() {
    let goal = "message_queue_create(Q), numlist(1, 100, Message),
                forall(between(1, 3000, _),
                       (thread_create(thread_send_message(Q, Message), Id), thread_get_message(Q, _), thread_join(Id)))";
    assert!(Prolog::new().query(goal).unwrap().limits(Limits::default().memory(2 << 20)).holds().unwrap());
}

#[test]
fn a_thread_that_outlives_its_query_has_the_time_that_was_left() {
    let prolog = Prolog::new();
    let start = prolog.query("thread_create((repeat, fail), Id)").unwrap();
    // On a busy machine the time may be up before the thread has been made.
    let mut limits = (1..100).map(|n| Limits::default().time(Duration::from_millis(20 * n)));
    let thread = limits.find_map(|limits| start.clone().limits(limits).engine("Id").next()?.ok()).unwrap();
    let join = prolog.query("thread_join(Id, exception(unwind(time_limit_exceeded)))").unwrap();
    assert!(join.bind("Id", thread).holds().unwrap());
}

#[test]
fn the_sandbox_covers_threads() {
    let goal = "thread_create(open('Cargo.toml', read, _), Id), thread_join(Id, exception(error(E, _))),
                E = permission_error(_, _, _)";
    assert!(Prolog::builder().sandboxed().build().query(goal).unwrap().holds().unwrap());
}

#[test]
fn a_panic_or_a_halt_in_a_thread_reaches_whoever_waits() {
    let (prolog, _) = prolog();
    let run = |goal| prolog.query(goal).unwrap().holds();
    assert!(run("thread_create(crash, Id), thread_join(Id, exception(unwind(panic(_))))").unwrap());
    assert_eq!(kind(run("concurrent(2, [true, crash], [])")), Some(ErrorKind::Panic));
    assert_eq!(run("thread_create(halt(3), _), thread_get_message(_)").unwrap_err().exit_code(), Some(3));
    assert!(run("concurrent_maplist(succ, [1], [2])").unwrap());
}

#[test]
fn queries_on_the_hosts_threads_exclude_each_other() {
    let prolog = Prolog::new();
    prolog.consult_str(":- dynamic count/1. count(0).").unwrap();
    let bump = "with_mutex(m, (retract(count(N)), sleep(0.001), M is N + 1, assertz(count(M))))";
    let bump = prolog.query(bump).unwrap();
    thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| (0..5).all(|_| bump.holds().unwrap())))));
    assert!(prolog.query("count(20)").unwrap().holds().unwrap());
}

#[test]
fn a_query_that_ends_releases_its_mutexes() {
    let prolog = Prolog::new();
    for goal in ["mutex_lock(m), mutex_lock(m)", "mutex_trylock(m)"] {
        assert!(prolog.query(goal).unwrap().holds().unwrap());
    }
}

#[test]
fn dropping_the_instance_ends_its_threads_and_frees_it() {
    let (prolog, notes) = prolog();
    let goal = format!(
        "message_queue_create(Q), thread_send_message(Q, Q), thread_send_message(main, Q), thread_create({SPIN}, _)"
    );
    assert!(prolog.query(&goal).unwrap().limits(Limits::default().memory(8 << 20)).holds().unwrap());
    assert_eq!(notes.recv().unwrap(), "began");
    drop(prolog);
    // The notes end when `note/1` is freed with the program.
    assert!(notes.iter().eq(["ended"]));
}
