% Functions and lazy constructors.

:- module(test_functional, []).
:- use_module(library(functional)).
:- use_module(library(lazy_streams)).
:- use_module(library(lazy_lists)).
:- use_module('../support/shapes').
:- use_module('../support/generators').

:- lazy [on|on].
:- lazy box(on), stream(off, on).

coin = 0.
coin = 1.
bottom = bottom.
add(X, Y) = X + Y.
traced(X) = X :- write(X).

% Defined across a directive that needs it.
early(0) = later.
:- early(0, _).
early(1) = again.
later = 7.

sign_of([X|_]) = negative :- X < 0.
sign_of([X|_]) = other :- X >= 0.

first_or_default([0|_]) = zero :- !.
first_or_default(_) = default.

lookup(X, [X-Value|_]) = Value :- !.
lookup(X, [_|Pairs]) = lookup(X, Pairs).

by_tag(a, [x|_]) = first.
by_tag(b, _) = middle.
by_tag(a, [y|_]) = last.

around([x|_]) = before.
around(_) = between.
around([x|_]) = after.

same(X, X) = true.
size(Xs) = Size :- length(Xs, Size).
second(Xs) = Y :- [_, Y|_] = Xs.
is_zero(box(X)) = ( X =:= 0 -> yes ; no ).
both_positive(box(X), box(Y)) = ( X > 0, Y > 0 -> yes ; no ).
both_zero(box(X), box(Y)) = ( X = 0, Y = 0 -> yes ; no ).
either_zero(box(X), box(Y)) = ( ( X == 0 ; Y == 0 ) -> yes ; no ).
is_list_of_zero(Xs) = ( Xs = [0] -> yes ; no ).
is_not_list_of_zero(Xs) = true :- \+ Xs = [0].
starts_with_zero(Xs) = ( head(Xs) =:= 0 -> yes ; no ).
starts_with_twins(Xs) = ( Xs = [X, X, 0] -> yes ; no ).
has_one_element(Xs) = ( len(Xs) = 1 -> yes ; no ).
differ(Xs, Ys) = ( Xs \== Ys -> yes ; no ).
first_if_nonzero(Xs) = ( head(Xs) =:= 0 -> none ; head(Xs) ).
shadowed(X) = map(lambda([X], X + 1), [X, 10]).
tagger = lambda([X], proj(Tagged, Tagged = tag(X))).
tail(_) = own.
nullary = 1.
nullary() = 2.
traced_list = [traced(1)].
listed(Gen) = from_generator(Gen).

:- table fibonacci/2.
fibonacci(N) = ( N < 2 -> N ; fibonacci(N - 1) + fibonacci(N - 2) ).

factorial(0) = 1.
factorial(N) = N * factorial(N - 1) :- N > 0.

caller(X) = callee(X) + 1.

callee(X) = X * 2.

twice(X) = X + X.

both([X|_]) = (X, X).

adder(N) = lambda([X], X + N).

compose(F, G, X) = F @ (G @ X).

shape(T) = proj((Name, Arity), functor(T, Name, Arity)).

signum_of(X) = ( X < 0 -> negative ; X =:= 0 -> zero ; positive ).

plus_peano(z, N) = N.
plus_peano(s(M), N) = s(plus_peano(M, N)).

how_many([_]) = one.
how_many([_, _|_]) = many.

ones = stream(1, ones).

second_of_stream(stream(_, stream(X, _))) = X.

insert(X, Ys) = [X|Ys].
insert(X, [Y|Ys]) = [Y|insert(X, Ys)].

permut([]) = [].
permut([X|Xs]) = insert(X, permut(Xs)).

sorted([]) = true.
sorted([_]) = true.
sorted([X, Y|Ys]) = sorted([Y|Ys]) :- X =< Y.

permutSort(Xs) = checked(permut(Xs)).

checked(Ys) = ifThen(sorted(Ys), Ys).

next_row(Row) = zipWith(add, [0|Row], app(Row, [0])).

row(N) = nth(N, iterate(next_row, [1])).

sieve([P|Xs]) = [P|sieve(filter(lambda([X], X mod P =\= 0), Xs))].

values(Expression, Values) :-
    findall(Value, value(Expression, Value), Values).

