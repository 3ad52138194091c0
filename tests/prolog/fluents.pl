:- module(test_fluents, []).
:- use_module(library(fluents)).
:- use_module(library(lazy_streams)).
:- use_module(support/generators).

:- dynamic flaky/0.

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

:- end_tests(memo_call).
