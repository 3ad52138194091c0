//! One line of English for a thrown term, made without running Prolog.

use std::fmt::{self, Display, Formatter, Write};

use crate::term::{Term, TermView, atoms};

/// The bytes of a culprit that a message shows.
const SHOWN: usize = 200;

/// A term, cut short if it is long.
pub(crate) struct Brief<'a>(pub(crate) &'a Term);

struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = text.floor_char_boundary(SHOWN - self.0.len());
        self.0.push_str(&text[..end]);
        if end == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}

impl Display for Brief<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut text = Bounded(String::new());
        // With a precision, a long integer is left out instead of being turned into digits.
        let is_whole = write!(text, "{:.1$}", self.0, SHOWN + 1).is_ok();
        write!(f, "{}{}", text.0, if is_whole { "" } else { "..." })
    }
}

/// An atom such as `zero_divisor` as words, or any other term in brief.
fn words(term: &Term) -> String {
    term.as_str().map_or_else(|| Brief(term).to_string(), |text| text.replace('_', " "))
}

/// A place in a file or a stream, with its column counted from 1.
pub(crate) fn describe_place(term: &Term) -> Option<String> {
    let [source, line, before, _] = term.unpack("file").or_else(|| term.unpack("stream"))?;
    let TermView::Integer(before) = before.view() else { return None };
    let (line, column) = (Brief(&line), before.saturating_add(1));
    Some(match source.as_str() {
        Some(file) if term.name() == Some("file") => format!("{file}:{line}:{column}"),
        _ => format!("line {line}, column {column}"),
    })
}

pub(super) fn describe(ball: &Term, f: &mut Formatter<'_>) -> fmt::Result {
    let Some([formal, context]) = ball.unpack_atom(atoms::ERROR) else {
        return write!(f, "unhandled exception: {}", Brief(ball));
    };
    let [source, remark] = context.unpack_atom(atoms::CONTEXT).unwrap_or_else(|| [Term::var(), Term::var()]);
    if let Some(place) = describe_place(&context).or_else(|| describe_place(&source)) {
        write!(f, "{place}: ")?;
    } else if !source.is_var() {
        write!(f, "{}: ", Brief(&source))?;
    }
    match remark.as_str() {
        Some(remark) if formal.name() == Some("syntax_error") => write!(f, "syntax error: {remark}"),
        Some(remark) if let Some([expected, found]) = row_arities(&formal) => {
            write!(f, "expected {} fields in this row, found {}; {remark}", Brief(&expected), Brief(&found))
        }
        Some(remark) => describe_formal(&formal, f).and_then(|()| write!(f, " ({remark})")),
        None => describe_formal(&formal, f),
    }
}

/// The expected and the actual length of a row that has the wrong one.
fn row_arities(formal: &Term) -> Option<[Term; 2]> {
    let [domain, found] = formal.unpack("domain_error")?;
    domain.unpack("row_arity").map(|[expected]| [expected, found])
}

fn describe_formal(formal: &Term, f: &mut Formatter<'_>) -> fmt::Result {
    match (formal.name().unwrap_or_default(), &formal.args()[..]) {
        ("instantiation_error", []) => f.write_str("instantiation error: expected a value, found a variable"),
        ("uninstantiation_error", [culprit]) => write!(f, "expected a variable, found {}", Brief(culprit)),
        _ if let Some([expected, found]) = row_arities(formal) => {
            write!(
                f,
                "expected {} fields in this row, found {}; match_arity(false) allows that",
                Brief(&expected),
                Brief(&found)
            )
        }
        (name @ ("type_error" | "domain_error"), [expected, culprit]) => {
            write!(f, "{}: expected {}, found {}", name.replace('_', " "), words(expected), Brief(culprit))
        }
        ("existence_error", [kind, culprit]) if kind.as_str() == Some("source_sink") => {
            write!(f, "cannot find the file {}", Brief(culprit))
        }
        ("existence_error", [kind, goal]) if kind.as_str() == Some("matching_rule") => {
            write!(f, "no rule matches {}", Brief(goal))
        }
        ("existence_error", [kind, key, dict]) if kind.as_str() == Some("key") => {
            write!(f, "there is no key {} in {}", Brief(key), Brief(dict))
        }
        ("determinism_error", [culprit, _, found, _]) => {
            let fault = if found.as_str() == Some("fail") { "failed" } else { "left a choicepoint" };
            write!(f, "{} must have exactly one solution, but {fault}", Brief(culprit))
        }
        ("duplicate_key", [key]) => write!(f, "the key {} comes twice", Brief(key)),
        ("existence_error", [kind, culprit, ..]) => write!(f, "unknown {} {}", words(kind), Brief(culprit)),
        ("permission_error", [action, kind, culprit]) => {
            write!(f, "no permission to {} {} {}", words(action), words(kind), Brief(culprit))
        }
        ("resource_error", [resource]) if resource.as_str() == Some("memory") => {
            f.write_str("the memory limit was exceeded")
        }
        ("resource_error", [resource]) => write!(f, "not enough resources: {}", words(resource)),
        ("representation_error", [what]) if matches!(what.as_str(), Some("encoding" | "time")) => {
            f.write_str("cannot represent the value")
        }
        ("representation_error", [limit]) => {
            write!(f, "cannot represent the value: it exceeds {}", words(limit))
        }
        ("syntax_error", [problem])
            if let Some([detail]) = problem.unpack("csv").or_else(|| problem.unpack("json")) =>
        {
            write!(
                f,
                "syntax error in {}: {}",
                problem.name().unwrap_or_default().to_uppercase(),
                detail
                    .as_str()
                    .filter(|text| text.contains(' '))
                    .map_or_else(|| words(&detail), String::from)
            )
        }
        ("io_error", [action, subject]) => write!(f, "cannot {} {}", words(action), Brief(subject)),
        ("timeout_error", [action, subject]) => {
            write!(f, "timed out waiting to {} {}", words(action), Brief(subject))
        }
        ("process_error", [program, status]) => write!(f, "{} ended with {}", Brief(program), Brief(status)),
        ("socket_error", [_, reason]) => write!(f, "socket error: {}", words(reason)),
        ("format", [problem]) => f.write_str(&words(problem)),
        ("format_argument_type", [letter, culprit]) => {
            write!(f, "~{} cannot write {}", words(letter), Brief(culprit))
        }
        (name @ ("syntax_error" | "evaluation_error"), [problem]) => {
            write!(f, "{}: {}", name.replace('_', " "), words(problem))
        }
        ("rust_error" | "io_error", [message]) if let Some(message) = message.as_str() => {
            f.write_str(message)
        }
        _ => write!(f, "error: {}", Brief(formal)),
    }
}
