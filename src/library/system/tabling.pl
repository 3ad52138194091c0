% Tabling by SLG resolution.
%
% A call that has no table gets one, and its clauses run under reset/3. A call whose table is still
% being filled shifts, and its continuation becomes a consumer, which is resumed once for each answer.
% A table is complete when it depends on no older table and no consumer has an answer left to see.

:- meta_predicate
    table(:),
    untable(:),
    tnot(0),
    current_table(:, -),
    abolish_table_subgoals(:).

% '$table_modes'(Goal, Module, General, Keys, Values, Modes)
% General is Goal with fresh variables, Values, for the arguments that have Modes.
:- dynamic '$table_modes'/6.

%!  table(:Specifications) is det.
%   Makes predicates remember their answers, so that left recursion ends and each answer comes once.
%   A specification is Name/Arity, Name//Arity, or a head whose arguments are modes: `_` or `index`
%   for a key, and `min`, `max`, `first`, `last`, `sum`, `lattice(Join/3)` or `po(Order/2)` for an
%   argument of which one value is kept for each key. `Specification as dynamic` also declares it.
table(Module:Specifications) :-
    '$table_heads'(Specifications, Module, [], Heads),
    forall(member(Head-Options, Heads), '$table_declare'(Head, Options)).

%!  untable(:Specifications) is det.
%   Makes tabled predicates ordinary again.
untable(Module:Specifications) :-
    '$table_heads'(Specifications, Module, [], Heads),
    forall(member(Head-_, Heads), '$table_reset'(Head, false, [])).

'$table_heads'(Specifications, Module, Options, Heads) :-
    must_be(acyclic, Specifications),
    findall(Head, '$table_head'(Specifications, Module, Options, Head), Heads).

