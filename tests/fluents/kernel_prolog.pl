% Control that is built from sources, held to the builtins.

:- module(test_kernel_prolog, []).
:- use_module(library(fluents)).
:- include('../../examples/kernel_prolog.pl').

joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :-
    joined(Xs, Ys, Zs).

picked(X, [X|Xs], Xs).
picked(X, [Y|Xs], [Y|Ys]) :-
    picked(X, Xs, Ys).

permuted([], []).
permuted(Xs, [X|Ys]) :-
    picked(X, Xs, Rest),
    permuted(Rest, Ys).

added(z, N, N).
added(s(M), N, s(Sum)) :-
    added(M, N, Sum).

edge(a, b).
edge(a, c).
edge(b, d).
edge(c, d).

path(Node, Node, [Node]).
path(From, To, [From|Path]) :-
    edge(From, Next),
    path(Next, To, Path).

square(N, Square) :-
    between(1, 3, N),
    Square is N * N.

committed(X) :-
    edge(a, X),
    !.

goal(joined(_, _, [1, 2, 3])).
goal(joined([_], Tail, [_|Tail])).
goal(permuted([a, b, c], _)).
goal(added(_, _, s(s(z)))).
goal(path(a, _, _)).
goal(path(d, a, _)).
goal(( edge(a, X), edge(X, _) )).
goal(( edge(_, d) ; edge(a, _) )).
goal(square(_, _)).

% Own and Builtin have the same solutions, in the same order.
agree(Own, Builtin, Witness) :-
    findall(Witness, Own, Found),
    findall(Witness, Builtin, Expected),
    Found =@= Expected.

term(a).
term(one).
term(1.5).
term("text").
term([]).
term([1, 2]).
term(f(g(x), 2)).
term(f(X, _, X)).
term(_).

top(X) :-
    middle(X),
    last(X).

middle(1).
middle(2).

last(2).

:- begin_tests(kernel_prolog).

test(metacall_is_call, forall(goal(Goal))) :-
    agree(metacall(Goal), Goal, Goal).

test(unfold_solve_is_call, forall(goal(Goal))) :-
    agree(unfold_solve(Goal), Goal, Goal).

test(if_is_if_then_else, forall(goal(Goal))) :-
    agree(if(Goal, member(X, [1, 2]), X = else), ( Goal -> member(X, [1, 2]) ; X = else ), Goal-X).

test(kernel_once_is_once, forall(goal(Goal))) :-
    agree(kernel_once(Goal), once(Goal), Goal).

test(kernel_not_is_negation, forall(goal(Goal))) :-
    agree(kernel_not(Goal), \+ Goal, Goal).

test(kernel_findall_is_findall, forall(goal(Goal))) :-
    agree(kernel_findall(Goal, Goal, All), findall(Goal, Goal, All), Goal-All).

test(kernel_copy_term_is_copy_term, forall(term(Term))) :-
    agree(kernel_copy_term(Term, Copy), copy_term(Term, Copy), Term-Copy).

test(kernel_var_is_var, forall(term(Term))) :-
    agree(kernel_var(Term), var(Term), Term).

test(kernel_univ_is_univ, forall(( term(Term), ground(Term) ))) :-
    agree(kernel_univ(Term, Parts), Term =.. Parts, Parts),
    Term =.. Parts,
    agree(kernel_univ(Built, Parts), Built =.. Parts, Built).

test(a_step_puts_the_body_in_place_of_the_goal,
     Clauses =@= [(r(b, [b]) :- last), (r(To, [b|Path]) :- edge(b, N), path(N, To, Path), last)]) :-
    unfolder_source(test_kernel_prolog:(r(X, Y) :- true, path(b, X, Y), last), Source),
    source_list(Source, Clauses).

test(a_fact_has_no_steps, Clauses == []) :-
    unfolder_source((done :- true), Source),
    source_list(Source, Clauses).

test(a_library_predicate_is_run, Clauses == [(r([a, b]) :- true)]) :-
    unfolder_source((r(List) :- append([a], [b], List)), Source),
    source_list(Source, Clauses).

test(a_cut_cannot_be_unfolded, error(domain_error(cut_free_goal, !))) :-
    unfold_solve(committed(_)).

test(a_clause_held_by_an_engine_is_copied_at_each_use) :-
    assert_(twin(X, X), [], Engines),
    once(clause_(Engines, twin(1, 1), true)),
    once(clause_(Engines, twin(2, 2), true)).

test(a_linear_clause_is_used_up_by_a_lookup_that_does_not_match, fail) :-
    linear_assert(ticket(1), [], Engines),
    \+ clause_(Engines, ticket(2), _),
    clause_(Engines, ticket(1), _).

test(first_solution_wraps_the_outcome, A-B == the(a)-no) :-
    first_solution(X, member(X, [a, b]), A),
    first_solution(_, fail, B).

test(if_runs_one_branch_once, Output == "1else") :-
    with_output_to(string(Output),
                   ( if(member(X, [1, 2]), write(X), write(none)),
                     if(fail, write(then), write(else))
                   )).

test(metacall_gives_every_solution, Ps == [[]-[x], [x]-[]]) :-
    findall(A-B, metacall(joined(A, B, [x])), Ps).

test(a_step_gives_a_clause_for_each_match, Xs == [(top(1) :- last(1)), (top(2) :- last(2))]) :-
    unfolder_source((top(X) :- middle(X), last(X)), S),
    source_list(S, Xs).

test(unfolding_drops_the_branches_that_fail, Xs == [2]) :-
    findall(X, unfold_solve(top(X)), Xs).

test(a_linear_clause_is_used_once, First-Second == [2, 1]-[1]) :-
    assert_((p(1) :- true), [], Es0),
    linear_assert((p(2) :- true), Es0, Es),
    findall(X, clause_(Es, p(X), _), First),
    findall(X, clause_(Es, p(X), _), Second).

:- end_tests(kernel_prolog).
