% transaction/1,2,3 and snapshot/1.

:- begin_tests(transactions).

:- dynamic p/1, balance/2.
:- thread_local own/1.

ps(Xs) :- findall(X, p(X), Xs).

start(Xs) :- retractall(p(_)), forall(member(X, Xs), assertz(p(X))).

elsewhere(Goal) :- thread_create(Goal, Thread), thread_join(Thread).

% Runs the steps on p/1, and on a list that must always be the same.
run([], List, List).
run([Step|Steps], List0, List) :- step(Step, List0, List1), ps(List1), run(Steps, List1, List).

step(front(X), List, [X|List]) :- asserta(p(X)).
step(back(X), List0, List) :- assertz(p(X)), append(List0, [X], List).
step(drop(X), List0, List) :- ( selectchk(X, List0, List) -> once(retract(p(X))) ; \+ retract(p(X)), List = List0 ).
step(all(X), List0, List) :- retractall(p(X)), delete(List0, X, List).
step(commit(Steps), List0, List) :- transaction(run(Steps, List0, List)).
step(discard(Steps), List, List) :- snapshot(run(Steps, List, _)).

random_steps(Depth, Steps) :- random_between(0, 7, N), length(Steps, N), maplist(random_step(Depth), Steps).

random_step(Depth, Step) :-
    random_between(1, 5, X),
    random_member(Kind, [front, back, back, drop, all, commit, discard]),
    (   memberchk(Kind, [commit, discard])
    ->  ( succ(Inner, Depth) -> random_steps(Inner, Argument) ; Argument = [] )
    ;   Argument = X
    ),
    Step =.. [Kind, Argument].

move :-
    transaction(true,
                ( retract(balance(a, A)), retract(balance(b, B)),
                  Less is A - 1, More is B + 1,
                  assertz(balance(a, Less)), assertz(balance(b, More))
                ),
                accounts).

test(commit, Xs == [0, 2, 3]) :- start([1, 2]), transaction(( retract(p(1)), asserta(p(0)), assertz(p(3)) )), ps(Xs).
test(failure, Xs == [1]) :- start([1]), \+ transaction(( retract(p(1)), assertz(p(2)), fail )), ps(Xs).
test(exception, Xs == [1]) :- start([1]), catch(transaction(( retractall(p(_)), throw(no) )), no, true), ps(Xs).
test(snapshot, Inside-After == [1, 2]-[1]) :- start([1]), snapshot(( assertz(p(2)), ps(Inside) )), ps(After).
test(once, all(X == [1])) :- transaction(member(X, [1, 2]), [bulk(true)]).
test(thread_local, fail) :- snapshot(( assertz(own(1)), own(1) )), own(_).
test(a_new_predicate, fail) :- snapshot(assertz(brand_new(1))), Goal = brand_new(_), Goal.
test(rules, X == 2) :- start([]), snapshot(( assertz((p(Y) :- Y is 1 + 1)), p(X) )).
test(a_hot_predicate, Xs == [2]) :-
    start([1]), forall(between(1, 5000, _), p(1)),
    snapshot(( retract(p(1)), assertz(p(2)), forall(between(1, 5000, _), \+ p(1)), ps(Xs) )).
test(the_logical_update_view, Seen == [1, 2]) :-
    start([1]), transaction(( assertz(p(2)), findall(X, ( p(X), assertz(p(3)) ), Seen) )).
test(a_reference_outlasts_the_commit, Xs == [1]) :-
    start([1]), transaction(assertz(p(2), Reference)), nth_clause(p(_), 2, Reference), erase(Reference), ps(Xs).
test(a_reference_goes_with_a_rollback, fail) :- snapshot(assertz(p(2), Reference)), clause(_, _, Reference).
test(clauses_are_counted_and_numbered, Count-Head == 2-p(3)) :-
    start([1, 2]),
    snapshot(( retract(p(1)), assertz(p(3)), predicate_property(p(_), number_of_clauses(Count)),
               nth_clause(p(_), 2, Reference), clause(Head, true, Reference) )).
test(updates, Heads == [erased, assertz]) :-
    start([1]),
    snapshot(( retract(p(1)), assertz(p(2)), assertz(p(3)), retract(p(3)), transaction_updates(Updates) )),
    maplist([Update, Name]>>functor(Update, Name, _), Updates, Heads).
test(current_transaction, Count == 2) :-
    \+ current_transaction(_), transaction(snapshot(aggregate_all(count, current_transaction(_), Count))).

test(others_do_not_see_changes) :- start([1]), transaction(( retract(p(1)), assertz(p(2)), elsewhere(ps([1])) )).
test(changes_of_others_are_not_seen, Inside-After == [1, 3]-[2, 3]) :-
    start([1]), transaction(( elsewhere(start([2])), assertz(p(3)), ps(Inside) )), ps(After).
test(a_constraint_sees_the_present, Xs == [2]) :-
    start([1]), \+ transaction(( elsewhere(start([2])), assertz(p(3)) ), p(1), lock), ps(Xs).
test(commits_are_atomic, Left == 0) :-
    assertz(balance(a, 100)), assertz(balance(b, 0)),
    findall(T, ( between(1, 2, _), thread_create(forall(between(1, 50, _), move), T) ), Threads),
    forall(between(1, 100, _), snapshot(aggregate_all(sum(N), balance(_, N), 100))),
    maplist(thread_join, Threads),
    balance(a, Left).
test(nested_transactions_agree_with_a_list) :-
    set_random(seed(20)),
    forall(between(1, 30, _), ( start([1, 2]), random_steps(3, Steps), run(Steps, [1, 2], _) )).

:- end_tests(transactions).
