% Sets as lists in the standard order, without duplicates. The operations on two
% sets are merges: a helper holds the head of the first while it walks the second.
:- module(ordsets,
          [ is_ordset/1, list_to_ord_set/2, ord_empty/1, ord_memberchk/2,
            ord_add_element/3, ord_del_element/3, ord_selectchk/3, ord_seteq/2,
            ord_subset/2, ord_disjoint/2, ord_intersect/2, ord_intersect/3,
            ord_intersection/2, ord_intersection/3, ord_intersection/4,
            ord_subtract/3, ord_symdiff/3, ord_union/2, ord_union/3, ord_union/4
          ]).

%!  is_ordset(@Term) is semidet.
%   Term is a proper list in strictly ascending standard order.
is_ordset(Term) :-
    is_list(Term),
    sort(Term, Sorted),
    Sorted == Term.

%!  list_to_ord_set(+List, -Set) is det.
%   Set has the elements of List.
list_to_ord_set(List, Set) :-
    sort(List, Set).

%!  ord_empty(?Set) is semidet.
%   Set is the empty set.
ord_empty([]).

%!  ord_seteq(+Set1, +Set2) is semidet.
%   The sets have the same elements.
ord_seteq(Set1, Set2) :-
    Set1 == Set2.

%!  ord_memberchk(@Element, +Set) is semidet.
%   Element is identical to a member of Set.
ord_memberchk(Element, Set) :-
    (   Set = [_, _, _, Fourth|Rest],
        Element @> Fourth
    ->  ord_memberchk(Element, Rest)
    ;   is_among_first(Set, Element)
    ).

is_among_first([First|Rest], Element) :-
    compare(Order, Element, First),
    (   Order == (>)
    ->  is_among_first(Rest, Element)
    ;   Order == (=)
    ).

%!  ord_add_element(+Set0, +Element, -Set) is det.
%   Set is Set0 with Element.
ord_add_element([], Element, [Element]).
ord_add_element([First|Rest], Element, Set) :-
    compare(Order, First, Element),
    (   Order == (<)
    ->  Set = [First|Tail],
        ord_add_element(Rest, Element, Tail)
    ;   Order == (=)
    ->  Set = [First|Rest]
    ;   Set = [Element, First|Rest]
    ).

%!  ord_del_element(+Set0, +Element, -Set) is det.
%   Set is Set0 without Element.
ord_del_element(Set0, Element, Set) :-
    ord_subtract(Set0, [Element], Set).

%!  ord_selectchk(+Element, ?Set, ?Rest) is semidet.
%   Set is Rest with Element, which is not in Rest.
ord_selectchk(Element, Set, Rest) :-
    (   is_list(Set)
    ->  ord_memberchk(Element, Set),
        ord_del_element(Set, Element, Rest)
    ;   must_be(list, Rest),
        \+ ord_memberchk(Element, Rest),
        ord_add_element(Rest, Element, Set)
    ).

%!  ord_subset(+Subset, +Set) is semidet.
%   Every element of Subset is in Set.
ord_subset([], _).
ord_subset([A|As], Bs) :-
    subset_from(Bs, A, As).

subset_from([B|Bs], A, As) :-
    compare(Order, A, B),
    (   Order == (>)
    ->  subset_from(Bs, A, As)
    ;   Order == (=),
        ord_subset(As, Bs)
    ).

%!  ord_intersect(+Set1, +Set2) is semidet.
%   The sets have an element in common.
ord_intersect([A|As], Bs) :-
    meets(Bs, A, As).

meets([B|Bs], A, As) :-
    compare(Order, A, B),
    (   Order == (<)
    ->  meets(As, B, Bs)
    ;   Order == (>)
    ->  meets(Bs, A, As)
    ;   true
    ).

%!  ord_disjoint(+Set1, +Set2) is semidet.
%   The sets have no element in common.
ord_disjoint(Set1, Set2) :-
    \+ ord_intersect(Set1, Set2).

