//! The help texts, found where the predicates are defined.
//!
//! A builtin's is its doc comment: `` `usage`: text ``. A library predicate's is the comment above it: one
//! or more lines of `%!  usage is det.`, and then lines of `%   text`.

use crate::machine::Builtin;
use crate::program::Source;

pub(crate) struct HelpEntry {
    pub(crate) name: String,
    pub(crate) arity: usize,
    /// The library's name, or `None` for a built-in predicate.
    pub(crate) library: Option<&'static str>,
    pub(crate) usage: String,
    pub(crate) text: String,
}

pub(crate) fn builtin_help(builtin: &Builtin) -> Option<HelpEntry> {
    let (usage, text) = builtin.help.trim().strip_prefix('`')?.split_once("`:")?;
    let mut text = text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    // In the source the text follows a colon. Here it starts a sentence.
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    Some(HelpEntry {
        name: builtin.name.into(),
        arity: builtin.arity,
        library: None,
        usage: usage.into(),
        text,
    })
}

/// The entries of embedded files. A library's parts are in the folder of its name.
pub(crate) fn library_help(sources: &[Source]) -> Vec<HelpEntry> {
    let mut entries = Vec::new();
    for source in sources {
        let is_part_of = |main: &&Source| {
            source.path.strip_prefix(main.path).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
        };
        let library =
            sources.iter().filter(is_part_of).filter_map(Source::library_name).max_by_key(|name| name.len());
        let mut lines = source.text.lines().peekable();
        while lines.peek().is_some() {
            let mut run_of = |prefix: &str| -> Vec<&str> {
                std::iter::from_fn(|| lines.next_if(|line| line.starts_with(prefix)))
                    .map(|line| line[prefix.len()..].trim())
                    .collect()
            };
            let usages = run_of("%!");
            if usages.is_empty() {
                lines.next();
                continue;
            }
            let text = run_of("%  ").join("\n");
            for usage in usages {
                let Some((name, arity)) = described(usage) else { continue };
                entries.push(HelpEntry {
                    name,
                    arity,
                    library,
                    usage: usage.trim_end_matches('.').into(),
                    text: text.clone(),
                });
            }
        }
    }
    entries
}

/// The name and arity in a line such as `name(+A, -B)// is det.` or `+A op -B is det.`
fn described(usage: &str) -> Option<(String, usize)> {
    let head = usage.rsplit_once(" is ").map_or(usage, |(head, _)| head).trim();
    let (head, extra) = head.strip_suffix("//").map_or((head, 0), |head| (head, 2));
    if let [left, operator, _] = head.split(' ').collect::<Vec<_>>()[..]
        && !left.trim_start_matches('(').contains('(')
    {
        return Some((operator.into(), 2));
    }
    let (name, arguments) = head.split_once('(').unwrap_or((head, ""));
    let mut depth = 0;
    let mut commas = 0;
    for c in arguments.chars() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ',' if depth == 0 => commas += 1,
            _ => {}
        }
    }
    let arity = if arguments.is_empty() { 0 } else { commas + 1 };
    (!name.starts_with("'$")).then(|| (name.trim_matches('\'').into(), arity + extra))
}
