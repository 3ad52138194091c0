% Filters on the sequence of solutions of a goal, in the manner of SQL.
:- module(solution_sequences,
          [ distinct/1, distinct/2, reduced/1, reduced/3, limit/2, offset/2,
            call_nth/2, order_by/2, group_by/4
          ]).

:- meta_predicate
    distinct(0),
    distinct(?, 0),
    reduced(0),
    reduced(?, 0, +),
    limit(+, 0),
    offset(+, 0),
    call_nth(0, ?),
    order_by(+, 0),
    group_by(?, ?, 0, -).

%!  distinct(:Goal) is nondet.
%   The solutions of Goal, without those that are variants of an earlier one.
distinct(Goal) :-
    term_variables(Goal, Witness),
    distinct(Witness, Goal).

%!  distinct(?Witness, :Goal) is nondet.
%   The solutions of Goal in which Witness is no variant of an earlier Witness.
%   Cyclic witnesses are told apart by their shape: see term_decompose/3.
distinct(Witness, Goal) :-
    empty_nb_set(Seen),
    call(Goal),
    is_new(Witness, Seen).

is_new(Witness, Seen) :-
    (   atomic(Witness)
    ->  Key = Witness
    ;   term_decompose(Witness, Skeleton, Equations),
        copy_term_nat(Skeleton-Equations, Key)
    ),
    add_nb_set(Key, Seen, true).

%!  reduced(:Goal) is nondet.
%   As distinct/1 in bounded memory, so some duplicates may get through.
reduced(Goal) :-
    term_variables(Goal, Witness),
    reduced(Witness, Goal, []).

%!  reduced(?Witness, :Goal, +Options) is nondet.
%   As distinct/2, but forgets what it has seen after size_limit(Count) witnesses
%   (10,000 unless given).
reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    must_be(positive_integer, Limit),
    empty_nb_set(Empty),
    Memory = memory(_),
    nb_setarg(1, Memory, Empty),
    call(Goal),
    arg(1, Memory, Seen),
    is_new(Witness, Seen),
    (   size_nb_set(Seen, Size),
        Size > Limit
    ->  nb_setarg(1, Memory, Empty)
    ;   true
    ).

%!  limit(+Count, :Goal) is nondet.
%   The first Count solutions of Goal. Count may be `infinite`.
limit(Count, Goal) :-
    (   ( Count == infinite ; Count == inf )
    ->  call(Goal)
    ;   Count > 0,
        numbered(Goal, Nth),
        (   Nth >= Count
        ->  !
        ;   true
        )
    ).

%!  offset(+Count, :Goal) is nondet.
%   The solutions of Goal after the first Count.
offset(Count, Goal) :-
    (   Count < 0
    ->  domain_error(not_less_than_zero, Count)
    ;   numbered(Goal, Nth),
        Nth > Count
    ).

%!  call_nth(:Goal, ?Nth) is nondet.
%   Goal has just succeeded for the Nth time, counting from 1.
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, Nth)
    ;   must_be(integer, Nth),
        Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   once(numbered(Goal, Nth))
    ).

numbered(Goal, Nth) :-
    State = count(0),
    call(Goal),
    arg(1, State, Before),
    Count is Before + 1,
    nb_setarg(1, State, Count),
    Nth = Count.

%!  order_by(+Specs, :Goal) is nondet.
%   The solutions of Goal, sorted by a list of asc(Term) and desc(Term). Ties keep
%   their order.
order_by(Specs, Goal) :-
    must_be(list, Specs),
    (   Specs == []
    ->  domain_error(non_empty_list, Specs)
    ;   maplist(sort_key, Specs, Keys, Orders)
    ),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_rows(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

sort_key(Spec, Key, Order) :-
    must_be(nonvar, Spec),
    (   Spec = asc(Key)
    ->  Order = (@=<)
    ;   Spec = desc(Key)
    ->  Order = (@>=)
    ;   domain_error(order_specifier, Spec)
    ).

% Stable sorts, from the least significant key to the most.
sort_rows([], _, Rows, Rows).
sort_rows([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    sort_rows(Orders, Next, Rows, Partly),
    sort(Column, Order, Partly, Sorted).

%!  group_by(?By, ?Template, :Goal, -Bag) is nondet.
%   Bag holds Template for each solution of Goal with one binding of By.
group_by(By, Template, Goal, Bag) :-
    term_variables(By, Keys),
    term_variables(Keys-Goal, All),
    append(Keys, Others, All),
    bagof(Template, Others^Goal, Bag).
