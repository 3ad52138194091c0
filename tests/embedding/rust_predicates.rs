//! Predicates that Rust defines: typed, iterating, and those that call back and yield.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use hornpipe::{Context, Error, ErrorKind, Limits, Prolog, Serde, Term};

use crate::support::{answers, error, program};

#[test]
fn the_return_type_decides_the_arity_and_the_outcome() {
    let prolog = Prolog::new();
    prolog.define("nothing", || ()).unwrap();
    prolog.define("half", |x: i64| (x % 2 == 0).then_some(x / 2)).unwrap();
    prolog.define("split", |text: String, at: usize| (text[..at].to_owned(), text[at..].to_owned())).unwrap();
    prolog
        .define("checked", |x: i64| if x < 0 { Err(Error::domain_error("natural", x)) } else { Ok(x > 0) })
        .unwrap();
    assert_eq!(answers(&prolog, "nothing, half(4, X), \\+ half(3, _), \\+ half(4, 3)"), ["X = 2"]);
    assert_eq!(answers(&prolog, "split(\"abc\", 1, X)"), ["X = a-bc"]);
    assert_eq!(answers(&prolog, "checked(1), \\+ checked(0)"), ["true"]);
    assert_eq!(
        error(&prolog, "checked(-1)").to_string(),
        "checked/1: domain error: expected natural, found -1"
    );
}

#[test]
fn a_wrong_argument_raises_the_iso_error_and_says_which() {
    let prolog = Prolog::new();
    prolog.define("add", |a: u8, b: u8| u16::from(a) + u16::from(b)).unwrap();
    assert_eq!(
        error(&prolog, "add(1, a, _)").to_string(),
        "add/3: type error: expected integer, found a (argument 2)"
    );
    assert_eq!(error(&prolog, "add(_, 1, _)").kind(), ErrorKind::Instantiation);
    assert_eq!(error(&prolog, "add(256, 1, _)").kind(), ErrorKind::Representation);
}

#[test]
fn an_error_keeps_its_kind_and_its_term_through_prolog() {
    let prolog = Prolog::new();
    prolog.define("save", || Err::<(), Error>(std::io::Error::other("no disk").into())).unwrap();
    prolog.define("refuse", || Err::<(), _>(Error::throw(Serde(Some(7))))).unwrap();
    let failure = error(&prolog, "save");
    assert_eq!((failure.kind(), &*failure.to_string()), (ErrorKind::Io, "save/0: no disk"));
    assert_eq!(error(&prolog, "refuse").term().get(), Ok(Serde(Some(7))));
}

#[test]
fn variables_come_back_as_the_caller_s_own() {
    let prolog = Prolog::new();
    prolog.define("pair", |a: Term, b: Term| (b, a, Term::var())).unwrap();
    prolog.define_iter("argument", |term: Term| term.args()).unwrap();
    assert_eq!(
        answers(&prolog, "dif(A, 1), pair(f(A), B, C-f(D)-E), A-B == D-C, E \\== A, \\+ D = 1").len(),
        1
    );
    assert_eq!(answers(&prolog, "argument(f(A, g(B)), X), garbage_collect"), ["A = X", "X = g(B)"]);
}

#[test]
fn a_panic_ends_one_query_and_catch_cannot_hide_it() {
    let prolog = Prolog::new();
    prolog.define("pick", |index: usize| [1, 2][index]).unwrap();
    prolog.define_iter("shaky", || (0..3).inspect(|&n| assert!(n < 1, "too far"))).unwrap();
    let mut bystander = prolog.query("between(0, 1, I), pick(I, X)").unwrap().engine("X");
    assert_eq!(bystander.next().unwrap().unwrap(), 1.into());
    let panic = error(&prolog, "catch(pick(5, _), _, true)");
    assert_eq!(panic.kind(), ErrorKind::Panic);
    assert!(
        panic.to_string().contains("pick/2") && panic.to_string().contains("index out of bounds"),
        "{panic}"
    );
    let panic = error(&prolog, "engine_create(X, (shaky(X), X > 0), E), engine_next(E, _)");
    assert!(panic.to_string().contains("shaky/1") && panic.to_string().contains("too far"), "{panic}");
    assert_eq!(bystander.next().unwrap().unwrap(), 2.into());
}

#[test]
fn cleanup_handlers_run_after_a_panic() {
    let prolog = program(":- dynamic cleaned/0.");
    prolog.define("boom", || -> bool { panic!("boom") }).unwrap();
    assert_eq!(error(&prolog, "call_cleanup(boom, assertz(cleaned))").kind(), ErrorKind::Panic);
    assert_eq!(answers(&prolog, "cleaned"), ["true"]);
}

