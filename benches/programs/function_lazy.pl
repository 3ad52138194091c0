% The sieve of Eratosthenes on a lazy constructor. Baseline: function_freeze.pl.
%> 27449
:- use_module(library(functional)).
:- lazy [off|on].

numbers(N) = [N|numbers(N + 1)].

without_multiples(P, [X|Xs]) =
    ( X mod P =:= 0 -> without_multiples(P, Xs) ; [X|without_multiples(P, Xs)] ).

sieve([P|Xs]) = [P|sieve(without_multiples(P, Xs))].

element(N, [X|Xs]) = ( N =:= 1 -> X ; element(N - 1, Xs) ).

prime(N) = element(N, sieve(numbers(2))).

main :-
    prime(3000, P),
    print(P),
    nl.
