//! Instances, queries, answers and engines.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;

use hornpipe::{Answers, ErrorKind, Prolog, Step, Term};

use crate::support::{Captured, answers, error, program};

#[test]
fn malformed_text_says_what_and_where() {
    let prolog = Prolog::new();
    let message = "line 2, column 5: syntax error: operator expected: is a comma or a full stop missing?";
    assert_eq!(error(&prolog, "true,\nf(a b)").to_string(), message);
    for text in ["", "a. b.", "f(", "'open"] {
        assert_eq!(error(&prolog, text).kind(), ErrorKind::Syntax);
    }
    assert_eq!(error(&prolog, "7").kind(), ErrorKind::Type);
}

#[test]
fn an_unknown_variable_is_named_beside_the_known_ones() {
    let query = Prolog::new().query("X = Y").unwrap();
    let errors = [
        query.clone().bind("Z", 1).holds().unwrap_err(),
        query.first().unwrap().unwrap().get::<Term>("Z").unwrap_err(),
        query.engine("Z").next().unwrap().unwrap_err(),
        query.engine("X-Z").step(10).unwrap_err(),
    ];
    for error in errors {
        assert_eq!(error.kind(), ErrorKind::UnknownVariable);
        assert_eq!(error.to_string(), "unknown query variable 'Z' (the query has X, Y)");
    }
    assert_eq!(query.bind("Z", 1).iter().count(), 1);
}

#[test]
fn an_exception_has_its_term_and_its_backtrace() {
    let prolog = program("outer :- inner(0), done.  inner(X) :- Y is 1 / X, done(Y).");
    let error = error(&prolog, "outer");
    assert_eq!(error.kind(), ErrorKind::Evaluation);
    assert_eq!(error.term().arg(0).unwrap().to_string(), "evaluation_error(zero_divisor)");
    assert_eq!(error.backtrace(), ["inner/1", "outer/0"]);
    assert_eq!(prolog.query("no_such(1)").unwrap().holds().unwrap_err().backtrace(), [""; 0]);
}

#[test]
fn a_load_reports_each_fault_with_its_place_and_keeps_the_rest() {
    let (prolog, folder) = (Prolog::new(), tempfile::tempdir().unwrap());
    let path = folder.path().join("rules.pl");
    std::fs::write(&path, "\u{feff}a(1).\r\na(2 3).\r\n:- throw(oops).\r\na(4).\r\n").unwrap();
    let error = prolog.consult_file(&path).unwrap_err();
    assert!(error.to_string().contains("rules.pl:2:5: syntax error"), "{error}");
    assert!(error.related()[0].to_string().contains("rules.pl:3:1: unhandled exception: oops"));
    assert_eq!(answers(&prolog, "a(X)"), ["X = 1", "X = 4"]);
    for prolog in [prolog, Prolog::builder().sandboxed().build()] {
        let missing = prolog.consult_file(folder.path().join("missing.pl")).unwrap_err();
        assert_eq!(missing.kind(), ErrorKind::Existence);
        assert!(missing.to_string().contains("missing.pl"));
    }
}

#[test]
fn each_text_is_a_source_of_its_own() {
    let warnings = Captured::default();
    let prolog = Prolog::builder().error_output(warnings.clone()).build();
    prolog.consult_str(":- dynamic seen/1.  seen(1).  colour(red).  size(1).").unwrap();
    prolog.consult_str("seen(2).  colour(blue).").unwrap();
    assert_eq!(answers(&prolog, "size(1), seen(1), seen(2), colour(X)"), ["X = blue"]);
    assert!(warnings.text().contains("colour/1"));
}

#[test]
fn a_query_reads_with_the_program_s_operators() {
    assert_eq!(answers(&program(":- op(700, xfx, likes). tom likes tea."), "tom likes X"), ["X = tea"]);
}

#[test]
fn bound_values_share_their_variables_and_can_be_replaced() {
    let (query, shared) = (Prolog::new().query("A = 1, B == 1").unwrap(), Term::var());
    assert!(query.clone().bind("A", &shared).bind("B", &shared).holds().unwrap());
    assert!(query.clone().bind("B", 2).bind("B", 1).holds().unwrap());
    assert!(!query.holds().unwrap());
}

