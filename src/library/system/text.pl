% Text predicates that are written on the native ones.

%!  normalize_space(+Output, +Text) is det.
%   Writes Text without white space at its ends, and with one space for each run of it inside.
%   Output is a stream, or `atom(A)`, `string(S)`, `codes(Cs)` or `chars(Cs)`, as in format/3.
normalize_space(Output, Text) :-
    '$normalize_space'(Text, Normal),
    format(Output, "~w", [Normal]).

%!  atomic_concat(+Front, +Back, -Atom) is det.
%   Atom is Front followed by Back.
atomic_concat(Front, Back, Atom) :-
    atomic_list_concat([Front, Back], Atom).
