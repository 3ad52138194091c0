//! Output that could not be written gives a message and status 2. `/dev/full` is a full disk.

use std::fs::File;
use std::io::PipeWriter;

use super::commands::{Run, assert_has, run, run_redirected, run_with_input};

const PROGRAM: &str = "
    :- use_module(library(fluents)).
    full(Out) :- open('/dev/full', write, Out), write(Out, x).
    closing(Goal) :- setup_call_cleanup(full(Out), Goal, close(Out)).
    suspended(Goal, Engine) :- engine_create(x, Goal, Engine), engine_next(Engine, _).
    sinking :- char_file_writer('/dev/full', Sink), put(Sink, x).
    wait_for(Id) :- repeat, thread_property(Id, status(Status)), Status \\== running, !.
";

fn full() -> File {
    File::options().write(true).open("/dev/full").unwrap()
}

fn read_only() -> File {
    File::open("/dev/null").unwrap()
}

fn closed_pipe() -> PipeWriter {
    let (reader, mut writer) = std::io::pipe().unwrap();
    drop(reader);
    // A child that another test is starting may hold the reader for a moment.
    while std::io::Write::write_all(&mut writer, b"x").is_ok() {}
    writer
}

fn run_goal(goal: &str) -> Run {
    run(PROGRAM, &["p.pl", "-g", goal])
}

#[track_caller]
fn assert_lost(run: &Run, stream: &str, case: &str) {
    assert_eq!(run.status, 2, "{case}: {}", run.err);
    let is_named = |line: &str| line.starts_with("ERROR") && line.contains(&format!("cannot write {stream}"));
    assert!(run.err.lines().any(is_named), "{case}: {}", run.err);
}

#[test]
fn a_file_that_was_left_open_is_named() {
    for goal in [
        "full(_)",
        "full(_), garbage_collect",
        "full(Out), set_stream(Out, alias(log))",
        "full(Out), nb_setval(log, Out)",
        "full(Out), assertz(log(Out))",
        "tell('/dev/full'), write(x)",
        "thread_create(full(_), Id), thread_join(Id)",
        "thread_create((full(Out), thread_send_message(main, go), sleep(1000), close(Out)), _), thread_get_message(go)",
        "sinking",
        "at_halt(full(_))",
        "at_halt(halt), full(Out), set_stream(Out, alias(log))",
    ] {
        assert_lost(&run_goal(goal), "'/dev/full'", goal);
    }
}

#[test]
fn a_close_that_fails_where_nothing_can_catch_it_is_reported() {
    for goal in [
        "suspended(closing(repeat), E), engine_destroy(E)",
        "suspended(closing(repeat), _), garbage_collect",
        "suspended(closing(repeat), kept)",
        "suspended((sinking, repeat), E), engine_destroy(E)",
        "catch(closing(throw(other)), other, true)",
        "closing(halt)",
        "thread_create(setup_call_cleanup(full(S), true, (thread_send_message(main, go), sleep(0.05), close(S))), _),
         thread_get_message(go)",
        "at_halt(closing(true))",
        "thread_create(closing(true), Id), wait_for(Id)",
        "thread_create(closing(true), Id, [alias(worker)]), wait_for(Id)",
        "thread_create(closing(true), Id), wait_for(Id), thread_detach(Id)",
        "thread_create(closing((thread_send_message(main, go), sleep(1000))), _), thread_get_message(go)",
    ] {
        assert_lost(&run_goal(goal), "'/dev/full'", goal);
    }
}

#[test]
fn a_write_error_that_the_program_was_given_is_its_own_concern() {
    for goal in [
        "catch(closing(true), error(io_error(write, _), _), true)",
        "full(Out), close(Out, [force(true)])",
        "thread_create(closing(true), Id), thread_join(Id, exception(_))",
        "catch(setup_call_cleanup(full(S), flush_output(S), (write(S, y), close(S))), _, true)",
    ] {
        let run = run_goal(goal);
        assert_eq!((run.status, &*run.err), (0, ""), "{goal}");
    }
}

#[test]
fn only_a_status_that_the_program_chose_is_kept() {
    for (ending, status) in [("halt", 2), ("halt(0)", 2), ("fail", 2), ("halt(1)", 1), ("halt(7)", 7)] {
        let run = run_goal(&format!("full(_), {ending}"));
        assert_eq!(run.status, status, "{ending}");
        assert_has(&run.err, "cannot write '/dev/full'");
    }
}

