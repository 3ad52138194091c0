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
    (   { forces_variable(Step) }
    ->  [Step],
        forced_by(Steps, Tests)
    ;   { Tests == repeatable },
        rehearsed([Step|Steps])
    ->  []
    ;   { makes_value(Step) }
    ->  forced_by(Steps, unrepeatable)
    ;   []
    ).

forces_variable(force(_)).
forces_variable(normalize(_)).

% rehearsed(+Steps)//: the first step has no choices or effects of its own, so it can be tried
% ahead to learn what it and the later ones force.
rehearsed([Step|Steps]) -->
    { Step = guarded(_, _) ; Step = force_compared(_, _, _) },
    [Step],
    forced_by(Steps, repeatable).
rehearsed([Step|Steps]) -->
    { Step = call(prelude(Closure), _, _),
      only_inspects(Closure),
      phrase(forced_by(Steps, repeatable), Later)
    },
    [soft_if([Step], Later, [])].
rehearsed([or(Left, Right)|_]) -->
    forced_by(Left, repeatable),
    (   { drop_forcing(Left, Last),
          phrase(decided(Last, _, Fails, []), _)
        }
    ->  forced_if(Fails, Right)
    ;   []
    ).
rehearsed(Steps) -->
    decided(Steps, Holds, _, Later),
    forced_if(Holds, Later).

forced_if(Test, Steps) -->
    { phrase(forced_by(Steps, repeatable), Forcing) },
    [guarded(Test, Forcing)].

drop_forcing(Steps, Rest) :-
    (   Steps = [Step|Later],
        forces_variable(Step)
    ->  drop_forcing(Later, Rest)
    ;   Rest = Steps
    ).

% decided(+Steps, -Holds, -Fails, -Later)//: Steps are a comparison and then Later. After this
% forcing, the test Holds is true only if it succeeds and binds nothing, and Fails only if it fails.
decided([test(Comparison)|Later], Comparison, \+ Comparison, Later) -->
    [].
decided([identical(X, Y, _), goal(_ == Wanted)|Later], Holds, \+ Holds, Later) -->
    [force_compared(==, X, Y)],
    {   Wanted == true
    ->  Holds = (X == Y)
    ;   Holds = (X \== Y)
    }.
decided([equal(X, Y)|Later], X == Y, \+ unifiable(X, Y, _), Later) -->
    { linear(X-Y, _, Repeats),
      Repeats == []
    },
    [force_compared(unifiable, X, Y)].

makes_value(evaluate(_, _)).
makes_value(call(_, _, _)).
makes_value(partial(_, _, _, _)).
makes_value(apply(_, _, _)).
makes_value(suspend(_, _, _, _)).
makes_value(lambda(_, _, _, _, _)).
