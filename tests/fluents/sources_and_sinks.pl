% Sources and sinks: their lives, their errors and what they hold.

:- module(test_fluents, []).
:- use_module(library(fluents)).
:- use_module(library(lazy_streams)).
:- use_module('../support/generators').

:- dynamic flaky/0, kept/1.

% Fluent is a copy of what Goal made, after backtracking has gone back past Goal.
outlived(Goal, Made, Fluent) :-
    findall(Made, Goal, [Fluent]).

announced(X) :-
    member(X, [1, 2, 3]),
    write(X).

looping(X) :-
    memo_call(looping(X)).

numeral(0).
numeral(s(X)) :-
    memo_call(predecessor(X)).

predecessor(X) :-
    memo_call(numeral(X)).

fibonacci(N, F) :-
    (   N < 2
    ->  F = N
    ;   A is N - 1,
        B is N - 2,
        memo_call(fibonacci(A, FA)),
        memo_call(fibonacci(B, FB)),
        F is FA + FB
    ).

interrupted(X) :-
    member(X, [1, 2]),
    (   X == 2,
        retract(flaky)
    ->  throw(flaky)
    ;   true
    ).

% Results are those of the next Count gets.
results(Count, Source, Results) :-
    length(Results, Count),
    maplist(get(Source), Results).

costly(X) :-
    write(computing),
    member(X, [1, 2]).

:- begin_tests(fluent_life).

test(a_copy_is_the_same_fluent, Results == [the(a), the(b), no]) :-
    list_source([a, b, c], Source),
    duplicate_term(Source, Copy),
    get(Source, A),
    get(Copy, B),
    stop(Copy),
    get(Source, C),
    is_done(Source),
    Results = [A, B, C].

test(backtracking_does_not_undo_get_or_put, Got-Sent == the(b)-[a]) :-
    list_source([a, b], Source),
    term_collector(Sink),
    \+ \+ ( get(Source, the(X)), put(Sink, X) ),
    get(Source, Got),
    collect(Sink, Sent).

test(an_exception_stops_a_fluent, Result == no) :-
    catch(( list_source([a], Made), throw(made(Made)) ), made(Source), true),
    get(Source, Result).

test(persistence_covers_the_inputs, Elements == [a, b]) :-
    outlived(( list_source([a], A), list_source([b], B), append_sources(A, B, Made),
               set_persistent(Made, yes), get_persistent(A, yes)
             ), Made, Source),
    source_list(Source, Elements).

test(persistence_can_be_taken_back, Result == no) :-
    outlived(( list_source([a], Made), set_persistent(Made, yes), set_persistent(Made, no) ),
             Made, Source),
    get(Source, Result).

test(stopping_a_composer_leaves_its_inputs, Rest == [b]) :-
    list_source([a, b], Input),
    source_loop(Input, Loop),
    get(Loop, the(a)),
    stop(Loop),
    source_list(Input, Rest).

test(a_composer_copies_a_plain_generator, X == 0) :-
    nat(Numbers),
    merge_sources([Numbers], Source),
    get(Source, the(0)),
    ask(Numbers, X).

test(a_composer_reads_nothing_until_asked, Output == "") :-
    with_output_to(string(Output),
                   ( answer_source(X, announced(X), Input),
                     reverse_source(Input, Reversed),
                     split_source(Reversed, Left, Right),
                     compose_sources(Left, Right, _)
                   )).

test(one_branch_of_a_split_outlives_the_other, Elements == [a, b]) :-
    list_source([a, b], Input),
    split_source(Input, Left, Right),
    get(Left, _),
    stop(Left),
    source_list(Right, Elements).

test(backtracking_closes_a_reader) :-
    with_file("a.", File,
              ( forall(between(1, 50, _), file_clause_reader(File, _)), \+ is_open(File) )).

