% Parses a list of numbers with a grammar, code_type/2 and number_codes/2.
%> 500500
main :-
    numlist(1, 1000, Numbers),
    atomic_list_concat(Numbers, ',', Text),
    atom_codes(Text, Codes),
    forall(between(1, 600, _), phrase(numbers(_), Codes)),
    phrase(numbers(Found), Codes),
    sum_list(Found, Sum),
    print(Sum),
    nl.

numbers([Number|Numbers]) -->
    digits(Digits),
    { number_codes(Number, Digits) },
    (   ","
    ->  numbers(Numbers)
    ;   { Numbers = [] }
    ).

digits([Digit|Digits]) -->
    [Digit],
    { code_type(Digit, digit) },
    !,
    digits(Digits).
digits([]) -->
    [].