#[test]
fn an_answer_carries_its_constraints_into_another_query() {
    let prolog = Prolog::new();
    let answer = prolog.query("dif(X, a)").unwrap().first().unwrap().unwrap();
    let x: Term = answer.get("X").unwrap();
    assert_eq!(answer.residuals()[0].args()[0].view(), x.view());
    assert!(!prolog.query("X = a").unwrap().bind("X", &x).holds().unwrap());
    assert!(prolog.query("X = b").unwrap().bind("X", &x).holds().unwrap());
}

#[test]
fn an_answer_prints_as_a_goal() {
    let prolog = Prolog::new();
    assert_eq!(answers(&prolog, "true"), ["true"]);
    assert_eq!(answers(&prolog, "X = Y, Z = (a :- \"b\")"), ["X = Y, Z = (a:-\"b\")"]);
}

#[test]
fn assumed_facts_reach_child_engines_and_no_other_query() {
    let prolog =
        program(":- thread_local who/1.  inner(X) :- engine_create(Y, who(Y), E), engine_next(E, X).");
    let query = prolog.query("inner(X)").unwrap();
    let as_user = |name: &str| query.clone().assume([Term::compound("who", [name.into()])]).engine("X");
    let (mut ann, mut bob) = (as_user("ann"), as_user("bob"));
    assert_eq!(bob.next().unwrap().unwrap(), "bob".into());
    assert_eq!(ann.next().unwrap().unwrap(), "ann".into());
    assert!(!query.holds().unwrap());
}

#[test]
fn a_thread_has_its_own_thread_local_clauses_and_none_that_were_assumed() {
    let goal = "mine, thread_create(mine, Thread), thread_join(Thread, false)";
    assert!(program(":- thread_local mine/0.").query(goal).unwrap().assume(["mine"]).holds().unwrap());
}

#[test]
fn a_clause_never_lands_in_the_wrong_scope() {
    let prolog = program(":- thread_local mine/0.  :- dynamic ours/0.");
    let refusal = prolog.query("true").unwrap().assume(["ours"]).holds().unwrap_err();
    assert_eq!(refusal.to_string(), "no permission to assume procedure ours/0 (declare it thread_local)");
    assert_eq!(prolog.assert("mine").unwrap_err().kind(), ErrorKind::Permission);
    assert_eq!(prolog.assert(7).unwrap_err().kind(), ErrorKind::Type);
    assert!(answers(&prolog, "ours ; mine").is_empty());
}

#[test]
fn instances_share_nothing() {
    let (first, second) =
        (program("p. :- op(200, xfy, ~). :- set_prolog_flag(occurs_check, true)."), Prolog::new());
    assert_eq!(error(&second, "p").kind(), ErrorKind::Existence);
    assert_eq!(error(&second, "_ = (a ~ b)").kind(), ErrorKind::Syntax);
    assert!(second.query("X = f(X)").unwrap().holds().unwrap());
    let engine: Term =
        first.query("engine_create(1, true, E)").unwrap().first().unwrap().unwrap().get("E").unwrap();
    let pull = |prolog: &Prolog| prolog.query("engine_next(E, 1)").unwrap().bind("E", &engine).holds();
    assert_eq!(pull(&second).unwrap_err().kind(), ErrorKind::Existence);
    assert!(pull(&first).unwrap());
}

#[test]
fn many_queries_are_open_at_once_and_outlive_their_instance() {
    let query = Prolog::new().query("between(From, inf, X)").unwrap();
    let mut open: Vec<Answers> =
        (0..50_000).map(|from| query.clone().bind("From", from).into_iter()).collect();
    drop(query);
    for round in 0..2 {
        for (from, run) in open.iter_mut().enumerate() {
            assert_eq!(run.next().unwrap().unwrap().get::<usize>("X").unwrap(), from + round);
        }
    }
}

#[test]
fn eight_threads_query_while_the_rules_are_reloaded() {
    query_during_reloads("");
    query_during_reloads(":- dynamic rate/2.\n");
}

#[test]
fn a_load_may_wait_for_a_query_that_loads_its_source() {
    let prolog = Prolog::new();
    let inner = prolog.clone();
    prolog.define("load_again", move || inner.consult_named("rules", "inner.")).unwrap();
    prolog.consult_named("rules", ":- load_again.").unwrap();
    assert!(prolog.query("inner").unwrap().holds().unwrap());
}

