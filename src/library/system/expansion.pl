% Term and goal expansion, and calling grammar rules.

%!  term_expansion(+Term, -Expanded) is semidet.
%   A hook that a program defines to replace a term of a source file by a term or a list.

%!  goal_expansion(+Goal, -Expanded) is semidet.
%   A hook that a program defines to replace a goal in the clauses that load after it.
:- dynamic
    term_expansion/2,
    goal_expansion/2.
:- multifile
    term_expansion/2,
    goal_expansion/2.

:- meta_predicate
    phrase(//, ?),
    phrase(//, ?, ?),
    call_dcg(//, ?, ?).

%!  expand_term(+Term, -Expanded) is det.
%   Does to Term what loading does: applies term_expansion/2 of the source module, of
%   `user` and of `system` in turn, translates grammar rules, and expands the goals
%   of bodies and directives. Expanded is a term or a list of terms.
expand_term(Term, Expanded) :-
    '$hook_modules'(term_expansion, Modules),
    '$expand_terms'(Modules, Term, Result),
    Expanded = Result.

'$expand_terms'(_, Term, Term) :-
    var(Term),
    !.
'$expand_terms'([], Term, Expanded) :-
    '$expand_body'(Term, Expanded).
'$expand_terms'([Module|Modules], Term, Expanded) :-
    (   Module:term_expansion(Term, Result)
    ->  (   is_list(Result)
        ->  '$expand_each'(Result, Modules, Expanded, [])
        ;   '$expand_terms'(Modules, Result, Expanded)
        )
    ;   '$expand_terms'(Modules, Term, Expanded)
    ).

'$expand_each'([], _, Tail, Tail).
'$expand_each'([Term|Terms], Modules, Expanded, Tail) :-
    '$expand_terms'(Modules, Term, Result),
    (   is_list(Result)
    ->  '$append'(Result, Rest, Expanded)
    ;   Expanded = [Result|Rest]
    ),
    '$expand_each'(Terms, Modules, Rest, Tail).

'$expand_body'(Prefix:Qualified, Module:Expanded) :-
    atom(Prefix),
    strip_module(Prefix:Qualified, Module, Term),
    Term \= _:_,
    !,
    '$expand_body'(Term, Expanded).
'$expand_body'((Head --> Body), Expanded) :-
    !,
    dcg_translate_rule((Head --> Body), Clause),
    '$expand_body'(Clause, Expanded).
'$expand_body'((Head :- Body), (Head :- Expanded)) :-
    !,
    expand_goal(Body, Expanded).
'$expand_body'((Head => Body), (Head => Expanded)) :-
    !,
    expand_goal(Body, Expanded).
'$expand_body'((:- Body), (:- Expanded)) :-
    !,
    expand_goal(Body, Expanded).
'$expand_body'(Term, Term).

%!  expand_goal(+Goal, -Expanded) is det.
%   Applies goal_expansion/2 until nothing changes, to Goal and to the goals inside
%   its control constructs and meta-arguments.
expand_goal(Goal, Expanded) :-
    '$hook_modules'(goal_expansion, Modules),
    (   Modules == []
    ->  Expanded = Goal
    ;   '$set_source_module'(Module, Module),
        '$expand_goal'(Goal, Module, Modules, [], Result),
        Expanded = Result
    ).

% Done holds the goals that this one came from. A hook may put one of them in its result.
'$expand_goal'(Goal, _, _, _, Goal) :-
    \+ callable(Goal),
    !.
'$expand_goal'(Goal, Module, Hooks, Done, Expanded) :-
    \+ ( '$element'(Done, Earlier), Earlier == Goal ),
    '$element'(Hooks, Hook),
    Hook:goal_expansion(Goal, Next),
    Next \== Goal,
    !,
    '$expand_goal'(Next, Module, Hooks, [Goal|Done], Expanded).
'$expand_goal'(Module:Goal, _, Hooks, Done, Module:Expanded) :-
    atom(Module),
    !,
    '$expand_goal'(Goal, Module, Hooks, Done, Expanded).
'$expand_goal'(Goal, Module, Hooks, Done, Expanded) :-
    compound(Goal),
    '$goal_arguments'(Goal, Module, Modes),
    !,
    compound_name_arguments(Goal, Name, Arguments),
    '$expand_arguments'(Modes, Arguments, Module, Hooks, Done, Results),
    compound_name_arguments(Expanded, Name, Results).
'$expand_goal'(Goal, _, _, _, Goal).

'$goal_arguments'((_, _), _, [0, 0]).
'$goal_arguments'((_ ; _), _, [0, 0]).
'$goal_arguments'((_ -> _), _, [0, 0]).
'$goal_arguments'((_ *-> _), _, [0, 0]).
'$goal_arguments'(\+ _, _, [0]).
'$goal_arguments'(Goal, Module, Modes) :-
    Goal \= _:_,
    predicate_property(Module:Goal, meta_predicate(Spec)),
    Spec =.. [_|Modes].

'$expand_arguments'([], [], _, _, _, []).
'$expand_arguments'([Mode|Modes], [Argument|Arguments], Module, Hooks, Done, [Result|Results]) :-
    (   Mode == (^),
        nonvar(Argument),
        Argument = Free^Inner
    ->  Result = Free^Expanded,
        '$expand_arguments'([^], [Inner], Module, Hooks, Done, [Expanded])
    ;   Mode == (^)
    ->  '$expand_goal'(Argument, Module, Hooks, Done, Expanded),
        '$hide_new_variables'(Argument, Expanded, Result)
    ;   Mode == 0
    ->  '$expand_goal'(Argument, Module, Hooks, Done, Result)
    ;   Result = Argument
    ),
    '$expand_arguments'(Modes, Arguments, Module, Hooks, Done, Results).

% Quantifies the variables that an expansion brings in, or bagof/3 would group its answers by them.
'$hide_new_variables'(Goal, Expanded, Result) :-
    term_variables(Goal, Old),
    term_variables(Old-Expanded, All),
    '$append'(Old, New, All),
    (   New == []
    ->  Result = Expanded
    ;   Result = New^Expanded
    ).

'$append'([], List, List).
'$append'([First|Rest], List, [First|Joined]) :-
    '$append'(Rest, List, Joined).

%!  phrase(:Body, ?List) is nondet.
%   The grammar rule body Body describes the whole of List.
phrase(Body, List) :-
    phrase(Body, List, []).

%!  phrase(:Body, ?List, ?Rest) is nondet.
%   The grammar rule body Body describes List up to its tail Rest.
phrase(Body, List, Rest) :-
    '$must_start_list'(List),
    '$must_start_list'(Rest),
    call_dcg(Body, List, Rest).

'$must_start_list'(List) :-
    (   var(List)
    ->  true
    ;   List = [_|_]
    ->  true
    ;   List == []
    ->  true
    ;   throw(error(type_error(list, List), _))
    ).

%!  call_dcg(:Body, ?State0, ?State) is nondet.
%   As phrase/3, for states that need not be lists.
call_dcg(Qualified, State0, State) :-
    strip_module(Qualified, Module, Body),
    '$dcg_body'(Body, State0, State, Goal),
    call(Module:Goal).
