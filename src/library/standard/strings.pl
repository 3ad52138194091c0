% Joining any kind of text, and changing the indentation of a block of lines.
:- module(strings, [text_concat/3, dedent_lines/3, indent_lines/3]).

%!  text_concat(?Front, ?Back, ?Whole) is nondet.
%   Whole is Front followed by Back. Results are strings if a given text is one,
%   else lists if a given text is one, and else atoms.
text_concat(Front, Back, Whole) :-
    Texts = [Front, Back, Whole],
    once(( member(Type, [string, chars, codes, any]),
           member(Given, Texts),
           Given \== [],
           is_of_type(Type, Given)
         )),
    maplist(known_string, Texts, Strings),
    Strings = [FrontString, BackString, WholeString],
    string_concat(FrontString, BackString, WholeString),
    maplist(fill_text(Type), Strings, Texts).

known_string(Text, String) :-
    (   var(Text)
    ->  true
    ;   is_list(Text)
    ->  text_to_string(Text, String)
    ;   atom_string(Text, String)
    ).

fill_text(Type, String, Text) :-
    (   var(Text)
    ->  typed_text(Type, String, Text)
    ;   true
    ).

typed_text(string, String, String).
typed_text(chars, String, Chars) :-
    string_chars(String, Chars).
typed_text(codes, String, Codes) :-
    string_codes(String, Codes).
typed_text(any, String, Atom) :-
    atom_string(Atom, String).

%!  dedent_lines(+Text, -Dedented, +Options) is det.
%   Removes the indentation that all lines of Text share, and empties blank lines.
%   The option chars(Chars) says what indentation is made of: spaces and tabs.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Chars), Options, " \t"),
    split_string(Text, "\n", "", Lines),
    (   aggregate_all(min(Width), ( member(Line, Lines), margin(Line, Chars, Width) ), Shared)
    ->  true
    ;   Shared = 0
    ),
    maplist(drop_margin(Chars, Shared), Lines, Shorter),
    join_lines(Shorter, Dedented).

% Fails on a blank line.
margin(Line, Chars, Width) :-
    sub_string(Line, Width, 1, _, Char),
    \+ sub_string(Chars, _, 1, _, Char),
    !.

drop_margin(Chars, Width, Line, Shorter) :-
    (   margin(Line, Chars, _)
    ->  sub_string(Line, Width, _, 0, Shorter)
    ;   Shorter = ""
    ).

%!  indent_lines(+Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line of Text that is not blank.
indent_lines(Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist(add_margin(Prefix), Lines, Longer),
    join_lines(Longer, Indented).

add_margin(Prefix, Line, Longer) :-
    (   margin(Line, " \t", _)
    ->  string_concat(Prefix, Line, Longer)
    ;   Longer = Line
    ).

join_lines(Lines, String) :-
    atomic_list_concat(Lines, '\n', Atom),
    atom_string(Atom, String).
