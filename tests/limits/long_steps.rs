//! Limits end single steps that would otherwise run for hours.

use std::time::Duration;

use hornpipe::{ErrorKind, Limits, Prolog};

use crate::support::program;

const PROGRAM: &str = "
    turns(0, _, _, []) :- !.
    turns(N, A, B, [A|Rest]) :- M is N - 1, turns(M, B, A, Rest).

    text(String) :- format(string(String), '~*c', [1000000, 0'a]).
    texts(List) :- text(A), text(B), turns(100000, A, B, List).
    lists(List) :- numlist(1, 50000, A), numlist(1, 50000, B), turns(100000, A, B, List).

    nested(0, Goal) :- !, Goal.
    nested(N, Goal) :- M is N - 1, catch(nested(M, Goal), ball(Same, Same), true).

    endless(sort, msort(List, _)) :- lists(List).
    endless(hash, variant_sha1(List, _)) :- texts(List).
    endless(member, memberchk(Near, List)) :- lists(List), numlist(1, 50001, Near).
    endless(occurs_check, unify_with_occurs_check(Variables, List)) :- lists(List), length(Variables, 100000).
    endless(arithmetic, _ is Sum) :- X is 1 << 8000000, turns(100000, X, X, List), foldl(plus_bits, List, 0, Sum).
    endless(throw, nested(100000, throw(ball(List, this)))) :- numlist(1, 100000, List).

    plus_bits(X, Sum, Sum + popcount(X - 1)).

    % A step of some tens of milliseconds.
    long_step :- numlist(1, 3000, A), numlist(1, 3000, B), turns(3000, A, B, List), msort(List, _).
";

fn prolog() -> Prolog {
    program(PROGRAM)
}

fn each_endless_step(check: impl Fn(&Prolog, &str)) {
    let prolog = prolog();
    for name in prolog.query("clause(endless(Name, _), _)").unwrap().engine("Name") {
        check(&prolog, &format!("endless({}, Goal)", name.unwrap()));
    }
}

#[test]
fn a_time_limit_ends_a_long_step() {
    each_endless_step(|prolog, making| {
        let query = prolog.query(&format!("{making}, Goal")).unwrap();
        let error = query.limits(Limits::default().time(Duration::from_millis(200))).holds().unwrap_err();
        assert_eq!(error.to_string(), "the time limit was exceeded", "{making}");
    });
}

#[test]
fn an_alarm_throws_its_ball_in_a_long_step() {
    each_endless_step(|prolog, making| {
        for goal in ["Goal", "(engine_create(x, Goal, E), engine_next(E, _))"] {
            let goal = format!(
                "{making}, catch((call_with_time_limit(0.1, {goal}), fail), time_limit_exceeded, true)"
            );
            assert_eq!(prolog.query(&format!("\\+ \\+ ({goal})")).unwrap().holds(), Ok(true), "{goal}");
        }
    });
}

#[test]
fn an_alarm_goes_on_watching_after_its_engine_has_yielded() {
    let inner = "endless(sort, Goal), call_with_time_limit(0.2, (engine_yield(1), Goal))";
    let goal = format!(
        "engine_create(x, ({inner}), E), catch((repeat, engine_next(E, _), fail), time_limit_exceeded, true)"
    );
    assert_eq!(prolog().query(&goal).unwrap().holds(), Ok(true));
}

#[test]
fn a_cancellation_ends_a_long_step_and_cleanup_runs() {
    each_endless_step(|prolog, making| {
        let (started, has_started) = std::sync::mpsc::channel();
        prolog.define("started", move || started.send(()).is_ok()).unwrap();
        let goal = format!("{making}, setup_call_cleanup(started, Goal, assertz(cleaned))");
        let mut engine = prolog.query(&goal).unwrap().engine("_");
        let canceller = engine.canceller();
        let cancelling = std::thread::spawn(move || {
            has_started.recv().unwrap();
            std::thread::sleep(Duration::from_millis(20));
            canceller.cancel();
        });
        assert_eq!(engine.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled, "{making}");
        cancelling.join().unwrap();
        assert_eq!(prolog.retract(hornpipe::Term::atom("cleaned")), Ok(true), "{making}");
    });
}

#[test]
fn an_alarm_that_has_been_left_interrupts_nothing() {
    for leaving in [
        "call_with_time_limit(0.005, true)",
        "\\+ call_with_time_limit(0.005, fail)",
        "catch(call_with_time_limit(0.005, throw(out)), out, true)",
        "engine_create(x, call_with_time_limit(0.005, engine_yield(1)), E), engine_next(E, _)",
    ] {
        let goal = format!("catch(({leaving}), time_limit_exceeded, true), long_step");
        assert_eq!(prolog().query(&goal).unwrap().holds(), Ok(true), "{leaving}");
    }
}

#[test]
fn shared_strings_and_wide_compounds_are_compared_once() {
    let wide =
        "functor(T, f, 100000), functor(U, f, 100000), T = U, turns(100000, T, T, A), turns(100000, U, U, B)";
    for making in ["texts(A), texts(B)", wide] {
        let goal =
            format!("\\+ \\+ ({making}, A = B, A == B, A =@= B, compare(=, A, B), term_variables(A, _))");
        assert_eq!(prolog().query(&goal).unwrap().holds(), Ok(true));
    }
}

#[test]
fn a_long_set_of_separators_is_read_once() {
    let goal = "text(Text), format(string(Set), '~*c', [4000000, 0'b]), open_string(Text, In),
                read_string(In, Set, Set, -1, Text), split_string(Text, Set, Set, [Text])";
    assert_eq!(prolog().query(&format!("\\+ \\+ ({goal})")).unwrap().holds(), Ok(true));
}

#[test]
fn a_big_integer_operation_that_would_outlast_the_limit_is_refused() {
    let limits = Limits::default().time(Duration::from_millis(150));
    for goal in [
        "X is (1 << 2900000) - 1, Y is X // 3, _ is gcd(X, Y + 1)",
        "X is (1 << 33000000) - 1, atom_string(X, _)",
        "X is (1 << 33000000) - 1, with_output_to(string(_), write(f(X)))",
        "format(atom(A), '~*c', [10000000, 0'7]), atom_number(A, _)",
    ] {
        // A slow machine may use up the time before it gets to the operation.
        let error = Prolog::new().query(goal).unwrap().limits(limits).holds().unwrap_err();
        let term = error.term().to_string();
        assert!(
            term.contains("resource_error(integer_size)") || term.contains("time_limit"),
            "{goal}: {error}"
        );
    }
    let error = Prolog::new().query("X is 1 << 33000000, atom_length(f(X), _)").unwrap().holds().unwrap_err();
    assert!(error.to_string().ends_with("found f(...)"), "{error}");
    let endless = "X is (1 << 2900000) - 1, Y is X // 3, catch(call_with_time_limit(0.05, _ is gcd(X, Y + 1)), Ball, true)";
    let goal = format!("\\+ \\+ ({endless}, Ball == time_limit_exceeded)");
    assert_eq!(Prolog::new().query(&goal).unwrap().holds(), Ok(true));
}
