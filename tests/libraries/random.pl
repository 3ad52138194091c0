% library(random).

:- begin_tests(random).

draws(X, Goal, Set) :- set_random(seed(7)), findall(X, ( between(1, 100, _), Goal ), L), sort(L, Set).

test(seed_repeats, A == B) :- set_random(seed(1)), random(A), set_random(seed(1)), random(B).
test(state_is_restored, A == B) :- getrand(State), random(A), setrand(State), random(B).
test(between_includes_both_ends, S == [1, 2, 3]) :- draws(X, random_between(1, 3, X), S).
test(range_excludes_the_top, S == [1, 2]) :- draws(X, random(1, 3, X), S).
test(empty_range_fails, fail) :- random_between(2, 1, _).
test(member_reaches_all, S == [a, b]) :- draws(X, random_member(X, [a, b]), S).
test(member_of_nothing_fails, fail) :- random_member(_, []).
test(select_removes, S == [a-[b], b-[a]]) :- draws(X-R, random_select(X, [a, b], R), S).
test(select_inserts, S == [[a, x], [x, a]]) :- draws(L, random_select(x, L, [a]), S).
test(permutation_reaches_all, N == 6) :- draws(P, random_permutation([a, b, c], P), S), length(S, N).
test(randset_reaches_all, S == [[1, 2], [1, 3], [2, 3]]) :- draws(L, randset(2, 3, L), S).
test(randseq_has_no_repeats, S == [[1, 2], [2, 1]]) :- draws(L, randseq(2, 2, L), S).
test(certain_and_impossible) :- maybe(1.0), \+ maybe(0.0), \+ maybe(0, 5).

:- end_tests(random).
