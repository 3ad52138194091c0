% For the directives that add clauses to the file that is loading.

must_be_directive(Goal) :-
    (   source_location(_, _)
    ->  true
    ;   throw(error(context_error(nodirective, Goal), context(_, 'this is a directive for a source file')))
    ).

% declared_items(+Declaration, -Items): the items of a conjunction or a list.
declared_items(Declaration, Items) :-
    must_be(acyclic, Declaration),
    declared_items(Declaration, Items, []).

declared_items(Declaration) -->
    { must_be(nonvar, Declaration) },
    (   { Declaration = (First, Others) ; Declaration = [First|Others] }
    ->  declared_items(First),
        declared_items(Others)
    ;   { Declaration == [] }
    ->  []
    ;   [Declaration]
    ).

% joined_goal(+Words, +Arguments, -Goal): the name of Goal is Words with underscores between them.
joined_goal(Words, Arguments, Goal) :-
    atomic_list_concat(Words, '_', Name),
    Goal =.. [Name|Arguments].
