% Text predicates that are written on the native ones.

%!  normalize_space(+Output, +Text) is det.
%   Writes Text without white space at its ends, and with one space for each run of it inside.
%   Output is a stream, or `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`, as in format/3.
normalize_space(Output, Text) :-
    '$normalize_space'(Text, Normal),
    format(Output, "~w", [Normal]).

%!  wildcard_match(+Pattern, +Text) is semidet.
%   Text matches Pattern, in which `?` is any character, `*` any run of them, `[a-z]` one of a set,
%   `{one,two}` one of several patterns, and `\` takes the next character as it is.
wildcard_match(Pattern, Text) :-
    string_chars(Pattern, PatternChars),
    string_chars(Text, Chars),
    (   phrase('$wildcards'([], Wildcards), PatternChars)
    ->  length(Chars, Length),
        compound_name_arguments(Subject, text, Chars),
        '$wildcard_ends'(Wildcards, Subject, [0], Ends),
        memberchk(Length, Ends)
    ;   syntax_error(unmatched_bracket_in_pattern)
    ).

%!  wildcard_match(+Pattern, +Text, +Options) is semidet.
%   The same. The option `case_sensitive(false)` ignores case.
wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  string_lower(Pattern, LowerPattern),
        string_lower(Text, LowerText),
        wildcard_match(LowerPattern, LowerText)
    ;   wildcard_match(Pattern, Text)
    ).

'$wildcards'(Stops, [Wildcard|Wildcards]) -->
    [Char],
    { \+ memberchk(Char, Stops) },
    !,
    '$wildcard'(Char, Wildcard),
    '$wildcards'(Stops, Wildcards).
'$wildcards'(_, []) -->
    [].

'$wildcard'(?, any) --> !.
'$wildcard'(*, run) --> !.
'$wildcard'('[', among(Ranges)) --> !, '$wildcard_ranges'(Ranges).
'$wildcard'('{', either(Patterns)) --> !, '$wildcard_choices'(Patterns).
'$wildcard'(\, among([Char-Char])) --> [Char], !.
'$wildcard'(Char, among([Char-Char])) --> [].

'$wildcard_ranges'([]) --> [']'], !.
'$wildcard_ranges'([Char-Char|Ranges]) --> [\, Char], !, '$wildcard_ranges'(Ranges).
'$wildcard_ranges'([Low-High|Ranges]) --> [Low, -, High], { High \== ']' }, !, '$wildcard_ranges'(Ranges).
'$wildcard_ranges'([Char-Char|Ranges]) --> [Char], '$wildcard_ranges'(Ranges).

'$wildcard_choices'([Pattern|Patterns]) -->
    '$wildcards'([',', '}'], Pattern),
    (   [',']
    ->  '$wildcard_choices'(Patterns)
    ;   ['}'],
        { Patterns = [] }
    ).

% Follows every position at once, so that no pattern takes exponential time.
'$wildcard_ends'([], _, Ends, Ends).
'$wildcard_ends'([Wildcard|Wildcards], Subject, Starts, Ends) :-
    findall(End, '$wildcard_end'(Wildcard, Subject, Starts, End), Found),
    sort(Found, Reached),
    '$wildcard_ends'(Wildcards, Subject, Reached, Ends).

'$wildcard_end'(run, Subject, [Start|_], End) :-
    compound_name_arity(Subject, _, Length),
    between(Start, Length, End).
'$wildcard_end'(any, Subject, Starts, End) :-
    '$wildcard_step'(Subject, Starts, _, End).
'$wildcard_end'(among(Ranges), Subject, Starts, End) :-
    '$wildcard_step'(Subject, Starts, Char, End),
    member(Low-High, Ranges),
    Low @=< Char,
    Char @=< High.
'$wildcard_end'(either(Patterns), Subject, Starts, End) :-
    member(Pattern, Patterns),
    '$wildcard_ends'(Pattern, Subject, Starts, Ends),
    member(End, Ends).

'$wildcard_step'(Subject, Starts, Char, End) :-
    member(Start, Starts),
    End is Start + 1,
    arg(End, Subject, Char).
