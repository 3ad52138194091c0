% Goal expansion. Its hooks are declared in expansion.pl.
%
% A goal is expanded in a context: goal_context(Module, Hooks, Sources, Before). Sources holds the goals that
% this one came from, since a hook may put one of them in its result. Before holds the head, and the goals
% that run earlier.

%!  expand_goal(+Goal, -Expanded) is det.
%!  expand_goal(+Goal, ?Layout, -Expanded, -NewLayout) is det.
%   Applies the goal_expansion hooks until nothing changes, to Goal and to the goals and
%   closures inside its control constructs and meta-arguments.
expand_goal(Goal, Expanded) :-
    expand_goal(Goal, _, Expanded, _).

expand_goal(Goal, Layout, Expanded, NewLayout) :-
    (   '$expands_dots'(Goal, Module)
    ->  '$expand_dict_goal'(Module, Goal, Plain),
        '$expand_body'(Goal, Plain, _, Result, _)
    ;   '$expand_body'(Goal, Goal, Layout, Result, NewLayout)
    ),
    Expanded = Result.

'$expand_body'(Before, Body, Layout, Expanded, NewLayout) :-
    '$set_source_module'(Module, Module),
    '$expansion_hooks'(goal_expansion, Module, Hooks),
    (   Hooks == []
    ->  Expanded = Body,
        NewLayout = Layout
    ;   '$expand_goal'(Body, Layout, goal_context(Module, Hooks, [], Before), Expanded, NewLayout)
    ).

'$expand_goal'(Goal, Layout, _, Goal, Layout) :-
    \+ callable(Goal),
    !.
'$expand_goal'(Goal, Layout, goal_context(Module, Hooks, Sources, Before), Expanded, NewLayout) :-
    \+ ( '$element'(Sources, Earlier), Earlier == Goal ),
    b_setval('$goals_before', Before),
    '$element'(Hooks, Hook),
    '$call_goal_hook'(Hook, Goal, Layout, Next, OfNext),
    Next \== Goal,
    !,
    '$expand_goal'(Next, OfNext, goal_context(Module, Hooks, [Goal|Sources], Before), Expanded, NewLayout).
'$expand_goal'(Module:Goal, Layout, goal_context(_, _, Sources, Before), Module:Expanded, NewLayout) :-
    atom(Module),
    !,
    '$argument_layouts'(Layout, [OfModule, OfGoal], NewLayout, [OfModule, OfExpanded]),
    '$expansion_hooks'(goal_expansion, Module, Hooks),
    setup_call_cleanup(
        '$set_source_module'(Outer, Module),
        once('$expand_goal'(Goal, OfGoal, goal_context(Module, Hooks, Sources, Before), Expanded, OfExpanded)),
        '$set_source_module'(_, Outer)).
'$expand_goal'(Goal, Layout, Context, Expanded, NewLayout) :-
    compound(Goal),
    arg(1, Context, Module),
    '$goal_arguments'(Goal, Module, Order, Modes),
    !,
    compound_name_arguments(Goal, Name, Arguments),
    '$argument_layouts'(Layout, Layouts, NewLayout, NewLayouts),
    '$expand_arguments'(Modes, Arguments, Layouts, Order, Context, Results, NewLayouts),
    compound_name_arguments(Expanded, Name, Results).
'$expand_goal'(Goal, Layout, _, Goal, Layout).

'$call_goal_hook'(hook(Module, true, _), Goal, Layout, Result, NewLayout) :-
    Module:goal_expansion(Goal, Layout, Result, NewLayout).
'$call_goal_hook'(hook(Module, _, true), Goal, _, Result, _) :-
    Module:goal_expansion(Goal, Result).

% Order says whether the arguments run `in_turn`, are `alternatives`, or are `unordered`.
'$goal_arguments'((_, _), _, in_turn, [0, 0]).
'$goal_arguments'((_ ; _), _, alternatives, [0, 0]).
'$goal_arguments'((_ -> _), _, in_turn, [0, 0]).
'$goal_arguments'((_ *-> _), _, in_turn, [0, 0]).
'$goal_arguments'(\+ _, _, in_turn, [0]).
'$goal_arguments'(Goal, Module, unordered, Modes) :-
    Goal \= _:_,
    '$meta_declaration'(Module:Goal, Spec),
    Spec =.. [_|Modes].

'$expand_arguments'([], [], _, _, _, [], []).
'$expand_arguments'([Mode|Modes], [Argument|Arguments], Layouts, Order, Context, [Result|Results], [New|News]) :-
    ignore(Layouts = [Layout|Rest]),
    (   Order == unordered
    ->  '$after_goal'(Context, Arguments, Own)
    ;   Own = Context
    ),
    '$expand_argument'(Mode, Argument, Layout, Own, Expanded, OfExpanded),
    (   Order == alternatives,
        Modes \== [],
        '$is_conditional'(Expanded),
        \+ '$is_conditional'(Argument)
    ->  Result = (Expanded, true)           % or the next alternative would become its else branch
    ;   Result = Expanded,
        New = OfExpanded
    ),
    (   Order == alternatives
    ->  Next = Context
    ;   '$after_goal'(Context, Result, Next)
    ),
    '$expand_arguments'(Modes, Arguments, Rest, Order, Next, Results, News).

