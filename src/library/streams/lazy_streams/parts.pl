% Generators that select or group the elements of one input.

:- meta_predicate
    take(+, 1, -),
    drop(+, 1, -),
    slice(+, +, 1, -),
    filter(1, 1, -),
    take_while(1, 1, -),
    drop_while(1, 1, -),
    setify(1, -),
    chunks(+, 1, -),
    window(+, 1, -).

%!  take(+Count, :Gen0, -Gen) is det.
%   Gen gives the next Count elements of Gen0, and leaves the rest there.
take(Count, Gen0, Gen) :-
    must_be(nonneg, Count),
    input(Gen0, Input),
    new_generator(take(Count, Input), Gen).

step(take(Count, Input), State, Element) :-
    Count > 0,
    pull(Input, Element),
    Left is Count - 1,
    nb_setarg(1, State, Left).

%!  drop(+Count, :Gen0, -Gen) is det.
%   Gen gives Gen0 without its next Count elements.
drop(Count, Gen0, Gen) :-
    must_be(nonneg, Count),
    input(Gen0, Input),
    new_generator(drop(Count, Input), Gen).

step(drop(Count, Input), State, Element) :-
    (   Count =:= 0
    ->  pull(Input, Element)
    ;   pull(Input, _),
        Left is Count - 1,
        nb_setarg(1, State, Left),
        step(State, State, Element)
    ).

%!  slice(+From, +To, :Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 from position From up to, but without, position To.
slice(From, To, Gen0, Gen) :-
    must_be(nonneg, To),
    drop(From, Gen0, Rest),
    Count is max(0, To - From),
    take(Count, Rest, Gen).

%!  filter(:Test, :Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 that pass Test.
filter(Test, Gen0, Gen) :-
    input(Gen0, Input),
    new_generator(filter(Test, Input), Gen).

step(filter(Test, Input), State, Element) :-
    pull(Input, Next),
    (   call(Test, Next)
    ->  Element = Next
    ;   step(State, State, Element)
    ).

%!  take_while(:Test, :Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 before the first that fails Test. That one is lost.
take_while(Test, Gen0, Gen) :-
    input(Gen0, Input),
    new_generator(take_while(Test, Input), Gen).

step(take_while(Test, Input), _, Element) :-
    pull(Input, Element),
    call(Test, Element),
    !.

%!  drop_while(:Test, :Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 from the first that fails Test.
drop_while(Test, Gen0, Gen) :-
    input(Gen0, Input),
    new_generator(drop_while(dropping, Test, Input), Gen).

step(drop_while(Phase, Test, Input), State, Element) :-
    pull(Input, Next),
    (   Phase == passing
    ->  Element = Next
    ;   call(Test, Next)
    ->  step(State, State, Element)
    ;   nb_setarg(1, State, passing),
        Element = Next
    ).

%!  setify(:Gen0, -Gen) is det.
%   Gen gives each element of Gen0 that is not a variant of an earlier one.
setify(Gen0, Gen) :-
    empty_nb_set(Seen),
    filter(is_new(Seen), Gen0, Gen).

is_new(Seen, Element) :-
    add_nb_set(Element, Seen, New),
    New == true.

%!  chunks(+Size, :Gen0, -Gen) is det.
%   Gen gives the elements of Gen0 in lists of Size. The last list may be shorter.
chunks(Size, Gen0, Gen) :-
    must_be(positive_integer, Size),
    input(Gen0, Input),
    new_generator(chunks(Size, Input), Gen).

step(chunks(Size, Input), _, Chunk) :-
    pull_up_to(Size, Input, Chunk),
    Chunk \== [].

%!  window(+Size, :Gen0, -Gen) is det.
%   Gen gives every list of Size neighbouring elements of Gen0.
window(Size, Gen0, Gen) :-
    must_be(positive_integer, Size),
    input(Gen0, Input),
    new_generator(window([], Size, Input), Gen).

step(window(Last, Size, Input), State, Result) :-
    (   Last = [_|Kept]
    ->  pull(Input, Element),
        append(Kept, [Element], Window)
    ;   pull_up_to(Size, Input, Window),
        length(Window, Size)
    ),
    '$nb_keep'(1, State, Window),
    Result = Window.
