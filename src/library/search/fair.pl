% Interleaving search, in which every solution turns up after finitely many steps.
%
% A goal runs as a translation of its clauses that shifts at every choice. What is left to do is
% saved as a branch, and an r-stream decides whose turn is next. Branches run in a worker engine. A
% worker in which a depth-first goal has solutions left becomes a branch itself, and another takes over.

:- module(fair,
          [ fair/1,
            fair_findall/4
          ]).

:- meta_predicate
    fair(0),
    fair_findall(+, ?, 0, -).

:- include(fair/translate).
:- include(fair/matching).
:- include(fair/solve).
:- include('../common/answers').
:- include('../common/cuts').

%!  fair(:Goal) is nondet.
%   Gives the solutions of Goal by interleaving search, which is not lost in left recursion or in a
%   branch that never answers. Builtins, predicates with a cut, negation and conditions run depth-first.
fair(Goal) :-
    answer_variables(Goal, Variables),
    setup_call_cleanup(
        '$fair_open'(branch(_, fair:solve(Goal), caller(Variables)), Search),
        start_search(Search, Values),
        close_search(Search)),
    accept_answer(Variables, Values).

%!  fair_findall(+Count, ?Template, :Goal, -List) is det.
%   List has Template for each of the first Count solutions of fair(Goal), or for all if there are fewer.
%   Count may be `inf`.
fair_findall(Count, Template, Goal, List) :-
    (   Count == inf
    ->  true
    ;   must_be(nonneg, Count)
    ),
    findall(Template, limit(Count, fair(Goal)), List).

% The search is open by now, so it keeps no table from a translation that goes stale after this check.
start_search(Search, Values) :-
    forget_stale_translations,
    drive([], Search, Values).

close_search(Search) :-
    '$fair_close'(Search, Workers),
    maplist(engine_destroy, Workers).

% The first worker is the one that runs. The others are idle.
drive([], Search, Values) :-
    engine_create('$fair'(Event), fair:work(Search, Event), Worker),
    '$fair_hire'(Search, Worker),
    drive([Worker], Search, Values).
drive([Worker|Idle], Search, Values) :-
    '$fair_export_globals'(Search),
    engine_next(Worker, Reply),
    (   subsumes_term('$fair'(_), Reply)
    ->  Reply = '$fair'(Event),
        '$fair_import_globals'(Search),
        react(Event, Worker, Idle, Search, Values)
    ;   engine_yield(Reply),
        drive([Worker|Idle], Search, Values)
    ).

react(solution(Found), Worker, Idle, Search, Values) :-
    (   Values = Found
    ;   drive([Worker|Idle], Search, Values)
    ).
react(holding, Worker, Idle, Search, Values) :-
    '$fair_hold'(Search, Worker),
    drive(Idle, Search, Values).
react(resume(Holder), Worker, Idle, Search, Values) :-
    drive([Holder, Worker|Idle], Search, Values).

% A worker's goal. It succeeds when it has an Event for drive/3. The global variables are exported
% whenever control leaves the worker, and imported whenever it comes back.
work(Search, Event) :-
    '$fair_import_globals'(Search),
    take_turns(Search, Event),
    (   '$fair_export_globals'(Search)
    ;   '$fair_import_globals'(Search),
        fail
    ).

take_turns(Search, Event) :-
    repeat,
    '$fair_next'(Search, Job),
    (   Job = branch(_, Goal, Target)
    ->  reset(Goal, '$fair'(Request), Continuation),
        (   Continuation == 0
        ->  arrive(Target, Search, Event)
        ;   suspend(Request, Continuation, Target, Search, Event)
        )
    ;   Event = Job
    ).

arrive(caller(Values), _, solution(Values)).
arrive(table(Table, Answer), Search, _) :-
    '$fair_add'(Search, Table, Answer),
    fail.

suspend(choice(Alternatives, Chosen), Continuation, Target, Search, _) :-
    '$fair_fork'(Search, Alternatives, branch(Chosen, Continuation, Target)),
    fail.
suspend(pause, Continuation, Target, Search, _) :-
    '$fair_pause'(Search, branch(_, Continuation, Target)),
    fail.
suspend(more, Continuation, Target, Search, holding) :-
    '$fair_fork'(Search, [only], branch(_, Continuation, Target)).
suspend(table(Goal, Clauses), Continuation, Target, Search, _) :-
    '$fair_consume'(Search, Goal, Answer, branch(Answer, Continuation, Target), Table),
    Table \== old,
    '$fair_fork'(Search, [only], branch(_, Clauses, table(Table, Answer))),
    fail.
