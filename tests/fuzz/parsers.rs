//! Every parser gives a result or its own kind of error, and what it accepts survives a round trip.

use fastrand::Rng;
use hornpipe::{Error, ErrorKind, Limits, Prolog, Query, Term};
use serde_json::Value;

use super::{pick, rounds, seeded};

/// Texts made of `tokens`, half of them by damaging one of the well-formed `samples`.
fn texts(quick: u64, samples: &'static [&str], tokens: &'static [&str]) -> impl Iterator<Item = String> {
    let mut rng = seeded();
    (0..rounds(quick)).map(move |_| {
        let (start, edits) = if rng.bool() { (pick(&mut rng, samples), 3) } else { ("", 9) };
        let mut text = start.to_owned();
        for _ in 0..rng.usize(..=edits) {
            let from = text.floor_char_boundary(rng.usize(..=text.len()));
            let to = text.floor_char_boundary(from + pick(&mut rng, &[0, 0, 0, 1, 3]));
            let at = if start.is_empty() { text.len()..text.len() } else { from..to };
            text.replace_range(at, pick(&mut rng, tokens));
        }
        text
    })
}

fn prepare(goal: &str) -> Query {
    let prolog = Prolog::builder().sandboxed().error_output(std::io::sink()).build();
    prolog.query(goal).unwrap().limits(Limits::default().memory(16 << 20))
}

fn result(query: &Query, text: &str) -> Result<Term, Error> {
    let answer = query.clone().bind("Text", Term::string(text)).first()?;
    answer.unwrap_or_else(|| panic!("the check failed for {text:?}")).get("Result")
}

fn formal(error: &Error) -> String {
    assert!(!matches!(error.kind(), ErrorKind::Panic), "{error}");
    error.term().arg(0).and_then(|formal| formal.name().map(str::to_owned)).unwrap_or_default()
}

#[test]
fn terms_that_are_read_are_written_so_that_they_read_back() {
    const SAMPLES: &[&str] = &[
        "p(X, [a,b|T], \"s\\n\") :- \\+ q(X), (X = -1 ; X is - 2 ** 0'a -> {T})",
        "- - (1) + f(:-, (a,b), 'it''s', `c`) * 1.5e10 - 0x1F /* c */ % d",
        "[(dynamic a/1), -(-), 1 - 2 - 3, 2^3^4, '\\x41\\', f(), '[]', {}(x), a:b:c]",
        "T{b: -1r3, 2: t{}, 'a b': (x, y)}.put(a/b, X.1).c - - {k: 0b1 0}",
    ];
    #[rustfmt::skip]
    const TOKENS: &[&str] = &[
        "", " ", " ", "\n", "(", ")", "(", ")", "[", "]", "{", "}", ",", "|", ".", "'", "\"", "`", "\\", "%", "/*", "*/",
        "a", "f(", "X", "_", "é", "É", "😀", "\u{a0}", "’", "\0", "0", "1", "0'", "0x", "36'", "1.0", "e", "Inf", "NaN", "1_0",
        "-", "+", "*", "^", ":-", "-->", "\\+", "=", ";", "->", "!", "$", "dynamic", "mod", "is", "\\x", "\\u00", "\\c",
        "99999999999999999999", "'[|]'", "'{}'", "[]", "t{", "_{", ":", "r", "1r2", ".a", "١",
    ];
    for text in texts(20_000, SAMPLES, TOKENS) {
        let Ok(term) = text.parse::<Term>() else { continue };
        let written = term.to_string();
        assert_eq!(written.parse::<Term>().ok().as_ref(), Some(&term), "{text:?} was written as {written:?}");
        assert_eq!(
            serde_json::from_value::<Term>(serde_json::to_value(&term).unwrap()).unwrap(),
            term,
            "{text:?}"
        );
    }
}

#[test]
fn templates_give_text_or_an_error_about_their_arguments() {
    const SAMPLES: &[&str] = &["~w~t~20|~a~n", "~`-t~*+~2f ~D ~8r", "~s~N~c~i~q~~", "~p~t~e~t~9+~g~I"];
    #[rustfmt::skip]
    const TOKENS: &[&str] = &[
        "", "~", "~", "~", "~t", "~|", "~+", "~w", "~d", "`", "*", ":", "0", "1", "7", "40", "70000", "99999999999999999999",
        "a", "c", "d", "D", "e", "f", "g", "i", "I", "k", "n", "N", "p", "q", "r", "R", "s", "t", "w", "W", "@", "|", "+",
        "\n", "\t", "\x08", "é", "😀",
    ];
    let query = prepare(
        "member(Value, [3, -1.0e300, -22r7, é, 99999999999999999999]), between(0, 5, Count), length(Arguments, Count),
         maplist(=(Value), Arguments), catch((format(string(_), Text, Arguments), Result = none), error(Result, _), true)",
    );
    let expected = "none format format_argument_type existence_error domain_error type_error resource_error representation_error";
    for text in texts(400, SAMPLES, TOKENS) {
        for answer in query.clone().bind("Text", Term::string(&text)) {
            let formal: Term =
                answer.unwrap_or_else(|error| panic!("{text:?}: {error}")).get("Result").unwrap();
            assert!(expected.split(' ').any(|name| Some(name) == formal.name()), "{text:?}: {formal}");
        }
    }
}

