//! The forms in which programs call the API. Most of what is tested here is that they compile.

use std::collections::HashMap;
use std::time::Duration;

use futures_lite::Stream;
use hornpipe::stream::{Generate, IteratorExt, Memoize, RStream};
use hornpipe::{
    Answer, Answers, Builder, Canceller, Engine, EngineStream, Error, ErrorKind, FromTerm, Limits, Pool,
    PoolMap, Prolog, Query, Serde, Spawned, Step, Term, Workspace,
};

use crate::support::{answers, error};

const _: () = {
    const fn shared<T: Clone + Send + Sync + 'static>() {}
    const fn movable<T: Send + 'static>() {}
    const fn stream<T: Stream<Item = Result<Term, Error>> + Send + Unpin + 'static>() {}
    const fn failure<T: std::error::Error>() {}
    shared::<(Prolog, Query, Answer, Term, Error, Canceller, Limits, Step, Workspace)>();
    shared::<(&Pool, Memoize<Engine>)>();
    movable::<(Engine, Answers, Builder, Spawned, PoolMap<Engine>, Generate<u8>, RStream<u8>)>();
    stream::<EngineStream>();
    failure::<Error>();
};

#[test]
fn a_program_is_loaded_asked_stepped_and_limited() -> Result<(), Error> {
    let prolog = Prolog::new();
    prolog.consult_str("parent(tom, bob).")?;
    prolog.assert(Term::compound("age", [Term::atom("bob"), Term::from(42)]))?;

    let query: Query = prolog.query("parent(P, C), age(C, 42)")?;
    let mut children: Vec<String> = Vec::new();
    for answer in query.clone().bind("P", "tom") {
        children.push(answer?.get("C")?);
    }
    assert_eq!(children, ["bob"]);
    assert_eq!(query.clone().holds(), Ok(true));
    let one: Option<Answer> = query.first()?;
    assert_eq!(one.map(Ok), query.into_iter().next());

    let mut engine: Engine = prolog.query("engine_fetch(N), between(N, inf, X)")?.engine("X");
    engine.post(7)?;
    assert_eq!(engine.step(10_000)?, Step::Answer(7.into()));

    let limits = Limits::default().inferences(1_000_000).memory(64 << 20).time(Duration::from_secs(1));
    let error = prolog.query("repeat, fail")?.limits(limits).holds().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::LimitExceeded));
    Ok(())
}

#[test]
fn parameters_are_owned_or_borrowed() -> Result<(), Error> {
    fn suffix(text: &str, from: usize) -> Option<String> {
        text.get(from..).map(String::from)
    }
    fn define_count<T: FromTerm>(prolog: &Prolog, name: &str) -> Result<(), Error> {
        prolog.define(name, |items: Vec<T>| items.len())
    }
    let prolog = Prolog::new();
    let boxed: Box<dyn Fn(f64, Option<f64>) -> f64 + Send + Sync> = Box::new(|x, by| x * by.unwrap_or(2.0));
    prolog.define("suffix", suffix)?;
    prolog.define("scaled", boxed)?;
    prolog.define("shout", str::to_uppercase)?;
    prolog.define("named", |term: &Term, name: &str| term.name() == Some(name))?;
    prolog.define("at", |map: HashMap<String, (u8, bool)>, key: &str| map.get(key).copied())?;
    prolog.define_iter("letter", |text: &str| Vec::from_iter(text.chars()))?;
    prolog.define_async("size", |text: &str| std::future::ready(text.len()))?;
    define_count::<char>(&prolog, "count")?;
    for goal in [
        "suffix(\"abc\", 1, bc), \\+ suffix(abc, 4, _)",
        "scaled(3, _, 6.0), shout(a, 'A'), named(f(_), f), at([a-(1-true)], a, 1-true)",
        "findall(L, letter(ab, L), [a, b]), size(abc, 3), count([a, b], 2)",
    ] {
        assert!(prolog.query(goal)?.holds()?, "{goal}");
    }
    let message = "named/2: type error: expected text, found 1 (argument 2)";
    assert_eq!(error(&prolog, "named(f, 1)").to_string(), message);
    Ok(())
}

#[test]
fn results_nest_and_their_error_type_is_inferred() -> Result<(), Error> {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Point {
        x: i64,
        y: i64,
    }
    let prolog = Prolog::new();
    let primes = Prolog::new().query("member(X, [2, 3])")?;
    prolog.define("a", |term: Term| Ok(Some(term.get::<u8>()? + 1)))?;
    prolog.define("b", |Serde(Point { x, y }): Serde<Point>| Some(Serde(Point { x: y, y: x })))?;
    prolog.define("c", || Ok(vec![("k", Some(1.5))]))?;
    prolog.define("d", || Ok(Some(())))?;
    prolog.define("e", || "text")?;
    prolog.define_iter("f", |n: i64| Ok(0..n))?;
    prolog.define_iter("g", || Ok(vec![None, Some('x')]))?;
    prolog.define_iter("h", || -> Box<dyn Iterator<Item = u8> + Send> { Box::new(7..8) })?;
    prolog.define_iter("i", move || primes.engine("X"))?;
    prolog.define_async("j", async |key: String| Ok(key.len() as i64))?;
    let goal = "a(1, A), b(point(1, 2), B), c(C), d, e(E), f(1, F), g(G), h(H), i(I), I > 2, j(abc, J)";
    let expected = "A = 2, B = point(2,1), C = [k-some(1.5)], E = text, F = 0, G = x, H = 7, I = 3, J = 3";
    assert_eq!(answers(&prolog, goal), [expected]);
    Ok(())
}

#[test]
fn values_go_in_by_reference_too() -> Result<(), Error> {
    let (numbers, names) = (vec![1, 2], ["a", "b"]);
    let map = HashMap::from([(String::from("k"), 0.5)]);
    let lists =
        [(&numbers).into(), Term::list(&numbers), (&names).into(), names.iter().collect(), Term::list(&map)];
    assert_eq!(Term::list(lists).to_string(), "[[1,2],[1,2],[a,b],[a,b],[k-0.5]]");
    let pool = Pool::new(1);
    let successors = pool.map(Prolog::new().query("succ(N, M)")?, "N", "M", &numbers);
    assert!(successors.eq([2, 3].map(|n| Ok(Some(n.into())))));
    Ok(())
}

#[test]
fn a_clone_of_a_combinator_goes_on_from_the_same_place() {
    let sums = (0..).fair_product(0..).interleave((0..).convolve(0..)).fair_flat_map(|(x, y)| [x + y]);
    let mut original = sums.distinct();
    original.nth(2);
    assert!(original.clone().take(5).eq(original.take(5)));
}