'$table_head'(Qualified, Context, Options, Head) :-
    strip_module(Context:Qualified, Module, Specification),
    must_be(nonvar, Specification),
    (   Specification == []
    ->  fail
    ;   ( Specification = (First, Rest) ; Specification = [First|Rest] )
    ->  member(Part, [First, Rest]),
        '$table_head'(Part, Module, Options, Head)
    ;   Specification = as(Inner, More)
    ->  '$table_options'(More, Options, All),
        '$table_head'(Inner, Module, All, Head)
    ;   ( Specification = Name/Arity, Extra = 0 ; Specification = Name//Arity, Extra = 2 )
    ->  strip_module(Module:Name, Home, Plain),
        must_be(atom, Plain),
        must_be(nonneg, Arity),
        Total is Arity + Extra,
        functor(Goal, Plain, Total),
        Head = (Home:Goal)-Options
    ;   must_be(callable, Specification),
        Head = (Module:Specification)-Options
    ).

'$table_options'(Option, Options, All) :-
    must_be(nonvar, Option),
    (   Option = (First, Rest)
    ->  '$table_options'(First, Options, Some),
        '$table_options'(Rest, Some, All)
    ;   memberchk(Option, [(dynamic), variant, subsumptive, shared, private])
    ->  All = [Option|Options]
    ;   domain_error(table_option, Option)
    ).

'$table_declare'(Module:Head, Options) :-
    Head =.. [Name|Declared],
    '$table_split'(Declared, Module, Arguments, Generals, Keys, Values, Modes),
    (   memberchk((dynamic), Options)
    ->  length(Declared, Arity),
        dynamic(Module:Name/Arity)
    ;   true
    ),
    (   Modes == []
    ->  Facts = []
    ;   Goal =.. [Name|Arguments],
        General =.. [Name|Generals],
        Facts = ['$table_modes'(Goal, Module, General, Keys, Values, Modes)]
    ),
    '$table_reset'(Module:Head, true, Facts).

% Other threads may be calling the predicate. So the new modes go in before the old ones go,
% and the tables go last. Another declaration may erase the old modes first.
'$table_reset'(Module:Head, IsTabled, Facts) :-
    functor(Head, Name, Arity),
    functor(Goal, Name, Arity),
    '$set_tabled'(Module:Goal, IsTabled),
    findall(Reference, clause(system:'$table_modes'(Goal, Module, _, _, _, _), true, Reference), Old),
    forall(member(Fact, Facts), asserta(system:Fact)),
    forall(member(Reference, Old), catch(erase(Reference), error(existence_error(_, _), _), true)),
    '$table_abolish'(Module:Goal).

'$table_split'([], _, [], [], [], [], []).
'$table_split'([Declared|More], Module, [Argument|Arguments], [General|Generals], Keys, Values, Modes) :-
    (   ( var(Declared) ; Declared == index ; Declared == (+) )
    ->  General = Argument,
        Keys = [Argument|MoreKeys],
        '$table_split'(More, Module, Arguments, Generals, MoreKeys, Values, Modes)
    ;   '$table_mode'(Declared, Module, Mode)
    ->  Values = [General|MoreValues],
        Modes = [Mode|MoreModes],
        '$table_split'(More, Module, Arguments, Generals, Keys, MoreValues, MoreModes)
    ;   domain_error(tabled_mode, Declared)
    ).

'$table_mode'(first, _, first).
'$table_mode'(-, _, first).
'$table_mode'(last, _, last).
'$table_mode'(min, _, min).
'$table_mode'(max, _, max).
'$table_mode'(sum, _, sum).
'$table_mode'(lattice(Join), Module, lattice(Closure)) :-
    '$table_closure'(Module:Join, 3, Closure).
'$table_mode'(po(Order), Module, po(Closure)) :-
    '$table_closure'(Module:Order, 2, Closure).

'$table_closure'(Qualified, Arity, Module:Name) :-
    strip_module(Qualified, Context, Predicate),
    must_be(callable, Predicate),
    (   Predicate = Named/Given
    ->  Given == Arity,
        strip_module(Context:Named, Module, Name),
        must_be(atom, Name)
    ;   Module = Context,
        functor(Predicate, Name, Given),
        memberchk(Given, [0, Arity])
    ).

% What a call of a tabled predicate runs.
'$tabled'(Module:Goal) :-
    (   '$table_modes'(Goal, Module, General, Keys, Values, Modes)
    ->  '$table_find'(Module:General, Keys-Values, Answer, Found),
        '$table_solve'(Found, Module:General, Answer, best(Keys, Modes)),
        Goal = General
    ;   '$table_find'(Module:Goal, Goal, Answer, Found),
        '$table_solve'(Found, Module:Goal, Answer, all)
    ).

'$table_solve'(complete(Table), _, Answer, _) :-
    '$table_answer'(Table, Answer).
'$table_solve'(incomplete(Table), _, Answer, _) :-
    shift('$table_waits'(Table, Answer)).
'$table_solve'(absent, Goal, Answer, Keep) :-
    '$table_keeper'(Keep, Answer, Keeper),
    setup_call_cleanup(
        '$table_open'(Goal, Keeper, Table),
        '$table_start'(Table, Goal, Keep, Answer, Keeper, Found),
        '$table_leave'(Table, Found)),
    '$table_solve'(Found, Goal, Answer, Keep).
'$table_solve'(constrained, Goal, _, _) :-
    copy_term_nat(Goal, Plain),
    '$tabled'(Plain),
    Goal = Plain.

% The answer holds the variables of the keys, then the values.
'$table_keeper'(all, _, all).
'$table_keeper'(best(Keys, Modes), Answer, best(Key, Merged, Old-Steps)) :-
    term_variables(Keys, Variables),
    compound_name_arguments(Key, answer, Variables),
    compound_name_arguments(Answer, Name, Arguments),
    append(Variables, Values, Arguments),
    '$table_merges'(Modes, Values, Olds, News, Steps),
    append(Variables, Olds, OldArguments),
    append(Variables, News, NewArguments),
    compound_name_arguments(Old, Name, OldArguments),
    compound_name_arguments(Merged, Name, NewArguments).

'$table_merges'([], [], [], [], []).
'$table_merges'([Mode|Modes], [Value|Values], [Old|Olds], [New|News], [merge(Mode, Old, Value, New)|Steps]) :-
    '$table_merges'(Modes, Values, Olds, News, Steps).

% An engine heeds the abolitions made since it opened its oldest table, so it would miss
% one that came with new modes just before.
'$table_start'(Table, Module:Goal, Keep, Answer, Keeper, Found) :-
    (   Table == 0,
        \+ '$table_keeps'(Goal, Module, Keep)
    ->  '$table_abolish'(Module:Goal)
    ;   true
    ),
    '$table_fill'(Table, Module:Goal, Answer, Keeper, Found).

'$table_keeps'(Goal, Module, Keep) :-
    (   '$table_modes'(Goal, Module, _, Keys, _, Modes)
    ->  Keep == best(Keys, Modes)
    ;   Keep == all
    ).

'$table_fill'(Table, Goal, Answer, Keeper, Found) :-
    (   '$table_run'('$call_unwrapped'(Goal), Table, Answer, Keeper)
    ;   '$table_work'(Table, consumer(Wanted, Continuation, Owner, OwnerAnswer, OwnerKeeper), Source, Position),
        '$table_unseen'(Source, Position, Wanted),
        '$table_run'(Continuation, Owner, OwnerAnswer, OwnerKeeper)
    ;   '$table_close'(Table, Found)
    ),
    !.

% Found is unbound if an exception or a limit ended the filling.
'$table_leave'(Table, Found) :-
    (   var(Found)
    ->  '$table_abandon'(Table)
    ;   true
    ).

% Runs Goal for what it adds to tables, and fails.
'$table_run'(Goal, Table, Answer, Keeper) :-
    reset(Goal, '$table_waits'(Source, Wanted), Continuation),
    (   Continuation \== 0
    ->  (   '$continuation_is_enclosed'(Continuation)
        ->  '$table_not_stratified'(Source)
        ;   '$table_suspend'(Source, Table, consumer(Wanted, Continuation, Table, Answer, Keeper))
        )
    ;   Keeper == all
    ->  '$table_add'(Table, Answer)
    ;   '$table_improve'(Keeper, Table, Answer)
    ),
    fail.

'$table_improve'(best(Key, Merged, Old-Steps), Table, Answer) :-
    (   '$table_best'(Table, Key, Old)
    ->  '$table_merge_all'(Steps),
        Merged \=@= Old,
        '$table_put'(Table, Key, Merged)
    ;   '$table_put'(Table, Key, Answer)
    ).

'$table_merge_all'([]).
'$table_merge_all'([merge(Mode, Old, Value, New)|Steps]) :-
    '$table_merge'(Mode, Old, Value, New),
    '$table_merge_all'(Steps).

'$table_merge'(first, Old, _, Old).
'$table_merge'(last, _, Value, Value).
'$table_merge'(min, Old, Value, New) :-
    (   Value @< Old
    ->  New = Value
    ;   New = Old
    ).
'$table_merge'(max, Old, Value, New) :-
    (   Value @> Old
    ->  New = Value
    ;   New = Old
    ).
'$table_merge'(sum, Old, Value, New) :-
    New is Old + Value.
'$table_merge'(lattice(Join), Old, Value, New) :-
    once(call(Join, Old, Value, New)).
'$table_merge'(po(Order), Old, Value, New) :-
    (   call(Order, Old, Value)
    ->  New = Old
    ;   New = Value
    ).

%!  tnot(:Goal) is semidet.
%   The negation of a tabled goal. As with \+/1, Goal must not depend on the caller.
tnot(Goal) :-
    \+ Goal.

%!  abolish_table_subgoals(:Goal) is det.
%   Forgets the tables of calls that unify with Goal, whatever its constraints.
abolish_table_subgoals(Goal) :-
    '$table_abolish'(Goal).

%!  abolish_module_tables(+Module) is det.
%   Forgets the tables of the predicates of Module.
abolish_module_tables(Module) :-
    must_be(atom, Module),
    '$table_abolish'(Module:_).

%!  current_table(:Goal, -Table) is nondet.
%   A variant of Goal has the complete table Table. Enumerates the tables if Goal is a variable.
current_table(Module:Goal, Table) :-
    (   var(Goal)
    ->  '$table_list'(Tables),
        member((Module:Goal)-Table, Tables)
    ;   '$table_find'(Module:Goal, Goal, _, complete(Table))
    ).
