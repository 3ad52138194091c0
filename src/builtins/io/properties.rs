//! The properties and positions of streams (ISO 8.11.8, 8.11.9).

use std::io::SeekFrom;

use super::attributes::{Attribute, BUFFERINGS, EOF_ACTIONS, UNENCODABLES, WRITE_ERRORS};
use super::opening::{MODES, given_stream};
use crate::builtins::arguments::{IntoCell, Natural, Out, Text, take};
use crate::builtins::options::Setting;
use crate::builtins::stream_access::{AnyStream, TextOut, pair, streams};
use crate::error::{Outcome, Part, Throw};
use crate::io::{Position, Standard, StreamError, StreamRef};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Number, atom, atoms};

const PROPERTIES: [(&str, usize); 24] = [
    ("file_name", 1),
    ("mode", 1),
    ("input", 0),
    ("output", 0),
    ("alias", 1),
    ("position", 1),
    ("end_of_stream", 1),
    ("eof_action", 1),
    ("reposition", 1),
    ("type", 1),
    ("encoding", 1),
    ("bom", 1),
    ("newline", 1),
    ("buffer", 1),
    ("tty", 1),
    ("buffer_size", 1),
    ("close_on_abort", 1),
    ("close_on_exec", 1),
    ("error", 1),
    ("file_no", 1),
    ("nlink", 1),
    ("representation_errors", 1),
    ("timeout", 1),
    ("write_errors", 1),
];

