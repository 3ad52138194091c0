% Kernel Prolog: control, resolution and a database, in terms of answer sources.

:- meta_predicate
    first_solution(?, 0, ?),
    if(0, 0, 0),
    metacall(0),
    unfolder_source(:, -),
    unfold_solve(0).

%!  first_solution(?Pattern, :Goal, ?Result) is semidet.
%   Result is the(Copy) with a copy of Pattern for the first solution of Goal, or `no`.
first_solution(Pattern, Goal, Result) :-
    eng(Pattern, Goal, Answers),
    get(Answers, First),
    stop(Answers),
    Result = First.

%!  if(:Condition, :Then, :Else) is nondet.
%   Runs Then with the first solution of Condition, or Else if it has none.
if(Condition, Then, Else) :-
    term_variables(Condition, Variables),
    first_solution(Variables, Condition, Result),
    if_branch(Result, Variables, Then, Else).

if_branch(the(Variables), Variables, Then, _) :-
    call(Then).
if_branch(no, _, _, Else) :-
    call(Else).

%!  metacall(:Goal) is nondet.
%   The solutions of Goal, reflected out of an answer source.
metacall(Goal) :-
    term_variables(Goal, Variables),
    answer_source(Variables, Goal, Source),
    element_of(Source, Variables).

%!  unfolder_source(:Clause, -Source) is det.
%   Source gives what one resolution step on the first body goal makes of Clause. Builtins,
%   control constructs and library predicates are run, and a cut is an error.
unfolder_source(Qualified, Source) :-
    strip_module(Qualified, Module, Clause),
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Unfolded), unfold_body(Module, Body, Unfolded), Source).

clause_parts(Clause, Head, Body) :-
    must_be(callable, Clause),
    (   Clause = (Head :- Body)
    ->  true
    ;   Head = Clause,
        Body = true
    ).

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
    (   cuts_clause(Goal)
    ->  throw(error(domain_error(cut_free_goal, Goal),
                    context(unfolder_source/2, 'a cut cannot be unfolded')))
    ;   program_predicate(Module:Goal, Home)
    ->  with_meta_arguments(Module:Goal, Head),
        clause(Home:Head, Body),
        body_goals(Body, Home, Goals, Later)
    ;   call(Module:Goal),
        Goals = Later
    ).

cuts_clause(Goal) :-
    nonvar(Goal),
    (   Goal == !
    ->  true
    ;   transparent_to_cut(Goal, Part),
        cuts_clause(Part)
    ->  true
    ).

transparent_to_cut((Goal, _), Goal).
transparent_to_cut((_, Goal), Goal).
transparent_to_cut((Goal ; _), Goal).
transparent_to_cut((_ ; Goal), Goal).
transparent_to_cut((_ -> Goal), Goal).
transparent_to_cut((_ *-> Goal), Goal).
transparent_to_cut(_:Goal, Goal).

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

%!  assert_(+Clause, ?Engines0, -Engines) is det.
%   Engines is the database Engines0 with a source in front that gives Clause for ever.
assert_(Clause, Engines, [Engine|Engines]) :-
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Body), repeat, Engine).

%!  linear_assert(+Clause, ?Engines0, -Engines) is det.
%   As assert_/3, for a clause that the first lookup to reach it uses up.
linear_assert(Clause, Engines, [Engine|Engines]) :-
    clause_parts(Clause, Head, Body),
    answer_source((Head :- Body), true, Engine).

%!  clause_(+Engines, ?Head, ?Body) is nondet.
%   Head :- Body is a clause of the database Engines, newest first.
clause_(Engines, Head, Body) :-
    must_be(list, Engines),
    member(Engine, Engines),
    get(Engine, the((Head :- Body))).
