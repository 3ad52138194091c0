% The flags and options of patterns.

flag_options(Use, Flags, Options) :-
    must_be(text, Flags),
    atom_chars(Flags, Letters),
    maplist(flag_option(Use), Letters, Options).

flag_option(Use, Letter, Option) :-
    (   flag_meaning(Use, Letter, Meaning)
    ->  Option = Meaning
    ;   existence_error(re_flag, Letter)
    ).

flag_meaning(replace, g, all(true)).
flag_meaning(replace, s, capture_type(string)).
flag_meaning(split, s, capture_type(string)).
flag_meaning(split, n, capture_type(number)).
flag_meaning(_, i, caseless(true)).
flag_meaning(_, m, multiline(true)).
flag_meaning(_, s, dotall(true)).
flag_meaning(_, x, extended(true)).
flag_meaning(_, a, capture_type(atom)).
flag_meaning(_, r, capture_type(range)).
flag_meaning(_, t, capture_type(term)).

% sorted_options(+Options, -Compile, -Search): a bare name is Name(true), and the first of a name counts.
sorted_options(Options, Compile, Search) :-
    (   Options == []
    ->  Compile = [],
        Search = []
    ;   must_be(list, Options),
        maplist(named_option, Options, Pairs),
        sort(1, @<, Pairs, Firsts),
        foldl(sort_option, Firsts, Compile-Search, []-[])
    ).

named_option(Option, Name-Value) :-
    must_be(nonvar, Option),
    (   atom(Option)
    ->  Written = Option,
        Value = true
    ;   compound(Option),
        compound_name_arguments(Option, Written, [Value])
    ->  true
    ;   type_error(option, Option)
    ),
    (   memberchk(Written-Usual, [newline2-newline, bsr2-bsr])
    ->  Name = Usual
    ;   Name = Written
    ).

sort_option(Name-Value, Compile0-Search0, Compile-Search) :-
    Option =.. [Name, Value],
    (   option_use(Name, Use)
    ->  must_be(nonvar, Value),
        check_option(Option),
        used_option(Use, Option, Compile0-Search0, Compile-Search)
    ;   Compile0-Search0 = Compile-Search
    ).

used_option(compile, Option, [Option|Compile]-Search, Compile-Search).
used_option(search, Option, Compile-[Option|Search], Compile-Search).
used_option(both, Option, [Option|Compile]-[Option|Search], Compile-Search).
used_option(only(Default), Option, Lists, Lists) :-
    (   arg(1, Option, Default)
    ->  true
    ;   unsupported(Option, 'library(pcre) does not have this option of PCRE')
    ).

% The options that only tune PCRE's speed, or permit more, are ignored like unknown ones.
option_use(Name, Use) :-
    (   memberchk(Name, [ auto_capture, capture_type, caseless, dollar_endonly, dotall, endanchored,
                          extended, greedy, literal, multiline, newline, ucp, compat
                        ])
    ->  Use = compile
    ;   memberchk(Name, [start, bol, eol])
    ->  Use = search
    ;   Name == anchored
    ->  Use = both
    ;   memberchk(Name, [empty, empty_atstart, utf])
    ->  Use = only(true)
    ;   memberchk(Name, [ allow_empty_class, alt_bsux, dfa_restart, dfa_shortest, extended_more,
                          extra_match_line, extra_match_word, firstline, partial_hard, partial_soft
                        ])
    ->  Use = only(false)
    ;   Name == bsr
    ->  Use = only(unicode)
    ).

check_option(Option) :-
    (   Option = newline(Mode),
        memberchk(Mode, [any, crlf])
    ->  unsupported(Option, 'use newline(anycrlf)')
    ;   is_malformed(Option)
    ->  type_error(option, Option)
    ;   must_be(ground, Option)
    ).

is_malformed(capture_type(Type)) :-
    \+ memberchk(Type, [string, atom, range, term]).
is_malformed(newline(Mode)) :-
    \+ memberchk(Mode, [lf, cr, nul, anycrlf]).
is_malformed(compat(_)).

unsupported(Option, Remark) :-
    throw(error(existence_error(regex_feature, Option), context(_, Remark))).
