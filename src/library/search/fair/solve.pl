% What translated code calls.

% Each alternative is a compound, of one name and arity, that gets a branch in which Chosen is bound to it.
choose([First|Others], Chosen) :-
    (   Others == []
    ->  Chosen = First
    ;   functor(First, Name, Arity),
        functor(Chosen, Name, Arity),
        shift('$fair'(choice([First|Others], Chosen)))
    ).

pause :-
    shift('$fair'(pause)).

depth_first(Goal) :-
    call_det(Goal, IsLast),
    (   IsLast == true
    ->  true
    ;   shift('$fair'(more))
    ).

tabled(Goal, Clauses) :-
    (   term_attvars(Goal, [])
    ->  shift('$fair'(table(Goal, Clauses)))
    ;   copy_term_nat(Goal-Clauses, Plain-PlainClauses),
        tabled(Plain, PlainClauses),
        Goal = Plain
    ).

% For clauses that may change, or that are too many to test in line. Looking them up must wake no goal.
interpret(Module:Goal) :-
    copy_term_nat(Goal, Plain),
    findall(rule(Plain, Body), clause(Module:Plain, Body), Rules),
    (   member(rule(_, Some), Rules),
        commits(Some)
    ->  depth_first('$call_unwrapped'(Module:Goal))
    ;   choose(Rules, Chosen),
        Chosen = rule(Goal, Rest),
        solve(Module:Rest)
    ).

solve(Qualified) :-
    strip_module(Qualified, Module, Goal),
    (   Goal == true
    ->  true
    ;   ( \+ callable(Goal) ; commits(Goal) )
    ->  depth_first(Qualified)
    ;   body(Goal, Module, Code),
        call(Code)
    ).

solve(Closure, Extra) :-
    strip_module(Closure, Module, Partial),
    must_be(callable, Partial),
    (   compound(Partial)
    ->  compound_name_arguments(Partial, Name, Given)
    ;   Name = Partial,
        Given = []
    ),
    append(Given, Extra, Arguments),
    Goal =.. [Name|Arguments],
    solve(Module:Goal).

parse(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body),
    (   ( var(Body) ; nonvar(List), List \= [_|_], List \== [] )
    ->  phrase(Qualified, List, Rest)
    ;   dcg_translate_rule((start --> Body), (start(List, Rest) :- Goal)),
        solve(Module:Goal)
    ).
