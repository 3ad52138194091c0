//! Finding the clauses of an embedded library, and what most of them define, without parsing them.
//!
//! This counts on the library's layout: a clause starts in the first column, and nothing else does but
//! comments that start with `%`.

/// The text of each clause or directive, with the layout and comments that follow it.
pub(super) fn clauses(text: &str) -> impl Iterator<Item = &str> {
    let lines = [0].into_iter().chain(memchr::memchr_iter(b'\n', text.as_bytes()).map(|end| end + 1));
    let opens =
        |&start: &usize| !matches!(text.as_bytes().get(start), None | Some(b' ' | b'%' | b'\r' | b'\n'));
    let mut starts = lines.filter(opens).peekable();
    std::iter::from_fn(move || Some(&text[starts.next()?..starts.peek().copied().unwrap_or(text.len())]))
}

/// The name and arity of the predicate that a clause belongs to. `None` unless its head is plain.
pub(super) fn defined_by(clause: &str) -> Option<(&str, usize)> {
    let (name, rest) = match clause.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'').filter(|(name, _)| !name.contains('\\'))?,
        None if clause.starts_with(|first: char| first.is_ascii_lowercase()) => {
            clause.split_at(clause.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')?)
        }
        None => return None,
    };
    let (arity, rest) = if rest.starts_with('(') { count_arguments(rest)? } else { (0, rest) };
    let hidden = [(" :-", 0), (".", 0), (" -->", 2)].into_iter().find(|(neck, _)| rest.starts_with(neck))?.1;
    Some((name, arity + hidden))
}

/// Counts the arguments in the brackets that `text` starts with, and gives the text after them.
fn count_arguments(text: &str) -> Option<(usize, &str)> {
    let (mut depth, mut count) = (0, 1);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' if depth == 1 => return Some((count, &text[place + 1..])),
            b')' | b']' | b'}' => depth -= 1,
            b',' if depth == 1 => count += 1,
            b'\'' | b'"' | b'`' | b'%' => return None,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_start_in_the_first_column() {
        let found: Vec<_> = clauses("% about\n\na :-\n    b.\n% c\r\n\r\nc.\n").collect();
        assert_eq!(found, ["a :-\n    b.\n% c\r\n\r\n", "c.\n"]);
    }

    #[test]
    fn only_plain_heads_are_recognised() {
        assert_eq!(defined_by("p([A,B|_], f(A, B)) :- q."), Some(("p", 2)));
        assert_eq!(defined_by("'$p'."), Some(("$p", 0)));
        assert_eq!(defined_by("p(_) --> q."), Some(("p", 3)));
        for other in ["m:p.", "p(0',).", "p(X) = X.", "p, [a] --> q.", "X is X.", ":- p.", "'it''s'."] {
            assert_eq!(defined_by(other), None, "{other}");
        }
    }
}
