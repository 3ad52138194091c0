% Running queries that were typed, and wording their answers. Only the command line uses this.

:- module(prolog_toplevel, []).

:- include(toplevel/formats).

query_bindings(Text, user:Goal, Bindings) :-
    term_string(Typed, Text, [variable_names(Bindings), module(user)]),
    (   nonvar(Typed),
        Typed = (?- Query)
    ->  true
    ;   Query = Typed
    ),
    expand_goal(Query, Goal).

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
              copy_term(Shown, Plain, Constraints),
              answer_lines(Plain, Constraints, Limits, Lines)
            ),
            [Lines]),
    (   Lines == []
    ->  Text = "true"
    ;   atomic_list_concat(Lines, Separator, Joined),
        atom_string(Joined, Text)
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
    equations(Untied, Knots, Equations, Named),
    include(is_unnamed_knot(Named), Knots, Inner),
    append(Equations, Inner, AllEquations),
    fresh_names(AllEquations-Goals, Named, Names),
    append(Limits, [quoted(true), portray(true), numbervars(true), spacing(next_argument),
                    variable_names(Names)], Options),
    maplist(equation_text(Options), AllEquations, EquationLines),
    maplist(goal_text(Options), Goals, GoalLines),
    append(EquationLines, GoalLines, Lines).

% Variables that are bound to each other form a chain, X = Y, Y = Z. The last of them
% gives its name to the value, if that is a variable or a cycle.
equations([], _, [], []).
equations([Name = Value|Bindings], Knots, Equations, Named) :-
    (   var(Value),
        member(Alias = Same, Bindings),
        Same == Value
    ->  Equations = ['$VAR'(Name) = '$VAR'(Alias)|More],
        Named = MoreNamed
    ;   nonvar(Value)
    ->  Equations = ['$VAR'(Name) = Value|More],
        Named = MoreNamed
    ;   Named = [Name = Value|MoreNamed],
        (   member(Knot = Body, Knots),
            Knot == Value
        ->  Equations = [Knot = Body|More]
        ;   Equations = More
        )
    ),
    equations(Bindings, Knots, More, MoreNamed).

is_unnamed_knot(Named, Knot = _) :-
    \+ ( member(_ = Variable, Named),
         Variable == Knot
       ).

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

equation_text(Options, Left = Right, Text) :-
    format(string(Text), "~W = ~W", [Left, Options, Right, [priority(699)|Options]]).

goal_text(Options, Qualified, Text) :-
    (   Qualified = freeze(Variable, user:Frozen)
    ->  Goal = freeze(Variable, Frozen)
    ;   Goal = Qualified
    ),
    format(string(Text), "~W", [Goal, [priority(999)|Options]]).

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
