% Tests that rule out clauses, so that a call with one clause left goes on without passing the turn.
%
% A test binds nothing, so it wakes no goal, and it raises no error. It may let through a clause that
% will fail, never the reverse.

% Code binds Number to the number of a clause to try. Each clause that may match gets a branch,
% unless only one is left.
choice([_], _, _, true) :-
    !.
choice(Clauses, Goal, Number, Code) :-
    selection(Clauses, 1, Goal, Matching, Selection),
    General = ( Selection,
                (   Matching = [Chosen]
                ->  true
                ;   fair:choose(Matching, Chosen)
                ),
                Chosen = case(Number)
              ),
    (   compound(Goal),
        arg(Position, Goal, Argument),
        tells_apart(Position, Clauses)
    ->  Code = ( nonvar(Argument) -> true ; General )
    ;   Code = General
    ).

% No two clauses have the same constant or functor at Position, and none has a variable.
tells_apart(Position, Clauses) :-
    maplist(principal_functor(Position), Clauses, Functors),
    sort(Functors, Distinct),
    same_length(Functors, Distinct).

principal_functor(Position, Head-_, Functor) :-
    arg(Position, Head, Pattern),
    (   compound(Pattern)
    ->  compound_name_arity(Pattern, Name, Arity),
        Functor = Name/Arity
    ;   atomic(Pattern),
        Functor = Pattern
    ).

% Selection binds Matching to a list of case(Number), for the clauses that may apply to Goal.
selection([], _, _, [], true).
selection([Clause|Clauses], Number, Goal, Matching, Selection) :-
    Next is Number + 1,
    selection(Clauses, Next, Goal, Later, Before),
    copy_term(Clause, Head-Body),
    Goal =.. [_|Arguments],
    Head =.. [_|Patterns],
    phrase(( all_match(Patterns, Arguments, 3, Arguments, Known), guards(Body, Known, _) ), Tests),
    conjunction(Tests, Test),
    Selection = (Before, ( Test -> Matching = [case(Number)|Later] ; Matching = Later )).

conjunction([], true).
conjunction([Test|Tests], (Test, Rest)) :-
    conjunction(Tests, Rest).

% Known holds the variables that stand for parts of the call.
all_match([], [], _, Known, Known) -->
    [].
all_match([Pattern|Patterns], [Part|Parts], Depth, Known0, Known) -->
    matches(Pattern, Part, Depth, Known0, Known1),
    all_match(Patterns, Parts, Depth, Known1, Known).

matches(Pattern, Part, Depth, Known0, Known) -->
    (   { is_known(Pattern, Known0) }
    ->  [( atomic(Pattern), atomic(Part) -> Pattern == Part ; true )],
        { Known = Known0 }
    ;   { var(Pattern) }
    ->  { Pattern = Part, Known = Known0 }
    ;   { atomic(Pattern) }
    ->  [( var(Part) -> true ; Part == Pattern )],
        { Known = Known0 }
    ;   { Depth =:= 0 }
    ->  { Known = Known0 }
    ;   { compound_name_arguments(Pattern, Name, Patterns),
          same_length(Patterns, Parts),
          compound_name_arguments(Shape, Name, Parts),
          append(Parts, Known0, Known1),
          Shallower is Depth - 1,
          phrase(all_match(Patterns, Parts, Shallower, Known1, Known), Tests),
          conjunction(Tests, Test)
        },
        [( var(Part) -> true ; Part = Shape, Test )]
    ).

is_known(Variable, Known) :-
    var(Variable),
    member(Other, Known),
    Other == Variable,
    !.

% The comparisons that open a body. Open is false once a goal of another kind is met.
guards(Body, Known, Open) -->
    (   { nonvar(Body),
          Body = (First, Second)
        }
    ->  guards(First, Known, FirstOpen),
        (   { FirstOpen == true }
        ->  guards(Second, Known, Open)
        ;   { Open = false }
        )
    ;   { compound(Body),
          compound_name_arguments(Body, Name, [Left, Right]),
          comparison(Name, Type),
          maplist(operand_test(Type, Known), [Left, Right], [LeftTest, RightTest])
        }
    ->  [( LeftTest, RightTest -> Body ; true )],
        { Open = true }
    ;   { Open = false }
    ).

operand_test(Type, Known, Operand, Test) :-
    ( atomic(Operand) ; is_known(Operand, Known) ),
    Test =.. [Type, Operand].

comparison(Name, number) :-
    memberchk(Name, [<, =<, >, >=, =:=, =\=]).
comparison(Name, atomic) :-
    memberchk(Name, [=, \=, ==, \==, @<, @=<, @>, @>=]).
