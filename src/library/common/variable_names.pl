% Writing many terms that share one list of variable names. Giving write_term/2 the whole list
% for each of them would take quadratic time.

% name_index(+Names, -Index): Index maps each variable to the first Name = Variable in Names.
name_index(Names, Index) :-
    map_list_to_pairs(arg(2), Names, Pairs),
    sort(1, @<, Pairs, Firsts),
    ord_list_to_assoc(Firsts, Index).

% names_in(+Term, +Index, -Names): the names that Index has for the variables of Term.
names_in(Term, Index, Names) :-
    term_variables(Term, Variables),
    indexed_names(Variables, Index, Names).

indexed_names([], _, []).
indexed_names([Variable|Variables], Index, Names) :-
    (   get_assoc(Variable, Index, Name)
    ->  Names = [Name|Others]
    ;   Names = Others
    ),
    indexed_names(Variables, Index, Others).
