//! Converting text from one form to another, and to and from numbers (ISO 8.16.4 to 8.16.8).

use super::classes::{to_lower, to_upper};
use super::{Form, any_text, as_char, as_code, char_cell, list_text, require_atomic};
use crate::builtins::arguments::{Out, take, unify};
use crate::error::{Outcome, Throw};
use crate::io::{Encoding, Scratch};
use crate::machine::Machine;
use crate::syntax::{is_layout, parse_number};
use crate::term::{Atom, Cell, Number, View};

/// Relates atomic text in the form `whole` to a list in the form `listed`.
fn spell(m: &mut Machine, (text, whole): (Cell, Form), (list, listed): (Cell, Form)) -> Outcome {
    if text.is_var() {
        let spelt = list_text(m.graph(), list)?.detached();
        return whole.give(m, text, &spelt);
    }
    let graph = m.graph();
    let text =
        if whole == Form::Atom { require_atomic(graph, text, "atom") } else { any_text(graph, text, "text") };
    let text = text?.detached();
    give_list(m, list, listed, &text)
}

fn give_list(m: &mut Machine, list: Cell, form: Form, text: &str) -> Outcome {
    let tail = if list.is_var() { list } else { m.graph().skip_list(list).1 };
    if !(tail.is_var() || tail == Cell::NIL || matches!(m.graph().view(list), View::String(_))) {
        return Err(Throw::wrong_type("list", list));
    }
    form.give(m, list, text)
}

/// Parses the numeral in `list` if it is ground or the number is unbound, and else writes the number
/// there. `malformed` gives the outcome for a bad numeral.
fn numeral(
    m: &mut Machine,
    number: Out<Number>,
    list: Cell,
    form: Form,
    malformed: fn() -> Outcome,
) -> Outcome {
    if number.given.is_none() || !list.is_var() && m.graph().is_ground(list) {
        let parsed = parse_number(&list_text(m.graph(), list)?)?;
        return parsed.map_or_else(malformed, |parsed| number.unify(m, parsed));
    }
    let text = require_atomic(m.graph(), number.cell, "number")?.detached();
    give_list(m, list, form, &text)
}

fn illegal_number() -> Outcome {
    Err(Throw::syntax("illegal_number"))
}

/// The number that is the whole of the text, with no layout before it.
fn exact_number(text: &str) -> Result<Option<Number>, Throw> {
    Ok(parse_number(text)?.filter(|_| !text.starts_with(|c| is_layout(c) || c == '/' || c == '%')))
}

fn convert(m: &mut Machine, from: Cell, expected: &str, to: Cell, form: Form) -> Outcome {
    let text = any_text(m.graph(), from, expected)?.detached();
    form.give(m, to, &text)
}

fn change_case(m: &mut Machine, from: Cell, change: impl Fn(char) -> char, to: Cell, form: Form) -> Outcome {
    let mut changed = Scratch::default();
    for c in require_atomic(m.graph(), from, "atomic")?.chars() {
        changed.push(change(c));
    }
    form.give(m, to, &changed)
}

