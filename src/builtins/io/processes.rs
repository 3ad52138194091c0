//! The natives behind `library(process)`.

use std::io::{self, Read, Write};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::Instant;

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::attributes::Timeout;
use super::environment::command;
use super::files::FilePath;
use super::retry::retry;
use crate::builtins::arguments::{Out, Text, take, unify};
use crate::builtins::options::Options;
use crate::builtins::stream_access::{TextIn, TextOut, streams};
use crate::error::{Part, Throw};
use crate::io::{Buffering, Input, Output, Stream, file_error};
use crate::limits::Reserved;
use crate::machine::{Access, Machine};
use crate::term::{Cell, atom};

/// The processes that an instance has started and is yet to wait for, by their numbers.
#[derive(Default)]
pub(crate) struct Children(Mutex<HashMap<i64, Reserved<Child>>>);

/// A process that nobody will ask after. It is waited for when the last of its pipes closes.
struct Unclaimed(Mutex<Option<Child>>);

impl Drop for Unclaimed {
    fn drop(&mut self) {
        // As with `popen`, its status is not the streams' concern.
        let _ = self.0.get_mut().as_mut().map(Child::wait);
    }
}

/// A pipe to a process. The fields are dropped in order, so it is closed before the process is waited for.
struct Pipe<T> {
    end: T,
    _process: Arc<Unclaimed>,
}

impl<T: Read> Read for Pipe<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.end.read(bytes)
    }
}

impl<T: Write> Write for Pipe<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.end.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.end.flush()
    }
}

/// The three standard streams of a process that is about to start.
struct Plumbing {
    process: Arc<Unclaimed>,
    /// Our end of each pipe, and the variable that is to be its stream.
    pipes: Vec<(Cell, Stream)>,
    /// The variable of the last pipe for output, and the end that the process gets.
    shared: Option<(Cell, io::PipeWriter)>,
}

impl Plumbing {
    /// What the process gets for `std`, `null`, `pipe(Stream)` or `stream(Stream)`.
    fn connect(&mut self, m: &Machine, how: Cell, is_input: bool) -> Result<io::Result<Stdio>, Throw> {
        let graph = m.graph();
        if let Some([variable]) = graph.unpack(how, atom!("pipe")) {
            let variable = graph.deref(variable);
            return if variable.is_var() {
                Ok(self.pipe(variable, is_input))
            } else {
                Err(Throw::uninstantiation(variable))
            };
        }
        if let Some([stream]) = graph.unpack(how, atom!("stream")) {
            let file = if is_input {
                take::<TextIn>(m, stream)?
                    .0
                    .stream
                    .input()
                    .ok()
                    .and_then(|input| Some(input.file()?.try_clone()))
            } else {
                let TextOut(any) = take(m, stream)?;
                any.stream
                    .output()
                    .and_then(|mut output| output.flush())
                    .map_err(|error| any.throw(error))?;
                any.stream.output().ok().and_then(|output| Some(output.file()?.try_clone()))
            };
            return Ok(file.ok_or_else(|| Throw::domain("file_stream", stream))?.map(Stdio::from));
        }
        match graph.atom_text(how) {
            Some("std") => Ok(Ok(Stdio::inherit())),
            Some("null") => Ok(Ok(Stdio::null())),
            _ => Err(Throw::expected("process_stream", how)),
        }
    }

    fn pipe(&mut self, variable: Cell, is_input: bool) -> io::Result<Stdio> {
        if let Some((_, writer)) = self.shared.as_ref().filter(|&&(known, _)| known == variable) {
            return writer.try_clone().map(Stdio::from);
        }
        let ((reader, writer), _process) = (io::pipe()?, self.process.clone());
        if is_input {
            let mut output = Output::to_writer(Pipe { end: writer, _process });
            output.buffering = Buffering::Full;
            self.pipes.push((variable, Stream::writing(output)));
            return Ok(reader.into());
        }
        self.pipes
            .push((variable, Stream::reading(Input::from_reader(Pipe { end: reader, _process }, None))));
        self.shared.insert((variable, writer)).1.try_clone().map(Stdio::from)
    }
}

