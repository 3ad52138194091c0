//! Limits and cancellation hold whatever the goal does to get round them.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use hornpipe::{Error, ErrorKind, Limits, Prolog, Step};

use crate::support::{answers, program};

const PROGRAM: &str = "
    :- dynamic cleaned/0, junk/1.
    spin :- spin.
    stubborn :- catch(spin, _, stubborn).
    inside(Goal) :- engine_create(x, Goal, E), engine_next(E, _).
    burrow :- inside(burrow).
    hydra :- call_cleanup(spin, hydra).
    grow(List) :- grow([x|List]), List \\== y.
    hoard(Engines) :- engine_create(x, (length(L, 1000), engine_yield(x), L = []), E), engine_next(E, _), hoard([E|Engines]), Engines \\== y.
";

const RUNAWAYS: [&str; 11] = [
    "spin",
    "stubborn",
    "repeat, fail",
    "\\+ findall(x, spin, _)",
    "catch(inside(stubborn), _, stubborn)",
    "repeat, inside(true), fail",
    "engine_create(x, spin, E), engine_next_reified(E, _)",
    "call_cleanup(true, spin)",
    "hydra",
    "call_with_inference_limit(spin, 1000000000000, _)",
    "catch(call_with_time_limit(1000, spin), _, true)",
];

fn exceeds(prolog: &Prolog, goal: &str, limits: Limits, limit: &str) {
    let error = prolog.query(goal).unwrap().limits(limits).holds().expect_err(goal);
    assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{goal}: {error}");
    assert!(error.to_string().contains(&format!("the {limit} limit was exceeded")), "{goal}: {error}");
}

#[test]
fn the_inference_limit_holds() {
    let prolog = program(PROGRAM);
    for goal in RUNAWAYS.into_iter().chain(["burrow"]) {
        exceeds(&prolog, goal, Limits::default().inferences(20_000), "inference");
    }
}

#[test]
fn the_time_limit_holds() {
    let prolog = program(PROGRAM);
    for goal in RUNAWAYS.into_iter().chain(["catch(sleep(1000), _, true)"]) {
        exceeds(&prolog, goal, Limits::default().time(Duration::from_millis(5)), "time");
    }
}

#[test]
fn the_memory_limit_is_one_account_for_all_that_a_query_makes() {
    let prolog = program(PROGRAM);
    for goal in [
        "grow([])",
        "inside(grow([]))",
        "hoard([])",
        "burrow",
        "findall(x, repeat, _)",
        "between(1, inf, N), assertz(junk(N)), fail",
        "length(_, 100000000)",
    ] {
        exceeds(&prolog, goal, Limits::default().memory(2 << 20), "memory");
    }
}

#[test]
fn cleanup_handlers_run_when_a_limit_ends_a_query() {
    let prolog = program(PROGRAM);
    let goal = "call_cleanup(inside(call_cleanup(spin, assertz(cleaned))), assertz(cleaned))";
    exceeds(&prolog, goal, Limits::default().inferences(1000), "inference");
    assert_eq!(answers(&prolog, "cleaned").len(), 2);
}

#[test]
fn each_run_has_a_fresh_budget_that_covers_all_its_answers() {
    let query = Prolog::new().query("between(1, inf, _)").unwrap().limits(Limits::default().inferences(1000));
    let counts = [(); 2].map(|()| query.iter().take_while(Result::is_ok).count());
    assert_eq!(counts[0], counts[1]);
    assert!((200..=1000).contains(&counts[0]), "{counts:?}");
}

#[test]
fn an_instance_s_limits_cover_loading_and_what_a_query_leaves_unset() {
    let prolog = Prolog::builder().limits(Limits::default().inferences(50_000)).build();
    assert_eq!(prolog.consult_str(":- repeat, fail.").unwrap_err().kind(), ErrorKind::LimitExceeded);
    exceeds(&prolog, "repeat, fail", Limits::default().memory(1 << 20), "inference");
    let long = prolog.query("between(1, inf, N), N > 60000").unwrap();
    assert!(long.holds().is_err());
    assert!(long.limits(Limits::default().inferences(1_000_000)).holds().unwrap());
}

