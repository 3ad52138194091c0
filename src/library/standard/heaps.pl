% Priority queues as pairing heaps; the least priority in the standard order comes
% first. A heap is heap(Tree, Size), and a tree is `nil` or t(Key, Priority, Trees).
:- module(heaps,
          [ empty_heap/1, singleton_heap/3, is_heap/1, heap_size/2, add_to_heap/4,
            get_from_heap/4, delete_from_heap/4, min_of_heap/3, min_of_heap/5,
            merge_heaps/3, list_to_heap/2, heap_to_list/2
          ]).

%!  empty_heap(?Heap) is semidet.
%   Heap has no entries.
empty_heap(heap(nil, 0)).

%!  singleton_heap(?Heap, ?Priority, ?Key) is semidet.
%   Heap has one entry.
singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

%!  heap_size(+Heap, -Size) is det.
%   Heap has Size entries.
heap_size(heap(_, Size), Size).

%!  is_heap(@Term) is semidet.
%   Term is a heap in which no entry lies below one of greater priority.
is_heap(Term) :-
    nonvar(Term),
    acyclic_term(Term),
    Term = heap(Tree, Size),
    (   Tree == nil
    ->  Size == 0
    ;   count_ordered(_, Tree, 0, Count),
        Size == Count
    ).

count_ordered(Above, Tree, Count0, Count) :-
    nonvar(Tree),
    Tree = t(_, Priority, Trees),
    (   Count0 =:= 0
    ->  true
    ;   Above @=< Priority
    ),
    is_list(Trees),
    Count1 is Count0 + 1,
    foldl(count_ordered(Priority), Trees, Count1, Count).

%!  add_to_heap(+Heap0, +Priority, ?Key, -Heap) is det.
%   Heap is Heap0 with one more entry. Takes constant time.
add_to_heap(heap(Tree0, Size0), Priority, Key, heap(Tree, Size)) :-
    meld(Tree0, t(Key, Priority, []), Tree),
    Size is Size0 + 1.

%!  merge_heaps(+Heap1, +Heap2, -Heap) is det.
%   Heap has the entries of both heaps. Takes constant time.
merge_heaps(heap(Tree1, Size1), heap(Tree2, Size2), heap(Tree, Size)) :-
    meld(Tree1, Tree2, Tree),
    Size is Size1 + Size2.

meld(First, Second, Tree) :-
    (   First = t(Key1, Priority1, Trees1)
    ->  (   Second = t(Key2, Priority2, Trees2)
        ->  (   Priority1 @< Priority2
            ->  Tree = t(Key1, Priority1, [Second|Trees1])
            ;   Tree = t(Key2, Priority2, [First|Trees2])
            )
        ;   Tree = First
        )
    ;   Tree = Second
    ).

%!  get_from_heap(+Heap0, ?Priority, ?Key, -Heap) is semidet.
%   Heap is Heap0 without its entry of least Priority.
get_from_heap(heap(t(Key, Priority, Trees), Size0), Priority, Key, heap(Tree, Size)) :-
    meld_in_pairs(Trees, Tree),
    Size is Size0 - 1.

meld_in_pairs([], nil).
meld_in_pairs([First|Trees], Tree) :-
    (   Trees = [Second|Rest]
    ->  meld(First, Second, Pair),
        meld_in_pairs(Rest, Others),
        meld(Pair, Others, Tree)
    ;   Tree = First
    ).

%!  delete_from_heap(+Heap0, ?Priority, +Key, -Heap) is semidet.
%   Heap is Heap0 without the first entry that unifies with Priority and Key.
delete_from_heap(Heap0, Priority, Key, Heap) :-
    get_from_heap(Heap0, Least, First, Rest),
    (   Priority-Key = Least-First
    ->  Heap = Rest
    ;   delete_from_heap(Rest, Priority, Key, Smaller),
        add_to_heap(Smaller, Least, First, Heap)
    ).

%!  min_of_heap(+Heap, ?Priority, ?Key) is semidet.
%   The entry of Heap with the least Priority.
min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

%!  min_of_heap(+Heap, ?Priority1, ?Key1, ?Priority2, ?Key2) is semidet.
%   The two entries of Heap with the least priorities.
min_of_heap(Heap, Priority1, Key1, Priority2, Key2) :-
    get_from_heap(Heap, Priority1, Key1, Rest),
    min_of_heap(Rest, Priority2, Key2).

%!  list_to_heap(+Pairs, -Heap) is det.
%   Heap has an entry for each Priority-Key in Pairs.
list_to_heap(Pairs, Heap) :-
    must_be(list, Pairs),
    foldl(add_pair, Pairs, heap(nil, 0), Heap).

add_pair(Priority-Key, Heap0, Heap) :-
    add_to_heap(Heap0, Priority, Key, Heap).

%!  heap_to_list(+Heap, -Pairs) is det.
%   Pairs holds Priority-Key for each entry of Heap, least priority first.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Later],
        heap_to_list(Rest, Later)
    ;   empty_heap(Heap),
        Pairs = []
    ).
