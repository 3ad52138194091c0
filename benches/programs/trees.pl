% Inserts 300,000 keys into a persistent search tree: a growing live set and much garbage.
%> 300000
%>> 3000000
main :- run(300000).
larger :- run(3000000).

run(Size) :-
    keys(Size, Step, Prime),
    fill(Size, Step, Prime, leaf, Tree), size(Tree, 0, N), print(N), nl.

% The step is about the same fraction of each prime, so that the two trees are as well balanced.
keys(300000, 611953, 1000003).
keys(3000000, 6119530, 10000019).

fill(0, _, _, Tree, Tree) :- !.
fill(I, Step, Prime, Tree0, Tree) :-
    Key is (I * Step) mod Prime, insert(Tree0, Key, Tree1), J is I - 1, fill(J, Step, Prime, Tree1, Tree).

insert(leaf, K, node(leaf, K, leaf)).
insert(node(L, K0, R), K, Tree) :-
    (   K < K0 -> Tree = node(L1, K0, R), insert(L, K, L1)
    ;   K > K0 -> Tree = node(L, K0, R1), insert(R, K, R1)
    ;   Tree = node(L, K0, R)
    ).

size(leaf, N, N).
size(node(L, _, R), N0, N) :- N1 is N0 + 1, size(L, N1, N2), size(R, N2, N).
