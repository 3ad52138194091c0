//! Opening, closing and choosing streams (ISO 8.11.1 to 8.11.6).

use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, Read, Write};
use std::process::{Child, Stdio};

use super::attributes::{Attribute, choose};
use super::environment::shell_command;
use super::files::FilePath;
use super::retry::retry;
use super::text::{AnyText, TextSink};
use crate::builtins::arguments::{Text, take, unify};
use crate::builtins::options::Options;
use crate::builtins::stream_access::{AnyStream, TextIn, TextOut, pair, streams};
use crate::error::{Outcome, Part, Throw};
use crate::io::{Input, Mode, Output, Standard, Stream, StreamRef, file_error, is_out_of_descriptors};
use crate::machine::Machine;
use crate::term::{Atom, Cell, View, atom, system};

pub(super) const MODES: &[(&str, Mode)] =
    &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
const BOOLEANS: &[(&str, bool)] = &[("true", true), ("false", false)];

/// The options of `open/4`, checked before anything is opened.
pub(super) struct Opening {
    attributes: Vec<Attribute>,
    has_mark: Option<bool>,
    result: Cell,
}

impl Opening {
    pub(super) fn new(m: &Machine, result: Cell, options: &Options) -> Result<Self, Throw> {
        if !m.graph().is_unbound(result) {
            return Err(Throw::uninstantiation(result));
        }
        let settings = Attribute::OPTIONS.into_iter().filter_map(|name| options.find(name));
        let attributes =
            settings.map(|setting| Attribute::parse(m, setting)).collect::<Result<Vec<_>, _>>()?;
        if let Some(&Attribute::Alias(alias)) = attributes.last()
            && streams(m).by_alias(alias).is_some()
        {
            return Err(Throw::permission("open", "source_sink", Part::compound("alias", [alias.into()])));
        }
        Ok(Self { attributes, has_mark: options.choose("bom", BOOLEANS)?, result })
    }

    pub(super) fn finish(&self, m: &mut Machine, stream: Stream, name: Option<&str>) -> Outcome {
        name.inspect(|name| stream.set_file_name(name));
        let stream = streams(m).add(stream);
        self.attributes.iter().for_each(|attribute| attribute.apply(m, &stream));
        match (self.has_mark, stream.mode()) {
            (Some(false), _) => drop(stream.input().map(|mut input| input.ignore_mark())),
            (Some(true), Mode::Write) => drop(stream.output().map(|mut output| output.write_mark())),
            _ => {}
        }
        unify(m, self.result, stream.handle().clone())
    }
}

/// The standard input or output of a command, which is waited for when the stream closes.
struct Piped(Child);

impl Read for Piped {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.stdout.as_mut().map_or(Ok(0), |pipe| pipe.read(bytes))
    }
}

impl Write for Piped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.stdin.as_mut().map_or(Ok(0), |pipe| pipe.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Piped {
    fn drop(&mut self) {
        self.0.stdout = None;
        // As with `popen`, the command's status is not the stream's concern.
        let _ = self.0.wait();
    }
}

fn open_pipe(m: &Machine, command: &str, mode: Mode) -> Result<io::Result<Stream>, Throw> {
    let mut command = shell_command(m, command)?;
    Ok(if mode == Mode::Read {
        command
            .stdout(Stdio::piped())
            .spawn()
            .map(|child| Stream::reading(Input::from_reader(Piped(child), None)))
    } else {
        command.stdin(Stdio::piped()).spawn().map(|child| Stream::writing(Output::to_writer(Piped(child))))
    })
}

/// The permission bits that the option `create` asks for a new file.
fn permissions(m: &Machine, options: &Options) -> Result<Option<u32>, Throw> {
    let Some(names) = options.get::<Vec<Atom>>(m, "create")? else { return Ok(None) };
    let bits = |name: Atom| match &*name.text() {
        "read" => Ok(0o444),
        "write" => Ok(0o222),
        "execute" => Ok(0o111),
        "default" => Ok(0o666),
        "all" => Ok(0o777),
        _ => Err(Throw::domain("file_access", name)),
    };
    names.into_iter().try_fold(0, |all, name| Ok(all | bits(name)?)).map(Some)
}

/// A file that is yet to be locked must not be emptied.
fn open_file(path: &FilePath, mode: Mode, may_empty: bool, permissions: Option<u32>) -> io::Result<File> {
    let mut how = OpenOptions::new();
    match mode {
        Mode::Read => how.read(true),
        Mode::Append => how.append(true).create(true),
        _ => how.write(true).create(true).truncate(mode == Mode::Write && may_empty),
    };
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut how, permissions.unwrap_or(0o666));
    #[cfg(not(unix))]
    let _ = permissions;
    let file = how.open(path)?;
    if mode == Mode::Read && file.metadata()?.is_dir() {
        Err(io::ErrorKind::IsADirectory.into())
    } else {
        Ok(file)
    }
}

fn file_stream(file: File, mode: Mode) -> Stream {
    match mode {
        Mode::Read => Stream::reading(Input::from_file(file, None)),
        _ => Stream::new(None, Some(Output::to_file(file)), mode),
    }
}

