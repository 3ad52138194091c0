//! The goals that the command line runs. `library/system/command_line.pl` defines them.

pub const ANSWER: &str = "'$cli_answer'(Text, Reply)";
pub const COMPLETIONS: &str = "'$cli_toplevel'(predicate_completions(Prefix, Names))";
pub const FINISH: &str = "'$cli_finish'(Count)";
pub const GOAL: &str = "'$cli_goal'(Text)";
pub const HAS_MAIN: &str = "'$cli_has_main'";
pub const LINE: &str = "'$cli_line'(Line)";
pub const LOAD: &str = "'$cli_load'(File, [Option])";
pub const MAIN: &str = "'$cli_main'";
pub const OUTPUT_IS_CLOSED: &str = "'$cli_output_is_closed'(Ball)";
pub const PRINT: &str = "'$cli_print'(Format, Text)";
pub const QUERY: &str = "'$cli_query'(Goal, Format, Limit)";
pub const REPORT: &str = "'$cli_report'(Ball, Frames)";
pub const SPLIT_QUERY: &str = "'$cli_toplevel'(split_query(Text, Query, Rest))";
pub const START: &str = "'$cli_start'(Arguments, Verbosity)";
pub const TEST: &str = "'$cli_test'";
