% Context modules: transparent predicates, @/2, and modules that come and go.

:- include('../support/texts').

:- module_transparent home:where/1, home:passed_on/1, home:all_items/1, home:add/1, home:run/1, home:changing/1.
:- dynamic home:changing/1.

home:(where(Module) :- context_module(Module)).
home:(passed_on(Module) :- helper, where(Module)).
home:(all_items(Items) :- findall(Item, item(Item), Items)).
home:(add(Fact) :- assertz(Fact)).
home:(run(Goal) :- Goal).
home:(opaque(Module) :- where(Module)).
home:helper.
home:item(home).
away:item(away).

:- meta_predicate argument(:, -).
argument(Argument, Argument).

:- begin_tests(context_modules).

test(a_qualifier_is_the_context, M == home) :- home:where(M).
test(at_gives_the_context, M == away) :- @(home:where(M), away).
test(the_context_is_passed_on, M == away) :- @(home:passed_on(M), away).
test(a_plain_predicate_is_its_own_context, M == home) :- @(home:opaque(M), away).
test(meta_arguments_are_found_in_the_context, L == [away]) :- @(home:all_items(L), away).
test(a_variable_goal_is_found_in_the_context, X == away) :- @(home:run(item(X)), away).
test(a_builtin_takes_the_context) :- @(home:add(added), away), away:added, \+ current_predicate(home:added/0).
test(at_covers_a_conjunction, M-X == away-home) :- @(home:(where(M), item(X)), away).
test(at_qualifies_meta_arguments, A == away:x) :- @(argument(x, A), away).
test(at_needs_a_module, error(type_error(module, 1))) :- @(true, 1).
test(an_unknown_predicate_is_named_by_its_home, error(existence_error(procedure, home:nothing/0))) :-
    @(home:nothing, away).
test(an_importer_is_the_context, M == user) :-
    load(lent, ":- module(lent, [caller/1]). :- module_transparent caller/1. caller(M) :- context_module(M)."),
    user:caller(M).
test(callers_follow_a_change, Ms == [away, fixed]) :-
    assertz(home:(changing(M) :- context_module(M))),
    @(home:changing(away), away),
    assertz(home:changing(fixed)),
    findall(M, @(home:changing(M), away), Ms).
test(the_property) :- predicate_property(home:where(_), transparent), \+ predicate_property(home:helper, transparent).
test(views_are_not_listed, fail) :- @(home:helper, away), current_module(M), sub_atom(M, _, _, _, @).

test(qualifiers_are_reduced, all(A == [c:x, c:x, c:x])) :-
    member(Given, [c:x, b:c:x, a:b:c:x]), argument(Given, A).
test(a_qualifier_behind_a_variable_is_reduced, A == c:x) :- Given = b:Inner, Inner = c:x, argument(Given, A).
test(an_unbound_qualifier_stays, A == M:c:x) :- argument(a:M:c:x, A).

test(set_module_base, X == away) :- set_module(heir:base(away)), heir:item(X).
test(set_module_refuses_a_cycle, error(permission_error(add_import, module, child))) :-
    set_module(child:base(elder)), set_module(elder:base(child)).
test(set_module_class, C == test) :- set_module(classed:class(test)), module_property(classed, class(C)).
test(set_module_checks_the_class, error(domain_error(module_class, x))) :- set_module(m:class(x)).

test(a_temporary_module_is_emptied, all(X == [1, 2])) :-
    in_temporary_module(M, ( assertz(n(1)), assertz(n(2)), op(200, xfx, M:(<+>)) ), M:n(X)),
    (   X == 2
    ->  \+ current_module(M), \+ current_op(_, _, M:(<+>))
    ;   module_property(M, class(temporary))
    ).
test(a_temporary_module_starts_afresh, Lists == [[1], [2]]) :-
    findall(L, ( member(N, [1, 2]), in_temporary_module(M, assertz(n(N)), findall(X, M:n(X), L)) ), Lists).
test(a_temporary_module_forgets_its_files, fail) :-
    in_temporary_module(M, load(passing, "p.", [module(M)]), M:p), source_file(passing).
test(a_module_in_use_cannot_be_temporary, error(permission_error(make_temporary, module, home))) :-
    in_temporary_module(home, true, true).

test(current_predicate_finds_a_builtin_by_name, Arities == [1, 2]) :-
    current_predicate(succ/2), current_predicate(_, atom_length(_, _)), current_predicate(copy_term/3),
    findall(Arity, current_predicate(write/Arity), Arities).
test(current_predicate_does_not_list_builtins, fail) :- current_predicate(Name/2), Name == succ.
test(current_predicate_leaves_out_libraries, fail) :- current_predicate(sumlist/2).

:- end_tests(context_modules).