fn name_of<T: PartialEq>(names: &[(&'static str, T)], value: T) -> Option<&'static str> {
    names.iter().find(|(_, named)| *named == value).map(|&(name, _)| name)
}

/// The values that a stream has for a property.
fn values(m: &Machine, stream: &StreamRef, property: &str) -> Vec<Part> {
    let (input, output) = (|| stream.input().ok(), || stream.output().ok());
    let truth = |value: bool| if value { "true" } else { "false" };
    let notes = *stream.notes.lock();
    let original = || streams(m).original_index(stream);
    let number = |count: Option<i64>| count.into_iter().map(Part::from).collect();
    let word = match property {
        "alias" => return streams(m).aliases_of(stream).into_iter().map(Part::Atom).collect(),
        "file_name" => return stream.file_name().into_iter().map(Part::Atom).collect(),
        "position" if notes.hides_position => None,
        "position" => return with_position(stream, |at| position_term(*at)).into_iter().collect(),
        "input" => stream.is_input().then_some(property),
        "output" => stream.is_output().then_some(property),
        "mode" => name_of(MODES, stream.mode()),
        "type" => Some(if stream.is_binary() { "binary" } else { "text" }),
        "end_of_stream" => input().map(|mut input| match input.is_past_end() {
            true => "past",
            false if input.seems_at_end() => "at",
            false => "not",
        }),
        "eof_action" => input().map_or(Some("eof_code"), |input| name_of(EOF_ACTIONS, input.eof_action)),
        "reposition" => {
            Some(truth(input().is_some_and(|i| i.is_seekable()) || output().is_some_and(|o| o.is_seekable())))
        }
        "encoding" | "bom" if let Some(mut input) = input() => {
            // Reads ahead, since the first bytes of a file decide its encoding and whether it has a mark.
            input.seems_at_end();
            Some(if property == "bom" { truth(input.has_mark()) } else { input.encoding().name() })
        }
        "encoding" => output().map(|output| output.encoding.name()),
        "newline" => output().map(|output| if output.writes_crlf { "dos" } else { "posix" }),
        "buffer" => output().map(|output| name_of(BUFFERINGS, output.buffering).unwrap_or("line")),
        "tty" => {
            let is_terminal =
                || streams(m).is_terminal(stream) || output().is_some_and(|output| output.is_terminal);
            notes.is_terminal.unwrap_or_else(is_terminal).then_some("true")
        }
        "buffer_size" => return number(output().map(|output| output.capacity() as i64)),
        "close_on_abort" => Some(truth(!notes.outlives_abort && original().is_none())),
        "close_on_exec" => Some(truth(original().is_none())),
        // An error is raised at once, and leaves no mark on the stream.
        "error" => Some("false"),
        "file_no" => {
            return number(original().map(|index| index as i64).or(file_numbers(stream).map(|both| both.0)));
        }
        "nlink" => return number(file_numbers(stream).map(|both| both.1)),
        "representation_errors" => {
            output().map_or(Some("error"), |output| name_of(UNENCODABLES, output.unencodable))
        }
        "write_errors" => name_of(WRITE_ERRORS, output().is_some_and(|output| output.ignores_errors)),
        "timeout" if let Some(timeout) = notes.timeout => {
            return vec![Number::Float(timeout.as_secs_f64()).into()];
        }
        "timeout" => Some("infinite"),
        _ => None,
    };
    word.into_iter().map(Part::from).collect()
}

/// The descriptor of the stream's file, and the number of links to that file.
#[cfg(unix)]
fn file_numbers(stream: &StreamRef) -> Option<(i64, i64)> {
    use std::os::{fd::AsRawFd, unix::fs::MetadataExt};
    let numbers =
        |file: &std::fs::File| Some((file.as_raw_fd().into(), file.metadata().ok()?.nlink() as i64));
    if stream.is_input() {
        numbers(stream.input().ok()?.file()?)
    } else {
        numbers(stream.output().ok()?.file()?)
    }
}

#[cfg(not(unix))]
fn file_numbers(_: &StreamRef) -> Option<(i64, i64)> {
    None
}

fn position_term(at: Position) -> Part {
    Part::compound(
        "$stream_position",
        [at.chars, at.line, at.column, at.bytes].map(|count| (count as i64).into()),
    )
}

/// A socket's position is that of its input.
fn with_position<T>(stream: &StreamRef, action: impl FnOnce(&mut Position) -> T) -> Result<T, StreamError> {
    Ok(if stream.is_input() {
        action(stream.input()?.position_mut())
    } else {
        action(&mut stream.output()?.position)
    })
}

fn count(m: &mut Machine, stream: &AnyStream, result: &Out, field: fn(&mut Position) -> u64) -> Outcome {
    let count = with_position(&stream.stream, field).map_err(|error| stream.throw(error))?;
    result.unify(m, count as i64)
}

fn move_to(stream: &StreamRef, target: SeekFrom) -> Result<u64, StreamError> {
    if stream.is_input() { stream.input()?.seek(target) } else { stream.output()?.seek(target) }
}

/// A count that a goal sets. `Natural` caps it, so that counting on from it cannot overflow.
fn given_count(m: &Machine, cell: Cell) -> Result<u64, Throw> {
    Ok(take::<Natural>(m, cell)?.0 as u64)
}

builtins! {
    #[name = "$stream_properties"]
    fn stream_properties(m: &mut Machine, stream: Cell, property: Cell, pairs: Out) -> Outcome {
        let candidates = if stream.is_var() { streams(m).all() } else { vec![given_stream(m, stream)?] };
        let asked = m.graph().callable(property).map(|(functor, _)| (functor.name().text(), functor.arity()));
        let wanted: Vec<_> = PROPERTIES.into_iter().filter(|&known| property.is_var() || asked.as_ref().is_some_and(|(name, arity)| (&**name, *arity) == known)).collect();
        if wanted.is_empty() {
            return Err(Throw::domain("stream_property", property));
        }
        let mut found = Vec::new();
        for candidate in candidates {
            let key = if stream.is_var() { m.heap.handle(candidate.handle()) } else { stream };
            for &(name, arity) in &wanted {
                for value in values(m, &candidate, name) {
                    let term = if arity == 0 { value } else { Part::compound(name, [value]) }.into_cell(&mut m.heap);
                    found.push(m.heap.compound(atoms::MINUS, &[key, term]));
                }
            }
        }
        pairs.unify(m, found)
    }

    /// `set_stream(+Stream, +Attribute)`: sets `alias`, `buffer`, `encoding`, `eof_action`, `newline` or `type`
    /// as `open/4` does; or `buffer_size(Bytes)`, `file_name(F)`, `line_count(N)`, `line_position(N)`,
    /// `record_position(Bool)`, `representation_errors(error|prolog|unicode|xml)`, `timeout(Seconds)` for
    /// reads, `tty(Bool)` or `write_errors(error|ignore)`. An alias is taken from any stream that has it.
    fn set_stream(m: &mut Machine, given: Cell, attribute: Cell) -> Outcome {
        let any = take::<AnyStream>(m, given)?;
        let setting = Setting::parse(m, attribute, "stream_attribute")?;
        let stream = &any.stream;
        let changed = match &*setting.name.text() {
            "file_name" => {
                stream.set_file_name(&take::<Text>(m, setting.value)?);
                Ok(())
            }
            "close_on_exec" if take::<bool>(m, setting.value)? == streams(m).original_index(stream).is_none() => Ok(()),
            "close_on_exec" => {
                return Err(Throw::permission("modify", "stream", given).because("a command inherits the standard streams, and no others"));
            }
            "line_count" => given_count(m, setting.value).map(|line| with_position(stream, |at| at.line = line))?,
            "line_position" => given_count(m, setting.value).map(|column| with_position(stream, |at| at.column = column))?,
            _ => match Attribute::parse(m, setting)? {
                Attribute::Alias(alias) if let Some(error) = Standard::named(alias).and_then(|which| which.refusal(stream)) => Err(error),
                attribute => {
                    pair(m, given).inspect(|pair| attribute.apply(m, &pair.output));
                    attribute.apply(m, stream);
                    Ok(())
                }
            },
        };
        changed.map(|()| true).map_err(|error| any.throw(error))
    }

    /// `set_stream_position(+Stream, +Position)`: goes to a position that `stream_property/2` gave.
    fn set_stream_position(m: &mut Machine, any: AnyStream, position: Cell) -> Outcome {
        if position.is_var() {
            return Err(Throw::instantiation());
        }
        let counts = m.graph().unpack::<4>(position, atom!("$stream_position"));
        let Some([Ok(chars), Ok(line), Ok(column), Ok(bytes)]) = counts.map(|counts| counts.map(|cell| given_count(m, cell))) else {
            return Err(Throw::domain("stream_position", position));
        };
        move_to(&any.stream, SeekFrom::Start(bytes))
            .and_then(|_| with_position(&any.stream, |at| *at = Position { chars, line, column, bytes }))
            .map(|()| true)
            .map_err(|error| any.throw(error))
    }

    /// `seek(+Stream, +Offset, +Origin, -Byte)`: goes to Byte, Offset bytes from `bof`, `current` or `eof`.
    fn seek(m: &mut Machine, any: AnyStream, offset: i64, origin: Atom, byte: Out) -> Outcome {
        let target = match &*origin.text() {
            "bof" => SeekFrom::Start(offset.try_into().map_err(|_| Throw::domain("position", offset))?),
            "current" => SeekFrom::Current(offset),
            "eof" => SeekFrom::End(offset),
            _ => return Err(Throw::domain("seek_method", origin)),
        };
        let reached = move_to(&any.stream, target).map_err(|error| any.throw(error))?;
        byte.unify(m, reached as i64)
    }

    /// `set_end_of_stream(+Stream)`: cuts off the file that Stream writes at the place where it stands.
    fn set_end_of_stream(_: &mut Machine, to: TextOut) -> Outcome {
        to.0.stream.output().and_then(|mut output| output.truncate()).map(|()| true).map_err(|error| to.0.throw(error))
    }

    /// `line_count(+Stream, -Line)`: Stream is at this line. The first is 1.
    fn line_count(m: &mut Machine, stream: AnyStream, line: Out) -> Outcome {
        count(m, &stream, &line, |at| at.line)
    }

    /// `line_position(+Stream, -Column)`: Stream is at this column. The first is 0.
    fn line_position(m: &mut Machine, stream: AnyStream, column: Out) -> Outcome {
        count(m, &stream, &column, |at| at.column)
    }

    /// `character_count(+Stream, -Count)`: so many characters have been read from or written to Stream.
    fn character_count(m: &mut Machine, stream: AnyStream, chars: Out) -> Outcome {
        count(m, &stream, &chars, |at| at.chars)
    }

    /// `byte_count(+Stream, -Count)`: so many bytes have been read from or written to Stream.
    fn byte_count(m: &mut Machine, stream: AnyStream, bytes: Out) -> Outcome {
        count(m, &stream, &bytes, |at| at.bytes)
    }
}
