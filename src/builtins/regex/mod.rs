//! Compiling and matching regular expressions, for `library(pcre)`.
//!
//! The engine never backtracks, so a search takes time in proportion to the text and the pattern.

mod translate;

use std::ops::Range;

use parking_lot::Mutex;
use regex_automata::meta::{BuildError, Cache, Regex};
use regex_automata::util::captures::Captures;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input};

use self::translate::{Group, Newline, Refusal, Syntax, translate};
use super::arguments::{Held, Kind, Natural, Out};
use super::options::Options;
use super::text::{BYTES_PER_INFERENCE, Form, proper_text};
use crate::error::Throw;
use crate::limits::{Reservation, fits, poll};
use crate::machine::Machine;
use crate::term::{Blob, Cell, Handle, atoms};

/// The largest automaton, in bytes. Building one cannot be interrupted.
const LARGEST: usize = 4 << 20;

/// What parsing may take for each byte of a pattern.
const PARSED_SIZE: usize = 256;

/// The bytes of states that the lazy automaton keeps between searches.
const CACHE_CAPACITY: usize = 256 << 10;

struct Pattern {
    regex: Regex,
    /// The engine's groups after the first, which is the whole match.
    groups: Vec<Group>,
    is_anchored: bool,
    /// The working memory of the last search.
    spare: Mutex<Option<(Cache, Reservation)>>,
}

impl Blob for Pattern {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for Pattern {
    const NAME: &'static str = "regex";
}

impl From<Refusal> for Throw {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Malformed(problem) => Self::syntax(problem),
            Refusal::Unsupported(feature) => Self::existence("regex_feature", feature)
                .because("patterns are matched without backtracking, which rules this out"),
        }
    }
}

fn build_error(error: &BuildError) -> Throw {
    match error.syntax_error() {
        // The lines before the last show the translated pattern, which the program never wrote.
        Some(error) => Throw::syntax(error.to_string().rsplit("error: ").next().unwrap_or_default()),
        None => Throw::resource("memory").because("the regular expression is too large"),
    }
}

impl Pattern {
    fn new(m: &Machine, text: &str, options: &Options) -> Result<Self, Throw> {
        let flag = |name, default| Ok::<_, Throw>(options.get(m, name)?.unwrap_or(default));
        let newlines =
            [("lf", Newline::Lf), ("cr", Newline::Cr), ("nul", Newline::Nul), ("anycrlf", Newline::AnyCrLf)];
        let dialect = Syntax {
            extended: flag("extended", false)?,
            multiline: flag("multiline", false)?,
            literal: flag("literal", false)?,
            unicode_classes: flag("ucp", false)?,
            dollar_only_at_end: flag("dollar_endonly", false)?,
            plain_groups_capture: flag("auto_capture", true)?,
            newline: options.choose("newline", &newlines)?.unwrap_or(Newline::Lf),
        };
        m.ensure_room(text.len().saturating_mul(PARSED_SIZE))?;
        let (mut source, groups) = translate(text, dialect)?;
        if flag("endanchored", false)? {
            source = format!(r"(?:{source})\z");
        }
        if source.len() > LARGEST / 64 {
            return Err(Throw::resource("memory").because("the regular expression is too long"));
        }
        let syntax = syntax::Config::new()
            .case_insensitive(flag("caseless", false)?)
            .dot_matches_new_line(flag("dotall", false)?)
            .swap_greed(!flag("greedy", true)?)
            .multi_line(dialect.multiline)
            .crlf(dialect.newline == Newline::AnyCrLf)
            .line_terminator(dialect.newline.terminator())
            .nest_limit(100);
        // The engine builds several automata, each within the limit.
        let limit = (0..16).map(|halvings| LARGEST >> halvings).find(|&size| fits(4 * size)).unwrap_or(0);
        let config = Regex::config()
            .nfa_size_limit(Some(limit))
            .onepass_size_limit(Some(limit / 4))
            .hybrid_cache_capacity(CACHE_CAPACITY)
            .line_terminator(dialect.newline.terminator());
        let built = Regex::builder().syntax(syntax).configure(config).build(&source);
        let regex = built.map_err(|error| build_error(&error))?;
        Ok(Self { regex, groups, is_anchored: flag("anchored", false)?, spare: Mutex::default() })
    }

    fn size(&self) -> usize {
        // The engine leaves its own structures and its pool out of its count.
        const UNCOUNTED: usize = 8 << 10;
        UNCOUNTED + self.regex.memory_usage() + self.groups.iter().map(Group::size).sum::<usize>()
    }

    fn with_cache<T>(&self, m: &Machine, search: impl FnOnce(&mut Cache) -> T) -> Result<T, Throw> {
        let spare = self.spare.lock().take();
        if spare.is_none() {
            // A simulation keeps the groups' positions for each state, and a state takes about 24 bytes.
            m.ensure_room(self.regex.memory_usage().saturating_mul(self.groups.len()) / 2)?;
        }
        let (mut cache, mut charge) =
            spare.unwrap_or_else(|| (self.regex.create_cache(), Reservation::new(0)));
        let found = search(&mut cache);
        charge.resize(cache.memory_usage());
        *self.spare.lock() = Some((cache, charge));
        Ok(found)
    }

