% Everyday list predicates. Each recursion runs on the list in its first
% argument, often one element ahead, so that the last answer leaves no choicepoint.
:- module(lists,
          [ append/2, append/3, clumped/2, delete/3, flatten/2, last/2, member/2,
            nextto/3, nth0/3, nth0/4, nth1/3, nth1/4, numlist/3, permutation/2,
            prefix/2, proper_length/2, reverse/2, same_length/2, select/3,
            select/4, selectchk/3, selectchk/4, subseq/3,
            intersection/3, is_set/1, list_to_set/2, subset/2, subtract/3, union/3,
            max_list/2, max_member/2, max_member/3, min_list/2, min_member/2,
            min_member/3, sum_list/2, sumlist/2
          ]).

:- meta_predicate
    max_member(2, -, +),
    min_member(2, -, +).

:- include(lists/sets).
:- include(lists/totals).

%!  member(?Element, ?List) is nondet.
%   Element is in List. The last element leaves no choicepoint.
member(Element, [First|Rest]) :-
    member_from(Rest, Element, First).

member_from(_, Element, Element).
member_from([Next|Rest], Element, _) :-
    member_from(Rest, Element, Next).

%!  append(?Front, ?Back, ?List) is nondet.
%   List is Front followed by Back.
append([], List, List).
append([Element|Front], Back, [Element|List]) :-
    append(Front, Back, List).

%!  append(+Lists, ?List) is nondet.
%   List is the lists in Lists, one after the other.
append(Lists, List) :-
    must_be(list, Lists),
    append_all(Lists, List).

append_all([], []).
append_all([First|Lists], List) :-
    append(First, Rest, List),
    append_all(Lists, Rest).

%!  prefix(?Prefix, ?List) is nondet.
%   List starts with Prefix.
prefix(Prefix, List) :-
    append(Prefix, _, List).

%!  select(?Element, ?List, ?Rest) is nondet.
%   Rest is List without one occurrence of Element.
select(Element, [First|Tail], Rest) :-
    select_from(Tail, First, Element, Rest).

select_from(Tail, Element, Element, Tail).
select_from([Next|Tail], Skipped, Element, [Skipped|Rest]) :-
    select_from(Tail, Next, Element, Rest).

%!  selectchk(+Element, +List, -Rest) is semidet.
%   Rest is List without the first element that unifies with Element.
selectchk(Element, List, Rest) :-
    select(Element, List, Remaining),
    !,
    Rest = Remaining.

%!  select(?Old, ?OldList, ?New, ?NewList) is nondet.
%   NewList is OldList with New in the place of one occurrence of Old.
select(Old, OldList, New, NewList) :-
    replace_one(OldList, Old, New, NewList).

replace_one([Old|Tail], Old, New, [New|Tail]).
replace_one([Kept|OldTail], Old, New, [Kept|NewTail]) :-
    replace_one(OldTail, Old, New, NewTail).

%!  selectchk(?Old, ?OldList, ?New, ?NewList) is semidet.
%   The first solution of select/4.
selectchk(Old, OldList, New, NewList) :-
    replace_one(OldList, Old, New, NewList),
    !.

%!  nextto(?First, ?Second, ?List) is nondet.
%   Second comes right after First in List.
nextto(First, Second, [First, Second|_]).
nextto(First, Second, [_|List]) :-
    nextto(First, Second, List).

%!  delete(+List, @Pattern, -Rest) is det.
%   Rest is List without the elements that unify with Pattern. Binds neither.
delete([], _, []).
delete([Element|List], Pattern, Rest) :-
    (   Element \= Pattern
    ->  Rest = [Element|Tail],
        delete(List, Pattern, Tail)
    ;   delete(List, Pattern, Rest)
    ).

%!  nth0(?Index, ?List, ?Element) is nondet.
%   Element is at position Index of List, counting from 0.
nth0(Index, List, Element) :-
    nth(Index, 0, List, Element).

%!  nth1(?Index, ?List, ?Element) is nondet.
%   Element is at position Index of List, counting from 1.
nth1(Index, List, Element) :-
    nth(Index, 1, List, Element).

nth(Index, Base, List, Element) :-
    (   integer(Index)
    ->  Skip is Index - Base,
        Skip >= 0,
        element_after(Skip, List, Element)
    ;   var(Index)
    ->  List = [First|Rest],
        numbered_member(Rest, First, Element, Base, Index)
    ;   type_error(integer, Index)
    ).

% '$skip_elements'/4 stops at the open end of a partial or lazy list, which unification then extends.
element_after(Skip, List, Element) :-
    '$skip_elements'(Skip, List, Left, [First|Rest]),
    (   Left =:= 0
    ->  Element = First
    ;   Fewer is Left - 1,
        element_after(Fewer, Rest, Element)
    ).

numbered_member(_, Element, Element, Index, Index).
numbered_member([Next|Rest], _, Element, Here, Index) :-
    There is Here + 1,
    numbered_member(Rest, Next, Element, There, Index).

