% Rules written `Head, Guard => Body`: the head must subsume the call, the first rule
% that matches is the only one used, and it is an error if none does.
%
% The rules of p/1 become three predicates, so that a rule can be added without
% touching those before it and a body's last call stays a last call:
%
%     p(A) :- ( 'p/1 match'(A, Rule) -> 'p/1 body'(Rule) ; no rule matches ).
%     'p/1 match'(A, rule_7(Variables...)) :- A matches the head, Guard.
%     'p/1 body'(rule_7(Variables...)) :- Body.

'$matching_rule_clauses'(Left, Body, Clauses) :-
    (   nonvar(Left),
        Left = (Qualified, Guard)
    ->  true
    ;   Qualified = Left,
        Guard = true
    ),
    '$set_source_module'(Source, Source),
    strip_module(Source:Qualified, Module, Head),
    must_be(callable, Head),
    Head =.. [Name|Patterns],
    length(Patterns, Arity),
    length(Arguments, Arity),
    format(atom(MatchName), "~w/~d match", [Name, Arity]),
    format(atom(BodyName), "~w/~d body", [Name, Arity]),
    '$rule_term'(Left, Rule),
    '$append'(Arguments, [Chosen], MatchArguments),
    Match =.. [MatchName|MatchArguments],
    Run =.. [BodyName, Chosen],
    (   '$has_clauses'(Module:Run)
    ->  Clauses = RuleClauses
    ;   Goal =.. [Name|Arguments],
        Missing = error(existence_error(matching_rule, Goal), context(Name/Arity, _)),
        MatchArity is Arity + 1,
        copy_term(Module:(Goal :- ( Match -> Run ; throw(Missing) )), Entry),
        Clauses = [(:- discontiguous([Module:MatchName/MatchArity, Module:BodyName/1])), Entry|RuleClauses]
    ),
    Chosen = Rule,
    '$match_each'(Patterns, Arguments, [], Seen, Tests, GuardTests),
    '$match_guard'(Guard, Arguments, Seen, GuardTests),
    RuleClauses = [(Module:Match :- Tests), (Module:Run :- Body)].

'$rule_term'(Left, Rule) :-
    flag('$matching_rule', Number, Number + 1),
    atom_concat(rule_, Number, Name),
    term_variables(Left, Variables),
    Rule =.. [Name|Variables].

% A guard that opens with `Argument = Pattern` names a pattern of the head, so that too binds
% nothing in the call.
'$match_guard'(Guard, Arguments, Seen0, Tests) :-
    (   subsumes_term((_, _), Guard)
    ->  Guard = (First, Rest)
    ;   First = Guard,
        Rest = true
    ),
    (   subsumes_term(_ = _, First),
        (   First = (Argument = Pattern)
        ;   First = (Pattern = Argument)
        ),
        nonvar(Pattern),
        '$element'(Arguments, Known),
        Known == Argument
    ->  '$match_each'([Pattern], [Argument], Seen0, Seen, Tests, More),
        '$match_guard'(Rest, Arguments, Seen, More)
    ;   Tests = Guard
    ).

% Tests, which end in Rest, check that Arguments are instances of Patterns.
'$match_each'([], [], Seen, Seen, Rest, Rest).
'$match_each'([Pattern|Patterns], [Argument|Arguments], Seen0, Seen, Tests, Rest) :-
    (   var(Pattern),
        \+ ( '$element'(Seen0, Known), Known == Pattern )
    ->  Pattern = Argument,
        Seen1 = [Pattern|Seen0],
        Tests = More
    ;   compound(Pattern)
    ->  compound_name_arity(Pattern, Name, Arity),
        compound_name_arity(Shape, Name, Arity),
        compound_name_arguments(Pattern, _, Parts),
        compound_name_arguments(Shape, _, Holes),
        Tests = (nonvar(Argument), Argument = Shape, Inner),
        '$match_each'(Parts, Holes, Seen0, Seen1, Inner, More)
    ;   Seen1 = Seen0,
        Tests = (Argument == Pattern, More)
    ),
    '$match_each'(Patterns, Arguments, Seen1, Seen, More, Rest).
