% Older names that textbooks and long-lived programs still use.
:- module(backward_compatibility,
          [ 'C'/3, display/1, display/2, reconsult/1, unknown/2,
            checklist/2, concat/3, concat_atom/2, concat_atom/3, flush/0,
            free_variables/2, hash_term/2, merge/3, merge_set/3, proper_list/1,
            sformat/2, sformat/3, string_to_atom/2, string_to_list/2, sublist/3,
            substring/4, write_ln/1, displayq/1, displayq/2, feature/2, set_feature/2,
            convert_time/2, convert_time/8, current_module/2, export_list/2, current_thread/2,
            current_mutex/3, message_queue_size/2, read_pending_input/3, read_clause/1,
            read_clause/2, read_clause/3, atom_prefix/2,
            read_variables/2, read_variables/3, setup_and_call_cleanup/3,
            setup_and_call_cleanup/4, at_initialization/1, index/1, hash/1
          ]).

:- meta_predicate
    at_initialization(0),
    checklist(1, +),
    setup_and_call_cleanup(0, 0, 0),
    setup_and_call_cleanup(0, 0, ?, 0),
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

%!  displayq(@Term) is det.
%   Writes Term quoted and without operators.
displayq(Term) :-
    current_output(Stream),
    displayq(Stream, Term).

%!  displayq(+Stream, @Term) is det.
%   As displayq/1, to Stream.
displayq(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true)]).

%!  feature(?Name, ?Value) is nondet.
%   The older name of current_prolog_flag/2.
feature(Name, Value) :-
    current_prolog_flag(user:Name, Value).

%!  set_feature(+Name, +Value) is det.
%   The older name of set_prolog_flag/2.
set_feature(Name, Value) :-
    set_prolog_flag(user:Name, Value).

%!  convert_time(+Stamp, -String) is det.
%   String is the local time of Stamp, as in `Thu Jan  1 00:00:00 1970`.
convert_time(Stamp, String) :-
    format_time(string(String), '%+', Stamp).

%!  convert_time(+Stamp, -Year, -Month, -Day, -Hour, -Minute, -Second, -Milliseconds) is det.
%   The local time of Stamp, in integers.
convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Milliseconds) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Seconds, _, _, _), local),
    Second is truncate(Seconds),
    Milliseconds is min(999, round(1000 * (Seconds - Second))).

%!  current_module(?Module, ?File) is nondet.
%   Module was loaded from File, which is `[]` if it has none.
current_module(Module, File) :-
    current_module(Module),
    (   module_property(Module, file(Source))
    ->  File = Source
    ;   File = []
    ).

%!  export_list(+Module, -Indicators) is semidet.
%   Module exports these predicates.
export_list(Module, Indicators) :-
    module_property(Module, exports(Indicators)).

%!  current_thread(?Thread, ?Status) is nondet.
%   The older form of thread_property(Thread, status(Status)).
current_thread(Thread, Status) :-
    thread_property(Thread, status(Status)).

%!  current_mutex(?Mutex, ?Owner, ?Count) is nondet.
%   The thread Owner has locked Mutex Count times. A free mutex has `[]` and 0.
current_mutex(Mutex, Owner, Count) :-
    mutex_property(Mutex, status(Status)),
    (   Status == unlocked
    ->  Owner = [],
        Count = 0
    ;   Status = locked(Owner, Count)
    ).

%!  message_queue_size(+Queue, -Size) is det.
%   Queue holds Size messages.
message_queue_size(Queue, Size) :-
    message_queue_property(Queue, size(Size)).

%!  read_pending_input(+Stream, -Codes, ?Tail) is det.
%   The older name of read_pending_codes/3.
read_pending_input(Stream, Codes, Tail) :-
    read_pending_codes(Stream, Codes, Tail).

%!  read_clause(-Term) is det.
%   As read_clause/2, from the current input.
read_clause(Term) :-
    current_input(Stream),
    read_clause(Stream, Term).

%!  read_clause(+Stream, -Term) is det.
%   Reads a clause. One with a syntax error is reported and passed over.
read_clause(Stream, Term) :-
    read_clause(Stream, Term, []).

%!  read_clause(+Stream, -Term, +Options) is det.
%   As read_clause/2, with the options of read_term/3 and the operators of the module being loaded.
read_clause(Stream, Term, Options) :-
    '$set_source_module'(Module, Module),
    select_option(process_comment(_), Options, Given, false),
    merge_options(Given, [module(Module), syntax_errors(dec10)], All),
    read_term(Stream, Term, All).

%!  atom_prefix(+Atom, +Prefix) is semidet.
%   Atom starts with Prefix.
atom_prefix(Atom, Prefix) :-
    must_be(atomic, Prefix),
    sub_atom(Atom, 0, _, _, Prefix).

%!  read_variables(-Term, -Bindings) is det.
%   Reads Term, with `Name = Variable` for each of its variables.
read_variables(Term, Bindings) :-
    read_term(Term, [variable_names(Bindings)]).

%!  read_variables(+Stream, -Term, -Bindings) is det.
%   As read_variables/2, from Stream.
read_variables(Stream, Term, Bindings) :-
    read_term(Stream, Term, [variable_names(Bindings)]).

%!  setup_and_call_cleanup(:Setup, :Goal, :Cleanup) is nondet.
%   The older name of setup_call_cleanup/3.
setup_and_call_cleanup(Setup, Goal, Cleanup) :-
    setup_call_cleanup(Setup, Goal, Cleanup).

%!  setup_and_call_cleanup(:Setup, :Goal, ?Catcher, :Cleanup) is nondet.
%   The older name of setup_call_catcher_cleanup/4.
setup_and_call_cleanup(Setup, Goal, Catcher, Cleanup) :-
    setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup).

%!  at_initialization(:Goal) is det.
%   Has no effect: it is for saved states.
at_initialization(Goal) :-
    strip_module(Goal, _, Plain),
    must_be(callable, Plain).

%!  index(+Head) is det.
%   Has no effect: clauses are indexed on whatever tells them apart.
index(Head) :-
    must_be(callable, Head).

%!  hash(+Head) is det.
%   Has no effect, as index/1.
hash(Head) :-
    must_be(callable, Head).
