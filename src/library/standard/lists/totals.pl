% Sums and extremes of a list. Part of library(lists).

%!  sum_list(+Numbers, -Sum) is det.
%   Sum is the sum of Numbers.
sum_list(Numbers, Sum) :-
    must_be(list, Numbers),
    add_up(Numbers, 0, Sum).

%!  sumlist(+Numbers, -Sum) is det.
%   The older name of sum_list/2.
sumlist(Numbers, Sum) :-
    sum_list(Numbers, Sum).

add_up([], Sum, Sum).
add_up([Number|Numbers], Sum0, Sum) :-
    Sum1 is Sum0 + Number,
    add_up(Numbers, Sum1, Sum).

%!  max_list(+Numbers, -Max) is semidet.
%   Max is the largest of Numbers. Fails on the empty list.
max_list(Numbers, Max) :-
    first_and_rest(Numbers, First, Rest),
    largest_number(Rest, First, Max).

largest_number([], Max, Max).
largest_number([Number|Numbers], Max0, Max) :-
    Max1 is max(Max0, Number),
    largest_number(Numbers, Max1, Max).

%!  min_list(+Numbers, -Min) is semidet.
%   Min is the smallest of Numbers. Fails on the empty list.
min_list(Numbers, Min) :-
    first_and_rest(Numbers, First, Rest),
    smallest_number(Rest, First, Min).

smallest_number([], Min, Min).
smallest_number([Number|Numbers], Min0, Min) :-
    Min1 is min(Min0, Number),
    smallest_number(Numbers, Min1, Min).

%!  max_member(-Max, +List) is semidet.
%   Max is the last element of List in the standard order. Fails on the empty list.
max_member(Max, List) :-
    first_and_rest(List, First, Rest),
    largest_term(Rest, First, Max).

largest_term([], Max, Max).
largest_term([Term|Terms], Max0, Max) :-
    (   Term @> Max0
    ->  largest_term(Terms, Term, Max)
    ;   largest_term(Terms, Max0, Max)
    ).

%!  min_member(-Min, +List) is semidet.
%   Min is the first element of List in the standard order. Fails on the empty list.
min_member(Min, List) :-
    first_and_rest(List, First, Rest),
    smallest_term(Rest, First, Min).

smallest_term([], Min, Min).
smallest_term([Term|Terms], Min0, Min) :-
    (   Term @< Min0
    ->  smallest_term(Terms, Term, Min)
    ;   smallest_term(Terms, Min0, Min)
    ).

%!  max_member(:AtMost, -Max, +List) is semidet.
%   Max is the largest element of List, where AtMost compares as @=</2 does.
max_member(AtMost, Max, List) :-
    first_and_rest(List, First, Rest),
    largest_by(Rest, AtMost, First, Max).

largest_by([], _, Max, Max).
largest_by([Term|Terms], AtMost, Max0, Max) :-
    (   call(AtMost, Term, Max0)
    ->  largest_by(Terms, AtMost, Max0, Max)
    ;   largest_by(Terms, AtMost, Term, Max)
    ).

%!  min_member(:AtMost, -Min, +List) is semidet.
%   Min is the smallest element of List, where AtMost compares as @=</2 does.
min_member(AtMost, Min, List) :-
    first_and_rest(List, First, Rest),
    smallest_by(Rest, AtMost, First, Min).

smallest_by([], _, Min, Min).
smallest_by([Term|Terms], AtMost, Min0, Min) :-
    (   call(AtMost, Min0, Term)
    ->  smallest_by(Terms, AtMost, Min0, Min)
    ;   smallest_by(Terms, AtMost, Term, Min)
    ).

first_and_rest(List, First, Rest) :-
    must_be(list, List),
    List = [First|Rest].
