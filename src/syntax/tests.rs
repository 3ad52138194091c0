//! Examples of reading and writing, and the law that ties them: what is written reads back.

use super::*;
use crate::arithmetic::fraction;
use crate::term::{Arena, Cell, Number, atoms};

/// The text of a term with its variables named in order.
fn written(arena: &Arena, term: Cell, options: WriteOptions<'_>) -> String {
    let variables = arena.graph().variables(term);
    let names: Vec<String> = (0..variables.len()).map(|index| format!("V{index}")).collect();
    let names: Vec<_> = variables.into_iter().zip(names.iter().map(String::as_str)).collect();
    let mut text = String::new();
    write_term(&mut text, arena.graph(), term, &WriteOptions { variable_names: &names, ..options }).unwrap();
    text
}

fn canonical() -> WriteOptions<'static> {
    WriteOptions { quoted: true, ignore_ops: true, ..WriteOptions::default() }
}

fn rewritten(text: &str, options: WriteOptions<'_>) -> String {
    let mut arena = Arena::default();
    let clause =
        read_term(text, &mut arena, &ReadOptions::default()).unwrap_or_else(|e| panic!("{text}: {e}"));
    written(&arena, clause.term, options)
}

#[test]
fn text_reads_as_the_right_term() {
    for (text, term) in [
        ("a:-b,c;d", ":-(a,;(','(b,c),d))"),
        ("1-2-3^4^5", "-(-(1,2),^(3,^(4,5)))"),
        ("[- 1, -1, -(1), a- 1, a -1, - a]", "[-(1),-1,-(1),-(a,1),-(a,1),-(a)]"),
        ("[-, - = -, \\+ = a, f(:-, -)|dynamic]", "[-,=(-,-),=(\\+,a),f(:-,-)|dynamic]"),
        ("dynamic mod/2, a/1", "dynamic(','(/(mod,2),/(a,1)))"),
        ("f(a:-b, (c|d), {x,y}, g())", "f(:-(a,b),'|'(c,d),{','(x,y)},g())"),
        ("[0x1F,0o17,0b101,0'a,0''',0' ,0'\\n,36'z,1_000,1 000]", "[31,15,5,97,39,32,10,35,1000,1000]"),
        ("[1.5e3,1e10,1.0Inf,-1.0Inf,1.5NaN,1.0e-7]", "[1500.0,10000000000.0,1.0Inf,-1.0Inf,1.5NaN,1.0e-7]"),
        ("[-9223372036854775808,0x10000000000000000]", "[-9223372036854775808,18446744073709551616]"),
        ("'a''b\\x41\\\\101\\\\u00e9\\s\\\nc\\c  d'", "'a\\'bAAé cd'"),
        ("f(`ab`, \"a\r\nb\", [], '[]', X, _, X)", "f([97,98],\"a\\nb\",[],'[]',V0,V1,V0)"),
        ("% c\ra", "a"),
        ("é(É,\u{a0}∀) /* c */ % d", "é(V0,∀)"),
    ] {
        assert_eq!(rewritten(text, canonical()), term);
    }
}

#[test]
fn operators_are_written_with_the_least_punctuation() {
    for text in [
        "1-(2-3)",
        "- 1",
        "- -a",
        "1- -1",
        "- (-)",
        "\\+ (a,b)",
        "(- 1)^2",
        "-1^2",
        "f((a:-b))",
        "(a,b)mod(c,d)",
        "a mod -1",
        "f(x)mod[a]",
        "a=(\\+)",
        "[-]",
        "a:-b,c;d",
        "- (2+3)",
        "{a,b}",
        "'/*'+('.')",
        "1.0e+22",
    ] {
        assert_eq!(rewritten(text, WriteOptions::quoted()), text);
    }
}

#[test]
fn max_depth_shortens() {
    let options = WriteOptions { max_depth: 3, ..WriteOptions::quoted() };
    assert_eq!(rewritten("[1,2,3,4]", options), "[1,2|...]");
    assert_eq!(rewritten("f(g(h(i)),b)", options), "f(g(h(...)),b)");
    assert_eq!(rewritten("a+b+c+d+e", options), "... + ... + d+e");
}

