% when/2, dif/2, freeze/2 and residual goals. Each workload takes time in proportion to N.

:- discontiguous size/2, workload/2.

bind_all(Variables) :-
    maplist(=(x), Variables).

bind_backwards(Variables) :-
    reverse(Variables, Reversed),
    bind_all(Reversed).

bind_pair(x, x).

% Builds an open list a cell at a time.
extend([], []).
extend([Element|Elements], List) :-
    List = [Element|Rest],
    extend(Elements, Rest).

% Newer variables are bound to older ones, so the constraints gathered so far move at each step.
alias_backwards(Variables) :-
    reverse(Variables, [Last|Others]),
    foldl(alias, Others, Last, _).

alias(Variable, Variable, Variable).

wait(Variable, _) :-
    when(nonvar(Variable), true).

wait(Variable) :-
    when(nonvar(Variable), true).

suspend(Variable, _) :-
    freeze(Variable, true).

suspend(Variable) :-
    freeze(Variable, true).

is_bound(Variable, nonvar(Variable)).

in_front(Operator, Condition, Rest, Joined) :-
    Joined =.. [Operator, Condition, Rest].

behind(Operator, Condition, Rest, Joined) :-
    Joined =.. [Operator, Rest, Condition].

size(when_many_goals, 60000).
workload(when_many_goals, N) :-
    numlist(1, N, Numbers),
    maplist(wait(X), Numbers),
    X = 1.

size(when_ground_list, 90000).
workload(when_ground_list, N) :-
    length(List, N),
    when(ground(List), Done = true),
    bind_all(List),
    Done == true.

size(when_ground_open_list, 100000).
workload(when_ground_open_list, N) :-
    numlist(1, N, Numbers),
    when(ground(List), Done = true),
    extend(Numbers, List),
    Done == true.

size(when_decided_lists, 30000).
workload(when_decided_lists, N) :-
    length(As, N),
    length(Bs, N),
    when(?=(As, Bs), Done = true),
    bind_all(As),
    bind_backwards(Bs),
    Done == true.

size(when_decided_by_aliasing, 30000).
workload(when_decided_by_aliasing, N) :-
    length(As, N),
    length(Bs, N),
    when(?=(As, Bs), Done = true),
    maplist(=, As, Bs),
    Done == true.

size(when_decided_open_list, 50000).
workload(when_decided_open_list, N) :-
    numlist(1, N, Numbers),
    when(?=(List, Numbers), Done = true),
    extend(Numbers, List),
    Done == true.

size(when_long_conjunction, 60000).
workload(when_long_conjunction, N) :-
    length(Variables, N),
    maplist(is_bound, Variables, [First|Others]),
    foldl(behind(','), Others, First, Condition),
    when(Condition, Done = true),
    bind_all(Variables),
    Done == true.

size(when_wide_disjunction, 10000).
workload(when_wide_disjunction, N) :-
    length(Variables, N),
    maplist(is_bound, Variables, [First|Others]),
    foldl(in_front(;), Others, First, Condition),
    when(Condition, Done = true),
    maplist(=(Same), Variables),
    Same = x,
    Done == true.

size(when_aliasing, 20000).
workload(when_aliasing, N) :-
    length(Variables, N),
    maplist(wait, Variables),
    alias_backwards(Variables),
    bind_all(Variables).

size(dif_many_on_one, 90000).
workload(dif_many_on_one, N) :-
    numlist(1, N, Numbers),
    maplist(dif(X), Numbers),
    X = 0.

size(dif_lists, 50000).
workload(dif_lists, N) :-
    length(As, N),
    length(Bs, N),
    dif(As, Bs),
    \+ maplist(bind_pair, As, Bs).

size(dif_lists_backwards, 30000).
workload(dif_lists_backwards, N) :-
    length(As, N),
    length(Bs, N),
    dif(As, Bs),
    bind_backwards(As),
    \+ bind_backwards(Bs).

size(dif_lists_aliased, 50000).
workload(dif_lists_aliased, N) :-
    length(As, N),
    length(Bs, N),
    dif(As, Bs),
    \+ maplist(=, As, Bs).

size(dif_aliasing, 20000).
workload(dif_aliasing, N) :-
    length(Variables, N),
    maplist(dif(a), Variables),
    alias_backwards(Variables),
    bind_all(Variables).

% N is the number of pairs.
size(dif_all_different, 30000).
workload(dif_all_different, N) :-
    Count is round(sqrt(2 * N)),
    length(Variables, Count),
    all_different(Variables),
    numlist(1, Count, Numbers),
    maplist(=, Variables, Numbers).

all_different([]).
all_different([Variable|Variables]) :-
    maplist(dif(Variable), Variables),
    all_different(Variables).

size(freeze_many_goals, 300000).
workload(freeze_many_goals, N) :-
    numlist(1, N, Numbers),
    maplist(suspend(X), Numbers),
    X = 1.

size(freeze_aliasing, 200000).
workload(freeze_aliasing, N) :-
    length(Variables, N),
    maplist(suspend, Variables),
    alias_backwards(Variables),
    Variables = [x|_].

size(frozen_many_goals, 30000).
workload(frozen_many_goals, N) :-
    numlist(1, N, Numbers),
    maplist(wait(X), Numbers),
    maplist(suspend(X), Numbers),
    frozen(X, _).

size(frozen_lists, 9000).
workload(frozen_lists, N) :-
    length(As, N),
    length(Bs, N),
    dif(As, Bs),
    when(?=(As, Bs), true),
    frozen(As, _).

size(residual_goals, 30000).
workload(residual_goals, N) :-
    length(Variables, N),
    maplist(dif(_), Variables),
    copy_term(Variables, _, Goals),
    length(Goals, N).

size(toplevel_residual_goals, 6000).
workload(toplevel_residual_goals, N) :-
    use_module(library(toplevel)),
    length(Variables, N),
    maplist(dif(a), Variables),
    prolog_toplevel:answer_text(['List' = Variables], [], ", ", _).
