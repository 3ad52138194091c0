% The constraints on attributed variables, as goals that would post them again.
% A module describes its attribute with attribute_goals//1, which may bind and
% change whatever it likes: it runs inside findall/3.
:- module('$residuals', [copy_term/3, frozen/2, call_residue_vars/2]).

:- meta_predicate call_residue_vars(0, -).

%!  copy_term(+Term, -Copy, -Goals) is det.
%   Copy is a copy of Term without attributes, and Goals would put them back.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  copy_term(Term, Copy),
        Goals = []
    ;   findall(Plain, plain_with_goals(Term, Variables, Plain), [Copy-Goals])
    ).

plain_with_goals(Term, Variables, Plain) :-
    sort(Variables, Oldest),
    foldl(variable_goals, Oldest, Goals, []),
    copy_term_nat(Term-Goals, Plain).

variable_goals(Variable, Goals, Tail) :-
    (   get_attrs(Variable, Attributes)
    ->  attributes_goals(Attributes, Variable, Goals, Tail)
    ;   Goals = Tail
    ).

attributes_goals([], _, Goals, Goals).
attributes_goals(att(Module, Value, Attributes), Variable, Goals, Tail) :-
    (   nonvar(Variable)
    ->  Goals = Rest
    ;   current_predicate(Module:attribute_goals/3),
        Module:attribute_goals(Variable, Goals, Rest)
    ->  true
    ;   Goals = [put_attr(Variable, Module, Value)|Rest]
    ),
    attributes_goals(Attributes, Variable, Rest, Tail).

%!  frozen(@Term, -Goal) is det.
%   Goal is the conjunction of the constraints on the variables of Term, or `true`.
frozen(Term, Goal) :-
    term_attvars(Term, Constrained),
    maplist(get_attrs, Constrained, Attributes),
    term_variables(Constrained-Attributes, Reached),
    copy_term(Reached, Copies, Goals),
    maplist(restore_variable, Copies, Reached),
    sort(Goals, Distinct),
    (   Distinct == []
    ->  Goal = true
    ;   comma_list(Goal, Distinct)
    ).

% A copy that attribute_goals//1 has bound, to mark it as done, is not unified with its original.
restore_variable(Copy, Original) :-
    (   var(Copy)
    ->  Copy = Original
    ;   true
    ).

%!  call_residue_vars(:Goal, -Variables) is nondet.
%   Calls Goal. Variables are those that it gave their first attribute and left
%   constrained, even if nothing refers to them any more, and those of Goal whose attributes it changed.
call_residue_vars(Goal, Variables) :-
    term_attvars(Goal, Before),
    maplist(with_attributes, Before, States),
    (   nb_current('$residue', Outer)
    ->  true
    ;   Outer = []
    ),
    b_setval('$residue', noted([])),
    call(Goal),
    b_getval('$residue', noted(Noted)),
    (   Outer = noted(Earlier)
    ->  append(Noted, Earlier, All),
        b_setval('$residue', noted(All))
    ;   b_setval('$residue', Outer)
    ),
    convlist(unchanged, States, Unchanged),
    sort(Unchanged, Old),
    term_attvars(Goal, Reached),
    include(attvar, Noted, Constrained),
    append(Constrained, Reached, Candidates),
    sort(Candidates, Distinct),
    ord_subtract(Distinct, Old, Variables).

with_attributes(Variable, Variable-Attributes) :-
    get_attrs(Variable, Attributes).

unchanged(Variable-Before, Variable) :-
    get_attrs(Variable, Now),
    same_term(Before, Now).