'$is_conditional'(Goal) :-
    nonvar(Goal),
    (   Goal = (_ -> _)
    ;   Goal = (_ *-> _)
    ).

'$after_goal'(goal_context(Module, Hooks, Sources, Before), Goal, goal_context(Module, Hooks, Sources, Goal-Before)).

'$expand_argument'(Mode, Argument, Layout, Context, Result, NewLayout) :-
    (   Mode == 0
    ->  '$expand_goal'(Argument, Layout, Context, Result, NewLayout)
    ;   Mode == (^),
        subsumes_term(_^_, Argument)
    ->  Argument = Free^Inner,
        Result = Free^Expanded,
        '$expand_argument'(^, Inner, _, Context, Expanded, _)
    ;   Mode == (^)
    ->  '$expand_goal'(Argument, Layout, Context, Expanded, _),
        '$hide_new_variables'(Argument, Expanded, Result)
    ;   integer(Mode),
        '$expand_closure'(Argument, Mode, Context, Expanded)
    ->  Result = Expanded
    ;   Result = Argument,
        NewLayout = Layout
    ).

% Quantifies the variables that an expansion brings in, or bagof/3 would group its answers by them.
'$hide_new_variables'(Goal, Expanded, Result) :-
    term_variables(Goal, Old),
    term_variables(Old-Expanded, All),
    '$append'(Old, New, All),
    (   New == []
    ->  Result = Expanded
    ;   Result = New^Expanded
    ).

% Expands the goal that Closure makes with Count more arguments. Fails if that changes nothing.
'$expand_closure'(Qualified, Count, Context, Expanded) :-
    arg(1, Context, Source),
    strip_module(Source:Qualified, Module, Closure),
    callable(Closure),
    Closure \= _:_,
    length(Extra, Count),
    '$extended_goal'(Closure, Extra, Goal),
    (   Module == Source
    ->  Called = Goal
    ;   Called = Module:Goal
    ),
    '$after_goal'(Context, Goal, Inner),
    '$expand_goal'(Called, _, Inner, Body, _),
    Body \== Called,
    (   '$closure_of'(Body, Extra, Short)
    ->  Expanded = Short
    ;   '$wrapping_closure'(Closure, Extra, Body, Expanded)
    ).

'$extended_goal'(Closure, Extra, Goal) :-
    Closure =.. Parts,
    '$append'(Parts, Extra, All),
    Goal =.. All.

% Goal is Closure with the arguments Extra, which are distinct variables and occur nowhere else in it.
'$closure_of'(Goal, Extra, Closure) :-
    callable(Goal),
    Goal \= _:_,
    Goal =.. [Name|Arguments],
    '$append'(Own, Last, Arguments),
    Last == Extra,
    !,
    Closure =.. [Name|Own],
    term_variables(Closure, Variables),
    '$append'(Variables, Extra, Distinct),
    term_variables(Distinct, Found),
    Found == Distinct.

% Expanded calls a new predicate of the file that is loading, whose body is Body.
'$wrapping_closure'(Closure, Extra, Body, Expanded) :-
    '$loading'(_),
    flag('$closure_wrappers', Number, Number + 1),
    atom_concat('__aux_wrapper_', Number, Name),
    term_variables(Closure, Variables),
    Expanded =.. [Name|Variables],
    '$extended_goal'(Expanded, Extra, Head),
    compile_aux_clauses([(Head :- Body)]).

%!  var_property(+Variable, ?Property) is nondet.
%   For goal expansion. Property is `fresh(Bool)`, true if no earlier part of the clause has Variable,
%   `singleton(Bool)` or `name(Name)`.
var_property(Variable, Property) :-
    must_be(var, Variable),
    (   nonvar(Property)
    ->  once('$variable_property'(Property, Variable))
    ;   '$variable_property'(Property, Variable)
    ).

'$variable_property'(fresh(IsFresh), Variable) :-
    (   nb_current('$goals_before', Before),
        term_variables(Before, Earlier),
        '$has_variable'(Earlier, Variable)
    ->  IsFresh = false
    ;   IsFresh = true
    ).
'$variable_property'(singleton(IsSingleton), Variable) :-
    (   prolog_load_context(term, Clause),
        term_singletons(Clause, Singletons),
        '$has_variable'(Singletons, Variable)
    ->  IsSingleton = true
    ;   IsSingleton = false
    ).
'$variable_property'(name(Name), Variable) :-
    prolog_load_context(variable_names, Names),
    '$element'(Names, Found = Named),
    Named == Variable,
    !,
    Name = Found.

'$has_variable'(Variables, Variable) :-
    '$element'(Variables, Other),
    Other == Variable.
