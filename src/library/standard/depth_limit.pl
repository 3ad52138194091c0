% Depth-bounded search. The machine does not count depth, so this interprets the
% program's own clauses; a builtin or library predicate is one step, however deep.
% The clauses that match a goal are run as one disjunction, so their cuts work.
:- module('$depth_limit', [call_with_depth_limit/3]).

:- meta_predicate call_with_depth_limit(0, +, -).

%!  call_with_depth_limit(:Goal, +Limit, -Result) is nondet.
%   Calls Goal, failing each branch that goes deeper than Limit. Result is the
%   greatest depth reached for a solution, or `depth_limit_exceeded` if the
%   solutions have run out and a branch was cut short.
call_with_depth_limit(Goal, Limit, Result) :-
    must_be(integer, Limit),
    Gauge = gauge(Limit, 0),
    (   counted(Goal, user, 1, Gauge, Counted),
        call_det(Counted, IsLast),
        arg(2, Gauge, Deepest),
        nb_setarg(2, Gauge, 0),
        (   IsLast == true
        ->  !
        ;   true
        ),
        Result is max(1, Deepest)
    ;   arg(2, Gauge, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

% Counted is Body with each goal replaced by a call of step/3.
counted(Body, Module, Depth, Gauge, Counted) :-
    (   var(Body)
    ->  Counted = step(Module:call(Body), Depth, Gauge)
    ;   Body = Inner:Plain,
        atom(Inner)
    ->  counted(Plain, Inner, Depth, Gauge, Counted)
    ;   ( Body == ! ; Body == true )
    ->  Counted = Body
    ;   Body = (First, Rest)
    ->  Counted = (CountedFirst, CountedRest),
        counted(First, Module, Depth, Gauge, CountedFirst),
        counted(Rest, Module, Depth, Gauge, CountedRest)
    ;   is_control_goal(Body)
    ->  mapargs(counted_part(Module, Depth, Gauge), Body, Counted)
    ;   Counted = step(Module:Body, Depth, Gauge)
    ).

counted_part(Module, Depth, Gauge, Body, Counted) :-
    counted(Body, Module, Depth, Gauge, Counted).

step(Module:Goal, Depth, Gauge) :-
    Gauge = gauge(Limit, Deepest),
    (   Depth > Deepest
    ->  nb_setarg(2, Gauge, Depth)
    ;   true
    ),
    Depth =< Limit,
    Below is Depth + 1,
    (   compound(Goal),
        compound_name_arguments(Goal, call, [Closure|Extra]),
        callable(Closure)
    ->  extend_goal(Closure, Extra, Called),
        counted(Called, Module, Below, Gauge, Counted)
    ;   ( predicate_property(Module:Goal, file(_)) ; predicate_property(Module:Goal, dynamic) ),
        \+ predicate_property(Module:Goal, tabled)
    ->  matching_clauses(Module:Goal, Below, Gauge, Counted)
    ;   Counted = Module:Goal
    ),
    call(Counted).

matching_clauses(Module:Goal, Depth, Gauge, Disjunction) :-
    predicate_property(Module:Goal, implementation_module(Home)),
    findall(Reference, clause(Module:Goal, _, Reference), References),
    branches(References, Home, Goal, Depth, Gauge, Disjunction).

branches([], _, _, _, _, fail).
branches([Reference|References], Home, Goal, Depth, Gauge, Disjunction) :-
    clause(Home:Head, Body, Reference),
    counted(Body, Home, Depth, Gauge, Counted),
    (   References == []
    ->  Disjunction = (Goal = Head, Counted)
    ;   Disjunction = (Goal = Head, Counted ; Others),
        branches(References, Home, Goal, Depth, Gauge, Others)
    ).
