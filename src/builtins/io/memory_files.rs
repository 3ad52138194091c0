//! The natives behind `library(memfile)`.

use super::opening::Opening;
use super::text::AnyText;
use crate::builtins::arguments::{Held, Kind, Out, take};
use crate::builtins::options::Options;
use crate::builtins::stream_access::text_limit;
use crate::error::Throw;
use crate::io::{Encoding, MemoryFile, Mode, Refusal, Stream, Writing};
use crate::term::{Atom, Cell, Handle};

impl Kind for MemoryFile {
    const NAME: &'static str = "memory_file";
}

builtins! {
    #[name = "$new_memory_file"]
    fn new_memory_file(m: &mut Machine, file: Out) -> Outcome {
        file.unify(m, Handle::new(MemoryFile::new(None)))
    }

    #[name = "$constant_memory_file"]
    fn constant_memory_file(m: &mut Machine, text: AnyText, file: Out) -> Outcome {
        m.ensure_room(text.len())?;
        file.unify(m, Handle::new(MemoryFile::new(Some(&text))))
    }

    #[name = "$free_memory_file"]
    fn free_memory_file(_: &mut Machine, file: Held<MemoryFile>) -> Outcome {
        file.free();
        Ok(true)
    }

    #[name = "$memory_file_encoding"]
    fn memory_file_encoding(m: &mut Machine, file: Held<MemoryFile>, encoding: Out) -> Outcome {
        encoding.unify(m, file.encoding().name())
    }

    // Action is what an error says cannot be done while the file is open.
    #[name = "$open_memory_file"]
    fn open_memory_file(m: &mut Machine, action: Atom, handle: Cell, mode: Atom, result: Cell, options: Cell) -> Outcome {
        let file = take::<Held<MemoryFile>>(m, handle)?;
        let options = Options::parse(m, options, "stream_option")?;
        let opening = Opening::new(m, result, &options)?;
        let encoding = options.get::<Encoding>(m, "encoding")?.unwrap_or(file.encoding());
        m.ensure_room(file.len())?;
        m.spend(file.len() >> 8);
        let writing = |how, mode| file.write(how, encoding, text_limit(m)).map(|output| Stream::new(None, Some(output), mode));
        let stream = match &*mode.text() {
            "read" => file.read(encoding).map(Stream::reading),
            "write" => writing(Writing::Replace, Mode::Write),
            "append" => writing(Writing::Append, Mode::Append),
            "update" => writing(Writing::Overwrite, Mode::Update),
            "insert" => writing(Writing::Insert, Mode::Update),
            _ => return Err(Throw::domain("io_mode", mode)),
        };
        let stream = stream.map_err(|refusal| match refusal {
            Refusal::Open => Throw::permission(&action.text(), "memory_file", handle).because("a stream has it open"),
            Refusal::Freed => Throw::permission("access", "freed_memory_file", handle),
            Refusal::Constant => Throw::permission("modify", "memory_file", handle).because("it was made from an atom"),
        })?;
        opening.finish(m, stream, None)
    }
}
