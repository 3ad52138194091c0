% library(nb_rbtrees), library(iostream), library(prolog_stack), library(prolog_versions),
% library(term_to_json) and library(tty).

:- begin_tests(small_tools).

count(Map, Key) :-
    (   nb_rb_get_node(Map, Key, Node)
    ->  nb_rb_node_value(Node, Old),
        New is Old + 1,
        nb_rb_set_node_value(Node, New)
    ;   nb_rb_insert(Map, Key, 1)
    ).

test(nb_tree_counts_and_stays_balanced, Pairs == Wanted) :-
    findall(k(Key), ( between(1, 150, N), Key is N * N mod 101 ), Keys),
    rb_new(Map),
    forall(member(Key, Keys), count(Map, Key)),
    is_rbtree(Map),
    rb_visit(Map, Pairs),
    msort(Keys, Sorted),
    clumped(Sorted, Wanted).
test(a_node_outlasts_rotations, V == new) :-
    list_to_rbtree([0-old], Map),
    nb_rb_get_node(Map, 0, Node),
    forall(between(1, 20, Key), nb_rb_insert(Map, Key, x)),
    nb_rb_set_node_value(Node, new),
    rb_lookup(0, V, Map).

test(opens_a_string, Term == a) :- setup_call_cleanup(open_any(string("a."), read, In, Close, []), read(In, Term), close_any(Close)).
test(opens_files_by_name_and_url, [setup(tmp_file(any, File)), cleanup(delete_file(File)), Term == a]) :-
    setup_call_cleanup(open_any(File, write, Out, CloseOut, []), format(Out, "a.", []), close_any(CloseOut)),
    uri_file_name(URL, File),
    setup_call_cleanup(open_any(URL, read, In, CloseIn, []), read(In, Term), close_any(CloseIn)).
test(leaves_a_stream_open, Char == a) :-
    open_string("a", Own),
    open_any(Own, read, In, Close, []),
    close_any(Close),
    get_char(In, Char),
    close(Own).

outer(Backtrace) :- inner(Found), duplicate_term(Found, Backtrace).
inner(Backtrace) :- get_prolog_backtrace(2, Found), duplicate_term(Found, Backtrace).

test(backtrace_names_the_callers, all(Name == [inner/1, outer/1])) :-
    outer(Backtrace),
    member(Frame, Backtrace),
    prolog_stack_frame_property(Frame, predicate(_:Name)).
test(backtrace_prints_a_line_a_frame, Count == 3) :-
    outer(Backtrace),
    with_output_to(string(Text), ( current_output(Out), print_prolog_backtrace(Out, Backtrace) )),
    split_string(Text, "\n", "", Lines),
    length(Lines, Count).

test(version_is_enough) :- require_prolog_version("8.5.20", [threads, library(lists)]).
test(version_is_too_old, error(prolog_version("99", _))) :- require_prolog_version("99", []).
test(library_is_missing, error(prolog_feature(library(nothing)))) :- require_prolog_version("9", [library(nothing)]).

test(term_as_json, J == json{functor:f, args:["X", "_", [1], t{k:json{functor:g, args:["s"]}}]}) :-
    term_to_json(f(X, _, [1], t{k:g("s")}), ['X'=X], J).

test(clears_the_screen, Text == "\e[H\e[2J") :-
    once(stream_property(Terminal, alias(user_output))),
    with_output_to(string(Text),
                   ( current_output(Out),
                     setup_call_cleanup(set_stream(Out, alias(user_output)), tty_clear, set_stream(Terminal, alias(user_output)))
                   )).

:- end_tests(small_tools).
