% Grammar rules for blanks, numbers and stretches of text, over lists of codes or characters.
% The rules for numbers and atoms also generate, when their argument is bound.
:- module(dcg_basics,
          [ string//1, string_without//2, remainder//1, eos//0, eol//0,
            white//0, whites//0, blank//0, blanks//0, blanks_to_nl//0,
            nonblank//1, nonblanks//1, alpha_to_lower//1, csym//1, csyms//1,
            digit//1, digits//1, integer//1, float//1, number//1,
            xdigit//1, xdigits//1, xinteger//1, prolog_var_name//1, atom//1
          ]).

%!  string(-Codes)// is nondet.
%   Takes as few codes as it can, and one more on each retry.
string([]) -->
    [].
string([Code|Codes]) -->
    [Code],
    string(Codes).

%!  string_without(+Stops, -Codes)// is det.
%   Takes all codes up to the first that is in Stops, a string or a list of codes.
string_without(Stops, Codes) -->
    { (   string(Stops)
      ->  string_codes(Stops, StopCodes)
      ;   StopCodes = Stops
      )
    },
    codes_outside(StopCodes, Codes).

codes_outside(Stops, [Code|Codes]) -->
    [Code],
    { \+ memberchk(Code, Stops) },
    !,
    codes_outside(Stops, Codes).
codes_outside(_, []) -->
    [].

%!  remainder(-Codes)// is det.
%   Takes all that is left.
remainder(Codes, Codes, []).

%!  eos// is semidet.
%   Nothing is left.
eos([], []).

%!  eol// is semidet.
%   Takes a line ending, LF or CRLF, or is at the end of the input.
eol -->
    (   "\n"
    ->  []
    ;   "\r\n"
    ->  []
    ;   eos
    ).

code_of_type(Type, Code) -->
    [Code],
    { code_type(Code, Type) }.

codes_of_type(Type, [Code|Codes]) -->
    code_of_type(Type, Code),
    !,
    codes_of_type(Type, Codes).
codes_of_type(_, []) -->
    [].

% Takes a code that is there, and generates none.
given_code(Type, Code) -->
    [Code],
    { nonvar(Code),
      code_type(Code, Type)
    }.

%!  white// is semidet.
%   Takes a space or a tab.
white -->
    given_code(white, _).

%!  whites// is det.
%   Skips spaces and tabs.
whites -->
    (   white
    ->  whites
    ;   []
    ).

%!  blank// is semidet.
%   Takes one layout character, which may be a newline.
blank -->
    given_code(space, _).

%!  blanks// is det.
%   Skips layout, newlines included.
blanks -->
    (   blank
    ->  blanks
    ;   []
    ).

%!  blanks_to_nl// is semidet.
%   Skips layout up to and including a newline, or up to the end of the input.
blanks_to_nl -->
    (   "\n"
    ->  []
    ;   blank
    ->  blanks_to_nl
    ;   eos
    ).

%!  nonblank(-Code)// is semidet.
%   Takes one visible character.
nonblank(Code) -->
    code_of_type(graph, Code).

%!  nonblanks(-Codes)// is det.
%   Takes all visible characters that come next.
nonblanks(Codes) -->
    codes_of_type(graph, Codes).

%!  csym(-Code)// is semidet.
%   Takes a letter, a digit or an underscore.
csym(Code) -->
    code_of_type(csym, Code).

%!  csyms(-Codes)// is det.
%   Takes all letters, digits and underscores that come next.
csyms(Codes) -->
    codes_of_type(csym, Codes).

%!  alpha_to_lower(?Lower)// is semidet.
%   Takes a letter of either case whose lower case is the code Lower.
alpha_to_lower(Lower) -->
    [Code],
    { (   var(Code)
      ->  Code = Lower
      ;   code_type(Code, alpha),
          code_type(Code, to_upper(Lowered)),
          code_type(Lowered, to_upper(Lower))
      )
    }.

%!  digit(?Code)// is semidet.
%   Takes a decimal digit.
digit(Code) -->
    [Code],
    { (   integer(Code)
      ->  Code >= 0'0,
          Code =< 0'9
      ;   var(Code)
      ->  between(0'0, 0'9, Code)
      ;   code_type(Code, digit)
      )
    }.

