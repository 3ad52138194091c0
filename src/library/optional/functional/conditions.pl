% From conditions to steps.

% condition(+Goal, +Scope)//
condition(Goal, Scope) -->
    (   { var(Goal) }
    ->  prolog_goal(Goal)
    ;   { Goal == true }
    ->  []
    ;   { Goal = (First, Second) }
    ->  condition(First, Scope),
        condition(Second, Scope)
    ;   { Goal = (Left ; Right) }
    ->  { phrase(condition(Right, Scope), Else) },
        alternatives(Left, Else, Scope)
    ;   { Goal = (_ -> _) ; Goal = (_ *-> _) }
    ->  alternatives(Goal, [goal(fail)], Scope)
    ;   { Goal = (\+ Negated) }
    ->  alternatives((Negated -> fail), [], Scope)
    ;   { Goal = (Left = Right) }
    ->  value_of(Scope, Left, X),
        value_of(Scope, Right, Y),
        [equal(X, Y)]
    ;   { comparison(Goal, _) }
    ->  compared(Goal, Scope, Test),
        [Test]
    ;   prolog_goal(Goal)
    ).

alternatives(Goal, Else, Scope) -->
    (   { nonvar(Goal), Goal = (Condition -> Then) }
    ->  committed(Condition, Scope, Test),
        { phrase(condition(Then, Scope), Steps) },
        [if(Test, Steps, Else)]
    ;   { nonvar(Goal), Goal = (Condition *-> Then) }
    ->  committed(Condition, Scope, Test),
        { phrase(condition(Then, Scope), Steps) },
        [soft_if(Test, Steps, Else)]
    ;   { phrase(condition(Goal, Scope), Steps) },
        [or(Steps, Else)]
    ).

prolog_goal(Goal) -->
    {   var(Goal)
    ->  Called = call(Goal)
    ;   must_be(callable, Goal),
        Called = Goal
    },
    { term_variables(Goal, Variables) },
    foldl(normalized, Variables),
    [goal(Called)].

normalized(Variable) -->
    [normalize(Variable)].

has_cut(Goal) :-
    sub_term(Part, Goal),
    Part == !,
    !.

% committed(+Condition, +Scope, -Test)//: Test has the steps of Condition. What they force is
% forced before them, where the commit cannot prune its choices nor failure take it back.
committed(Condition, Scope, Test) -->
    { phrase(condition(Condition, Scope), Test) },
    forced_by(Test, repeatable).

% forced_by(+Steps, +Tests)//: the forcing in Steps that can be done ahead of them. Tests is
% `repeatable` until a step makes a value that a comparison might need.
forced_by([], _) -->
    [].
forced_by([Step|Steps], Tests) -->
    (   { Step = force(_) ; Step = normalize(_) }
    ->  [Step],
        forced_by(Steps, Tests)
    ;   { Step = test(Comparison), Tests == repeatable }
    ->  { phrase(forced_by(Steps, Tests), Later) },
        [guarded(Comparison, Later)]
    ;   { makes_value(Step) }
    ->  forced_by(Steps, unrepeatable)
    ;   []
    ).

makes_value(evaluate(_, _)).
makes_value(call(_, _, _)).
makes_value(partial(_, _, _, _)).
makes_value(apply(_, _, _)).
makes_value(suspend(_, _, _, _)).
makes_value(lambda(_, _, _, _, _)).
