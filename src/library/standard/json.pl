:- module(json,
          [ json_read/2,
            json_read/3,
            json_write/2,
            json_write/3,
            atom_json_term/3,
            json_read_dict/2,
            json_read_dict/3,
            json_write_dict/2,
            json_write_dict/3,
            atom_json_dict/3,
            is_json_term/1,
            is_json_term/2
          ]).

% JSON as terms. An object is json([Key=Value, ...]), an array is a list, a string is an atom, and
% the constants are @(true), @(false) and @(null). The predicates with `dict` in their names have
% dicts, strings, and the atoms true, false and null.

%!  json_read(+Stream, -Term) is det.
%!  json_read(+Stream, -Term, +Options) is det.
%   Term is the next value on Stream. The options null(T), true(T) and false(T) replace the
%   constants; value_string_as(atom|string|codes), or string(Type), is the type of strings; and
%   end_of_file(T) is the result when no value is left, which is otherwise a syntax error.
json_read(Stream, Term) :-
    '$json_read'(Stream, Term, [], false).

json_read(Stream, Term, Options) :-
    '$json_read'(Stream, Term, Options, false).

%!  json_write(+Stream, +Term) is det.
%!  json_write(+Stream, +Term, +Options) is det.
%   Writes Term as JSON. A member of an object may also be Key-Value or Key(Value), and an object a dict.
%   A rational that is no integer is refused, since its digits would change it. Besides the
%   constants of json_read/3, the options are width(Columns), 72 unless given and 0 for a single
%   line; step(Columns), the indentation of a level; indent(Columns); tab(Columns), the width of a
%   tab in indentation, or 0 for none; tag(Key), under which the tag of a dict is written; and
%   serialize_unknown(true), to write any other term as a string.
json_write(Stream, Term) :-
    '$json_write'(Stream, Term, [], false).

json_write(Stream, Term, Options) :-
    '$json_write'(Stream, Term, Options, false).

%!  json_read_dict(+Stream, -Dict) is det.
%!  json_read_dict(+Stream, -Dict, +Options) is det.
%   As json_read/3, with dicts for objects and strings for strings. With the option tag(Key), the string
%   under Key is the tag of its dict. Other dicts have the tag of default_tag(Tag), or a variable.
json_read_dict(Stream, Dict) :-
    '$json_read'(Stream, Dict, [], true).

json_read_dict(Stream, Dict, Options) :-
    '$json_read'(Stream, Dict, Options, true).

%!  json_write_dict(+Stream, +Dict) is det.
%!  json_write_dict(+Stream, +Dict, +Options) is det.
%   As json_write/3, with the atoms true, false and null for the constants.
json_write_dict(Stream, Dict) :-
    '$json_write'(Stream, Dict, [], true).

json_write_dict(Stream, Dict, Options) :-
    '$json_write'(Stream, Dict, Options, true).

%!  atom_json_term(?Text, ?Term, +Options) is det.
%   Text is Term as JSON. When it is made, the option as(atom|string|codes|chars) gives its type.
atom_json_term(Text, Term, Options) :-
    text_json(Text, Term, Options, false).

%!  atom_json_dict(?Text, ?Dict, +Options) is det.
%   As atom_json_term/3, with the terms and options of json_read_dict/3 and json_write_dict/3.
atom_json_dict(Text, Dict, Options) :-
    text_json(Text, Dict, Options, true).

text_json(Text, Term, Options, HasDicts) :-
    (   nonvar(Text)
    ->  open_string(Text, In),
        '$json_read'(In, Read, Options, HasDicts),
        '$json_end'(In),
        Term = Read
    ;   option(as(Type), Options, atom),
        must_be(oneof([atom, string, codes, chars]), Type),
        Sink =.. [Type, Text],
        with_output_to(Sink,
                       ( current_output(Out),
                         '$json_write'(Out, Term, Options, HasDicts)
                       ))
    ).

%!  is_json_term(@Term) is semidet.
%!  is_json_term(@Term, +Options) is semidet.
%   json_write/3 accepts Term.
is_json_term(Term) :-
    is_json_term(Term, []).

is_json_term(Term, Options) :-
    ground(Term),
    open_null_stream(Out),
    catch(json_write(Out, Term, [width(0)|Options]), error(Formal, Context), true),
    (   var(Formal)
    ->  true
    ;   Formal = resource_error(_),
        throw(error(Formal, Context))
    ).