builtins! {
    /// `atom_chars(?Atom, ?Chars)`: Chars is the list of the characters of Atom.
    fn atom_chars(m: &mut Machine, atom: Cell, chars: Cell) -> Outcome {
        spell(m, (atom, Form::Atom), (chars, Form::Chars))
    }

    /// `atom_codes(?Atom, ?Codes)`: Codes is the list of the character codes of Atom.
    fn atom_codes(m: &mut Machine, atom: Cell, codes: Cell) -> Outcome {
        spell(m, (atom, Form::Atom), (codes, Form::Codes))
    }

    /// `string_chars(?String, ?Chars)`: Chars is the list of the characters of String.
    fn string_chars(m: &mut Machine, string: Cell, chars: Cell) -> Outcome {
        spell(m, (string, Form::String), (chars, Form::Chars))
    }

    /// `string_codes(?String, ?Codes)`: Codes is the list of the character codes of String.
    fn string_codes(m: &mut Machine, string: Cell, codes: Cell) -> Outcome {
        spell(m, (string, Form::String), (codes, Form::Codes))
    }

    /// `char_code(?Char, ?Code)`: Code is the Unicode code point of Char.
    fn char_code(m: &mut Machine, character: Cell, code: Out<i64>) -> Outcome {
        if !character.is_var() {
            let c = as_char(character).ok_or_else(|| Throw::wrong_type("character", character))?;
            return code.unify(m, c as i64);
        }
        let c = as_code(code.cell).ok_or_else(|| Throw::expected("character_code", code.cell))?;
        let found = char_cell(m, c);
        m.unify(character, found)
    }

    /// `atom_string(?Atom, ?String)`: the two have the same text.
    fn atom_string(m: &mut Machine, atom: Cell, string: Cell) -> Outcome {
        if atom.is_var() {
            convert(m, string, "string", atom, Form::Atom)
        } else {
            convert(m, atom, "atom", string, Form::String)
        }
    }

    /// `text_to_string(+Text, -String)`: String has the text of an atom, a string or a list.
    fn text_to_string(m: &mut Machine, text: Cell, string: Cell) -> Outcome {
        if m.graph().number(text).is_some() {
            return Err(Throw::wrong_type("text", text));
        }
        convert(m, text, "text", string, Form::String)
    }

    /// `number_codes(?Number, ?Codes)`: Codes spell Number. Layout may come first; other text is a
    /// syntax error.
    fn number_codes(m: &mut Machine, number: Out<Number>, codes: Cell) -> Outcome {
        numeral(m, number, codes, Form::Codes, illegal_number)
    }

    /// `number_chars(?Number, ?Chars)`: as `number_codes/2`, with characters.
    fn number_chars(m: &mut Machine, number: Out<Number>, chars: Cell) -> Outcome {
        numeral(m, number, chars, Form::Chars, illegal_number)
    }

    /// `number_string(?Number, ?String)`: as `number_codes/2`, but fails if String is not a number.
    fn number_string(m: &mut Machine, number: Out<Number>, string: Cell) -> Outcome {
        numeral(m, number, string, Form::String, || Ok(false))
    }

    /// `atom_number(?Atom, ?Number)`: Atom spells Number and nothing else. Fails if it does not.
    fn atom_number(m: &mut Machine, atom: Cell, number: Cell) -> Outcome {
        let parsed = match m.graph().stored_text(atom) {
            Some(text) => exact_number(text)?,
            None if atom.is_var() => {
                take::<Number>(m, number)?;
                return convert(m, number, "number", atom, Form::Atom);
            }
            None => return Err(Throw::wrong_type("atom", atom)),
        };
        parsed.map_or(Ok(false), |parsed| unify(m, number, parsed))
    }

    /// `name(?Atomic, ?Codes)`: Codes spell Atomic, which is a number if they spell one.
    fn name(m: &mut Machine, atomic: Cell, codes: Cell) -> Outcome {
        if !atomic.is_var() {
            let text = require_atomic(m.graph(), atomic, "atomic")?.detached();
            if !m.graph().is_ground(codes) || m.graph().number(atomic).is_none() {
                return give_list(m, codes, Form::Codes, &text);
            }
        }
        let text = list_text(m.graph(), codes)?.detached();
        match exact_number(&text)? {
            Some(number) => unify(m, atomic, number),
            None => Form::Atom.give(m, atomic, &text),
        }
    }

    /// `upcase_atom(+Text, -Upper)`: Upper is the atom with each letter of Text in upper case.
    fn upcase_atom(m: &mut Machine, text: Cell, upper: Cell) -> Outcome {
        change_case(m, text, to_upper, upper, Form::Atom)
    }

    /// `downcase_atom(+Text, -Lower)`: Lower is the atom with each letter of Text in lower case.
    fn downcase_atom(m: &mut Machine, text: Cell, lower: Cell) -> Outcome {
        change_case(m, text, to_lower, lower, Form::Atom)
    }

    /// `string_upper(+Text, -Upper)`: as `upcase_atom/2`, giving a string.
    fn string_upper(m: &mut Machine, text: Cell, upper: Cell) -> Outcome {
        change_case(m, text, to_upper, upper, Form::String)
    }

    /// `string_lower(+Text, -Lower)`: as `downcase_atom/2`, giving a string.
    fn string_lower(m: &mut Machine, text: Cell, lower: Cell) -> Outcome {
        change_case(m, text, to_lower, lower, Form::String)
    }

    /// `string_bytes(?String, ?Bytes, +Encoding)`: Bytes is the list of the bytes of String in Encoding.
    fn string_bytes(m: &mut Machine, string: Cell, bytes: Cell, name: Atom) -> Outcome {
        let encoding = Encoding::named(&name.text()).ok_or_else(|| Throw::domain("encoding", name))?;
        let unfit = || Throw::representation("encoding");
        if string.is_var() {
            let as_byte = |value| u8::try_from(value).map_err(|_| Throw::wrong_type("byte", value));
            let bytes: Result<Vec<u8>, _> = take::<Vec<i64>>(m, bytes)?.into_iter().map(as_byte).collect();
            return Form::String.give(m, string, &encoding.decode_exactly(&bytes?).ok_or_else(unfit)?);
        }
        let mut encoded = Vec::new();
        let text = any_text(m.graph(), string, "text")?;
        text.chars().try_for_each(|c| encoding.encode(c, &mut encoded)).ok_or_else(unfit)?;
        m.reserve(3 * encoded.len())?;
        let list = m.heap.list(encoded.into_iter().map(|byte| Cell::int(byte.into())));
        m.unify(bytes, list)
    }
}
