% Long chains of aliased variables, and attributes that come and go, against what they must mean.

:- begin_tests(aliases).

alias(Variable, Variable, Variable).

test(a_long_chain_is_one_variable_until_backtracking) :-
    length(Variables, 3000), reverse(Variables, [Last|Others]),
    \+ \+ ( foldl(alias, Others, Last, _), term_variables(Variables, [One]), One = 1, maplist(==(1), Variables) ),
    term_variables(Variables, Distinct), Distinct == Variables.
test(a_long_chain_wakes_every_goal, Count == 3000) :-
    flag(woken, _, 0), length(Variables, 3000), maplist(count_when_bound, Variables),
    reverse(Variables, [Last|Others]), foldl(alias, Others, Last, _), Last = 1, get_flag(woken, Count).

count_when_bound(Variable) :-
    freeze(Variable, flag(woken, N, N + 1)).

% Makes random changes, some inside a branch that is undone, and checks each against Value.
changes(0, _, Value, Value) :-
    !.
changes(Count, Variable, Before, After) :-
    random_member(Change, [put, put, delete, delete, branch, collect, copy]),
    change(Change, Count, Variable, Before, Value),
    (   Value == none
    ->  \+ attvar(Variable), var(Variable)
    ;   get_attr(Variable, mark, Found), Found == Value
    ),
    Fewer is Count - 1,
    changes(Fewer, Variable, Value, After).

change(put, Count, Variable, _, value(Count)) :- put_attr(Variable, mark, value(Count)).
change(delete, _, Variable, _, none) :- del_attr(Variable, mark).
change(collect, _, _, Value, Value) :- garbage_collect.
change(copy, _, Variable, Value, Value) :- findall(Variable, true, [Copy]), Copy =@= Variable.
change(branch, Count, Variable, Value, Value) :-
    Inner is Count // 3,
    \+ \+ ( changes(Inner, Variable, Value, Last), ( Last == none -> Variable = 1, garbage_collect ; true ) ).

test(attributes_come_and_go, forall(between(1, 60, Seed))) :-
    set_random(seed(Seed)),
    once(changes(24, _, none, _)).

:- end_tests(aliases).