%!  ord_intersect(+Set1, +Set2, -Common) is det.
%   The older name of ord_intersection/3.
ord_intersect(Set1, Set2, Common) :-
    ord_intersection(Set1, Set2, Common).

%!  ord_intersection(+Sets, -Common) is det.
%   Common holds the elements that are in all of Sets.
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :-
    foldl(ord_intersection, Sets, Set, Common).

%!  ord_intersection(+Set1, +Set2, -Common) is det.
%   Common holds the elements that are in both sets.
ord_intersection([], _, []).
ord_intersection([A|As], Bs, Common) :-
    common_from(Bs, A, As, Common).

common_from([], _, _, []).
common_from([B|Bs], A, As, Common) :-
    compare(Order, A, B),
    (   Order == (<)
    ->  common_from(As, B, Bs, Common)
    ;   Order == (>)
    ->  common_from(Bs, A, As, Common)
    ;   Common = [A|Rest],
        ord_intersection(As, Bs, Rest)
    ).

%!  ord_intersection(+Set1, +Set2, -Common, -OnlyIn2) is det.
%   As ord_intersection/3; OnlyIn2 is the rest of Set2.
ord_intersection(Set1, Set2, Common, OnlyIn2) :-
    ord_intersection(Set1, Set2, Common),
    ord_subtract(Set2, Set1, OnlyIn2).

%!  ord_subtract(+Set, +Unwanted, -Rest) is det.
%   Rest holds the elements of Set that are not in Unwanted.
ord_subtract([], _, []).
ord_subtract([A|As], Bs, Rest) :-
    subtract_from(Bs, A, As, Rest).

subtract_from([], A, As, [A|As]).
subtract_from([B|Bs], A, As, Rest) :-
    compare(Order, A, B),
    (   Order == (<)
    ->  Rest = [A|Tail],
        ord_subtract(As, [B|Bs], Tail)
    ;   Order == (>)
    ->  subtract_from(Bs, A, As, Rest)
    ;   ord_subtract(As, Bs, Rest)
    ).

%!  ord_symdiff(+Set1, +Set2, -Difference) is det.
%   Difference holds the elements that are in exactly one of the sets.
ord_symdiff([], Set, Set).
ord_symdiff([A|As], Bs, Difference) :-
    symdiff_from(Bs, A, As, Difference).

symdiff_from([], A, As, [A|As]).
symdiff_from([B|Bs], A, As, Difference) :-
    compare(Order, A, B),
    (   Order == (<)
    ->  Difference = [A|Rest],
        symdiff_from(As, B, Bs, Rest)
    ;   Order == (>)
    ->  Difference = [B|Rest],
        symdiff_from(Bs, A, As, Rest)
    ;   ord_symdiff(As, Bs, Difference)
    ).

%!  ord_union(+Sets, -Union) is det.
%   Union holds the elements that are in any of Sets.
ord_union(Sets, Union) :-
    append(Sets, All),
    sort(All, Union).

%!  ord_union(+Set1, +Set2, -Union) is det.
%   Union holds the elements that are in either set.
ord_union([], Set, Set).
ord_union([A|As], Bs, Union) :-
    union_from(Bs, A, As, Union).

union_from([], A, As, [A|As]).
union_from([B|Bs], A, As, [Least|Union]) :-
    compare(Order, A, B),
    (   Order == (<)
    ->  Least = A,
        union_from(As, B, Bs, Union)
    ;   Order == (>)
    ->  Least = B,
        union_from(Bs, A, As, Union)
    ;   Least = A,
        ord_union(As, Bs, Union)
    ).

%!  ord_union(+Set1, +Set2, -Union, -New) is det.
%   As ord_union/3; New holds the elements that Set1 lacked.
ord_union(Set1, Set2, Union, New) :-
    ord_union(Set1, Set2, Union),
    ord_subtract(Set2, Set1, New).