/// The advisory lock that the options `lock` and `wait` ask for. Closing the file gives it up.
#[derive(Clone, Copy)]
struct Lock {
    is_shared: bool,
    waits: bool,
}

impl Lock {
    fn parse(m: &Machine, options: &Options) -> Result<Option<Self>, Throw> {
        let kinds = [
            ("none", None),
            ("read", Some(true)),
            ("shared", Some(true)),
            ("write", Some(false)),
            ("exclusive", Some(false)),
        ];
        let is_shared = options.find("lock").map(|setting| choose(setting, &kinds)).transpose()?.flatten();
        let waits = options.get(m, "wait")?.unwrap_or(true);
        Ok(is_shared.map(|is_shared| Self { is_shared, waits }))
    }

    fn acquire(self, m: &mut Machine, file: File, path: FilePath, mode: Mode, opening: Opening) -> Outcome {
        let (name, mut file) = (path.text().to_owned(), Some(file));
        retry(m, move |m| {
            let refuse = |error| file_error(&error, "lock", "source_sink", &*name);
            let Some(held) = &file else { return Ok(Some(false)) };
            match if self.is_shared { held.try_lock_shared() } else { held.try_lock() } {
                Err(TryLockError::WouldBlock) if self.waits => return Ok(None),
                locked => locked.map_err(|error| refuse(error.into()))?,
            }
            if mode == Mode::Write && held.metadata().is_ok_and(|about| about.is_file()) {
                held.set_len(0).map_err(refuse)?;
            }
            file.take().map(|file| opening.finish(m, file_stream(file, mode), Some(&name))).transpose()
        })
    }
}

/// Opens a stream. If descriptors have run out, unreachable streams may have them, so with
/// `may_collect` it collects and tries once more.
fn open_stream(
    m: &mut Machine,
    args @ [source, mode, result, options]: [Cell; 4],
    may_collect: bool,
) -> Outcome {
    if source.is_var() {
        return Err(Throw::instantiation());
    }
    let name = take::<Atom>(m, mode)?.text();
    let options = Options::parse(m, options, "stream_option")?;
    let &(_, mode) =
        MODES.iter().find(|(known, _)| name == *known).ok_or_else(|| Throw::domain("io_mode", mode))?;
    let opening = Opening::new(m, result, &options)?;
    let (opened, name) = match (m.graph().unpack(source, atom!("pipe")), m.graph().view(source)) {
        (Some([command]), _) => (open_pipe(m, &take::<Text>(m, command)?, mode)?, None),
        (_, view)
            if matches!(view, View::Atom(_) | View::String(_)) || m.graph().uncons(source).is_some() =>
        {
            let (path, lock) = (take::<FilePath>(m, source)?, Lock::parse(m, &options)?);
            let file = open_file(&path, mode, lock.is_none(), permissions(m, &options)?);
            match (file, lock) {
                (Ok(file), Some(lock)) => return lock.acquire(m, file, path, mode, opening),
                (file, _) => (file.map(|file| file_stream(file, mode)), Some(path)),
            }
        }
        _ => return Err(Throw::domain("source_sink", source)),
    };
    match opened {
        Ok(stream) => opening.finish(m, stream, name.as_ref().map(FilePath::text)),
        Err(error) if may_collect && is_out_of_descriptors(&error) => {
            m.collect_soon();
            m.then_call_system(system::OPEN_AGAIN, &args);
            Ok(true)
        }
        Err(error) => Err(file_error(&error, "open", "source_sink", source)),
    }
}

/// A stream argument for predicates where ISO names no aliases: a wrong term is a `domain_error(stream, _)`.
pub(super) fn given_stream(m: &Machine, cell: Cell) -> Result<StreamRef, Throw> {
    match m.graph().view(cell) {
        View::Atom(_) | View::Handle(_) => Ok(take::<AnyStream>(m, cell)?.stream),
        _ => Err(Throw::domain("stream", cell)),
    }
}

fn current(m: &mut Machine, which: Standard, result: Cell) -> Outcome {
    if result.is_var() {
        let stream = AnyStream::current_cell(m, which);
        Ok(m.unify_const(result, stream))
    } else {
        Ok(given_stream(m, result)? == AnyStream::current(m, which).stream)
    }
}

fn close_one(m: &Machine, stream: &AnyStream) -> Outcome {
    streams(m).close(&stream.stream).map(|()| true).map_err(|error| stream.throw(error))
}

