% From steps to goals. The grammar's list has the clauses made for suspensions and lambdas.
%
% A target is target(Mode, Module, Names). Mode is `forcing` for code that may meet
% suspensions, `strict` for code that cannot, and `interpreted` for value/2. Names is
% names(Prefix, Count), from which the extra predicates are named.
% Known lists the variables that cannot be suspensions at this point.

% clause_for(+Head, +Result, +Steps, +Target, +Known)//
clause_for(Head, Result, Steps, Target, Known) -->
    goals(Steps, Target, Known, _, Goals, []),
    clause_of_goals(Head, Result, Goals).

clause_of_goals(Head, Result, Goals0) -->
    {   Goals0 = [Variable = Value|Goals],
        Variable == Result
    ->  Result = Value
    ;   Goals = Goals0
    },
    (   { Goals == [] }
    ->  [Head]
    ;   { conjunction(Goals, Body) },
        [(Head :- Body)]
    ).

body(Steps, Target, Known, Body) -->
    body(Steps, Target, Known, _, Body).

body(Steps, Target, Known0, Known, Body) -->
    goals(Steps, Target, Known0, Known, Goals, []),
    { conjunction(Goals, Body) }.

conjunction([], true).
conjunction([Goal|Goals], Body) :-
    (   Goals == []
    ->  Body = Goal
    ;   Body = (Goal, Rest),
        conjunction(Goals, Rest)
    ).

goals([], _, Known, Known, Goals, Goals) -->
    [].
goals([Step|Steps], Target, Known0, Known, Goals0, Goals) -->
    (   { is_needless(Step, Target, Known0) }
    ->  goals(Steps, Target, Known0, Known, Goals0, Goals)
    ;   goal(Step, Target, Known0, Goal),
        {   Goal == true
        ->  Goals0 = Goals1
        ;   Goals0 = [Goal|Goals1]
        },
        {   ( Step = force(Variable) ; Step = normalize(Variable) )
        ->  Known1 = [Variable|Known0]
        ;   Known1 = Known0
        },
        goals(Steps, Target, Known1, Known, Goals1, Goals)
    ).

is_needless(force(Variable), target(Mode, _, _), Known) :-
    (   Mode == strict
    ->  true
    ;   is_among(Known, Variable)
    ).
is_needless(normalize(_), target(strict, _, _), _).
is_needless(force_compared(_, X, Y), Target, _) :-
    is_shallow(Target, X, Y).

goal(force(X), _, _, ( attvar(X) -> functional:force_variable(X) ; true )) -->
    [].
goal(normalize(X), _, _, ( atomic(X) -> true ; functional:normalize(X) )) -->
    [].
goal(unify(X, Y), _, _, X = Y) -->
    [].
goal(equal(X, Y), Target, _, Goal) -->
    {   is_shallow(Target, X, Y)
    ->  Goal = (X = Y)
    ;   Goal = functional:equal(X, Y)
    }.
goal(repeated(X, Y), Target, Known, Goal) -->
    (   { Target = target(strict, _, _) }
    ->  { X = Y, Goal = true }
    ;   goal(equal(X, Y), Target, Known, Goal)
    ).
goal(identical(X, Y, Truth), Target, _, Goal) -->
    {   is_shallow(Target, X, Y)
    ->  Goal = ( X == Y -> Truth = true ; Truth = false )
    ;   Goal = functional:identical(X, Y, Truth)
    }.
goal(force_compared(Test, X, Y), _, _, functional:force_compared(Test, X, Y)) -->
    [].
goal(evaluate(Result, Formula), _, _, Result is Formula) -->
    [].
goal(test(Goal), _, _, Goal) -->
    [].
goal(goal(Goal), _, _, Goal) -->
    [].
goal(call(Function, Arguments, Result), Target, _, Goal) -->
    { append(Arguments, [Result], All),
      function_closure(Function, Target, All, Qualified),
      unqualified(Qualified, Target, Goal)
    }.
goal(partial(Function, Arguments, Missing, Result), Target, _, Result = Partial) -->
    { forcing_target(Target, Forcing),
      function_closure(Function, Forcing, Arguments, Closure),
      Partial = '$partial'(Missing, Closure)
    }.
goal(apply(Function, Arguments, Result), _, _, functional:Goal) -->
    { append(Arguments, [Result], All),
      extended(apply_function(Function), All, Goal)
    }.
