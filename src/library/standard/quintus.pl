% Predicates of Quintus Prolog that old programs use.
:- module(quintus,
          [ abs/2, acos/2, asin/2, atan/2, atan2/3, ceiling/2, cos/2, floor/2, log/2, log10/2,
            pow/3, round/2, sign/2, sin/2, sqrt/2, tan/2,
            atom_char/2, compile/1, current_stream/3, genarg/3,
            midstring/3, midstring/4, midstring/5, midstring/6, no_style_check/1,
            on_exception/3, otherwise/0, prolog_flag/2, raise_exception/1, simple/1,
            skip_line/0, skip_line/1, stream_position/3, unix/1
          ]).

:- reexport(library(date), [date/1]).

:- meta_predicate
    compile(:),
    on_exception(?, 0, 0).

%!  abs(+X, -Y) is det.
%!  acos(+X, -Y) is det.
%!  asin(+X, -Y) is det.
%!  atan(+X, -Y) is det.
%!  ceiling(+X, -Y) is det.
%!  cos(+X, -Y) is det.
%!  floor(+X, -Y) is det.
%!  log(+X, -Y) is det.
%!  log10(+X, -Y) is det.
%!  round(+X, -Y) is det.
%!  sign(+X, -Y) is det.
%!  sin(+X, -Y) is det.
%!  sqrt(+X, -Y) is det.
%!  tan(+X, -Y) is det.
%   Y is the value at X of the function with this name.
abs(X, Y) :- Y is abs(X).
acos(X, Y) :- Y is acos(X).
asin(X, Y) :- Y is asin(X).
atan(X, Y) :- Y is atan(X).
ceiling(X, Y) :- Y is ceiling(X).
cos(X, Y) :- Y is cos(X).
floor(X, Y) :- Y is floor(X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
round(X, Y) :- Y is round(X).
sign(X, Y) :- Y is sign(X).
sin(X, Y) :- Y is sin(X).
sqrt(X, Y) :- Y is sqrt(X).
tan(X, Y) :- Y is tan(X).

%!  atan2(+Y, +X, -Angle) is det.
%   Angle is atan2(Y, X).
atan2(Y, X, Angle) :-
    Angle is atan2(Y, X).

%!  pow(+Base, +Exponent, -Power) is det.
%   Power is Base ** Exponent.
pow(Base, Exponent, Power) :-
    Power is Base ** Exponent.

%!  atom_char(?Char, ?Code) is det.
%   The older name of char_code/2.
atom_char(Char, Code) :-
    char_code(Char, Code).

%!  compile(:Files) is det.
%   The same as consult/1.
compile(Files) :-
    consult(Files).

%!  current_stream(?File, ?Mode, ?Stream) is nondet.
%   Stream is open in Mode, `read` or `write`. File is its file, or else its file number or `[]`.
current_stream(File, Mode, Stream) :-
    stream_property(Stream, mode(Opened)),
    (   Opened == read
    ->  Mode = read
    ;   Mode = write
    ),
    (   stream_property(Stream, file_name(Name))
    ->  File = Name
    ;   nth0(Number, [user_input, user_output, user_error], Alias),
        stream_property(Stream, alias(Alias))
    ->  File = Number
    ;   File = []
    ).

%!  genarg(?Position, +Term, ?Argument) is nondet.
%   The same as arg/3.
genarg(Position, Term, Argument) :-
    arg(Position, Term, Argument).

%!  midstring(?Whole, ?Middle, ?Fringes) is nondet.
%!  midstring(?Whole, ?Middle, ?Fringes, ?Before) is nondet.
%!  midstring(?Whole, ?Middle, ?Fringes, ?Before, ?Length) is nondet.
%!  midstring(?Whole, ?Middle, ?Fringes, ?Before, ?Length, ?After) is nondet.
%   As sub_atom/5, and Fringes is Whole without Middle.
midstring(Whole, Middle, Fringes) :-
    midstring(Whole, Middle, Fringes, _, _, _).

midstring(Whole, Middle, Fringes, Before) :-
    midstring(Whole, Middle, Fringes, Before, _, _).

midstring(Whole, Middle, Fringes, Before, Length) :-
    midstring(Whole, Middle, Fringes, Before, Length, _).

midstring(Whole, Middle, Fringes, Before, Length, After) :-
    (   nonvar(Whole)
    ->  sub_atom(Whole, Before, Length, After, Middle),
        ends(Whole, Before, After, Front, Back),
        atom_concat(Front, Back, Fringes)
    ;   atom_length(Middle, Length),
        sub_atom(Fringes, Before, 0, After, _),
        ends(Fringes, Before, After, Front, Back),
        atomic_list_concat([Front, Middle, Back], Whole)
    ).

ends(Text, Before, After, Front, Back) :-
    sub_atom(Text, 0, Before, _, Front),
    sub_atom(Text, _, After, 0, Back).

%!  no_style_check(+Check) is det.
%   Turns off a warning: `single_var` is `singleton`, and other names are those of style_check/1.
no_style_check(Check) :-
    (   Check == single_var
    ->  style_check(-singleton)
    ;   style_check(-Check)
    ).

%!  on_exception(?Ball, :Goal, :Recovery) is nondet.
%   The older form of catch/3.
on_exception(Ball, Goal, Recovery) :-
    catch(Goal, Ball, Recovery).

%!  raise_exception(+Ball) is det.
%   The older name of throw/1.
raise_exception(Ball) :-
    throw(Ball).

%!  otherwise is det.
%   Succeeds, as the last condition of an if-then-else.
otherwise.

%!  prolog_flag(?Flag, ?Value) is nondet.
%   The older name of current_prolog_flag/2.
prolog_flag(Flag, Value) :-
    current_prolog_flag(Flag, Value).

%!  simple(@Term) is semidet.
%   Term is atomic or a variable.
simple(Term) :-
    \+ compound(Term).

%!  skip_line is det.
%!  skip_line(+Stream) is det.
%   Reads past the next newline.
skip_line :-
    skip(0'\n).

skip_line(Stream) :-
    skip(Stream, 0'\n).

%!  stream_position(+Stream, -Old, +New) is det.
%   Stream was at the position Old, and is now at New.
stream_position(Stream, Old, New) :-
    stream_property(Stream, position(Old)),
    (   Old == New
    ->  true
    ;   set_stream_position(Stream, New)
    ).

%!  unix(+Action) is semidet.
%   Action is system(Command), shell(Command), cd(Directory), `cd`, access(File, 0),
%   args(Words), or argv(Words), which gives numerals as numbers.
unix(Action) :-
    must_be(nonvar, Action),
    unix_action(Action).

unix_action(system(Command)) :-
    shell(Command).
unix_action(shell(Command)) :-
    shell(Command).
unix_action(cd) :-
    getenv('HOME', Home),
    working_directory(_, Home).
unix_action(cd(Directory)) :-
    working_directory(_, Directory).
unix_action(access(File, 0)) :-
    access_file(File, read).
unix_action(args(Words)) :-
    current_prolog_flag(argv, Words).
unix_action(argv(Values)) :-
    current_prolog_flag(argv, Words),
    maplist(word_value, Words, Values).

word_value(Word, Value) :-
    (   atom_number(Word, Number)
    ->  Value = Number
    ;   Value = Word
    ).
