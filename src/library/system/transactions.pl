% Transactions on the dynamic predicates. program/transaction.rs says how they work.

:- meta_predicate
    transaction(0),
    transaction(0, +),
    transaction(0, 0, +),
    snapshot(0),
    current_transaction(:).

%!  transaction(:Goal) is semidet.
%!  transaction(:Goal, +Options) is semidet.
%   Calls Goal once. It sees the dynamic predicates as they were at the start, with its own changes.
%   If it succeeds, other threads and queries see all of those at once; otherwise they are discarded.
%   The option `bulk(Bool)` is about listeners to changes, of which there are none.
transaction(Goal) :-
    '$in_transaction'(Goal, Transaction, '$commit_transaction'(Transaction)).

transaction(Goal, Options) :-
    must_be(list, Options),
    transaction(Goal).

%!  transaction(:Goal, :Constraint, +Mutex) is semidet.
%   As transaction/1. Then, holding Mutex, it calls Constraint on the present clauses with the
%   changes of Goal, and commits only if that succeeds too.
transaction(Goal, Constraint, Mutex) :-
    '$in_transaction'(Goal, Transaction, with_mutex(Mutex, '$commit_if'(Constraint, Transaction))).

'$commit_if'(Constraint, Transaction) :-
    '$refresh_transaction',
    once(Constraint),
    '$commit_transaction'(Transaction).

%!  snapshot(:Goal) is semidet.
%   As transaction/1, but the changes are always discarded.
snapshot(Goal) :-
    '$in_transaction'(Goal, _, true).

% The handler is in place before the transaction begins, so that no limit can leave one open.
'$in_transaction'(Goal, Transaction, Ending) :-
    '$new_transaction'(Transaction),
    call_cleanup('$run_transaction'(Goal, Transaction, Ending), '$discard_transaction'(Transaction)).

'$run_transaction'(Goal, Transaction, Ending) :-
    '$begin_transaction'(Goal, Transaction),
    call(Goal),
    !,
    call(Ending).

%!  current_transaction(:Goal) is nondet.
%   A transaction or a snapshot is running a copy of Goal. The innermost comes first.
current_transaction(Qualified) :-
    strip_module(Qualified, Module, Goal),
    '$transaction_goals'(Goals),
    '$element'(Goals, Running),
    (   Running = Module:Plain
    ->  Goal = Plain
    ;   Goal = Running
    ).
