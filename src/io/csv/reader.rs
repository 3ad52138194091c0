//! Reads rows from a stream, and works out from the first ones how the file is laid out.

use super::record::{Record, Syntax};
use super::{SEPARATORS, number_in_field, text_needs_quotes};
use crate::error::Throw;
use crate::io::{DataError, Input, Position};
use crate::term::Number;

/// The rows that the choice of a separator looks at, if they have arrived.
const SAMPLE_ROWS: usize = 20;

/// What the caller says about a file.
#[derive(Clone, Default)]
pub(crate) struct Dialect {
    pub(crate) separator: Option<char>,
    pub(crate) ignore_quotes: bool,
    pub(crate) strip: bool,
    /// Lines before the first row that start with this are skipped.
    pub(crate) comment: Option<String>,
}

/// The reader of one file.
pub(crate) struct CsvReader {
    dialect: Dialect,
    syntax: Option<Syntax>,
    /// Whether the first row quotes every field, needed or not. Quotes then do not mark a field as text.
    quotes_all: Option<bool>,
    record: Record,
}

impl CsvReader {
    pub(crate) fn new(dialect: Dialect) -> Self {
        Self { dialect, syntax: None, quotes_all: None, record: Record::default() }
    }

    /// Moves to the next row that is not empty, and gives where it starts.
    pub(crate) fn advance(&mut self, input: &mut Input) -> Result<Option<Position>, DataError> {
        let syntax = match self.syntax {
            Some(syntax) => syntax,
            None => *self.syntax.insert(self.dialect.read_preamble(input)?),
        };
        while input.peek_char()?.is_some() {
            let start = input.position();
            self.record.clear();
            let end = input.search(|piece| self.record.feed(piece, syntax))?;
            if end.is_none() {
                self.record.finish();
            }
            input.consume(end.unwrap_or(input.lookahead().len()));
            if self.record.is_too_wide {
                return Err(crate::io::StreamError::TooLong.into());
            } else if let Some(fault) = self.record.fault {
                return Err(DataError::Malformed(fault.into(), start));
            }
            if !self.record.is_blank() {
                self.quotes_all.get_or_insert_with(|| {
                    self.record.fields().all(|(_, quoted)| quoted)
                        && self.record.fields().any(|(text, _)| !text_needs_quotes(text, syntax.separator))
                });
                return Ok(Some(start));
            }
        }
        input.pass_end();
        Ok(None)
    }

    /// The text of each field in the current row, and its value if `convert` and it is a number.
    pub(crate) fn fields(
        &self,
        convert: bool,
    ) -> impl ExactSizeIterator<Item = Result<(&str, Option<Number>), Throw>> {
        self.record.fields().map(move |(text, quoted)| {
            let text = if self.dialect.strip && !quoted { text.trim() } else { text };
            let may_be_number = convert && (!quoted || self.quotes_all == Some(true));
            Ok((text, if may_be_number { number_in_field(text)? } else { None }))
        })
    }
}

impl Dialect {
    fn syntax(&self, separator: char) -> Syntax {
        Syntax { separator, has_quotes: !self.ignore_quotes, strips: self.strip }
    }

    /// Skips what precedes the first row: empty lines, comments, and a spreadsheet's `sep=;` line.
    fn read_preamble(&mut self, input: &mut Input) -> Result<Syntax, DataError> {
        while let Some(end) = input.search(|piece| piece.find(['\n', '\r']))? {
            let line = &input.lookahead()[..end];
            if let Some(named) = line.strip_prefix("sep=").and_then(|rest| rest.parse().ok()) {
                self.separator.get_or_insert(named);
            } else if !line.trim_matches(' ').is_empty()
                && !self.comment.as_ref().is_some_and(|lead| line.starts_with(lead))
            {
                break;
            }
            input.consume(end + 1);
        }
        for separator in SEPARATORS.into_iter().filter(|_| self.separator.is_none()) {
            // Makes sure that the sample has the whole first row, which a quoted line break
            // may have left unfinished.
            let (mut first, syntax) = (Record::default(), self.syntax(separator));
            input.search(|piece| first.feed(piece, syntax))?;
        }
        Ok(self.syntax(self.separator.unwrap_or_else(|| self.likeliest_separator(input.lookahead()))))
    }

    /// The separator that splits the first row, and most rows after it into as many fields.
    fn likeliest_separator(&self, sample: &str) -> char {
        SEPARATORS
            .into_iter()
            .rev()
            .max_by_key(|&separator| merit(sample, self.syntax(separator)))
            .unwrap_or(SEPARATORS[0])
    }
}

/// How well a separator suits a file. Merits compare field by field, so the most important comes first.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// No quote of the first row is left in the middle of a field.
    explains_quotes: bool,
    agreeing_rows: usize,
    /// Whether the separator is a tab, which is rarely data.
    is_tab: bool,
    /// False for a comma that only ever stands between digits, which is probably a decimal comma.
    keeps_numbers: bool,
    width: usize,
}

fn merit(mut sample: &str, syntax: Syntax) -> Merit {
    let is_digit = |c: char| c.is_ascii_digit();
    let (mut merit, mut record) = (Merit::default(), Record::default());
    for row in 0..SAMPLE_ROWS {
        record.clear();
        let end = record.feed(sample, syntax);
        if end.is_none() {
            record.finish();
        }
        sample = &sample[end.unwrap_or(sample.len())..];
        let width = if record.fault.is_some() { 0 } else { record.fields().len() };
        if row == 0 {
            // A quote that opens after a separator is evidence for that separator, even if
            // the row is malformed.
            merit.explains_quotes = (width > 0 || record.fields().len() > 1)
                && record.fields().all(|(text, quoted)| quoted || !syntax.has_quotes || !text.contains('"'));
            merit.width = width;
        }
        if width == merit.width && width > 1 {
            let mut pairs = record.fields().zip(record.fields().skip(1));
            merit.agreeing_rows += 1;
            merit.is_tab = syntax.separator == '\t';
            merit.keeps_numbers |= syntax.separator != ','
                || !pairs.all(|((a, _), (b, _))| a.ends_with(is_digit) && b.starts_with(is_digit));
        }
    }
    merit
}
