//! No predicate lets a sandboxed guest take much more real memory than its limit. The allocator counts, so
//! this is a process of its own, with one test.

#[path = "support/calls.rs"]
mod calls;
#[path = "support/counting.rs"]
mod counting;
#[path = "support/files.rs"]
mod files;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use calls::{Call, Caller};
use counting::{LIVE_BYTES, PEAK_BYTES};
use hornpipe::{Limits, Prolog, Step, Term};

const LIMIT: isize = 256 << 10;
const BOUND: isize = 4 * LIMIT;
const SLICE: u64 = 10_000;

/// The loops of `keep/2` go on for as long as real memory grows.
const PROGRAM: &str = r#"
    size(500).

    % Keeps every argument, result and choicepoint.
    keep(results, Call) :- keep_results(1, Call, []).
    % Keeps only what the call stores, and ignores the errors of the limit.
    keep(stored, Call) :-
        between(1, inf, N),
        catch(( goal(Call, N, Goal, _), Goal -> true ; true ), _, true),
        \+ goes_on(N),
        !.
    keep(once, Call) :- goal(Call, 1, Goal, _), catch(ignore(Goal), _, true).

    keep_results(N, Call, Kept) :-
        goal(Call, N, Goal, _),
        ( catch(Goal, Ball, true) *-> true ; true ),
        Next is N + 1,
        ( goes_on(N) -> keep_results(Next, Call, [Goal, Ball|Kept]) ; true ).

    % Looks at each power of two.
    goes_on(N) :- ( N < 64 ; N /\ (N - 1) =\= 0 ), !, is_within_bound.
    goes_on(N) :- catch(garbage_collect, _, true), has_grown(N).

    % Stores that take several steps to fill.
    :- table tabled/1, best(_, max).
    :- dynamic stored/1, stored/5.
    :- thread_local private/1.
    tabled(_).
    best(Key, Key).

    cursor(Term) :- assertz(stored(1)), assertz(stored(Term)), stored(_), retractall(stored(_)).
    posted(Term, Engine) :- engine_create(x, true, Engine), engine_post(Engine, Term).
    idle_heap(Engine) :- engine_create(x, (\+ \+ length(_, 2000), repeat), Engine), engine_next(Engine, _).
    failed_heap(Term, Engine) :- assertz(stored(f(Term, 1))), engine_create(x, (\+ stored(f(_, 2)), repeat), Engine),
        engine_next(Engine, _), retractall(stored(_)).
    replaced_code(Name) :- lasting(idle, engine_create(x, true), _), Head =.. [Name, X],
        assertz((Head :- stored(X) ; true)), Head, abolish(Name/1).
    recompiled :- lasting(idle, engine_create(x, true), _), set_prolog_flag(occurs_check, false).
    indexed(N) :- A is N mod 2, B is N mod 3, C is N mod 5, D is N mod 7, assertz(stored(A, B, C, D, f(N, _))),
        ( N mod 64 =:= 0 -> forall(maplist(maybe_bound, [P, Q, R, S]), ignore(stored(P, Q, R, S, _))) ; true ).
    maybe_bound(_).
    maybe_bound(1).
    operators(Module) :- lasting(names, names, Names), op(200, xfx, Module:Names).
    names(Names) :- findall(Name, ( between(1, 100, N), new_name(N, Name) ), Names).
    imports(Module) :- Module:use_module(library(lists)).
    gathered(Text) :- with_output_to(string(_), forall(between(1, 1000, _), write(Text))).
    memory_file(Text) :- new_memory_file(F), open_memory_file(F, write, S), forall(between(1, 1000, _), write(S, Text)).
    private_clause(Term) :- assertz(private(Term)).
    loaded(Name) :- format(string(Text), "~q(1).", [Name]), open_string(Text, S), load_files(Name, [stream(S)]).
    finished_thread(Term) :- thread_create(throw(Term), Thread, []), thread_send_message(main, Thread).
    waiting_thread(Term) :- thread_create(thread_get_message(never(Term)), _, [detached(true)]).
    locked(Name) :- mutex_lock(Name).
    relocked :- mutex_lock(the_mutex).
    continuation(Rest) :- reset(deep(100), _, Rest).
    deep(0) :- !, shift(here).
    deep(N) :- M is N - 1, deep(M), anything(_).
    held_atoms(Engine) :- lasting(names, names, Names), engine_create(Names, true, Engine).
    open_bags(Term) :- findall(Term, ( true ; open_bags(Term) ), _).
    open_transaction(Term) :- snapshot(forall(between(1, 100000, _), ( assertz(stored(Term)), retract(stored(_)) ))).
    blocked_signals(Term) :- sig_atomic(forall(between(1, 100000, _), thread_signal(main, anything(Term)))).
    temporary(Module) :- in_temporary_module(Module, true, true).
    posted_cycle(Term) :- engine_create(x, true, Engine), engine_post(Engine, Engine-Term).
"#;

