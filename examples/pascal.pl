% Pascal's triangle as an infinite list of rows. Only the entries that are looked at are added up.
%
%> [1]
%> [1,1]
%> [1,2,1]
%> [1,3,3,1]
%> [1,4,6,4,1]
%> 100 choose 50 is 100891344545564193334812497256

:- use_module(library(functional)).
:- lazy [on|on].

add(X, Y) = X + Y.

next_row(Row) = zipWith(add, [0|Row], app(Row, [0])).

triangle = iterate(next_row, [1]).

choose(N, K) = nth(K, nth(N, triangle)).

main :-
    value(take(5, triangle), Rows),
    forall(member(Row, Rows), writeln(Row)),
    choose(100, 50, Ways),
    format("100 choose 50 is ~d~n", [Ways]).
