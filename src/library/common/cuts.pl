% Finding the cuts in a body, for the libraries that take clauses apart.

% Whether a body has a cut that reaches its clause. A cyclic body counts as having one, so that it
% is left to call/1, which refuses it.
commits(Body) :-
    commits(Body, 0).

commits(Body, Depth) :-
    nonvar(Body),
    (   ( Body == ! ; Depth > 100_000 )
    ->  true
    ;   Deeper is Depth + 1,
        transparent_part(Body, Part),
        commits(Part, Deeper)
    ).

transparent_part((Left, Right), Part) :-
    ( Part = Left ; Part = Right ).
transparent_part((Left ; Right), Part) :-
    ( Part = Left ; Part = Right ).
transparent_part('|'(Left, Right), Part) :-
    ( Part = Left ; Part = Right ).
transparent_part((_ -> Then), Then).
transparent_part((_ *-> Then), Then).
transparent_part(_:Body, Body).
