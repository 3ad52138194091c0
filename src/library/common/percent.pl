% Percent-encoding, as the libraries for URIs and URLs share it.

is_unreserved(Code) :-
    Code < 128,
    (   code_type(Code, csym)
    ->  true
    ;   memberchk(Code, `-.~`)
    ).

% escapes(+Bytes, +Digits)//: each byte as `%` and two of the sixteen Digits.
escapes([], _) -->
    [].
escapes([Byte|Bytes], Digits) -->
    { High is Byte >> 4 + 1,
      Low is (Byte /\ 15) + 1,
      string_code(High, Digits, First),
      string_code(Low, Digits, Second)
    },
    [0'%, First, Second],
    escapes(Bytes, Digits).

escaped_byte(Byte) -->
    [0'%, First, Second],
    { code_type(First, xdigit(High)),
      code_type(Second, xdigit(Low)),
      Byte is High << 4 \/ Low
    }.

% The escapes of one character in UTF-8, or else one escape as Latin-1.
escaped_code(Code) -->
    escaped_byte(First),
    (   { between(0xc2, 0xf4, First),
          Count is 6 - msb(0xff - First),
          length(More, Count)
        },
        foldl(escaped_byte, More),
        { utf8_codes([Wide], [First|More], []),
          utf8_codes([Wide], Shortest, []),
          Shortest = [First|_],
          Wide =< 0x10ffff,
          \+ between(0xd800, 0xdfff, Wide)
        }
    ->  { Code = Wide }
    ;   { Code = First }
    ).

% split_at(+Separators, +Codes, -Front, -Rest): Rest starts with the first separator, or is empty.
split_at(Separators, Codes, Front, Rest) :-
    (   Codes = [Code|More],
        \+ memberchk(Code, Separators)
    ->  Front = [Code|Others],
        split_at(Separators, More, Others, Rest)
    ;   Front = [],
        Rest = Codes
    ).
