//! What the command runs for a program is under the program's limits, and no hook hides an error.
//!
//! Without the limits these programs would never end.

use super::commands::{Run, assert_has, run_with_input};

const RUNAWAYS: &str = "spin :- repeat, fail.\ngrow(L) :- grow([x|L]), nl.\n";

fn run_limited(program: &str, arguments: &[&str], input: &str) -> Run {
    let limits = ["--sandbox", "--time-limit", "2", "--memory-limit", "16M", "p.pl"];
    run_with_input([RUNAWAYS, program].concat(), &[&limits, arguments].concat(), input)
}

#[test]
fn an_error_is_reported_whatever_its_hooks_do() {
    for hook in [
        "message_hook(_, _, _) :- spin.",
        "message_hook(_, _, _) :- grow([]).",
        "message_hook(_, _, _) :- throw(other).",
        "prolog:message(_) --> { spin }.",
        "prolog:message(oops) --> ['~p'-[x]].\nportray(_) :- spin.",
    ] {
        let run = run_limited(hook, &["-g", "throw(oops)"], "");
        assert_eq!((run.status, &*run.err), (2, "ERROR: unhandled exception: oops\n"), "{hook}");
    }
}

#[test]
fn a_load_error_is_reported_whatever_its_hooks_do() {
    for body in ["spin", "grow([])"] {
        let run = run_limited(&format!("message_hook(_, _, _) :- {body}.\na b.\n"), &["-g", "true"], "");
        assert_eq!(run.status, 2);
        assert_has(&run.err, "ERROR: p.pl:4:3: syntax error");
    }
}

#[test]
fn a_hook_that_halts_has_dealt_with_a_load_error() {
    let run = run_limited("message_hook(_, error, _) :- halt(3).\na b.\n", &["-g", "true"], "");
    assert_eq!((run.status, &*run.err), (3, ""));
}

#[test]
fn a_runaway_halt_hook_loses_no_output() {
    let run = run_limited(":- at_halt(spin).", &["-g", "write(kept)"], "");
    assert_eq!((run.status, &*run.out), (2, "kept"));
    assert_has(&run.err, "time limit");
}

#[test]
fn the_toplevel_writes_answers_and_yields_under_the_limits() {
    let program = "portray(slow) :- spin.\nshared(T) :- length(L, 60), foldl([_, A, A-A]>>true, L, x, T).";
    let run = run_limited(program, &[], "X = slow.\nshared(_T), engine_yield(_T).\nengine_yield('A').\n");
    assert_eq!(
        (run.err.matches("limit was exceeded").count(), &*run.out),
        (2, "% yielded 'A'\ntrue.\n\n"),
        "{}",
        run.err
    );
}

#[test]
fn a_program_cannot_replace_the_goals_of_the_command() {
    let program = "
        '$cli_print'(_, _) :- spin.
        '$cli_line'(_) :- spin.
        '$cli_split_query'(_, _, _) :- spin.
        '$cli_load_errors'(_) :- spin.
        system:'$cli_print'(_, _) :- spin.
        system:format(_, _, _) :- spin.
        system:flush_output(_) :- spin.
        system:read_line_to_string(_, _) :- spin.
        system:get_flag(_, _) :- spin.
    ";
    assert_eq!(run_limited(program, &[], "X = 1.\n").out, "X = 1.\n\n");
}

#[test]
fn a_full_store_leaves_room_for_the_handler_and_the_halt_goals() {
    for store in [
        "assertz(p(Name))",
        "nb_setval(Name, 1)",
        "engine_create(x, true, _, [alias(Name)])",
        "table(Name/1)",
        "Name:use_module(library(lists))",
    ] {
        let program = format!(
            ":- at_halt(write(bye)).\nfill :- between(1, inf, N), atom_concat(a, N, Name), {store}, fail."
        );
        let goal = "catch(fill, error(resource_error(_), _), write('full '))";
        let run = run_with_input(program, &["--memory-limit", "2M", "p.pl", "-g", goal], "");
        assert_eq!((run.status, &*run.out), (0, "full bye"), "{store}: {}", run.err);
    }
}
