% Term expansion. Goals are expanded in goal_expansion.pl.
%
% A layout is what read_term/2 gives as `subterm_positions`, or is unbound where it is not known.

%!  term_expansion(+Term, -Expanded) is semidet.
%!  term_expansion(+Term, ?Layout, -Expanded, -NewLayout) is semidet.
%   A hook that a program defines to replace a term of a source file by a term or a list.

%!  goal_expansion(+Goal, -Expanded) is semidet.
%!  goal_expansion(+Goal, ?Layout, -Expanded, -NewLayout) is semidet.
%   A hook that a program defines to replace a goal in the clauses that load after it.
:- dynamic
    term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4,
    user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.
:- multifile
    term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4,
    user:term_expansion/2, user:term_expansion/4, user:goal_expansion/2, user:goal_expansion/4.

%!  expand_term(+Term, -Expanded) is det.
%!  expand_term(+Term, ?Layout, -Expanded, -NewLayout) is det.
%   Does to Term what loading does: applies the term_expansion hooks of the source module, of
%   those that it inherits from, of `user` and of `system` in turn, translates grammar rules
%   and the dots of dicts, and expands the goals of bodies and directives.
%   Expanded is a term or a list of terms.
expand_term(Term, Expanded) :-
    expand_term(Term, _, Expanded, _).

expand_term(Term, Layout, Expanded, NewLayout) :-
    '$set_source_module'(Module, Module),
    '$expansion_hooks'(term_expansion, Module, Hooks),
    '$expand_terms'(Hooks, Term, Layout, Result, NewLayout),
    Expanded = Result.

'$expand_terms'(_, Term, Layout, Term, Layout) :-
    var(Term),
    !.
'$expand_terms'([], Term, Layout, Expanded, NewLayout) :-
    '$expand_clause'(Term, Layout, Expanded, NewLayout).
'$expand_terms'([Hook|Hooks], Term, Layout, Expanded, NewLayout) :-
    (   '$call_term_hook'(Hook, Term, Layout, Result, Changed)
    ->  (   is_list(Result)
        ->  '$expand_each'(Result, Hooks, Expanded, [])
        ;   '$expand_terms'(Hooks, Result, Changed, Expanded, NewLayout)
        )
    ;   '$expand_terms'(Hooks, Term, Layout, Expanded, NewLayout)
    ).

'$call_term_hook'(hook(Module, true, _), Term, Layout, Result, NewLayout) :-
    Module:term_expansion(Term, Layout, Result, NewLayout).
'$call_term_hook'(hook(Module, _, true), Term, _, Result, _) :-
    Module:term_expansion(Term, Result).

'$expand_each'([], _, Tail, Tail).
'$expand_each'([Term|Terms], Hooks, Expanded, Tail) :-
    '$expand_terms'(Hooks, Term, _, Result, _),
    (   is_list(Result)
    ->  '$append'(Result, Rest, Expanded)
    ;   Expanded = [Result|Rest]
    ),
    '$expand_each'(Terms, Hooks, Rest, Tail).

'$expand_clause'(Term, Layout, Term, Layout) :-
    var(Term),
    !.
'$expand_clause'(Prefix:Qualified, _, Module:Expanded, _) :-
    atom(Prefix),
    strip_module(Prefix:Qualified, Module, Term),
    \+ subsumes_term(_:_, Term),
    !,
    '$expand_clause'(Term, _, Expanded, _).
'$expand_clause'(Place:Term, _, Place:Expanded, _) :-
    subsumes_term('$source_location'(_, _), Place),
    \+ subsumes_term('$source_location'(_, _):_, Term),
    !,
    '$expand_clause'(Term, _, Expanded, _).
'$expand_clause'((Head --> Body), _, Expanded, _) :-
    !,
    dcg_translate_rule((Head --> Body), Clause),
    '$expand_clause'(Clause, _, Expanded, _).
'$expand_clause'(Term, Layout, Expanded, NewLayout) :-
    (   '$expand_dicts'(Term, Plain)
    ->  '$expand_goals'(Plain, _, Expanded, _)
    ;   '$expand_goals'(Term, Layout, Expanded, NewLayout)
    ).

'$expand_goals'((Head :- Body), Layout, (Head :- Expanded), NewLayout) :-
    !,
    '$argument_layouts'(Layout, [OfHead, OfBody], NewLayout, [OfHead, OfExpanded]),
    '$expand_body'(Head, Body, OfBody, Expanded, OfExpanded).
'$expand_goals'((Left => Body), Layout, (NewLeft => Expanded), NewLayout) :-
    !,
    '$argument_layouts'(Layout, [OfLeft, OfBody], NewLayout, [OfLeft, OfExpanded]),
    (   subsumes_term((_, _), Left)
    ->  Left = (Head, Guard),
        NewLeft = (Head, NewGuard),
        '$expand_body'(Head, Guard, _, NewGuard, _)
    ;   NewLeft = Left
    ),
    '$expand_body'(Left, Body, OfBody, Expanded, OfExpanded).
'$expand_goals'((:- Body), Layout, (:- Expanded), NewLayout) :-
    !,
    '$argument_layouts'(Layout, [OfBody], NewLayout, [OfExpanded]),
    '$expand_body'([], Body, OfBody, Expanded, OfExpanded).
'$expand_goals'(Term, Layout, Term, Layout).

% Relates the layouts of a compound before and after expansion to those of its arguments.
'$argument_layouts'(Layout, Arguments, NewLayout, NewArguments) :-
    (   var(Layout)
    ->  true
    ;   Layout = parentheses_term_position(From, To, Inner),
        acyclic_term(Inner)
    ->  NewLayout = parentheses_term_position(From, To, NewInner),
        '$argument_layouts'(Inner, Arguments, NewInner, NewArguments)
    ;   Layout = term_position(From, To, NameFrom, NameTo, Arguments)
    ->  NewLayout = term_position(From, To, NameFrom, NameTo, NewArguments)
    ;   true
    ).

'$append'([], List, List).
'$append'([First|Rest], List, [First|Joined]) :-
    '$append'(Rest, List, Joined).
