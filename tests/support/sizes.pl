% Sizes for the tests that take millions of steps.

:- module(size_support, [scaled/2]).

%!  scaled(+Full, -Size) is det.
%   Size is Full, or a thousandth of it while the collector is under stress.
scaled(Full, Size) :-
    (   current_prolog_flag(gc_stress, true)
    ->  Size is Full // 1000
    ;   Size = Full
    ).
