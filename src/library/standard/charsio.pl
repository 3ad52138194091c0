% Reading from and writing to lists of character codes.
:- module(charsio,
          [ format_to_chars/3, write_to_chars/2, with_output_to_chars/2,
            read_from_chars/2, read_term_from_chars/3, open_chars_stream/2
          ]).

:- meta_predicate with_output_to_chars(0, -).

%!  format_to_chars(+Format, +Arguments, -Codes) is det.
%   Codes is what format/2 would print.
format_to_chars(Format, Arguments, Codes) :-
    format(codes(Codes), Format, Arguments).

%!  write_to_chars(@Term, -Codes) is det.
%   Codes is what write/1 would print.
write_to_chars(Term, Codes) :-
    format(codes(Codes), "~w", [Term]).

%!  with_output_to_chars(:Goal, -Codes) is semidet.
%   Codes is what Goal prints.
with_output_to_chars(Goal, Codes) :-
    with_output_to(codes(Codes), Goal).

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
