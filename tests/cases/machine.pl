% What the machine guarantees to every program.
:- discontiguous(case/1).
:- dynamic(fact/1).

say(X) :- writeq(X), nl.
nest(0, T, T) :- !.
nest(N, T0, T) :- M is N - 1, nest(M, s(T0, x), T).
len([], 0).
len([_|T], N) :- len(T, M), N is M + 1.
spin(0, _) :- !.
spin(N, _) :- M is N - 1, spin(M, f(M, [a, b, c], 1.5)).
branchy(N) :- ( N =:= 0 -> true ; M is N - 1, branchy(M) ).
guarded(N) :- N > 0, M is N - 1, guarded(M).
guarded(N) :- N =< 0.
by_call(0) :- !.
by_call(N) :- M is N - 1, G = by_call(M), call(G).
caught(0) :- !.
caught(N) :- catch(M is N - 1, _, true), caught(M).
second(_, []).
second(K, [_|T]) :- second(K, T).
mint(0) :- !.
mint(N) :- atom_concat(key_, N, _), M is N - 1, mint(M).
grow(L) :- grow([x|L]), L = [].
share(0, T, T) :- !.
share(N, T0, T) :- M is N - 1, share(M, t(T0, T0), T).
deterministic(G) :- call_cleanup(G, Done = true), ( Done == true -> say(det) ; say(choicepoint) ).

case(deep_recursion) :- length(L, 3000000), len(L, N), say(N).
%> 3000000
case(deep_terms) :-
    nest(1000000, z, A), copy_term(A, B), A == B, A = B, compare(O, A, B), ground(A),
    findall(A, true, [C]), assertz(fact(C)), fact(D), garbage_collect, D == A, say(O).
%> =
case(deep_terms_print_and_read_back) :-
    nest(200000, z, A), term_to_atom(A, Text), term_to_atom(B, Text), A == B, atom_length(Text, N), say(N).
%> 1000001
case(shared_subterms_stay_shared) :-
    share(200, _, A), copy_term(A, B), A = B, A == B, term_variables(A, [_]), findall(A, true, [C]), C = A, say(ok).
%> ok
case(last_call_with_garbage) :- spin(20000000, none), say(done).
%> done
%! memory 48
case(last_call_in_a_branch) :- branchy(20000000), say(done).
%> done
%! memory 48
case(last_call_through_call) :- by_call(5000000), say(done).
%> done
%! memory 48
case(catch_leaves_nothing_behind) :- caught(5000000), say(done).
%> done
%! memory 48
case(exclusive_guards_leave_no_choicepoint) :- guarded(10000000), say(done).
%> done
%! memory 48
case(second_argument_is_indexed) :- deterministic(second(_, [a, b])).
%> det
case(unused_atoms_are_collected) :- mint(5000000), say(done).
%> done
%! memory 64
case(retracted_clauses_are_collected) :-
    forall(between(1, 3000000, I), ( assertz(fact(f(I))), retract(fact(f(I))) )), say(done).
%> done
%! memory 64
case(logical_update_view) :-
    assertz(fact(1)), assertz(fact(2)), forall(fact(X), ( Y is X + 10, assertz(fact(Y)) )), findall(Z, fact(Z), Zs), say(Zs).
%> [1,2,11,12]
case(nb_setarg_survives_backtracking) :-
    S = s([]), ( between(1, 3, I), arg(1, S, L), nb_setarg(1, S, [n(I)|L]), fail ; length(_, 500), garbage_collect, say(S) ).
%> s([n(3),n(2),n(1)])
case(nb_setarg_in_constant_space) :-
    S = s(none), forall(between(1, 5000000, I), nb_setarg(1, S, p(I, [I]))), say(S).
%> s(p(5000000,[5000000]))
%! memory 48
case(setarg_is_undone) :- S = s(old), ( setarg(1, S, new), garbage_collect, fail ; say(S) ).
%> s(old)
case(wakeup_comes_before_the_cut) :- freeze(X, X > 1), ( member(X, [1, 2, 3]) -> say(X) ; say(none) ).
%> 2
case(integers_grow) :- X is 9223372036854775807 + 1, Y is X * X // X - 1, Z is -(-(2 ** 62)) * 4, say([X, Y, Z]).
%> [9223372036854775808,9223372036854775807,18446744073709551616]
case(running_out_of_memory_is_an_exception) :- catch(grow([]), error(resource_error(_), _), say(caught)), spin(9, none), say(alive).
%> caught
%> alive
%! memory 2600
