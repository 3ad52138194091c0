% The functional notation of dicts: what `Dict.Key` means, and how goals come to compute it.
%
% Each '.'/2 term in a goal becomes a variable, and a call of '.'/3 before the goal.
% In this file a dot is written as '.'(A, B), which loading never expands.

%!  '.'(+Dict, +Function, -Value) is nondet.
%   Value is that of `Dict.Function`. Function is a key, which must exist, a variable
%   for any key, get(Path), get(Path, Default), put(New), put(Path, Value), or a
%   function that the module named by the tag defines. A Path is `Key` or `Path/Key`.
'.'(Data, Function, Value) :-
    (   is_dict(Data)
    ->  Dict = Data
    ;   is_list(Data)
    ->  dict_create(Dict, _, Data)
    ;   '$not_a_dict'(Data)
    ),
    (   compound(Function)
    ->  '$dict_function'(Function, Dict, Value)
    ;   var(Function)
    ->  get_dict(Function, Dict, Value)
    ;   get_dict_ex(Function, Dict, Value)
    ).

'$not_a_dict'(Term) :-
    (   var(Term)
    ->  throw(error(instantiation_error, context('.'/3, 'a dict is expected before the dot')))
    ;   throw(error(type_error(dict, Term), context('.'/3, _)))
    ).

'$dict_function'(get(Path), Dict, Value) :-
    !,
    '$path_keys'(Path, Keys),
    '$get_path'(Keys, Dict, Value).
'$dict_function'(get(Path, Default), Dict, Value) :-
    !,
    '$path_keys'(Path, Keys),
    (   '$get_path'(Keys, Dict, Found)
    *-> Value = Found
    ;   Value = Default
    ).
'$dict_function'(put(New), Dict, Changed) :-
    !,
    put_dict(New, Dict, Changed).
'$dict_function'(put(Path, Value), Dict, Changed) :-
    !,
    '$path_keys'(Path, Keys),
    '$put_path'(Keys, Dict, Value, Changed).
'$dict_function'(Function, Dict, Value) :-
    is_dict(Dict, Module),
    (   atom(Module)
    ->  call(Module:Function, Dict, Value)
    ;   compound_name_arity(Function, Name, Arity),
        throw(error(existence_error(dict_function, Name/Arity, Dict), context('.'/3, _)))
    ).

'$path_keys'(Path, Keys) :-
    (   \+ compound(Path)
    ->  Keys = [Path]
    ;   acyclic_term(Path)
    ->  '$path_keys'(Path, Keys, [])
    ;   type_error(acyclic_term, Path)
    ).

'$path_keys'(Path, Keys, Tail) :-
    (   nonvar(Path),
        Path = Before/Key
    ->  '$path_keys'(Before, Keys, [Key|Tail])
    ;   Keys = [Path|Tail]
    ).

'$get_path'([], Value, Value).
'$get_path'([Key|Keys], Dict, Value) :-
    get_dict(Key, Dict, Inner),
    '$get_path'(Keys, Inner, Value).

% What is in the way of a path, and is no dict, is replaced.
'$put_path'([Key|Keys], Dict, Value, Changed) :-
    (   Keys == []
    ->  New = Value
    ;   nonvar(Key),
        get_dict(Key, Dict, Inner),
        is_dict(Inner)
    ->  '$put_path'(Keys, Inner, Value, New)
    ;   '$put_path'(Keys, _{}, Value, New)
    ),
    put_dict(Key, Dict, New, Changed).

% As expand_term/4, for the last term of Source. Dots that it spelt as '.'(A, B) are data.
'$expand_source_term'(Source, Term, Layout, Expanded) :-
    (   \+ '$source_has_dots'(Source),
        '$has_dots'(Term)
    ->  b_setval('$dots_are_data', true),
        expand_term(Term, Layout, Expanded, _),
        b_setval('$dots_are_data', false)
    ;   expand_term(Term, Layout, Expanded, _)
    ).

% As expand_goal/2, for the Goal that was read from Text.
'$expand_typed_goal'(Text, Goal, Expanded) :-
    (   '$has_dots'(Goal),
        \+ '$text_has_dots'(Text)
    ->  b_setval('$dots_are_data', true),
        expand_goal(Goal, Expanded),
        b_setval('$dots_are_data', false)
    ;   expand_goal(Goal, Expanded)
    ).

