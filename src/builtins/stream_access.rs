//! How builtins find a stream, write to it within the memory limit, and read from it so that time
//! limits and cancellation can end the wait.

use std::task::Poll;

use super::arguments::Argument;
use super::text::BYTES_PER_INFERENCE;
use crate::error::{Outcome, Part, Throw};
use crate::io::{
    DataError, Input, Position, Scratch, Standard, Stream, StreamError, StreamPair, StreamRef, Streams,
};
use crate::limits::{OutOfMemory, admit};
use crate::machine::Machine;
use crate::term::{Cell, Name, Shared, View, atom, atoms};

/// An engine's current input and output. `None` follows `user_input` or `user_output`.
#[derive(Clone, Default)]
pub(crate) struct CurrentStreams([Option<StreamRef>; 2]);

pub(crate) fn streams(m: &Machine) -> &Streams {
    &m.program().state.streams
}

/// The bytes that one piece of text may take.
pub(crate) fn text_limit(m: &Machine) -> usize {
    m.memory_limit().min(m.session().account().map_or(usize::MAX, |account| account.limit()))
}

/// An open stream that the machine keeps alive: the one that `given` is the handle of, or else the one that
/// it has made current.
#[inline(always)]
fn borrowed(m: &Machine, given: Option<Cell>, which: Standard) -> Option<(&Shared, &Stream)> {
    let handle = match given {
        Some(given) => m.graph().handle(given)?,
        None => m.inherited()?.streams.0[which as usize].as_ref()?.handle(),
    };
    Some((handle, handle.get::<Stream>().filter(|stream| !stream.is_closed())?))
}

#[cold]
fn culprit(stream: &Shared) -> Part {
    crate::Term::build(|arena| arena.handle(&stream.to_handle())).into()
}

#[inline(always)]
fn write(
    m: &Machine,
    handle: &Shared,
    stream: &Stream,
    text: &str,
    throw: impl Fn(StreamError) -> Throw,
) -> Outcome {
    let mut output = stream.output().map_err(&throw)?;
    if output.is_in_memory() {
        // With no account, the engine's own limit still bounds each stream.
        if output.gathered() + text.len() > m.memory_limit() {
            return Err(OutOfMemory.into());
        }
        admit()?;
        handle.grow(text.len());
    }
    let written = output.write(text);
    drop(output);
    written.map(|()| true).map_err(throw)
}

/// An open stream, and what errors call it.
#[derive(Clone)]
pub(crate) struct AnyStream {
    pub(crate) stream: StreamRef,
    alias: Option<Name>,
}

impl Argument for AnyStream {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let (stream, alias) = match m.graph().view(cell) {
            View::Var(_) => return Err(Throw::instantiation()),
            View::Atom(alias) if alias == atom!("current_input") => {
                return Ok(Self::current(m, Standard::Input));
            }
            View::Atom(alias) if alias == atom!("current_output") => {
                return Ok(Self::current(m, Standard::Output));
            }
            View::Atom(alias) => (streams(m).by_alias(alias), Some(alias.into())),
            View::Handle(handle) if let Some(stream) = StreamRef::from_handle(handle.to_handle()) => {
                (Some(stream), None)
            }
            View::Handle(handle) if let Some(StreamPair { input, output }) = handle.get() => {
                (Some(if input.is_closed() { output } else { input }.clone()), None)
            }
            _ => return Err(Throw::domain("stream_or_alias", cell)),
        };
        let stream =
            stream.filter(|stream| !stream.is_closed()).ok_or_else(|| Throw::existence("stream", cell))?;
        Ok(Self { stream, alias })
    }
}

impl From<StreamRef> for AnyStream {
    fn from(stream: StreamRef) -> Self {
        Self { stream, alias: None }
    }
}

impl AnyStream {
    /// The current input or output. One that has been closed gives way to the standard one.
    #[inline]
    pub(crate) fn current(m: &Machine, which: Standard) -> Self {
        let chosen = m.inherited().and_then(|state| state.streams.0[which as usize].clone());
        let stream =
            chosen.filter(|stream| !stream.is_closed()).unwrap_or_else(|| streams(m).standard(which));
        Self { stream, alias: None }
    }

    /// The standard input or output, if `cell` is `user`, which older Prologs use for both.
    #[cold]
    fn of_user(m: &Machine, cell: Cell, which: Standard) -> Option<Self> {
        (m.graph().as_atom(cell) == Some(atoms::USER)).then(|| streams(m).standard(which).into())
    }

