//! The natives behind `library(json)`.

use crate::builtins::arguments::{Natural, Out};
use crate::builtins::options::Options;
use crate::builtins::stream_access::{ReadError, TextIn, TextOut, text_limit};
use crate::error::Throw;
use crate::io::json::{Constants, JsonLayout, TextAs, expect_end, read_json, write_json};
use crate::io::{DataError, Position};
use crate::machine::Machine;
use crate::term::{Cell, atom};

fn constants(m: &mut Machine, options: &Options) -> Constants {
    Constants([atom!("null"), atom!("true"), atom!("false")].map(|word| match options.find(&word.text()) {
        Some(setting) => setting.value,
        None => m.heap.compound(atom!("@"), &[Cell::atom(word)]),
    }))
}

fn malformed(problem: &str, at: Position) -> ReadError {
    ReadError::in_language("json", DataError::Malformed(problem.into(), at))
}

builtins! {
    #[name = "$json_read"]
    fn json_read(m: &mut Machine, from: TextIn, term: Out, options: Cell) -> Outcome {
        let options = Options::parse(m, options, "json_option")?;
        let types = [("atom", TextAs::Atom), ("string", TextAs::String), ("codes", TextAs::Codes)];
        let text_as = options.choose("string", &types)?.unwrap_or(TextAs::Atom);
        let (constants, at_end) = (constants(m, &options), options.find("end_of_file").map(|setting| setting.value));
        from.read(m, move |m, input| {
            let before = m.heap.len();
            let value = read_json(input, &mut m.heap, constants, text_as).map_err(|error| ReadError::in_language("json", error))?;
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
    fn json_write(m: &mut Machine, to: TextOut, term: Cell, options: Cell) -> Outcome {
        let options = Options::parse(m, options, "json_option")?;
        let columns = |name, default| Ok::<_, Throw>(options.get::<Natural>(m, name)?.map_or(default, |count| count.0));
        let layout = JsonLayout { width: columns("width", 72)?, step: columns("step", 2)?, indent: columns("indent", 0)?, limit: text_limit(m) };
        let constants = constants(m, &options);
        let text = write_json(m.graph(), term, constants, &layout)?;
        to.write(m, &text)
    }
}
