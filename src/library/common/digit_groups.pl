% Bytes as digits of a few bits each, as Base64 and Base32 have them.
% A scheme is scheme(Alphabet, Bits, Group, Padding): a digit has Bits, and Group digits hold whole bytes.
% The library supplies digit_value(+Alphabet, +Digit, -Value) and digits(+Alphabet, -String).

bytes_digits(Bytes, scheme(Alphabet, Bits, Group, Padding)) -->
    { must_be(list, Bytes),
      digits(Alphabet, String),
      string_codes(String, Codes),
      Table =.. [digits|Codes]
    },
    encode_bits(Bytes, 0, 0, Bits, Table),
    (   { Padding == true }
    ->  { length(Bytes, Length),
          Missing is -((8 * Length + Bits - 1) // Bits) mod Group
        },
        padding(Missing)
    ;   []
    ).

% Pending holds Count bits that are not written yet.
encode_bits(Bytes, Pending, Count, Bits, Table) -->
    (   { Count >= Bits }
    ->  { Left is Count - Bits,
          Index is Pending >> Left + 1,
          arg(Index, Table, Digit),
          Rest is Pending /\ (1 << Left - 1)
        },
        [Digit],
        encode_bits(Bytes, Rest, Left, Bits, Table)
    ;   { Bytes = [Byte|More] }
    ->  { must_be_byte(Byte),
          Longer is Pending << 8 \/ Byte,
          Total is Count + 8
        },
        encode_bits(More, Longer, Total, Bits, Table)
    ;   { Count > 0 }
    ->  { Filled is Pending << (Bits - Count) },
        encode_bits([], Filled, Bits, Bits, Table)
    ;   []
    ).

must_be_byte(Byte) :-
    (   integer(Byte),
        Byte >> 8 =:= 0
    ->  true
    ;   must_be(integer, Byte),
        representation_error(encoding)
    ).

padding(Count) -->
    (   { Count =:= 0 }
    ->  []
    ;   "=",
        { Fewer is Count - 1 },
        padding(Fewer)
    ).

% Takes as many groups as there are.
digits_bytes(Bytes, Scheme, Digits, Rest) :-
    (   cyclic_term(Digits)
    ->  type_error(list, Digits)
    ;   var(Digits),
        \+ attvar(Digits)
    ->  instantiation_error(Digits)
    ;   decode_groups(Bytes, Scheme, Digits, Rest)
    ).

decode_groups(Bytes, Scheme) -->
    (   { Scheme = scheme(Alphabet, Bits, Group, Padding) },
        group_value(Alphabet, Bits, Group, Missing, 0, Value),
        { Total is (Group - Missing) * Bits,
          Total >= 8,
          Total mod 8 < Bits
        },
        (   { Padding == true }
        ->  padding(Missing)
        ;   []
        )
    ->  { value_bytes(Total, Value, Bytes, More) },
        decode_groups(More, Scheme)
    ;   { Bytes = [] }
    ).

group_value(Alphabet, Bits, Wanted, Missing, Value0, Value) -->
    (   { Wanted > 0 },
        [Digit],
        { digit_value(Alphabet, Digit, Weight) }
    ->  { Value1 is Value0 << Bits \/ Weight,
          Fewer is Wanted - 1
        },
        group_value(Alphabet, Bits, Fewer, Missing, Value1, Value)
    ;   { Missing = Wanted,
          Value = Value0
        }
    ).

value_bytes(Count, Value, Bytes, Tail) :-
    (   Count >= 8
    ->  Left is Count - 8,
        Byte is Value >> Left /\ 0xff,
        Bytes = [Byte|More],
        value_bytes(Left, Value, More, Tail)
    ;   Bytes = Tail
    ).

either_way(Bytes, Scheme) -->
    (   { nonvar(Bytes) }
    ->  bytes_digits(Bytes, Scheme)
    ;   digits_bytes(Bytes, Scheme)
    ).

text_codes(Text, Codes) :-
    must_be(text, Text),
    text_to_string(Text, String),
    string_codes(String, Codes).
