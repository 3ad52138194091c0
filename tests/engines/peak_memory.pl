% Engines keep nothing of the answers that they gave, are small, and are freed.

:- use_module('../support/sizes').
:- discontiguous case/1.

skip(0, _) :- !.
skip(N, E) :- engine_next(E, _), M is N - 1, skip(M, E).

backward(N, N).
backward(N, X) :- M is N + 1, backward(M, X).

littering(N) :- length(Junk, 20), engine_yield(N-Junk), M is N + 1, littering(M).

swarm(0, []) :- !.
swarm(N, [E|Es]) :- engine_create(X, between(N, inf, X), E), engine_next(E, _), M is N - 1, swarm(M, Es).

add_next([], Sum, Sum).
add_next([E|Es], Sum0, Sum) :- engine_next(E, X), Sum1 is Sum0 + X, add_next(Es, Sum1, Sum).

abandon(0) :- !.
abandon(N) :- engine_create(X, between(1, inf, X), E), engine_next(E, _), M is N - 1, abandon(M).

bottomless(N) :- M is N + 1, bottomless(M), writeln(M).

case(and_stream_in_constant_space) :-
    scaled(3000000, Count),
    engine_create(_, littering(0), E),
    skip(Count, E),
    engine_next(E, N-_),
    N == Count,
    writeln(done).
%> done
%! memory 48

case(or_stream_in_constant_space) :-
    scaled(10000000, Count),
    engine_create(X, backward(0, X), E),
    skip(Count, E),
    engine_next(E, N),
    N == Count,
    writeln(done).
%> done
%! memory 48

case(unreachable_engines_are_collected) :-
    scaled(1000000, Count),
    abandon(Count),
    writeln(done).
%> done
%! memory 96

case(a_million_live_engines) :-
    scaled(1000000, Count),
    swarm(Count, Es),
    add_next(Es, 0, Sum),
    Sum is Count * (Count + 3) // 2,
    writeln(done).
%> done
%! memory 2048

case(runaway_engine_spares_its_caller) :-
    engine_create(_, bottomless(0), E, [stack_limit(8000000)]),
    catch(engine_next(E, _), error(resource_error(_), _), writeln(stopped)),
    writeln(alive).
%> stopped
%> alive
%! memory 96
