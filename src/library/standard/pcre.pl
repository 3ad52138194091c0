% Regular expressions in the syntax of PCRE, matched in linear time. Needs the cargo feature `regex`.
% A pattern that needs backtracking, as a back-reference or a look-around does, is an error.
:- module(pcre,
          [ re_match/2, re_match/3, re_matchsub/3, re_matchsub/4, re_foldl/6,
            re_split/3, re_split/4, re_replace/4, re_replace/5,
            re_compile/3, re_flush/0, re_config/1
          ]).

:- meta_predicate re_foldl(3, +, +, ?, ?, +).

:- dynamic cached/4.                    % Hash, Pattern, Options, Regex

:- include(pcre/options).
:- include(pcre/replacement).

%!  re_match(+Regex, +Text) is semidet.
%!  re_match(+Regex, +Text, +Options) is semidet.
%   Regex matches somewhere in Text. It is a pattern, Pattern/Flags, or what re_compile/3 gave. The flags
%   are `i`, `m`, `s` and `x`, and `a`, `r` and `t` for the capture types. The options are those
%   of re_compile/3, and start(Offset), anchored(Bool), bol(Bool) and eol(Bool).
re_match(Regex, Text) :-
    re_match(Regex, Text, []).

re_match(Regex, Text, Options) :-
    prepared(match, Regex, Options, regex(Handle, _, _), Search, _),
    '$re_test'(Handle, Text, Search).

%!  re_matchsub(+Regex, +Text, -Captures) is semidet.
%!  re_matchsub(+Regex, +Text, -Captures, +Options) is semidet.
%   As re_match/3. The dict Captures has the first match under 0, and each group under its name or number.
re_matchsub(Regex, Text, Captures) :-
    re_matchsub(Regex, Text, Captures, []).

re_matchsub(Regex, Text, Captures, Options) :-
    prepared(match, Regex, Options, regex(Handle, Groups, Type), Search, _),
    '$re_search'(Handle, Text, Search, false, [_, Found, _]),
    captures_dict(Found, Groups, Type, Captures).

captures_dict(Found, Groups, Type, Dict) :-
    capture_pairs(Found, Groups, Type, Pairs0),
    sort(1, @<, Pairs0, Pairs),
    dict_pairs(Made, re_match, Pairs),
    Dict = Made.

capture_pairs([], _, _, []).
capture_pairs([Capture|Captures], [Key-Own|Groups], Default, [Key-Value|Pairs]) :-
    (   Own == default
    ->  capture_value(Default, Capture, Value)
    ;   capture_value(Own, Capture, Value)
    ),
    capture_pairs(Captures, Groups, Default, Pairs).

capture_value(string, _-String, String).
capture_value(range, Range-_, Range).
capture_value(atom, _-String, Atom) :-
    atom_string(Atom, String).
capture_value(term, _-String, Term) :-
    term_string(Term, String, [syntax_errors(quiet)]).

%!  re_foldl(:Goal, +Regex, +Text, ?State0, ?State, +Options) is semidet.
%   Folds Goal over the dicts of all the matches, as re_matchsub/4 gives them.
re_foldl(Goal, Regex, Text, State0, State, Options) :-
    prepared(match, Regex, Options, regex(Handle, Groups, Type), Search, _),
    '$re_search'(Handle, Text, Search, true, [_|Parts]),
    fold_matches(Parts, Groups, Type, Goal, State0, State).

fold_matches([], _, _, _, State, State).
fold_matches([Found, _|Parts], Groups, Type, Goal, State0, State) :-
    captures_dict(Found, Groups, Type, Dict),
    once(call(Goal, Dict, State0, State1)),
    fold_matches(Parts, Groups, Type, Goal, State1, State).

%!  re_split(+Regex, +Text, -Parts) is det.
%!  re_split(+Regex, +Text, -Parts, +Options) is det.
%   Parts has the text before each match and that match, and then the rest. They are strings, or
%   with the flag `a` atoms, or with `n` numbers where they can be and otherwise atoms.
re_split(Regex, Text, Parts) :-
    re_split(Regex, Text, Parts, []).

