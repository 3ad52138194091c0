% Sorting by an order that the caller defines.
:- module(sort, [predsort/3, locale_sort/2]).

:- meta_predicate predsort(3, +, -).

%!  predsort(:Compare, +List, -Sorted) is semidet.
%   Sorts List by call(Compare, Order, A, B), where Order is <, > or =. Of elements
%   that compare as =, it keeps the first.
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    length(List, Length),
    sort_prefix(Length, Compare, List, _, Sorted).

sort_prefix(Length, Compare, List, Rest, Sorted) :-
    (   Length >= 2
    ->  FrontLength is Length // 2,
        BackLength is Length - FrontLength,
        sort_prefix(FrontLength, Compare, List, Middle, Front),
        sort_prefix(BackLength, Compare, Middle, Rest, Back),
        merge_by(Front, Back, Compare, Sorted)
    ;   Length =:= 1
    ->  List = [Only|Rest],
        Sorted = [Only]
    ;   Rest = List,
        Sorted = []
    ).

merge_by(Front, Back, Compare, Merged) :-
    (   Front = [A|As]
    ->  (   Back = [B|Bs]
        ->  once(call(Compare, Order, A, B)),
            (   Order == (<)
            ->  Merged = [A|Rest],
                merge_by(As, Back, Compare, Rest)
            ;   Order == (>)
            ->  Merged = [B|Rest],
                merge_by(Front, Bs, Compare, Rest)
            ;   Order == (=),
                merge_by(Front, Bs, Compare, Merged)
            )
        ;   Merged = Front
        )
    ;   Merged = Back
    ).

%!  locale_sort(+Atoms, -Sorted) is det.
%   Sorts Atoms as a dictionary would: case decides only between equal letters.
locale_sort(Atoms, Sorted) :-
    map_list_to_pairs(downcase_atom, Atoms, Keyed),
    msort(Keyed, Ordered),
    pairs_values(Ordered, Sorted).
