% portray_clause/1 and listing/1. Each workload takes time in proportion to N.

:- discontiguous size/2, workload/2.
:- dynamic listed/2.

quietly(Goal) :-
    with_output_to(string(_), Goal).

step(step(From, To), From, To).

% A clause that passes a value through N goals.
chain(N, (listed(First, Last) :- Body)) :-
    length(Goals, N),
    foldl(step, Goals, First, Last),
    comma_list(Body, Goals).

wrap(Name, _, Inner, Outer) :-
    Outer =.. [Name, Inner].

nested(Name, N, Term) :-
    numlist(1, N, Levels),
    foldl(wrap(Name), Levels, true, Term).

named(Variable, Name = Variable, Number, Next) :-
    atom_concat('V', Number, Name),
    Next is Number + 1.

size(portray_singletons, 30000).
workload(portray_singletons, N) :-
    length(Variables, N),
    quietly(portray_clause(Variables)).

size(portray_shared_variables, 10000).
workload(portray_shared_variables, N) :-
    length(Variables, N),
    quietly(portray_clause(Variables-Variables)).

size(portray_named_variables, 9000).
workload(portray_named_variables, N) :-
    length(Named, N),
    foldl(named, Named, Names, 0, _),
    length(Others, N),
    quietly(portray_clause(current_output, f(Named, Others, Others), [variable_names(Names)])).

size(portray_long_body, 9000).
workload(portray_long_body, N) :-
    chain(N, Clause),
    quietly(portray_clause(Clause)).

size(portray_many_branches, 8000).
workload(portray_many_branches, N) :-
    length(Goals, N),
    foldl(step, Goals, _, _),
    semicolon_list(Body, Goals),
    quietly(portray_clause((head :- Body))).

size(portray_long_list, 300000).
workload(portray_long_list, N) :-
    numlist(1, N, Numbers),
    quietly(portray_clause(Numbers)).

size(portray_deep_term, 200000).
workload(portray_deep_term, N) :-
    nested(f, N, Term),
    quietly(portray_clause(Term)).

size(portray_deep_negation, 200000).
workload(portray_deep_negation, N) :-
    nested(\+, N, Body),
    quietly(portray_clause((head :- Body))).

size(listing_long_body, 8000).
workload(listing_long_body, N) :-
    chain(N, Clause),
    assertz(Clause),
    quietly(listing(listed/2)),
    retractall(listed(_, _)).

size(listing_many_clauses, 5000).
workload(listing_many_clauses, N) :-
    forall(between(1, N, Number), assertz(listed(Number, _))),
    quietly(listing(listed/2)),
    retractall(listed(_, _)).
