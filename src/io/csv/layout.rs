//! Works out from the first rows how a file is laid out: its separator, its titles and its quoting.

use super::record::{Record, Syntax};
use super::{SEPARATORS, is_decimal};

/// The rows that are looked at, if they have arrived.
const SAMPLE_ROWS: usize = 20;

/// How well a separator suits a file. Fits compare field by field, so the most important comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// No quote of the table's first row is left in the middle of a field.
    explains_quotes: bool,
    splits_every_row: bool,
    /// The rows that are as wide as the table's first.
    agreeing_rows: usize,
}

/// A row of the sample. A malformed one has no width.
struct Row {
    width: usize,
    is_comment: bool,
    explains_quotes: bool,
    has_bare_number: bool,
    /// Whether each separator could be a decimal comma or the punctuation of a sentence.
    may_be_text: bool,
}

impl Row {
    fn new(record: &Record, syntax: Syntax) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let width = if record.fault.is_some() { 0 } else { record.fields().len() };
        let mut pairs = record.fields().zip(record.fields().skip(1));
        Self {
            width,
            is_comment: record.fields().next().is_some_and(|(text, quoted)| !quoted && text.starts_with('#')),
            // A quote that opens after a separator is evidence for that separator, even if the row is malformed.
            explains_quotes: (width > 0 || record.fields().len() > 1)
                && record.fields().all(|(text, quoted)| quoted || !syntax.has_quotes || !text.contains('"')),
            has_bare_number: record.fields().any(|(text, quoted)| !quoted && is_decimal(text)),
            may_be_text: pairs.all(|((a, _), (b, _))| {
                b.starts_with(' ')
                    || (syntax.separator == ',' && a.ends_with(is_digit) && b.starts_with(is_digit))
            }),
        }
    }
}

/// The first rows of `text`. Comments at its start do not count towards their number.
fn sample(mut text: &str, syntax: Syntax) -> Vec<Row> {
    /// Bounds the comments and the empty lines that are passed over.
    const MAX_LINES: usize = 500;
    let (mut rows, mut record, mut comments) = (Vec::new(), Record::default(), 0);
    for _ in 0..MAX_LINES {
        if text.is_empty() || rows.len() == comments + SAMPLE_ROWS {
            break;
        }
        record.clear();
        let end = record.feed(text, syntax);
        if end.is_none() {
            record.finish();
        }
        text = &text[end.unwrap_or(text.len())..];
        let row = Row::new(&record, syntax);
        // The rest of a row without an end may be still to come.
        let may_be_cut = end.is_none() && row.width < 2 && !rows.is_empty();
        if !record.is_blank() && !may_be_cut {
            comments += usize::from(row.is_comment && rows.len() == comments);
            rows.push(row);
        }
    }
    rows
}

/// The number of rows above the table: comments, and rows much narrower than nearly all after them.
fn count_titles(rows: &[Row]) -> usize {
    let starts_table = |&start: &usize| {
        let ((titles, table), width) = (rows.split_at(start), rows[start].width);
        let agreeing = table.iter().filter(|row| row.width == width).count();
        let is_title = |row: &Row| row.width != width && (row.is_comment || 2 * row.width <= width);
        width > 1
            && titles.iter().all(is_title)
            && 4 * agreeing >= 3 * table.len()
            && (agreeing > 1 || titles.iter().all(|row| row.is_comment))
    };
    (0..rows.len()).find(starts_table).unwrap_or(0)
}

/// A file as one separator reads it.
pub(super) struct Layout {
    pub(super) syntax: Syntax,
    /// The rows above the table.
    pub(super) titles: usize,
    /// The fields in the table's first row.
    pub(super) width: usize,
    pub(super) has_bare_number: bool,
    fit: Fit,
    may_be_text: bool,
}

impl Layout {
    pub(super) fn new(text: &str, syntax: Syntax) -> Self {
        let rows = sample(text, syntax);
        let titles = count_titles(&rows);
        let table = &rows[titles..];
        let width = table.first().map_or(0, |row| row.width);
        let agreeing = || table.iter().filter(|row| row.width == width && width > 1);
        let fit = Fit {
            explains_quotes: table.first().is_some_and(|row| row.explains_quotes),
            splits_every_row: width > 1 && rows.iter().all(|row| row.width > 1 || row.is_comment),
            agreeing_rows: agreeing().count(),
        };
        let (has_bare_number, may_be_text) =
            (table.iter().any(|row| row.has_bare_number), agreeing().all(|row| row.may_be_text));
        Self { syntax, titles, width, has_bare_number, fit, may_be_text }
    }

    /// The layout with the likeliest separator, and any other separator that fits as well. Where tabs
    /// are expected, another separator is taken only if there is no tab and it is plainly no text.
    pub(super) fn likeliest(text: &str, syntax: Syntax, expects_tabs: bool) -> (Self, Option<char>) {
        let mut layouts =
            Vec::from(SEPARATORS.map(|separator| Self::new(text, Syntax { separator, ..syntax })));
        let is_tab = |layout: &Self| layout.syntax.separator == '\t';
        if expects_tabs {
            let has_tabs = text.contains('\t');
            layouts.retain(|other| {
                is_tab(other) || (!has_tabs && other.fit.agreeing_rows > 0 && !other.may_be_text)
            });
        }
        // A tab is rarely data. The sort is stable, so the comma wins if nothing splits the rows.
        layouts.sort_by_key(|layout| {
            std::cmp::Reverse((
                layout.fit,
                is_tab(layout) && layout.width > 1,
                !layout.may_be_text,
                layout.width,
            ))
        });
        let best = layouts.remove(0);
        let rival =
            layouts.iter().find(|other| (other.fit, other.width) == (best.fit, best.width) && best.width > 1);
        (best, rival.map(|rival| rival.syntax.separator))
    }
}
