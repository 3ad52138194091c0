% library(apply_macros).
:- use_module(library(apply_macros)).

:- begin_tests(apply_macros).

letter(X) --> [X].

test(named_rule_is_called_directly, G == m:letter(X, L, [])) :- expand_goal(phrase(m:letter(X), L), G).
test(other_bodies_are_left, [forall(member(Body, [_, [a], "a", (a, !), {b}])), fail]) :- expand_phrase(phrase(Body, _), _).
test(expanded_call_runs, X-R == a-[b]) :- phrase(letter(X), [a, b], R).
test(non_list_is_still_an_error, error(type_error(list, a))) :- phrase(letter(_), a).

:- end_tests(apply_macros).
