% Taking an answer that another engine found for a copy of a goal.

% answer_variables(+Goal, -Variables): those of Goal and of its constraints.
answer_variables(Goal, Variables) :-
    term_attvars(Goal, Constrained),
    maplist(get_attrs, Constrained, Attributes),
    term_variables(Goal-Attributes, Variables).

% Removes the old constraints first: Values has what is left of them, and they must not run twice.
accept_answer(Variables, Values) :-
    maplist(del_attrs, Variables),
    Variables = Values.
