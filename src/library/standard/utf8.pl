% UTF-8 as a grammar over bytes.
:- module(utf8, [utf8_codes//1]).

%!  utf8_codes(?Codes)// is det.
%   The bytes that encode Codes in UTF-8. When decoding, it takes as many as it can.
utf8_codes(Codes, Bytes, Rest) :-
    (   nonvar(Codes)
    ->  must_end(Codes)
    ;   must_end(Bytes)
    ),
    (   var(Codes),
        var(Bytes)
    ->  Codes = [],
        Bytes = Rest
    ;   sequences(Codes, Bytes, Rest)
    ).

must_end(List) :-
    (   cyclic_term(List)
    ->  type_error(list, List)
    ;   true
    ).

sequences([Code|Codes]) -->
    sequence(Code),
    !,
    sequences(Codes).
sequences([]) -->
    [].

sequence(Code, Bytes, Rest) :-
    (   nonvar(Code)
    ->  encoded(Code, Bytes, Rest)
    ;   ( nonvar(Bytes) ; attvar(Bytes) )
    ->  decoded(Code, Bytes, Rest)
    ).

encoded(Code) -->
    (   { Code < 0x80 }
    ->  [Code]
    ;   { Count is (msb(Code) - 1) // 5,
          Count =< 5,
          First is (0xff80 >> Count /\ 0xff) \/ Code >> (6 * Count)
        },
        [First],
        encoded_tail(Count, Code)
    ).

encoded_tail(Count, Code) -->
    (   { Count =:= 0 }
    ->  []
    ;   { Fewer is Count - 1,
          Byte is 0x80 \/ (Code >> (6 * Fewer) /\ 0x3f)
        },
        [Byte],
        encoded_tail(Fewer, Code)
    ).

decoded(Code) -->
    [First],
    (   { First < 0x80 }
    ->  { Code = First }
    ;   { between(0xc0, 0xfd, First),
          Count is 6 - msb(0xff - First),
          Bits is First /\ (0x3f >> Count)
        },
        decoded_tail(Count, Bits, Code)
    ).

decoded_tail(Count, Bits, Code) -->
    (   { Count =:= 0 }
    ->  { Code = Bits }
    ;   [Byte],
        { Byte /\ 0xc0 =:= 0x80,
          More is Bits << 6 \/ (Byte /\ 0x3f),
          Fewer is Count - 1
        },
        decoded_tail(Fewer, More, Code)
    ).
