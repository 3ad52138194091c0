% Tables that are abolished while they are being filled, or are private, and what abolishing costs.

:- use_module(library(fair)).
:- use_module('../support/growth').

:- begin_tests(abolition).

:- dynamic datum/1, armed/0.
:- thread_local own/1.
:- table held/2, above/1, ping/1, pong/1, plain/1, personal/1, steps/2, seen/2.

% While armed, yields in the middle of a table.
pause :- ( retract(armed) -> engine_yield(paused) ; true ).

held(_, X) :- datum(X), pause.
above(X) :- held(a, X).
ping(X) :- datum(X), pause, pong(_).
ping(X) :- datum(X), X == old, pause.
pong(X) :- ping(X).
plain(X) :- datum(X).
personal(X) :- \+ own(_), datum(X).
seen(_, _).

set_datum(X) :- retractall(datum(_)), assertz(datum(X)).

% Changes the datum and runs Change while an engine is in the middle of Goal.
midway(Goal, Change) :-
    abolish_all_tables, set_datum(old), assertz(armed),
    engine_create(done, forall(Goal, true), Engine),
    engine_next(Engine, paused),
    set_datum(new), call(Change),
    engine_next(Engine, done), engine_destroy(Engine).

own_module(Module) :- predicate_property(held(_, _), implementation_module(Module)).

test(a_table_that_is_being_filled_is_not_kept, [forall(member(Change, [
        abolish_all_tables, abolish_table_subgoals(held(a, _)), abolish_table_subgoals(held(_, new)),
        ( own_module(Module), abolish_module_tables(Module) ),
        table(held/2), ( untable(held/2), table(held/2) ),
        ( abolish_table_subgoals(held(a, _)), forall(between(1, 100, I), abolish_table_subgoals(plain(I))) )
    ])), Xs == [new]]) :-
    midway(held(a, _), Change), findall(X, held(a, X), Xs).
test(nor_is_one_that_fair_search_fills, Xs == [new]) :-
    midway(fair(held(a, _)), abolish_all_tables), findall(X, held(a, X), Xs).
test(nor_is_one_that_rests_on_it, Xs == [new]) :-
    midway(above(_), abolish_table_subgoals(held(_, _))), findall(X, above(X), Xs).
test(nor_is_one_of_its_component) :- midway(ping(_), abolish_all_tables), \+ current_table(pong(_), _).
test(it_does_not_replace_a_fresh_table, Xs == [new]) :-
    midway(held(a, _), ( abolish_all_tables, once(held(a, _)), set_datum(newer) )), findall(X, held(a, X), Xs).
test(a_table_for_another_call_is_kept, Xs == [old]) :-
    midway(held(a, _), abolish_table_subgoals(held(b, _))), findall(X, held(a, X), Xs).

steps(0, 1) :- pause.
steps(1, 1).
steps(N, Count) :- N > 1, A is N - 1, B is N - 2, steps(A, X), steps(B, Y), Count is X + Y.

test(an_abolition_has_no_table_filled_twice) :- midway(steps(100, _), abolish_all_tables).

test(an_abolition_reaches_private_tables, [forall(member(Change, [abolish_all_tables, abolish_table_subgoals(personal(_))]))]) :-
    set_datum(old), thread_self(Main),
    thread_create(( personal(old), thread_send_message(Main, filled), thread_get_message(abolished), personal(new),
                    findall(X, personal(X), [new]) ), Id),
    thread_get_message(filled), set_datum(new), call(Change),
    thread_send_message(Id, abolished), thread_join(Id).

test(a_repeated_variable_spares_tables) :-
    abolish_all_tables, seen(a, a), seen(a, b), abolish_table_subgoals(seen(X, X)),
    \+ current_table(seen(a, a), _), current_table(seen(a, b), _).

abolish_each(I, Call, Pattern, N) :-
    forall(between(1, N, I), Call),
    forall(between(1, N, I), abolish_table_subgoals(Pattern)),
    \+ ( between(1, N, I), current_table(Call, _) ).

test(a_call_is_abolished_directly) :- grows_linearly(abolish_each(I, seen(I, a), seen(I, a))).
test(a_partial_call_is_abolished_directly) :- grows_linearly(abolish_each(I, seen(_, f(I)), seen(a, f(I)))).

:- end_tests(abolition).
