% Streams of numbers, and Cantor's numbering of pairs.

%!  fact(+N, -Gen) is det.
%   Gen has one element: the factorial of N.
fact(N, Gen) :-
    must_be(nonneg, N),
    End is N + 1,
    range(1, End, Factors),
    reduce(mult, 1, Factors, Gen).

%!  fibo(-Gen) is det.
%   Gen gives the Fibonacci numbers 1, 1, 2, 3 and so on.
fibo(Gen) :-
    new_generator(fibonacci(1, 1), Gen).

step(fibonacci(This, Next), State, This) :-
    After is This + Next,
    nb_setarg(1, State, Next),
    nb_setarg(2, State, After).

%!  prime(-Gen) is det.
%   Gen gives the primes 2, 3, 5 and so on.
prime(Gen) :-
    list([2], Even),
    new_generator(counter(3, 2), Odd),
    filter(no_odd_factor_from(3), Odd, OddPrimes),
    cat([Even, OddPrimes], Gen).

no_odd_factor_from(Factor, Number) :-
    (   Factor * Factor > Number
    ->  true
    ;   Number mod Factor =\= 0,
        Next is Factor + 2,
        no_odd_factor_from(Next, Number)
    ).

%!  conv(-Gen) is det.
%   Gen gives all pairs I-J of natural numbers in Cantor order: 0-0, 0-1, 1-0, 0-2 and so on.
conv(Gen) :-
    nat(Numbers),
    map(numbered_pair, Numbers, Gen).

numbered_pair(Number, I-J) :-
    cantor_unpair(Number, J, I).

%!  cantor_pair(+A, +B, -Number) is det.
%   Number is (A+B)(A+B+1)/2 + B, which is different for each pair of natural numbers.
cantor_pair(A, B, Number) :-
    must_be(nonneg, A),
    must_be(nonneg, B),
    Number is (A + B) * (A + B + 1) // 2 + B.

%!  cantor_unpair(+Number, -A, -B) is det.
%   The inverse of cantor_pair/3.
cantor_unpair(Number, A, B) :-
    must_be(nonneg, Number),
    Square is 8 * Number + 1,
    int_sqrt(Square, Root),
    Diagonal is (Root - 1) // 2,
    B is Number - Diagonal * (Diagonal + 1) // 2,
    A is Diagonal - B.

%!  int_sqrt(+Number, -Root) is det.
%   Root is the floor of the square root of the natural Number, exactly, at any size.
int_sqrt(Number, Root) :-
    must_be(nonneg, Number),
    (   Number =:= 0
    ->  Root = 0
    ;   Above is 1 << (msb(Number) // 2 + 1),
        newton_root(Number, Above, Root)
    ).

newton_root(Number, Guess, Root) :-
    Better is (Guess + Number // Guess) // 2,
    (   Better < Guess
    ->  newton_root(Number, Better, Root)
    ;   Root = Guess
    ).
