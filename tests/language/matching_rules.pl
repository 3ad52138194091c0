% Rules written with =>, whose heads match and do not unify.

:- begin_tests(single_sided_rules).

size([], N) => N = 0.
size([_|T], N) => size(T, M), N is M + 1.

larger(X, Y, Z), X >= Y => Z = X.
larger(_, Y, Z) => Z = Y.

twins(X, X, R) => R = same.
twins(_, _, R) => R = different.

test(match_commits, N == 2) :- size([a, b], N).
test(guard_selects, all(Z == [2, 3])) :- ( larger(2, 1, Z) ; larger(2, 3, Z) ).
test(body_failure_is_final, fail) :- larger(2, 1, 1).
test(head_binds_nothing, R == different) :- twins(_, _, R).
test(repeated_variable_means_identical, R == same) :- twins(f(X), f(X), R).
test(no_match_is_an_error, error(existence_error(matching_rule, _))) :- size(_, _).

:- end_tests(single_sided_rules).

sign(X, Sign), X > 0 => Sign = positive.
sign(0, Sign) => Sign = zero.

same(X, X, Answer) => Answer = yes.
same(f(X, [X|_]), _, Answer) => Answer = inside.
same(_, _, Answer) => Answer = no.

shape(Term, Shape), Term = f(X), X == 1 => Shape = Term.
shape(Term, Shape), [_|_] = Term => Shape = list.
shape(_, Shape) => Shape = unknown.

:- begin_tests(matching_rules).

test(the_first_match_commits, all(Sign == [positive])) :-
    sign(1, Sign).
test(no_match_is_an_error, error(existence_error(matching_rule, sign(-1, _)))) :-
    sign(-1, _).
test(a_body_that_fails_is_no_error, fail) :-
    sign(1, zero).
test(rules_share_one_clause_for_the_error, Count == 3) :-
    predicate_property(sign(_, _), number_of_clauses(Count)).
test(matching_binds_nothing, Answers == [no, yes, no, inside]) :-
    maplist(same, [X, X, f(X, _), f(X, [X])], [_, X, a, a], Answers),
    var(X).
test(a_guard_may_name_a_pattern, Shapes == [f(1), list, unknown]) :-
    maplist(shape, [f(1), [a], X], Shapes),
    var(X).

test(rules_can_be_asserted, Xs == [zero, positive, other]) :-
    assertz((sign_of(N, S), integer(N), N > 0 => S = positive)),
    assertz((sign_of(f(_), S) => S = other)),
    asserta((sign_of(0, S) => S = zero)),
    maplist(sign_of, [0, 1, f(_)], Xs).
test(an_asserted_rule_must_match, error(existence_error(matching_rule, _))) :-
    assertz((only_a(a) => true)), Goal = only_a(_), Goal.
test(retractall_takes_only_the_rules_that_match, Rules =@= [(kept(g(X), X), X > 0 => fail)]) :-
    assertz((kept(f(1), _) => true)), assertz((kept(g(Y), Y), Y > 0 => fail)),
    retractall(kept(f(_), _)),
    findall(Rule, rule(kept(_, _), Rule), Rules).
test(retractall_leaves_no_clause_behind, fail) :-
    assertz((emptied(1) => true)), retractall(emptied(_)), clause(emptied(_), _).
test(a_fact_can_follow_erased_rules) :-
    assertz((reused(1) => true), Reference), erase(Reference), assertz(reused(5)), Goal = reused(5), Goal.

:- end_tests(matching_rules).
