% Goals that wait for a variable to be bound. The attribute is a goal or
% '$and'(Earlier, Later), so that joining two variables takes constant time.
:- module(freeze, [freeze/2]).

:- meta_predicate freeze(?, 0).

%!  freeze(?Variable, :Goal) is nondet.
%   Runs Goal as soon as Variable is bound.
freeze(Variable, Goal) :-
    (   var(Variable)
    ->  suspend(Variable, Goal)
    ;   call(Goal)
    ).

suspend(Variable, Goals) :-
    (   get_attr(Variable, freeze, Earlier)
    ->  put_attr(Variable, freeze, '$and'(Earlier, Goals))
    ;   put_attr(Variable, freeze, Goals)
    ).

attr_unify_hook(Goals, Value) :-
    (   var(Value)
    ->  suspend(Value, Goals)
    ;   wake(Goals)
    ).

wake(Goals) :-
    (   Goals = '$and'(Earlier, Later)
    ->  wake(Earlier),
        wake(Later)
    ;   call(Goals)
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, freeze, Goals) },
    waiting(Goals, Variable).

waiting(Goals, Variable) -->
    (   { Goals = '$and'(Earlier, Later) }
    ->  waiting(Earlier, Variable),
        waiting(Later, Variable)
    ;   [freeze(Variable, Goals)]
    ).