#[test]
fn cycles_are_written_as_equations() {
    let mut arena = Arena::default();
    let tail = arena.var();
    let list = arena.list_with_tail([Cell::int(1), Cell::int(2)], tail);
    arena.cells[tail.offset()] = list;
    assert_eq!(written(&arena, list, WriteOptions::quoted()), "@(S_1,[S_1=[1,2|S_1]])");
}

#[test]
fn errors_have_a_place_and_reading_goes_on() {
    let text = "a b.\nok.\nf(x.\n é = ‘x’.\na = b = c.\np('open).\nq('x').\n'\\q'.\nlast";
    let (mut reader, mut arena) = (Reader::new(text), Arena::default());
    let outcomes = std::iter::from_fn(|| reader.read(&mut arena, &ReadOptions::default()).transpose());
    let found: Vec<_> = outcomes
        .map(|outcome| {
            outcome.map_or_else(|e| (e.problem.name(), e.position), |clause| ("read", clause.position))
        })
        .map(|(name, position)| (name, position.line, position.column))
        .collect();
    let expected = [
        ("operator_expected", 1, 3),
        ("read", 2, 1),
        ("close_parenthesis_expected", 3, 4),
        ("typographic_quote", 4, 6),
        ("operator_clash", 5, 7),
        ("end_of_file_in_quoted", 6, 3),
        ("read", 7, 1),
        ("undefined_char_escape", 8, 2),
        ("end_of_file", 9, 5),
    ];
    assert_eq!(found, expected);
}

#[test]
fn the_scanner_waits_for_a_real_full_stop() {
    let text = "a('x. \ny', 0'., 0''', 16'f, % no.\n/* no. \n*/ 1.5, X =.. Y). b.";
    let mut scanner = ClauseScanner::default();
    let found = (0..text.len()).find_map(|arrived| scanner.find_end(&text[..arrived]));
    assert_eq!(found, Some(text.len() - 3));
}

#[test]
fn the_scanner_passes_over_plain_text() {
    for clause in [
        "f(a, [b|c]) :- g(0'(, 0'., 1.5).",
        "a('(', \"). \", b) /* ), . */ + c.",
        "f(x) = '.' % ). \n.",
        "a b c.",
    ] {
        let text = format!("{clause} next(one).");
        assert_eq!(ClauseScanner::default().find_end(&text), Some(clause.len()), "{clause}");
    }
}

#[test]
fn a_number_must_be_the_whole_text() {
    assert_eq!(parse_number(" /**/-12").ok().unwrap(), Some(Number::Int(-12)));
    assert_eq!(parse_number("+0'a").ok().unwrap(), Some(Number::Int(97)));
    for text in ["", "1 ", "- 1", "1.", "0x", "1e", "a", "1 2", "0'"] {
        assert_eq!(parse_number(text).ok().unwrap(), None, "{text}");
    }
}

#[test]
fn depth_needs_no_native_stack() {
    const DEPTH: usize = 200_000;
    for (open, close) in [("f(", ")"), ("[", "]"), ("a^", ""), ("", "+a"), ("{", "}")] {
        let text = format!("{}a{}", open.repeat(DEPTH), close.repeat(DEPTH));
        assert!(rewritten(&text, WriteOptions::quoted()) == text);
    }
}

#[test]
fn grammar_rules_become_clauses() {
    for (rule, clause) in [
        ("a-->[x],b", "a(V0,V1):-V0=[x|V2],b(V2,V1)"),
        ("a,[x]-->\"b\"|{c}", "a(V0,V1):-(V0=[98|V2];c,V2=V0),V1=[x|V2]"),
        ("m:a(X)--> \\+n:b,X", "m:a(V0,V1,V2):-(\\+n:b(V1,V3),V4=V1),phrase(V0,V4,V2)"),
    ] {
        let mut arena = Arena::default();
        let rule = read_term(rule, &mut arena, &ReadOptions::default()).unwrap().term;
        let translated = grammar::translate_rule(&mut arena, rule, usize::MAX).ok().unwrap();
        assert_eq!(written(&arena, translated, WriteOptions::quoted()), clause);
    }
}