#[test]
fn rows_that_are_read_are_written_so_that_they_read_back() {
    const SAMPLES: &[&str] =
        &["a,b\r\n1,\"x,\"\"y\"\"\"\r\n", "name;price\ntea;1,5\n\n", "\"a\"\t\"2\"\n\"b\nc\"\t3.5"];
    const TOKENS: &[&str] = &[
        "", ",", ",", ";", "\t", "\"", "\"", "\n", "\r", " ", "a", "é", "1", "0", ".5", "-", "e9", "sep=",
        "\u{feff}",
    ];
    let query = prepare(
        "open_string(Text, In), csv_read_stream(In, Result, [match_arity(false)]), phrase(csv(Result), Codes),
         phrase(csv(Back, [match_arity(false)]), Codes), Back == Result",
    );
    for text in texts(3_000, SAMPLES, TOKENS) {
        if let Err(error) = result(&query, &text) {
            assert_eq!(formal(&error), "syntax_error", "{text:?}");
        }
    }
}

/// Integers beyond 64 bits and the sign of an integer zero are all that the two may differ in.
fn same_json(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Number(a), Value::Number(b)) => {
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= a.abs() * 1e-14)
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_json(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| same_json(a, b))
        }
        _ => ours == theirs,
    }
}

#[rustfmt::skip]
const JSON_TOKENS: &[&str] = &[
    "", " ", "\n", "[", "]", "{", "}", ",", ":", "\"", "\"k\"", "\\", "\\u", "d83d", "\\ude00", "\\n", "0", "1", "7", "-", ".",
    "e", "E+", "true", "null", "fals", "é", "\x01", "</", "99999999999999999999",
];

#[test]
fn json_that_is_read_as_dicts_is_written_so_that_it_reads_back() {
    let query = prepare(
        "atom_json_dict(Text, Dict, [tag(a)]), atom_json_dict(Written, Dict, [tag(a), width(20)]),
         atom_json_dict(Written, Back, [tag(a)]), ( Back =@= Dict -> Result = same ; Result = Written )",
    );
    for text in texts(2_000, &[r#"{"b": [1, {"a": "t", "c": null}, {}], "1": {"a": -2.5}}"#], JSON_TOKENS) {
        match result(&query, &text) {
            Ok(outcome) => assert_eq!(outcome.as_str(), Some("same"), "{text:?}"),
            Err(error) => {
                assert!(matches!(&*formal(&error), "syntax_error" | "duplicate_key"), "{text:?}: {error}")
            }
        }
    }
}

#[test]
fn json_is_read_and_written_as_serde_json_does() {
    const SAMPLES: &[&str] = &[
        r#"{"a": [1, -2.5e3, true, null], "b": {"c": "x\n\u00e9\ud83d\ude00"}}"#,
        r#"[[], {}, "", 0, [[0.5]]]"#,
    ];
    let query = prepare("atom_json_term(Text, Term, []), atom_json_term(Result, Term, [width(20)])");
    for text in texts(5_000, SAMPLES, JSON_TOKENS) {
        match (result(&query, &text), serde_json::from_str::<Value>(&text)) {
            (Ok(written), Ok(theirs)) => {
                let ours = serde_json::from_str(written.as_str().unwrap()).unwrap();
                assert!(same_json(&ours, &theirs), "{text:?} was written as {written}");
            }
            (Err(error), Err(_)) => assert_eq!(formal(&error), "syntax_error", "{text:?}"),
            (ours, theirs) => panic!("{text:?}: {ours:?}, but serde_json gives {theirs:?}"),
        }
    }
}

/// A node whose references may point anywhere, itself and past the end included.
fn node(rng: &mut Rng, count: usize) -> Value {
    let name = pick(rng, &["f", "[|]", "[]", "att", "", "1", "-0", "1.5", "inf", "99999999999999999999"]);
    let references: Vec<usize> = (0..rng.usize(..4)).map(|_| rng.usize(..=count * 9) / 9).collect();
    match rng.u8(..12) {
        0 => "var".into(),
        1 => "nil".into(),
        2 => serde_json::json!({ "attributed": rng.usize(..=count) }),
        3 => serde_json::json!({ "integer": rng.i64(..) >> rng.u8(..64) }),
        4 => serde_json::json!({ "float": f64::from(rng.i16(..)) / 4.0 }),
        5 | 6 => serde_json::json!({ pick(rng, &["number", "atom", "string"]): name }),
        _ => serde_json::json!({ "compound": [name, references] }),
    }
}

#[test]
fn serialized_terms_that_are_accepted_survive_the_machine_and_a_round_trip() {
    let query =
        prepare("copy_term(In, Out), garbage_collect, term_attvars(Out, _), \\+ \\+ copy_term_nat(Out, _)");
    let mut rng = seeded();
    let mut accepted = 0;
    for _ in 0..rounds(3_000) {
        let count = rng.usize(..6);
        let nodes = Value::Array((0..count).map(|_| node(&mut rng, count)).collect());
        let Ok(term) = serde_json::from_value::<Term>(nodes.clone()) else { continue };
        accepted += 1;
        let again: Term = serde_json::from_str(&serde_json::to_string(&term).unwrap()).unwrap();
        assert!(again == term && !term.to_string().is_empty(), "{nodes}");
        let answer =
            query.clone().bind("In", term.clone()).first().unwrap_or_else(|error| panic!("{nodes}: {error}"));
        assert!(answer.unwrap().get::<Term>("Out").unwrap() == term, "{nodes}");
    }
    assert!(accepted > 100, "only {accepted} inputs were terms");
}
