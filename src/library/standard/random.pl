% Random numbers and choices, drawn from the generator behind the arithmetic
% functions random/1 and random_float. set_random/1 seeds it.
:- module(random,
          [ random/1, random/3, random_between/3, maybe/0, maybe/1, maybe/2,
            random_member/2, random_select/3, random_permutation/2, random_perm2/4,
            random_subseq/3, random_numlist/4, randseq/3, randset/3,
            getrand/1, setrand/1
          ]).

%!  random(-Float) is det.
%   Float lies strictly between 0 and 1.
random(Float) :-
    Float is random_float.

%!  random(+Low, +High, -Number) is det.
%   Number is at least Low and below High. It is an integer if both bounds are.
random(Low, High, Number) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low),
        integer(High)
    ->  Number is Low + random(High - Low)
    ;   Number is Low + (High - Low) * random_float
    ).

%!  random_between(+Low, +High, -Integer) is semidet.
%   Integer is from Low to High, both included. Fails if High is below Low.
random_between(Low, High, Integer) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    Integer is Low + random(High - Low + 1).

%!  maybe is semidet.
%   Succeeds half of the time.
maybe :-
    random(2) =:= 0.

%!  maybe(+Probability) is semidet.
%   Succeeds with Probability, from 0 to 1.
maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

%!  maybe(+Chances, +OutOf) is semidet.
%   Succeeds in Chances cases OutOf so many.
maybe(Chances, OutOf) :-
    must_be(nonneg, OutOf),
    must_be(between(0, OutOf), Chances),
    random(OutOf) < Chances.

%!  random_member(-Element, +List) is semidet.
%   Element is a random member of List. Fails on the empty list.
random_member(Element, List) :-
    random_index(List, Index),
    nth0(Index, List, Element).

random_index(List, Index) :-
    must_be(list, List),
    length(List, Length),
    Length > 0,
    Index is random(Length).

%!  random_select(?Element, ?List, ?Rest) is semidet.
%   Takes a random Element out of List, or puts it into Rest at a random place.
random_select(Element, List, Rest) :-
    (   is_list(List)
    ->  random_index(List, Index)
    ;   random_index([Element|Rest], Index)
    ),
    nth0(Index, List, Element, Rest).

%!  random_permutation(?List, ?Shuffled) is det.
%   Shuffled has the elements of List in a random order. Either may be given.
random_permutation(List, Shuffled) :-
    (   is_list(Shuffled),
        \+ is_list(List)
    ->  shuffle(Shuffled, List)
    ;   must_be(list, List),
        shuffle(List, Shuffled)
    ).

shuffle(List, Shuffled) :-
    map_list_to_pairs(random_key, List, Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :-
    Key is random(1 << 56).

%!  random_perm2(?A, ?B, ?X, ?Y) is semidet.
%   X and Y are A and B, in a random order.
random_perm2(A, B, X, Y) :-
    (   maybe
    ->  X-Y = A-B
    ;   X-Y = B-A
    ).

%!  random_subseq(+List, -Taken, -Left) is det.
%   Each element of List goes to either Taken or Left, with even chances.
random_subseq(List, Taken, Left) :-
    must_be(list, List),
    partition(chosen(0.5), List, Taken, Left).

chosen(Probability, _) :-
    maybe(Probability).

%!  random_numlist(+Probability, +Low, +High, -List) is det.
%   List holds each integer from Low to High with Probability.
random_numlist(Probability, Low, High, List) :-
    findall(Integer, ( between(Low, High, Integer), maybe(Probability) ), List).

%!  randset(+Count, +High, -Set) is semidet.
%   Set is an ordered set of Count integers from 1 to High.
randset(Count, High, Set) :-
    must_be(nonneg, Count),
    must_be(integer, High),
    Count =< High,
    First is High - Count + 1,
    empty_assoc(Nothing),
    draw_distinct(First, High, Nothing, Drawn),
    assoc_to_keys(Drawn, Set).

% Floyd's sampling: one draw for each element, however large High is.
draw_distinct(Top, High, Drawn0, Drawn) :-
    (   Top > High
    ->  Drawn = Drawn0
    ;   Pick is 1 + random(Top),
        (   get_assoc(Pick, Drawn0, _)
        ->  put_assoc(Top, Drawn0, drawn, Drawn1)
        ;   put_assoc(Pick, Drawn0, drawn, Drawn1)
        ),
        Next is Top + 1,
        draw_distinct(Next, High, Drawn1, Drawn)
    ).

%!  randseq(+Count, +High, -List) is semidet.
%   As randset/3, in a random order.
randseq(Count, High, List) :-
    randset(Count, High, Set),
    shuffle(Set, List).

%!  getrand(-State) is det.
%   State is the state of the generator, for setrand/1.
getrand(State) :-
    random_property(state(State)).

%!  setrand(+State) is det.
%   Puts the generator back in a State that getrand/1 gave.
setrand(State) :-
    set_random(state(State)).