#[test]
fn a_workspace_s_limits_cover_what_its_query_leaves_unset() {
    let workspace = Prolog::new().workspace(Limits::default().inferences(1000));
    let long = workspace.query("between(1, inf, N), N > 60000").unwrap();
    let error = long.limits(Limits::default().time(Duration::from_secs(60))).holds().unwrap_err();
    assert_eq!(error.to_string(), "the inference limit was exceeded");
}

#[test]
fn another_thread_cancels_a_goal_that_runs_or_waits() {
    let prolog = program(PROGRAM);
    let (sender, started) = mpsc::channel();
    prolog.define("started", move || sender.send(()).is_ok()).unwrap();
    for goal in ["stubborn", "inside(stubborn)", "sleep(1000)"] {
        let mut engine =
            prolog.query(&format!("call_cleanup((started, {goal}), assertz(cleaned))")).unwrap().engine("_");
        let canceller = engine.canceller();
        let puller = thread::spawn(move || engine.next().unwrap().unwrap_err().kind());
        started.recv().unwrap();
        canceller.cancel();
        assert_eq!(puller.join().unwrap(), ErrorKind::Cancelled);
    }
    assert_eq!(answers(&prolog, "cleaned").len(), 3);
}

#[test]
fn a_step_does_not_wait_for_a_sleeper() {
    assert_eq!(
        Prolog::new().query("sleep(1000)").unwrap().engine("_").step(1_000_000).unwrap(),
        Step::Paused
    );
}

/// An instance whose predicates run goals of another instance, each in its own way.
fn delegating() -> Prolog {
    let (prolog, other) = (program(PROGRAM), program(PROGRAM));
    let (calls, pulls, awaits) = (other.clone(), other.clone(), other);
    prolog.define("elsewhere", move |goal: String| calls.query(&goal)?.holds()).unwrap();
    prolog
        .define_iter("pulled", move |goal: String| Ok::<_, Error>(pulls.query(&goal)?.engine("x")))
        .unwrap();
    let awaited = move |goal: String| {
        let query = awaits.query(&goal);
        async move { query?.holds() }
    };
    prolog.define_async("awaited", awaited).unwrap();
    prolog
}

#[test]
fn a_query_inside_a_rust_predicate_is_charged_to_its_caller() {
    let prolog = delegating();
    let goals =
        ["elsewhere(spin)", "pulled(spin, _)", "awaited(spin)", "catch(elsewhere(stubborn), _, spin)"];
    for goal in goals {
        exceeds(&prolog, goal, Limits::default().inferences(20_000), "inference");
        exceeds(&prolog, goal, Limits::default().time(Duration::from_millis(20)), "time");
    }
    let many = "forall(between(1, 100, _), elsewhere('forall(between(1, 1000, _), true)'))";
    exceeds(&prolog, many, Limits::default().inferences(20_000), "inference");
    assert!(prolog.query(many).unwrap().holds().unwrap());
}

#[test]
fn a_query_inside_a_rust_predicate_is_cancelled_with_its_caller() {
    for goal in ["elsewhere(spin)", "elsewhere('sleep(1000)')"] {
        let mut engine = delegating().query(goal).unwrap().engine("x");
        let canceller = engine.canceller();
        thread::spawn(move || {
            thread::sleep(Duration::from_millis(20));
            canceller.cancel();
        });
        assert_eq!(engine.next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled, "{goal}");
    }
}

#[test]
fn a_cleanup_handler_can_run_a_query_after_a_limit() {
    let prolog = delegating();
    let goal = "call_cleanup(spin, (elsewhere(true), assertz(cleaned)))";
    exceeds(&prolog, goal, Limits::default().inferences(1000), "inference");
    assert!(prolog.query("cleaned").unwrap().holds().unwrap());
}
