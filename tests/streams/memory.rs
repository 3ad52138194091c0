//! Streams keep nothing that has been consumed: each goal needs many times its memory limit if they do.

use hornpipe::Limits;

use crate::support::program;

const PROGRAM: &str = r#"
    :- use_module(library(lazy_streams)).
    :- use_module(library(fluents)).
    :- use_module(library(functional)).

    walk(0, _) :- !.
    walk(N, [_|Xs]) :- M is N - 1, walk(M, Xs).

    far(Make) :- call(Make, Xs), walk(500000, Xs).
    found(Xs) :- lazy_findall(f(X), between(1, inf, X), Xs).
    mapped(Ys) :- lazy_nats(Xs), lazy_maplist(succ, Xs, Ys).

    last_of(Make) :- call(Make, G), nth(300000, G, _).
    windows(G) :- nat(N), window(3, N, G).
    zipped(G) :- nat(N), split(N, A, B), zipper_of(A, B, G).
    merged(G) :- nat(A), nat(B), merge_sorted(A, B, G).
    flattened(G) :- nat(N), flat_map([X, One]>>list([X], One), N, G).
    paired(G) :- nat(N), list([a], L), prod(N, L, G).
    convolved(G) :- list([a], L), nat(N), convolution(N, L, G).
    round_trip(G) :- nat(N), gen2lazy(N, Xs), lazy2gen(Xs, G).
    from_function(G) :- value(to_generator(from(1)), G).

    times(0, _) :- !.
    times(N, Goal) :- call(Goal), M is N - 1, times(M, Goal).
    stopped :- answer_source(x, true, S), stop(S).
    collected :- term_collector(K), put(K, x).

    memoed(0) :- !.
    memoed(N) :- M is N - 1, memo_call(memoed(M)).

    rest --> [_], !, rest.
    rest --> [].

    add(X, Y) = X + Y.
"#;

fn assert_flat(goal: &str) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "a_term_on_each_line.\n".repeat(50_000)).unwrap();
    let query = program(PROGRAM).query(goal).unwrap();
    let query = if goal.contains("File") { query.bind("File", file.path().to_str().unwrap()) } else { query };
    match query.limits(Limits::default().memory(8 << 20)).holds() {
        Ok(holds) => assert!(holds, "{goal} fails"),
        Err(error) => panic!("{goal}: {error}"),
    }
}

#[test]
fn lazy_lists_drop_the_cells_behind_their_reader() {
    for list in ["lazy_nats", "found", "mapped"] {
        assert_flat(&format!("far({list})"));
    }
    assert_flat("phrase_from_file(rest, File)");
}

#[test]
fn combinators_drop_the_elements_they_have_given() {
    for generator in
        ["windows", "zipped", "merged", "flattened", "paired", "convolved", "round_trip", "from_function"]
    {
        assert_flat(&format!("last_of({generator})"));
    }
}

#[test]
fn a_loop_driven_by_failure_drops_the_states_of_a_generator() {
    assert_flat("windows(G), take(300000, G, T), forall(_ in T, true)");
}

#[test]
fn a_fold_drops_the_suspensions_it_has_forced() {
    assert_flat("value(foldl(add, 0, take(300000, map(add(1), from(1)))), _)");
}

#[test]
fn backtracking_frees_a_reader_and_its_file() {
    assert_flat(
        "forall(between(1, 100000, _), (file_char_reader(File, S), source_loop(S, L), get(L, the(0'a)))),
         \\+ stream_property(_, file_name(File))",
    );
}

#[test]
fn a_forward_loop_frees_the_fluents_that_it_is_done_with() {
    assert_flat("times(30000, stopped)");
    assert_flat("times(30000, collected)");
}

#[test]
fn nested_memoed_calls_do_not_each_copy_their_callers() {
    assert_flat("memoed(700)");
}
