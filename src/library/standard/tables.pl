% XSB's names for operations on tables.
:- module(tables, [abolish_table_call/1, abolish_table_pred/1, tfindall/3]).

:- meta_predicate
    abolish_table_call(:),
    abolish_table_pred(:),
    tfindall(?, 0, -).

%!  abolish_table_call(:Goal) is det.
%   The same as abolish_table_subgoals/1.
abolish_table_call(Goal) :-
    abolish_table_subgoals(Goal).

%!  abolish_table_pred(:Predicate) is det.
%   Removes all the tables of Predicate, an indicator or a head.
abolish_table_pred(Qualified) :-
    strip_module(Qualified, Module, Predicate),
    must_be(callable, Predicate),
    (   is_predicate_indicator(Predicate)
    ->  pi_head(Predicate, Head)
    ;   most_general_goal(Predicate, Head)
    ),
    abolish_table_subgoals(Module:Head).

%!  tfindall(?Template, :Goal, -Results) is det.
%   The same as findall/3.
tfindall(Template, Goal, Results) :-
    findall(Template, Goal, Results).
