% Generated programs give the same answers, effects and exceptions when they are loaded, when they
% are asserted, and when a plain meta-interpreter runs them. This file also runs with the collector
% in stress mode, which holds that to the same results. Native code must also agree with the
% interpreter on the very errors, and on the number of inferences.

:- include('../support/seeds').

:- dynamic logged/1, source_clause/2.

% A program is a list of clauses. A predicate calls only those before it, and itself on the tail of
% a closed list, so every query ends.

program(Prefix, Predicates, Clauses) :-
    foldl(predicate(Prefix), [1, 2, 3, 4], []-[], Predicates-Clauses).

predicate(Prefix, Index, Earlier-Clauses0, [Name/Arity|Earlier]-Clauses) :-
    atomic_list_concat([Prefix, Index], '_', Name),
    random_member(Arity, [0, 1, 1, 2, 2, 3, 3, 4, 9]),
    random_member(Count, [1, 2, 2, 3, 3, 4, 7]),
    length(Own, Count),
    maplist(rule(Name/Arity, Earlier), Own),
    append(Clauses0, Own, Clauses).

rule(Name/Arity, Callable, (Head :- Body)) :-
    random_between(2, 6, Count),
    length(Vars, Count),
    length(Arguments, Arity),
    maplist(term(2, Vars), Arguments),
    random_between(0, 3, Depth),
    goal(Depth, Vars-Callable, Goal),
    length(Passed, Arity),
    maplist(term(1, Vars), Passed),
    Again =.. [Name, Tail|Passed],
    fill(0, Vars-Callable, {test}, Test),
    random_member(Fuel-Body, [_-Goal, _-Goal, _-Goal, _-(Test, !, Goal), []-Goal, [_|Tail]-(Goal, Again)]),
    Head =.. [Name, Fuel|Arguments].

term(Depth, Vars, Term) :-
    random_between(1, 20, Roll),
    (   Roll =< 12
    ->  random_member(Term, Vars)
    ;   ( Roll =< 17 ; Depth =:= 0 )
    ->  random_member(Term, [a, a, b, [], 0, 1, 1, 2, 2.5, 5r2, t{k: a}, "s", 1152921504606846975, 99999999999999999999])
    ;   random_member(Term, [f(_), g(_, _), [_|_], [_]]),
        term_variables(Term, Holes),
        Deeper is Depth - 1,
        maplist(term(Deeper, Vars), Holes)
    ).

goal(Depth, Scope, Goal) :-
    (   Depth =:= 0
    ->  findall(Shape, leaf(Shape), Shapes)
    ;   findall(Shape, branch(Shape), Shapes)
    ),
    random_member(Chosen, Shapes),
    fill(Depth, Scope, Chosen, Goal).

% No goal orders two variables, since their order is not part of the language.
leaf(Shape) :-
    member(Shape,
           [ true, !, !, fail, {call}, {call}, {call}, {call}, {call}, {call},
             {var} = {term}, {var} = {term}, {var} = {term}, {term} = {term}, {term} \= {term},
             {var} == {term}, {var} \== {term}, var({var}), nonvar({var}), atom({var}), integer({var}),
             atomic({var}), compound({var}), log({term}), log({term}), throw(ball({term})),
             member({var}, [{term}, {term}]), member({var}, [1, 2]), between(0, 2, {var}),
             {var} is {number} + {number}, {var} is {number} * {number} - {number},
             {number} < {number}, {number} >= {number}, {number} =:= {number},
             functor({term}, {var}, {var}), arg(1, g({term}, {term}), {var}), copy_term({term}, {var}),
             {test}, {test}, {var} = {var}, {var} \= {var}, compare({var}, {term}, 1), functor({var}, f, 2),
             arg({number}, {term}, {var}), succ({number}, {var}), plus({number}, 1, {var}),
             call(=({term}), {term}), call(lists:member, {var}, [{term}, a]),
             dif({var}, {term}), freeze({var}, {var} = {term}), freeze({var}, fail), garbage_collect
           ]).

