% Rules written `Head, Guard => Body`: the head must subsume the call, the first rule
% that matches is the only one used, and it is an error if none does.
%
% Each rule becomes a clause that commits, and moves the clause for the error to the end:
%
%     p(A) :- A matches the head, Guard, !, Body.
%     p(A) :- '$no_matching_rule'(module, p(A)).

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
    Last = Module:(Goal :- '$no_matching_rule'(Module, Goal)).

'$note_matching_rules'(Module:Goal) :-
    functor(Goal, Name, Arity),
    '$declare'('$matching_rules', Module, Name, Arity).

% What asserta/2 and assertz/2 do with a rule. End is `front` or `back`.
'$assert_matching_rule'(Qualified, End, Reference) :-
    '$matching_rule_clauses'(Qualified, Rule, Last),
    (   End == front
    ->  asserta(Rule, Reference)
    ;   assertz(Rule, Reference)
    ),
    Last = Module:(Goal :- _),
    '$note_matching_rules'(Module:Goal),
    ignore(\+ \+ retract(Module:(Goal :- '$no_matching_rule'(_, _)))),
    assertz(Last).

% What retractall/1 does with a predicate that has such rules.
'$retract_matching_rules'(Module:Head) :-
    functor(Head, Name, Arity),
    functor(Stored, Name, Arity),
    forall(( '$written_rule'(Module:Stored, Rule, Reference),
             '$rule_head'(Rule, Head)
           ),
           ignore(erase(Reference))),
    (   '$written_rule'(Module:Stored, _, _)
    ->  true
    ;   ignore(retract(Module:(Stored :- '$no_matching_rule'(_, _))))
    ).

'$rule_head'(Rule, Head) :-
    (   Rule = ((Written, _) => _)
    ->  true
    ;   (   Rule = (Written => _)
        ;   Rule = (Written :- _)
        ;   Rule = Written
        )
    ->  true
    ),
    Head = Written.

% Rule is a clause of Goal, with `=>` if it was written so. The clause for the error is left out.
'$written_rule'(Module:Goal, Rule, Reference) :-
    clause(Module:Goal, Body, Reference),
    \+ subsumes_term('$no_matching_rule'(_, _), Body),
    (   functor(Goal, Name, Arity),
        functor(General, Name, Arity),
        '$predicate_properties'(Module:General, ssu, [_]),
        strip_module(Module:Body, Home, Goals),
        '$unmatched'(Goals, Guard, Action)
    ->  (   Guard == true
        ->  Rule = (Goal => Qualified)
        ;   Rule = (Goal, Guard => Qualified)
        ),
        '$as_seen_from'(Module, Home:Action, Qualified)
    ;   Body == true
    ->  Rule = Goal
    ;   Rule = (Goal :- Body)
    ).

% Undoes '$match_each'/6: puts the patterns back in the head, and gives the guard and the body.
'$unmatched'((First, Rest), Guard, Action) :-
    (   subsumes_term((!, _), Rest)
    ->  Guard = First,
        Rest = (_, Action)
    ;   First = nonvar(Argument),
        Rest = (Argument = Argument, More)
    ->  '$unmatched'(More, Guard, Action)
    ;   First = (Argument == Argument),
        '$unmatched'(Rest, Guard, Action)
    ).

% Once the rules before it have been erased, the clause for the error does nothing.
'$no_matching_rule'(Module, Goal) :-
    functor(Goal, Name, Arity),
    functor(General, Name, Arity),
    once(clause(Module:General, First)),
    \+ subsumes_term('$no_matching_rule'(_, _), First),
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
