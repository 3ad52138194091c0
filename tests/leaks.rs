//! Queries and instances leave no memory behind. The allocator counts, so this is a process of its
//! own, with one test.

#[path = "support/counting.rs"]
#[allow(dead_code)]
mod counting;

use std::sync::atomic::Ordering;

use counting::LIVE_BYTES;
use hornpipe::{Limits, Prolog, Term};

/// Runs `work` so many times, after some rounds in which tables and pools reach their size.
fn assert_flat(what: &str, times: usize, work: impl Fn(usize)) {
    (times..times + 100).for_each(&work);
    let before = LIVE_BYTES.load(Ordering::Relaxed);
    (0..times).for_each(&work);
    let growth = LIVE_BYTES.load(Ordering::Relaxed) - before;
    // A process-wide hash table may double once. A leak takes at least a word each time.
    assert!(growth < (times as isize * 8).min(64 << 10), "{times} {what} left {growth} bytes behind");
}

const PROGRAM: &str = "
    :- thread_local visitor/1.
    :- dynamic kept/1.

    greet(Name, Greeting) :-
        member(Word, [hello, welcome]),
        atom_concat(Word, Name, Greeting).

    % Engines, containers and clauses that refer to each other, with cleanup pending.
    tangle(Name) :-
        engine_create(x, call_cleanup((engine_fetch(Self), repeat, is_engine(Self)), true), E),
        engine_post(E, E, _),
        engine_create(x, repeat, _, [alias(Name)]),
        '$box'(empty, Box),
        '$box_set'(Box, holds(Box, E)),
        '$db_new'(Store),
        '$db_add'(Store, holds(Store)),
        message_queue_create(Queue),
        thread_send_message(Queue, holds(Queue)),
        open_string(Name, Stream),
        set_stream(Stream, alias(Name)),
        assertz(kept(Name-E-Box)).
";

fn instance() -> Prolog {
    let prolog = Prolog::new();
    prolog.consult_str(PROGRAM).unwrap();
    prolog.define("shout", |text: String| text.to_uppercase()).unwrap();
    prolog.define_raw("forever", 0, |cx| (0u64..).try_for_each(|n| cx.yield_term(n)).map(|()| true)).unwrap();
    prolog
}

#[test]
fn nothing_is_left_behind() {
    let prolog = instance();
    let greet = prolog.query("greet(Name, Greeting)").unwrap();
    assert_flat("queries", 1_000_000, |n| {
        assert!(greet.clone().bind("Name", format!("guest{n}")).first().unwrap().is_some());
    });
    assert_flat("requests that end badly", 10_000, |n| {
        let fact = Term::compound("visitor", [format!("guest{n}").into()]);
        let query =
            prolog.query("visitor(V), shout(V, Loud), ( forever ; throw(Loud) )").unwrap().assume([fact]);
        assert!(query.engine("V").nth(2).unwrap().is_ok());
        assert!(query.holds().is_err());
        assert!(query.limits(Limits::default().inferences(20)).engine("V").last().unwrap().is_err());
    });
    assert_flat("reloads", 1000, |n| {
        prolog.consult_named("rules", &format!("version(v{n}).")).unwrap();
        assert!(prolog.query("version(_)").unwrap().holds().unwrap());
    });
    assert_flat("instances", 1000, |n| {
        assert!(instance().query("tangle(Name)").unwrap().bind("Name", format!("name{n}")).holds().unwrap());
    });
}
