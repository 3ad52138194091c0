//! The natives behind `library(csv)`.

use parking_lot::Mutex;

use super::text::character;
use crate::arithmetic::afford_digits;
use crate::builtins::arguments::{Held, Kind, Natural, Out, Text};
use crate::builtins::options::Options;
use crate::builtins::stream_access::{ReadError, TextIn, TextOut};
use crate::error::{Part, Throw};
use crate::io::csv::{CsvReader, Dialect, write_text_field};
use crate::io::format::numbers;
use crate::io::paths::split_extension;
use crate::io::{Input, StreamRef};
use crate::limits::poll;
use crate::machine::Machine;
use crate::term::{Atom, Blob, Cell, Functor, Handle, Name, Number, View, WeakHandle, atom, atoms};

/// The most memory that one byte of a row can take: a field's record, its cell and its atom.
const EXPANSION: usize = 16;

type CaseChange = fn(&str) -> String;

/// What has been learnt of one stream.
struct Table {
    stream: WeakHandle,
    reader: CsvReader,
    arity: Option<usize>,
}

/// What `csv_options/2` gives.
struct CsvOptions {
    dialect: Dialect,
    convert: bool,
    change_case: Option<CaseChange>,
    functor: Name,
    arity: Option<usize>,
    match_arity: bool,
    tables: Mutex<Vec<Table>>,
}

impl Blob for CsvOptions {
    fn kind(&self) -> &'static str {
        Self::NAME
    }
}

impl Kind for CsvOptions {
    const NAME: &'static str = "csv_options";
}

fn is_named_for_tabs(stream: &StreamRef) -> bool {
    stream.file_name().is_some_and(|name| split_extension(name.text()).1.eq_ignore_ascii_case("tsv"))
}

impl CsvOptions {
    /// Lends the stream's table. The list is not locked meanwhile, so other streams can be read.
    fn with_table<T>(&self, stream: &StreamRef, action: impl FnOnce(&mut Table) -> T) -> T {
        let mut tables = self.tables.lock();
        tables.retain(|table| table.stream.is_alive());
        let known = tables.iter().position(|table| {
            table.stream.upgrade().is_some_and(|handle| handle.serial() == stream.handle().serial())
        });
        let mut table = known.map_or_else(
            || Table {
                stream: stream.handle().downgrade(),
                reader: CsvReader::new(Dialect {
                    expects_tabs: is_named_for_tabs(stream),
                    ..self.dialect.clone()
                }),
                arity: self.arity,
            },
            |index| tables.swap_remove(index),
        );
        drop(tables);
        let result = action(&mut table);
        self.tables.lock().push(table);
        result
    }

    /// The next row and its line.
    fn read(&self, m: &mut Machine, input: &mut Input, table: &mut Table) -> Result<(Cell, u64), ReadError> {
        input.memory_limit /= EXPANSION;
        let Some(start) =
            table.reader.advance(input).map_err(|error| ReadError::in_language("csv", error))?
        else {
            return Ok((Cell::atom(atoms::END_OF_FILE), input.position().line));
        };
        let fields = table.reader.fields(self.convert);
        let (found, table_width) = (fields.len(), table.reader.width_below_title());
        let expected = *table.arity.get_or_insert(table_width.unwrap_or(found));
        if self.match_arity && found != expected {
            let domain = Part::compound("row_arity", [(expected as i64).into()]);
            let formal = Part::compound("domain_error", [domain, (found as i64).into()]);
            return Err(match table.reader.advice(start.line) {
                Some(advice) => ReadError::Advised(formal, start, advice),
                None => ReadError::At(formal, start),
            });
        }
        if found > Functor::MAX_ARITY {
            return Err(Throw::representation("max_arity").into());
        }
        let mut cell = |(text, number): (&str, Option<Number>)| match (number, self.change_case) {
            (Some(number), _) => m.heap.number(&number),
            (None, Some(change)) => m.heap.atom(&change(text)),
            (None, None) => m.heap.atom(text),
        };
        let cells: smallvec::SmallVec<[Cell; 16]> =
            fields.map(|field| field.map(&mut cell)).collect::<Result<_, _>>()?;
        m.heap.hold_atom(self.functor.atom());
        Ok((m.heap.compound(self.functor.atom(), &cells), start.line))
    }
}

builtins! {
    #[name = "$csv_options"]
    fn csv_options(m: &mut Machine, options: Cell, compiled: Out) -> Outcome {
        let options = Options::parse(m, options, "csv_option")?;
        let separator = options.find("separator").map(|setting| {
            let separator = character(setting.value).filter(|c| !matches!(c, '"' | '\n' | '\r'));
            separator.ok_or_else(|| if setting.value.is_var() { Throw::instantiation() } else { setting.refuse() })
        });
        let dialect = Dialect {
            separator: separator.transpose()?,
            expects_tabs: false,
            skipped_lines: options.get::<Natural>(m, "skip_lines")?.map_or(0, |count| count.0),
            ignore_quotes: options.get(m, "ignore_quotes")?.unwrap_or(false),
            strip: options.get(m, "strip")?.unwrap_or(false),
            comment: options.get::<Text>(m, "skip_header")?.map(|lead| lead.to_string()),
        };
        let cases: [(_, Option<CaseChange>); 3] =
            [("preserve", None), ("up", Some(str::to_uppercase)), ("down", Some(str::to_lowercase))];
        let options = CsvOptions {
            dialect,
            convert: options.get(m, "convert")?.unwrap_or(true),
            change_case: options.choose("case", &cases)?.flatten(),
            functor: options.get::<Atom>(m, "functor")?.unwrap_or(atom!("row")).into(),
            arity: options.get::<Option<Natural>>(m, "arity")?.flatten().map(|arity| arity.0),
            match_arity: options.get(m, "match_arity")?.unwrap_or(true),
            tables: Mutex::default(),
        };
        compiled.unify(m, Handle::new(options))
    }

    #[name = "$csv_read_row"]
    fn csv_read_row(m: &mut Machine, from: TextIn, options: Held<CsvOptions>, row: Out, line: Out) -> Outcome {
        let stream = from.0.stream.clone();
        from.read(m, move |m, input| {
            let (term, start) = options.with_table(&stream, |table| options.read(m, input, table))?;
            Ok(row.unify(m, term)? && line.unify(m, start as i64)?)
        })
    }

    #[name = "$csv_write_row"]
    fn csv_write_row(m: &mut Machine, to: TextOut, options: Held<CsvOptions>, row: Cell) -> Outcome {
        let graph = m.graph();
        let View::Compound(_, fields) = graph.view(row) else { return Err(Throw::expected("compound", row)) };
        let separator = options.dialect.separator.unwrap_or(',');
        let mut line = String::new();
        for (index, &field) in fields.iter().enumerate() {
            poll()?;
            line.extend((index > 0).then_some(separator));
            match (graph.view(field), graph.number(field)) {
                (View::Atom(name), _) => write_text_field(&mut line, &name.text(), separator),
                (View::String(text), _) => write_text_field(&mut line, text, separator),
                (_, Some(number)) => afford_digits(&number).map(|()| numbers::plain(&mut line, &number))?,
                _ => return Err(Throw::expected("atomic", graph.deref(field))),
            }
            m.ensure_room(line.len())?;
        }
        // An empty line would be skipped on reading, so a lone empty field is quoted.
        if line.is_empty() {
            line.push_str("\"\"");
        }
        let adds_return = to.0.stream.output().is_ok_and(|output| output.writes_crlf);
        line.push_str("\r\n");
        to.write(m, &if adds_return { line.replace("\r\n", "\n") } else { line })
    }
}
