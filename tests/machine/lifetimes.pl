% What is freed once nothing refers to it stays while something does.

:- begin_tests(lifetimes).

% Makes and abolishes enough predicates for a sweep, and frees what that retires.
sweep :-
    forall(between(1, 1500, N), ( atom_concat(passing, N, Name), assertz(Name), abolish(Name/0) )),
    garbage_collect.

test(an_abolished_predicate_is_unknown, error(existence_error(procedure, _))) :-
    assertz(gone(1)), abolish(gone/1), \+ current_predicate(gone/_), Goal = gone(_), Goal.
test(an_abolished_multifile_predicate_stays_dynamic, fail) :-
    dynamic(hook/1), multifile(hook/1), assertz(hook(1)), abolish(hook/1), Goal = hook(_), Goal.
test(code_sees_a_predicate_that_is_defined_again, X == 2) :-
    assertz(callee(1)), assertz((caller(Y) :- callee(Y))), Goal = caller(X), \+ \+ Goal,
    abolish(callee/1), sweep, assertz(callee(2)), Goal.
test(an_enumeration_outlives_its_predicate, all(X == [1, 2, 3])) :-
    forall(between(1, 3, N), assertz(listed(N))), Goal = listed(X), Goal, abolish(listed/1), sweep.
test(a_clause_outlives_its_predicate, error(existence_error(procedure, _))) :-
    assertz((doomed :- abolish(doomed/0), sweep, doomed)), Goal = doomed, Goal.
test(a_continuation_keeps_the_calls_in_it, X == new) :-
    assertz(later(old)), Goal = later(X), \+ \+ Goal, reset((shift(here), Goal), here, Rest),
    abolish(later/1), sweep, assertz(later(new)), Rest.
test(a_reference_outlives_its_predicate) :-
    assertz(referred(1), Reference), abolish(referred/1), sweep, clause_property(Reference, erased).
test(threads_define_and_abolish_side_by_side) :-
    concurrent_forall(member(Prefix, [a, b, c]), churn(Prefix)).

churn(Prefix) :-
    forall(between(1, 1500, N),
           ( atom_concat(Prefix, N, Name), Fact =.. [Name, N], assertz(Fact), call(Name, N), abolish(Name/1) )).

holding_itself(Cleanup, Engine) :-
    engine_create(X, call_cleanup(( engine_self(Self), between(1, inf, X), is_engine(Self) ), Cleanup), Engine),
    engine_next(Engine, 1).

test(an_engine_that_holds_itself_is_stopped_once_unreachable, Count == 1) :-
    flag(stopped, _, 0), \+ \+ holding_itself(flag(stopped, N, N + 1), _), garbage_collect, get_flag(stopped, Count).
test(an_engine_that_holds_itself_lives_while_it_is_reachable, Xs == [2, 2, 2]) :-
    holding_itself(true, Held),
    \+ \+ ( holding_itself(true, Stored), assertz(stored_engine(Stored)) ),
    holding_itself(true, Inner), engine_create(X, engine_next(Inner, X), Outer),
    garbage_collect, retract(stored_engine(Found)),
    maplist(engine_next, [Held, Found, Outer], Xs).

:- end_tests(lifetimes).
