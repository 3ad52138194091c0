% First-class engines.
:- discontiguous(case/1).

say(X) :- writeq(X), nl.
raises(G) :- catch((G -> say(succeeded) ; say(failed)), error(E, _), (E =.. [F, A|_] -> say(F:A) ; say(E))).
pull(0, _, []) :- !.
pull(N, E, Xs) :- ( engine_next(E, X) -> Xs = [X|Ys], M is N - 1, pull(M, E, Ys) ; Xs = [] ).
skip(0, _) :- !.
skip(N, E) :- engine_next(E, _), M is N - 1, skip(M, E).
forward(N) :- engine_yield(N), M is N + 1, forward(M).
backward(N, N).
backward(N, X) :- M is N + 1, backward(M, X).
littering(N) :- length(Junk, 20), engine_yield(N-Junk), M is N + 1, littering(M).
average(Sum0, N0) :- engine_fetch(X), Sum is Sum0 + X, N is N0 + 1, A is Sum / N, engine_yield(A), average(Sum, N).
relay(0, E, E) :- !.
relay(N, E0, E) :- engine_create(Y, (engine_next(E0, X), Y is X + 1), E1), M is N - 1, relay(M, E1, E).
swarm(0, []) :- !.
swarm(N, [E|Es]) :- engine_create(X, between(N, inf, X), E), engine_next(E, _), M is N - 1, swarm(M, Es).
add_next([], Sum, Sum).
add_next([E|Es], Sum0, Sum) :- engine_next(E, X), Sum1 is Sum0 + X, add_next(Es, Sum1, Sum).
abandon(0) :- !.
abandon(N) :- engine_create(X, between(1, inf, X), E), engine_next(E, _), M is N - 1, abandon(M).
bottomless(N) :- M is N + 1, bottomless(M), say(M).

case(or_stream) :- engine_create(X, backward(0, X), E), pull(5, E, Xs), say(Xs).
%> [0,1,2,3,4]
case(and_stream) :- engine_create(_, forward(0), E), pull(5, E, Xs), say(Xs).
%> [0,1,2,3,4]
case(yields_and_answers_mix) :-
    engine_create(X, (member(X, [a, b]), engine_yield(before(X))), E), pull(9, E, Xs), say(Xs).
%> [before(a),a,before(b),b]
case(goal_is_copied) :-
    engine_create(X, member(X-Y, [1-a, 2-b]), E), Y = b, pull(9, E, Xs), ( var(X) -> say(Xs) ; say(bound) ).
%> [1,2]
case(answer_keeps_shared_variables) :-
    engine_create(f(A, A, _), true, E), engine_next(E, f(P, Q, R)), ( P == Q, P \== R -> say(ok) ; say(wrong) ).
%> ok
case(backtracking_does_not_rewind) :-
    engine_create(X, between(1, 9, X), E), ( engine_next(E, _), fail ; engine_next(E, Y) ), say(Y).
%> 2
case(nothing_runs_before_the_first_pull) :-
    engine_create(x, say(inside), E), say(outside), engine_next(E, _).
%> outside
%> inside
case(post_and_fetch) :-
    engine_create(_, average(0, 0), E), engine_post(E, 2, A), engine_post(E, 5, B), engine_post(E, 11), engine_next(E, C), say([A, B, C]).
%> [2,3.5,6]
case(fetch_without_post) :- engine_create(X, engine_fetch(X), E), raises(engine_next(E, _)).
%> existence_error:term
case(post_twice) :- engine_create(_, true, E), engine_post(E, a), raises(engine_post(E, b)).
%> permission_error:post_to
case(exception_reaches_the_caller) :-
    engine_create(X, (X = 1 ; throw(oops(2))), E), engine_next(E, A), catch(engine_next(E, _), B, true), say(A-B).
%> 1-oops(2)
case(reified) :-
    engine_create(X, member(X, [1]), E), engine_next_reified(E, A), engine_next_reified(E, B),
    engine_create(_, throw(up), F), engine_next_reified(F, C), say([A, B, C]).
%> [the(1),no,throw(up)]
case(exhausted_engine_keeps_failing) :-
    engine_create(_, fail, E), raises(engine_next(E, _)), raises(engine_next(E, _)).
%> failed
%> failed
case(destroyed_engine) :- engine_create(_, true, E), engine_destroy(E), raises(engine_next(E, _)).
%> existence_error:engine
case(not_an_engine) :- raises(engine_next(f(x), _)), raises(engine_next(_, _)).
%> type_error:engine
%> instantiation_error
case(engine_asks_itself) :-
    engine_create(_, (engine_self(Me), engine_next(Me, _)), E), raises(engine_next(E, _)).
%> permission_error:resume
case(alias) :- engine_create(X, member(X, [p, q]), _, [alias(letters)]), engine_next(letters, A), say(A).
%> p
case(destroy_runs_cleanup) :-
    engine_create(X, setup_call_cleanup(true, member(X, [1, 2]), say(cleaned)), E),
    engine_next(E, A), say(A), engine_destroy(E), say(after).
%> 1
%> cleaned
%> after
case(yield_inside_findall_and_catch) :-
    engine_create(L, catch(findall(X, (member(X, [1, 2]), engine_yield(X)), L), _, fail), E), pull(9, E, Xs), say(Xs).
%> [1,2,[1,2]]
case(yield_inside_with_output_to) :-
    engine_create(A, with_output_to(atom(A), (write(x), engine_yield(half), write(y))), E),
    engine_next(E, P), say(P), engine_next(E, Q), say(Q).
%> half
%> xy
case(database_is_shared) :-
    assertz(seen(1)), engine_create(X, (seen(X), assertz(seen(2))), E), pull(9, E, Xs), findall(Y, seen(Y), Ys), say(Xs-Ys).
%> [1]-[1,2]
case(handle_survives_in_the_database) :-
    \+ \+ ( engine_create(X, between(1, 3, X), E), assertz(kept(E)) ), garbage_collect, kept(F), pull(9, F, Xs), say(Xs).
%> [1,2,3]
case(constraints_travel_with_answers) :-
    engine_create(X, freeze(X, X > 3), E), engine_next(E, Y), raises(Y = 1), raises(Y = 5).
%> failed
%> succeeded
case(cyclic_answer) :- engine_create(X, X = f(X), E), engine_next(E, Y), Z = f(f(Z)), raises(Y == Z).
%> succeeded
case(and_stream_in_constant_space) :- engine_create(_, littering(0), E), skip(3000000, E), engine_next(E, N-_), say(N).
%> 3000000
%! memory 48
case(or_stream_in_constant_space) :- engine_create(X, backward(0, X), E), skip(10000000, E), engine_next(E, N), say(N).
%> 10000000
%! memory 48
case(unreachable_engines_are_collected) :- abandon(1000000), say(done).
%> done
%! memory 96
case(twenty_thousand_nested_engines) :- engine_create(0, true, E0), relay(20000, E0, E), engine_next(E, N), say(N).
%> 20000
case(a_million_live_engines) :- swarm(1000000, Es), add_next(Es, 0, Sum), say(Sum).
%> 500001500000
%! memory 2048
case(runaway_engine_spares_its_caller) :-
    engine_create(_, bottomless(0), E, [stack_limit(8000000)]),
    catch(engine_next(E, _), error(resource_error(_), _), say(stopped)), say(alive).
%> stopped
%> alive
%! memory 96
