% Rules written `Head, Guard => Body`: the head must subsume the call, the first rule
% that matches is the only one used, and it is an error if none does.
%
% Each rule becomes a clause that commits, and moves the clause for the error to the end:
%
%     p(A) :- A matches the head, Guard, !, Body.
%     p(A) :- '$no_matching_rule'(p(A)).

'$matching_rule_clauses'(Source:(Left => Body), Rule, Last) :-
    (   nonvar(Left),
        Left = (Qualified, Guard)
    ->  true
    ;   Qualified = Left,
        Guard = true
    ),
    strip_module(Source:Qualified, Module, Head),
    must_be(callable, Head),
    Head =.. [Name|Patterns],
    length(Patterns, Arity),
    length(Arguments, Arity),
    Goal =.. [Name|Arguments],
    '$match_each'(Patterns, Arguments, [], Seen, Tests, (GuardTests, !, Body)),
    '$match_guard'(Guard, Arguments, Seen, GuardTests),
    Rule = Source:(Module:Goal :- Tests),
    Last = Module:(Goal :- '$no_matching_rule'(Goal)).

% What asserta/2 and assertz/2 do with a rule. End is `front` or `back`.
'$assert_matching_rule'(Qualified, End, Reference) :-
    '$matching_rule_clauses'(Qualified, Rule, Last),
    (   End == front
    ->  asserta(Rule, Reference)
    ;   assertz(Rule, Reference)
    ),
    ignore(\+ \+ retract(Last)),
    assertz(Last).

'$no_matching_rule'(Goal) :-
    functor(Goal, Name, Arity),
    throw(error(existence_error(matching_rule, Goal), context(Name/Arity, _))).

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
