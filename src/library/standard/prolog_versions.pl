% Checking that the system is recent enough for a program.
:- module(prolog_versions, [require_prolog_version/2]).

%!  require_prolog_version(+Version, +Features) is det.
%   Raises an error unless the flag `version_data` is at least the text Version, such as "9.0", and the system has
%   each of Features: `threads`, `rational` or library(Name). For warning(Feature) it only warns.
require_prolog_version(Version, Features) :-
    must_be(text, Version),
    must_be(list, Features),
    split_string(Version, "-", "", [Dotted|_]),
    split_string(Dotted, ".", "", Numerals),
    (   maplist(number_string, Wanted, Numerals)
    ->  true
    ;   domain_error(version, Version)
    ),
    current_prolog_flag(version_data, swi(Major, Minor, Patch, _)),
    (   Wanted @=< [Major, Minor, Patch]
    ->  maplist(require_feature, Features)
    ;   atomic_list_concat([Major, Minor, Patch], '.', Own),
        throw(error(prolog_version(Version, Own), context(_, 'the program needs a later dialect of SWI-Prolog')))
    ).

require_feature(Feature) :-
    must_be(ground, Feature),
    (   Feature = warning(Wished)
    ->  (   has_feature(Wished)
        ->  true
        ;   print_message(warning, format("The program works better with ~q, which is missing", [Wished]))
        )
    ;   has_feature(Feature)
    ->  true
    ;   throw(error(prolog_feature(Feature), context(_, 'the program needs this, and it is missing')))
    ).

has_feature(threads).
has_feature(rational).
has_feature(library(Name)) :-
    exists_source(library(Name)).
