//! Owned terms: building, viewing, equality, conversions and serde.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;

use hornpipe::{Error, ErrorKind, FromTerm, Serde, Term, TermView};
use serde::{Deserialize, Serialize};

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn crosses<T: Into<Term> + FromTerm + Clone + PartialEq + Debug>(value: T, text: &str) {
    assert_eq!(value.clone().into(), term(text));
    assert_eq!(term(text).get::<T>().unwrap(), value);
    assert_eq!(value.clone().into().get::<T>().unwrap(), value);
}

fn refusal<T: FromTerm + Debug>(text: &str) -> String {
    term(text).get::<T>().unwrap_err().to_string()
}

#[test]
fn values_cross_both_ways() {
    crosses(i64::MIN, "-9223372036854775808");
    crosses(u128::MAX, "340282366920938463463374607431768211455");
    crosses(-0.5, "-0.5");
    crosses(true, "true");
    crosses('é', "é");
    crosses("X), halt, (".to_string(), "'X), halt, ('");
    crosses(vec![Some(1), None], "[some(1), none]");
    crosses(Some(None::<u8>), "some(none)");
    crosses(((1, 2), 3, (4, 5)), "1-2-3-(4-5)");
    crosses([1, 2], "[1, 2]");
    crosses(BTreeMap::from([('a', 1), ('b', 2)]), "[a-1, b-2]");
    assert_eq!(term("(1, \"two\", 3)").get::<(u8, String, f64)>().unwrap(), (1, "two".into(), 3.0));
    assert_eq!(term("[_, 1]").get::<Vec<Option<u8>>>().unwrap(), [None, Some(1)]);
}

#[test]
fn a_refused_conversion_names_what_was_expected_and_found() {
    assert_eq!(refusal::<i64>("1.0"), "type error: expected integer, found 1.0");
    assert_eq!(refusal::<u8>("-1"), "-1: cannot represent the value: it exceeds u8");
    assert_eq!(refusal::<String>("[]"), "type error: expected text, found []");
    assert_eq!(refusal::<Vec<u8>>("[1|a]"), "type error: expected list, found [1|a]");
    assert_eq!(refusal::<(u8, u8, u8)>("1-2"), "type error: expected tuple of 3, found 1-2");
    assert_eq!(term("[1|_]").get::<Vec<u8>>().unwrap_err().kind(), ErrorKind::Instantiation);
    assert_eq!(term("@(X, [X = [1|X]])").get::<Vec<u8>>().unwrap_err().kind(), ErrorKind::Type);
    assert!(Term::list(0..100_000).get::<bool>().unwrap_err().to_string().len() < 300);
}

#[test]
fn equality_and_hashing_ignore_names_and_periods() {
    let texts = [
        "f(X, Y)",
        "f(A, B)",
        "f(X, X)",
        "@(X, [X = f(X)])",
        "@(X, [X = f(f(X))])",
        "1",
        "1.0",
        "a",
        "\"a\"",
    ];
    assert_eq!(HashSet::from(texts.map(term)).len(), texts.len() - 2);
}

#[test]
fn variables_stay_shared_through_taking_apart_and_building() {
    let [left, right] = term("f(X, Y) - g(Y)").unpack("-").unwrap();
    let z = Term::var();
    let rebuilt = Term::compound("h", [Term::list([right, z.clone()]), left, z]);
    assert_eq!(rebuilt, term("h([g(Y), Z], f(X, Y), Z)"));
}

#[test]
fn the_view_tells_every_kind_of_term_apart() {
    let args = term("f(1152921504606846976, 99999999999999999999, 1.5, [], '[]', \"s\", [a])").args();
    let expected = [
        TermView::Integer(1 << 60),
        TermView::BigInteger("99999999999999999999".into()),
        TermView::Float(1.5),
        TermView::Nil,
        TermView::Atom("[]"),
        TermView::String("s"),
        TermView::Compound("[|]", vec!["a".into(), Term::nil()]),
    ];
    assert_eq!(args.iter().map(Term::view).collect::<Vec<_>>(), expected);
}