builtins! {
    /// `open(+File, +Mode, -Stream)`: as `open/4` with no options.
    fn open(m: &mut Machine, source: Cell, mode: Cell, result: Cell) -> Outcome {
        open_with(m, source, mode, result, Cell::NIL)
    }

    /// `open(+File, +Mode, -Stream, +Options)`: Stream is File, or `pipe(Command)`, opened to read,
    /// write, append or update. The options are `alias(A)`, `bom(Bool)`, `buffer(full|line|false)`,
    /// `create(Permissions)`, `encoding(E)`, `eof_action(error|eof_code|reset)`, `lock(none|read|write)` with
    /// `wait(Bool)`, `newline(posix|dos|detect)` and `type(text|binary)`.
    /// A stream that nothing refers to is flushed and closed.
    #[name = "open"]
    fn open_with(m: &mut Machine, source: Cell, mode: Cell, result: Cell, options: Cell) -> Outcome {
        open_stream(m, [source, mode, result, options], true)
    }

    #[name = "$open_again"]
    fn open_again(m: &mut Machine, source: Cell, mode: Cell, result: Cell, options: Cell) -> Outcome {
        open_stream(m, [source, mode, result, options], false)
    }

    /// `open_string(+Text, -Stream)`: Stream reads Text.
    fn open_string(m: &mut Machine, text: AnyText, result: Cell) -> Outcome {
        let stream = streams(m).add(Stream::reading(Input::from_text(text.0.into())));
        unify(m, result, stream.handle().clone())
    }

    /// `open_null_stream(-Stream)`: Stream counts what is written to it, and keeps nothing.
    fn open_null_stream(m: &mut Machine, result: Cell) -> Outcome {
        let stream = streams(m).add(Stream::writing(Output::to_writer(io::sink())));
        unify(m, result, stream.handle().clone())
    }

    /// `close(+Stream)`: flushes and closes Stream. The standard streams stay open.
    fn close(m: &mut Machine, given: Cell) -> Outcome {
        let stream = take::<AnyStream>(m, given)?;
        let Some(pair) = pair(m, given) else { return close_one(m, &stream) };
        let [output, input] = [&pair.output, &pair.input].map(|side| close_one(m, &side.clone().into()));
        output.and(input)
    }

    /// `close(+Stream, +Options)`: as `close/1`, but with `force(true)` a failure to flush is ignored.
    #[name = "close"]
    fn close_with(m: &mut Machine, stream: Cell, options: Cell) -> Outcome {
        take::<AnyStream>(m, stream)?;
        let is_forced = Options::parse(m, options, "close_option")?.choose("force", BOOLEANS)?;
        close(m, stream).or_else(|error| if is_forced == Some(true) { Ok(true) } else { Err(error) })
    }

    /// `is_stream(@Term)`: Term is an open stream or the alias of one.
    fn is_stream(m: &mut Machine, term: Cell) -> Outcome {
        Ok(take::<AnyStream>(m, term).is_ok())
    }

    /// `current_input(?Stream)`: Stream is this engine's current input.
    fn current_input(m: &mut Machine, stream: Cell) -> Outcome {
        current(m, Standard::Input, stream)
    }

    /// `current_output(?Stream)`: Stream is this engine's current output.
    fn current_output(m: &mut Machine, stream: Cell) -> Outcome {
        current(m, Standard::Output, stream)
    }

    /// `set_input(+Stream)`: makes Stream the current input of this engine and of those it creates.
    fn set_input(m: &mut Machine, stream: TextIn) -> Outcome {
        stream.0.make_current(m, Standard::Input);
        Ok(true)
    }

    /// `set_output(+Stream)`: makes Stream the current output of this engine and of those it creates.
    fn set_output(m: &mut Machine, stream: TextOut) -> Outcome {
        stream.0.make_current(m, Standard::Output);
        Ok(true)
    }

    // Makes Sink the current output. For a sink such as `atom(A)` that is a new stream, Buffer.
    #[name = "$redirect_output"]
    fn redirect_output(m: &mut Machine, sink: Cell, buffer: Cell, before: Cell) -> Outcome {
        let current = AnyStream::current_cell(m, Standard::Output);
        if TextSink::parse(m.graph(), sink)?.is_none() {
            return Ok(set_output(m, take(m, sink)?)? && m.unify(before, current)?);
        }
        let stream = streams(m).add_text_sink();
        let made = m.heap.handle(stream.handle());
        AnyStream::choose(m, Standard::Output, Some(stream));
        Ok(m.unify(buffer, made)? && m.unify(before, current)?)
    }

    // Goes back to `user_output` if the stream has been closed.
    #[name = "$restore_output"]
    fn restore_output(m: &mut Machine, stream: Cell) -> Outcome {
        let is_standard = streams(m).with_standard(Standard::Output, |standard| standard.handle().cell() == stream);
        match (!is_standard).then(|| take::<TextOut>(m, stream)) {
            Some(Ok(open)) => AnyStream::choose(m, Standard::Output, Some(open.0.stream)),
            _ => AnyStream::choose(m, Standard::Output, None),
        }
        Ok(true)
    }

    #[name = "$set_terminal_interruptible"]
    fn set_terminal_interruptible(m: &mut Machine, is_interruptible: bool) -> Outcome {
        streams(m).set_terminal_interruptible(is_interruptible);
        Ok(true)
    }

    #[name = "$close_text_sink"]
    fn close_text_sink(m: &mut Machine, buffer: TextOut, sink: Cell) -> Outcome {
        let text = buffer.0.stream.output().map_err(|error| buffer.0.throw(error))?.take_text();
        close_one(m, &buffer.0)?;
        TextSink::parse(m.graph(), sink)?.map_or(Ok(false), |sink| sink.unify(m, &text))
    }
}