test(a_writer_stopped_by_backtracking_has_flushed, Text == "hi") :-
    with_file("", File,
              ( \+ \+ ( char_file_writer(File, Sink), put(Sink, h), put(Sink, 0'i) ),
                read_file_to_string(File, Text, [])
              )).

test(backtracking_stops_a_source_that_nothing_refers_to, Output == "before cleaned after") :-
    with_output_to(string(Output),
                   (   answer_source(X, call_cleanup(between(1, inf, X), write(' cleaned ')), Source),
                       get(Source, _),
                       garbage_collect,
                       write(before),
                       fail
                   ;   write(after)
                   )).

test(backtracking_spares_older_fluents, Results == [the(a), no]) :-
    list_source([a], Older),
    outlived(list_source([b], Made), Made, Newer),
    maplist(get, [Older, Newer], Results).

test(persistence_reaches_through_a_plain_generator, Elements == [2, 3]) :-
    outlived(( list_source([1, 2], Input), map(succ, Input, Gen), merge_sources([Gen], Made),
               set_persistent(Made, yes)
             ), Made, Source),
    source_list(Source, Elements).

test(persistence_visits_a_shared_input_once, Persistent == yes) :-
    list_source([], Input),
    length(Levels, 60),
    foldl([_, Part, Whole]>>append_sources(Part, Part, Whole), Levels, Input, Source),
    set_persistent(Source, yes),
    get_persistent(Input, Persistent).

test(get_wraps_answers, Got == [the(a), the(no), no, no]) :-
    answer_source(X, member(X, [a, no]), S),
    results(4, S, Got).

test(a_stopped_source_gives_no_more, [Got1 == [the(1)], Got2 == [no]]) :-
    answer_source(X, between(1, inf, X), S),
    results(1, S, Got1),
    stop(S),
    results(1, S, Got2).

test(backtracking_stops_a_fluent, Got == [no]) :-
    ( answer_source(X, between(1, inf, X), S), assertz(kept(S)), fail ; retract(kept(T)) ),
    results(1, T, Got).

test(a_persistent_fluent_survives_backtracking, Got == [the(1), the(2)]) :-
    ( answer_source(X, between(1, inf, X), S), set_persistent(S, yes), assertz(kept(S)), fail ; true ),
    retract(kept(T)),
    results(2, T, Got).

test(a_cut_does_not_stop_a_fluent, Xs == [a, b]) :-
    once(list_source([a, b], S)),
    garbage_collect,
    source_list(S, Xs).

test(generators_are_sources, [Got == [the(0), the(1), no], Z == z]) :-
    lazy_streams:nat(N),
    lazy_streams:take(2, N, T),
    results(3, T, Got),
    list_source([z], S),
    lazy_streams:ask(S, Z).

:- end_tests(fluent_life).

:- begin_tests(fluent_errors).

test(a_sink_gives_nothing, error(type_error(source, _))) :-
    term_collector(Sink),
    get(Sink, _).

test(a_source_takes_nothing, error(type_error(sink, _))) :-
    list_source([], Source),
    put(Source, x).

test(a_stopped_sink_refuses, error(permission_error(use, stopped_fluent, _))) :-
    string_sink(Sink),
    stop(Sink),
    put(Sink, x).

test(a_missing_file_is_named, error(existence_error(source_sink, 'no/such/file'))) :-
    file_char_reader('no/such/file', _).

test(a_reader_goes_on_after_a_syntax_error, Result == the(c)) :-
    string_clause_reader("a b. c.", Source),
    catch(( get(Source, _), fail ), error(syntax_error(_), _), true),
    get(Source, Result).

test(only_a_database_takes_db_add, error(type_error(database, _))) :-
    term_collector(Sink),
    db_add(Sink, x).

test(a_store_takes_only_constraints, error(domain_error(constraint, true))) :-
    constraint_store(Store),
    put(Store, true).

test(a_missing_feature_is_named,
     [condition(\+ predicate_property(tcp_connect(_, _, _), defined)), error(existence_error(feature, net))]) :-
    socket_char_reader(localhost:0, _).

:- end_tests(fluent_errors).

:- begin_tests(fluent_contents).

test(written_clauses_read_back, Read =@= Terms) :-
    Terms = [f(X, _, X), 'A b', "text", - 1, -(1), '$VAR'(1), (a :- b, c), +, [1.5|_]],
    with_file("", File,
              ( clause_file_writer(File, Sink),
                maplist(put(Sink), Terms),
                stop(Sink),
                file_clause_reader(File, Source),
                source_list(Source, Read)
              )).

test(a_collector_keeps_copies, Sent =@= [f(_)]) :-
    term_collector(Sink),
    put(Sink, f(X)),
    X = 1,
    collect(Sink, Sent).

test(a_database_keeps_any_term, Terms == [1, (a :- b), "text"]) :-
    new_db(Db),
    forall(member(Term, [1, (a :- b), "text"]), db_add(Db, Term)),
    db_collect(Db, _, Terms).

test(a_multi_variable_holds_the_term_itself, X == 1) :-
    def(Variable, none),
    set(Variable, f(X)),
    val(Variable, f(1)).

test(a_store_lists_what_still_waits, Waiting-Z == [freeze(Y, true)]-woken) :-
    constraint_store(Store),
    put(Store, when(ground(X), Z = woken)),
    put(Store, freeze(Y, true)),
    \+ \+ put(Store, dif(Y, 1)),
    X = 1,
    collect(Store, Waiting).

test(a_store_takes_a_qualified_constraint, Waiting == [dif(X, a)]) :-
    constraint_store(Store),
    put(Store, user:dif(X, a)),
    collect(Store, Waiting).

test(copies_keep_their_constraints) :-
    dif(X, a),
    term_collector(Sink),
    put(Sink, X),
    collect(Sink, [Collected]),
    list_source([X], Input),
    split_source(Input, Left, Right),
    maplist(get, [Left, Right], [the(First), the(Second)]),
    once(memo_call(dif(Memoed, a))),
    forall(member(Copy, [Collected, First, Second, Memoed]), ( Copy \= a, Copy = b )).

test(reflection_wakes_a_frozen_goal_once, Output == "12") :-
    with_output_to(string(Output),
                   ( freeze(X, write(X)), if(X = 1, true, fail), freeze(Y, write(Y)), metacall(Y = 2) )).

test(univ_through_sources, [Xs == [f, a, 1], T == g(b, 2)]) :-
    term_source(f(a, 1), S),
    source_list(S, Xs),
    list_source([g, b, 2], L),
    source_term(L, T).

test(an_integer_source_follows_its_recurrence, [Xs == [1, 3, 7, 15], Got == [the(10), the(15)]]) :-
    integer_source(4, 2, 1, 1, S),
    source_list(S, Xs),
    integer_source(0, 1, 10, 5, T),
    results(2, T, Got).

test(sources_are_appended_and_reversed, Xs == [c, b, a]) :-
    list_source([a], A),
    list_source([b, c], B),
    append_sources(A, B, C),
    reverse_source(C, R),
    source_list(R, Xs).

test(composed_sources_give_every_pair, Qs == [a-1, a-2, b-1, b-2]) :-
    list_source([a, b], A),
    list_source([1, 2], B),
    compose_sources(A, B, C),
    source_list(C, Ps),
    msort(Ps, Qs).

test(sources_are_merged_and_looped, [Xs == [a, 1, x, b, y, c], Got == [the(p), the(q), the(p)]]) :-
    list_source([a, b, c], A),
    list_source([1], B),
    list_source([x, y], C),
    merge_sources([A, B, C], M),
    source_list(M, Xs),
    list_source([p, q], D),
    source_loop(D, L),
    results(3, L, Got).

test(a_split_computes_once, [Output == "computing", Xs-Ys == [1, 2]-[1, 2]]) :-
    with_output_to(string(Output),
                   ( answer_source(X, costly(X), S),
                     split_source(S, A, B),
                     source_list(A, Xs),
                     source_list(B, Ys)
                   )).

test(discharge_into_sinks, [Xs == [a, f(b), c], Text == "ab1"]) :-
    list_source([a, f(b)], S),
    term_collector(K),
    discharge(S, K),
    put(K, c),
    collect(K, Xs),
    list_source([ab, 1], T),
    string_sink(W),
    discharge(T, W),
    collect(W, Text).

test(readers_and_writers, [Xs1 == [likes('Ann', [1]), (a:-b)], Xs2 == [104, 105]]) :-
    tmp_file(clauses, F),
    clause_file_writer(F, W),
    put(W, likes('Ann', [1])),
    put(W, (a :- b)),
    stop(W),
    file_clause_reader(F, R),
    source_list(R, Xs1),
    delete_file(F),
    string_char_reader("hi", C),
    source_list(C, Xs2).

test(databases_are_separate, [[R, N, Ps] == [the(p(1)), no, [p(2)]], Xs == [p(2), q(3)]]) :-
    new_db(A),
    new_db(B),
    db_add(A, p(1)),
    db_add(A, p(2)),
    db_add(A, q(3)),
    db_add(B, p(9)),
    db_remove(A, p(_), R),
    db_remove(B, q(_), N),
    db_collect(A, p(_), Ps),
    db_source(A, S),
    source_list(S, Xs).

test(a_lazy_list_is_shared, [Output == "computing", Ps/H == [1-1, 1-2, 2-1, 2-2]/2]) :-
    with_output_to(string(Output),
                   ( answer_source(X, costly(X), S),
                     source_lazy_list(S, L),
                     findall(A-B, ( lazy_element_of(L, A), lazy_element_of(L, B) ), Ps),
                     lazy_tail(L, T),
                     lazy_head(T, H)
                   )).

test(backtracking_undoes_the_set_of_a_multi_variable, Inside-After == [3]-2) :-
    def(V, 1),
    set(V, 2),
    findall(A, ( set(V, 3), val(V, A) ), Inside),
    val(V, After).

test(two_grammar_streams, Made-Left == [b, a]-[c]) :-
    dcg_def(In, [a, b, c]),
    dcg_def(Out, Made),
    dcg_connect(In, X),
    dcg_connect(In, Y),
    dcg_connect(Out, Y),
    dcg_connect(Out, X),
    dcg_val(Out, []),
    dcg_val(In, Left).

test(a_store_drops_what_is_decided, Pending == [dif(X, a)]) :-
    constraint_store(S),
    put(S, dif(X, a)),
    put(S, dif(Y, b)),
    Y = c,
    collect(S, Pending),
    \+ X = a.

:- end_tests(fluent_contents).

:- begin_tests(memo_call).

test(a_goal_is_advanced_on_demand, Output == "12") :-
    with_output_to(string(Output),
                   ( once(memo_call(announced(_))),
                     once(( memo_call(announced(X)), X == 2 ))
                   )).

test(calls_of_other_variants_may_nest, F == 832040) :-
    once(memo_call(fibonacci(30, F))).

test(a_variant_that_calls_itself_points_to_tabling) :-
    catch(memo_call(looping(_)), error(permission_error(_, _, _), context(_, Advice)), true),
    once(sub_atom(Advice, _, _, _, 'table/1')).

test(recursion_is_refused_even_when_there_are_answers, error(permission_error(memoize, _, _))) :-
    memo_call(test_fluents:numeral(X)),
    X \== 0.

test(an_exception_is_not_taken_for_the_end, Xs == [1, 2]) :-
    assertz(flaky),
    catch(forall(memo_call(interrupted(_)), true), flaky, true),
    findall(X, memo_call(interrupted(X)), Xs).

test(each_variant_runs_once, [Output == "computing", Ps == [1-1, 1-2, 2-1, 2-2]]) :-
    with_output_to(string(Output), findall(A-B, ( memo_call(costly(A)), memo_call(costly(B)) ), Ps)).

:- end_tests(memo_call).
