//! Who is charged for what, and when it is given back. `memory_limit.rs` checks that nothing is missed.

use std::sync::{Arc, Mutex};

use hornpipe::{Error, ErrorKind, Limits, Prolog, Term};

use crate::support::program;

fn within(bytes: usize, prolog: &Prolog, goal: &str) -> Result<bool, Error> {
    prolog.query(goal).unwrap().limits(Limits::default().memory(bytes)).holds()
}

fn assert_too_large(bytes: usize, prolog: &Prolog, goal: &str) {
    let error = within(bytes, prolog, goal).expect_err(goal);
    assert!(error.term().to_string().starts_with("error(resource_error(memory)"), "{goal}: {error}");
}

#[test]
fn a_refused_clause_is_not_added_and_retracting_makes_room() {
    let goal = "catch((between(1, inf, N), nb_setval(last, N), assertz(p(N)), fail), error(resource_error(_), _), true),
                nb_getval(last, Last), \\+ p(Last),
                retractall(p(_)), forall(between(1, 2000, M), assertz(p(M)))";
    assert_eq!(within(1 << 20, &Prolog::new(), goal), Ok(true));
}

#[test]
fn what_another_query_frees_goes_back_to_the_one_that_made_it() {
    let prolog = Prolog::new();
    let workspace = prolog.workspace(Limits::default().memory(1 << 20));
    let fill = workspace.query("forall(between(1, 3000, N), assertz(p(N)))").unwrap();
    assert_eq!(fill.holds(), Ok(true));
    assert!(fill.holds().is_err());
    assert!(prolog.query("retractall(p(_))").unwrap().holds().unwrap());
    assert_eq!(fill.holds(), Ok(true));
}

