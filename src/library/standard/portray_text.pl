% Having print/1 and the toplevel show lists of character codes as text.
:- module(portray_text, [portray_text/1, set_portray_text/2, set_portray_text/3]).

:- multifile
    user:portray/1,
    is_text_code/1.
:- dynamic
    user:portray/1,
    is_text_code/1,
    chosen/2.

%!  portray_text(+Enabled) is det.
%   Turns the showing of code lists as text on or off. Loading the library turns it on.
portray_text(Enabled) :-
    set_portray_text(enabled, Enabled).

%!  set_portray_text(+Key, +Value) is det.
%!  set_portray_text(+Key, ?Old, +New) is det.
%   Key is `enabled`, `min_length`, the fewest codes that count as text, at first 3, or `ellipsis`,
%   the most that are shown, at first 30. portray_text:is_text_code/1 admits codes beyond printable ASCII.
set_portray_text(Key, Value) :-
    set_portray_text(Key, _, Value).

set_portray_text(Key, Old, New) :-
    must_be(atom, Key),
    (   initial(Key, Type, _)
    ->  current(Key, Old),
        must_be(Type, New),
        retractall(chosen(Key, _)),
        assertz(chosen(Key, New))
    ;   domain_error(portray_text_option, Key)
    ).

initial(enabled, boolean, true).
initial(min_length, nonneg, 3).
initial(ellipsis, nonneg, 30).

current(Key, Value) :-
    (   chosen(Key, Chosen)
    ->  Value = Chosen
    ;   initial(Key, _, Value)
    ).

user:portray(Term) :-
    portray_text:show_as_text(Term).

show_as_text(List) :-
    subsumes_term([_|_], List),
    current(enabled, true),
    acyclic_term(List),
    text_start(List, Codes, Tail),
    length(Codes, Length),
    current(min_length, Least),
    Length >= Least,
    shortened(Codes, Length, Shown),
    foldl(escaped, Shown, Text, []),
    (   Tail == []
    ->  format("`~s`", [Text])
    ;   format("`~s|~w`", [Text, Tail])
    ).

text_start(List, Codes, Tail) :-
    (   ( var(List) ; List == [] )
    ->  Codes = [],
        Tail = List
    ;   List = [Code|Rest],
        text_code(Code),
        Codes = [Code|More],
        text_start(Rest, More, Tail)
    ).

text_code(Code) :-
    integer(Code),
    once(( between(32, 126, Code) ; memberchk(Code, `\t\n\r`) ; is_text_code(Code) )).

shortened(Codes, Length, Shown) :-
    current(ellipsis, Most),
    (   Length > Most
    ->  Last is min(5, Most),
        First is Most - Last,
        length(Front, First),
        length(Back, Last),
        append(Front, _, Codes),
        once(append(_, Back, Codes)),
        append([Front, `...`, Back], Shown)
    ;   Shown = Codes
    ).

escaped(Code) -->
    (   { memberchk(Code-Letter, [0'\n-0'n, 0'\t-0't, 0'\r-0'r, 0'\\-0'\\, 96-96]) }
    ->  [0'\\, Letter]
    ;   [Code]
    ).
