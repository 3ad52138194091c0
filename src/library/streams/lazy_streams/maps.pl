% Generators that apply a closure to each element. Only its first solution is used.

:- meta_predicate
    map(2, 1, -),
    map(3, 1, 1, -),
    map(4, 1, 1, 1, -),
    map(5, 1, 1, 1, 1, -),
    reduce(3, ?, 1, -),
    scan(3, ?, 1, -),
    zipper_of(1, 1, -),
    arith_sum(1, 1, -),
    arith_mult(1, 1, -),
    chain(2, 1, -),
    chains(:, 1, -),
    mplex(:, 1, -).

%!  map(:Function, :Gen1, -Gen) is det.
%   Gen gives Y for each X of Gen1, with call(Function, X, Y). It ends when Function fails.
map(Function, Gen1, Gen) :-
    input(Gen1, Input),
    new_generator(map(Function, Input), Gen).

%!  map(:Function, :Gen1, :Gen2, -Gen) is det.
%   As map/3 over two generators in step. Gen ends with the shorter.
map(Function, Gen1, Gen2, Gen) :-
    maplist(input, [Gen1, Gen2], [Input1, Input2]),
    new_generator(map(Function, Input1, Input2), Gen).

%!  map(:Function, :Gen1, :Gen2, :Gen3, -Gen) is det.
%   As map/3 over three generators in step.
map(Function, Gen1, Gen2, Gen3, Gen) :-
    maplist(input, [Gen1, Gen2, Gen3], [Input1, Input2, Input3]),
    new_generator(map(Function, Input1, Input2, Input3), Gen).

%!  map(:Function, :Gen1, :Gen2, :Gen3, :Gen4, -Gen) is det.
%   As map/3 over four generators in step.
map(Function, Gen1, Gen2, Gen3, Gen4, Gen) :-
    maplist(input, [Gen1, Gen2, Gen3, Gen4], [Input1, Input2, Input3, Input4]),
    new_generator(map(Function, Input1, Input2, Input3, Input4), Gen).

step(map(Function, Input), _, Result) :-
    pull(Input, A),
    call(Function, A, Result).
step(map(Function, Input1, Input2), _, Result) :-
    pull(Input1, A),
    pull(Input2, B),
    call(Function, A, B, Result).
step(map(Function, Input1, Input2, Input3), _, Result) :-
    pull(Input1, A),
    pull(Input2, B),
    pull(Input3, C),
    call(Function, A, B, C, Result).
step(map(Function, Input1, Input2, Input3, Input4), _, Result) :-
    pull(Input1, A),
    pull(Input2, B),
    pull(Input3, C),
    pull(Input4, D),
    call(Function, A, B, C, D, Result).

%!  reduce(:Function, ?Initial, :Gen0, -Gen) is det.
%   Gen has one element: Initial folded over Gen0 with call(Function, Acc, X, Acc1).
reduce(Function, Initial, Gen0, Gen) :-
    input(Gen0, Input),
    later(fold(Function, Input, Initial), Gen).

fold(Function, Input, Value0, Final) :-
    (   pull(Input, Element)
    ->  call(Function, Value0, Element, Value),
        !,
        fold(Function, Input, Value, Final)
    ;   Final = [Value0]
    ).

%!  scan(:Function, ?Initial, :Gen0, -Gen) is det.
%   Gen gives the value of the fold of reduce/4 after each element of Gen0.
scan(Function, Initial, Gen0, Gen) :-
    input(Gen0, Input),
    new_generator(scan(Initial, Function, Input), Gen).

step(scan(Value0, Function, Input), State, Result) :-
    pull(Input, Element),
    call(Function, Value0, Element, Value),
    !,
    '$nb_keep'(1, State, Value),
    Result = Value.

%!  zipper_of(:Gen1, :Gen2, -Gen) is det.
%   Gen gives the pairs X-Y of Gen1 and Gen2 in step.
zipper_of(Gen1, Gen2, Gen) :-
    map(pair, Gen1, Gen2, Gen).

pair(X, Y, X-Y).

%!  arith_sum(:Gen1, :Gen2, -Gen) is det.
%   Gen gives the sums of the numbers of Gen1 and Gen2 in step.
arith_sum(Gen1, Gen2, Gen) :-
    map(add, Gen1, Gen2, Gen).

add(X, Y, Sum) :-
    Sum is X + Y.

%!  arith_mult(:Gen1, :Gen2, -Gen) is det.
%   Gen gives the products of the numbers of Gen1 and Gen2 in step.
arith_mult(Gen1, Gen2, Gen) :-
    map(mult, Gen1, Gen2, Gen).

%!  mult(+X, +Y, -Product) is det.
%   Product is X times Y.
mult(X, Y, Product) :-
    Product is X * Y.

%!  chain(:Function, :Gen0, -Gen) is det.
%   The same as map/3.
chain(Function, Gen0, Gen) :-
    map(Function, Gen0, Gen).

%!  chains(:Functions, :Gen0, -Gen) is det.
%   Gen maps each of the list Functions over Gen0, the first one first.
chains(Functions, Gen0, Gen) :-
    qualified_list(Functions, Closures),
    input(Gen0, Input),
    foldl(chain, Closures, Input, Gen).

%!  mplex(:Functions, :Gen0, -Gen) is det.
%   Gen gives, for each element of Gen0, the list of the results of all Functions.
mplex(Functions, Gen0, Gen) :-
    qualified_list(Functions, Closures),
    map(apply_each(Closures), Gen0, Gen).

apply_each([], _, []).
apply_each([Function|Functions], Element, [Result|Results]) :-
    call(Function, Element, Result),
    !,
    apply_each(Functions, Element, Results).