#[test]
fn deep_and_shared_terms_need_no_stack_and_do_not_explode() {
    let work = || {
        let deep = (0..100_000).fold(Term::var(), |inner, _| Term::compound("f", [inner, 1.into()]));
        assert_eq!(term(&deep.to_string()), deep);
        assert_eq!(serde_json::from_str::<Term>(&serde_json::to_string(&deep).unwrap()).unwrap(), deep);
        let shared = (0..500).fold(Term::nil(), |inner, _| Term::compound("t", [inner.clone(), inner]));
        assert_eq!(shared.canonical(), shared);
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_cyclic_term_prints_and_reads_back() {
    let knot = term("@(g(X), [X = f(X, Y, _), Y = [1|Y]])");
    assert!(knot.is_cyclic());
    assert_eq!(term(&knot.to_string()), knot);
    assert_eq!(term("@(X, [X = a])").name(), Some("@"));
    assert_eq!(knot.tie(&[("a".into(), 1.into())]), None);
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    NotDrawn,
    Circle(u8),
    Line(u8, u8),
    Both { first: Box<Shape>, second: Box<Shape> },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Id(u32);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct HTTPDrawing {
    #[serde(alias = "number")]
    id: Id,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    shapes: BTreeMap<String, Shape>,
    corner: (i8, f32),
    note: Term,
}

#[test]
fn serde_types_are_plain_terms() {
    let both = Shape::Both { first: Shape::NotDrawn.into(), second: Shape::Line(1, 2).into() };
    let shapes = BTreeMap::from([("a".into(), Shape::Circle(3)), ("b".into(), both)]);
    let drawing = HTTPDrawing { id: Id(7), title: None, shapes, corner: (1, 0.5), note: term("n(X, X)") };
    crosses(
        Serde(drawing),
        "http_drawing(7, _, [a-circle(3), b-both(not_drawn, line(1, 2))], 1-0.5, n(X, X))",
    );
    crosses(Serde(serde_json::json!({"a": [1, true], "b": "c"})), "[a-[1, true], b-c]");
}

#[test]
fn serde_refuses_other_shapes() {
    assert_eq!(refusal::<Serde<Shape>>("square(1)"), "domain error: expected shape, found square(1)");
    assert_eq!(refusal::<Serde<Shape>>("circle(1, 2)"), "type error: expected circle/1, found circle(1,2)");
    assert_eq!(
        refusal::<Serde<Shape>>("both(not_drawn)"),
        "type error: expected both/2, found both(not_drawn)"
    );
    assert_eq!(refusal::<Serde<Shape>>("circle(a)"), "type error: expected integer, found a");
    assert_eq!(refusal::<Serde<HTTPDrawing>>("f(1)"), "type error: expected http drawing, found f(1)");
}

#[test]
fn conversion_refuses_cycles_and_great_depth() {
    #[derive(Debug)]
    struct Peano;
    impl FromTerm for Peano {
        fn from_term(term: &Term) -> Result<Self, Error> {
            term.arg(0).map_or(Ok(Peano), |inner| inner.get())
        }
    }
    assert!(refusal::<Serde<Shape>>("@(X, [X = both(X, X)])").contains("expected acyclic term"));
    assert!(refusal::<Peano>("@(X, [X = s(X)])").contains("expected acyclic term"));
    let nested = |depth| {
        (0..depth)
            .fold(Term::from("not_drawn"), |inner, _| Term::compound("both", [inner, "not_drawn".into()]))
    };
    assert_eq!(nested(1000).get::<Serde<Shape>>().unwrap_err().kind(), ErrorKind::Representation);
    assert!(nested(100).get::<Serde<Shape>>().is_ok());
}

#[test]
fn the_serialized_form_is_stable() {
    let fixture = include_str!("../fixtures/term.json");
    let knot: Term = serde_json::from_str(fixture).unwrap();
    assert!(knot.is_cyclic());
    let args = knot.args();
    let plain = "[X, X, -9223372036854775808, 100000000000000000000, 1.5, -1.0Inf, '[]', \"é\", [empty()]]";
    assert_eq!(Term::list(&args[1..10]), term(plain));
    assert!(args[10].is_var() && args[10] != Term::var());
    assert_eq!(
        serde_json::to_value(&knot).unwrap(),
        serde_json::from_str::<serde_json::Value>(fixture).unwrap()
    );
}

#[test]
fn the_serialized_form_of_dicts_and_rationals_is_stable() {
    let fixture = include_str!("../fixtures/dict.json");
    let dict: Term = serde_json::from_str(fixture).unwrap();
    assert_eq!(dict.field(7), Some(term("-1r3")));
    assert_eq!(dict.field("point"), Some(term("point{}")));
    assert_eq!(dict.field("itself").as_ref(), Some(&dict));
    assert_eq!(
        serde_json::to_value(&dict).unwrap(),
        serde_json::from_str::<serde_json::Value>(fixture).unwrap()
    );

    assert_eq!(serde_json::to_string(&term("[](a)")).unwrap(), r#"[{"nil_compound":[1]},{"atom":"a"}]"#);

    let unordered = r#"[{"dict": [1, [[2, 1], [1, 2]]]}, {"atom": "a"}, {"atom": "b"}]"#;
    assert_eq!(serde_json::from_str::<Term>(unordered).unwrap(), term("a{a: b, b: a}"));
}

#[test]
fn dicts_and_rationals_are_built_viewed_and_converted() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Part {
        share: f64,
        note: Option<String>,
    }
    let third = Term::rational(-2, 6).unwrap();
    assert_eq!(third.view(), TermView::Rational((-1).into(), 3.into()));
    assert!(Term::rational(1, 0).is_err() && Term::rational(1.5, 2).is_err() && third.get::<i64>().is_err());

    let dict = Term::dict("t", [("b", 2), ("a", 1)]).unwrap();
    assert_eq!(dict, term("t{a: 1, b: 2}"));
    assert_eq!(dict.view(), TermView::Dict("t".into(), vec![("a".into(), 1.into()), ("b".into(), 2.into())]));
    assert_eq!(dict.get::<BTreeMap<String, u8>>().unwrap(), [("a".into(), 1), ("b".into(), 2)].into());
    assert!(Term::dict("t", [(1.5, 1)]).is_err());

    assert_eq!(term("_{share: 1r4}").get::<Serde<Part>>().unwrap().0, Part { share: 0.25, note: None });
    assert!(refusal::<Serde<Part>>("_{note: a}").contains("missing field `share`"));
}

#[test]
fn a_malformed_serialized_term_is_refused() {
    for (json, reason) in [
        ("[]", "at least one node"),
        (r#"[{"compound": ["f", [1]]}]"#, "node 0 refers to node 1"),
        (r#"[{"attributed": 0}]"#, "not an att/3 chain"),
        (r#"[{"number": "seven"}]"#, "node 0 is not a number"),
        (r#"[{"number": "1r0"}]"#, "node 0 is not a number"),
        (r#"[{"dict": [1, [[1, 1]]]}, "var"]"#, "the keys of node 0"),
        (r#"[{"dict": [1, [[1, 1], [1, 1]]]}, "nil"]"#, "the keys of node 0"),
        (r#"["blob"]"#, "unknown variant `blob`"),
    ] {
        let message = serde_json::from_str::<Term>(json).unwrap_err().to_string();
        assert!(message.contains(reason), "{message}");
    }
}
