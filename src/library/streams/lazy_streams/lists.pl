% Generators and lazy lists are two views of one stream; operations carry across.

:- meta_predicate
    gen2lazy(1, ?),
    iso_fun(2, 2, 2, ?, ?),
    iso_fun(3, 2, 2, ?, ?, ?),
    iso_fun_(3, 2, 2, ?, ?, ?),
    lazy_maplist(2, ?, ?),
    lazy_maplist(3, ?, ?, ?),
    sum_(1, 1, -).

%!  gen2lazy(:Gen, ?List) is semidet.
%   List is the lazy list of the elements of Gen.
gen2lazy(Gen, List) :-
    input(Gen, Input),
    lazy_list(next_of_input, Input, List).

next_of_input(Input, Input, Element) :-
    pull(Input, Element).

%!  lazy2gen(+List, -Gen) is det.
%   Gen gives the elements of the lazy or plain List.
lazy2gen(List, Gen) :-
    list(List, Gen).

%!  lazy_nats(?List) is semidet.
%   List is the lazy list 0, 1, 2 and so on.
lazy_nats(List) :-
    lazy_nats_from(0, List).

%!  lazy_nats_from(+First, ?List) is semidet.
%   List is the lazy list of the integers from First up.
lazy_nats_from(First, List) :-
    must_be(integer, First),
    lazy_list(count_up, First, List).

count_up(Number, Next, Number) :-
    Next is Number + 1.

%!  iso_fun(:Function, :From, :To, ?A, ?B) is nondet.
%   B is A converted with From, given to Function, and converted back with To.
iso_fun(Function, From, To, A, B) :-
    call(From, A, X),
    call(Function, X, Y),
    call(To, Y, B).

%!  iso_fun(:Function, :From, :To, ?A, ?B, ?C) is nondet.
%   As iso_fun/5, with the inputs A and B and the output C.
iso_fun(Function, From, To, A, B, C) :-
    call(From, A, X),
    call(From, B, Y),
    call(Function, X, Y, Z),
    call(To, Z, C).

%!  iso_fun_(:Function, :From, :To, ?A, ?B, ?C) is nondet.
%   As iso_fun/5, with the input A and the outputs B and C.
iso_fun_(Function, From, To, A, B, C) :-
    call(From, A, X),
    call(Function, X, Y, Z),
    call(To, Y, B),
    call(To, Z, C).

%!  lazy_maplist(:Function, +List1, ?List) is semidet.
%   map/3 on lazy lists.
lazy_maplist(Function, List1, List) :-
    iso_fun(map(Function), lazy2gen, gen2lazy, List1, List).

%!  lazy_maplist(:Function, +List1, +List2, ?List) is semidet.
%   map/4 on lazy lists.
lazy_maplist(Function, List1, List2, List) :-
    iso_fun(map(Function), lazy2gen, gen2lazy, List1, List2, List).

%!  lazy_conv(+List1, +List2, ?Pairs) is semidet.
%   convolution/3 on lazy lists.
lazy_conv(List1, List2, Pairs) :-
    iso_fun(convolution, lazy2gen, gen2lazy, List1, List2, Pairs).

%!  lazy_sum(+List1, +List2, ?List) is semidet.
%   sum/3 on lazy lists.
lazy_sum(List1, List2, List) :-
    iso_fun(sum, lazy2gen, gen2lazy, List1, List2, List).

%!  sum_(:Gen1, :Gen2, -Gen) is det.
%   lazy_sum/3 on generators, which gives what sum/3 does.
sum_(Gen1, Gen2, Gen) :-
    iso_fun(lazy_sum, gen2lazy, lazy2gen, Gen1, Gen2, Gen).
