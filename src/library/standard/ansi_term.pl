% Coloured output and links for terminals.
:- module(ansi_term, [ansi_format/3, ansi_hyperlink/2, ansi_hyperlink/3]).

:- meta_predicate ansi_format(+, +, :).

:- multifile prolog:console_color/2.

%!  ansi_format(+Attributes, +Format, :Arguments) is det.
%   As format/2. On a terminal, unless the flag `color_term` is false, the text has Attributes: one
%   or a list of bold, faint, italic, underline, negative, crossed_out, fg(Colour), bg(Colour), the
%   bright hfg/1 and hbg/1, fg8(Index), bg8(Index), fg(R, G, B) and bg(R, G, B). Colour is a name or
%   '#RRGGBB'. A class such as `error` stands for what prolog:console_color(Class, Attributes) says.
ansi_format(Attributes, Format, Qualified) :-
    strip_module(Qualified, Module, Arguments),
    current_output(Stream),
    (   stream_property(Stream, tty(true)),
        \+ current_prolog_flag(color_term, false)
    ->  attributes_sequence(Attributes, Sequence),
        line_position(Stream, Column),
        with_output_to(string(Text), format_at(Column, Module, Format, Arguments, End)),
        format("\e[~wm~w\e[0m", [Sequence, Text]),
        set_stream(Stream, line_position(End))
    ;   Module:format(Format, Arguments)
    ).

% Escape sequences take no room, so column stops must not count them.
format_at(Column, Module, Format, Arguments, End) :-
    current_output(Stream),
    set_stream(Stream, line_position(Column)),
    Module:format(Format, Arguments),
    line_position(Stream, End).

attributes_sequence(Given, Sequence) :-
    must_be(nonvar, Given),
    (   (   prolog:console_color(Given, Attributes)
        ;   class_attributes(Given, Attributes)
        )
    ->  true
    ;   Attributes = Given
    ),
    flatten([Attributes], List),
    maplist(checked_codes, List, Nested),
    append(Nested, Codes),
    atomic_list_concat(Codes, ;, Sequence).

class_attributes(code, fg(blue)).
class_attributes(comment, fg(green)).
class_attributes(var, fg(red)).
class_attributes(warning, fg(red)).
class_attributes(error, [bold, fg(red)]).
class_attributes(truth(true), bold).
class_attributes(truth(false), [bold, fg(red)]).

checked_codes(Attribute, Codes) :-
    must_be(ground, Attribute),
    (   attribute_codes(Attribute, Codes)
    ->  true
    ;   domain_error(sgr_code, Attribute)
    ).

attribute_codes(Attribute, [Code]) :-
    memberchk(Attribute-Code,
              [ reset-0, bold-1, faint-2, italic-3, underline-4, blink(slow)-5, blink(rapid)-6,
                negative-7, conceal-8, crossed_out-9, font(primary)-10, fraktur-20,
                underline(double)-21, intensity(normal)-22, (-underline)-24, (-blink)-25,
                (-negative)-27, (-conceal)-28, (-crossed_out)-29, framed-51, encircled-52,
                overlined-53, (-framed)-54, (-overlined)-55
              ]).
attribute_codes(font(Number), [Code]) :-
    is_of_type(between(1, 9), Number),
    Code is 10 + Number.
attribute_codes(Attribute, [Code]) :-
    Attribute =.. [Layer, Colour],
    memberchk(Layer-Base, [fg-30, bg-40, hfg-90, hbg-100]),
    colour_number(Colour, Offset),
    Code is Base + Offset.
attribute_codes(Attribute, [Code, 5, Index]) :-
    Attribute =.. [Layer, Colour],
    memberchk(Layer-Code, [fg8-38, bg8-48]),
    (   is_of_type(between(0, 255), Colour)
    ->  Index = Colour
    ;   Colour = h(Name)
    ->  colour_number(Name, Dark),
        Index is Dark + 8
    ;   colour_number(Colour, Index)
    ).
attribute_codes(Attribute, [Code, 2|Levels]) :-
    Attribute =.. [Layer|Colour],
    memberchk(Layer-Code, [fg-38, bg-48]),
    colour_levels(Colour, Levels).

colour_number(default, 9).
colour_number(Name, Number) :-
    nth0(Number, [black, red, green, yellow, blue, magenta, cyan, white], Name).

colour_levels([Red, Green, Blue], [Red, Green, Blue]) :-
    is_of_type(list(between(0, 255)), [Red, Green, Blue]).
colour_levels([Text], Levels) :-
    atom(Text),
    atom_chars(Text, [#|Digits]),
    (   Digits = [R, G, B]
    ->  Pairs = [R-R, G-G, B-B]
    ;   Digits = [R1, R2, G1, G2, B1, B2],
        Pairs = [R1-R2, G1-G2, B1-B2]
    ),
    maplist(hexadecimal_level, Pairs, Levels).

hexadecimal_level(First-Second, Level) :-
    char_type(First, xdigit(High)),
    char_type(Second, xdigit(Low)),
    Level is 16 * High + Low.

%!  ansi_hyperlink(+Stream, +Location) is det.
%   As ansi_hyperlink/3, with Location as its own label.
ansi_hyperlink(Stream, Location) :-
    ansi_hyperlink(Stream, Location, Location).

%!  ansi_hyperlink(+Stream, +Location, +Label) is det.
%   Writes Label. On a terminal, if the flag `hyperlink_term` is true, it links to Location: a URL,
%   File, File:Line or File:Line:Column.
ansi_hyperlink(Stream, Location, Label) :-
    must_be(ground, Location),
    (   current_prolog_flag(hyperlink_term, true),
        stream_property(Stream, tty(true))
    ->  location_url(Location, Url),
        format(Stream, "\e]8;;~w\e\\~w\e]8;;\e\\", [Url, Label])
    ;   write(Stream, Label)
    ).

location_url(Location, Url) :-
    (   Location = File:Place
    ->  absolute_file_name(File, Path),
        format(atom(Url), "file://~w#~w", [Path, Place])
    ;   sub_atom(Location, _, _, _, '://')
    ->  Url = Location
    ;   absolute_file_name(Location, Path),
        atom_concat('file://', Path, Url)
    ).