fn query_during_reloads(declarations: &str) {
    let rules = |version: usize| {
        (0..20).fold(declarations.to_owned(), |text, n| text + &format!("rate({n}, {version}).\n"))
    };
    let prolog = Prolog::new();
    prolog.consult_named("rates", &rules(0)).unwrap();
    let query = prolog.query("findall(V, rate(_, V), Versions)").unwrap();
    let (is_over, runs) = (AtomicBool::new(false), AtomicUsize::new(0));
    let ask = || {
        let mut latest = 0;
        while !is_over.load(Ordering::Relaxed) {
            let versions: Vec<usize> = query.first().unwrap().unwrap().get("Versions").unwrap();
            assert_eq!(versions, [versions[0]; 20], "a call sees one whole version");
            assert!(versions[0] >= std::mem::replace(&mut latest, versions[0]));
            runs.fetch_add(1, Ordering::Relaxed);
        }
    };
    thread::scope(|scope| {
        let askers: Vec<_> = (0..8).map(|_| scope.spawn(ask)).collect();
        let mut version = 0;
        while (version < 100 || runs.load(Ordering::Relaxed) < 5000)
            && !askers.iter().any(|asker| asker.is_finished())
        {
            version += 1;
            prolog.consult_named("rates", &rules(version)).unwrap();
        }
        is_over.store(true, Ordering::Relaxed);
    });
}

#[test]
fn an_engine_moves_between_threads_in_the_middle_of_its_work() {
    let goal = "engine_create(N, between(1, inf, N), E), repeat, engine_next(E, X), X mod 100 =:= 0";
    let mut engine = Prolog::new().query(goal).unwrap().engine("X");
    for round in 1..=20 {
        assert_eq!(engine.step(25).unwrap(), Step::Paused);
        let pull = move || (engine.next().unwrap().unwrap(), engine);
        let item;
        (item, engine) = thread::spawn(pull).join().unwrap();
        assert_eq!(item, (round * 100).into());
    }
}

#[test]
fn a_step_makes_at_most_so_many_inferences() {
    let prolog = program("spin :- flag(turns, N, N + 1), spin.");
    let mut engine = prolog.query("spin").unwrap().engine("_");
    let turns =
        || prolog.query("flag(turns, N, 0)").unwrap().first().unwrap().unwrap().get::<u64>("N").unwrap();
    for inferences in [0, 1, 100, 100_000] {
        assert_eq!(engine.step(inferences).unwrap(), Step::Paused);
        assert!((inferences / 100..=inferences).contains(&turns()));
    }
}

#[test]
fn posts_are_fetched_one_at_a_time() {
    let prolog = program("sum(S0) :- engine_fetch(N), S is S0 + N, engine_yield(S), sum(S).");
    let mut engine = prolog.query("sum(0)").unwrap().engine("_");
    for (number, total) in [(1, 1), (5, 6)] {
        engine.post(number).unwrap();
        assert_eq!(engine.post(0).unwrap_err().kind(), ErrorKind::Permission);
        assert_eq!(engine.step(1000).unwrap(), Step::Answer(total.into()));
    }
    assert_eq!(engine.step(1000).unwrap_err().kind(), ErrorKind::Existence);
    assert_eq!(engine.step(1000).unwrap(), Step::Done);
    assert_eq!(error(&prolog, "engine_yield(1)").kind(), ErrorKind::Permission);
}

#[test]
fn output_and_input_are_the_host_s() {
    let (output, warnings) = (Captured::default(), Captured::default());
    let prolog = Prolog::builder()
        .input("hello(world).".as_bytes())
        .output(output.clone())
        .error_output(warnings.clone())
        .build();
    prolog.consult_str("p(Lonely).\n:- read(X), print(X), nl, read(end_of_file).").unwrap();
    assert_eq!(output.text(), "hello(world)\n");
    assert!(warnings.text().contains("Lonely"));
}

#[test]
fn cleanup_runs_when_a_run_or_its_instance_is_dropped() {
    let output = Captured::default();
    let prolog = Prolog::builder().output(output.clone()).build();
    assert!(prolog.query("call_cleanup(repeat, write(run))").unwrap().holds().unwrap());
    assert_eq!(output.text(), "run");
    let keep =
        "engine_create(x, call_cleanup(repeat, write(' kept')), E), engine_next(E, _), assertz(kept(E))";
    assert!(prolog.query(keep).unwrap().holds().unwrap());
    assert_eq!(output.text(), "run");
    drop(prolog);
    assert_eq!(output.text(), "run kept");
}

#[test]
fn halt_ends_the_query_and_not_the_host() {
    let error = error(&Prolog::new(), "catch(halt(3), _, true)");
    assert_eq!((error.kind(), error.exit_code()), (ErrorKind::Halted, Some(3)));
}