branch(Shape) :-
    member(Shape,
           [ ({goal}, {goal}), ({goal}, {goal}), ({goal}, {goal}), ({goal}, {goal}, {goal}), ({goal}, {goal}, {goal}),
             ({goal}, !, {goal}), ({goal} ; {goal}), ({goal} ; {goal} ; {goal}), ({goal} -> {goal} ; {goal}),
             ({goal} -> {goal} ; {goal}), ({goal} -> {goal}), ({goal} *-> {goal} ; {goal}), \+ {goal}, \+ \+ {goal},
             call({goal}), once({goal}), ignore({goal}), forall({goal}, {goal}), findall({term}, {goal}, {var}),
             catch({goal}, ball({term}), {goal}), catch({goal}, error(_, _), {goal}),
             through_engine({term}, {goal}, {var})
           ]).

% Replaces each {Kind} in a shape by something of that kind.
fill(Depth, Scope, Shape, Filled) :-
    (   \+ compound(Shape)
    ->  Filled = Shape
    ;   Shape = {Kind}
    ->  part(Kind, Depth, Scope, Filled)
    ;   Shape =.. [Name|Shapes],
        maplist(fill(Depth, Scope), Shapes, Arguments),
        Filled =.. [Name|Arguments]
    ).

part(var, _, Vars-_, Var) :-
    random_member(Var, Vars).
part(term, _, Vars-_, Term) :-
    term(2, Vars, Term).
part(number, _, Vars-_, Number) :-
    random_member(Var, Vars),
    random_member(Number, [Var, Var, 0, 1, 2, 1.5, 3r2, 1152921504606846975]).
part(test, Depth, Scope, Test) :-
    random_member(Shape,
                  [ true, var({var}), nonvar({var}), atom({var}), atomic({var}), callable({var}), number({var}),
                    float({var}), string({var}), \+ integer({var}), {var} == a, {var} \== [], {var} @< f(1)
                  ]),
    fill(Depth, Scope, Shape, Test).
part(goal, Depth, Scope, Goal) :-
    Limit is Depth - 1,
    random_between(0, Limit, Deeper),
    goal(Deeper, Scope, Goal).
part(call, _, Vars-Callable, Goal) :-
    (   random_member(Name/Arity, Callable)
    ->  length(Arguments, Arity),
        maplist(term(1, Vars), Arguments),
        random_member(Fuel, [[], [x], [x, x]]),
        Goal =.. [Name, Fuel|Arguments]
    ;   Goal = true
    ).

log(Term) :-
    snapshot_of(Term, Plain),
    assertz(logged(Plain)).

snapshot_of(Term, Plain) :-
    (   acyclic_term(Term)
    ->  copy_term_nat(Term, Plain)
    ;   Plain = cyclic
    ).

through_engine(Template, Goal, Answer) :-
    engine_create(Template, Goal, Engine),
    repeat,
    (   engine_next(Engine, Next)
    ->  Answer = Next
    ;   !,
        fail
    ).

% The meta-interpreter. Backtracking into a cut throws to the nearest barrier, which is its own.

solve(Goal) :-
    catch(step(Goal), cut, fail).

step(!) :-
    !,
    (   true
    ;   throw(cut)
    ).
step((First, Second)) :-
    !,
    step(First),
    step(Second).
step((If -> Then ; Else)) :-
    !,
    (   solve(If)
    ->  step(Then)
    ;   step(Else)
    ).
step((If *-> Then ; Else)) :-
    !,
    (   solve(If)
    *-> step(Then)
    ;   step(Else)
    ).
step((Either ; Or)) :-
    !,
    (   step(Either)
    ;   step(Or)
    ).
step((If -> Then)) :-
    !,
    step((If -> Then ; fail)).
step(Goal) :-
    meaning(Goal, Meaning),
    !,
    call(Meaning).
step(Goal) :-
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    (   \+ \+ source_clause(Head, _)
    ->  catch(( source_clause(Head, Body),
                Head = Goal,
                step(Body)
              ), cut, fail)
    ;   call(Goal)
    ).

meaning(\+ Goal, step((Goal -> fail ; true))).
meaning(call(Goal), solve(Goal)).
meaning(once(Goal), step((Goal -> true))).
meaning(ignore(Goal), step((Goal -> true ; true))).
meaning(forall(Goal, Test), step(\+ (call(Goal), \+ Test))).
meaning(findall(Template, Goal, List), findall(Template, solve(Goal), List)).
meaning(catch(Goal, Ball, Recovery), catch(solve(Goal), Ball, solve(Recovery))).
meaning(through_engine(Template, Goal, Answer), through_copy(Template, Goal, Answer)).

