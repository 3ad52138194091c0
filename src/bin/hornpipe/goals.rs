//! The goals that the command line runs. `library/system/command_line.pl` defines them.
//!
//! Each names the module `system`, because a program may define the same name in `user`. None uses an
//! operator, which a program may change.

pub const ANSWER: &str = ":(system, '$cli_answer'(Text, Reply))";
pub const COMPLETIONS: &str = ":(system, '$cli_toplevel'(predicate_completions(Prefix, Names)))";
pub const GOAL: &str = ":(system, '$cli_goal'(Text))";
pub const HALT_HOOKS: &str = ":(system, '$cli_halt_hooks')";
pub const HAS_MAIN: &str = ":(system, '$cli_has_main')";
pub const LINE: &str = ":(system, '$cli_line'(Line))";
pub const LOAD: &str = ":(system, '$cli_load'(File, [Option]))";
pub const LOAD_ERRORS: &str = ":(system, '$cli_load_errors'(Count))";
pub const MAIN: &str = ":(system, '$cli_main')";
pub const OUTPUT_IS_CLOSED: &str = ":(system, '$is_closed_output'(Ball))";
pub const PRINT: &str = ":(system, '$cli_print'(Format, Text))";
pub const QUERY: &str = ":(system, '$cli_query'(Goal, Format, Limit))";
pub const REPORT: &str = ":(system, '$cli_report'(Ball, Frames))";
pub const SET_ARGUMENTS: &str = ":(system, set_prolog_flag(argv, Arguments))";
pub const SPLIT_QUERY: &str = ":(system, '$cli_split_query'(Text, Query, Rest))";
pub const START: &str = ":(system, '$cli_start'(Arguments, Verbosity))";
pub const START_EDITOR: &str = ":(system, '$cli_start_editor')";
pub const TEST: &str = ":(system, '$cli_test')";
pub const YIELDED: &str = ":(system, '$cli_yielded'(Term))";
