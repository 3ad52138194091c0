//! The natives behind `library(json)`.

use crate::builtins::arguments::{Natural, Out};
use crate::builtins::options::Options;
use crate::builtins::stream_access::{ReadError, TextIn, TextOut, text_limit};
use crate::builtins::term_output::{Style, append_term};
use crate::error::Throw;
use crate::io::json::{Constants, JsonLayout, Objects, Shape, TextAs, expect_end, read_json, write_json};
use crate::io::{DataError, Position};
use crate::machine::Machine;
use crate::term::{Atom, Cell, atom, atoms};

/// With dicts the constants are plain atoms.
fn constants(m: &mut Machine, options: &Options, has_dicts: bool) -> Constants {
    Constants([atom!("null"), atom!("true"), atom!("false")].map(|word| match options.find(&word.text()) {
        Some(setting) => setting.value,
        None if has_dicts => Cell::atom(word),
        None => m.heap.compound(atom!("@"), &[Cell::atom(word)]),
    }))
}

fn tag_key(m: &Machine, options: &Options) -> Result<Option<Cell>, Throw> {
    Ok(options.get::<Atom>(m, "tag")?.map(Cell::atom))
}

fn shape(m: &mut Machine, options: &Options, has_dicts: bool) -> Result<Shape, Throw> {
    let types = [("atom", TextAs::Atom), ("string", TextAs::String), ("codes", TextAs::Codes)];
    let text_as = options.choose("value_string_as", &types)?;
    let (text_as, objects) = if has_dicts {
        let default_tag =
            options.find("default_tag").map(|setting| setting.value).filter(|tag| !tag.is_var());
        (text_as.unwrap_or(TextAs::String), Objects::Dicts { tag_key: tag_key(m, options)?, default_tag })
    } else {
        (text_as.or(options.choose("string", &types)?).unwrap_or(TextAs::Atom), Objects::Pairs)
    };
    Ok(Shape { constants: constants(m, options, has_dicts), text_as, objects })
}

fn malformed(problem: &str, at: Position) -> ReadError {
    ReadError::in_language("json", DataError::Malformed(problem.into(), at))
}

builtins! {
    #[name = "$json_read"]
    fn json_read(m: &mut Machine, from: TextIn, term: Out, options: Cell, has_dicts: bool) -> Outcome {
        let options = Options::parse(m, options, "json_option")?;
        let shape = shape(m, &options, has_dicts)?;
        let at_end = options.find("end_of_file").map(|setting| setting.value).filter(|&value| value != Cell::atom(atoms::ERROR));
        from.read(m, move |m, input| {
            let before = m.heap.len();
            let value = read_json(input, &mut m.heap, shape).map_err(|error| ReadError::in_language("json", error))?;
            m.spend((m.heap.len() - before) / 8);
            let value = value.or(at_end).ok_or_else(|| malformed("unexpected_end_of_file", input.position()))?;
            Ok(term.unify(m, value)?)
        })
    }

    #[name = "$json_end"]
    fn json_end(m: &mut Machine, from: TextIn) -> Outcome {
        from.read(m, |_, input| expect_end(input).map(|()| true).map_err(|error| ReadError::in_language("json", error)))
    }

    #[name = "$json_write"]
    fn json_write(m: &mut Machine, to: TextOut, term: Cell, options: Cell, has_dicts: bool) -> Outcome {
        let options = Options::parse(m, options, "json_option")?;
        let columns = |m: &Machine, name, default| Ok::<_, Throw>(options.get::<Natural>(m, name)?.map_or(default, |count| count.0));
        let constants = constants(m, &options, has_dicts);
        let quoted = |text: &mut String, term| append_term(m, text, term, Style::Quoted);
        let layout = JsonLayout {
            width: columns(m, "width", 72)?,
            step: columns(m, "step", 2)?,
            indent: columns(m, "indent", 0)?,
            is_mid_line: to.column() > 0,
            tab: columns(m, "tab", 8)?,
            tag_key: tag_key(m, &options)?,
            serialize_unknown: (options.get(m, "serialize_unknown")? == Some(true)).then_some(&quoted),
            limit: text_limit(m),
        };
        let text = write_json(m.graph(), term, constants, &layout)?;
        to.write(m, &text)
    }
}
