% library(option).

:- begin_tests(option).

test(first_counts, fail) :- option(a(2), [a(1), a(2)]).
test(equation_form, X == 1) :- option(a(X), [b(0), a = 1]).
test(default_when_absent, X == 9) :- option(a(X), [b(0)], 9).
test(no_default_when_present, fail) :- option(a(9), [a(1)], 9).
test(select_leaves_the_rest, X-R == 1-[b(0)]) :- select_option(a(X), [b(0), a(1)], R).
test(merge_prefers_new, M == [a(2), b(1), c(3)]) :- merge_options([b(1), a = 2], [a(1), c(3)], M).
test(meta_options_qualify, L == [goal(m:g), size(1)]) :- meta_options(==(goal), m:[goal(g), size(1)], L).

test(dict_is_searched, X-Y == 1-d) :- option(a(X), _{a: 1}), option(b(Y), _{a: 1}, d).
test(dict_loses_the_option, R =@= _{b: 2}) :- select_option(a(1), _{a: 1, b: 2}, R).
test(dicts_merge_to_a_list, M == [a(1), b(2)]) :- merge_options(_{a: 1}, _{a: 3, b: 2}, M).
test(dict_from_a_list, D =@= _{a: 2, b: 1}) :- dict_options(D, [b(1), a = 2, b(3)]).
test(list_from_a_dict, L == [a(2), b(1)]) :- dict_options(_{b: 1, a: 2}, L).
test(dict_of_goals, D =@= _{a: m:g, b: h}) :- meta_options(==(a), m:_{a: g, b: h}, D).

:- end_tests(option).
