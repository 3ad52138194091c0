% Library predicates that are easily made quadratic. Each workload takes time in proportion to N.

:- use_module(library(dcg/basics)).

:- discontiguous size/2, workload/2.

size(unordered_sets, 30000).
workload(unordered_sets, N) :-
    numlist(1, N, Numbers),
    findall(Even, ( member(Number, Numbers), Even is 2 * Number ), Evens),
    intersection(Numbers, Evens, Common),
    union(Numbers, Evens, _),
    subtract(Numbers, Evens, _),
    subset(Common, Numbers).

size(del_vertices, 70000).
workload(del_vertices, N) :-
    findall(From-To, ( between(1, N, From), To is From + 1 ), Edges),
    vertices_edges_to_ugraph([], Edges, Graph),
    findall(Vertex, ( between(1, N, Vertex), Vertex mod 3 =:= 0 ), Unwanted),
    del_vertices(Graph, Unwanted, _).

size(shared_variables, 20000).
workload(shared_variables, N) :-
    length(Variables, N),
    sub_term_shared_variables(Variables, Variables-Variables, _).

size(free_variables, 30000).
workload(free_variables, N) :-
    length(Hidden, N),
    length(Free, N),
    free_variables(Hidden^goal(Hidden, Free), none, [], _).

size(sub_terms_of_a_cycle, 200000).
workload(sub_terms_of_a_cycle, N) :-
    numlist(1, N, Numbers),
    append(Numbers, Cycle, Cycle),
    forall(sub_term(_, Cycle), true).

size(foreach_with_a_large_goal, 90000).
workload(foreach_with_a_large_goal, N) :-
    functor(Array, array, N),
    foreach(between(1, N, Index), arg(Index, Array, Index)).

size(hexadecimal_digits, 100000).
workload(hexadecimal_digits, N) :-
    length(Codes, N),
    maplist(=(0'f), Codes),
    phrase(xinteger(_), Codes).
