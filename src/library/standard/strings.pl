% Joining any kind of text, changing the indentation of a block of lines, and filling in templates.
:- module(strings,
          [ text_concat/3, dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4
          ]).

:- meta_predicate
    indent_lines(1, +, +, -),
    interpolate_string(:, -, +, +).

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
%   Removes the indentation that all lines of Text share, but for blank lines. The option
%   chars(Chars) says what indentation is made of: spaces and tabs. With tab(Width) a tab is
%   worth the spaces up to the next multiple of Width; without it, it matches only a tab.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Given), Options, " \t"),
    text_to_string(Given, Chars),
    option(tab(Tab), Options, 0),
    must_be(nonneg, Tab),
    split_string(Text, "\n", "", Lines),
    convlist(margin(Chars), Lines, Margins),
    (   Margins = [First|Others]
    ->  maplist(expand_tabs(Tab), [First|Others], [Wide|Wider]),
        foldl(common_start, Wider, Wide, Shared),
        string_length(Shared, Width),
        maplist(drop_margin(Width, Tab), Lines, Shorter)
    ;   findall("", member(_, Lines), Shorter)
    ),
    join_lines(Shorter, Dedented).

% Fails on a blank line.
margin(Chars, Line, Margin) :-
    sub_string(Line, Width, 1, _, Char),
    \+ sub_string(Chars, _, 1, _, Char),
    !,
    sub_string(Line, 0, Width, _, Margin).

expand_tabs(Tab, Margin, Expanded) :-
    (   Tab > 0,
        sub_string(Margin, Before, 1, After, "\t")
    ->  sub_string(Margin, 0, Before, _, Front),
        sub_string(Margin, _, After, 0, Back),
        Gap is Tab - Before mod Tab,
        format(string(Wider), "~w~*c~w", [Front, Gap, 0'\s, Back]),
        expand_tabs(Tab, Wider, Expanded)
    ;   Expanded = Margin
    ).

common_start(First, Second, Common) :-
    (   sub_string(First, Length, 1, _, Char),
        \+ sub_string(Second, Length, 1, _, Char)
    ->  sub_string(First, 0, Length, _, Common)
    ;   Common = First
    ).

drop_margin(Width, Tab, Line, Shorter) :-
    string_chars(Line, Chars),
    drop_columns(Chars, 0, Width, Tab, Shorter).

% A tab that reaches past the margin leaves spaces.
drop_columns(Chars, Column, Width, Tab, Shorter) :-
    (   Column < Width,
        Chars = [Char|Rest]
    ->  (   Char == '\t',
            Tab > 0
        ->  Next is Column + Tab - Column mod Tab
        ;   Next is Column + 1
        ),
        drop_columns(Rest, Next, Width, Tab, Shorter)
    ;   Gap is max(0, Column - Width),
        format(string(Shorter), "~*c~s", [Gap, 0'\s, Chars])
    ).

%!  indent_lines(+Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line of Text that is not blank.
indent_lines(Prefix, Text, Indented) :-
    indent_lines(has_text, Prefix, Text, Indented).

has_text(Line) :-
    margin(" \t", Line, _).

%!  indent_lines(:Filter, +Prefix, +Text, -Indented) is det.
%   Puts Prefix before each line of Text for which call(Filter, Line) succeeds.
indent_lines(Filter, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    add_margins(Lines, Filter, Prefix, Longer),
    join_lines(Longer, Indented).

% Nothing after the last newline is no line.
add_margins([], _, _, []).
add_margins([Line|Lines], Filter, Prefix, [Longer|Rest]) :-
    (   Line-Lines \== ""-[],
        call(Filter, Line)
    ->  string_concat(Prefix, Line, Longer)
    ;   Longer = Line
    ),
    add_margins(Lines, Filter, Prefix, Rest).

join_lines(Lines, String) :-
    atomic_list_concat(Lines, '\n', Atom),
    atom_string(Atom, String).

%!  interpolate_string(:Template, -String, +Bindings, +Options) is det.
%   String is Template with `{Name}` replaced by the Value of `Name = Value` in Bindings. Name is
%   that of a variable, and `{Name,Default}` gives text to use if it is absent. With the option
%   goals(true), `{@Goal}` is replaced by what Goal prints.
interpolate_string(Qualified, String, Bindings, Options) :-
    strip_module(Qualified, Module, Template),
    must_be(list, Bindings),
    option(goals(Goals), Options, false),
    text_to_string(Template, Text),
    split_string(Text, "{", "", [Start|Pieces]),
    maplist(filled_piece(Module, Bindings, Goals), Pieces, Filled),
    atomics_to_string([Start|Filled], String).

% Piece is what follows an opening brace, up to the next.
filled_piece(Module, Bindings, Goals, Piece, Filled) :-
    (   once(sub_string(Piece, Before, 1, After, "}")),
        sub_string(Piece, 0, Before, _, Field),
        field_value(Field, Module, Bindings, Goals, Value)
    ->  sub_string(Piece, _, After, 0, Rest),
        format(string(Filled), "~w~w", [Value, Rest])
    ;   string_concat("{", Piece, Filled)
    ).

field_value(Field, Module, _, true, Value) :-
    string_concat("@", Text, Field),
    !,
    term_string(Goal, Text, [module(Module)]),
    with_output_to(string(Value), ignore(Module:Goal)).
field_value(Field, _, Bindings, _, Value) :-
    (   sub_string(Field, Length, 1, After, ",")
    ->  sub_atom(Field, 0, Length, _, Name),
        sub_string(Field, _, After, 0, Default)
    ;   atom_string(Name, Field)
    ),
    is_variable_name(Name),
    (   memberchk(Name = Given, Bindings)
    ->  Value = Given
    ;   nonvar(Default)
    ->  Value = Default
    ;   existence_error(template_var, Name)
    ).

is_variable_name(Name) :-
    atom_chars(Name, [First|Rest]),
    char_type(First, prolog_var_start),
    forall(member(Char, Rest), char_type(Char, prolog_identifier_continue)).
