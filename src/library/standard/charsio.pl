% Reading from and writing to lists of character codes.
:- module(charsio,
          [ format_to_chars/3, format_to_chars/4, write_to_chars/2, write_to_chars/3,
            atom_to_chars/2, atom_to_chars/3, number_to_chars/2, number_to_chars/3,
            with_output_to_chars/2, with_output_to_chars/3, with_output_to_chars/4,
            read_from_chars/2, read_term_from_chars/3, open_chars_stream/2
          ]).

:- meta_predicate
    with_output_to_chars(0, -),
    with_output_to_chars(0, -, ?),
    with_output_to_chars(0, -, -, ?).

%!  format_to_chars(+Format, +Arguments, -Codes) is det.
%   Codes is what format/2 would print.
format_to_chars(Format, Arguments, Codes) :-
    format(codes(Codes), Format, Arguments).

%!  format_to_chars(+Format, +Arguments, -Codes, ?Tail) is det.
%   The same, as a difference list.
format_to_chars(Format, Arguments, Codes, Tail) :-
    format(codes(Codes, Tail), Format, Arguments).

%!  write_to_chars(@Term, -Codes) is det.
%   Codes is what write/1 would print.
write_to_chars(Term, Codes) :-
    format(codes(Codes), "~w", [Term]).

%!  write_to_chars(@Term, -Codes, ?Tail) is det.
%   The same, as a difference list.
write_to_chars(Term, Codes, Tail) :-
    format(codes(Codes, Tail), "~w", [Term]).

%!  atom_to_chars(+Atom, -Codes) is det.
%   Codes is the text of Atom.
atom_to_chars(Atom, Codes) :-
    atom_to_chars(Atom, Codes, []).

%!  atom_to_chars(+Atom, -Codes, ?Tail) is det.
%   The same, as a difference list.
atom_to_chars(Atom, Codes, Tail) :-
    must_be(atom, Atom),
    write_to_chars(Atom, Codes, Tail).

%!  number_to_chars(+Number, -Codes) is det.
%   Codes is the text of Number.
number_to_chars(Number, Codes) :-
    number_to_chars(Number, Codes, []).

%!  number_to_chars(+Number, -Codes, ?Tail) is det.
%   The same, as a difference list.
number_to_chars(Number, Codes, Tail) :-
    must_be(number, Number),
    write_to_chars(Number, Codes, Tail).

%!  with_output_to_chars(:Goal, -Codes) is semidet.
%   Codes is what Goal prints.
with_output_to_chars(Goal, Codes) :-
    with_output_to(codes(Codes), Goal).

%!  with_output_to_chars(:Goal, -Codes, ?Tail) is semidet.
%   The same, as a difference list.
with_output_to_chars(Goal, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), Goal).

%!  with_output_to_chars(:Goal, -Stream, -Codes, ?Tail) is semidet.
%   The same. While Goal runs, Stream is the stream that collects the codes.
with_output_to_chars(Goal, Stream, Codes, Tail) :-
    with_output_to(codes(Codes, Tail), ( current_output(Stream), Goal )).

%!  read_from_chars(+Codes, -Term) is det.
%   Term is read from Codes.
read_from_chars(Codes, Term) :-
    read_term_from_chars(Codes, Term, []).

%!  read_term_from_chars(+Codes, -Term, +Options) is det.
%   As read_from_chars/2, with the options of read_term/2.
read_term_from_chars(Codes, Term, Options) :-
    text_to_string(Codes, Text),
    term_string(Term, Text, Options).

%!  open_chars_stream(+Codes, -Stream) is det.
%   Stream reads Codes.
open_chars_stream(Codes, Stream) :-
    open_string(Codes, Stream).
