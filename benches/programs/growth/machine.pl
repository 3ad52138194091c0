% Nested control, chains of variables, and positions in text. Each workload takes time in proportion to N.

:- discontiguous size/2, workload/2.

nested_findall(0) :-
    !.
nested_findall(Depth) :-
    Inner is Depth - 1,
    findall(x, nested_findall(Inner), _).

nested_limit(0) :-
    !.
nested_limit(Depth) :-
    Inner is Depth - 1,
    call_with_inference_limit(nested_limit(Inner), 1000000000, _).

% Goal is `true` inside Depth applications of Wrap.
wrapped(Wrap, Depth, Goal) :-
    length(Levels, Depth),
    foldl(Wrap, Levels, true, Goal).

negated(_, Goal, \+ \+ Goal).

negated_conjunction(_, Goal, \+ (true, \+ Goal)).

alias(Variable, Variable, Variable).

greek(Length, String) :-
    format(string(String), "~*c", [Length, 0x3bb]).

% Reads two texts in step, at scattered positions.
read_scattered(Text, Other, Length) :-
    forall(between(1, Length, Step),
           ( Before is Step * 7919 mod Length,
             sub_atom(Text, Before, 1, _, Char),
             sub_atom(Other, Before, 1, _, Char)
           )).

size(nested_findall, 50000).
workload(nested_findall, N) :-
    nested_findall(N).

size(nested_negation, 50000).
workload(nested_negation, N) :-
    wrapped(negated, N, Goal),
    call(Goal).

size(nested_negated_conjunction, 50000).
workload(nested_negated_conjunction, N) :-
    wrapped(negated_conjunction, N, Goal),
    call(Goal).

size(nested_inference_limits, 10000).
workload(nested_inference_limits, N) :-
    nested_limit(N).

size(aliased_variables, 100000).
workload(aliased_variables, N) :-
    length(Variables, N),
    reverse(Variables, [Newest|Others]),
    foldl(alias, Others, Newest, _),
    maplist(var, Variables).

size(attributes_put_and_deleted, 200000).
workload(attributes_put_and_deleted, N) :-
    length(Rounds, N),
    foldl(put_and_delete, Rounds, box(_), _).

put_and_delete(_, Box, Box) :-
    Box = box(Variable),
    put_attr(Variable, mark, 1),
    del_attr(Variable, mark).

size(string_positions, 50000).
workload(string_positions, N) :-
    greek(N, String),
    string_concat(String, "!", Other),
    read_scattered(String, Other, N).

size(atom_positions, 50000).
workload(atom_positions, N) :-
    greek(N, String),
    atom_string(Atom, String),
    atom_concat(Atom, !, Other),
    read_scattered(Atom, Other, N).
