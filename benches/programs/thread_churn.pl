% Fifty thousand short threads, started and joined a hundred at a time.
%> done

main :-
    forall(between(1, 500, _), batch),
    print(done),
    nl.

batch :-
    findall(Id, ( between(1, 100, N), thread_create(succ(N, _), Id) ), Ids),
    maplist(thread_join, Ids).
