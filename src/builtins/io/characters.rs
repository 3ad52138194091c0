//! Input and output of single characters and bytes (ISO 8.12, 8.13).

use crate::builtins::arguments::{take, unify};
use crate::builtins::stream_access::{AnyStream, TextIn, TextOut};
use crate::builtins::text::{Form, as_char, as_code, char_cell};
use crate::error::{Outcome, Throw};
use crate::io::{Encoding, Input, Scratch, StreamError};
use crate::machine::Machine;
use crate::term::{Cell, Number, atoms};

type Step = fn(&mut Input) -> Result<Option<char>, StreamError>;

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Get,
    Peek,
}

/// Gives the next character of the stream `from`, or else of the current input, as a code or an atom.
#[inline(always)]
fn next(m: &mut Machine, from: Option<Cell>, reading: Reading, form: Form, result: Cell) -> Outcome {
    if result.is_var()
        && let Some(c) = TextIn::ready_char(m, from, reading == Reading::Get)
    {
        let found = if form == Form::Codes { Cell::int(c as i64) } else { char_cell(m, c) };
        return Ok(m.unify_const(result, found));
    }
    let from = from.map_or_else(|| Ok(TextIn::current(m)), |from| take(m, from))?;
    let step = if reading == Reading::Get { Input::read_char } else { Input::peek_char };
    if form == Form::Codes { next_code(m, from, step, result) } else { next_char(m, from, step, result) }
}

fn next_char(m: &mut Machine, from: TextIn, step: Step, result: Cell) -> Outcome {
    let is_char =
        result.as_atom().is_some_and(|name| name == atoms::END_OF_FILE || as_char(result).is_some());
    if !result.is_var() && !is_char {
        return Err(Throw::wrong_type("in_character", result));
    }
    from.read(m, move |m, input| match step(input)? {
        Some(c) => {
            let c = char_cell(m, c);
            Ok(m.unify(result, c)?)
        }
        None => Ok(unify(m, result, atoms::END_OF_FILE)?),
    })
}

fn next_code(m: &mut Machine, from: TextIn, step: Step, result: Cell) -> Outcome {
    if take::<Option<i64>>(m, result)?.is_some_and(|code| code != -1 && as_code(result).is_none()) {
        return Err(Throw::representation("in_character_code"));
    }
    from.read(m, move |m, input| Ok(m.unify(result, Cell::int(step(input)?.map_or(-1, |c| c as i64)))?))
}

fn next_byte(m: &mut Machine, from: TextIn, step: Step, result: Cell) -> Outcome {
    if !result.is_var() && !matches!(result.as_int(), Some(-1..=255)) {
        return Err(Throw::wrong_type("in_byte", result));
    }
    require_bytes(&from.0, "input", from.0.stream.input().map(|input| input.encoding()))?;
    next_code(m, from, step, result)
}

/// Refuses byte input and output unless the encoding makes each character the byte with its code.
fn require_bytes(
    stream: &AnyStream,
    action: &str,
    encoding: Result<Encoding, StreamError>,
) -> Result<(), Throw> {
    match encoding.map_err(|error| stream.throw(error))? {
        Encoding::Octet | Encoding::Latin1 => Ok(()),
        _ => Err(Throw::permission(action, "text_stream", stream.culprit())),
    }
}

/// Writes the character that `make` gives, to the stream `to` or else the current output.
#[inline(always)]
fn put(m: &mut Machine, to: Option<Cell>, make: impl FnOnce(&Machine) -> Result<char, Throw>) -> Outcome {
    TextOut::put(m, to, |m, text| make(m).map(|c| text.push(c)))
}

fn character(c: Cell) -> Result<char, Throw> {
    as_char(c).ok_or_else(|| Throw::expected("character", c))
}

fn coded_character(m: &Machine, code: Cell) -> Result<char, Throw> {
    take::<i64>(m, code)?;
    as_code(code).ok_or_else(|| Throw::representation("character_code"))
}

