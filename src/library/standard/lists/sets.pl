% Unordered lists used as sets. Part of library(lists).

%!  is_set(@Set) is semidet.
%   Set is a proper list in which no two elements are identical.
is_set(Set) :-
    proper_length(Set, Length),
    sort(Set, Sorted),
    length(Sorted, Length).

%!  list_to_set(+List, -Set) is det.
%   Set is List with only the first of each group of identical elements.
list_to_set(List, Set) :-
    must_be(list, List),
    number_elements(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    drop_numbers(InOrder, Set).

number_elements([], _, []).
number_elements([Element|List], Here, [Element-Here|Numbered]) :-
    Next is Here + 1,
    number_elements(List, Next, Numbered).

drop_numbers([], []).
drop_numbers([Element-_|Numbered], [Element|List]) :-
    drop_numbers(Numbered, List).

%!  intersection(+Set1, +Set2, -Common) is det.
%   Common holds the elements of Set1 that unify with an element of Set2.
intersection(Set1, Set2, Common) :-
    must_be(list, Set1),
    keep_members(Set1, Set2, Common).

keep_members([], _, []).
keep_members([Element|List], Set, Kept) :-
    (   memberchk(Element, Set)
    ->  Kept = [Element|Rest],
        keep_members(List, Set, Rest)
    ;   keep_members(List, Set, Kept)
    ).

%!  union(+Set1, +Set2, -Union) is det.
%   Union is the elements of Set1 that are not in Set2, followed by Set2.
union(Set1, Set2, Union) :-
    must_be(list, Set1),
    drop_members(Set1, Set2, Set2, Union).

%!  subtract(+Set, +Unwanted, -Rest) is det.
%   Rest holds the elements of Set that unify with no element of Unwanted.
subtract(Set, Unwanted, Rest) :-
    must_be(list, Set),
    drop_members(Set, Unwanted, [], Rest).

drop_members([], _, Tail, Tail).
drop_members([Element|List], Set, Tail, Kept) :-
    (   memberchk(Element, Set)
    ->  drop_members(List, Set, Tail, Kept)
    ;   Kept = [Element|Rest],
        drop_members(List, Set, Tail, Rest)
    ).

%!  subset(+Subset, +Set) is semidet.
%   Every element of Subset unifies with an element of Set.
subset(Subset, Set) :-
    must_be(list, Subset),
    all_members(Subset, Set).

all_members([], _).
all_members([Element|List], Set) :-
    memberchk(Element, Set),
    all_members(List, Set).
