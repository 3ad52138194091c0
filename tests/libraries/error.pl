% library(error).

:- multifile error:has_type/2.

error:has_type(even_integer, X) :- integer(X), X mod 2 =:= 0.

:- begin_tests(error).

example(atom, a, 1).
example(boolean, true, yes).
example(callable, f(x), 1).
example(char, a, ab).
example(nonneg, 0, -1).
example(positive_integer, 1, 0).
example(between(1, 3), 3, 4).
example(between(0.0, 1.0), 1, 1.5).
example(oneof([a, b]), b, c).
example(list, [a], [a|b]).
example(pair, a-b, a).
example(text, "s", 1).
example(even_integer, 2, 3).

test(accepts, forall(example(Type, Good, _))) :- must_be(Type, Good).
test(refuses, [forall(example(Type, _, Bad)), error(type_error(Type, Bad))]) :- must_be(Type, Bad).
test(unbound, [forall(example(Type, _, _)), error(instantiation_error)]) :- must_be(Type, _).
test(is_of_type_only_fails, [forall(example(Type, _, Bad)), fail]) :- is_of_type(Type, Bad).
test(partial_list, error(instantiation_error)) :- must_be(list, [a|_]).
test(element_is_blamed, error(type_error(integer, a))) :- must_be(list(integer), [1, a]).
test(bound_variable, error(uninstantiation_error(a))) :- must_be(var, a).
test(unknown_type, error(existence_error(type, colour))) :- must_be(colour, red).

test(zero_is_not_positive, error(type_error(positive_integer, 0))) :- must_be(positive_integer, 0).

test(dict_is_a_type, error(type_error(dict, a))) :- must_be(dict, _{a: 1}), must_be(dict, a).

test(has_type_accepts, forall(example(Type, Good, _))) :- once(error:has_type(Type, Good)).
test(has_type_refuses, [forall(example(Type, _, Bad)), fail]) :- error:has_type(Type, Bad).

:- end_tests(error).
