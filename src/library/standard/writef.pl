% The formatted output of Edinburgh Prolog, which older textbooks use.
:- module(writef, [writef/1, writef/2, swritef/2, swritef/3]).

%!  writef(+Format) is det.
%   As writef/2, without arguments.
writef(Format) :-
    writef(Format, []).

%!  writef(+Format, +Arguments) is det.
%   Prints Format. %w and %d write the next argument, %p prints it, %q quotes it and
%   %s takes it as codes; %10l, %10r and %10c align it in a field of that width.
%   A backslash followed by n or l is a newline, and by t a tab.
writef(Format, Arguments) :-
    must_be(list, Arguments),
    text_to_string(Format, String),
    string_chars(String, Chars),
    print_chars(Chars, Arguments).

%!  swritef(-String, +Format) is det.
%   As writef/1, to a string.
swritef(String, Format) :-
    swritef(String, Format, []).

%!  swritef(-String, +Format, +Arguments) is det.
%   As writef/2, to a string.
swritef(String, Format, Arguments) :-
    with_output_to(string(String), writef(Format, Arguments)).

print_chars([], _).
print_chars([Char|Chars], Arguments) :-
    (   Char == '%',
        Arguments = [Argument|Others],
        phrase(directive(Argument), Chars, Rest)
    ->  print_chars(Rest, Others)
    ;   Char == (\),
        Chars = [Letter|Rest],
        escape(Letter, Escaped)
    ->  put_char(Escaped),
        print_chars(Rest, Arguments)
    ;   put_char(Char),
        print_chars(Chars, Arguments)
    ).

escape(n, '\n').
escape(l, '\n').
escape(r, '\r').
escape(t, '\t').
escape('%', '%').
escape(\, \).

directive(Term) -->
    [Letter],
    { conversion(Letter, Format),
      format(Format, [Term])
    }.
directive(Term) -->
    width(0, Width),
    [Letter],
    { format(string(Text), "~w", [Term]),
      string_length(Text, Length),
      Padding is max(0, Width - Length),
      padding_before(Letter, Padding, Before),
      tab(Before),
      write(Text),
      tab(Padding - Before)
    }.

conversion(w, "~w").
conversion(d, "~w").
conversion(p, "~p").
conversion(q, "~q").
conversion(s, "~s").

width(Width0, Width) -->
    [Digit],
    { char_type(Digit, digit(Weight)),
      Width1 is Width0 * 10 + Weight
    },
    (   width(Width1, Width)
    ;   { Width = Width1 }
    ).

padding_before(Letter, Padding, Before) :-
    downcase_atom(Letter, Alignment),
    memberchk(Alignment-Share, [l-0, r-Padding, c-(Padding // 2)]),
    Before is Share.
