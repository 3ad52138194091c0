//! The builtins that reach outside the machine: streams, files, the environment and the clock.

mod attributes;
mod characters;
mod clock;
mod conversations;
mod csv;
mod dates;
mod environment;
mod file_names;
mod files;
mod format;
mod format_predicates;
mod json;
mod lines;
mod locale;
mod losses;
mod memory_files;
#[cfg(feature = "net")]
mod net;
mod opening;
mod processes;
mod properties;
mod retry;
mod statistics;
mod text;

pub(crate) use environment::EnvironmentChanges;
pub(crate) use files::TemporaryFiles;
pub(crate) use format_predicates::FormatPredicates;
pub(crate) use processes::Children;
pub(crate) use statistics::ClockReadings;

use crate::machine::Builtin;

pub(super) const TOPICS: &[&[Builtin]] = &[
    characters::BUILTINS,
    clock::BUILTINS,
    conversations::BUILTINS,
    csv::BUILTINS,
    dates::BUILTINS,
    environment::BUILTINS,
    file_names::BUILTINS,
    files::BUILTINS,
    format::BUILTINS,
    format_predicates::BUILTINS,
    json::BUILTINS,
    lines::BUILTINS,
    locale::BUILTINS,
    losses::BUILTINS,
    memory_files::BUILTINS,
    #[cfg(feature = "net")]
    net::BUILTINS,
    opening::BUILTINS,
    processes::BUILTINS,
    properties::BUILTINS,
    statistics::BUILTINS,
];