through_copy(Template, Goal, Answer) :-
    copy_term(Template-Goal, Result-Copy),
    solve(Copy),
    copy_term(Result, Answer0),
    Answer = Answer0.

% All that a query does, in order: its effects, its first answers, and how it ends.
history(Runner, Query, Events) :-
    retractall(logged(_)),
    catch(forall(limit(20, call(Runner, Query)), log(answer(Query))), Ball, log_ball(Ball)),
    findall(Event, logged(Event), Events).

% Which of two bad operands is reported is not part of the language.
log_ball(Ball) :-
    (   Ball = error(_, _)
    ->  log(error)
    ;   log(Ball)
    ).

install(interpreted, Clauses, solve) :-
    forall(member((Head :- Body), Clauses), assertz(source_clause(Head, Body))).
install(asserted, Clauses, call) :-
    maplist(assertz, Clauses).
install(loaded, Clauses, call) :-
    tmp_file_stream(File, Out, [extension(pl)]),
    format(Out, ":- style_check(-singleton).~n", []),
    forall(member(Clause, Clauses), format(Out, "~k.~n", [Clause])),
    close(Out),
    load_files(user:File, []),
    delete_file(File).

% The program of a seed is made again for each way of running it, under names of its own.
histories(Seed, Way, Clauses, Histories) :-
    set_random(seed(Seed)),
    atom_concat(Way, Seed, Prefix),
    program(Prefix, Predicates, Clauses),
    retractall(source_clause(_, _)),
    install(Way, Clauses, Runner),
    queries(Predicates, Queries),
    maplist(query_history(Runner), Queries, Histories).

queries(Predicates, Queries) :-
    findall(Query,
            ( member(Predicate, Predicates),
              between(1, 3, _),
              part(call, 0, [_, _, _]-[Predicate], Query)
            ),
            Queries).

query_history(Runner, Query, Arguments-Events) :-
    Query =.. [_|Arguments],
    history(apply_to(Runner, Query), Arguments, Events).

apply_to(Runner, Query, _) :-
    call(Runner, Query).

disagreement(Seed, Way) :-
    histories(Seed, interpreted, _, Expected),
    member(Way, [asserted, loaded]),
    histories(Seed, Way, Clauses, Found),
    differ(Clauses, Expected, Found),
    !.

differ(Clauses, Expected, Found) :-
    nth1(Index, Expected, Right),
    nth1(Index, Found, Wrong),
    Right \=@= Wrong,
    !,
    forall(member(Clause, Clauses), portray_clause(user_error, Clause)),
    format(user_error, "query ~d~nexpected ~q~nfound    ~q~n", [Index, Right, Wrong]).

% As histories/4, with exact errors and counts of inferences.
exact_histories(Seed, Way, Mode, Clauses, Histories) :-
    set_random(seed(Seed)),
    atomic_list_concat([Way, Mode, Seed], Prefix),
    program(Prefix, Predicates, Clauses),
    install(Way, Clauses, _),
    queries(Predicates, Queries),
    with_native(Mode, maplist(query_history(counted), Queries, Histories)).

counted(Query) :-
    statistics(inferences, Before),
    (   catch(Query, Ball, log(caught(Ball)))
    ;   log(failed)
    ),
    statistics(inferences, After),
    Count is After - Before,
    log(inferences(Count)).

native_disagreement(Seed, Way) :-
    member(Way, [asserted, loaded]),
    exact_histories(Seed, Way, off, _, Expected),
    exact_histories(Seed, Way, always, Clauses, Found),
    differ(Clauses, Expected, Found),
    !.

:- begin_tests(differential).

test(the_compiler_agrees_with_the_meta_interpreter, Disagreements == []) :-
    findall(Seed-Way, limit(3, (seed(25, Seed), disagreement(Seed, Way))), Disagreements).

test(native_code_agrees_with_the_interpreter, Disagreements == []) :-
    findall(Seed-Way, limit(3, (seed(25, Seed), native_disagreement(Seed, Way))), Disagreements).

:- end_tests(differential).
