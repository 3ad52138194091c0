% Older names that textbooks and long-lived programs still use.
:- module(backward_compatibility,
          [ 'C'/3, display/1, display/2, reconsult/1, unknown/2,
            checklist/2, concat/3, concat_atom/2, concat_atom/3, flush/0,
            free_variables/2, hash_term/2, merge/3, merge_set/3, proper_list/1,
            sformat/2, sformat/3, string_to_atom/2, string_to_list/2, sublist/3,
            substring/4, write_ln/1
          ]).

:- meta_predicate
    checklist(1, +),
    reconsult(:),
    sublist(1, +, -).

%!  'C'(?List, ?First, ?Rest) is semidet.
%   List is [First|Rest]. Old grammar translations call it for a terminal.
'C'([First|Rest], First, Rest).

%!  checklist(:Goal, +List) is nondet.
%   The older name of maplist/2.
checklist(Goal, List) :-
    maplist(Goal, List).

%!  sublist(:Test, +List, -Kept) is det.
%   The older name of include/3.
sublist(Test, List, Kept) :-
    include(Test, List, Kept).

%!  concat(?Front, ?Back, ?Atom) is nondet.
%   The older name of atom_concat/3.
concat(Front, Back, Atom) :-
    atom_concat(Front, Back, Atom).

%!  concat_atom(+Parts, -Atom) is det.
%   The older name of atomic_list_concat/2.
concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

%!  concat_atom(?Parts, +Separator, ?Atom) is det.
%   The older name of atomic_list_concat/3.
concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

%!  flush is det.
%   The older name of flush_output/0.
flush :-
    flush_output.

%!  free_variables(+Term, -Variables) is det.
%   The older name of term_variables/2.
free_variables(Term, Variables) :-
    term_variables(Term, Variables).

%!  hash_term(+Term, -Hash) is det.
%   The older name of term_hash/2.
hash_term(Term, Hash) :-
    term_hash(Term, Hash).

%!  merge(+Sorted1, +Sorted2, -Merged) is det.
%   Merges two lists in the standard order, keeping duplicates.
merge(Sorted1, Sorted2, Merged) :-
    append(Sorted1, Sorted2, Both),
    msort(Both, Merged).

%!  merge_set(+Set1, +Set2, -Union) is det.
%   The older name of ord_union/3.
merge_set(Set1, Set2, Union) :-
    ord_union(Set1, Set2, Union).

%!  proper_list(@Term) is semidet.
%   The older name of is_list/1.
proper_list(Term) :-
    is_list(Term).

%!  sformat(-String, +Format) is det.
%   As sformat/3, without arguments.
sformat(String, Format) :-
    sformat(String, Format, []).

%!  sformat(-String, +Format, +Arguments) is det.
%   The older form of format(string(String), Format, Arguments).
sformat(String, Format, Arguments) :-
    format(string(String), Format, Arguments).

%!  string_to_atom(?String, ?Atom) is det.
%   The older form of atom_string/2.
string_to_atom(String, Atom) :-
    atom_string(Atom, String).

%!  string_to_list(?String, ?Codes) is det.
%   The older name of string_codes/2.
string_to_list(String, Codes) :-
    string_codes(String, Codes).

%!  substring(+String, +Start, +Length, -Part) is semidet.
%   As sub_string/5, with Start counted from 1.
substring(String, Start, Length, Part) :-
    Before is Start - 1,
    sub_string(String, Before, Length, _, Part).

%!  write_ln(@Term) is det.
%   The older name of writeln/1.
write_ln(Term) :-
    writeln(Term).

%!  display(@Term) is det.
%   Writes Term quoted and without operators.
display(Term) :-
    current_output(Stream),
    display(Stream, Term).

%!  display(+Stream, @Term) is det.
%   As display/1, to Stream.
display(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%!  reconsult(:Files) is det.
%   The older name of consult/1.
reconsult(Files) :-
    consult(Files).

%!  unknown(-Old, +New) is det.
%   Exchanges the value of the flag `unknown`; `trace` stands for `error`.
unknown(Old, New) :-
    current_prolog_flag(unknown, Old),
    (   New == trace
    ->  set_prolog_flag(unknown, error)
    ;   set_prolog_flag(unknown, New)
    ).
