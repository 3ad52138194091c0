% Checking that work grows with its input, by counting inferences.

:- module(growth_support, [grows_linearly/1]).

:- meta_predicate grows_linearly(1).

%!  grows_linearly(:Workload) is semidet.
%   call(Workload, N) succeeds, and takes at most six times the inferences when N is four times
%   as large. Quadratic work takes sixteen times. Under collector stress it is only run once.
grows_linearly(Workload) :-
    inferences(Workload, 100, _),
    (   current_prolog_flag(gc_stress, true)
    ->  true
    ;   inferences(Workload, 500, Small),
        inferences(Workload, 2000, Large),
        Large =< 6 * Small
    ).

inferences(Workload, Size, Count) :-
    statistics(inferences, Before),
    \+ \+ call(Workload, Size),
    statistics(inferences, After),
    Count is After - Before.