goal(suspend(Captured, Value, Steps, Result), Target, Known,
     put_attr(Result, functional, Closure)) -->
    goals(Steps, Target, Known, _, Goals, []),
    suspension_closure(Target, Captured, Value, Goals, Closure).
goal(lambda(Captured, Parameter, Value, Steps, Result), Target, Known,
     Result = '$partial'(1, Closure)) -->
    { Target = target(Mode, _, _),
      forcing_target(Target, Forcing),
      (   Mode == strict
      ->  Inside = [Parameter]
      ;   Inside = [Parameter|Known]
      )
    },
    goals(Steps, Forcing, Inside, _, Goals, []),
    lambda_closure(Forcing, Captured, Parameter, Value, Goals, Closure).
goal(if(Test, Then, Else), Target, Known, ( If -> Yes ; No )) -->
    branches(Test, Then, Else, Target, Known, If, Yes, No).
goal(soft_if(Test, Then, Else), Target, Known, ( If *-> Yes ; No )) -->
    branches(Test, Then, Else, Target, Known, If, Yes, No).
goal(or(Left, Right), Target, Known, ( First ; Second )) -->
    body(Left, Target, Known, First),
    body(Right, Target, Known, Second).
goal(guarded(Test, Steps), Target, Known, Goal) -->
    body(Steps, Target, Known, Body),
    {   Body == true
    ->  Goal = true
    ;   Goal = ( Test -> Body ; true )
    }.

branches(Test, Then, Else, Target, Known, If, Yes, No) -->
    body(Test, Target, Known, Tested, If),
    body(Then, Target, Tested, Yes),
    body(Else, Target, Known, No).

is_shallow(target(Mode, _, _), X, Y) :-
    (   Mode == strict
    ;   atomic(X)
    ;   atomic(Y)
    ),
    !.

% A function value may be applied anywhere, so its code must be ready to meet suspensions.
forcing_target(target(Mode0, Module, Names), target(Mode, Module, Names)) :-
    (   Mode0 == strict
    ->  Mode = forcing
    ;   Mode = Mode0
    ).

function_closure(prelude(Start), _, Arguments, functional:Closure) :-
    extended(Start, Arguments, Closure).
function_closure(defined(Module, Name, Arity), target(Mode, _, _), Arguments, Module:Closure) :-
    predicate_name(Mode, defined(Module, Name, Arity), Predicate),
    Closure =.. [Predicate|Arguments].

unqualified(Home:Plain, target(_, Module, _), Goal) :-
    (   Home == Module
    ->  Goal = Plain
    ;   Goal = Home:Plain
    ).

suspension_closure(Target, Captured, Value, Goals, Closure) -->
    { Target = target(Mode, Module, _) },
    (   { Goals = [Goal], closure_of_call(Module:Goal, Value, Direct) }
    ->  { Closure = Direct }
    ;   { Mode == interpreted }
    ->  { conjunction(Goals, Body),
          Closure = functional:run_suspended(Module:Body, Value)
        }
    ;   helper_closure(Target, Captured, [], Value, Goals, Closure)
    ).

% A suspension of one call needs no clause of its own.
closure_of_call(Qualified, Value, Module:Closure) :-
    strip_module(Qualified, Module, Goal),
    Goal =.. Parts,
    once(append(Front, [Last], Parts)),
    Last == Value,
    Closure =.. Front.

lambda_closure(Target, Captured, Parameter, Value, Goals, Closure) -->
    (   { Target = target(interpreted, Module, _) }
    ->  { conjunction(Goals, Body),
          copy_term_nat(lambda(Captured, Parameter, Value, Module:Body), Template),
          Closure = functional:run_lambda(Captured, Template)
        }
    ;   helper_closure(Target, Captured, [Parameter], Value, Goals, Closure)
    ).

helper_closure(Target, Captured, Parameters, Value, Goals, Module:Closure) -->
    { Target = target(_, Module, _),
      helper_name(Target, Name),
      Closure =.. [Name|Captured],
      append(Parameters, [Value], Extra),
      extended(Closure, Extra, Head)
    },
    clause_of_goals(Head, Value, Goals).

helper_name(target(_, _, Names), Name) :-
    Names = names(Prefix, Last),
    Count is Last + 1,
    setarg(2, Names, Count),
    format(atom(Name), "~w #~d", [Prefix, Count]).