#[test]
fn an_iterator_is_pulled_on_demand_and_dropped_by_a_cut() {
    let (prolog, pulls) = (Prolog::new(), Arc::new(AtomicUsize::new(0)));
    let counter = Arc::downgrade(&pulls);
    let counted = move || {
        let counter = counter.upgrade().unwrap();
        std::iter::repeat_with(move || counter.fetch_add(1, Ordering::Relaxed))
    };
    prolog.define_iter("counted", counted).unwrap();
    let mut engine = prolog.query("counted(2), !, repeat").unwrap().engine("_");
    engine.next().unwrap().unwrap();
    assert_eq!((pulls.load(Ordering::Relaxed), Arc::strong_count(&pulls)), (3, 1));
}

#[test]
fn an_iterator_s_errors_are_exceptions() {
    let prolog = Prolog::new();
    prolog
        .define_iter("below", |n: i64| if n < 0 { Err(Error::throw("negative")) } else { Ok(0..n) })
        .unwrap();
    prolog.define_iter("rows", || vec![Ok(1), Err(Error::other("disk on fire")), Ok(3)]).unwrap();
    assert_eq!(answers(&prolog, "below(2, X)"), ["X = 0", "X = 1"]);
    assert_eq!(answers(&prolog, "call_cleanup(below(1, _), Det = yes)"), ["Det = yes"]);
    assert_eq!(error(&prolog, "below(-1, _)").term(), &"negative".into());
    assert_eq!(error(&prolog, "rows(3)").to_string(), "rows/1: disk on fire");
}

#[test]
fn rust_replaces_only_its_own_predicates() {
    let prolog = program("by_clauses. caller(X) :- version(X).");
    for version in [1, 2] {
        prolog.define("version", move || version).unwrap();
        assert_eq!(answers(&prolog, "caller(X)"), [format!("X = {version}")]);
    }
    assert_eq!(prolog.define("by_clauses", || ()).unwrap_err().kind(), ErrorKind::Permission);
    assert_eq!(prolog.define("var", |_: Term| ()).unwrap_err().kind(), ErrorKind::Permission);
    assert_eq!(
        prolog.define_raw("wide", usize::MAX, |_| Ok(true)).unwrap_err().kind(),
        ErrorKind::Representation
    );
    assert_eq!(error(&prolog, "assertz(version(3))").kind(), ErrorKind::Permission);
}

#[test]
fn a_failed_unification_binds_nothing() {
    let prolog = Prolog::new();
    prolog.define_raw("either", 1, |cx| Ok(cx.unify(0, (1, 2))? || cx.unify(0, (3, 4))?)).unwrap();
    prolog.define_raw("beyond", 1, |cx| cx.get(1)).unwrap();
    assert_eq!(answers(&prolog, "either(X-4)"), ["X = 3"]);
    assert!(answers(&prolog, "dif(X, 3), either(X-4)").is_empty());
    assert_eq!(error(&prolog, "beyond(true)").kind(), ErrorKind::Existence);
}

/// With `back(Goal)`, which calls Goal through Rust.
fn calling_back(text: &str) -> Prolog {
    let prolog = program(text);
    let back = |cx: &mut Context<'_>| {
        let goal = cx.get(0)?;
        cx.call(&goal)?.map_or(Ok(false), |solved| cx.unify(0, solved))
    };
    prolog.define_raw("back", 1, back).unwrap();
    prolog
}

#[test]
fn a_callback_passes_on_bindings_exceptions_yields_and_cleanup() {
    let prolog = calling_back(":- dynamic cleaned/0.");
    assert_eq!(answers(&prolog, "back(back(X = f(Y))), \\+ back(fail)"), ["X = f(Y)"]);
    assert_eq!(answers(&prolog, "catch(back(throw(ball)), X, true)"), ["X = ball"]);
    assert_eq!(answers(&prolog, "back(call_cleanup(repeat, assertz(cleaned))), cleaned"), ["true"]);
    let engine = prolog.query("back(back((engine_yield(1), X = 2)))").unwrap().engine("X");
    assert_eq!(engine.collect::<Result<Term, _>>().unwrap(), Term::list([1, 2]));
}

#[test]
fn rust_and_prolog_calling_each_other_without_end_is_a_resource_error() {
    let prolog = calling_back("through_context :- back(through_context).");
    assert_eq!(error(&prolog, "through_context").kind(), ErrorKind::Resource);

    let slot = Arc::new(Mutex::new(Some(prolog.query("through_query").unwrap())));
    let query = slot.clone();
    let again = move || {
        let query = query.lock().unwrap().clone();
        query.unwrap().holds()
    };
    prolog.define("through_query", again).unwrap();
    assert_eq!(
        answers(&prolog, "catch(through_query, error(resource_error(What), _), true)"),
        ["What = native_stack"]
    );
    slot.lock().unwrap().take();
}

