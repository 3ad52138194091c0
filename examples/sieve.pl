% The sieve of Eratosthenes as a chain of engines. Each prime adds one that strikes out its multiples.
%
%> [2,3,5,7,11,13,17,19,23,29]

main :-
    engine_create(N, between(2, inf, N), Candidates),
    engine_create(_, sieve(Candidates), Primes),
    length(First, 10),
    maplist(engine_next(Primes), First),
    writeln(First).

sieve(Candidates) :-
    engine_next(Candidates, Prime),
    engine_yield(Prime),
    engine_create(_, strike(Prime, Candidates), Survivors),
    sieve(Survivors).

strike(Prime, Candidates) :-
    engine_next(Candidates, N),
    (   N mod Prime =:= 0
    ->  true
    ;   engine_yield(N)
    ),
    strike(Prime, Candidates).
