% Cyclic terms.
:- discontiguous(case/1).

say(X) :- \+ \+ ( numbervars(X, 0, _), print(X), nl ).
holds(G) :- ( \+ \+ G -> say(yes) ; say(no) ).
refused(G) :- catch(( G -> say(succeeded) ; say(failed) ), error(E, _), ( functor(E, F, _), say(F) )).
untied(T) :- term_decompose(T, Skeleton, Equations), say(Skeleton-Equations).
loop(X) :- X = f(f(f(X))).
loop(X) :- X = f(f(X)).
loop(X) :- X = f(f(f(X))).
least(Y) :- loop(X), term_canonical(X, Y).
ring(0, Tail, Tail) :- !.
ring(N, cell(K, Rest), Tail) :- K is N mod 3, M is N - 1, ring(M, Rest, Tail).
marked_ring(N, R) :- R = cell(mark, Rest), plain(N, Rest, R).
plain(0, Tail, Tail) :- !.
plain(N, cell(o, Rest), Tail) :- M is N - 1, plain(M, Rest, Tail).
share(0, T, T) :- !.
share(N, T0, T) :- M is N - 1, share(M, t(T0, T0), T).
cells(T, N) :- term_decompose(T, _, [_ = Body]), cells(Body, 0, N).
cells(T, N, N) :- var(T), !.
cells(cell(_, T), N0, N) :- N1 is N0 + 1, cells(T, N1, N).
lambda(X, G, Y) :- copy_term(X-G, Y-H), call(H).

case(equal_whatever_the_period) :- X = f(X), Y = f(f(Y)), Z = f(g(Z)), holds(X == Y), holds(X = Y), holds(X =@= Y), holds(X = Z).
%> yes
%> yes
%> yes
%> no
case(walks_end) :- X = f(X, A, g(B, X)), term_variables(X, Vs), holds(Vs == [A, B]), holds(ground(X)), holds(cyclic_term(X)), holds(acyclic_term(X)).
%> yes
%> no
%> yes
%> no
case(occurs_check) :- holds(unify_with_occurs_check(X, f(X))), Y = f(Y), Z = f(Z), holds(unify_with_occurs_check(Y, Z)).
%> no
%> yes
case(equal_terms_hash_alike) :- X = [a, b|X], Y = [a, b, a, b|Y], term_hash(X, H), term_hash(Y, K), holds(( integer(H), H == K )).
%> yes
case(decompose_reports_loops_only) :- X = f(f(f(X))), Y = g(_), untied(h(X, Y, Y)).
%> h(A,g(B),g(B))-[A=f(f(f(A)))]
case(decompose_leaves_acyclic_terms) :- T = p(Q, [1], Q), term_decompose(T, S, E), holds(S-E == T-[]).
%> yes
case(decompose_then_tie_again) :-
    A = n(B, A), B = m(A, B, _), term_decompose(A, S, Es), holds(acyclic_term(S-Es)), maplist(call, Es), holds(S == A).
%> yes
%> yes
case(copies_keep_their_shape) :-
    X = f(f(X)), copy_term(X, A), findall(X, true, [B]), engine_create(X, true, E), engine_next(E, C), maplist(untied, [A, B, C]).
%> A-[A=f(f(A))]
%> A-[A=f(f(A))]
%> A-[A=f(f(A))]
case(distinct_is_structural) :- forall(distinct(loop(X)), untied(X)).
%> A-[A=f(f(f(A)))]
%> A-[A=f(f(A))]
case(aggregate_is_structural) :- forall(aggregate(count, loop(X), N), ( untied(X), say(N) )).
%> A-[A=f(f(A))]
%> 1
%> A-[A=f(f(f(A)))]
%> 2
case(canonical_terms_coincide) :- forall(distinct(least(X)), untied(X)), forall(aggregate(count, least(_Y), N), say(N)).
%> A-[A=f(A)]
%> 3
case(canonical_rolls_up_a_prefix) :- X = [b, a|X], term_canonical([a, b, a|X], C), untied(C).
%> A-[A=[a,b|A]]
case(canonical_compare_is_an_order) :-
    A = s(B, 0), B = s(A, 1), canonical_compare(O1, A, B), canonical_compare(O2, B, A), msort([O1, O2], Os), say(Os),
    X = f(X), Y = f(f(Y)), canonical_compare(O3, X, Y), canonical_compare(O4, f(1), f(a)), say([O3, O4]).
%> [<,>]
%> [=,<]
case(sort_survives) :-
    findall(T, ( between(1, 300, I), J is I mod 7, K is I mod 5, T = s(s(T, J), K) ), Ts), msort(Ts, Sorted), length(Sorted, N), say(N).
%> 300
case(clear_refusals) :- X = 1 + X, L = [a|L], refused(_ is X), refused(length(L, _)), refused(atom_chars(_, L)), holds(is_list(L)).
%> type_error
%> type_error
%> type_error
%> no
case(written_form_reads_back) :-
    X = f(X, [1|X]), format(string(S), "~q", [X]), term_string(Y, S, [cycles(true)]), holds(X == Y).
%> yes
case(landins_knot_loops_within_a_budget) :-
    F = lambda(X, call(R, X)), R = F, call_with_inference_limit(call(F, 0), 100000, Result), say(Result).
%> inference_limit_exceeded
case(shared_terms_do_not_explode) :-
    Knot = k(Knot), share(200, Knot, T), term_decompose(T, _, Es), length(Es, N), term_canonical(T, C), holds(C == T), say(N).
%> yes
%> 1
case(canonical_form_of_a_million_cells) :-
    ring(999999, R, R), term_canonical(R, C), cells(C, N), marked_ring(999999, M), term_canonical(M, D), cells(D, K), say(N-K).
%> 3-1000000
