% Replacing matches.

%!  re_replace(+Regex, +With, +Text, -Result) is det.
%!  re_replace(+Regex, +With, +Text, -Result, +Options) is det.
%   Result is Text with With for the first match, or with the flag `g` for each. In With, `$N`, `$name`
%   and `${name}` stand for a group, and `$$` for a dollar; a backslash does the same. Result
%   is a string, or with the flag `a` an atom.
re_replace(Regex, With, Text, Result) :-
    re_replace(Regex, With, Text, Result, []).

re_replace(Regex, With, Text, Result, Options) :-
    prepared(replace, Regex, Options, regex(Handle, Groups, _), Search, Form),
    option(all(All), Form, false),
    option(capture_type(Type), Form, string),
    atom_codes(With, Codes),
    template(Template, Codes, []),
    '$re_search'(Handle, Text, Search, All, [First|Parts]),
    replaced(Parts, Groups, Template, Texts, []),
    atomics_to_string([First|Texts], String),
    text_as(Type, String, Made),
    Result = Made.

template(Template) -->
    (   template_item(Item)
    ->  { Template = [Item|Items] },
        template(Items)
    ;   { Template = [] }
    ).

template_item(Item) -->
    [Mark],
    { memberchk(Mark, `$\\`) },
    (   [Mark]
    ->  { char_code(Item, Mark) }
    ;   "{",
        group_key(Key),
        "}"
    ->  { Item = group(Key) }
    ;   group_key(Key),
        { Item = group(Key) }
    ).
template_item(Char) -->
    [Code],
    { char_code(Char, Code) }.

group_key(Key) -->
    (   codes_of_type(digit(_), [Digit|Digits])
    ->  { number_codes(Key, [Digit|Digits]) }
    ;   codes_of_type(csym, [Code|Codes]),
        { atom_codes(Key, [Code|Codes]) }
    ).

codes_of_type(Type, Codes) -->
    (   [Code],
        { \+ \+ code_type(Code, Type) }
    ->  { Codes = [Code|More] },
        codes_of_type(Type, More)
    ;   { Codes = [] }
    ).

replaced([], _, _) -->
    [].
replaced([Found, Skipped|Parts], Groups, Template) -->
    foldl(filled_item(Found, Groups), Template),
    [Skipped],
    replaced(Parts, Groups, Template).

% A group that took no part in the match is empty.
filled_item(Found, Groups, Item) -->
    (   { Item = group(Key) }
    ->  (   { nth0(Position, Groups, Key-Type) }
        ->  (   { nth0(Position, Found, Capture) }
            ->  { capture_text(Type, Capture, Text) },
                [Text]
            ;   []
            )
        ;   { pairs_keys(Groups, Keys),
              findall(Name-default, member(Name, Keys), Untyped),
              captures_dict(Found, Untyped, range, Dict),
              existence_error(key, Key, Dict)
            }
        )
    ;   [Item]
    ).

capture_text(Type, _-String, Text) :-
    (   Type == term,
        number_string(Number, String)
    ->  Text = Number
    ;   Text = String
    ).
