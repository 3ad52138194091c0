% Splits text into words, and counts them by sorting and in an association list.
%> 333-333
main :-
    findall(Word, ( between(1, 20000, N), K is N * N * N mod 997, format(atom(Word), "Word~d", [K]) ), Words),
    atomic_list_concat(Words, ' ', Text),
    forall(between(1, 9, _), counts(Text, _)),
    counts(Text, Counts),
    print(Counts),
    nl.

counts(Text, BySorting-ByTree) :-
    atomic_list_concat(Words, ' ', Text),
    maplist(downcase_atom, Words, Lower),
    msort(Lower, Sorted),
    clumped(Sorted, Pairs),
    length(Pairs, BySorting),
    empty_assoc(Empty),
    foldl(count, Lower, Empty, Tree),
    assoc_to_keys(Tree, Keys),
    length(Keys, ByTree).

count(Word, Tree0, Tree) :-
    (   get_assoc(Word, Tree0, Count0)
    ->  Count is Count0 + 1
    ;   Count = 1
    ),
    put_assoc(Word, Tree0, Count, Tree).