    /// The handle of the current input or output, as a term.
    pub(crate) fn current_cell(m: &mut Machine, which: Standard) -> Cell {
        let chosen = borrowed(m, None, which).map(|(handle, _)| handle.cell());
        chosen.inspect(|&cell| m.heap.holds.add(cell)).unwrap_or_else(|| {
            let (session, heap) = m.session_and_heap();
            session.program().state.streams.with_standard(which, |stream| heap.handle(stream.handle()))
        })
    }

    pub(crate) fn make_current(self, m: &mut Machine, which: Standard) {
        let chosen =
            Some(self.stream).filter(|stream| streams(m).with_standard(which, |standard| stream != standard));
        Self::choose(m, which, chosen);
    }

    /// As `make_current`, for a stream that is known not to be the standard one, or with `None` for that.
    pub(crate) fn choose(m: &mut Machine, which: Standard, chosen: Option<StreamRef>) {
        m.inherited_mut().streams.0[which as usize] = chosen;
    }

    #[cold]
    pub(crate) fn culprit(&self) -> Part {
        match &self.alias {
            Some(alias) => alias.atom().into(),
            None => culprit(self.stream.handle()),
        }
    }

    #[cold]
    pub(crate) fn throw(&self, error: StreamError) -> Throw {
        error.throw(self.culprit())
    }

    /// The functor and the first argument of a place in this stream.
    pub(crate) fn origin(&self) -> (&'static str, Part) {
        match self.stream.file_name() {
            Some(file) => ("file", Part::Atom(file)),
            None => ("stream", self.culprit()),
        }
    }

    /// A place in this stream, which names the file if the stream has one.
    #[cold]
    fn place(&self, at: Position) -> Part {
        let (kind, source) = self.origin();
        let [line, column, offset] = [at.line, at.column, at.chars].map(|count| Part::from(count as i64));
        Part::compound(kind, [source, line, column, offset])
    }

    /// `error(Formal, Place)`.
    #[cold]
    pub(crate) fn throw_at(&self, formal: Part, at: Position) -> Throw {
        Throw::ball(Part::compound("error", [formal, self.place(at)]))
    }
}

/// The two streams that `cell` stands for, if it is a pair.
#[inline]
pub(crate) fn pair(m: &Machine, cell: Cell) -> Option<&StreamPair> {
    m.graph().handle(cell)?.get()
}

/// An output stream.
pub(crate) struct TextOut(pub(crate) AnyStream);

impl Argument for TextOut {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let any = AnyStream::take(m, cell)
            .or_else(|error| AnyStream::of_user(m, cell, Standard::Output).ok_or(error))?;
        match pair(m, cell) {
            _ if any.stream.is_output() => Ok(Self(any)),
            Some(pair) if pair.output.is_closed() => Err(Throw::existence("stream", cell)),
            Some(pair) => Ok(Self(pair.output.clone().into())),
            None => Err(any.throw(StreamError::NotOutput)),
        }
    }
}

impl TextOut {
    #[inline]
    pub(crate) fn current(m: &Machine) -> Self {
        Self(AnyStream::current(m, Standard::Output))
    }

    /// Always succeeds or raises.
    #[inline]
    pub(crate) fn write(&self, m: &mut Machine, text: &str) -> Outcome {
        m.spend(text.len() / BYTES_PER_INFERENCE);
        write(m, self.0.stream.handle(), &self.0.stream, text, |error| self.0.throw(error))
    }

    /// Writes what `make` appends, to the stream `to` or else the current output. It mostly takes no count
    /// on the stream, which would cost as much as a short write.
    #[inline(always)]
    pub(crate) fn put(
        m: &mut Machine,
        to: Option<Cell>,
        make: impl FnOnce(&Machine, &mut String) -> Result<(), Throw>,
    ) -> Outcome {
        let mut text = Scratch::default();
        let Some((handle, stream)) =
            borrowed(m, to, Standard::Output).filter(|(_, stream)| stream.is_output())
        else {
            let out = to.map_or_else(|| Ok(Self::current(m)), |to| Self::take(m, to))?;
            make(m, &mut text)?;
            return out.write(m, &text);
        };
        make(m, &mut text)?;
        let outcome = write(m, handle, stream, &text, |error| error.throw(culprit(handle)));
        m.spend(text.len() / BYTES_PER_INFERENCE);
        outcome
    }