#[test]
fn a_query_that_ignores_the_errors_and_grows_is_ended() {
    let goal = "between(1, inf, N), atom_concat(m, N, M), catch(M:use_module(library(lists)), _, true), fail";
    let prolog = program(&format!("stubborn :- repeat, catch(({goal}), _, true), fail."));
    assert_eq!(within(1 << 20, &prolog, "stubborn").unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn terms_that_the_host_keeps_are_not_charged() {
    let (prolog, kept) = (Prolog::new(), Arc::new(Mutex::new(Vec::new())));
    let store = kept.clone();
    prolog.define("keep", move |term: Term| store.lock().unwrap().push(term)).unwrap();
    let query = prolog.query("between(1, 1000, _), numlist(1, 100, L), keep(L)").unwrap();
    let answers: Result<Vec<_>, _> = query.limits(Limits::default().memory(256 << 10)).into_iter().collect();
    assert_eq!((answers.unwrap().len(), kept.lock().unwrap().len()), (1000, 1000));
}

#[test]
fn libraries_and_the_hosts_indexes_and_code_are_not_charged() {
    let rules: String =
        (0..200).map(|n| format!("rule({n}, X) :- fact({n}, Y), X is Y * {n}, X >= 0.\n")).collect();
    let prolog = program(&format!(":- forall(between(0, 20000, N), assertz(fact(N, N))).\n{rules}"));
    let goal = "rule(7, 49), fact(_, 19999), list_to_rbtree([a-1], T), rb_lookup(a, 1, T)";
    assert_eq!(within(32 << 10, &prolog, goal), Ok(true));
}

#[test]
fn an_idle_engine_is_charged_its_real_size() {
    let prolog = program(
        "swarm(0, []) :- !. swarm(N, [E|Es]) :- engine_create(x, repeat, E), M is N - 1, swarm(M, Es).",
    );
    let goal = "swarm(4096, Engines), maplist(engine_next, Engines, _), length(Engines, _)";
    assert_eq!(within(4096 * 2000, &prolog, goal), Ok(true));
    assert_too_large(4096 * 1000, &prolog, goal);
}

#[test]
fn loops_that_drop_what_they_make_stay_within_a_limit() {
    const STEPS: &str = "keep(_).
         name(N, Prefix, Name) :- atom_concat(Prefix, N, Name).
         own_handle(_) :- engine_create(_, (engine_self(S), engine_yield(1), keep(S)), E), engine_next(E, _).
         own_handle_and_more(N) :- N mod 50 =\\= 0, !.
         own_handle_and_more(_) :-
             engine_create(_, (engine_self(S), length(L, 4000), engine_yield(1), keep(S-L)), E), engine_next(E, _).
         own_handle_in_cleanup(_) :-
             engine_create(_, (engine_self(S), call_cleanup(engine_yield(1), keep(S))), E), engine_next(E, _).
         own_handle_gathered(_) :-
             engine_create(_, findall(S, (engine_self(S) ; engine_yield(1)), _), E), engine_next(E, _).
         own_handle_posted(_) :- engine_create(x, true, E), engine_post(E, E).
         each_other(_) :- engine_create(x, true, A), engine_create(x, keep(A), B), engine_post(A, B).
         abolished(N) :- name(N, a, A), T =.. [A, 1], assertz(T), T, abolish(A/1).
         abolished_recursion(N) :-
             name(N, even, E), name(N, odd, O), assertz((E :- fail, O)), assertz((O :- E)), \\+ O, abolish(E/0), abolish(O/0).
         mentioned(N) :- name(N, missing, G), assertz((caller :- fail, G), R), \\+ caller, erase(R).
         attribute(_) :- b_getval(lasting, X), put_attr(X, m, 1), del_attr(X, m).
         :- dynamic caller/0.
         loop(Step, N) :- ( N =:= 0 -> true ; call(Step, N), M is N - 1, loop(Step, M) ).";
    for step in [
        "own_handle",
        "own_handle_and_more",
        "own_handle_in_cleanup",
        "own_handle_gathered",
        "own_handle_posted",
        "each_other",
        "abolished",
        "abolished_recursion",
        "mentioned",
    ] {
        assert_eq!(within(3 << 20, &program(STEPS), &format!("loop({step}, 20000)")), Ok(true), "{step}");
    }
    for goal in [
        "engine_create(x, loop(abolished, 20000), E), engine_next(E, _)",
        "engine_create(x, repeat, E), engine_next(E, _), loop(abolished, 20000), keep(E)",
        "thread_create(loop(abolished, 20000), T), thread_join(T)",
    ] {
        assert_eq!(within(3 << 20, &program(STEPS), goal), Ok(true), "{goal}");
    }
    // The threads share one worker, so the others are at rest whenever the loop runs: they have not started, or
    // wait for a message.
    let beside_waiting_threads = "
        set_prolog_flag(cpu_count, 1),
        thread_create((
            findall(T, (between(1, 4, _), thread_create(thread_get_message(_), T)), Ts),
            loop(abolished, 20000),
            forall(member(T, Ts), (thread_send_message(T, stop), thread_join(T)))
        ), Loop),
        thread_join(Loop)";
    assert_eq!(within(3 << 20, &program(STEPS), beside_waiting_threads), Ok(true));
    let (prolog, goal) = (program(STEPS), "forall(between(1, 20000, _), abolished(1))");
    let _idle = prolog.query("repeat").unwrap().engine("_");
    assert_eq!(within(256 << 10, &prolog, goal), Ok(true));
    let goal = "b_setval(lasting, _), ( true ; true ), loop(attribute, 100000)";
    assert_eq!(within(256 << 10, &program(STEPS), goal), Ok(true));
}

#[test]
fn a_stopped_engine_keeps_the_abolished_code_that_it_is_in() {
    let prolog = program(
        "churn :- abolish(doomed/2), forall(between(1, 3000, N), churn(N)), garbage_collect.
         churn(N) :- atom_concat(a, N, A), assertz((A :- true, true)), A, abolish(A/0).
         define :- atom_concat(fre, sh, A), assertz((doomed(Stop, X) :- Y = f(A), Stop, X = g(Y, A))),
             compile_predicates([doomed/2]).",
    );
    for goal in [
        "engine_create(Y, doomed(engine_yield(1), Y), E), engine_next(E, 1), churn, engine_next(E, X)",
        "engine_create(x, churn, E), doomed(engine_next(E, _), X)",
        "doomed((thread_create(churn, T), thread_join(T)), X)",
    ] {
        let answer = prolog.query(&format!("define, {goal}")).unwrap().first().unwrap().unwrap();
        assert_eq!(answer.get::<Term>("X").unwrap().to_string(), "g(f(fresh),fresh)", "{goal}");
    }
}

#[test]
fn one_step_cannot_make_far_more_than_the_limit() {
    let prolog = program(
        "load(Template, Code) :- format(string(S), Template, [200000, Code]), open_string(S, In), load_files(x, [stream(In)]).
         twice(_, Text, Twice) :- atom_concat(Text, Text, Twice).
         doubled(_, Body, (Body, Body)).",
    );
    for goal in [
        "X is 1 << 30000000, X > 0",
        "X is (1 << 6000000) - 1, X * X > 0",
        "numlist(1, 10000, L), length(Levels, 20), foldl(doubled, Levels, L, Body), phrase(Body, _)",
        "length(Levels, 18), foldl(twice, Levels, '~t', F), format(atom(_), F, [])",
        "format(string(S), '~*c', [200000, 0',]), open_string(S, In), csv_read_stream(In, _, [])",
    ] {
        assert_too_large(2 << 20, &prolog, goal);
    }
    for goal in ["load('~*c', 0'()", "load('p(`~*c`).', 0'a)"] {
        let reported = format!(
            "assertz((message_hook(M, error, _) :- assertz(said(M)))), {goal}, retract(said(error(resource_error(memory), _)))"
        );
        assert_eq!(within(2 << 20, &prolog, &reported), Ok(true), "{goal}");
    }
}
