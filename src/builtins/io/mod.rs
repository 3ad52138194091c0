//! The builtins that reach outside the machine: streams, files, the environment and the clock.

mod characters;
mod clock;
mod csv;
mod environment;
mod files;
mod format;
mod json;
mod lines;
mod locale;
mod losses;
#[cfg(feature = "net")]
mod net;
mod opening;
mod properties;
mod statistics;
mod text;

pub(crate) use environment::EnvironmentChanges;
pub(crate) use files::TemporaryFiles;
pub(crate) use statistics::ClockReadings;

use crate::machine::Builtin;

pub(super) const TOPICS: &[&[Builtin]] = &[
    characters::BUILTINS,
    clock::BUILTINS,
    csv::BUILTINS,
    environment::BUILTINS,
    files::BUILTINS,
    format::BUILTINS,
    json::BUILTINS,
    lines::BUILTINS,
    locale::BUILTINS,
    losses::BUILTINS,
    #[cfg(feature = "net")]
    net::BUILTINS,
    opening::BUILTINS,
    properties::BUILTINS,
    statistics::BUILTINS,
];
