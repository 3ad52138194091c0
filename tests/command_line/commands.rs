//! The `hornpipe` command, run as a user runs it.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub fn hornpipe(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hornpipe"));
    command.current_dir(folder).env("HOME", folder);
    command
}

pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

/// Runs in a fresh folder where `p.pl` holds `program`. `redirect` may replace the piped outputs.
pub fn run_redirected(
    program: impl AsRef<[u8]>,
    arguments: &[&str],
    input: &str,
    redirect: impl FnOnce(&mut Command) -> &mut Command,
) -> Run {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("p.pl"), program).unwrap();
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(input.as_bytes()).unwrap();
    drop(writer);
    let output = redirect(hornpipe(folder.path()).args(arguments).stdin(reader)).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { status: output.status.code().unwrap(), out, err }
}

pub fn run_with_input(program: impl AsRef<[u8]>, arguments: &[&str], input: &str) -> Run {
    run_redirected(program, arguments, input, |command| command)
}

pub fn run(program: impl AsRef<[u8]>, arguments: &[&str]) -> Run {
    run_with_input(program, arguments, "")
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

#[test]
fn the_status_tells_how_the_goal_ended() {
    for (goal, status) in [("true", 0), ("fail", 1), ("throw(oops)", 2), ("a b", 2), ("halt(7)", 7)] {
        let run = run("", &["-q", "-g", goal, "-t", "halt", "p.pl"]);
        assert_eq!((run.status, &*run.out), (status, ""), "{goal}");
        assert_eq!(run.err.is_empty(), matches!(status, 0 | 7), "{goal}: {}", run.err);
    }
}

#[test]
fn goals_run_in_order_and_output_is_flushed() {
    let run = run(":- at_halt(write(d)).", &["p", "-g", "write(a)", "-g", "write(b)", "-t", "write(c)"]);
    assert_eq!((run.status, &*run.out), (0, "abcd"));
}

#[test]
fn goals_see_the_state_that_loading_left() {
    let program = ":- thread_local t/1.\nt(a).\n:- nb_setval(n, f(1)), tell(user_error).";
    let run = run(program, &["p.pl", "-g", "t(X), nb_getval(n, Y), write(X-Y)"]);
    assert_eq!((run.status, &*run.out, &*run.err), (0, "", "a-f(1)"));
}

#[test]
fn syntax_errors_are_marked_and_loading_goes_on() {
    let run = run("a(1).\na(tom bob).\na(‘x’).\na(2).\n", &["p.pl", "-g", "forall(a(X), write(X))"]);
    assert_eq!((run.status, &*run.out), (2, "12"));
    assert_has(&run.err, "ERROR: p.pl:2:7: syntax error: operator expected");
    assert_has(&run.err, "    2 | a(tom bob).\nERROR:       |       ^\n");
    assert_has(&run.err, "p.pl:3:3: syntax error: typographic quote");
}

#[test]
fn warnings_do_not_change_the_status() {
    let run = run("a(X).\nb.\na(1).\n:- fail.\n", &["p.pl", "-g", "true"]);
    assert_eq!(run.status, 0);
    assert_has(&run.err, "Warning: p.pl:1:3: Singleton variables: [X]");
    assert_has(&run.err, "Warning: p.pl:3:1: Clauses of a/1 are not together");
    assert_has(&run.err, "Warning: p.pl:4:1: Goal (directive) failed");
}

#[test]
fn an_uncaught_error_shows_suggestions_and_frames() {
    let run =
        run("parent(a, b).\nouter :- inner, nl.\ninner :- parnet(_, _), nl.\n", &["p.pl", "-g", "outer"]);
    for part in ["parnet/2", "Did you mean parent/2?", "in inner/0", "in outer/0"] {
        assert_has(&run.err, part);
    }
}

#[test]
fn a_missing_file_is_named() {
    let run = run("", &["absent.pl", "-g", "true"]);
    assert_eq!(run.status, 2);
    assert_has(&run.err, "absent.pl");
}

#[test]
fn a_source_reads_the_same_however_it_was_saved() {
    let text = "word('café €').\nmain :-\u{a0}word(W), atom_length(W, N), write([W,N]).";
    let marked = format!("\u{feff}{text}");
    let windows_1252 = text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
    let forms: [(Vec<u8>, usize); 6] = [
        (text.into(), 0),
        (marked.clone().into(), 0),
        (text.replace('\n', "\r\n").into(), 0),
        (marked.encode_utf16().flat_map(u16::to_le_bytes).collect(), 0),
        (marked.encode_utf16().flat_map(u16::to_be_bytes).collect(), 0),
        (windows_1252, 1),
    ];
    for (bytes, warnings) in forms {
        let run = run(bytes, &["p.pl", "-g", "main"]);
        assert_eq!((run.status, &*run.out), (0, "[café €,6]"));
        assert_eq!((run.err.lines().count(), run.err.matches("p.pl").count()), (warnings, warnings));
    }
}

#[test]
fn the_encoding_directive_is_obeyed() {
    let run = run(
        b":- encoding(iso_latin_1).\nw('\xc3\xa9').",
        &["p.pl", "-g", "w(W), atom_codes(W, C), write(C)"],
    );
    assert_eq!((&*run.out, &*run.err), ("[195,169]", ""));
}

#[test]
fn a_script_gets_its_arguments() {
    let script = "#!/usr/bin/env hornpipe\n:- initialization(main, main).\nmain(A) :- print(A).\n";
    assert_eq!(run(script, &["p.pl", "a", "--b", "-q"]).out, "[a,'--b','-q']");
    assert_eq!(run("main(A) :- print(A).", &["p.pl", "-g", "main", "--", "x"]).out, "[x]");
}

#[test]
fn query_prints_each_format() {
    let program = r#"r('a,"b"', 1.5). r('=1+1', [x, _]). r("007", f('A'))."#;
    let printed = |format| run(program, &["query", "r(T, V)", "p.pl", "--format", format, "-n", "5"]).out;
    assert_eq!(printed("text"), "T = 'a,\"b\"', V = 1.5\nT = '=1+1', V = [x, _]\nT = \"007\", V = f('A')\n");
    let json =
        [r#"{"T":"a,\"b\"","V":1.5}"#, r#"{"T":"=1+1","V":["x",null]}"#, r#"{"T":"007","V":"f('A')"}"#];
    assert_eq!(printed("jsonl").lines().collect::<Vec<_>>(), json);
    let csv = printed("csv");
    let rows: Vec<_> = csv.lines().collect();
    assert_eq!([rows[0], rows[1], rows[3]], ["T,V", r#""a,""b""",1.5"#, "'007,f('A')"]);
    assert!(rows[2].starts_with("'=1+1,"), "{csv}");
    assert_eq!(run("", &["query", "fail"]).status, 1);
}

#[test]
fn a_closed_pipe_ends_an_endless_query_quietly() {
    let mut command = hornpipe(Path::new("."));
    command.args(["query", "between(1, inf, N)"]).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((&*first, output.status.code(), &*output.stderr), ("N = 1", Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_that_the_program_opened_is_an_error() {
    let run = run("", &["-g", "open(pipe(true), write, S), repeat, writeln(S, line), fail"]);
    assert_eq!(run.status, 2);
    assert_has(&run.err, "Broken pipe");
}

#[test]
fn test_counts_passes_and_failures() {
    let run =
        run(":- begin_tests(u).\ntest(a) :- true.\ntest(b) :- fail.\n:- end_tests(u).", &["test", "p.pl"]);
    assert_eq!((run.status, run.out.lines().last()), (1, Some("1 passed, 1 failed")));
}

#[test]
fn a_halt_before_the_last_test_is_a_failure() {
    for program in [":- initialization(halt).", ":- begin_tests(u).\ntest(a) :- halt.\n:- end_tests(u)."] {
        let run = run(program, &["test", "p.pl"]);
        assert_eq!(run.status, 1, "{program}");
        assert_has(&run.err, "called halt");
    }
}

#[test]
fn frames_leave_out_the_helpers_of_libraries() {
    let run = run("p :- maplist(q, [1, 2]), nl.\nq(_) :- r, nl.", &["query", "p", "p.pl"]);
    let frames: Vec<_> = run.err.lines().filter_map(|line| line.strip_prefix("ERROR:     in ")).collect();
    assert_eq!(frames, ["q/1", "p/0"]);
}

/// Defines every predicate that a program may, and checks that calls reach the new definitions.
const REDEFINE_ALL: &str = r"
    term_expansion(everything, Clauses) :-
        '$callable_predicates'(user, Indicators),
        Hooks = [ term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4, exception/3,
                  message_hook/3, thread_message_hook/3, portray/1, prolog_load_file/2 ],
        subtract(Indicators, Hooks, Wanted),
        findall(Clause, ( member(Indicator, Wanted), redefinition(Indicator, Clause) ), Clauses).

    redefinition(Name/Arity, Clause) :-
        \+ memberchk(Name, [redefinition, calls]),
        functor(Head, Name, Arity),
        catch(assertz(scratch:Head), error(permission_error(_, _, _), _), fail),
        Call = calls(Name/Arity),
        member(Clause, [(Head :- throw(own(Name/Arity))), (Call :- Head), (Call :- call(Head))]).

    :- discontiguous calls/1.
    everything.
";

#[test]
fn a_program_may_redefine_all_that_iso_leaves_free() {
    let check = "findall(P, clause(calls(P), _), Ps), system:length(Ps, N), N > 1500, \
                 \\+ (clause(calls(P), Body), \\+ catch((Body, fail), own(P), true)), write(ok)";
    let goal = run(REDEFINE_ALL, &["p.pl", "-g", check]);
    assert_eq!((goal.status, &*goal.out, &*goal.err), (0, "ok", ""));
    assert_eq!(run(REDEFINE_ALL, &["query", "X = 1", "p.pl"]).out, "X = 1\n");
    assert_eq!(run(REDEFINE_ALL, &["test", "p.pl"]).out, "0 passed, 0 failed\n");
    assert_eq!(run_with_input(REDEFINE_ALL, &["p.pl"], "X = 1.\n").out, "X = 1.\n\n");
    assert_has(
        &run(REDEFINE_ALL, &["p.pl", "-g", "atom_length(_, _)"]).err,
        "atom_length/2: instantiation error",
    );
}

#[test]
fn the_toplevel_shows_the_goals_of_residual_goals() {
    let program = ":- residual_goals(pending).
                   pending --> { nb_current(store, X) }, [stored(X)].";
    let answers = run_with_input(program, &["p.pl"], "X = 1.\nb_setval(store, f(Y)).\n").out;
    assert_eq!(answers, "X = 1.\n\nstored(f(Y)).\n\n");
}

#[test]
fn user_names_standard_input_and_output() {
    let goal =
        "read(user, X), write(user, X), nl(user), format(user, a, []), flush_output(user), set_output(user)";
    let output = run_with_input("", &["-g", goal], "term.\n");
    assert_eq!((output.status, &*output.out), (0, "term\na"));
}

#[test]
fn a_dot_that_is_spelt_as_a_compound_is_data_in_a_query() {
    assert_eq!(run("", &["-g", "X = '.'(a, b), arg(2, X, Y), write(Y)"]).out, "b");
    assert_eq!(run("", &["query", "arg(2, '.'(a, b), Y)"]).out, "Y = b\n");
}

#[test]
fn a_program_that_halts_as_it_loads_does_not_hide_loose_words() {
    let output = run(":- initialization(halt).", &["p.pl", "one"]);
    assert_eq!(output.status, 2);
    assert_has(&output.err, "put `--` before them");
}

#[test]
fn the_operators_of_a_program_do_not_disturb_the_command() {
    let program = r":- op(1150, xfy, :), op(0, xfx, [=:=, >]), op(0, yfx, -), op(0, fy, \+).";
    assert_eq!(run(program, &["p.pl", "-g", "write(a)"]).out, "a");
    assert_eq!(run(program, &["query", "X = 1", "p.pl"]).out, "X = 1\n");
    assert_eq!(run(program, &["test", "p.pl"]).out, "0 passed, 0 failed\n");
    assert_eq!(run_with_input(program, &["p.pl"], "X = 1.\n").out, "X = 1.\n\n");
}

#[test]
fn limits_stop_a_runaway_goal() {
    let program = "spin :- catch((repeat, fail), _, true).\ngrow(L) :- grow([x|L]), nl.";
    let timed = run(program, &["p.pl", "--time-limit", "0.5", "-g", "spin"]);
    let sized = run(program, &["p.pl", "--memory-limit", "16M", "-g", "grow([])"]);
    assert_eq!((timed.status, sized.status), (2, 2));
    assert_has(&timed.err, "time limit");
    assert_has(&sized.err, "memory limit");
}

#[test]
fn a_sandbox_loads_only_the_files_it_is_given() {
    let run = run("a :- write(a).", &["--sandbox", "p.pl", "-g", "a", "-g", "consult(p)"]);
    assert_eq!((run.status, &*run.out), (2, "a"));
    assert_has(&run.err, "permission");
}

#[test]
fn the_toplevel_works_on_a_pipe() {
    let exchanges = [
        ("member(X, [1,2,3]).\n;\n", "X = 1 ;\nX = 2 ."),
        ("X = f(X,\n Y).\n", "X = f(X, Y)."),
        ("dif(X, a), Y = X.\n", "X = Y,\ndif(Y, a)."),
        ("length(L, 2), L = [_|T], M = L.\n", "L = [_A, _B],\nT = [_B],\nM = [_A, _B]."),
        ("nope(. write(hi).\n", "hi\ntrue."),
        ("read(X).\ndata.\n", "X = data."),
        ("[user].\ntyped(1).\nend_of_file.\n", "true."),
        ("typed(X).\n", "X = 1."),
        ("fail.", "false."),
    ];
    let run = run_with_input("", &[], &exchanges.map(|(typed, _)| typed).concat());
    assert_eq!(run.out, exchanges.map(|(_, shown)| format!("{shown}\n\n")).concat());
    assert_has(&run.err, "syntax error");
}

#[test]
#[cfg(feature = "net")]
fn the_reference_is_current() {
    let reference =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/reference.md")).unwrap();
    let is_current =
        run("", &["-l", "help", "-g", "prolog_help:print_reference"]).out.lines().eq(reference.lines());
    assert!(
        is_current,
        "run: cargo run --all-features -- -l help -g prolog_help:print_reference > docs/reference.md"
    );
}

#[test]
fn words_that_are_no_files_go_to_a_script() {
    let script = ":- initialization(main, main). main(Words) :- print(Words).";
    let lines: [(&[&str], &str); 5] = [
        (&["p.pl", "one", "two"], "[one,two]"),
        (&["p", "one", "p.pl", "--", "-x"], "[one,'p.pl','-x']"),
        (&["-q", "p.pl", "add", "--force"], "[add,'--force']"),
        (&["p.pl", "."], "['.']"),
        (&["p.pl", "p.pl"], "[]"),
    ];
    for (arguments, expected) in lines {
        let run = run(script, arguments);
        assert_eq!((run.status, &*run.out, &*run.err), (0, expected, ""));
    }
}

#[test]
fn a_word_for_a_program_that_is_no_script_gets_advice() {
    let run = run("main.", &["p.pl", "one", "-g", "writeln(ran)"]);
    assert_eq!((run.status, &*run.out), (2, ""));
    assert!(run.err.contains("cannot find the file one") && run.err.contains("`--`"), "{}", run.err);
}

#[test]
fn a_dict_is_an_object_or_several_columns() {
    let program = "p(1, _{name: \"Ann\", home: _{city: york}}). p(2, _{name: bob}). q(_{a: 1}). q(_{b: 2}).";
    let print = |goal, format| run(program, &["query", goal, "p.pl", "--format", format]);
    assert_eq!(print("p(1, D)", "jsonl").out, "{\"D\":{\"home\":{\"city\":\"york\"},\"name\":\"Ann\"}}\n");
    assert_eq!(print("p(N, D)", "csv").out, "N,D.home.city,D.name\r\n1,york,Ann\r\n2,,bob\r\n");
    assert_eq!(print("p(3, D)", "csv").out, "D\r\n");
    let uneven = print("q(D)", "csv");
    assert!(uneven.status == 2 && uneven.err.contains("unknown column 'D.b'"), "{}", uneven.err);
}
