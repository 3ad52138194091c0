% Older names for the operations on ordered sets.
:- module(oset,
          [ oset_is/1, oset_union/3, oset_int/3, oset_diff/3, oset_dint/2, oset_dunion/2,
            oset_addel/3, oset_delel/3, oset_power/2
          ]).

%!  oset_is(@Term) is semidet.
%   The older name of is_ordset/1.
oset_is(Term) :-
    is_ordset(Term).

%!  oset_union(+Set1, +Set2, -Union) is det.
%   The older name of ord_union/3.
oset_union(Set1, Set2, Union) :-
    ord_union(Set1, Set2, Union).

%!  oset_int(+Set1, +Set2, -Intersection) is det.
%   The older name of ord_intersection/3.
oset_int(Set1, Set2, Intersection) :-
    ord_intersection(Set1, Set2, Intersection).

%!  oset_diff(+Set, +Removed, -Difference) is det.
%   The older name of ord_subtract/3.
oset_diff(Set, Removed, Difference) :-
    ord_subtract(Set, Removed, Difference).

%!  oset_dint(+Sets, -Intersection) is semidet.
%   Intersection has what is in all of Sets, of which there is at least one.
oset_dint([Set|Sets], Intersection) :-
    ord_intersection([Set|Sets], Intersection).

%!  oset_dunion(+Sets, -Union) is det.
%   The older name of ord_union/2.
oset_dunion(Sets, Union) :-
    ord_union(Sets, Union).

%!  oset_addel(+Set0, +Element, -Set) is det.
%   The older name of ord_add_element/3.
oset_addel(Set0, Element, Set) :-
    ord_add_element(Set0, Element, Set).

%!  oset_delel(+Set0, +Element, -Set) is det.
%   The older name of ord_del_element/3.
oset_delel(Set0, Element, Set) :-
    ord_del_element(Set0, Element, Set).

%!  oset_power(+Set, -Subsets) is det.
%   Subsets is the ordered set of the subsets of Set.
oset_power(Set, Subsets) :-
    must_be(list, Set),
    reverse(Set, Reversed),
    foldl(with_and_without, Reversed, [[]], Subsets).

with_and_without(Element, [[]|Others], [[]|Subsets]) :-
    foldl(with_element(Element), [[]|Others], Subsets, Others).

with_element(Element, Set, [[Element|Set]|Tail], Tail).