% In `a(1).a(2).` the first full stop reads as a dot, though what stands before it can be no dict.
'$refuse_joined_clauses'(Term) :-
    (   subsumes_term('.'(_, _), Term),
        Term = '.'(Before, _),
        callable(Before),
        \+ is_dict(Before),
        \+ is_list(Before)
    ->  (   Before = '.'(_, _)
        ->  '$refuse_joined_clauses'(Before)
        ;   format(atom(Advice), "the full stop after ~p needs a space or a new line after it", [Before]),
            throw(error(syntax_error(Advice), _))
        )
    ;   true
    ).

% Term has dots, which are to be expanded in Module.
'$expands_dots'(Term, Module) :-
    '$has_dots'(Term),
    \+ nb_current('$dots_are_data', true),
    '$set_source_module'(Module, Module).

% Term is a clause, a directive or the definition of a function. Fails if it has no dots.
'$expand_dicts'(Term, Expanded) :-
    '$expands_dots'(Term, Module),
    '$dict_clause'(Term, Module, Expanded).

'$dict_clause'((:- Goal), Module, (:- Expanded)) :-
    !,
    '$expand_dict_goal'(Module, Goal, Expanded).
'$dict_clause'((?- Goal), Module, (?- Expanded)) :-
    !,
    '$expand_dict_goal'(Module, Goal, Expanded).
'$dict_clause'((Left => Body), Module, (Matched => Expanded)) :-
    !,
    (   nonvar(Left),
        Left = (Head, Guard)
    ->  '$expand_dict_goal'(Module, Guard, Tests),
        Matched = (Plain, Tests)
    ;   Head = Left,
        Matched = Plain
    ),
    '$dict_rule'(Head, Body, Module, (Plain :- Expanded)).
'$dict_clause'((Head :- Body), Module, Expanded) :-
    !,
    '$dict_rule'(Head, Body, Module, Expanded).
'$dict_clause'(Head, Module, Expanded) :-
    '$dict_rule'(Head, true, Module, Expanded).

% The arguments of a head are evaluated before the body, and the value of a function after it.
'$dict_rule'(Head, Body, Module, (Plain :- Expanded)) :-
    (   nonvar(Head),
        Head = (Call := Expression),
        '$function_head'(Call, Value, Defined)
    ->  '$dot_value'(Expression, Module, Value, After, [])
    ;   '$refuse_joined_clauses'(Head),
        Defined = Head,
        After = []
    ),
    '$dot_value'(Defined, Module, Plain, Goals, Rest),
    '$expand_dict_goal'(Module, Body, Middle),
    (   Middle == true
    ->  Rest = After
    ;   Rest = [Middle|After]
    ),
    '$dot_conjunction'(Goals, Expanded).

'$function_head'(Call, Value, Head) :-
    nonvar(Call),
    (   Call = Module:Inner
    ->  Head = Module:Plain,
        '$function_head'(Inner, Value, Plain)
    ;   Call = '.'(Dict, Function),
        must_be(compound, Function),
        compound_name_arguments(Function, Name, Arguments),
        '$append'(Arguments, [Dict, Value], All),
        Head =.. [Name|All]
    ).

% What a query from Rust calls, if it has dots.
'$call_with_dots'(Goal) :-
    '$expand_dict_goal'(user, Goal, Expanded),
    user:Expanded.

% '$expand_dict_goal'(+Module, +Goal, -Expanded): a dot inside a control construct or a
% goal argument is evaluated there, and any other before the goal.
'$expand_dict_goal'(Module, Goal, Expanded) :-
    (   '$has_dots'(Goal)
    ->  '$dot_goal'(Goal, Module, Goals, [Plain], Plain),
        '$dot_conjunction'(Goals, Expanded)
    ;   Expanded = Goal
    ).

'$dot_goal'(Goal, _, Goals, Goals, Goal) :-
    \+ compound(Goal),
    !.
'$dot_goal'('.'(Dict, Function), Module, Goals, Tail, call(Value)) :-
    !,
    '$refuse_joined_clauses'('.'(Dict, Function)),
    '$dot_value'('.'(Dict, Function), Module, Value, Goals, Tail).
