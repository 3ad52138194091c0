//! Native code obeys limits, can be replaced while it runs, and gives way when it is turned off.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use hornpipe::{ErrorKind, Limits, Native, Prolog};

use crate::support::answers;

/// Each of these runs without leaving native code, but to poll.
const LOOPS: [&str; 6] =
    ["spin", "count(0)", "orbit(0.5)", "between(1, inf, _), fail", "retry, fail", "indirect(indirect)"];

const PROGRAM: &str = "
    spin :- spin.
    count(N) :- M is (N + 1) mod 1000, count(M).
    orbit(X) :- Y is 3.9 * X * (1 - X), orbit(Y).
    retry.
    retry :- retry.
    indirect(Goal) :- call(Goal, Goal).
    grow(List) :- grow([x|List]), List \\== y.
";

fn instance(native: Native) -> Prolog {
    let prolog = Prolog::builder().native(native).build();
    prolog.consult_str(PROGRAM).unwrap();
    prolog
}

#[test]
fn a_limit_stops_a_native_loop() {
    let limits = [Limits::default().inferences(200_000), Limits::default().time(Duration::from_millis(30))];
    for prolog in [Native::Auto, Native::Always].map(instance) {
        for (goal, limits) in LOOPS.iter().flat_map(|goal| limits.map(|limits| (goal, limits))) {
            let error = prolog.query(goal).unwrap().limits(limits).holds().expect_err(goal);
            assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{goal}: {error}");
        }
        let error =
            prolog.query("grow([])").unwrap().limits(Limits::default().memory(4 << 20)).holds().unwrap_err();
        assert!(error.to_string().contains("memory"), "{error}");
    }
}

#[test]
fn cancellation_stops_a_native_loop() {
    let prolog = instance(Native::Always);
    for goal in LOOPS {
        let mut answers = prolog.query(goal).unwrap().into_iter();
        let canceller = answers.canceller();
        thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(Duration::from_millis(20));
                canceller.cancel();
            });
            assert_eq!(answers.next().unwrap().expect_err(goal).kind(), ErrorKind::Cancelled, "{goal}");
        });
    }
}

#[test]
fn an_inference_limit_strikes_at_the_same_call_in_every_mode() {
    let goal = "Steps = steps(0), member(Limit, [1, 7, 999, 54321]), nb_setarg(1, Steps, 0),
        call_with_inference_limit((retry, arg(1, Steps, A), succ(A, B), nb_setarg(1, Steps, B), fail), Limit, R)";
    let [interpreted, hot, eager] =
        [Native::Off, Native::Auto, Native::Always].map(|native| answers(&instance(native), goal));
    assert_eq!(interpreted.len(), 4);
    assert_eq!([&hot, &eager], [&interpreted; 2]);
}

#[test]
fn a_predicate_can_change_while_other_threads_run_its_native_code() {
    let prolog = Prolog::builder().native(Native::Always).build();
    // Every version gives the same sums, whichever of them runs each step.
    let version = |number: u32| {
        format!(
            "sum(0, Sum, Sum) :- !.
             sum(N, Sum0, Sum) :- M is N - 1, sum(M, Sum0, Sum1), Sum is Sum1 + N + {number} - {number}."
        )
    };
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    let load = |number| {
        std::fs::write(file.path(), version(number)).unwrap();
        prolog.consult_file(file.path()).unwrap();
    };
    load(0);
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        for goal in [
            "sum(3000, 0, S), S == 4501500",
            "sum(3000, 0.5, S), S == 4501500.5",
            "sum(3000, 0, _), garbage_collect",
        ] {
            let (query, is_over) = (prolog.query(goal).unwrap(), &is_over);
            scope.spawn(move || {
                while !is_over.load(Ordering::Relaxed) {
                    assert!(query.holds().unwrap(), "{goal}");
                }
            });
        }
        (1..150).for_each(load);
        is_over.store(true, Ordering::Relaxed);
    });
}

#[test]
fn the_occurs_check_holds_in_code_that_was_hot_without_it() {
    let prolog = instance(Native::Always);
    prolog
        .consult_str(
            "same(X, X). check :- same(a, _), set_prolog_flag(occurs_check, true), X = f(Y), \\+ X = Y.",
        )
        .unwrap();
    assert!(prolog.query("check").unwrap().holds().unwrap());
}

#[test]
fn a_guest_cannot_turn_native_code_on() {
    let guest = Prolog::builder().sandboxed().native(Native::Off).build();
    let error = guest.query("set_prolog_flag(native, auto)").unwrap().holds().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Permission);
    assert_eq!(answers(&guest, "set_prolog_flag(native, off), current_prolog_flag(native, X)"), ["X = off"]);
}
