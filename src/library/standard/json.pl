:- module(json,
          [ json_read/2,
            json_read/3,
            json_write/2,
            json_write/3,
            atom_json_term/3,
            is_json_term/1,
            is_json_term/2
          ]).

% JSON as terms. An object is json([Key=Value, ...]), an array is a list, a string is an atom, and
% the constants are @(true), @(false) and @(null).

%!  json_read(+Stream, -Term) is det.
%!  json_read(+Stream, -Term, +Options) is det.
%   Term is the next value on Stream. The options null(T), true(T) and false(T) replace the
%   constants; string(atom|string|codes) is the type of strings; and end_of_file(T) is the result
%   when no value is left, which is otherwise a syntax error.
json_read(Stream, Term) :-
    '$json_read'(Stream, Term, []).

json_read(Stream, Term, Options) :-
    '$json_read'(Stream, Term, Options).

%!  json_write(+Stream, +Term) is det.
%!  json_write(+Stream, +Term, +Options) is det.
%   Writes Term as JSON. A member of an object may also be Key-Value or Key(Value). Besides the
%   constants of json_read/3, the options are width(Columns), 72 unless given and 0 for a single
%   line; step(Columns), the indentation of a level; and indent(Columns).
json_write(Stream, Term) :-
    '$json_write'(Stream, Term, []).

json_write(Stream, Term, Options) :-
    '$json_write'(Stream, Term, Options).

%!  atom_json_term(?Text, ?Term, +Options) is det.
%   Text is Term as JSON. When it is made, the option as(atom|string|codes|chars) gives its type.
atom_json_term(Text, Term, Options) :-
    (   nonvar(Text)
    ->  open_string(Text, In),
        json_read(In, Read, Options),
        '$json_end'(In),
        Term = Read
    ;   option(as(Type), Options, atom),
        Sink =.. [Type, Text],
        with_output_to(Sink,
                       ( current_output(Out),
                         json_write(Out, Term, Options)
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
