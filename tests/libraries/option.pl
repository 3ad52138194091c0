% library(option).

:- begin_tests(option).

test(first_counts, fail) :- option(a(2), [a(1), a(2)]).
test(equation_form, X == 1) :- option(a(X), [b(0), a = 1]).
test(default_when_absent, X == 9) :- option(a(X), [b(0)], 9).
test(no_default_when_present, fail) :- option(a(9), [a(1)], 9).
test(select_leaves_the_rest, X-R == 1-[b(0)]) :- select_option(a(X), [b(0), a(1)], R).
test(merge_prefers_new, M == [a(2), b(1), c(3)]) :- merge_options([b(1), a = 2], [a(1), c(3)], M).
test(meta_options_qualify, L == [goal(m:g), size(1)]) :- meta_options(==(goal), m:[goal(g), size(1)], L).

:- end_tests(option).
