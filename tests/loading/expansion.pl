% Term and goal expansion.

:- include('../support/texts').

:- begin_tests(expansion, [cleanup(forall(member(File, [one, two, long]), unload_file(File)))]).

test(a_second_file_adds_to_the_hooks_of_user, Messages-Xs == []-[1, 2]) :-
    messages(( load(one, "term_expansion(one, numbered(1))."), load(two, "term_expansion(two, numbered(2)).") ), Messages),
    load(three, "one. two."),
    findall(X, numbered(X), Xs).
test(the_long_form_comes_first, X == long) :-
    load(long, "term_expansion(form, form(short)). term_expansion(form, P, form(long), P). form."),
    form(X).
test(a_term_hook_is_given_the_layout, X == term_position(73, 80, 73, 77, [78-79])) :-
    load(laid, ":- module(laid, []). term_expansion(laid(_), P, layout(P), _) :- true.   laid(a)."),
    laid:layout(X).
test(a_goal_hook_is_given_the_layout, X == 77-81) :-
    load(placed, ":- module(placed, []). goal_expansion(here, P, b_setval(at, P), _). p :- !,  here."),
    placed:p,
    b_getval(at, X).
test(layouts_pass_through, New == Layout) :-
    term_string(Clause, "a :- (b, c), \\+ d", [subterm_positions(Layout)]),
    setup_call_cleanup(assertz(user:goal_expansion(zzz, true), Hook), expand_term(Clause, Layout, _, New), erase(Hook)).
test(a_closure_stays_a_closure, Body == maplist(new(1), [])) :-
    load(c1, ":- module(c1, []). goal_expansion(old(A, X), new(A, X)). p :- maplist(old(1), [])."),
    clause(c1:p, Body).
test(a_closure_gets_a_wrapper, L == [3, 6]) :-
    load(c2, ":- module(c2, []). goal_expansion(times(N, X, Y), Y is N * X). p(N, L) :- maplist(times(N), [1, 2], L)."),
    c2:p(3, L).
test(a_wrapper_has_fresh_local_variables, L == [2, 3]) :-
    load(c3, ":- module(c3, []). goal_expansion(next(X, Y), (Z is X + 1, Y = Z)). p(L) :- maplist(next, [1, 2], L)."),
    c3:p(L).
test(a_declaration_counts_before_the_clauses) :-
    load(early, ":- module(early, []). goal_expansion(yes, true). :- meta_predicate run(0). p :- run(yes). run(G) :- G."),
    early:p.
test(a_conditional_gets_no_else_branch, all(X == [1, 2])) :-
    load(ite, ":- module(ite, []). goal_expansion(only(G), (G -> true)). p(X) :- only(X = 1) ; X = 2."),
    ite:p(X).
test(a_guard_is_expanded) :-
    load(g, ":- module(g, []). goal_expansion(always, true). p, always => always."),
    g:p.
test(hooks_are_inherited, X == 1) :-
    load(base, ":- module(base, []). goal_expansion(one(X), X = 1)."),
    load(derived, ":- module(derived, []). :- set_module(base(base)). p(X) :- one(X)."),
    derived:p(X).
test(a_qualified_goal_takes_the_hooks_of_its_module, Body == q1:(1 = 1)) :-
    load(q1, ":- module(q1, []). goal_expansion(one(X), X = 1)."),
    load(q2, ":- module(q2, []). goal_expansion(one(_), fail). p :- q1:one(1)."),
    clause(q2:p, Body).
test(a_condition_is_expanded) :-
    load(cond, ":- module(cond, []). goal_expansion(yes, true). :- if(yes). taken. :- endif."),
    cond:taken.
test(a_source_location_is_dropped) :-
    load(sl, ":- module(sl, []). term_expansion(a, '$source_location'(f, 1):(b :- true)). a."),
    sl:b.
test(variable_properties, Found == [false-false, true-false, true-true, true-false]) :-
    load(vp, ":- module(vp, []). :- dynamic seen/1.
              goal_expansion(v(X), true) :-
                  var_property(X, fresh(F)), var_property(X, singleton(S)), assertz(seen(F-S)).
              p(A) :- v(A), v(B), atom(B), v(_), ( atom(C) ; v(C) )."),
    findall(X, vp:seen(X), Found).

:- end_tests(expansion).
