% The manual, from the text that each builtin and library predicate carries.
:- module(prolog_help, [help/0, help/1, apropos/1]).

%!  help is det.
%   Says how to find help.
help :-
    format("help(Name) or help(Name/Arity) describes a predicate.~n"),
    format("help(library(Name)) lists a library, and apropos(Word) searches the manual.~n"),
    format("[File] loads a file, make loads what has changed, and halt leaves.~n").

%!  help(+Topic) is det.
%   Describes the predicates `Name`, `Name/Arity` or `Name//Arity`, or lists `library(Name)`.
help(Topic) :-
    must_be(nonvar, Topic),
    entries(Entries),
    include(is_about(Topic), Entries, Found),
    (   Found == []
    ->  format("No help for ~q.~n", [Topic]),
        suggest(Topic)
    ;   Topic = library(_)
    ->  maplist(print_summary, Found)
    ;   maplist(print_entry, Found)
    ).

% Each is entry(Name/Arity, Home, Usage, Text). Home is builtin, autoloaded(Library) or optional(Library).
entries(Entries) :-
    '$help_entries'(Unsorted),
    sort(Unsorted, Entries).

is_about(Name, entry(Name/_, _, _, _)).
is_about(Indicator, entry(Indicator, _, _, _)).
is_about(Name//Arity, entry(Name/Full, _, _, _)) :-
    plus(Arity, 2, Full).
is_about(library(Path), entry(_, Home, _, _)) :-
    Home =.. [_, Library],
    '$file_spec_name'(Path, 0, Library).

suggest(Topic) :-
    (   ( Topic = Name/_ ; Topic = Name ),
        atom(Name),
        '$similar_predicates'(user, Name, 0, Similar),
        Similar \== []
    ->  format("The nearest names are ~q.~n", [Similar])
    ;   true
    ).

print_entry(entry(_, Home, Usage, Text)) :-
    format("~w~n", [Usage]),
    split_string(Text, "\n", "", Lines),
    forall(member(Line, Lines), format("    ~w~n", [Line])),
    (   Home = optional(Library)
    ->  format("    Needs use_module(library(~w)).~n", [Library])
    ;   true
    ),
    nl.

print_summary(entry(Name/Arity, _, _, Text)) :-
    normalize_space(string(Line), Text),
    (   sub_string(Line, Before, _, _, ". ")
    ->  Length is Before + 1,
        sub_string(Line, 0, Length, _, Summary)
    ;   Summary = Line
    ),
    format("~q/~d ~t~28|~w~n", [Name, Arity, Summary]).

%!  apropos(+Word) is det.
%   Lists the predicates that have Word in their name or their description.
apropos(Word) :-
    string_lower(Word, Wanted),
    entries(Entries),
    include(mentions(Wanted), Entries, Found),
    maplist(print_summary, Found).

mentions(Word, entry(Name/_, _, _, Text)) :-
    member(Part, [Name, Text]),
    string_lower(Part, Lower),
    sub_string(Lower, _, _, _, Word),
    !.

% Prints docs/reference.md: the help of every predicate, library by library.
print_reference :-
    format("# Predicate reference~n~n"),
    format("`help(Name)` shows the same text. To change it, edit the comment at the predicate and run~n"),
    format("`cargo run --all-features -- -l help -g prolog_help:print_reference > docs/reference.md`.~n~n"),
    entries(Entries),
    map_list_to_pairs(arg(2), Entries, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Sections),
    forall(member(Home-_, Sections), print_link(Home)),
    maplist(print_section, Sections).

print_link(builtin) :-
    !,
    format("- [Built in](#built-in)~n").
print_link(Home) :-
    arg(1, Home, Library),
    atomic_list_concat(Parts, /, Library),
    atomic_list_concat([library|Parts], Anchor),
    format("- [library(~w)](#~w)~n", [Library, Anchor]).

print_section(Home-Entries) :-
    print_heading(Home),
    forall(member(entry(_, _, Usage, Text), Entries),
           ( normalize_space(string(Line), Text),
             split_string(Usage, "\n", "", Forms),
             atomic_list_concat(Forms, '`, `', Heading),
             format("- **`~w`** ~w~n", [Heading, Line])
           )).

print_heading(builtin) :-
    format("~n## Built in~n~n").
print_heading(autoloaded(Library)) :-
    format("~n## library(~w)~n~nLoaded on first use.~n~n", [Library]).
print_heading(optional(Library)) :-
    format("~n## library(~w)~n~nNeeds `use_module(library(~w))`.~n~n", [Library, Library]).