#[test]
fn every_file_is_flushed_and_every_failure_is_named() {
    let goal = "full(_), shell('ln -s /dev/full other'), tell(other), write(x), tell(user), write(kept)";
    let run = run_goal(goal);
    assert_lost(&run, "'/dev/full'", goal);
    assert_lost(&run, "other", goal);
    assert_eq!(run.out, "kept");
}

#[test]
fn another_error_in_the_cleanup_of_a_stopped_engine_is_a_warning() {
    for pending in ["call_cleanup(repeat, throw(oops))", "(undo(throw(oops)), repeat)"] {
        let run = run_goal(&format!("suspended((undo(write(outer)), {pending}), E), engine_destroy(E)"));
        assert_eq!((run.status, &*run.out), (0, "outer"));
        assert_eq!(run.err, "Warning: in a cleanup handler: unhandled exception: oops\n");
    }
}

#[test]
fn a_standard_output_that_cannot_be_written_is_reported_once() {
    let cases: [(&[&str], &str); 7] = [
        (&["-g", "write(x)"], ""),
        (&["-g", "write(x), nl"], ""),
        (&["-g", "write(x), halt"], ""),
        (&["-g", "write(x), shell(true)"], ""),
        (&["query", "X = 1"], ""),
        (&["test", "p.pl"], ""),
        (&[], "X = 1.\nY = 2.\n"),
    ];
    for (arguments, input) in cases {
        for output in [full(), read_only()] {
            let run = run_redirected("", arguments, input, |command| command.stdout(output));
            assert_lost(&run, "user_output", &format!("{arguments:?}"));
            assert_eq!(run.err.lines().count(), 1, "{arguments:?}: {}", run.err);
        }
    }
    assert_eq!(run_redirected("", &["--help"], "", |command| command.stdout(full())).status, 2);
    assert_eq!(run_redirected("", &["-g", "true"], "", |command| command.stdout(read_only())).status, 0);
}

#[test]
fn a_full_standard_output_hides_no_message() {
    let run = run_redirected("", &["-g", "write(x), throw(oops)"], "", |command| command.stdout(full()));
    assert_lost(&run, "user_output", "throw");
    assert_has(&run.err, "ERROR: unhandled exception: oops");
}

#[test]
fn the_piped_toplevel_goes_on_after_a_write_error_and_remembers_it() {
    for query in ["full(_).", "closing(true).", "closing(repeat)."] {
        let run = run_with_input(PROGRAM, &["p.pl"], &format!("{query}\nX = next.\n"));
        assert_lost(&run, "'/dev/full'", query);
        assert_has(&run.out, "X = next.");
    }
}

#[test]
fn a_standard_error_that_cannot_be_written_leaves_the_status() {
    let cases: [(&str, &[&str], i32); 7] = [
        ("", &["-g", "throw(oops)"], 2),
        ("", &["-g", "format(user_error, x, [])"], 2),
        ("", &["-g", "tell('/dev/full'), write(x)"], 2),
        ("", &["--no-such-option"], 2),
        ("a b.", &["p.pl", "-g", "true"], 2),
        (":- halt.", &["test", "p.pl"], 1),
        ("", &["-g", "true"], 0),
    ];
    for (program, arguments, status) in cases {
        for errors in [full(), read_only()] {
            let run = run_redirected(program, arguments, "", |command| command.stderr(errors));
            assert_eq!(run.status, status, "{arguments:?}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for program in [
        ":- initialization(flood).",
        ":- initialization(flood, main).",
        ":- flood.\n:- format(user_error, unreached, []).",
        ":- open_string(':- flood.', In), load_files(inner, [stream(In)]).",
        ":- at_halt(flood).",
        ":- write(unflushed).",
        ":- thread_create(flood, Id), thread_join(Id).",
        ":- thread_create(flood, Id, [detached(true)]), repeat, \\+ is_thread(Id).",
    ] {
        let program = format!("flood :- repeat, writeln(line), fail.\n{program}");
        let run =
            run_redirected(&program, &["p.pl", "-g", "true"], "", |command| command.stdout(closed_pipe()));
        assert_eq!((run.status, &*run.err), (0, ""), "{program}");
    }
}