'$dot_goal'(Module:Goal, _, Goals, Goals, Module:Expanded) :-
    atom(Module),
    !,
    '$expand_dict_goal'(Module, Goal, Expanded).
'$dot_goal'(Goal, Module, Goals, Tail, Plain) :-
    '$dot_modes'(Goal, Module, Modes),
    !,
    compound_name_arguments(Goal, Name, Arguments),
    '$dot_arguments'(Modes, Arguments, Module, Results, Goals, Tail),
    compound_name_arguments(Plain, Name, Results).
'$dot_goal'(Goal, Module, Goals, Tail, Plain) :-
    '$dot_value'(Goal, Module, Plain, Goals, Tail).

'$dot_modes'((_, _), _, [0, 0]).
'$dot_modes'((_ ; _), _, [0, 0]).
'$dot_modes'('|'(_, _), _, [0, 0]).
'$dot_modes'((_ -> _), _, [0, 0]).
'$dot_modes'((_ *-> _), _, [0, 0]).
'$dot_modes'(\+ _, _, [0]).
'$dot_modes'(Goal, Module, Modes) :-
    Goal \= _:_,
    predicate_property(Module:Goal, meta_predicate(Spec)),
    Spec =.. [_|Modes].

'$dot_arguments'([], [], _, [], Goals, Goals).
'$dot_arguments'([Mode|Modes], [Argument|Arguments], Module, [Result|Results], Goals, Tail) :-
    (   Mode == 0
    ->  '$expand_dict_goal'(Module, Argument, Result),
        Rest = Goals
    ;   Mode == (^)
    ->  '$dot_quantified'(Argument, Module, Result),
        Rest = Goals
    ;   '$dot_value'(Argument, Module, Result, Goals, Rest)
    ),
    '$dot_arguments'(Modes, Arguments, Module, Results, Rest, Tail).

% The variables for values are quantified, or bagof/3 would group its answers by them.
'$dot_quantified'(Goal, Module, Result) :-
    (   \+ '$has_dots'(Goal)
    ->  Result = Goal
    ;   Goal = Free^Inner
    ->  Result = Free^Expanded,
        '$dot_quantified'(Inner, Module, Expanded)
    ;   '$expand_dict_goal'(Module, Goal, Expanded),
        term_variables(Goal, Old),
        term_variables(Old-Expanded, All),
        '$append'(Old, New, All),
        Result = New^Expanded
    ).

% '$dot_value'(+Term, +Module, -Plain, -Goals, ?Tail): after Goals, Plain is the value of Term.
'$dot_value'(Term, _, Term, Goals, Goals) :-
    \+ compound(Term),
    !.
'$dot_value'('.'(Left, Right), Module, Value, Goals, Tail) :-
    !,
    '$dot_values'([Left, Right], Module, [Dict, Function], Goals, ['.'(Dict, Function, Value)|Tail]).
'$dot_value'(Parameters>>Body, Module, Parameters>>Expanded, Goals, Goals) :-
    '$dots_need'(Body, Module, Parameters),
    !,
    '$expand_dict_goal'(Module, Body, Expanded).
'$dot_value'(Term, Module, Plain, Goals, Tail) :-
    compound_name_arguments(Term, Name, Arguments),
    '$dot_values'(Arguments, Module, Values, Goals, Tail),
    compound_name_arguments(Plain, Name, Values).

'$dot_values'([], _, [], Goals, Goals).
'$dot_values'([Term|Terms], Module, [Value|Values], Goals, Tail) :-
    '$dot_value'(Term, Module, Value, Goals, Rest),
    '$dot_values'(Terms, Module, Values, Rest, Tail).

% The dots in the Body of a lambda use its parameters, so they cannot be evaluated outside it.
'$dots_need'(Body, Module, Lambda) :-
    (   nonvar(Lambda),
        Lambda = _/Parameters
    ->  true
    ;   Parameters = Lambda
    ),
    is_list(Parameters),
    '$dot_value'(Body, Module, _, Goals, []),
    term_variables(Goals, Used),
    term_variables(Parameters, Own),
    '$element'(Own, Parameter),
    '$element'(Used, Variable),
    Variable == Parameter.

'$dot_conjunction'([], true).
'$dot_conjunction'([Goal|Goals], Conjunction) :-
    (   Goals == []
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest),
        '$dot_conjunction'(Goals, Rest)
    ).