%!  nth0(?Index, ?List, ?Element, ?Rest) is nondet.
%   Element is at position Index of List, counting from 0, and Rest holds the
%   other elements. It both removes and inserts.
nth0(Index, List, Element, Rest) :-
    (   var(Index)
    ->  numbered_select(List, Element, Rest, 0, Index)
    ;   must_be(nonneg, Index),
        select_after(Index, List, Element, Rest)
    ).

%!  nth1(?Index, ?List, ?Element, ?Rest) is nondet.
%   As nth0/4, counting from 1.
nth1(Index, List, Element, Rest) :-
    (   var(Index)
    ->  numbered_select(List, Element, Rest, 1, Index)
    ;   must_be(positive_integer, Index),
        Skip is Index - 1,
        select_after(Skip, List, Element, Rest)
    ).

numbered_select([Element|Rest], Element, Rest, Index, Index).
numbered_select([Kept|List], Element, [Kept|Rest], Here, Index) :-
    There is Here + 1,
    numbered_select(List, Element, Rest, There, Index).

select_after(Skip, [First|List], Element, Rest) :-
    (   Skip =:= 0
    ->  Element = First,
        Rest = List
    ;   Rest = [First|Tail],
        Left is Skip - 1,
        select_after(Left, List, Element, Tail)
    ).

%!  last(?List, ?Last) is nondet.
%   Last is the final element of List.
last([First|Rest], Last) :-
    last_from(Rest, First, Last).

last_from([], Last, Last).
last_from([Next|Rest], _, Last) :-
    last_from(Rest, Next, Last).

%!  proper_length(@List, -Length) is semidet.
%   List is a proper list of Length elements. Fails on anything else.
proper_length(List, Length) :-
    '$skip_list'(Count, List, Tail),
    Tail == [],
    Length = Count.

%!  same_length(?List1, ?List2) is nondet.
%   Both lists have the same number of elements.
same_length([], []).
same_length([_|List1], [_|List2]) :-
    same_length(List1, List2).

%!  reverse(?List, ?Reversed) is semidet.
%   Reversed has the elements of List in the opposite order. It ends if either
%   is a proper list.
reverse(List, Reversed) :-
    (   nonvar(Reversed),
        '$skip_list'(_, Reversed, Tail),
        nonvar(Tail)
    ->  reverse_onto(Reversed, [], List)
    ;   reverse_onto(List, [], Reversed)
    ).

reverse_onto([], Reversed, Reversed).
reverse_onto([Element|List], Seen, Reversed) :-
    reverse_onto(List, [Element|Seen], Reversed).

%!  permutation(?List, ?Permuted) is nondet.
%   Permuted has the elements of List in some order. It ends if either is a
%   proper list.
permutation(List, Permuted) :-
    must_be(list_or_partial_list, List),
    must_be(list_or_partial_list, Permuted),
    same_length(List, Permuted),
    permute(List, Permuted).

permute([], []).
permute([First|Tail], [Element|Permuted]) :-
    select_from(Tail, First, Element, Rest),
    permute(Rest, Permuted).

%!  subseq(?List, ?Taken, ?Left) is nondet.
%   Each element of List goes to either Taken or Left, and order is kept.
subseq([], [], []).
subseq([Element|List], Taken, [Element|Left]) :-
    subseq(List, Taken, Left).
subseq([Element|List], [Element|Taken], Left) :-
    subseq(List, Taken, Left).

%!  flatten(+Nested, -Flat) is det.
%   Flat holds the leaves of the nested list Nested, from left to right.
flatten(Nested, Flat) :-
    must_be(acyclic, Nested),
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Nested, Leaves, Tail) :-
    (   var(Nested)
    ->  Leaves = [Nested|Tail]
    ;   Nested = [First|Rest]
    ->  leaves(First, Leaves, Middle),
        leaves(Rest, Middle, Tail)
    ;   Nested == []
    ->  Leaves = Tail
    ;   Leaves = [Nested|Tail]
    ).

%!  clumped(+Items, -Runs) is det.
%   Runs has a pair Item-Count for each run of identical neighbours in Items.
clumped([], []).
clumped([Item|Items], Runs) :-
    clump(Items, Item, 1, Runs).

clump([], Item, Count, [Item-Count]).
clump([Next|Items], Item, Count, Runs) :-
    (   Next == Item
    ->  More is Count + 1,
        clump(Items, Item, More, Runs)
    ;   Runs = [Item-Count|Later],
        clump(Items, Next, 1, Later)
    ).

%!  numlist(+Low, +High, -List) is semidet.
%   List holds the integers from Low to High. Fails if High is below Low.
numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    count_up(Low, High, List).

count_up(Low, High, [Low|List]) :-
    (   Low =:= High
    ->  List = []
    ;   Next is Low + 1,
        count_up(Next, High, List)
    ).