    pub(crate) fn column(&self) -> u64 {
        self.0.stream.output().map_or(0, |output| output.position.column)
    }
}

/// Why a read gave no outcome.
pub(crate) enum ReadError {
    Stream(StreamError),
    /// The formal part of an error about the text at this place.
    At(Part, Position),
    /// The same with advice, which makes the context `context(Place, Advice)`.
    Advised(Part, Position, String),
    Throw(Throw),
}

impl ReadError {
    /// Malformed text becomes `syntax_error(Language(Problem))`.
    pub(crate) fn in_language(language: &'static str, error: DataError) -> Self {
        match error {
            DataError::Stream(error) => Self::Stream(error),
            DataError::DuplicateKey(key, at) => Self::At(Part::compound("duplicate_key", [key.into()]), at),
            DataError::Malformed(problem, at) => Self::At(
                Part::compound("syntax_error", [Part::compound(language, [problem.as_str().into()])]),
                at,
            ),
        }
    }
}

impl From<StreamError> for ReadError {
    fn from(error: StreamError) -> Self {
        Self::Stream(error)
    }
}

impl From<Throw> for ReadError {
    fn from(throw: Throw) -> Self {
        Self::Throw(throw)
    }
}

/// An input stream.
pub(crate) struct TextIn(pub(crate) AnyStream);

impl Argument for TextIn {
    #[inline]
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        let any = AnyStream::take(m, cell)
            .or_else(|error| AnyStream::of_user(m, cell, Standard::Input).ok_or(error))?;
        if any.stream.is_input() { Ok(Self(any)) } else { Err(any.throw(StreamError::NotInput)) }
    }
}

impl TextIn {
    #[inline]
    pub(crate) fn current(m: &Machine) -> Self {
        Self(AnyStream::current(m, Standard::Input))
    }

    /// The next character of the stream `from`, or else of the current input, if it is at hand. This takes no
    /// count on the stream. `None` leaves everything to [`read`](Self::read).
    #[inline(always)]
    pub(crate) fn ready_char(m: &Machine, from: Option<Cell>, consumes: bool) -> Option<char> {
        let mut input =
            borrowed(m, from, Standard::Input).filter(|(_, stream)| stream.is_input())?.1.input().ok()?;
        let c = input.lookahead().chars().next()?;
        input.consume(if consumes { c.len_utf8() } else { 0 });
        Some(c)
    }

    /// Ends the running builtin with `read`. If the source stalls, the engine waits, where limits and
    /// cancellation can reach it, and `read` runs again: so it must consume nothing until it has all.
    #[inline]
    pub(crate) fn read(
        self,
        m: &mut Machine,
        mut read: impl FnMut(&mut Machine, &mut Input) -> Result<bool, ReadError> + Send + 'static,
    ) -> Outcome {
        if let Poll::Ready(outcome) = self.attempt(m, &mut read) {
            return outcome;
        }
        m.wait(move |m, driver| {
            let outcome = self.attempt(m, &mut read);
            if outcome.is_pending() {
                match self.0.stream.input() {
                    Ok(mut input) => input.wake_when_ready(driver.waker),
                    Err(_) => driver.waker.wake_by_ref(),
                }
            }
            outcome
        })
    }

    #[inline]
    fn attempt(
        &self,
        m: &mut Machine,
        read: &mut impl FnMut(&mut Machine, &mut Input) -> Result<bool, ReadError>,
    ) -> Poll<Outcome> {
        let result = self.0.stream.input().map_err(ReadError::Stream).and_then(|mut input| {
            (input.memory_limit, input.is_patient) = (text_limit(m), false);
            let result = read(m, &mut input);
            input.is_patient = true;
            result
        });
        Poll::Ready(match result {
            Ok(succeeded) => Ok(succeeded),
            Err(ReadError::Stream(StreamError::Stalled)) => return Poll::Pending,
            Err(ReadError::Stream(error)) => Err(self.0.throw(error)),
            Err(ReadError::At(formal, at)) => Err(self.0.throw_at(formal, at)),
            Err(ReadError::Advised(formal, at, advice)) => {
                let context = Part::compound("context", [self.0.place(at), advice.as_str().into()]);
                Err(Throw::ball(Part::compound("error", [formal, context])))
            }
            Err(ReadError::Throw(throw)) => Err(throw),
        })
    }
}
