//! Reads rows from a stream.

use super::layout::Layout;
use super::record::{Record, Syntax};
use super::{SEPARATORS, is_decimal, number_in_field, text_needs_quotes};
use crate::error::Throw;
use crate::io::{DataError, Input, Position, StreamError};
use crate::term::Number;

/// What the caller says about a file.
#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub(crate) separator: Option<char>,
    /// Whether the file's name says that tabs separate its fields.
    pub(crate) expects_tabs: bool,
    pub(crate) ignore_quotes: bool,
    pub(crate) strip: bool,
    /// The lines to skip before anything else.
    pub(crate) skipped_lines: usize,
    /// Lines before the first row that start with this are skipped.
    pub(crate) comment: Option<String>,
}

/// The reader of one file.
pub(crate) struct CsvReader {
    dialect: Dialect,
    layout: Option<Layout>,
    /// The rows that have been read.
    count: usize,
    /// Whether the file quotes every field, needed or not. Quotes then do not mark a field as text.
    quotes_all: bool,
    record: Record,
}

impl CsvReader {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, layout: None, count: 0, quotes_all: false, record: Record::default() }
    }

    /// Moves to the next row that is not empty, and gives where it starts.
    pub(crate) fn advance(&mut self, input: &mut Input) -> Result<Option<Position>, DataError> {
        let &mut Layout { syntax, titles, has_bare_number, .. } = match &mut self.layout {
            Some(layout) => layout,
            unknown => unknown.insert(self.dialect.read_preamble(input)?),
        };
        while input.peek_char()?.is_some() {
            let start = input.position();
            self.read_record(input, syntax)?;
            if self.record.is_blank() {
                continue;
            }
            self.count += 1;
            if let Some(fault) = self.record.fault {
                return Err(DataError::Malformed(fault.to_string(), start));
            }
            if self.count == titles + 1 {
                self.quotes_all = !has_bare_number
                    && self.record.fields().all(|(_, quoted)| quoted)
                    && self.record.fields().any(|(text, _)| !text_needs_quotes(text, syntax.separator));
            } else if self.quotes_all {
                self.quotes_all = self.record.fields().all(|(text, quoted)| quoted || !is_decimal(text));
            }
            return Ok(Some(start));
        }
        input.pass_end();
        Ok(None)
    }

    fn read_record(&mut self, input: &mut Input, syntax: Syntax) -> Result<(), StreamError> {
        self.record.clear();
        let mut end = input.search(|piece| self.record.feed(piece, syntax))?;
        let length = end.unwrap_or(input.lookahead().len());
        // Inside quotes a line break is data, so it must be the one that the file has.
        if self.record.spans_lines
            && let Some(exact) = input.with_crlf_restored(length)
        {
            self.record.clear();
            end = self.record.feed(&exact, syntax);
        }
        if end.is_none() {
            self.record.finish();
        }
        input.consume(length);
        if self.record.is_too_wide { Err(StreamError::TooLong) } else { Ok(()) }
    }

    /// The width of the table, if the current row stands above it.
    pub(crate) fn width_below_title(&self) -> Option<usize> {
        self.layout.as_ref().filter(|layout| self.count <= layout.titles).map(|layout| layout.width)
    }

    /// What to do about the current row, which starts on `line` and has the wrong length, if the cause shows.
    #[cold]
    pub(crate) fn advice(&self, line: u64) -> Option<String> {
        if let Some(layout) = self.layout.as_ref().filter(|layout| self.count <= layout.titles) {
            return Some(self.advice_on_title(layout, line));
        }
        let has_late_quote = |text: &str| text.starts_with(' ') && text.trim_start().starts_with('"');
        let is_padded = !self.dialect.ignore_quotes
            && self.record.fields().any(|(text, quoted)| !quoted && has_late_quote(text));
        is_padded.then(|| "a quote after a blank is plain text; strip(true) skips the blank".into())
    }

    fn advice_on_title(&self, layout: &Layout, line: u64) -> String {
        /// The characters of a title that a message shows.
        const SHOWN: usize = 60;
        let fields: Vec<&str> = self.record.fields().map(|(text, _)| text).take(SHOWN).collect();
        let title: String = fields.join(&layout.syntax.separator.to_string()).chars().take(SHOWN).collect();
        if title.starts_with('#') {
            format!(
                "{title:?} looks like a comment: skip_header(#) skips the lines at the start that begin with #"
            )
        } else if self.count < layout.titles {
            format!("{title:?} looks like a title above the table: skip_lines(N) skips the first N lines")
        } else {
            format!("{title:?} looks like a title above the table: skip_lines({line}) skips it")
        }
    }

    /// The text of each field in the current row, and its value if `convert` and it is a number.
    pub(crate) fn fields(
        &self,
        convert: bool,
    ) -> impl ExactSizeIterator<Item = Result<(&str, Option<Number>), Throw>> {
        self.record.fields().map(move |(text, quoted)| {
            let text = if self.dialect.strip && !quoted { text.trim() } else { text };
            let may_be_number = convert && (!quoted || self.quotes_all);
            Ok((text, if may_be_number { number_in_field(text)? } else { None }))
        })
    }
}

impl Dialect {
    fn syntax(&self, separator: char) -> Syntax {
        Syntax { separator, has_quotes: !self.ignore_quotes, strips: self.strip }
    }

    /// Skips what precedes the first row: empty lines, comments, and a spreadsheet's `sep=;` line.
    fn read_preamble(&mut self, input: &mut Input) -> Result<Layout, DataError> {
        loop {
            let end = input.search(|piece| piece.find(['\n', '\r']))?;
            let (line, rest) = input.lookahead().split_at(end.unwrap_or(input.lookahead().len()));
            if self.skipped_lines > 0 {
                self.skipped_lines -= 1;
            } else if let Some(named) = line.strip_prefix("sep=").and_then(|rest| rest.parse().ok()) {
                self.separator.get_or_insert(named);
            } else if !line.trim_matches(' ').is_empty()
                && !self.comment.as_ref().is_some_and(|lead| line.starts_with(lead))
            {
                break;
            }
            input.consume(line.len() + if rest.starts_with("\r\n") { 2 } else { end.is_some().into() });
            if end.is_none() {
                break;
            }
        }
        if let Some(separator) = self.separator {
            return Ok(Layout::new(input.lookahead(), self.syntax(separator)));
        }
        for separator in SEPARATORS {
            // Makes sure that the sample has the whole first row, which a quoted line break
            // may have left unfinished.
            let (mut first, syntax) = (Record::default(), self.syntax(separator));
            input.search(|piece| first.feed(piece, syntax))?;
        }
        let (layout, rival) =
            Layout::likeliest(input.lookahead(), self.syntax(SEPARATORS[0]), self.expects_tabs);
        if let Some(rival) = rival {
            let [chosen, rival] = [layout.syntax.separator, rival].map(char::escape_default);
            input.warn(&format!(
                "is split on `{chosen}`, though `{rival}` fits as well; the option separator(0'{chosen}) or \
                 separator(0'{rival}) says which is meant"
            ));
        }
        Ok(layout)
    }
}
