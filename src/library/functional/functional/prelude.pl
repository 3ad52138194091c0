% The functions that every expression can use. They take lists that may still be suspended,
% so that each can be its own suspension, and choose a clause only after forcing.

% prelude(?Name, ?Arity, +Module, -Closure): Closure runs Name/Arity when written in Module.
prelude(app, 2, _, app).
prelude(map, 2, _, map).
prelude(filter, 2, _, filter).
prelude(foldl, 3, _, fold_left).
prelude(foldr, 3, _, fold_right).
prelude(zipWith, 3, _, zip_with).
prelude(take, 2, _, take).
prelude(drop, 2, _, drop).
prelude(nth, 2, _, nth).
prelude(head, 1, _, head).
prelude(tail, 1, _, tail).
prelude(len, 1, _, count_from(0)).
prelude(rev, 1, _, reverse_onto([])).
prelude(from, 1, _, from).
prelude(iterate, 2, _, iterate).
prelude(nf, 1, _, nf).
prelude(ifThen, 2, _, if_then).
prelude(ifThenElse, 3, _, if_then_else).
prelude(from_generator, 1, Module, from_generator(Module)).
prelude(to_generator, 1, _, to_generator).

% These give a number or a part of their list, and build nothing.
only_inspects(head).
only_inspects(tail).
only_inspects(nth).
only_inspects(drop).
only_inspects(count_from(_)).

app(Front, Back, List) :-
    force(Front),
    app_forced(Front, Back, List).

app_forced([], Back, Back).
app_forced([Head|Tail], Back, List) :-
    put_attr(Rest, functional, app(Tail, Back)),
    List = [Head|Rest].

map(Function, List, Mapped) :-
    force(List),
    map_forced(List, Function, Mapped).

map_forced([], _, []).
map_forced([Head|Tail], Function, Mapped) :-
    put_attr(First, functional, apply_to_element(Function, Head)),
    put_attr(Rest, functional, map(Function, Tail)),
    Mapped = [First|Rest].

apply_to_element(Function, Element, Result) :-
    force(Element),
    apply_function(Function, Element, Result).

apply_to_elements(Function, First, Second, Result) :-
    force(First),
    force(Second),
    apply_function(Function, First, Second, Result).

filter(Test, List, Kept) :-
    force(List),
    filter_forced(List, Test, Kept).

filter_forced([], _, []).
filter_forced([Head|Tail], Test, Kept) :-
    apply_to_element(Test, Head, Truth),
    (   Truth == true
    ->  put_attr(Rest, functional, filter(Test, Tail)),
        Kept = [Head|Rest]
    ;   Truth == false
    ->  filter(Test, Tail, Kept)
    ;   must_be(boolean, Truth)
    ).

fold_left(Function, Value, List, Final) :-
    force(List),
    fold_forced(List, Function, Value, Final).

fold_forced([], _, Final, Final).
fold_forced([Head|Tail], Function, Value0, Final) :-
    force(Head),
    apply_function(Function, Value0, Head, Value),
    fold_left(Function, Value, Tail, Final).

fold_right(Function, Value, List, Final) :-
    reverse_onto([], List, Reversed),
    foldl(apply_to_elements(Function), Reversed, Value, Final).

zip_with(Function, Lefts, Rights, Zipped) :-
    force(Lefts),
    zip_left(Lefts, Function, Rights, Zipped).

zip_left([], _, _, []).
zip_left([Left|Lefts], Function, Rights, Zipped) :-
    force(Rights),
    zip_right(Rights, Function, Left, Lefts, Zipped).

zip_right([], _, _, _, []).
zip_right([Right|Rights], Function, Left, Lefts, Zipped) :-
    put_attr(First, functional, apply_to_elements(Function, Left, Right)),
    put_attr(Rest, functional, zip_with(Function, Lefts, Rights)),
    Zipped = [First|Rest].

take(Count, List, Front) :-
    must_be(integer, Count),
    (   Count =< 0
    ->  Front = []
    ;   take_some(Count, List, Front)
    ).

take_some(Count, List, Front) :-
    force(List),
    take_forced(List, Count, Front).

take_forced([], _, []).
take_forced([Head|Tail], Count, Front) :-
    (   Count =:= 1
    ->  Front = [Head]
    ;   Left is Count - 1,
        put_attr(Rest, functional, take_some(Left, Tail)),
        Front = [Head|Rest]
    ).

drop(Count, List, Back) :-
    must_be(integer, Count),
    drop_some(Count, List, Back).

drop_some(Count, List, Back) :-
    force(List),
    (   Count =< 0
    ->  Back = List
    ;   drop_forced(List, Count, Back)
    ).

drop_forced([], _, []).
drop_forced([_|Tail], Count, Back) :-
    Left is Count - 1,
    drop_some(Left, Tail, Back).

nth(Index, List, Element) :-
    must_be(nonneg, Index),
    drop_some(Index, List, Back),
    head(Back, Element).

head([Head|_], Element) :-
    force(Head),
    Element = Head.

tail([_|Tail], Rest) :-
    force(Tail),
    Rest = Tail.

count_from(Count, List, Length) :-
    force(List),
    count_forced(List, Count, Length).

count_forced([], Length, Length).
count_forced([_|Tail], Count0, Length) :-
    Count is Count0 + 1,
    count_from(Count, Tail, Length).

reverse_onto(Earlier, List, Reversed) :-
    force(List),
    reverse_forced(List, Earlier, Reversed).

reverse_forced([], Reversed, Reversed).
reverse_forced([Head|Tail], Earlier, Reversed) :-
    reverse_onto([Head|Earlier], Tail, Reversed).

from(Number, List) :-
    Next is Number + 1,
    put_attr(Rest, functional, from(Next)),
    List = [Number|Rest].

iterate(Function, Value, List) :-
    put_attr(Rest, functional, iterate_after(Function, Value)),
    List = [Value|Rest].

iterate_after(Function, Last, List) :-
    apply_function(Function, Last, Value),
    iterate(Function, Value, List).

if_then(true, Value, Value).

if_then_else(true, Value, _, Value).
if_then_else(false, _, Value, Value).

% The lazy list remembers what was asked when backtracking takes a suspension back.
from_generator(Module, Gen, List) :-
    gen2lazy(Module:Gen, Elements),
    app(Elements, [], List).

% An engine keeps what it has forced, whatever backtracking its reader does. Where there is a
% choice, the first result stands.
to_generator(List, Gen) :-
    eng(_, yield_elements(List), Gen).

yield_elements(List) :-
    once(force(List)),
    (   List = [Head|Tail]
    ->  once(normalize(Head)),
        engine_yield(Head),
        yield_elements(Tail)
    ;   List \== [],
        type_error(list, List)
    ).
