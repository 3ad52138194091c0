//! The limits of docs/limits.md, a full disk and no descriptors each give a clear error, and the program goes on.

use std::process::Command;

use hornpipe::Prolog;

use crate::support::Captured;

/// What `goal` prints under the shell's `ulimit` options, with a cap on time.
fn printed(limits: &str, goal: &str) -> String {
    let script = format!("ulimit {limits}; exec \"$0\" --time-limit 60 --memory-limit 32M -g \"$1\"");
    let output =
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_hornpipe"), goal]).output().unwrap();
    assert!(output.status.success(), "{goal}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_full_disk_is_reported_by_the_write_or_the_close_that_meets_it() {
    for writing in ["write(Out, x), close(Out)", "forall(between(1, inf, N), write(Out, N))"] {
        let goal = format!(
            "open('/dev/full', write, Out), catch(({writing}), error(io_error(write, Out), context(_, Why)), true),
             (is_stream(Out) -> close(Out) ; true), write(Why)"
        );
        assert_eq!(printed("-c 0", &goal), "No space left on device");
    }
}

#[test]
fn a_file_that_was_left_open_warns_of_a_full_disk() {
    let errors = Captured::default();
    let prolog = Prolog::builder().error_output(errors.clone()).build();
    assert!(prolog.query("open('/dev/full', write, Out), write(Out, x)").unwrap().holds().unwrap());
    drop(prolog);
    assert!(errors.text().contains("/dev/full was left open"), "{}", errors.text());
}

#[test]
fn the_command_line_removes_its_temporary_files() {
    let file = printed("-c 0", "tmp_file_stream(text, File, _), exists_file(File), write(File)");
    assert!(!std::path::Path::new(&file).exists());
}

#[test]
fn running_out_of_descriptors_is_a_resource_error() {
    let goal =
        "length(Streams, 100), catch(maplist(open('/dev/null', write), Streams), error(Formal, _), true),
                open('/dev/null', write, _), is_list(Streams), write(Formal)";
    assert_eq!(printed("-n 32", goal), "resource_error(max_files)");
}

#[test]
fn unreachable_streams_give_their_descriptors_back() {
    let goal = "numlist(1, 100000, Live), forall(between(1, 200, _), open('/dev/null', write, _)), length(Live, N), write(N)";
    assert_eq!(printed("-n 32", goal), "100000");
}

#[test]
fn endless_text_meets_the_memory_limit() {
    let goals = [
        "read_line_to_string(In, _)",
        "read_string(In, _, _)",
        "(read_stream_to_codes(In, Codes), length(Codes, _))",
        "read(In, _)",
        "csv_read_stream(In, _, [])",
        "with_output_to(string(_), copy_stream_data(In, current_output))",
    ];
    for goal in goals {
        let goal =
            format!("open('/dev/zero', read, In), catch({goal}, error(Formal, _), true), write(Formal)");
        assert_eq!(printed("-v 1000000", &goal), "resource_error(memory)", "{goal}");
    }
}

#[test]
fn each_limit_gives_its_error() {
    let memory = "resource_error(memory)";
    let limits = [
        ("length(_, 100000000000)", memory),
        ("functor(_, f, 300000000)", memory),
        ("findall(N, between(1, inf, N), _)", memory),
        ("assertz((deep(N) :- M is N + 1, deep(M), M > 0)), deep(0)", memory),
        ("assertz((twice(A) :- atom_concat(A, A, B), twice(B))), twice(a)", memory),
        ("assertz((nest :- with_output_to(string(_), (tab(4000000), nest)))), nest", memory),
        (
            "call_cleanup(forall(between(1, inf, N), (atom_concat(k, N, K), open_null_stream(S), set_stream(S, alias(K)))), maplist(close, [k1, k2, k3, k4]))",
            memory,
        ),
        ("assertz((inner :- engine_create(_, inner, E), engine_next(E, _))), inner", memory),
        ("forall(between(1, inf, N), (atom_concat(k, N, K), create_prolog_flag(K, N, [])))", memory),
        ("forall(between(1, inf, N), assertz(fact(N)))", memory),
        (
            "engine_create(_, forall(between(1, inf, N), (atom_concat(k, N, K), nb_setval(K, N))), E), engine_next(E, _)",
            memory,
        ),
        ("forall(between(1, inf, N), (atom_concat(k, N, K), mutex_create(_, [alias(K)])))", memory),
        ("format(atom(A), '~*c', [5000000, 91]), atom_json_term(A, _, [])", memory),
        ("format(atom(A), '~*c', [5000000, 91]), term_to_atom(_, A)", memory),
        ("functor(Head, f, 1025), assertz(Head)", "representation_error(max_procedure_arity)"),
        ("_ is 10 ** (10 ** 10)", "resource_error(integer_size)"),
        ("_ is 1 << (1 << 25)", "resource_error(integer_size)"),
        ("_ is powm(3, 2 ** 100000, 2 ** 100000 + 1)", "resource_error(integer_size)"),
        (
            "format(atom(A), '~*c', [100001, 49]), atom_json_term(A, _, [])",
            "syntax_error(json(an integer has over 100,000 digits))",
        ),
        ("format(atom(A), '~*c', [10000, 42]), wildcard_match(A, A)", "resource_error(pattern_size)"),
        ("stamp_date_time(1.0e18, _, 0)", "representation_error(time)"),
    ];
    for (goal, formal) in limits {
        let goal = format!("catch(({goal}), error(Formal, _), true), write(Formal)");
        assert_eq!(printed("-v 1000000", &goal), formal, "{goal}");
    }
}