fn status_term(status: ExitStatus) -> Part {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return Part::compound("killed", [i64::from(signal).into()]);
    }
    Part::compound("exit", [i64::from(status.code().unwrap_or(-1)).into()])
}

builtins! {
    // Unless it `is_claimed`, the process cannot be waited for, and ends with its pipes.
    #[name = "$start_process"]
    fn start_process(m: &mut Machine, program: Text, arguments: Vec<Text>, options: Cell, is_claimed: bool, number: Out) -> Outcome {
        let mut command = command(m, &program)?;
        let options = Options::parse(m, options, "process_option")?;
        command.args(arguments.iter().map(|argument| &**argument));
        if let Some(directory) = options.get::<FilePath>(m, "cwd")? {
            directory.check("enter", "directory", std::fs::metadata(&directory))?;
            command.current_dir(directory);
        }
        if options.find("env").is_some() {
            command.env_clear();
        }
        for name in ["env", "environment"] {
            for variable in options.get::<Vec<Cell>>(m, name)?.unwrap_or_default() {
                let [name, value] = m.graph().unpack(variable, atom!("=")).ok_or_else(|| Throw::expected("env_variable", variable))?;
                command.env(&*take::<Text>(m, name)?, &*take::<Text>(m, value)?);
            }
        }
        #[cfg(unix)]
        if options.get(m, "detached")? == Some(true) {
            std::os::unix::process::CommandExt::process_group(&mut command, 0);
        }
        let failure = |error| file_error(&error, "execute", "source_sink", &*program);
        let mut plumbing = Plumbing { process: Arc::new(Unclaimed(Mutex::default())), pipes: Vec::new(), shared: None };
        let mut connect = |name| match options.find(name) {
            Some(setting) => plumbing.connect(m, setting.value, name == "stdin")?.map_err(failure),
            None => Ok(Stdio::inherit()),
        };
        let child = command.stdin(connect("stdin")?).stdout(connect("stdout")?).stderr(connect("stderr")?).spawn().map_err(failure)?;
        // While these hold the process's ends of the pipes, ours would never see the end.
        drop((command, plumbing.shared));
        let id = i64::from(child.id());
        if is_claimed {
            m.program().state.children.0.lock().insert(id, Reserved::new(child));
        } else {
            *plumbing.process.0.lock() = Some(child);
        }
        for (variable, stream) in plumbing.pipes {
            let stream = streams(m).add(stream);
            if !unify(m, variable, stream.handle().clone())? {
                return Ok(false);
            }
        }
        number.unify(m, id)
    }

    #[name = "$wait_for_process"]
    fn wait_for_process(m: &mut Machine, number: i64, status: Out, timeout: Timeout) -> Outcome {
        m.require_access(Access::Processes, number)?;
        let due = timeout.0.map(|timeout| Instant::now() + timeout);
        retry(m, move |m| {
            let mut children = m.program().state.children.0.lock();
            let child = children.get_mut(&number).ok_or_else(|| Throw::existence("process", number))?;
            let ended = child.try_wait().map_err(|error| file_error(&error, "wait", "process", number))?;
            ended.inspect(|_| drop(children.remove(&number)));
            drop(children);
            let late = || due.filter(|&due| due <= Instant::now()).map(|_| "timeout".into());
            ended.map(status_term).or_else(late).map(|found| status.unify(m, found)).transpose()
        })
    }

    #[name = "$is_child"]
    fn is_child(m: &mut Machine, number: i64) -> Outcome {
        Ok(m.program().state.children.0.lock().contains_key(&number))
    }

    #[name = "$own_process"]
    fn own_process(m: &mut Machine, number: Out) -> Outcome {
        m.require_access(Access::Processes, "self")?;
        number.unify(m, i64::from(std::process::id()))
    }
}
