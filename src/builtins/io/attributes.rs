//! What the options of `open/4` and `set_stream/2` can set.

use std::time::Duration;

use crate::arithmetic::to_float;
use crate::builtins::arguments::{Argument, Natural, take};
use crate::builtins::options::Setting;
use crate::builtins::stream_access::streams;
use crate::error::Throw;
use crate::io::{Buffering, Encoding, EofAction, Input, Output, StreamRef, Unencodable};
use crate::machine::Machine;
use crate::term::{Atom, Cell, atoms};

pub(super) const EOF_ACTIONS: &[(&str, EofAction)] =
    &[("error", EofAction::Error), ("eof_code", EofAction::EofCode), ("reset", EofAction::Reset)];
pub(super) const BUFFERINGS: &[(&str, Buffering)] =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::None)];
pub(super) const UNENCODABLES: &[(&str, Unencodable)] = &[
    ("error", Unencodable::Error),
    ("prolog", Unencodable::Prolog),
    ("unicode", Unencodable::Unicode),
    ("xml", Unencodable::Xml),
];
pub(super) const WRITE_ERRORS: &[(&str, bool)] = &[("error", false), ("ignore", true)];

impl Argument for Encoding {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        Self::named(&take::<Atom>(m, cell)?.text()).ok_or_else(|| Throw::domain("encoding", cell))
    }
}

/// A number of seconds, or `infinite`.
pub(super) struct Timeout(pub(super) Option<Duration>);

impl Argument for Timeout {
    fn take(m: &Machine, cell: Cell) -> Result<Self, Throw> {
        if matches!(cell.as_atom(), Some(atoms::INFINITE | atoms::INF)) {
            return Ok(Self(None));
        }
        let seconds = to_float(&m.graph().number(cell).ok_or_else(|| Throw::expected("float", cell))?)?;
        Ok(Self((seconds < f64::from(u32::MAX)).then(|| Duration::from_secs_f64(seconds.max(0.0)))))
    }
}

/// As [`Setting::choose`], with an error that names the setting as the domain.
pub(super) fn choose<T: Copy>(setting: Setting, choices: &[(&str, T)]) -> Result<T, Throw> {
    let refuse = |error| {
        if setting.value.is_var() { error } else { Throw::domain(&setting.name.text(), setting.value) }
    };
    setting.choose(choices).map_err(refuse)
}

/// One setting of a stream.
#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Binary(bool),
    Encoding(Encoding),
    /// Whether input keeps CRLF as it is, and whether output writes it.
    Newline(bool, bool),
    EofAction(EofAction),
    Buffering(Buffering),
    Alias(Atom),
    BufferSize(usize),
    Timeout(Option<Duration>),
    Unencodable(Unencodable),
    IgnoresWriteErrors(bool),
    Terminal(bool),
    RecordsPosition(bool),
    ClosesOnAbort(bool),
}

impl Attribute {
    /// Those that are options of `open/4`, in the order to apply them.
    pub(super) const OPTIONS: [&str; 7] =
        ["type", "encoding", "newline", "eof_action", "buffer", "close_on_abort", "alias"];

    pub(super) fn parse(m: &Machine, setting: Setting) -> Result<Self, Throw> {
        Ok(match &*setting.name.text() {
            "type" => Self::Binary(setting.choose(&[("text", false), ("binary", true)])?),
            "encoding" => Self::Encoding(take(m, setting.value)?),
            "newline" => setting.choose(&[
                ("posix", Self::Newline(true, false)),
                ("dos", Self::Newline(false, true)),
                ("detect", Self::Newline(false, false)),
            ])?,
            "eof_action" => Self::EofAction(choose(setting, EOF_ACTIONS)?),
            "buffer" => Self::Buffering(choose(setting, BUFFERINGS)?),
            "buffer_size" => match take(m, setting.value)? {
                Natural(0) => return Err(Throw::domain("not_less_than_one", setting.value)),
                Natural(bytes) => Self::BufferSize(bytes),
            },
            "timeout" => Self::Timeout(take::<Timeout>(m, setting.value)?.0),
            "representation_errors" => Self::Unencodable(choose(setting, UNENCODABLES)?),
            "write_errors" => Self::IgnoresWriteErrors(choose(setting, WRITE_ERRORS)?),
            "tty" => Self::Terminal(take(m, setting.value)?),
            "record_position" => Self::RecordsPosition(take(m, setting.value)?),
            "close_on_abort" => Self::ClosesOnAbort(take(m, setting.value)?),
            "alias" if !setting.value.is_var() => {
                Self::Alias(setting.value.as_atom().ok_or_else(|| setting.refuse())?)
            }
            "alias" => return Err(Throw::instantiation()),
            _ => return Err(setting.refuse()),
        })
    }

    pub(super) fn apply(self, m: &Machine, stream: &StreamRef) {
        let input = |change: &dyn Fn(&mut Input)| drop(stream.input().map(|mut input| change(&mut input)));
        let output =
            |change: &dyn Fn(&mut Output)| drop(stream.output().map(|mut output| change(&mut output)));
        match self {
            Self::Binary(binary) if binary == stream.is_binary() => {}
            Self::Binary(binary) => {
                stream.set_binary(binary);
                Self::Encoding(if binary { Encoding::Octet } else { Encoding::Utf8 }).apply(m, stream);
                Self::Newline(binary, false).apply(m, stream);
            }
            Self::Encoding(encoding) => {
                input(&|input| input.set_encoding(encoding));
                output(&|output| output.encoding = encoding);
            }
            Self::Newline(keeps_crlf, writes_crlf) => {
                input(&|input| input.keep_crlf(keeps_crlf));
                output(&|output| output.writes_crlf = writes_crlf);
            }
            Self::EofAction(action) => input(&|input| input.eof_action = action),
            Self::Buffering(buffering) => output(&|output| output.buffering = buffering),
            Self::Alias(alias) => streams(m).set_alias(alias, stream),
            Self::BufferSize(bytes) => output(&|output| output.set_capacity(bytes)),
            Self::Timeout(timeout) => {
                input(&|input| input.set_timeout(timeout));
                stream.notes.lock().timeout = timeout;
            }
            Self::Unencodable(how) => output(&|output| output.unencodable = how),
            Self::IgnoresWriteErrors(ignores) => output(&|output| output.ignores_errors = ignores),
            Self::Terminal(is_terminal) => {
                output(&|output| output.is_terminal = is_terminal);
                stream.notes.lock().is_terminal = Some(is_terminal);
            }
            Self::RecordsPosition(records) => stream.notes.lock().hides_position = !records,
            Self::ClosesOnAbort(closes) => stream.notes.lock().outlives_abort = !closes,
        }
    }
}
