% Calling a closure on each element of a list. The public predicates move the
% list to the first argument, where it selects the clause.
:- module(apply,
          [ maplist/2, maplist/3, maplist/4, maplist/5, maplist/6, maplist/7,
            foldl/4, foldl/5, foldl/6, foldl/7,
            scanl/4, scanl/5, scanl/6, scanl/7,
            include/3, exclude/3, partition/4, partition/5, convlist/3
          ]).

:- meta_predicate
    maplist(1, ?),
    maplist(2, ?, ?),
    maplist(3, ?, ?, ?),
    maplist(4, ?, ?, ?, ?),
    maplist(5, ?, ?, ?, ?, ?),
    maplist(6, ?, ?, ?, ?, ?, ?),
    foldl(3, ?, +, -),
    foldl(4, ?, ?, +, -),
    foldl(5, ?, ?, ?, +, -),
    foldl(6, ?, ?, ?, ?, +, -),
    scanl(3, ?, +, -),
    scanl(4, ?, ?, +, -),
    scanl(5, ?, ?, ?, +, -),
    scanl(6, ?, ?, ?, ?, +, -),
    include(1, +, -),
    exclude(1, +, -),
    partition(1, +, -, -),
    partition(2, +, -, -, -),
    convlist(2, +, -).

%!  maplist(:Goal, ?As) is nondet.
%   Goal holds for each element of As.
maplist(Goal, As) :-
    map(As, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

%!  maplist(:Goal, ?As, ?Bs) is nondet.
%   Goal holds for the elements at each position of two lists of one length.
maplist(Goal, As, Bs) :-
    map(As, Bs, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

%!  maplist(:Goal, ?As, ?Bs, ?Cs) is nondet.
%   Goal holds for the elements at each position of three lists of one length.
maplist(Goal, As, Bs, Cs) :-
    map(As, Bs, Cs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds) is nondet.
%   Goal holds for the elements at each position of four lists of one length.
maplist(Goal, As, Bs, Cs, Ds) :-
    map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es) is nondet.
%   Goal holds for the elements at each position of five lists of one length.
maplist(Goal, As, Bs, Cs, Ds, Es) :-
    map(As, Bs, Cs, Ds, Es, Goal).

map([], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    map(As, Bs, Cs, Ds, Es, Goal).

%!  maplist(:Goal, ?As, ?Bs, ?Cs, ?Ds, ?Es, ?Fs) is nondet.
%   Goal holds for the elements at each position of six lists of one length.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :-
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

map([], [], [], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    map(As, Bs, Cs, Ds, Es, Fs, Goal).

%!  foldl(:Goal, ?As, +State0, -State) is nondet.
%   Threads a state through As from the left, by call(Goal, A, Before, After).
foldl(Goal, As, State0, State) :-
    fold(As, Goal, State0, State).

fold([], _, State, State).
fold([A|As], Goal, State0, State) :-
    call(Goal, A, State0, State1),
    fold(As, Goal, State1, State).

%!  foldl(:Goal, ?As, ?Bs, +State0, -State) is nondet.
%   As foldl/4, over two lists of one length.
foldl(Goal, As, Bs, State0, State) :-
    fold(As, Bs, Goal, State0, State).

fold([], [], _, State, State).
fold([A|As], [B|Bs], Goal, State0, State) :-
    call(Goal, A, B, State0, State1),
    fold(As, Bs, Goal, State1, State).

%!  foldl(:Goal, ?As, ?Bs, ?Cs, +State0, -State) is nondet.
%   As foldl/4, over three lists of one length.
foldl(Goal, As, Bs, Cs, State0, State) :-
    fold(As, Bs, Cs, Goal, State0, State).

fold([], [], [], _, State, State).
fold([A|As], [B|Bs], [C|Cs], Goal, State0, State) :-
    call(Goal, A, B, C, State0, State1),
    fold(As, Bs, Cs, Goal, State1, State).

%!  foldl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +State0, -State) is nondet.
%   As foldl/4, over four lists of one length.
foldl(Goal, As, Bs, Cs, Ds, State0, State) :-
    fold(As, Bs, Cs, Ds, Goal, State0, State).

fold([], [], [], [], _, State, State).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, State0, State) :-
    call(Goal, A, B, C, D, State0, State1),
    fold(As, Bs, Cs, Ds, Goal, State1, State).

%!  scanl(:Goal, ?As, +State0, -States) is nondet.
%   States holds State0 and each state that foldl/4 passes through.
scanl(Goal, As, State0, [State0|States]) :-
    scan(As, Goal, State0, States).

scan([], _, _, []).
scan([A|As], Goal, State0, [State|States]) :-
    call(Goal, A, State0, State),
    scan(As, Goal, State, States).

%!  scanl(:Goal, ?As, ?Bs, +State0, -States) is nondet.
%   As scanl/4, over two lists of one length.
scanl(Goal, As, Bs, State0, [State0|States]) :-
    scan(As, Bs, Goal, State0, States).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, State0, [State|States]) :-
    call(Goal, A, B, State0, State),
    scan(As, Bs, Goal, State, States).