builtins! {
    /// `get_char(-Char)`: Char is the next character of the current input, or `end_of_file`.
    fn get_char(m: &mut Machine, result: Cell) -> Outcome {
        next(m, None, Reading::Get, Form::Chars, result)
    }

    /// `get_char(+Stream, -Char)`: Char is the next character of Stream, or `end_of_file`.
    #[name = "get_char"]
    fn get_char_from(m: &mut Machine, from: Cell, result: Cell) -> Outcome {
        next(m, Some(from), Reading::Get, Form::Chars, result)
    }

    /// `peek_char(-Char)`: as `get_char/1`, but leaves the character to be read.
    fn peek_char(m: &mut Machine, result: Cell) -> Outcome {
        next(m, None, Reading::Peek, Form::Chars, result)
    }

    /// `peek_char(+Stream, -Char)`: as `get_char/2`, but leaves the character to be read.
    #[name = "peek_char"]
    fn peek_char_from(m: &mut Machine, from: Cell, result: Cell) -> Outcome {
        next(m, Some(from), Reading::Peek, Form::Chars, result)
    }

    /// `get_code(-Code)`: Code is that of the next character of the current input, or -1.
    fn get_code(m: &mut Machine, result: Cell) -> Outcome {
        next(m, None, Reading::Get, Form::Codes, result)
    }

    /// `get_code(+Stream, -Code)`: Code is that of the next character of Stream, or -1.
    #[name = "get_code"]
    fn get_code_from(m: &mut Machine, from: Cell, result: Cell) -> Outcome {
        next(m, Some(from), Reading::Get, Form::Codes, result)
    }

    /// `peek_code(-Code)`: as `get_code/1`, but leaves the character to be read.
    fn peek_code(m: &mut Machine, result: Cell) -> Outcome {
        next(m, None, Reading::Peek, Form::Codes, result)
    }

    /// `peek_code(+Stream, -Code)`: as `get_code/2`, but leaves the character to be read.
    #[name = "peek_code"]
    fn peek_code_from(m: &mut Machine, from: Cell, result: Cell) -> Outcome {
        next(m, Some(from), Reading::Peek, Form::Codes, result)
    }

    /// `get_byte(-Byte)`: Byte is the next of the current input, which is binary, or -1.
    fn get_byte(m: &mut Machine, result: Cell) -> Outcome {
        get_byte_from(m, TextIn::current(m), result)
    }

    /// `get_byte(+Stream, -Byte)`: Byte is the next of a binary stream, or -1.
    #[name = "get_byte"]
    fn get_byte_from(m: &mut Machine, from: TextIn, result: Cell) -> Outcome {
        next_byte(m, from, Input::read_char, result)
    }

    /// `peek_byte(-Byte)`: as `get_byte/1`, but leaves the byte to be read.
    fn peek_byte(m: &mut Machine, result: Cell) -> Outcome {
        peek_byte_from(m, TextIn::current(m), result)
    }

    /// `peek_byte(+Stream, -Byte)`: as `get_byte/2`, but leaves the byte to be read.
    #[name = "peek_byte"]
    fn peek_byte_from(m: &mut Machine, from: TextIn, result: Cell) -> Outcome {
        next_byte(m, from, Input::peek_char, result)
    }

    /// `at_end_of_stream`: nothing is left of the current input.
    fn at_end_of_stream(m: &mut Machine) -> Outcome {
        at_end_of(m, TextIn::current(m))
    }

    /// `at_end_of_stream(+Stream)`: nothing is left of Stream. It waits to find out.
    #[name = "at_end_of_stream"]
    fn at_end_of(m: &mut Machine, from: TextIn) -> Outcome {
        from.read(m, |_, input| Ok(input.at_end()?))
    }

    /// `put_char(+Char)`: writes Char to the current output.
    fn put_char(m: &mut Machine, c: Cell) -> Outcome {
        put(m, None, |_| character(c))
    }

    /// `put_char(+Stream, +Char)`: writes Char to Stream.
    #[name = "put_char"]
    fn put_char_to(m: &mut Machine, to: Cell, c: Cell) -> Outcome {
        put(m, Some(to), |_| character(c))
    }

    /// `put_code(+Code)`: writes the character with this code to the current output.
    fn put_code(m: &mut Machine, code: Cell) -> Outcome {
        put(m, None, |m| coded_character(m, code))
    }

    /// `put_code(+Stream, +Code)`: writes the character with this code to Stream.
    #[name = "put_code"]
    fn put_code_to(m: &mut Machine, to: Cell, code: Cell) -> Outcome {
        put(m, Some(to), |m| coded_character(m, code))
    }

    /// `put_byte(+Byte)`: writes Byte to the current output, which is binary.
    fn put_byte(m: &mut Machine, byte: Cell) -> Outcome {
        put_byte_to(m, TextOut::current(m), byte)
    }

    /// `put_byte(+Stream, +Byte)`: writes Byte to a binary stream.
    #[name = "put_byte"]
    fn put_byte_to(m: &mut Machine, to: TextOut, byte: Cell) -> Outcome {
        let value = byte.as_int().and_then(|value| u8::try_from(value).ok());
        let value = value.ok_or_else(|| Throw::expected("byte", byte))?;
        require_bytes(&to.0, "output", to.0.stream.output().map(|output| output.encoding))?;
        to.write(m, char::from(value).encode_utf8(&mut [0; 4]))
    }

    /// `nl`: ends the line on the current output.
    fn nl(m: &mut Machine) -> Outcome {
        put(m, None, |_| Ok('\n'))
    }

    /// `nl(+Stream)`: ends the line on Stream.
    #[name = "nl"]
    fn nl_to(m: &mut Machine, to: Cell) -> Outcome {
        put(m, Some(to), |_| Ok('\n'))
    }

    /// `tab(+Expression)`: writes so many spaces to the current output.
    fn tab(m: &mut Machine, count: Cell) -> Outcome {
        tab_to(m, TextOut::current(m), count)
    }

    /// `tab(+Stream, +Expression)`: writes so many spaces to Stream.
    #[name = "tab"]
    fn tab_to(m: &mut Machine, to: TextOut, count: Cell) -> Outcome {
        let count = match m.evaluate(count)? {
            Number::Int(count) => count.max(0) as usize,
            Number::Big(count) => if count > 0.into() { usize::MAX } else { 0 },
            float => return Err(Throw::wrong_type("integer", float)),
        };
        m.ensure_room(count)?;
        let mut spaces = Scratch::default();
        spaces.extend(std::iter::repeat_n(' ', count));
        to.write(m, &spaces)
    }

    /// `flush_output`: sends on what has been written to the current output.
    fn flush_output(m: &mut Machine) -> Outcome {
        flush_output_of(m, TextOut::current(m))
    }

    /// `flush_output(+Stream)`: sends on what has been written to Stream.
    #[name = "flush_output"]
    fn flush_output_of(_: &mut Machine, to: TextOut) -> Outcome {
        let flushed = to.0.stream.output().and_then(|mut output| output.flush());
        flushed.map(|()| true).map_err(|error| to.0.throw(error))
    }
}
