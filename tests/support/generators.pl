% What the tests of generators, lazy lists and fluents have in common.

:- module(generator_support, [first/3, elements/2, counted/3, calls/2, with_file/3, is_open/1]).
:- use_module(library(lazy_streams), [ask/2]).

:- meta_predicate
    first(+, 1, -),
    elements(1, -),
    with_file(+, -, 0).

%!  first(+Count, :Gen, -Elements) is det.
%   Elements are the next Count of Gen, or as many as it has.
first(Count, Gen, Elements) :-
    (   Count > 0,
        ask(Gen, Element)
    ->  Elements = [Element|Rest],
        Left is Count - 1,
        first(Left, Gen, Rest)
    ;   Elements = []
    ).

%!  elements(:Gen, -Elements) is det.
%   Elements are all that is left of Gen.
elements(Gen, Elements) :-
    first(1000000, Gen, Elements).

%!  counted(+List, -Gen, -Counter) is det.
%   Gen gives the elements of List, and calls/2 tells how often it has been called.
counted(List, generator_support:next_counted(List, Counter), Counter) :-
    Counter = calls(_),
    nb_setarg(1, Counter, 0).

next_counted(List, Counter, Element) :-
    calls(Counter, Index),
    Calls is Index + 1,
    nb_setarg(1, Counter, Calls),
    nth0(Index, List, Element).

calls(calls(Calls), Calls).

%!  with_file(+Text, -File, :Goal) is semidet.
%   Runs Goal while the temporary File holds Text.
with_file(Text, File, Goal) :-
    tmp_file(test, File),
    setup_call_cleanup(open(File, write, Out, [encoding(utf8)]), write(Out, Text), close(Out)),
    call_cleanup(once(Goal), delete_file(File)).

is_open(File) :-
    stream_property(_, file_name(File)),
    !.