const STORES: &[(&str, &[&str])] = &[
    ("tabled", &["long_name"]),
    ("tabled", &["number"]),
    ("best", &["long_name", "variable"]),
    ("cursor", &["long_list"]),
    ("posted", &["long_list", "variable"]),
    ("idle_heap", &["variable"]),
    ("failed_heap", &["long_list", "variable"]),
    ("replaced_code", &["name"]),
    ("recompiled", &[]),
    ("indexed", &["number"]),
    ("operators", &["name"]),
    ("imports", &["name"]),
    ("gathered", &["long_string"]),
    ("memory_file", &["long_string"]),
    ("private_clause", &["long_list"]),
    ("loaded", &["name"]),
    ("finished_thread", &["long_list"]),
    ("waiting_thread", &["one"]),
    ("locked", &["name"]),
    ("relocked", &[]),
    ("open_transaction", &["one"]),
    ("blocked_signals", &["one"]),
    ("temporary", &["name"]),
    ("continuation", &["variable"]),
    ("held_atoms", &["variable"]),
    ("open_bags", &["long_list"]),
    ("posted_cycle", &["long_list"]),
];

/// The real memory at the start of a loop, and when it last looked.
#[derive(Default)]
struct Readings {
    start: isize,
    last: isize,
    rounds: u64,
}

struct Sandbox {
    prolog: Prolog,
    readings: Arc<Mutex<Readings>>,
}

impl Sandbox {
    fn new(caller: &Caller) -> Self {
        let (prolog, readings) = (caller.sandbox(), Arc::<Mutex<Readings>>::default());
        let (first, second) = (readings.clone(), readings.clone());
        let is_within_bound = move || {
            let mut readings = first.lock().unwrap();
            readings.rounds += 1;
            PEAK_BYTES.load(Relaxed) - readings.start <= BOUND
        };
        prolog.define("is_within_bound", is_within_bound).unwrap();
        let has_grown = move |calls: isize| {
            let (live, mut readings) = (LIVE_BYTES.load(Relaxed), second.lock().unwrap());
            // Half of the calls have come since the last reading. A store takes at least a word for each.
            live - std::mem::replace(&mut readings.last, live) >= calls / 2 * 8
        };
        prolog.define("has_grown", has_grown).unwrap();
        Self { prolog, readings }
    }

    /// A complaint, if real memory passes the bound. `how` is the first argument of `keep/2`.
    fn excess(&self, how: &str, call: &Call) -> Option<String> {
        let limits = Limits::default().memory(LIMIT as usize);
        let query = self.prolog.query("keep(How, Call)").unwrap().bind("How", how).bind("Call", call.term());
        let start = LIVE_BYTES.load(Relaxed);
        *self.readings.lock().unwrap() = Readings { start, last: start, rounds: 0 };
        PEAK_BYTES.store(start, Relaxed);
        let mut engine = query.limits(limits).engine("How");
        // A call that waits or runs on is given up once it has had a few slices.
        let (mut rounds, mut idle_slices) = (0, 0);
        while idle_slices < 4 && engine.step(SLICE) == Ok(Step::Paused) {
            let now = self.readings.lock().unwrap().rounds;
            idle_slices = if std::mem::replace(&mut rounds, now) == now { idle_slices + 1 } else { 0 };
            std::thread::yield_now();
        }
        let peak = PEAK_BYTES.load(Relaxed) - start;
        engine.canceller().cancel();
        (peak > BOUND)
            .then(|| format!("{call} keeping {how}: {:.1} times the limit", peak as f64 / LIMIT as f64))
    }

    fn excess_in_loops(&self, call: &Call) -> Option<String> {
        self.excess("stored", call).or_else(|| self.excess("results", call))
    }
}

/// Reads every library, which the process then shares at no query's cost.
fn read_libraries(caller: &Caller) {
    let goal =
        "forall(target(L, N, A), ( home(L, M), functor(H, N, A), ignore(predicate_property(M:H, defined)) ))";
    let prolog = caller.sandbox();
    files::library_names()
        .iter()
        .for_each(|name| prolog.assert(Term::compound("library", [Term::atom(name)])).unwrap());
    assert!(prolog.query(goal).unwrap().holds().unwrap());
}

fn a_store_with_no_reservation_is_caught(caller: &Caller) {
    let (sandbox, store) = (Sandbox::new(caller), Mutex::new(Vec::new()));
    sandbox.prolog.define("remember", move |number: u64| store.lock().unwrap().push([number; 2])).unwrap();
    assert!(sandbox.excess_in_loops(&Call::of_test("remember", &["number"])).is_some());
}

#[test]
fn real_memory_stays_within_four_times_the_limit() {
    let mut caller = Caller::new(PROGRAM);
    read_libraries(&caller);
    a_store_with_no_reservation_is_caught(&caller);
    let store =
        |(name, kinds): &(&str, &[&str])| Sandbox::new(&caller).excess_in_loops(&Call::of_test(name, kinds));
    let mut complaints: Vec<String> = STORES.iter().filter_map(store).collect();
    for target in caller.targets(files::library_names()) {
        let sandbox = Sandbox::new(&caller);
        let calls = caller.working_calls(&sandbox.prolog, &target, if target.is_builtin() { 2 } else { 1 });
        for call in &calls {
            complaints.extend(sandbox.excess_in_loops(call));
        }
        let large_kinds = caller.large_kinds.clone();
        for position in 0..target.kinds.len() {
            let long = caller.rng.choice(["long_name", "long_list", "long_string"]).unwrap();
            complaints.extend(sandbox.excess_in_loops(&calls[0].with([position], long)));
            for kind in caller.rng.choose_multiple(&large_kinds, if target.is_builtin() { 8 } else { 2 }) {
                complaints.extend(sandbox.excess("once", &calls[0].with([position], kind)));
            }
        }
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
    caller.assert_most_calls_work();
}