#[test]
fn a_run_that_is_nested_too_deeply_ends_after_its_error() {
    fn depth(above: usize) -> usize {
        let prolog = Prolog::new();
        prolog.define("deeper", move || depth(above + 1)).unwrap();
        let mut engine = prolog.query("deeper(Depth)").unwrap().engine("Depth");
        let item = engine.next().unwrap();
        assert_eq!(engine.next(), None);
        item.map_or(above, |deepest| deepest.get().unwrap())
    }
    assert_eq!(depth(0), 100);
}

#[test]
fn limits_return_through_rust_even_if_it_swallows_them() {
    let prolog = calling_back("");
    prolog.define_raw("swallow", 1, |cx| cx.get(0).map(|goal| cx.call(&goal).is_err())).unwrap();
    for goal in ["back((repeat, fail))", "swallow((repeat, fail))", "swallow((repeat, fail)), repeat, fail"] {
        let query = prolog.query(goal).unwrap().limits(Limits::default().inferences(10_000));
        assert_eq!(query.holds().unwrap_err().kind(), ErrorKind::LimitExceeded, "{goal}");
    }
}

/// Yields the moves of the towers of Hanoi, and notes how the recursion ended.
fn hanoi() -> (Prolog, Arc<Mutex<Option<ErrorKind>>>) {
    fn shift(cx: &mut Context<'_>, discs: u32, [from, to, spare]: [char; 3]) -> Result<(), Error> {
        let Some(above) = discs.checked_sub(1) else { return Ok(()) };
        shift(cx, above, [from, spare, to])?;
        cx.yield_term((from, to))?;
        shift(cx, above, [spare, to, from])
    }
    let (prolog, ending) = (Prolog::new(), Arc::new(Mutex::new(None)));
    let noted = ending.clone();
    let body = move |cx: &mut Context<'_>| {
        let discs = cx.get(0)?;
        shift(cx, discs, ['a', 'b', 'c']).inspect_err(|error| *noted.lock().unwrap() = Some(error.kind()))?;
        Ok(false)
    };
    prolog.define_raw("hanoi", 1, body).unwrap();
    (prolog, ending)
}

#[test]
fn rust_yields_from_deep_recursion_in_flat_memory() {
    let (prolog, ending) = hanoi();
    assert_eq!(
        answers(
            &prolog,
            "engine_create(x, hanoi(2), _E), engine_next(_E, A), engine_next(_E, B), A-B == (a-c)-(a-b)"
        )
        .len(),
        1
    );
    let query = prolog.query("hanoi(200)").unwrap().limits(Limits::default().memory(1 << 20));
    assert_eq!(query.engine("_").take(200_000).filter(Result::is_ok).count(), 200_000);
    assert_eq!(*ending.lock().unwrap(), Some(ErrorKind::Cancelled));
    assert_eq!(error(&prolog, "hanoi(1)").kind(), ErrorKind::Permission);
}

#[test]
fn a_pinned_engine_is_refused_on_another_thread_and_goes_on_at_home() {
    let mut engine = hanoi().0.query("hanoi(2)").unwrap().engine("_");
    assert_eq!(engine.next().unwrap().unwrap(), ('a', 'c').into());
    let refusal = thread::scope(|scope| scope.spawn(|| engine.next().unwrap().unwrap_err()).join().unwrap());
    assert_eq!(refusal.kind(), ErrorKind::Permission);
    assert_eq!(engine.next().unwrap().unwrap(), ('a', 'b').into());
}

#[test]
fn a_hostile_argument_cannot_overflow_a_small_stack() {
    #[derive(serde::Deserialize)]
    enum Tree {
        Leaf,
        Node(Vec<Tree>),
    }
    let prolog = Prolog::builder().stack_size(0).build();
    prolog
        .define(
            "width",
            |Serde(tree): Serde<Tree>| if let Tree::Node(parts) = tree { parts.len() } else { 0 },
        )
        .unwrap();
    prolog.consult_str("deep(0, leaf) :- !.  deep(N, node([T])) :- M is N - 1, deep(M, T).").unwrap();
    assert_eq!(answers(&prolog, "width(node([leaf, leaf]), W)"), ["W = 2"]);
    assert_eq!(error(&prolog, "deep(100000, T), width(T, _)").kind(), ErrorKind::Representation);
    assert_eq!(error(&prolog, "T = node([T]), width(T, _)").kind(), ErrorKind::Type);
}