%!  digits(?Codes)// is det.
%   Takes all decimal digits that come next, perhaps none.
digits([Code|Codes]) -->
    digit(Code),
    !,
    digits(Codes).
digits([]) -->
    [].

%!  integer(?Integer)// is semidet.
%   Takes an optional sign and decimal digits.
integer(Integer) -->
    (   { nonvar(Integer) }
    ->  { must_be(integer, Integer) },
        atom(Integer)
    ;   signed_digits(Codes, []),
        { number_codes(Integer, Codes) }
    ).

signed_digits(Codes, Tail) -->
    sign(Sign),
    { (   Sign < 0
      ->  Codes = [0'-|Digits]
      ;   Codes = Digits
      )
    },
    some_digits(Digits, Tail).

sign(Sign) -->
    (   "-"
    ->  { Sign = -1 }
    ;   "+"
    ->  { Sign = 1 }
    ;   { Sign = 1 }
    ).

some_digits([Code|Codes], Tail) -->
    digit(Digit),
    { (   integer(Digit)
      ->  Code = Digit
      ;   string_code(1, Digit, Code)
      )
    },
    (   some_digits(Codes, Tail)
    ->  []
    ;   { Codes = Tail }
    ).

%!  float(?Float)// is semidet.
%   As number//1, for a number with a fraction or an exponent.
float(Float) -->
    (   { nonvar(Float) }
    ->  { float(Float) },
        atom(Float)
    ;   number(Number),
        { float(Number),
          Float = Number
        }
    ).

%!  number(?Number)// is semidet.
%   Takes an integer, with an optional fraction and an optional exponent.
number(Number) -->
    (   { nonvar(Number) }
    ->  { must_be(number, Number) },
        atom(Number)
    ;   signed_digits(Codes, Fraction),
        (   ".",
            some_digits(Digits, Exponent)
        ->  { Fraction = [0'.|Digits] },
            (   exponent(Exponent)
            ->  []
            ;   { Exponent = [] }
            )
        ;   exponent(Exponent)
        ->  { Fraction = [0'., 0'0|Exponent] }
        ;   { Fraction = [] }
        ),
        { number_codes(Number, Codes) }
    ).

exponent([0'e|Codes]) -->
    (   "e"
    ->  []
    ;   "E"
    ),
    signed_digits(Codes, []).

%!  xdigit(-Weight)// is semidet.
%   Takes a hexadecimal digit worth Weight.
xdigit(Weight) -->
    code_of_type(xdigit(Weight), _).

%!  xdigits(-Weights)// is det.
%   Takes all hexadecimal digits that come next, perhaps none.
xdigits([Weight|Weights]) -->
    xdigit(Weight),
    !,
    xdigits(Weights).
xdigits([]) -->
    [].

%!  xinteger(?Integer)// is semidet.
%   Takes an optional sign and hexadecimal digits.
xinteger(Integer) -->
    (   { integer(Integer) }
    ->  formatted("~16r", Integer)
    ;   sign(Sign),
        xdigit(First),
        xdigits(Weights),
        { maplist(xdigit_code, [First|Weights], Codes),
          number_codes(Magnitude, [0'0, 0'x|Codes]),
          Integer is Sign * Magnitude
        }
    ).

xdigit_code(Weight, Code) :-
    nth0(Weight, `0123456789abcdef`, Code).

%!  prolog_var_name(-Name)// is semidet.
%   Takes the name of a Prolog variable, as an atom.
prolog_var_name(Name) -->
    given_code(prolog_var_start, First),
    codes_of_type(prolog_identifier_continue, Rest),
    { atom_codes(Name, [First|Rest]) }.

%!  atom(+Term)// is semidet.
%   Generates, or matches, the text that write/1 gives for Term.
atom(Term) -->
    { must_be(nonvar, Term) },
    formatted("~w", Term).

formatted(Format, Term, Codes, Tail) :-
    format(codes(Text), Format, [Term]),
    append(Text, Tail, Codes).
