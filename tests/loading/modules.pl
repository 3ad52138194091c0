% Modules: separate names, qualification, inheritance and meta-arguments.

:- begin_tests(modules).

:- meta_predicate module_of(:, -), run(0), run_with(1, ?).

module_of(Qualified, Module) :- strip_module(Qualified, Module, _).
run(Goal) :- call(Goal).
run_with(Closure, X) :- call(Closure, X).

north:place(pole).
south:place(cape).
north:(described(X) :- place(X)).
(south:borrowed(X) :- local(X)).

local(here).

bracketed(Term, _) :- format("<~w>", [Term]).

load(Name, Text) :-
    setup_call_cleanup(open_string(Text, In), load_files(Name, [stream(In)]), close(In)).

test(names_are_separate, X-Y == pole-cape) :- north:place(X), south:place(Y).
test(module_may_be_bound_late, X == cape) :- Module = south, Module:place(X).
test(innermost_module_wins, X == cape) :- north:south:place(X).
test(module_covers_control, X-Y == pole-pole) :- north:( place(X), \+ place(cape), once(place(Y)) ).
test(qualified_clause_runs_in_its_module, X == pole) :- north:described(X).
test(qualified_head_keeps_the_body_here, X == here) :- south:borrowed(X).
test(other_modules_are_not_searched, error(existence_error(procedure, north:local/1))) :-
    Goal = local(_), north:Goal.
test(unbound_module, error(instantiation_error)) :- run(_:place(_)).
test(user_is_inherited, X == 1) :-
    assertz(user:shared_with_all(1), Reference), Goal = shared_with_all(X), north:Goal, erase(Reference).
test(meta_argument_gets_the_caller, M == plunit_modules) :- module_of(x, M).
test(meta_argument_keeps_its_module, M == north) :- module_of(north:x, M).
test(goal_argument_runs_in_its_module, X == pole) :- run(north:place(X)).
test(closure_runs_in_its_module, X == cape) :- run_with(south:place, X).
test(library_calls_back_into_the_caller, L == [here]) :- length(L, 1), maplist(local, L).
test(builtin_takes_the_named_module, L == [pole]) :- north:findall(X, place(X), L).
test(assert_goes_to_the_named_module) :-
    east:assertz(added(1)), current_predicate(east:added/1), \+ current_predicate(added/1).
test(current_module_knows_used_modules) :- current_module(north), \+ current_module(nowhere_at_all).
test(exports_are_imported_and_the_rest_is_hidden, X == 1) :-
    load(visible, ":- module(visible, [shown/1]). shown(X) :- hidden(X). hidden(1)."),
    run(shown(X)),
    predicate_property(shown(_), imported_from(visible)),
    \+ current_predicate(hidden/1).
test(library_makes_way_for_a_module_of_its_name, Own-Size == mine-0) :-
    load(own_heaps, ":- module(heaps, []). empty_heap(mine). own(X) :- empty_heap(X)."),
    Library = ( empty_heap(Heap), heap_size(Heap, Size) ), call(Library),
    Goal = own(Own), heaps:Goal.
test(own_definition_beats_the_library, Own-Library == mine-[a, b]) :-
    load(own_append, ":- module(own_append, []). append(_, _, mine).
                      both(A, B) :- append([], [], A), append([[a], [b]], B)."),
    run(own_append:both(Own, Library)).
test(own_definition_beats_a_builtin_outside_iso, X == mine) :-
    load(own_between, ":- module(own_between, []). first(X) :- between(1, 2, X). between(_, _, mine)."),
    run(own_between:first(X)).
test(two_modules_cannot_supply_one_name, Error-X-Y == permission_error(import, procedure, late:clash/1)-early-late) :-
    load(importer:early, ":- module(early, [clash/1]). clash(early)."),
    catch(load(importer:late, ":- module(late, [clash/1, other/1]). clash(late). other(late)."), error(Error, _), true),
    run(importer:(clash(X), other(Y))).
test(an_import_from_the_program_beats_one_from_a_library, X-Y == mine-mine) :-
    use_module(library_first:library(lists)),
    load(library_first:own_last, ":- module(own_last, [last/2]). last(_, mine)."),
    load(library_last:own_sum, ":- module(own_sum, [sum_list/2]). sum_list(_, mine)."),
    use_module(library_last:library(lists)),
    run(library_first:last([a], X)),
    run(library_last:sum_list([1], Y)).
test(a_module_may_have_the_name_of_a_file_of_builtins, X == 1) :-
    det(local/1),
    load(hints, ":- module(hints, [hint/1]). hint(1)."),
    run(hint(X)).
test(a_portray_goal_runs_in_the_calling_module, S-T == "<1>"-"<2>") :-
    with_output_to(string(S), write_term(1, [portray_goal(bracketed)])),
    term_string(2, T, [portray_goal(bracketed)]).

test(asserted_names_are_separate, A-B == 1-2) :-
    assertz(one:who(1)), assertz(two:who(2)), one:who(A), M = two, M:who(B).

:- end_tests(modules).
