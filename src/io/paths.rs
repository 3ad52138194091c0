//! File names as text. Nothing here looks at the file system.

use std::path::{Component, Path, PathBuf, is_separator};

/// The directory and the last step. Separators at the end do not count.
pub(crate) fn split(path: &str) -> (&str, &str) {
    let trimmed = path.trim_end_matches(is_separator);
    match trimmed.rsplit_once(is_separator) {
        None if trimmed.is_empty() && !path.is_empty() => (&path[..1], &path[..1]),
        None => (".", trimmed),
        Some((directory, step)) => match directory.trim_end_matches(is_separator) {
            "" => (&path[..1], step),
            directory => (directory, step),
        },
    }
}

/// The name without its extension, and the extension without its dot.
pub(crate) fn split_extension(path: &str) -> (&str, &str) {
    path.rsplit_once('.').filter(|(_, extension)| !extension.contains(is_separator)).unwrap_or((path, ""))
}

/// Removes `.` and `..` steps.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for step in path.components() {
        match step {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(step),
        }
    }
    normal
}

/// One position of a compiled wildcard pattern.
enum Step {
    /// Takes a character in one of the ranges, or with `false` one in none of them.
    Take(Vec<(char, char)>, bool),
    /// Goes on at any of these positions without taking a character.
    Fork(Vec<usize>),
}

/// A pattern with `?`, `*`, `[a-z]`, `{one,other}` and `\` escapes, matched without backtracking.
pub(crate) struct Wildcard(Vec<Step>);

impl Wildcard {
    /// The error is a bracket or a brace that is left open.
    pub(crate) fn new(pattern: &str) -> Result<Self, char> {
        let any = || Step::Take(Vec::new(), false);
        let mut steps = Vec::new();
        // For each open brace: its fork, and the positions that end its alternatives.
        let mut braces: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut chars = pattern.chars().peekable();
        while let Some(c) = chars.next() {
            let here = steps.len();
            match (c, braces.last_mut()) {
                ('?', _) => steps.push(any()),
                ('*', _) => {
                    steps.extend([Step::Fork(vec![here + 1, here + 3]), any(), Step::Fork(vec![here])])
                }
                ('[', _) => {
                    let mut ranges = Vec::new();
                    while let Some(low) = Some(chars.next().ok_or('[')?).filter(|&c| c != ']') {
                        let low = if low == '\\' { chars.next().ok_or('[')? } else { low };
                        let is_range = chars.next_if_eq(&'-').is_some();
                        let high = if is_range { chars.next_if(|&c| c != ']') } else { Some(low) };
                        ranges.push((low, high.unwrap_or(low)));
                        ranges.extend(high.is_none().then_some(('-', '-')));
                    }
                    steps.push(Step::Take(ranges, true));
                }
                ('{', _) => {
                    braces.push((here, Vec::new()));
                    steps.push(Step::Fork(vec![here + 1]));
                }
                (',', Some((_, ends))) => {
                    ends.push(here);
                    steps.push(Step::Fork(Vec::new()));
                }
                ('}', Some(_)) => {
                    let (fork, ends) = braces.pop().ok_or('{')?;
                    steps[fork] = Step::Fork(ends.iter().chain([&fork]).map(|before| before + 1).collect());
                    ends.into_iter().for_each(|end| steps[end] = Step::Fork(vec![here]));
                }
                _ => {
                    let c = if c == '\\' { chars.next().unwrap_or(c) } else { c };
                    steps.push(Step::Take(vec![(c, c)], true));
                }
            }
        }
        if braces.is_empty() { Ok(Self(steps)) } else { Err('{') }
    }

    pub(crate) fn matches(&self, text: &str) -> bool {
        let mut reached = self.reach(vec![0]);
        for c in text.chars() {
            let takes = |step: &Step| {
                matches!(step, Step::Take(ranges, inside)
                    if ranges.iter().any(|&(low, high)| (low..=high).contains(&c)) == *inside)
            };
            reached = self.reach(
                (0..self.0.len()).filter(|&at| reached[at] && takes(&self.0[at])).map(|at| at + 1).collect(),
            );
        }
        reached[self.0.len()]
    }

    /// The positions that forks lead to from `pending`.
    fn reach(&self, mut pending: Vec<usize>) -> Vec<bool> {
        let mut reached = vec![false; self.0.len() + 1];
        while let Some(at) = pending.pop() {
            if let (false, Some(Step::Fork(targets))) =
                (std::mem::replace(&mut reached[at], true), self.0.get(at))
            {
                pending.extend(targets);
            }
        }
        reached
    }
}
