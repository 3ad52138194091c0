//! The settings of an instance that cannot change once it exists.

use std::fmt;
use std::io::{Read, Write};

use super::guarded::HostValue;
use super::{Limits, Prolog};
use crate::io::{Input, Output, Standard, Stream};
use crate::library::Embedded;
use crate::program::{Native, Program};
use crate::term::{Cell, Term, atom};

const MIN_STACK_SIZE: usize = 128 << 10;

/// Sets up a [`Prolog`].
///
/// ```
/// use hornpipe::{Limits, Prolog};
///
/// let guest = Prolog::builder().sandboxed().limits(Limits::default().inferences(100_000)).build();
/// assert!(guest.consult_str(":- repeat, fail.").is_err());
/// ```
#[derive(Default)]
#[must_use]
pub struct Builder {
    is_sandboxed: bool,
    limits: Limits,
    stack_size: Option<usize>,
    native: Option<Native>,
    streams: Vec<(Standard, Stream)>,
}

impl Builder {
    /// Keeps Prolog code from files, the network, the environment and processes, by any route.
    ///
    /// It can still call the Rust predicates that you define, and use the standard streams, which you
    /// can replace. To bound its work too, set [`limits`](Self::limits).
    ///
    /// ```
    /// let guest = hornpipe::Prolog::builder().sandboxed().build();
    /// let error = guest.query("open('notes.txt', read, _)")?.holds().unwrap_err();
    /// assert_eq!(error.kind(), hornpipe::ErrorKind::Permission);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn sandboxed(mut self) -> Self {
        self.is_sandboxed = true;
        self
    }

    /// Sets the limits for each load, and for each query that does not set its own.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::builder().limits(hornpipe::Limits::default().inferences(1_000)).build();
    /// assert!(prolog.query("repeat, fail")?.holds().is_err());
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Takes `user_input` from a reader, in place of the process's standard input.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::builder().input("42.".as_bytes()).build();
    /// assert!(prolog.query("read(42)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn input(mut self, reader: impl Read + Send + 'static) -> Self {
        self.streams
            .push((Standard::Input, Stream::reading(Input::from_reader(HostValue::new(reader), None))));
        self
    }

    /// Sends `user_output` to a writer, in place of the process's standard output.
    ///
    /// ```
    /// let (reader, writer) = std::io::pipe()?;
    /// hornpipe::Prolog::builder().output(writer).build().query("write(hello)")?.holds()?;
    /// assert_eq!(std::io::read_to_string(reader)?, "hello");
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn output(mut self, writer: impl Write + Send + 'static) -> Self {
        self.streams.push((Standard::Output, Stream::writing(Output::to_writer(HostValue::new(writer)))));
        self
    }

    /// Sends `user_error`, where warnings go, to a writer.
    ///
    /// ```
    /// let quiet = hornpipe::Prolog::builder().error_output(std::io::sink()).build();
    /// quiet.consult_str("likes(Singleton, cake).")?;
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn error_output(mut self, writer: impl Write + Send + 'static) -> Self {
        self.streams.push((Standard::Error, Stream::writing(Output::to_writer(HostValue::new(writer)))));
        self
    }

    /// Sets the size of the native stack that Rust predicates run on: 256 KB by default, 128 KB at least.
    ///
    /// All of it is theirs, in any build profile. Prolog's own recursion does not use it.
    ///
    /// ```
    /// let prolog = hornpipe::Prolog::builder().stack_size(8 << 20).build();
    /// prolog.define("roomy", || std::hint::black_box([0u8; 1 << 20]).len())?;
    /// assert!(prolog.query("roomy(_)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn stack_size(mut self, bytes: usize) -> Self {
        self.stack_size = Some(bytes.max(MIN_STACK_SIZE));
        self
    }

    /// Sets when Prolog code is compiled to machine code, which is the first value of the flag `native`.
    ///
    /// By default that is when it gets hot. Answers, errors and counts of inferences are the same in every mode.
    /// There is native code on x86-64 and AArch64 Linux; elsewhere, and where the system refuses executable
    /// memory, the interpreter runs. With [`Native::Off`] a [sandboxed](Self::sandboxed) guest cannot turn it on.
    ///
    /// ```
    /// use hornpipe::{Native, Prolog};
    ///
    /// let prolog = Prolog::builder().native(Native::Off).build();
    /// assert!(prolog.query("current_prolog_flag(native, off)")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn native(mut self, native: Native) -> Self {
        self.native = Some(native);
        self
    }

    /// Makes the instance.
    ///
    /// ```
    /// assert!(hornpipe::Prolog::builder().build().query("true")?.holds()?);
    /// # Ok::<(), hornpipe::Error>(())
    /// ```
    pub fn build(self) -> Prolog {
        let program = Program::new(&Embedded, self.is_sandboxed);
        if let Some(bytes) = self.stack_size {
            program.state.engines.set_stack_size(bytes);
        }
        if let Some(native) = self.native {
            program.set_flag(atom!("native"), Term::build(|_| Cell::atom(native.atom())));
        }
        for (which, stream) in self.streams {
            program.state.streams.replace_standard(which, stream);
        }
        Prolog::around(program, self.limits)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("is_sandboxed", &self.is_sandboxed)
            .field("limits", &self.limits)
            .finish_non_exhaustive()
    }
}
