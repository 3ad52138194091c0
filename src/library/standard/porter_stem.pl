% Splitting English text into words, and reducing words to their stems.
:- module(porter_stem, [tokenize_atom/2, porter_stem/2, unaccent_atom/2, atom_to_stem_list/2]).

:- include(porter_stem/suffixes).

%!  tokenize_atom(+Text, -Tokens) is det.
%   Tokens has the words and numbers of Text, and each other character that is not white space.
tokenize_atom(Text, Tokens) :-
    text_codes(Text, Codes),
    tokens(Found, Codes, []),
    Tokens = Found.

text_codes(Text, Codes) :-
    (   is_list(Text)
    ->  text_to_string(Text, String),
        string_codes(String, Codes)
    ;   atom_codes(Text, Codes)
    ).

tokens(Tokens) -->
    (   [Code],
        { code_type(Code, space) }
    ->  tokens(Tokens)
    ;   token(Token)
    ->  { Tokens = [Token|More] },
        tokens(More)
    ;   { Tokens = [] }
    ).

token(Number) -->
    sign(`-`, Numeral, Whole),
    digits(Whole, Fraction),
    (   ".",
        digits(Decimals, Exponent)
    ->  { Fraction = [0'.|Decimals] }
    ;   { Fraction = Exponent }
    ),
    (   [Letter],
        { memberchk(Letter, `eE`) },
        sign(`+-`, Power, Size),
        digits(Size, [])
    ->  { Exponent = [0'e|Power] }
    ;   { Exponent = [] }
    ),
    { number_codes(Number, Numeral) }.
token(Word) -->
    word([Code|Codes]),
    { atom_codes(Word, [Code|Codes]) }.
token(Mark) -->
    [Code],
    { char_code(Mark, Code) }.

sign(Signs, Codes, Tail) -->
    (   [Sign],
        { memberchk(Sign, Signs) }
    ->  { Codes = [Sign|Tail] }
    ;   { Codes = Tail }
    ).

digits([Digit|Digits], Tail) -->
    [Digit],
    { between(0'0, 0'9, Digit) },
    (   digits(Digits, Tail)
    ->  []
    ;   { Digits = Tail }
    ).

word(Codes) -->
    (   [Code],
        { code_type(Code, alnum) }
    ->  { Codes = [Code|More] },
        word(More)
    ;   { Codes = [] }
    ).

%!  porter_stem(+Word, -Stem) is det.
%   Stem is Word in lower case and without accents, reduced by Porter's algorithm of 1980.
porter_stem(Word, Stem) :-
    text_codes(Word, Codes),
    atom_codes(Atom, Codes),
    downcase_atom(Atom, Lower),
    unaccent_atom(Lower, Plain),
    atom_chars(Plain, Letters),
    stem_letters(Letters, Kept),
    atom_chars(Made, Kept),
    Stem = Made.

%!  unaccent_atom(+Text, -Plain) is det.
%   Plain is Text with ASCII for the accented letters of Latin-1.
unaccent_atom(Text, Plain) :-
    text_codes(Text, Codes),
    foldl(unaccented, Codes, Result, []),
    (   Result == Codes
    ->  Plain = Text
    ;   atom_codes(Plain, Result)
    ).

unaccented(Code) -->
    (   { memberchk(Code-[First, Second], [0xc6-`AE`, 0xe6-`ae`, 0xdf-`ss`]) }
    ->  [First, Second]
    ;   { between(0xc0, 0xff, Code),
          Index is Code - 0xbf,
          string_code(Index, "AAAAAA-CEEEEIIIIDNOOOOO--UUUUY--aaaaaa-ceeeeiiiidnooooo--uuuuy-y", Letter),
          Letter \== 0'-
        }
    ->  [Letter]
    ;   [Code]
    ).

%!  atom_to_stem_list(+Text, -Stems) is det.
%   Stems has the stem of each word of Text, and its numbers.
atom_to_stem_list(Text, Stems) :-
    tokenize_atom(Text, Tokens),
    convlist(token_stem, Tokens, Stems).

token_stem(Token, Stem) :-
    (   number(Token)
    ->  Stem = Token
    ;   sub_atom(Token, 0, 1, _, First),
        char_type(First, alnum),
        porter_stem(Token, Stem)
    ).
