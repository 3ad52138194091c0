% Resolution, one step at a time.

:- meta_predicate
    unfolder_source(:, -),
    unfold_solve(0).

%!  unfolder_source(:Clause, -Source) is det.
%   Source gives what one resolution step on the first body goal makes of Clause. Builtins,
%   control constructs and library predicates are run, and a cut is an error.
unfolder_source(Qualified, Source) :-
    strip_module(Qualified, Module, Clause),
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Unfolded), unfold_body(Module, Body, Unfolded), Source).

unfold_body(Module, Body, Unfolded) :-
    body_goals(Body, Module, Goals0, []),
    without_leading_true(Goals0, [Goal|Later]),
    resolve(Goal, Goals1, Later),
    without_leading_true(Goals1, Goals),
    goals_body(Goals, Module, Unfolded).

%!  unfold_solve(:Goal) is nondet.
%   Solves Goal by the steps of unfolder_source/2 alone.
unfold_solve(Qualified) :-
    strip_module(Qualified, Module, Goal),
    body_goals(Goal, Module, Goals, []),
    resolve_all(Goals).

resolve_all([]).
resolve_all([Goal|Later]) :-
    resolve(Goal, Goals, Later),
    resolve_all(Goals).

% body_goals(+Body, +Module, -Goals, ?Later): the conjuncts of Body, each as Module:Goal.
body_goals(Body, Context, Goals, Later) :-
    strip_module(Context:Body, Module, Plain),
    (   nonvar(Plain),
        Plain = (First, Second)
    ->  body_goals(First, Module, Goals, Middle),
        body_goals(Second, Module, Middle, Later)
    ;   Goals = [Module:Plain|Later]
    ).

goals_body([], _, true).
goals_body([Module:Plain|Goals], Context, Body) :-
    (   Module == Context
    ->  Goal = Plain
    ;   Goal = Module:Plain
    ),
    (   Goals == []
    ->  Body = Goal
    ;   Body = (Goal, Rest),
        goals_body(Goals, Context, Rest)
    ).

without_leading_true(Goals0, Goals) :-
    (   Goals0 = [_:Goal|Later],
        Goal == true
    ->  without_leading_true(Later, Goals)
    ;   Goals = Goals0
    ).

% resolve(+Goal, -Goals, ?Later): one step, which puts Goals in the place of Goal.
resolve(Qualified, Goals, Later) :-
    strip_module(Qualified, Module, Goal),
    must_be(callable, Goal),
    (   commits(Goal)
    ->  throw(error(domain_error(cut_free_goal, Goal),
                    context(unfolder_source/2, 'a cut cannot be unfolded')))
    ;   program_predicate(Module:Goal, Home)
    ->  with_meta_arguments(Module:Goal, Head),
        clause(Home:Head, Body),
        body_goals(Body, Home, Goals, Later)
    ;   call(Module:Goal),
        Goals = Later
    ).

program_predicate(Goal, Home) :-
    predicate_property(Goal, number_of_clauses(_)),
    predicate_property(Goal, implementation_module(Home)),
    module_property(Home, class(user)).

% A call would qualify the meta-arguments; clause/2 does not.
with_meta_arguments(Module:Goal, Head) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Goal =.. [Name|Arguments0],
        Declaration =.. [_|Modes],
        maplist(meta_argument(Module), Modes, Arguments0, Arguments),
        Head =.. [Name|Arguments]
    ;   Head = Goal
    ).

meta_argument(Context, Mode, Argument0, Argument) :-
    (   (   integer(Mode)
        ;   memberchk(Mode, [:, ^, //])
        )
    ->  strip_module(Context:Argument0, Module, Plain),
        Argument = Module:Plain
    ;   Argument = Argument0
    ).