const NAMES: &[&str] = &[
    "a", "e", "x", "mod", "dynamic", "-", "+", "*", "=", "\\+", ":-", "^", "$", ";", "!", "a b", "A", "é",
    "∀", ".", "/*", "", "'", "\n", "\\", ",", "|", "{}", "[]", "[|]",
];

fn random_term(random: &mut fastrand::Rng, arena: &mut Arena, variables: &[Cell], depth: u32) -> Cell {
    let name = arena.intern(NAMES[random.usize(..NAMES.len())]);
    match random.u32(..if depth == 0 { 7 } else { 24 }) {
        0 => Cell::int(random.i64(-3..40)),
        1 => arena.int(random.i64(..)),
        2 => arena.float(f64::from_bits(random.u64(..))),
        3 => variables[random.usize(..variables.len())],
        4 => arena.string(
            &(0..3).map(|_| random.char('\0'..'\u{2100}')).chain(name.text().chars()).collect::<String>(),
        ),
        5 if random.bool() => Cell::NIL,
        5 => arena.number(&fraction(random.i128(..).into(), random.u8(1..).into()).ok().unwrap().into()),
        8 | 9 => {
            let tag = [Cell::atom(name), Cell::NIL, variables[0], Cell::int(1)][random.usize(..4)];
            let mut pairs = Vec::new();
            for _ in 0..random.usize(..3) {
                let name = arena.atom(NAMES[random.usize(..NAMES.len())]);
                let key = [name, name, Cell::NIL, Cell::int(random.i64(-3..3))][random.usize(..4)];
                pairs.push((key, random_term(random, arena, variables, depth - 1)));
            }
            arena.dict(tag, &mut pairs).unwrap_or(tag)
        }
        6 | 7 => Cell::atom(name),
        shape => {
            let arity = [0, 1, 1, 1, 2, 2, 2, 3][shape as usize % 8];
            let args: Vec<Cell> =
                (0..arity).map(|_| random_term(random, arena, variables, depth - 1)).collect();
            arena.compound(if random.u32(..12) == 0 { atoms::CONS } else { name }, &args)
        }
    }
}

#[test]
fn what_is_written_reads_back_under_any_operators() {
    let definable = &NAMES[..NAMES.len() - 5];
    for seed in 0..20_000 {
        let (mut random, mut arena) = (fastrand::Rng::with_seed(seed), Arena::default());
        let mut table = Operators::default();
        for _ in 0..seed % 3 * 12 {
            let priority = [0, 1, 200, 200, 500, 999, 1000, 1200][random.usize(..8)];
            let name = arena.intern(definable[random.usize(..definable.len())]);
            table.define(priority, OpKind::ALL[random.usize(..7)], name);
        }
        let operators = &[&table];
        let variables = [arena.var(), arena.var()];
        let term = random_term(&mut random, &mut arena, &variables, 4);
        let (ignore_ops, spacing) = (seed % 7 == 0, random.bool());
        let text = written(
            &arena,
            term,
            WriteOptions { operators, ignore_ops, spacing, full_stop: true, ..canonical() },
        );
        let read = read_term(&text, &mut arena, &ReadOptions { operators, ..ReadOptions::default() });
        let back = read.unwrap_or_else(|error| panic!("seed {seed}: {text}: {error}")).term;
        assert_eq!(
            written(&arena, back, canonical()),
            written(&arena, term, canonical()),
            "seed {seed}: {text}"
        );
    }
}

#[test]
fn any_text_is_read_to_its_end() {
    let pieces = [
        "0'", "1", "'", "\"", "\\", "x", "(", ")", "[", "]", "{", "|", ",", ". ", "-", "é", "/*", "\n", "_",
        "e", "r", ":", ".", "}", "١",
    ];
    for seed in 0..20_000 {
        let (mut random, mut arena) = (fastrand::Rng::with_seed(seed), Arena::default());
        let text: String = (0..10).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let mut reader = Reader::new(&text);
        let outcomes = std::iter::from_fn(|| reader.read(&mut arena, &ReadOptions::default()).transpose());
        assert!(outcomes.take(20).count() <= 10, "{text:?}");
        assert_eq!(reader.position().offset, text.len(), "{text:?}");
    }
}
