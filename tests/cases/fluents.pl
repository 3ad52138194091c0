% Sources, sinks and Kernel Prolog.
:- use_module(library(fluents)).
:- discontiguous(case/1).
:- dynamic(kept/1).

say(X) :- writeq(X), nl.
all(S) :- source_list(S, Xs), say(Xs).
some(N, S) :- length(Rs, N), maplist(get(S), Rs), say(Rs).
joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).
top(X) :- middle(X), last(X).
middle(1). middle(2).
last(2).
costly(X) :- say(computing), member(X, [1, 2]).

case(get_wraps_answers) :- answer_source(X, member(X, [a, no]), S), some(4, S).
%> [the(a),the(no),no,no]
case(stop) :- answer_source(X, between(1, inf, X), S), some(1, S), stop(S), some(1, S).
%> [the(1)]
%> [no]
case(backtracking_stops_a_fluent) :-
    ( answer_source(X, between(1, inf, X), S), assertz(kept(S)), fail ; kept(T), some(1, T) ).
%> [no]
case(persistent_fluent_survives) :-
    ( answer_source(X, between(1, inf, X), S), set_persistent(S, yes), assertz(kept(S)), fail ; kept(T), some(2, T) ).
%> [the(1),the(2)]
case(a_cut_does_not_stop_a_fluent) :- once(list_source([a, b], S)), garbage_collect, all(S).
%> [a,b]
case(first_solution) :- first_solution(X, member(X, [a, b]), A), first_solution(_, fail, B), say(A-B).
%> the(a)-no
case(if) :- if(member(X, [1, 2]), say(X), say(none)), if(fail, say(then), say(else)).
%> 1
%> else
case(metacall) :- findall(A-B, metacall(joined(A, B, [x])), Ps), say(Ps).
%> [[]-[x],[x]-[]]
case(one_unfolding_step) :- unfolder_source((top(X) :- middle(X), last(X)), S), all(S).
%> [(top(1):-last(1)),(top(2):-last(2))]
case(unfold_solve) :- findall(X, unfold_solve(top(X)), Xs), say(Xs).
%> [2]
case(univ_through_sources) :- term_source(f(a, 1), S), all(S), list_source([g, b, 2], L), source_term(L, T), say(T).
%> [f,a,1]
%> g(b,2)
case(integer_source) :- integer_source(4, 2, 1, 1, S), all(S), integer_source(0, 1, 10, 5, T), some(2, T).
%> [1,3,7,15]
%> [the(10),the(15)]
case(append_and_reverse) :- list_source([a], A), list_source([b, c], B), append_sources(A, B, C), reverse_source(C, R), all(R).
%> [c,b,a]
case(compose) :- list_source([a, b], A), list_source([1, 2], B), compose_sources(A, B, C), source_list(C, Ps), msort(Ps, Qs), say(Qs).
%> [a-1,a-2,b-1,b-2]
case(merge_and_loop) :-
    list_source([a, b, c], A), list_source([1], B), list_source([x, y], C), merge_sources([A, B, C], M), all(M),
    list_source([p, q], D), source_loop(D, L), some(3, L).
%> [a,1,x,b,y,c]
%> [the(p),the(q),the(p)]
case(split_source) :- answer_source(X, costly(X), S), split_source(S, A, B), all(A), all(B).
%> computing
%> [1,2]
%> [1,2]
case(discharge_into_sinks) :-
    list_source([a, f(b)], S), term_collector(K), discharge(S, K), put(K, c), collect(K, Xs), say(Xs),
    list_source([ab, 1], T), string_sink(W), discharge(T, W), collect(W, Text), say(Text).
%> [a,f(b),c]
%> "ab1"
case(readers_and_writers) :-
    tmp_file(case, F), clause_file_writer(F, W), put(W, likes('Ann', [1])), put(W, (a :- b)), stop(W),
    file_clause_reader(F, R), all(R), delete_file(F), string_char_reader("hi", C), all(C).
%> [likes('Ann',[1]),(a:-b)]
%> [104,105]
case(databases_are_separate) :-
    new_db(A), new_db(B), db_add(A, p(1)), db_add(A, p(2)), db_add(A, q(3)), db_add(B, p(9)),
    db_remove(A, p(_), R), db_remove(B, q(_), N), db_collect(A, p(_), Ps), say([R, N, Ps]), db_source(A, S), all(S).
%> [the(p(1)),no,[p(2)]]
%> [p(2),q(3)]
case(clauses_held_by_engines) :-
    assert_((p(1) :- true), [], Es0), linear_assert((p(2) :- true), Es0, Es),
    findall(X, clause_(Es, p(X), _), First), findall(X, clause_(Es, p(X), _), Second), say(First-Second).
%> [2,1]-[1]
case(lazy_list_is_shared) :-
    answer_source(X, costly(X), S), source_lazy_list(S, L), findall(A-B, ( lazy_element_of(L, A), lazy_element_of(L, B) ), Ps),
    lazy_tail(L, T), lazy_head(T, H), say(Ps/H).
%> computing
%> [1-1,1-2,2-1,2-2]/2
case(memo_call_runs_each_variant_once) :- findall(A-B, ( memo_call(costly(A)), memo_call(costly(B)) ), Ps), say(Ps).
%> computing
%> [1-1,1-2,2-1,2-2]
case(multi_variable) :- def(V, 1), set(V, 2), ( set(V, 3), val(V, A), say(A), fail ; val(V, B), say(B) ).
%> 3
%> 2
case(two_grammar_streams) :-
    dcg_def(In, [a, b, c]), dcg_def(Out, Made), dcg_connect(In, X), dcg_connect(In, Y),
    dcg_connect(Out, Y), dcg_connect(Out, X), dcg_val(Out, []), dcg_val(In, Left), say(Made-Left).
%> [b,a]-[c]
case(constraint_store) :-
    constraint_store(S), put(S, dif(X, a)), put(S, dif(Y, b)), Y = c, collect(S, Pending),
    ( Pending == [dif(X, a)], \+ X = a -> say(ok) ; say(Pending) ).
%> ok
case(generators_are_sources) :- lazy_streams:nat(N), lazy_streams:take(2, N, T), some(3, T), list_source([z], S), lazy_streams:ask(S, Z), say(Z).
%> [the(0),the(1),no]
%> z
