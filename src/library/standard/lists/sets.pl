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
    searchable(Set2, Set1, Searched),
    keep_members(Set1, Searched, Common).

keep_members([], _, []).
keep_members([Element|List], Set, Kept) :-
    (   has_element(Set, Element)
    ->  Kept = [Element|Rest],
        keep_members(List, Set, Rest)
    ;   keep_members(List, Set, Kept)
    ).

%!  union(+Set1, +Set2, -Union) is det.
%   Union is the elements of Set1 that are not in Set2, followed by Set2.
union(Set1, Set2, Union) :-
    must_be(list, Set1),
    searchable(Set2, Set1, Searched),
    drop_members(Set1, Searched, Set2, Union).

%!  subtract(+Set, +Unwanted, -Rest) is det.
%   Rest holds the elements of Set that unify with no element of Unwanted.
subtract(Set, Unwanted, Rest) :-
    must_be(list, Set),
    searchable(Unwanted, Set, Searched),
    drop_members(Set, Searched, [], Rest).

drop_members([], _, Tail, Tail).
drop_members([Element|List], Set, Tail, Kept) :-
    (   has_element(Set, Element)
    ->  drop_members(List, Set, Tail, Kept)
    ;   Kept = [Element|Rest],
        drop_members(List, Set, Tail, Rest)
    ).

%!  subset(+Subset, +Set) is semidet.
%   Every element of Subset unifies with an element of Set.
subset(Subset, Set) :-
    must_be(list, Subset),
    searchable(Set, Subset, Searched),
    all_members(Subset, Searched).

all_members([], _).
all_members([Element|List], Set) :-
    has_element(Set, Element),
    all_members(List, Set).

% searchable(+Set, +Wanted, -Searched):
% Searched is Set, in a form for looking up each element of the list Wanted. Finite ground terms
% unify only if they are identical, so a long list of them can be searched as a tree.
searchable(Set, Wanted, Searched) :-
    (   is_long(Wanted),
        is_long(Set),
        is_list(Set),
        ground(Set),
        acyclic_term(Set)
    ->  sort(Set, Sorted),
        number_elements(Sorted, 0, Pairs),
        ord_list_to_assoc(Pairs, Tree),
        Searched = tree(Tree, Set)
    ;   Searched = list(Set)
    ).

is_long(List) :-
    '$skip_elements'(256, List, 0, _).

has_element(list(Set), Element) :-
    memberchk(Element, Set).
has_element(tree(Tree, Set), Element) :-
    (   ground(Element)
    ->  get_assoc(Element, Tree, _)
    ;   memberchk(Element, Set)
    ).
