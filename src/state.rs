//! What an instance, a query and an engine own, besides clauses and the machine's own stacks.
//!
//! `Program`, `Session` and `Machine` each carry one of these without looking inside. That makes this
//! the one file that lower layers import though it names types of higher ones.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

use crate::builtins::{
    CharConversions, Children, ClockReadings, Counters, CurrentStreams, EnvironmentChanges, FluentHistory,
    FormatPredicates, PossibleCycles, TemporaryFiles,
};
use crate::engine::{Registry, Signals, Workers};
use crate::io::Streams;
use crate::load::{Claims, Scope};
use crate::search::Allowance;
use crate::tabling::{Evaluation, PrivateTables, TableAccount, TableSpace};
use crate::term::Handle;
use crate::threads::{Caller, Directories};

/// Shared by all the queries and threads of an instance: `program.state`.
#[derive(Default)]
pub(crate) struct InstanceState {
    /// Engines by alias, and the abandoned ones that have cleanup to run.
    pub(crate) engines: Registry,
    /// The scheduler that Prolog threads run on.
    pub(crate) workers: Workers,
    /// Threads, message queues and mutexes.
    pub(crate) directories: Directories,
    /// Complete tables.
    pub(crate) tables: TableSpace,
    /// Open streams and their aliases.
    pub(crate) streams: LazyLock<Streams>,
    /// The files of `tmp_file/2`. Declared after `streams`, so that files are closed before they are removed.
    pub(crate) temporary_files: TemporaryFiles,
    /// The boxes and fact stores to empty when the instance ends.
    pub(crate) possible_cycles: PossibleCycles,
    /// The counters of `flag/3`.
    pub(crate) counters: Counters,
    /// The table of `char_conversion/2`.
    pub(crate) char_conversions: CharConversions,
    /// What `setenv/2` and `unsetenv/1` have done.
    pub(crate) environment: EnvironmentChanges,
    /// What `set_locale/1` has chosen.
    pub(crate) locale: Mutex<Option<Handle>>,
    /// The processes that `process_create/3` has started.
    pub(crate) children: Children,
    /// The directives of `format_predicate/2`.
    pub(crate) format_predicates: FormatPredicates,
    /// What `statistics/2` last reported.
    pub(crate) clock_readings: LazyLock<ClockReadings>,
    /// The sources that are being loaded.
    pub(crate) claims: Claims,
    /// How many texts without a name have been loaded.
    pub(crate) unnamed_texts: AtomicU64,
}

/// Shared by the engines of one query, workspace or Prolog thread: `session.state`.
#[derive(Default)]
pub(crate) struct QueryState {
    /// Which Prolog thread this is, and the mutexes that it has locked.
    pub(crate) caller: LazyLock<Caller>,
    /// The goals that it has been sent, once anything can send it one.
    pub(crate) signals: OnceLock<Arc<Signals>>,
    /// The complete tables that may depend on its `thread_local` clauses.
    pub(crate) tables: PrivateTables,
    /// What its tables and searches are charged to, if it has no memory limit.
    pub(crate) table_account: TableAccount,
    /// Its time limit, which also bounds the cleanup of the engines that it abandons.
    pub(crate) time_limit: OnceLock<Duration>,
}

/// One engine's own: `machine.state()`.
#[derive(Default)]
pub(crate) struct EngineState {
    /// The tables that it is filling.
    pub(crate) evaluation: Evaluation,
    /// The calls left to the branch of a fair search that it is running.
    pub(crate) allowance: Allowance,
    /// The fluents that backtracking is to stop.
    pub(crate) fluents: FluentHistory,
}

/// An engine's settings, which the engines that it creates start with: `machine.inherited()`.
#[derive(Clone, Default)]
pub(crate) struct InheritedState {
    /// The source module, and the loads in progress.
    pub(crate) scope: Scope,
    /// The current input and output.
    pub(crate) streams: CurrentStreams,
    /// How many generations of abandoned engines led to this one, each made by the last
    /// one's cleanup handler.
    pub(crate) orphan_generation: u32,
}
