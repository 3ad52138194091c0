% A lazy list that has been consumed is not kept.

:- use_module(library(functional)).
:- use_module('../support/sizes').
:- lazy [on|on].
:- discontiguous case/1.

add(X, Y) = X + Y.

case(long_lazy_list_in_constant_space) :-
    scaled(3000000, Count),
    value(foldl(add, 0, take(Count, from(1))), Sum),
    Sum is Count * (Count + 1) // 2,
    writeln(done).
%> done
%! memory 64
