% Finished constraints do not pile up on a variable that lives on.

:- use_module('../support/sizes').
:- discontiguous case/1.

% Each step posts a constraint on Lasting, and then settles the one before it, so that the
% newest is never a finished one.
overlapping(Count, Post, Lasting, Previous) :-
    (   Count =:= 0
    ->  var(Lasting)
    ;   call(Post, Lasting, Next),
        Previous = settled,
        Left is Count - 1,
        overlapping(Left, Post, Lasting, Next)
    ).

runs_flat(Full, Post) :-
    scaled(Full, Steps),
    overlapping(Steps, Post, _, _),
    writeln(done).

differs(Lasting, Next) :-
    dif(Lasting-Next, a-b).

differs_at_length(Lasting, Next) :-
    length(As, 70),
    length(Bs, 70),
    dif([Lasting, Next|As], [a, b|Bs]).

either_bound(Lasting, Next) :-
    when(( nonvar(Lasting) ; nonvar(Next) ), true).

decided_at_length(Lasting, Next) :-
    length(As, 70),
    length(Bs, 70),
    when(( ?=([Lasting|As], [a|Bs]) ; nonvar(Next) ), true).

any_bound(Lasting, Next) :-
    length(Conditions, 70),
    maplist(=(nonvar(_)), Conditions),
    semicolon_list(Condition, [nonvar(Lasting), nonvar(Next)|Conditions]),
    when(Condition, true).

same_elements(Count, As, Bs) :-
    (   Count =:= 0
    ->  true
    ;   As = [x|MoreAs],
        Bs = [x|MoreBs],
        Left is Count - 1,
        same_elements(Left, MoreAs, MoreBs)
    ).

case(finished_difs_are_dropped) :-
    runs_flat(600000, differs).
%> done
%! memory 48

case(finished_difs_of_long_lists_are_dropped) :-
    runs_flat(10000, differs_at_length).
%> done
%! memory 48

case(finished_disjunctions_are_dropped) :-
    runs_flat(600000, either_bound).
%> done
%! memory 48

case(finished_tests_of_long_lists_are_dropped) :-
    runs_flat(10000, decided_at_length).
%> done
%! memory 48

case(finished_wide_disjunctions_are_dropped) :-
    runs_flat(10000, any_bound).
%> done
%! memory 48

case(dif_forgets_what_two_streams_had_in_common) :-
    scaled(600000, Steps),
    length(Cs, 70),
    length(Ds, 70),
    dif([As|Cs], [Bs|Ds]),
    same_elements(Steps, As, Bs),
    same_length(Cs, Ds),
    writeln(done).
%> done
%! memory 48
