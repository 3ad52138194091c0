//! The streams of one instance: the standard three, the aliases, and a list of all that are open.
//!
//! An alias keeps its stream alive; the list does not. The standard aliases always name an open
//! stream, because the original three cannot be closed and closing another restores them.

use std::io::{self, IsTerminal, Read, Write};

use hashbrown::HashMap;
use parking_lot::RwLock;

use super::error::Warn;
use super::{EofAction, Input, Output, Stream, StreamError, StreamRef};
use crate::limits::exempt;
use crate::term::{Atom, Name, WeakList, atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standard {
    Input,
    Output,
    Error,
}

impl Standard {
    const ALL: [Self; 3] = [Self::Input, Self::Output, Self::Error];

    pub(crate) fn alias(self) -> Atom {
        match self {
            Self::Input => atom!("user_input"),
            Self::Output => atom!("user_output"),
            Self::Error => atom!("user_error"),
        }
    }

    /// Why `stream` cannot have this alias, if it cannot.
    pub(crate) fn refusal(self, stream: &Stream) -> Option<StreamError> {
        match self {
            Self::Input => (!stream.is_input()).then_some(StreamError::NotInput),
            Self::Output | Self::Error => (!stream.is_output()).then_some(StreamError::NotOutput),
        }
    }

    pub(crate) fn named(alias: Atom) -> Option<Self> {
        Self::ALL.into_iter().find(|standard| standard.alias() == alias)
    }
}

struct Names {
    original: [StreamRef; 3],
    standard: [StreamRef; 3],
    aliases: HashMap<Name, StreamRef>,
}

pub(crate) struct Streams {
    names: RwLock<Names>,
    open: WeakList,
}

/// Starts with the process's standard streams.
impl Default for Streams {
    fn default() -> Self {
        let stdin = AfterStdout(io::stdin());
        let mut input =
            if stdin.0.is_terminal() { Input::from_terminal(stdin) } else { Input::from_reader(stdin, None) };
        input.eof_action = EofAction::Reset;
        let mut output = Output::to_writer(io::stdout());
        let mut error = Output::to_writer(AfterStdout(io::stderr()));
        (output.is_terminal, error.is_terminal) = (io::stdout().is_terminal(), io::stderr().is_terminal());
        let original = exempt(|| {
            [Stream::reading(input), Stream::writing(output), Stream::writing(error)].map(StreamRef::new)
        });
        let open = WeakList::default();
        original.iter().for_each(|stream| open.push(stream.handle()));
        let names = Names { standard: original.clone(), original, aliases: HashMap::new() };
        let streams = Self { names: RwLock::new(names), open };
        streams.route_warnings(&streams.standard(Standard::Input));
        streams
    }
}

impl Streams {
    /// Makes a stream part of this instance.
    pub(crate) fn add(&self, stream: Stream) -> StreamRef {
        let stream = StreamRef::new(stream);
        self.route_warnings(&stream);
        self.open.push(stream.handle());
        stream
    }

    fn route_warnings(&self, stream: &Stream) {
        let warner = |name: Name| -> Warn {
            let errors = self.standard(Standard::Error);
            // A warning that cannot be shown is no reason to stop.
            Box::new(move |remark| drop(errors.write(&format!("Warning: {} {remark}\n", name.text()))))
        };
        if let Ok(mut input) = stream.input() {
            input.warn = Some(warner(stream.file_name().unwrap_or_else(|| atom!("the input").into())));
        } else if let Ok(mut output) = stream.output() {
            output.warn = stream.file_name().map(warner);
        }
    }

    /// Puts the host's stream in the place of one of the process's.
    pub(crate) fn replace_standard(&self, which: Standard, stream: Stream) {
        let stream = self.add(stream);
        let mut names = self.names.write();
        names.original[which as usize] = stream.clone();
        names.standard[which as usize] = stream;
        drop(names);
        self.route_warnings(&self.standard(Standard::Input));
    }

    #[inline]
    pub(crate) fn standard(&self, which: Standard) -> StreamRef {
        self.names.read().standard[which as usize].clone()
    }

    pub(crate) fn by_alias(&self, alias: Atom) -> Option<StreamRef> {
        match Standard::named(alias) {
            Some(which) => Some(self.standard(which)),
            None => self.names.read().aliases.get(&alias).cloned(),
        }
    }

    /// Takes the alias from whichever stream had it.
    pub(crate) fn set_alias(&self, alias: Atom, stream: &StreamRef) {
        let mut names = self.names.write();
        let displaced = match Standard::named(alias) {
            Some(which) => Some(std::mem::replace(&mut names.standard[which as usize], stream.clone())),
            None => names.aliases.insert(alias.into(), stream.clone()),
        };
        // Dropping a stream may flush it, which is too slow to do under the lock.
        drop(names);
        drop(displaced);
    }

    pub(crate) fn aliases_of(&self, stream: &StreamRef) -> Vec<Name> {
        let names = self.names.read();
        let standard = Standard::ALL.into_iter().filter(|&which| names.standard[which as usize] == *stream);
        let others = names.aliases.iter().filter(|(_, named)| *named == stream);
        standard.map(|which| which.alias().into()).chain(others.map(|(alias, _)| alias.clone())).collect()
    }

    /// The open streams, oldest first.
    pub(crate) fn all(&self) -> Vec<StreamRef> {
        self.open
            .alive()
            .into_iter()
            .filter_map(StreamRef::from_handle)
            .filter(|stream| !stream.is_closed())
            .collect()
    }

    /// Closes a stream and frees its aliases. One of the original three is only flushed.
    pub(crate) fn close(&self, stream: &StreamRef) -> Result<(), StreamError> {
        let mut guard = self.names.write();
        let names = &mut *guard;
        if names.original.contains(stream) {
            drop(guard);
            return stream.output().map_or(Ok(()), |mut output| output.flush());
        }
        names.aliases.retain(|_, named| named != stream);
        for (standard, original) in names.standard.iter_mut().zip(&names.original) {
            if standard == stream {
                *standard = original.clone();
            }
        }
        drop(guard);
        stream.handle().shrink();
        stream.close()
    }

    /// Flushes every stream, as before the process ends, and reports the first that failed.
    pub(crate) fn flush_all(&self) -> Result<(), (StreamRef, StreamError)> {
        let flush = |stream: StreamRef| {
            let flushed = stream.output().map_or(Ok(()), |mut output| output.flush());
            flushed.map_err(|error| (stream, error))
        };
        let results: Vec<_> = self.all().into_iter().map(flush).collect();
        results.into_iter().collect()
    }
}

/// Wraps a stream so that each read or write first flushes standard output, which may end in a prompt.
struct AfterStdout<T>(T);

fn show_stdout() {
    // The error is ignored here: a broken standard output is reported to those who write to it.
    let _ = io::stdout().flush();
}

impl<T: Read> Read for AfterStdout<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        show_stdout();
        self.0.read(bytes)
    }
}

impl<T: Write> Write for AfterStdout<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        show_stdout();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