%!  scanl(:Goal, ?As, ?Bs, ?Cs, +State0, -States) is nondet.
%   As scanl/4, over three lists of one length.
scanl(Goal, As, Bs, Cs, State0, [State0|States]) :-
    scan(As, Bs, Cs, Goal, State0, States).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, State0, [State|States]) :-
    call(Goal, A, B, C, State0, State),
    scan(As, Bs, Cs, Goal, State, States).

%!  scanl(:Goal, ?As, ?Bs, ?Cs, ?Ds, +State0, -States) is nondet.
%   As scanl/4, over four lists of one length.
scanl(Goal, As, Bs, Cs, Ds, State0, [State0|States]) :-
    scan(As, Bs, Cs, Ds, Goal, State0, States).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, State0, [State|States]) :-
    call(Goal, A, B, C, D, State0, State),
    scan(As, Bs, Cs, Ds, Goal, State, States).

%!  include(:Test, +List, -Kept) is det.
%   Kept holds the elements of List for which Test succeeds.
include(Test, List, Kept) :-
    keep_passing(List, Test, Kept).

keep_passing([], _, []).
keep_passing([Element|List], Test, Kept) :-
    (   call(Test, Element)
    ->  Kept = [Element|Rest]
    ;   Kept = Rest
    ),
    keep_passing(List, Test, Rest).

%!  exclude(:Test, +List, -Kept) is det.
%   Kept holds the elements of List for which Test fails.
exclude(Test, List, Kept) :-
    keep_failing(List, Test, Kept).

keep_failing([], _, []).
keep_failing([Element|List], Test, Kept) :-
    (   call(Test, Element)
    ->  Kept = Rest
    ;   Kept = [Element|Rest]
    ),
    keep_failing(List, Test, Rest).

%!  partition(:Test, +List, -Passed, -Failed) is det.
%   Passed holds the elements of List for which Test succeeds, Failed the others.
partition(Test, List, Passed, Failed) :-
    split(List, Test, Passed, Failed).

split([], _, [], []).
split([Element|List], Test, Passed, Failed) :-
    (   call(Test, Element)
    ->  Passed = [Element|Rest],
        split(List, Test, Rest, Failed)
    ;   Failed = [Element|Rest],
        split(List, Test, Passed, Rest)
    ).

%!  partition(:Compare, +List, -Less, -Equal, -Greater) is semidet.
%   Splits List by the Order (<, = or >) that call(Compare, Element, Order) gives.
partition(Compare, List, Less, Equal, Greater) :-
    split(List, Compare, Less, Equal, Greater).

split([], _, [], [], []).
split([Element|List], Compare, Less, Equal, Greater) :-
    call(Compare, Element, Order),
    (   Order == (<)
    ->  Less = [Element|Rest],
        split(List, Compare, Rest, Equal, Greater)
    ;   Order == (=)
    ->  Equal = [Element|Rest],
        split(List, Compare, Less, Rest, Greater)
    ;   Order == (>)
    ->  Greater = [Element|Rest],
        split(List, Compare, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%!  convlist(:Goal, +List, -Converted) is det.
%   As maplist/3, but leaves out the elements on which Goal fails.
convlist(Goal, List, Converted) :-
    convert(List, Goal, Converted).

convert([], _, []).
convert([Element|List], Goal, Converted) :-
    (   call(Goal, Element, Image)
    ->  Converted = [Image|Rest]
    ;   Converted = Rest
    ),
    convert(List, Goal, Rest).
