//! Environment variables and commands.
//!
//! Changing a process's environment is not safe while other threads run. So an instance keeps its own
//! changes, which its goals and the commands that they start see.

use std::process::Command;

use hashbrown::HashMap;
use parking_lot::Mutex;

use crate::builtins::arguments::{Out, Text};
use crate::builtins::stream_access::streams;
use crate::error::{Outcome, Throw};
use crate::io::{Standard, file_error};
use crate::limits::Reserved;
use crate::machine::{Access, Machine};

/// The variables that an instance has set. `None` hides a variable of the process.
#[derive(Default)]
pub(crate) struct EnvironmentChanges(Mutex<HashMap<String, Reserved<Option<String>>>>);

fn change(m: &Machine, name: &str, value: Option<&str>) -> Outcome {
    m.require_access(Access::Environment, name)?;
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(Throw::domain("variable_name", name));
    }
    let entry = Reserved::owning(value.map(String::from), name.len() + value.map_or(0, str::len));
    m.program().state.environment.0.lock().insert(name.into(), entry);
    Ok(true)
}

pub(super) fn variable(m: &Machine, name: &str) -> Result<Option<String>, Throw> {
    m.require_access(Access::Environment, name)?;
    let changed = m.program().state.environment.0.lock().get(name).map(|value| Option::clone(value));
    Ok(changed.unwrap_or_else(|| std::env::var_os(name).map(|text| text.to_string_lossy().into_owned())))
}

pub(super) fn shell_command(m: &Machine, line: &str) -> Result<Command, Throw> {
    m.require_access(Access::Processes, line)?;
    let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("/bin/sh", "-c") };
    let mut command = command(m, shell)?;
    command.args([flag, line]);
    Ok(command)
}

/// A command that is about to be started, with the instance's environment.
pub(super) fn command(m: &Machine, program: &str) -> Result<Command, Throw> {
    m.require_access(Access::Processes, program)?;
    let mut command = Command::new(program);
    for (name, value) in m.program().state.environment.0.lock().iter() {
        match &**value {
            Some(value) => command.env(name, value),
            None => command.env_remove(name),
        };
    }
    // Flushes first: the command shares standard output, and its text should follow what was written so far.
    streams(m).flush_or_record(&streams(m).standard(Standard::Output));
    Ok(command)
}

builtins! {
    /// `getenv(+Name, -Value)`: the environment variable Name is set to Value.
    fn getenv(m: &mut Machine, name: Text, value: Out) -> Outcome {
        variable(m, &name)?.map_or(Ok(false), |text| value.unify(m, text.as_str()))
    }

    /// `setenv(+Name, +Value)`: sets a variable for this instance and the commands that it starts.
    fn setenv(m: &mut Machine, name: Text, value: Text) -> Outcome {
        change(m, &name, Some(&value))
    }

    /// `unsetenv(+Name)`: removes a variable for this instance and the commands that it starts.
    fn unsetenv(m: &mut Machine, name: Text) -> Outcome {
        change(m, &name, None)
    }

    /// `shell(+Command, -Status)`: runs Command in the system's shell. Status is -1 if a signal ends it.
    fn shell(m: &mut Machine, line: Text, status: Out) -> Outcome {
        let ended = shell_command(m, &line)?.status().map_err(|error| file_error(&error, "execute", "command", &*line))?;
        status.unify(m, i64::from(ended.code().unwrap_or(-1)))
    }
}