re_split(Regex, Text, Parts, Options) :-
    prepared(split, Regex, Options, regex(Handle, _, _), Search, Result),
    '$re_search'(Handle, Text, Search, true, Found),
    option(capture_type(Type), Result, string),
    maplist(split_part(Type), Found, Made),
    Parts = Made.

split_part(Type, Found, Part) :-
    (   Found = [_-String|_]
    ->  text_as(Type, String, Part)
    ;   text_as(Type, Found, Part)
    ).

text_as(Type, String, Text) :-
    (   Type == atom
    ->  atom_string(Text, String)
    ;   Type == number
    ->  string_codes(String, Codes),
        name(Text, Codes)
    ;   Text = String
    ).

%!  re_compile(+Pattern, -Regex, +Options) is det.
%   Regex is the compiled Pattern. The Boolean options are anchored, auto_capture, caseless,
%   dollar_endonly, dotall, endanchored, extended, greedy, literal, multiline and ucp. There are also
%   newline(lf, cr, nul or anycrlf) and capture_type(string, atom, range or term). A group whose
%   name ends in `_S`, `_A` or `_R`, or for a term in `_I`, `_F`, `_N` or `_T`, has that type.
re_compile(Pattern, Regex, Options) :-
    sorted_options(Options, Compile, _),
    compiled(Pattern, Compile, Made),
    Regex = Made.

compiled(Pattern, Options, regex(Handle, [0-default|Groups], Type)) :-
    % This raises the error that names the feature, if that is missing.
    '$load_library'(pcre, _),
    '$re_compile'(Pattern, Options, Handle, Names),
    foldl(group, Names, Groups, 1, _),
    option(capture_type(Type), Options, string).

group(Name, Key-Type, Number, Next) :-
    Next is Number + 1,
    (   Name == []
    ->  Key = Number,
        Type = default
    ;   sub_atom(Name, Before, 1, 1, '_'),
        sub_atom(Name, _, 1, 0, Letter)
    ->  sub_atom(Name, 0, Before, _, Key),
        (   suffix_type(Letter, Type)
        ->  true
        ;   existence_error(re_type_flag, Letter)
        )
    ;   Key = Name,
        Type = default
    ).

suffix_type('S', string).
suffix_type('A', atom).
suffix_type('R', range).
suffix_type('I', term).
suffix_type('F', term).
suffix_type('N', term).
suffix_type('T', term).

% prepared(+Use, +Spec, +Options, -Regex, -Search, -Result): Search has the options for
% searching, and Result those for the form of the result.
prepared(Use, Spec, Options, Regex, Search, Result) :-
    must_be(nonvar, Spec),
    (   Spec = Pattern/Flags
    ->  flag_options(Use, Flags, Flagged)
    ;   Pattern = Spec,
        Flagged = []
    ),
    sorted_options(Options, Given, Search),
    append(Flagged, Given, Result),
    (   compound(Pattern),
        Pattern = regex(_, _, _)
    ->  Regex = Pattern,
        (   memberchk(endanchored(true), Given)
        ->  unsupported(endanchored(true), 'give this option to re_compile/3')
        ;   true
        )
    ;   must_be(text, Pattern),
        cached_regex(Pattern, Result, Regex)
    ).

cached_regex(Pattern, Options, Regex) :-
    term_hash(Pattern-Options, Hash),
    (   cached(Hash, Pattern, Options, Known)
    ->  Regex = Known
    ;   compiled(Pattern, Options, Regex),
        (   predicate_property(cached(_, _, _, _), number_of_clauses(Count)),
            Count >= 64
        ->  ignore(retract(cached(_, _, _, _)))
        ;   true
        ),
        assertz(cached(Hash, Pattern, Options, Regex))
    ).

%!  re_flush is det.
%   Forgets the compiled forms of the last 64 patterns, which are otherwise kept.
re_flush :-
    retractall(cached(_, _, _, _)).

%!  re_config(?Property) is nondet.
%   Property describes the engine. Those that are PCRE's alone, such as its limits on backtracking, fail.
re_config(bsr2(unicode)).
re_config(compiled_widths(1)).
re_config(jit(false)).
re_config(never_backslash_c(true)).
re_config(newline2(lf)).
re_config(stackrecurse(false)).
re_config(unicode(true)).
re_config(unicode_properties(true)).
re_config(utf8(true)).
re_config(version('regex-automata 0.4')).
