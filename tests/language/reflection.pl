% Declarations, and what a program can learn about its own predicates.

:- begin_tests(reflection).

:- public original/1.

original(1).
original(X) :- X = 2.

test(declarations_for_other_compilers_load) :- mode(original(+)), license(mit).
test(builtins_that_load_on_first_use_are_built_in, forall(member(Head, [copy_term(_, _, _), print_message(_, _), abort]))) :-
    predicate_property(Head, built_in).
test(builtins_that_load_on_first_use_are_no_library, error(existence_error(source_sink, library(hints)))) :-
    use_module(library(hints)).
test(source_file_of_a_predicate, Base == 'reflection.pl') :-
    source_file(original(_), File), file_base_name(File, Base).
test(rules_come_whole, all(R =@= [original(1), (original(X) :- X = 2)])) :- rule(original(_), R).
test(clauses_are_copied, all(X == [1, 2])) :- copy_predicate_clauses(original/1, copied/1), Goal = copied(X), Goal.
test(default_modules, all(M == [user, system])) :- default_module(user, M).
test(dynamic_with_options) :- dynamic([own/1], [thread(local)]), predicate_property(own(_), thread_local).
test(hints_are_checked, error(type_error(predicate_indicator, original))) :- det(original).

:- end_tests(reflection).

:- begin_tests(clause_counts).

:- dynamic mixed/1, wide/2.

mixed(1).
mixed(X) :- X > 1.

test(rules_are_counted, N == 1) :- predicate_property(mixed(_), number_of_rules(N)).
test(rule_by_reference, Rule == mixed(1)) :- nth_clause(mixed(_), 1, Reference), rule(mixed(_), Rule, Reference).
test(index_is_shown_once_built, Indexes == [single(2)-hash(100)]) :-
    forall(between(1, 100, N), assertz(wide(a, N))),
    \+ predicate_property(wide(_, _), indexed(_)),
    wide(_, 50),
    predicate_property(wide(_, _), indexed(Indexes)).

:- end_tests(clause_counts).
