//! The streams of one instance: the standard three, the aliases, and a list of all that are open.
//!
//! An alias keeps its stream alive; the list does not. The standard aliases always name an open
//! stream, because the original three cannot be closed and closing another restores them.

use std::io::{self, IsTerminal};

use hashbrown::HashMap;
use parking_lot::RwLock;

use super::process::{AfterStdout, Checked};
use super::{EofAction, Input, Loss, Losses, Output, Stream, StreamError, StreamRef};
use crate::limits::exempt;
use crate::term::{Atom, Name, Term, WeakList, atom, atoms};

/// What messages call an output stream that has neither a file name nor an alias.
const UNNAMED: &str = "a pipe or socket";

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
    pub(crate) losses: Losses,
    /// The standard input of the process, if it is a terminal.
    terminal: Option<StreamRef>,
}

/// Starts with the process's standard streams.
impl Default for Streams {
    fn default() -> Self {
        let stdin = AfterStdout(io::stdin());
        let mut input =
            if stdin.0.is_terminal() { Input::from_terminal(stdin) } else { Input::from_reader(stdin, None) };
        input.eof_action = EofAction::Reset;
        let mut output = Output::to_writer(Checked::new(io::stdout()));
        let mut error = Output::to_writer(AfterStdout(Checked::new(io::stderr())));
        (output.is_terminal, error.is_terminal) = (io::stdout().is_terminal(), io::stderr().is_terminal());
        let original = exempt(|| {
            [Stream::reading(input), Stream::writing(output), Stream::writing(error)].map(StreamRef::new)
        });
        let open = WeakList::default();
        original.iter().for_each(|stream| open.push(stream.handle()));
        let terminal = io::stdin().is_terminal().then(|| original[Standard::Input as usize].clone());
        let names = Names { standard: original.clone(), original, aliases: HashMap::new() };
        let streams = Self { names: RwLock::new(names), open, losses: Losses::default(), terminal };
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

    /// As `add`, for a new stream that gathers text in memory, and so has nothing to warn of.
    pub(crate) fn add_text_sink(&self) -> StreamRef {
        let stream = StreamRef::new(Stream::writing(Output::to_memory()));
        self.open.push(stream.handle());
        stream
    }

    fn route_warnings(&self, stream: &Stream) {
        if let Ok(mut input) = stream.input() {
            let name = stream.file_name().unwrap_or_else(|| atom!("the input").into());
            let warner = self.warner();
            input.warn = Some(Box::new(move |remark| warner.warn(&format!("{} {remark}", name.text()))));
        }
        if let Ok(mut output) = stream.output()
            && !output.is_in_memory()
        {
            let (name, warner) = (stream.file_name().unwrap_or_else(|| Name::new(UNNAMED)), self.warner());
            output.warn = Some(Box::new(move |reason| {
                let name = name.text();
                warner.losses.record(&Loss::new(name, reason));
                warner.warn(&format!("{name} was left open, and its end could not be written: {reason}"));
            }));
        }
    }

    fn warner(&self) -> Warner {
        Warner { errors: self.standard(Standard::Error), losses: self.losses.clone() }
    }

    /// Puts the host's stream in the place of one of the process's.
    pub(crate) fn replace_standard(&self, which: Standard, stream: Stream) {
        let stream = StreamRef::new(stream);
        self.open.push(stream.handle());
        let mut names = self.names.write();
        names.original[which as usize] = stream.clone();
        names.standard[which as usize] = stream;
        drop(names);
        self.route_warnings(&self.standard(Standard::Input));
    }

    /// Says whether limits and cancellation can end a read from the terminal. A read that is ended that
    /// way takes the next line, so this does not suit a process that reads the terminal itself.
    pub(crate) fn set_terminal_interruptible(&self, is_interruptible: bool) {
        if let Some(Ok(mut input)) = self.terminal.as_ref().map(|terminal| terminal.input()) {
            input.set_terminal(Box::new(AfterStdout(io::stdin())), is_interruptible);
        }
    }

    #[inline]
    pub(crate) fn standard(&self, which: Standard) -> StreamRef {
        self.names.read().standard[which as usize].clone()
    }

    /// Lends a standard stream, with the names locked.
    #[inline]
    pub(crate) fn with_standard<T>(&self, which: Standard, look: impl FnOnce(&StreamRef) -> T) -> T {
        look(&self.names.read().standard[which as usize])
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

    /// Whether this is the standard input of the process, and that is a terminal.
    pub(crate) fn is_terminal(&self, stream: &StreamRef) -> bool {
        self.terminal.as_ref() == Some(stream)
    }

    /// Which of the original three this is, if any.
    pub(crate) fn original_index(&self, stream: &StreamRef) -> Option<usize> {
        self.names.read().original.iter().position(|original| original == stream)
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

    /// Flushes a stream on behalf of no goal, so a failure is recorded and not raised.
    pub(crate) fn flush_or_record(&self, stream: &StreamRef) {
        if let Err(error) = stream.output().map_or(Ok(()), |mut output| output.flush()) {
            self.losses.record(&Loss::new(self.name_of(stream).text(), &error.to_string()));
        }
    }

    /// Flushes every stream, as before the process ends.
    pub(crate) fn flush_all(&self) {
        self.all().iter().for_each(|stream| self.flush_or_record(stream));
    }

    /// Records a loss, and warns of it unless it is known or is a closed pipe.
    pub(crate) fn report(&self, loss: &Loss) {
        if self.losses.record(loss) && !loss.is_closed_pipe() {
            self.warner().warn(&format!("output was lost: {loss}"));
        }
    }

    /// The loss that an exception tells of, if it is a write error.
    pub(crate) fn loss_in(&self, ball: &Term) -> Option<Loss> {
        let [formal, context] = ball.unpack_atom(atoms::ERROR)?;
        let ([action, culprit], reason) = match formal.unpack("io_error") {
            Some(arguments) => (arguments, context.unpack_atom::<2>(atoms::CONTEXT)?[1].clone()),
            None => (formal.unpack("timeout_error")?, Term::atom("timed out")),
        };
        let name = self.name_in(&culprit).filter(|_| action.as_str() == Some("write"))?;
        Some(Loss::new(name.text(), reason.as_str()?))
    }

    /// What messages call the stream that is the culprit of a write error. It may have been closed.
    pub(crate) fn name_in(&self, culprit: &Term) -> Option<Name> {
        if let Some(alias) = culprit.as_str() {
            return Some(Name::new(alias));
        }
        let handle = culprit.graph().handle(culprit.root())?.to_handle();
        Some(self.name_of(&StreamRef::from_handle(handle)?))
    }

    fn name_of(&self, stream: &StreamRef) -> Name {
        let name = self
            .original_index(stream)
            .map(|index| Standard::ALL[index].alias().into())
            .or_else(|| stream.file_name());
        name.or_else(|| self.aliases_of(stream).into_iter().next()).unwrap_or_else(|| Name::new(UNNAMED))
    }
}

/// Writes warnings that belong to no goal.
struct Warner {
    errors: StreamRef,
    losses: Losses,
}

impl Warner {
    fn warn(&self, text: &str) {
        if let Err(error @ StreamError::Write(_)) = self.errors.write(&format!("Warning: {text}\n")) {
            self.losses.record(&Loss::new(&Standard::Error.alias().text(), &error.to_string()));
        }
    }
}
