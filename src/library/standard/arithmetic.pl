% Arithmetic functions that a program defines as predicates.
% Their uses are expanded into calls as clauses load, so is/2 does not know them when it runs.
:- module(arithmetic, [arithmetic_function/1, arithmetic_expression_value/2]).

:- meta_predicate
    arithmetic_function(:),
    arithmetic_expression_value(:, -).

:- multifile
    declared/3,                         % Name, Arity, Module
    system:goal_expansion/2.
:- dynamic declared/3.

:- include('../common/directives').

%!  arithmetic_function(:Indicator) is det.
%   A directive that makes Name/Arity a function in the clauses that follow. Its value is
%   the last argument of the predicate Name, which has one argument more.
arithmetic_function(Qualified) :-
    must_be_directive(arithmetic_function(Qualified)),
    strip_module(Qualified, Module, Indicator),
    (   Indicator = Name/Arity
    ->  must_be(atom, Name),
        must_be(nonneg, Arity)
    ;   type_error(predicate_indicator, Indicator)
    ),
    compile_aux_clauses(arithmetic:declared(Name, Arity, Module)).

%!  arithmetic_expression_value(:Expression, -Value) is nondet.
%   As is/2, and Expression can use the functions of arithmetic_function/1.
arithmetic_expression_value(Qualified, Value) :-
    strip_module(Qualified, Module, Expression),
    (   acyclic_term(Expression)
    ->  expanded(Module, Expression, Plain, Goals, []),
        maplist(call_in(Module), Goals),
        Value is Plain
    ;   Value is Expression
    ).

call_in(Module, Goal) :-
    call(Module:Goal).

system:goal_expansion(Goal, Expanded) :-
    arithmetic:expanded_goal(Goal, Expanded).

expanded_goal(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Left, Right]),
    memberchk(Name, [is, <, =<, >, >=, =:=, =\=]),
    acyclic_term(Goal),
    prolog_load_context(module, Module),
    (   Name == (is)
    ->  NewLeft = Left,
        Goals = Later
    ;   expanded(Module, Left, NewLeft, Goals, Later)
    ),
    expanded(Module, Right, NewRight, Later, [Last]),
    Goals = [_, _|_],
    (   Name == (is),
        var(NewRight)
    ->  Last = (Left = NewRight)
    ;   Last =.. [Name, NewLeft, NewRight]
    ),
    comma_list(Expanded, Goals).

% expanded(+Module, +Expression, -Plain)//: the goals after which Plain has the value of Expression.
expanded(Module, Expression, Plain) -->
    (   { callable(Expression),
          Expression \= [_|_]
        }
    ->  { name_arguments(Expression, Name, Arguments) },
        (   { defining_module(Module, Expression, Home) }
        ->  foldl(evaluated(Module), Arguments, Values),
            { append(Values, [Plain], All),
              Goal =.. [Name|All]
            },
            (   { Home == Module }
            ->  [Goal]
            ;   [Home:Goal]
            )
        ;   { Arguments == [] }
        ->  { Plain = Expression }
        ;   foldl(expanded(Module), Arguments, Parts),
            { Plain =.. [Name|Parts] }
        )
    ;   { Plain = Expression }
    ).

name_arguments(Callable, Name, Arguments) :-
    (   compound(Callable)
    ->  compound_name_arguments(Callable, Name, Arguments)
    ;   Name = Callable,
        Arguments = []
    ).

evaluated(Module, Argument, Value) -->
    expanded(Module, Argument, Plain),
    (   { var(Plain) ; number(Plain) }
    ->  { Value = Plain }
    ;   [Value is Plain]
    ).

% A module has its own functions and those of the modules that it inherits from. A built-in function wins.
defining_module(Module, Expression, Home) :-
    functor(Expression, Name, Arity),
    \+ \+ declared(Name, Arity, _),
    \+ current_arithmetic_function(Expression),
    default_module(Module, Home),
    declared(Name, Arity, Home),
    !.
