% Running queries that were typed, and wording their answers. Only the command line uses this.

:- module(prolog_toplevel, []).

:- include('../common/variable_names').
:- include(toplevel/formats).

query_bindings(Text, user:Goal, Bindings) :-
    term_string(Typed, Text, [variable_names(Bindings), module(user)]),
    (   nonvar(Typed),
        Typed = (?- Query)
    ->  true
    ;   Query = Typed
    ),
    '$expand_typed_goal'(Text, Query, Goal).

% query_answer(+Text, -Answer, -More):
% Answer is the text of an answer to the query Text. More is `false` when no
% other answer can follow.
query_answer(Text, Answer, More) :-
    query_bindings(Text, Goal, Bindings),
    call_cleanup(Goal, Finished = true),
    (   Finished == true
    ->  More = false
    ;   More = true
    ),
    answer_text(Bindings, [max_depth(30)], ",\n", Answer).

answer_text(Bindings, Limits, Separator, Text) :-
    exclude(is_hidden, Bindings, Shown),
    findall(Lines,
            ( project_constraints(Shown),
              phrase(registered_residuals, Registered),
              copy_term(Shown-Registered, Plain-Goals, Attributed),
              append(Goals, Attributed, Constraints),
              answer_lines(Plain, Constraints, Limits, Lines)
            ),
            [Lines]),
    (   Lines == []
    ->  Text = "true"
    ;   atomic_list_concat(Lines, Separator, Joined),
        atom_string(Joined, Text)
    ).

% The goals that residual_goals/1 and the hook prolog:residual_goals//0 ask to have shown.
registered_residuals -->
    { findall(Source, residual_source(Source), Sources) },
    foldl(optional_residuals, Sources).

residual_source(Source) :-
    '$residual_source'(Source).
residual_source(prolog:residual_goals) :-
    '$has_clauses'(prolog:residual_goals(_, _)).

optional_residuals(Source) -->
    (   call(Source)
    ->  []
    ;   []
    ).

% A module that defines project_attributes/2 may simplify its attributes before they are shown.
project_constraints(Bindings) :-
    term_variables(Bindings, Visible),
    term_attvars(Bindings, Constrained),
    findall(Module, ( member(Variable, Constrained), attribute_module(Variable, Module) ), Found),
    sort(Found, Modules),
    maplist(project_module(Visible, Constrained), Modules).

attribute_module(Variable, Module) :-
    get_attrs(Variable, Attributes),
    chained_module(Attributes, Module).

chained_module(att(Module, _, _), Module).
chained_module(att(_, _, Attributes), Module) :-
    chained_module(Attributes, Module).

project_module(Visible, Constrained, Module) :-
    ignore(( current_predicate(Module:project_attributes/2),
             Module:project_attributes(Visible, Constrained)
           )).

is_hidden(Name = _) :-
    sub_atom(Name, 0, 1, _, '_').

answer_lines(Bindings, Constraints, Limits, Lines) :-
    term_decompose(Bindings-Constraints, Untied-Goals, Knots),
    aliases(Untied, Aliases),
    map_list_to_pairs(arg(1), Knots, KeyedKnots),
    list_to_assoc(KeyedKnots, KnotIndex),
    equations(Untied, Aliases, KnotIndex, Equations, Named),
    name_index(Named, NamedIndex),
    exclude(is_named_knot(NamedIndex), Knots, Inner),
    append(Equations, Inner, AllEquations),
    fresh_names(AllEquations-Goals, Named, Names),
    name_index(Names, Index),
    append(Limits, [quoted(true), portray(true), numbervars(true), spacing(next_argument)], Options),
    maplist(equation_text(Index, Options), AllEquations, EquationLines),
    maplist(goal_text(Index, Options), Goals, GoalLines),
    append(EquationLines, GoalLines, Lines).

% Aliases has an element for each binding: next(Name) if its value is a variable that a
% later Name has too, and else `none`.
aliases(Bindings, Aliases) :-
    reverse(Bindings, LastFirst),
    empty_assoc(NoNames),
    foldl(alias, LastFirst, Reversed, NoNames, _),
    reverse(Reversed, Aliases).

alias(Name = Value, Alias, Later, Seen) :-
    (   var(Value)
    ->  (   get_assoc(Value, Later, Next)
        ->  Alias = next(Next)
        ;   Alias = none
        ),
        put_assoc(Value, Later, Name, Seen)
    ;   Alias = none,
        Seen = Later
    ).

% Variables that are bound to each other form a chain, X = Y, Y = Z. The last of them
% gives its name to the value, if that is a variable or a cycle.
equations([], [], _, [], []).
equations([Name = Value|Bindings], [Alias|Aliases], Knots, Equations, Named) :-
    (   Alias = next(Next)
    ->  Equations = ['$VAR'(Name) = '$VAR'(Next)|More],
        Named = MoreNamed
    ;   nonvar(Value)
    ->  Equations = ['$VAR'(Name) = Value|More],
        Named = MoreNamed
    ;   Named = [Name = Value|MoreNamed],
        (   get_assoc(Value, Knots, Equation)
        ->  Equations = [Equation|More]
        ;   Equations = More
        )
    ),
    equations(Bindings, Aliases, Knots, More, MoreNamed).

is_named_knot(Named, Knot = _) :-
    get_assoc(Knot, Named, _).

% A variable with no name is `_` if it occurs once, and else `_A`, `_B` and so on.
fresh_names(Term, Named, Names) :-
    term_singletons(Term-Named, Singletons),
    maplist(anonymous, Singletons, Anonymous),
    append(Named, Anonymous, Known),
    term_variables(Known, KnownVariables),
    term_variables(KnownVariables-Term, All),
    append(KnownVariables, Others, All),
    foldl(lettered, Others, Lettered, 0, _),
    append(Known, Lettered, Names).

anonymous(Variable, '_' = Variable).

lettered(Variable, Name = Variable, Number, Next) :-
    format(atom(Name), "_~W", ['$VAR'(Number), [numbervars(true)]]),
    Next is Number + 1.

equation_text(Index, Common, Left = Right, Text) :-
    names_in(Left = Right, Index, Names),
    Options = [variable_names(Names)|Common],
    format(string(Text), "~W = ~W", [Left, Options, Right, [priority(699)|Options]]).

goal_text(Index, Options, Qualified, Text) :-
    (   Qualified = freeze(Variable, user:Frozen)
    ->  Goal = freeze(Variable, Frozen)
    ;   Goal = Qualified
    ),
    names_in(Goal, Index, Names),
    format(string(Text), "~W", [Goal, [priority(999), variable_names(Names)|Options]]).

% predicate_completions(+Prefix, -Names):
% Names are the sorted names that start with Prefix of the predicates `user` can call.
predicate_completions(Prefix, Names) :-
    '$callable_predicates'(user, Indicators),
    findall(Name,
            ( member(Name/_, Indicators),
              sub_atom(Name, 0, _, _, Prefix)
            ),
            Found),
    sort(Found, Names).
