% Base32, as RFC 4648 defines it.
:- module(base32, [base32/2, base32//1]).

:- include('../common/digit_groups').

%!  base32(?Plain, ?Encoded) is semidet.
%   Encoded is the Base32 of the text Plain, whose characters are bytes. The result is an atom.
base32(Plain, Encoded) :-
    (   nonvar(Plain)
    ->  atom_codes(Plain, Bytes),
        base32(Bytes, Digits, []),
        atom_codes(Encoded, Digits)
    ;   text_codes(Encoded, Digits),
        base32(Bytes, Digits, []),
        atom_codes(Plain, Bytes)
    ).

%!  base32(?Bytes)// is det.
%   The Base32 digits of Bytes.
base32(Bytes) -->
    either_way(Bytes, scheme(base32, 5, 8, true)).

digits(base32, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567").

digit_value(base32, Digit, Value) :-
    (   between(0'A, 0'Z, Digit)
    ->  Value is Digit - 0'A
    ;   between(0'2, 0'7, Digit)
    ->  Value is Digit - 0'2 + 26
    ).