    /// Where each of the program's groups matched, from the whole match to the last group that took part.
    fn spans(&self, captures: &Captures) -> Vec<Option<Range<usize>>> {
        let groups = || (1..).zip(&self.groups).map(|(index, group)| (captures.get_group(index), group));
        let dollars = groups().filter(|(_, group)| matches!(group, Group::Dollar));
        let end = dollars.filter_map(|(span, _)| Some(span?.start)).min().unwrap_or(usize::MAX);
        let own = groups().filter(|(_, group)| !matches!(group, Group::Dollar)).map(|(span, _)| span);
        let all = [captures.get_group(0)].into_iter().chain(own);
        let mut spans: Vec<_> =
            all.map(|span| span.map(|span| span.start.min(end)..span.end.min(end))).collect();
        spans.truncate(spans.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
        spans
    }
}

/// The text to search. An end that is not to count as the end of a line has a character beyond it.
struct Subject {
    padded: String,
    own: Range<usize>,
    start: usize,
    anchored: Anchored,
}

impl Subject {
    fn new(m: &mut Machine, pattern: &Pattern, text: Cell, options: Cell) -> Result<Self, Throw> {
        let options = Options::parse(m, options, "option")?;
        let padding = |name| Ok::<_, Throw>(if options.get(m, name)? == Some(false) { " " } else { "" });
        let (before, after, text) = (padding("bol")?, padding("eol")?, proper_text(m.graph(), text)?);
        let offset = match options.get(m, "start")? {
            None | Some(Natural(0)) => 0,
            Some(Natural(start)) => {
                text.char_indices().nth(start).ok_or_else(|| Throw::domain("offset", start as i64))?.0
            }
        };
        let is_anchored = pattern.is_anchored || options.get(m, "anchored")? == Some(true);
        let subject = Self {
            padded: [before, &text, after].concat(),
            own: before.len()..before.len() + text.len(),
            start: before.len() + offset,
            anchored: if is_anchored { Anchored::Yes } else { Anchored::No },
        };
        drop(text);
        m.spend(subject.padded.len() / BYTES_PER_INFERENCE);
        Ok(subject)
    }

    fn from(&self, start: usize) -> Input<'_> {
        Input::new(&self.padded).range(start..self.own.end).anchored(self.anchored)
    }

    fn characters(&self, span: Range<usize>) -> usize {
        self.padded[span].chars().count()
    }

    fn string(&self, m: &mut Machine, span: Range<usize>) -> Result<Cell, Throw> {
        Form::String.build_onto(m, &self.padded[span], Cell::NIL)
    }

    /// `Start-Length-String` for a span, in characters. `known` is a byte before it, and that byte's position.
    fn capture(&self, m: &mut Machine, span: Range<usize>, known: (usize, usize)) -> Result<Cell, Throw> {
        poll()?;
        let place = [known.1 + self.characters(known.0..span.start), self.characters(span.clone())];
        let place = m.heap.compound(atoms::MINUS, &place.map(|count| Cell::int(count as i64)));
        let string = self.string(m, span)?;
        Ok(m.heap.compound(atoms::MINUS, &[place, string]))
    }
}

builtins! {
    // Names has the name of each group, or `[]`.
    #[name = "$re_compile"]
    fn re_compile(m: &mut Machine, text: Cell, options: Cell, regex: Out, names: Out) -> Outcome {
        let pattern = Pattern::new(m, &proper_text(m.graph(), text)?, &Options::parse(m, options, "option")?)?;
        let name = |group: &Group| match group {
            Group::Named(name) => Some(m.heap.atom(name)),
            Group::Numbered => Some(Cell::NIL),
            Group::Dollar => None,
        };
        let listed: Vec<Cell> = pattern.groups.iter().filter_map(name).collect();
        let size = pattern.size();
        m.spend(size / 16);
        Ok(names.unify(m, listed)? && regex.unify(m, Handle::owning(pattern, size))?)
    }

    #[name = "$re_test"]
    fn re_test(m: &mut Machine, pattern: Held<Pattern>, text: Cell, options: Cell) -> Outcome {
        let subject = Subject::new(m, &pattern, text, options)?;
        let input = subject.from(subject.start).earliest(true);
        pattern.with_cache(m, |cache| pattern.regex.search_half_with(cache, &input).is_some())
    }

    // Parts has, for the first match or for all, the string that was skipped and the list of the captures.
    // It ends with the rest of the text.
    #[name = "$re_search"]
    fn re_search(m: &mut Machine, pattern: Held<Pattern>, text: Cell, options: Cell, all: bool, parts: Out) -> Outcome {
        let subject = Subject::new(m, &pattern, text, options)?;
        let (mut captures, mut found) = (pattern.regex.create_captures(), Vec::new());
        let (mut done, mut position, mut next) = (subject.own.start, 0, subject.start);
        while next <= subject.own.end && (all || found.is_empty()) {
            pattern.with_cache(m, |cache| pattern.regex.search_captures_with(cache, &subject.from(next), &mut captures))?;
            let spans = pattern.spans(&captures);
            let Some(Some(whole)) = spans.first().cloned() else { break };
            position += subject.characters(done..whole.start);
            m.reserve(16 * spans.len())?;
            m.spend(spans.len());
            // A group that took no part is empty.
            let spans = spans.into_iter().map(|span| span.unwrap_or(whole.start..whole.start));
            let groups = spans.map(|span| subject.capture(m, span, (whole.start, position)));
            let groups = groups.collect::<Result<Vec<_>, _>>()?;
            found.extend([subject.string(m, done..whole.start)?, m.heap.list(groups)]);
            position += subject.characters(whole.clone());
            done = whole.end;
            let step = subject.padded[done..].chars().next().map_or(1, char::len_utf8);
            next = if whole.is_empty() { done + step } else { done };
        }
        found.push(subject.string(m, done..subject.own.end)?);
        parts.unify(m, found)
    }
}