gives(early(0), [7]).
gives(early(1), [again]).
gives(7 // 2 - abs(-1) + max(1, 2) * (7 mod 4), [8]).
gives([1 < 2, a == b, [1|from(2)] \== [1, 3]], [[true, false, true]]).
gives(unknown(1 + 1), [unknown(2)]).
gives(add(1, 2, 3), [add(1, 2, 3)]).
gives(proj(X, member(X, [1 + 1, b])), [1 + 1, b]).
gives(( 1 > 2 -> yes ), []).
gives(fibonacci(60), [1548008755920]).
gives(tail([1]), [own]).
gives(nullary, [1, 2]).
gives(shadowed(1), [[2, 11]]).
gives(map(tagger, [1, 2]), [[tag(1), tag(2)]]).
gives(map(lambda([X], proj(Y, succ(X, Y))), [1, 2]), [[2, 3]]).
gives(foldl(lambda([Acc, X], Acc * 10 + X), 0, [1, 2, 3]), [123]).
gives(map(lambda([pair(X, Y)], X - Y), [pair(3, 1)]), [[2]]).
gives(app([1], [2]), [[1, 2]]).
gives(foldr(lambda([X, Acc], [X|Acc]), [], [1, 2]), [[1, 2]]).
gives(take(2, filter(lambda([X], X mod 2 =:= 0), from(1))), [[2, 4]]).
gives(zipWith(add, [1, 2], from(10)), [[11, 13]]).
gives([take(5, [1]), drop(5, [1]), drop(1, [1, 2]), rev([1, 2])], [[[1], [], [2], [2, 1]]]).
gives(nth(3, iterate(add(2), 0)), [6]).
gives(head([]), []).
gives(starts_with_zero([]), [no]).
gives(( coin = _ -> yes ; no ), [yes]).
gives(ifThen(false, a), []).
gives(ifThenElse(1 > 2, a, b), [b]).
gives(area(square(3)), [9]).
gives(total(map(scaled(2), take(3, from(1)))), [12]).
gives(private_times(2, 3), [private_times(2, 3)]).

unforced(take(1, [1|bottom]), [1]).
unforced(len(map(add(1), [bottom])), 1).
unforced(len(rev([bottom, bottom])), 2).
unforced(by_tag(b, [bottom]), middle).
unforced(second([bottom, 2|bottom]), 2).
unforced(both_positive(box(0), box(bottom)), no).
unforced(both_zero(box(1), box(bottom)), no).
unforced(either_zero(box(0), box(bottom)), yes).
unforced(is_list_of_zero([1|bottom]), no).
unforced(starts_with_twins([1, 2, bottom]), no).
unforced(differ([1|bottom], [2|bottom]), yes).
unforced(lookup(a, [quote(a-1)|bottom]), 1).

% What strict evaluation would give.
chooses(first_or_default([coin]), [zero, default]).
chooses(is_zero(box(coin)), [yes, no]).
chooses(both_positive(box(1), box(coin)), [no, yes]).
chooses(is_list_of_zero([coin]), [yes, no]).
chooses(is_not_list_of_zero([coin]), [true]).
chooses(starts_with_zero([coin]), [yes, no]).
chooses(has_one_element([1|ifThenElse(coin == 0, [], [2])]), [yes, no]).
chooses(both_zero(box(0), box(coin)), [yes, no]).
chooses(either_zero(box(1), box(coin)), [yes, no]).
chooses(differ([1, coin], [1, 0]), [no, yes]).
chooses([coin] == [1], [false, true]).
chooses(same([coin, 1], [1, coin]), [true]).

:- begin_tests(functional).

test(an_expression_has_its_values, [forall(gives(Expression, Expected)), true(Xs == Expected)]) :-
    values(Expression, Xs).

test(what_is_not_needed_is_not_forced, [forall(unforced(Expression, Expected)), true(Xs == [Expected])]) :-
    call_with_inference_limit(values(Expression, Xs), 100000, _).

test(a_commit_does_not_prune_the_choices_of_a_suspension,
     [forall(chooses(Expression, Expected)), true(Xs == Expected)]) :-
    values(Expression, Xs).

test(conditions_of_several_rules_share_one_forcing, Output-Xs == "5"-[other]) :-
    with_output_to(string(Output), values(sign_of([traced(5)]), Xs)).

test(a_failed_condition_keeps_what_it_forced, Output-Xs == "5"-[5]) :-
    with_output_to(string(Output), values(first_if_nonzero([traced(5)]), Xs)).

test(rules_that_share_a_forcing_keep_their_order, Output-Xs == "x"-[before, between, after]) :-
    with_output_to(string(Output), values(around([traced(x)]), Xs)).

test(equality_stops_at_the_first_difference, Xs == []) :-
    values(same([1|bottom], [2|bottom]), Xs).

test(equality_ends_on_cyclic_terms) :-
    A = f(A, A),
    B = f(B, f(B, B)),
    same(A, B, true),
    nf(A, _).

test(goals_see_normal_forms, Xs == [3]) :-
    values(size(take(3, from(1))), Xs).

test(backtracking_takes_a_forcing_back, Output == "11") :-
    traced_list(List),
    with_output_to(string(Output), ( \+ \+ nf(List, _), nf(List, _), nf(List, _) )).

test(a_suspension_is_a_residual_goal, Normal == [2, 11]) :-
    shadowed(1, List),
    copy_term(List, Copy, Goals),
    Goals \== [],
    maplist(call, Goals),
    nf(Copy, Normal).

test(the_toplevel_marks_what_is_not_forced, Answer == "L = ['<suspended>'|'<suspended>']") :-
    use_module(library(toplevel), []),
    once(prolog_toplevel:query_answer("test_functional:shadowed(1, L)", Answer, _)).

test(the_prelude_leaves_no_choicepoint, Deterministic == true) :-
    call_cleanup(value(foldl(add, len(rev([1])), zipWith(add, app([1], [2]), drop(1, from(0)))), _),
                 Deterministic = true).

test(only_a_function_can_be_applied, error(type_error(function, 3))) :-
    value(3 @ 4, _).

test(a_filter_needs_a_truth_value, error(type_error(_, 2))) :-
    value(filter(add(1), [1]), _).

test(a_generator_is_asked_once_for_each_element, Xs-Calls == [0-[a, b], 1-[a, b]]-2) :-
    counted([a, b, c], Gen, Counter),
    listed(Gen, List),
    findall(Coin-Front, ( coin(Coin), value(take(2, List), Front) ), Xs),
    calls(Counter, Calls).

test(a_library_generator_is_data_in_an_expression, Xs-Next == [1, 2]-3) :-
    nat(Numbers),
    map(succ, Numbers, Gen),
    value(take(2, from_generator(Gen)), Xs),
    ask(Gen, Next).

test(an_infinite_list_becomes_a_generator, Xs == [2, 3, 4]) :-
    value(to_generator(map(add(1), from(1))), Gen),
    findall(X, ( between(1, 3, _), ask(Gen, X) ), Xs).

test(functions_read_lazy_lists, Xs == [6]) :-
    lazy_findall(X, between(1, 3, X), List),
    values(total(List), Xs).

test(a_strict_function_is_the_predicate_one_would_write,
     Clauses =@= [total([], 0)-true, total([X|Xs], Sum)-(total(Xs, Rest), Sum is X + Rest)]) :-
    findall(total(A, B)-Body, clause(shapes:total(A, B), Body), Clauses).

test(strict_recursion, [F == 2432902008176640000, nondet]) :-
    factorial(20, F).

test(a_function_is_used_before_it_is_defined, Values == [9]) :-
    values(caller(4), Values).

test(non_deterministic_function, Values == [0, 1, 1, 2]) :-
    values(coin + coin, Values).

test(call_time_choice, [Values1 == [0, 2], Values2 == [(0, 0), (1, 1)]]) :-
    values(twice(coin), Values1),
    values(both([coin]), Values2).

test(partial_application, [Values1 == [[11, 12]], Values2 == [10], Values3 == [3]]) :-
    values(map(add(10), [1, 2]), Values1),
    values(compose(twice, adder(1), 4), Values2),
    values(add @ 1 @ 2, Values3).

test(a_lambda_shares_what_it_captures, Values == [[10, 20], [11, 21]]) :-
    values(map(adder(coin), [10, 20]), Values).

test(projection, Values == [(a, 2)]) :-
    values(shape(a(b, _)), Values).

test(conditional_and_quote, Values == [[negative, zero, 1+2]]) :-
    values([signum_of(-4), signum_of(0), quote(1 + 2)], Values).

test(infinite_lists_and_streams, [Values1 == [[1, 2, 3]], Values2 == [1]]) :-
    values(take(3, from(1)), Values1),
    values(second_of_stream(ones), Values2).

test(undemanded_parts_stay_unevaluated, [Values1 == [2], Values2 == [7]]) :-
    values(len([bottom, bottom]), Values1),
    values(head([7|bottom]), Values2).

test(a_suspension_is_evaluated_once, Output-Xs == "5"-[(5, 5)]) :-
    with_output_to(string(Output), values(both([traced(5)]), Xs)).

test(an_argument_is_forced_before_a_rule_is_chosen, Output-Xs == "[]"-[one]) :-
    with_output_to(string(Output), values(how_many([1|traced([])]), Xs)).

test(a_function_runs_backwards, Ps == [z-s(z), s(z)-z]) :-
    findall(X-Y, plus_peano(X, Y, s(z)), Ps).

:- end_tests(functional).

:- begin_tests(lazy_programs).

test(permutation_sort_has_one_answer, Values == [[1, 2, 3, 4]]) :-
    values(permutSort([4, 3, 2, 1]), Values).

test(permutation_sort_prunes, Values == [[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14]]) :-
    values(permutSort([14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]), Values).

test(rows_of_pascals_triangle, [L == [1, 8, 28, 56, 70, 56, 28, 8, 1], Values == [126410606437752]]) :-
    row(8, K),
    nf(K, L),
    values(nth(25, row(50)), Values).

test(the_sieve_of_primes, Values == [1987]) :-
    values(nth(299, sieve(from(2))), Values).

:- end_tests(lazy_programs).
