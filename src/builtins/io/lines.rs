//! Reading text by the line, the field or the block.

use super::text::{AnyText, TextSink, character};
use crate::builtins::arguments::{Natural, Out, unify};
use crate::builtins::stream_access::{TextIn, TextOut};
use crate::builtins::text::CharSet;
use crate::error::{Outcome, Throw};
use crate::io::{Input, StreamError};
use crate::machine::Machine;
use crate::term::{Cell, atoms};

/// The bytes of text in one block of a lazy list, whose cells should stay in the processor's cache.
const BLOCK: usize = 2048;

fn line(m: &mut Machine, from: TextIn, result: Cell, sink: TextSink) -> Outcome {
    from.read(m, move |m, input| {
        let Some(line) = input.read_line()? else { return Ok(unify(m, result, atoms::END_OF_FILE)?) };
        let line = line.strip_suffix('\n').map_or(line, |line| line.strip_suffix('\r').unwrap_or(line));
        Ok(sink.unify(m, line)?)
    })
}

/// The length in bytes of the next `count` characters, or of all that are left.
fn span(input: &mut Input, count: usize) -> Result<usize, StreamError> {
    let mut left = count;
    let end = input.search(|piece| {
        let end = piece.char_indices().map(|(offset, _)| offset).chain([piece.len()]).nth(left);
        left -= piece.chars().take(left).count();
        end
    })?;
    Ok(end.unwrap_or(input.lookahead().len()))
}

fn pending(m: &mut Machine, from: TextIn, tail: Cell, sink: TextSink) -> Outcome {
    from.read(m, move |m, input| {
        let block = input.take(input.lookahead().floor_char_boundary(BLOCK));
        let is_empty = block.is_empty();
        Ok(sink.unify(m, block)? && (!is_empty || !input.seems_at_end() || m.unify(tail, Cell::NIL)?))
    })
}

builtins! {
    /// `read_line_to_string(+Stream, -String)`: String is the next line without its end, or `end_of_file`.
    fn read_line_to_string(m: &mut Machine, from: TextIn, result: Cell) -> Outcome {
        line(m, from, result, TextSink::String(result))
    }

    /// `read_line_to_codes(+Stream, -Codes)`: Codes is the next line without its end, or `end_of_file`.
    fn read_line_to_codes(m: &mut Machine, from: TextIn, result: Cell) -> Outcome {
        line(m, from, result, TextSink::Codes(result, Cell::NIL))
    }

    /// `read_line_to_codes(+Stream, -Codes, ?Tail)`: Codes is the next line with its newline, and then
    /// Tail, which is `[]` if the stream ends first.
    #[name = "read_line_to_codes"]
    fn read_line_onto(m: &mut Machine, from: TextIn, codes: Cell, tail: Cell) -> Outcome {
        from.read(m, move |m, input| {
            let line = input.read_line()?.unwrap_or_default();
            Ok(TextSink::Codes(codes, tail).unify(m, line)? && (line.ends_with('\n') || m.unify(tail, Cell::NIL)?))
        })
    }

    /// `read_string(+Stream, ?Length, -String)`: String is the next Length characters, or all the rest.
    fn read_string(m: &mut Machine, from: TextIn, length: Out<Natural>, string: Cell) -> Outcome {
        from.read(m, move |m, input| {
            let bytes = match length.given {
                Some(Natural(count)) => span(input, count)?,
                None => input.search(|_| None)?.unwrap_or(input.lookahead().len()),
            };
            let text = input.take(bytes);
            Ok((length.given.is_some() || length.unify(m, text.chars().count())?) && TextSink::String(string).unify(m, text)?)
        })
    }

    /// `read_string(+Stream, +Separators, +Padding, -End, -String)`: String is the text up to one of
    /// Separators, without Padding at its ends. End is the code of that separator, or -1.
    #[name = "read_string"]
    fn read_field(m: &mut Machine, from: TextIn, separators: AnyText, padding: AnyText, end: Cell, string: Cell) -> Outcome {
        from.read(m, move |m, input| {
            let (separators, padding) = (CharSet::of(&separators), CharSet::of(&padding));
            let is_padding = |c| padding.contains(c);
            let mut has_begun = false;
            let stop = input.search(|piece| {
                piece.find(|c| {
                    has_begun |= !is_padding(c);
                    has_begun && separators.contains(c)
                })
            })?;
            let text = input.take(stop.unwrap_or(input.lookahead().len()));
            let matches = TextSink::String(string).unify(m, text.trim_matches(is_padding))?;
            let separator = input.read_char()?.map_or(-1, |c| c as i64);
            Ok(matches && unify(m, end, separator)?)
        })
    }

    /// `peek_string(+Stream, +Length, -String)`: String is the next Length characters, which stay unread.
    fn peek_string(m: &mut Machine, from: TextIn, length: Natural, string: Cell) -> Outcome {
        from.read(m, move |m, input| {
            let bytes = span(input, length.0)?;
            Ok(TextSink::String(string).unify(m, &input.lookahead()[..bytes])?)
        })
    }

    /// `fill_buffer(+Stream)`: waits until Stream has text to read or has ended.
    fn fill_buffer(m: &mut Machine, from: TextIn) -> Outcome {
        from.read(m, |_, input| Ok(input.at_end().map(|_| true)?))
    }

    /// `read_pending_codes(+Stream, -Codes, ?Tail)`: Codes is a block of the text that has arrived, and
    /// then Tail. Both are `[]` at the end. It does not wait: `fill_buffer/1` does.
    fn read_pending_codes(m: &mut Machine, from: TextIn, codes: Cell, tail: Cell) -> Outcome {
        pending(m, from, tail, TextSink::Codes(codes, tail))
    }

    /// `read_pending_chars(+Stream, -Chars, ?Tail)`: as `read_pending_codes/3`, for characters.
    fn read_pending_chars(m: &mut Machine, from: TextIn, chars: Cell, tail: Cell) -> Outcome {
        pending(m, from, tail, TextSink::Chars(chars, tail))
    }

    #[name = "$copy_pending"]
    fn copy_pending(m: &mut Machine, from: TextIn, to: TextOut, most: Natural, copied: Out) -> Outcome {
        from.read(m, move |m, input| {
            if input.at_end()? {
                return Ok(false);
            }
            let count = input.lookahead().chars().count().min(most.0);
            let bytes = span(input, count)?;
            Ok(to.write(m, input.take(bytes))? && copied.unify(m, count)?)
        })
    }

    #[name = "$skip_pending"]
    fn skip_pending(m: &mut Machine, from: TextIn, last: Cell) -> Outcome {
        let last = character(last).ok_or_else(|| Throw::expected("character", last))?;
        from.read(m, move |_, input| {
            let has_ended = input.at_end()?;
            let found = input.lookahead().find(last).map(|offset| offset + last.len_utf8());
            input.consume(found.unwrap_or(input.lookahead().len()));
            Ok(has_ended || found.is_some())
        })
    }
}
