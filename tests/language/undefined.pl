% The hook user:exception/3.

user:exception(undefined_predicate, made/1, retry) :- assertz(user:made(1)).
user:exception(undefined_predicate, other:made/2, retry) :- assertz(other:made(1, 2)).
user:exception(undefined_predicate, failing/0, fail).
user:exception(undefined_predicate, never_made/0, retry).
user:exception(undefined_predicate, circular/0, retry) :- circular.
user:exception(undefined_global_variable, counter, retry) :- nb_setval(counter, 0).
user:exception(undefined_global_variable, absent, fail).

compiled(X) :- made(X).

:- begin_tests(undefined).

test(retry, X == 1) :- compiled(X).
test(retry_in_a_module, X == 2) :- Goal = made(1, X), other:Goal.
test(fail, fail) :- user:failing.
test(no_answer, error(existence_error(procedure, unheard_of/0))) :- user:unheard_of.
test(retry_without_a_definition, error(existence_error(procedure, never_made/0))) :- user:never_made.
test(a_hook_that_needs_itself, error(existence_error(procedure, circular/0))) :- user:circular.
test(global, X == 0) :- b_getval(counter, X).
test(global_fails, fail) :- nb_getval(absent, _).
test(global_with_no_answer, error(existence_error(variable, missing))) :- nb_getval(missing, _).

:- end_tests(undefined).
