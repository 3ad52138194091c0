% Reading a line as a list of words, numbers and punctuation marks.
:- module(readln, [readln/1, readln/2, readln/5]).

%!  readln(-Tokens) is det.
%!  readln(-Tokens, -Last) is det.
%   Tokens has the words, numbers and punctuation marks on the next line of the current
%   input. Last is the code that ended it, or `end_of_file`.
readln(Tokens) :-
    readln(Tokens, _).

readln(Tokens, Last) :-
    readln(Tokens, Last, _, _, uppercase).

%!  readln(-Tokens, -Last, ?Stops, ?WordCodes, ?Case) is det.
%   As readln/2, up to one of the codes Stops, by default a newline. Words are made of letters
%   and WordCodes, by default `_` and the digits. They keep their case only if Case is `uppercase`.
readln(Tokens, Last, Stops, WordCodes, Case) :-
    given_or(Stops, `\n`, Ends),
    given_or(WordCodes, `_0123456789`, Extra),
    get_code(First),
    codes_until(First, Ends, Codes0, End),
    (   Case == uppercase
    ->  Codes = Codes0
    ;   string_codes(Line, Codes0),
        string_lower(Line, Lower),
        string_codes(Lower, Codes)
    ),
    tokens(Extra, Found, Codes, []),
    Tokens = Found,
    Last = End.

given_or(Given, Default, Codes) :-
    (   var(Given)
    ->  Codes = Default
    ;   must_be(list, Given),
        Codes = Given
    ).

codes_until(Code, Ends, Codes, Last) :-
    (   Code == -1
    ->  Codes = [],
        Last = end_of_file
    ;   memberchk(Code, Ends)
    ->  Codes = [Code],
        Last = Code
    ;   Codes = [Code|More],
        get_code(Next),
        codes_until(Next, Ends, More, Last)
    ).

tokens(Extra, Tokens) -->
    (   [Code],
        { Code =< 0'\s }
    ->  tokens(Extra, Tokens)
    ;   token(Extra, Token)
    ->  { Tokens = [Token|More] },
        tokens(Extra, More)
    ;   { Tokens = [] }
    ).

token(_, Number) -->
    digits(Whole),
    (   ".",
        digits([Digit|Digits])
    ->  { append([0'0|Whole], [0'., Digit|Digits], Numeral) }
    ;   { Whole = [_|_],
          Numeral = Whole
        }
    ),
    { number_codes(Number, Numeral) }.
token(Extra, Word) -->
    word(Extra, [Code|Codes]),
    { atom_codes(Word, [Code|Codes]) }.
token(_, Mark) -->
    [Code],
    { char_code(Mark, Code) }.

digits(Digits) -->
    (   [Digit],
        { between(0'0, 0'9, Digit) }
    ->  { Digits = [Digit|More] },
        digits(More)
    ;   { Digits = [] }
    ).

word(Extra, Codes) -->
    (   [Code],
        { is_word_code(Code, Extra) }
    ->  { Codes = [Code|More] },
        word(Extra, More)
    ;   { Codes = [] }
    ).

is_word_code(Code, Extra) :-
    (   memberchk(Code, Extra)
    ->  true
    ;   code_type(Code, csymf),
        Code \== 0'_
    ).
