% Coloured output for terminals.
:- module(ansi_term, [ansi_format/3]).

%!  ansi_format(+Attributes, +Format, +Arguments) is det.
%   As format/2. On a terminal the text has Attributes: bold, faint, italic,
%   underline, negative, fg(Colour), bg(Colour), and the bright hfg/1 and hbg/1.
ansi_format(Attributes, Format, Arguments) :-
    current_output(Stream),
    flatten(Attributes, List),
    convlist(attribute_code, List, Codes),
    (   Codes \== [],
        stream_property(Stream, tty(true))
    ->  atomic_list_concat(Codes, ;, Sequence),
        format(string(Text), Format, Arguments),
        format("\e[~wm~s\e[0m", [Sequence, Text])
    ;   format(Format, Arguments)
    ).

attribute_code(Attribute, Code) :-
    (   Attribute =.. [Layer, Colour]
    ->  memberchk(Layer-Base, [fg-30, bg-40, hfg-90, hbg-100]),
        nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white], Colour),
        Code is Base + Offset
    ;   memberchk(Attribute-Code, [bold-1, faint-2, italic-3, underline-4, negative-7])
    ).
