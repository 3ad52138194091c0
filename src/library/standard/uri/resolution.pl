% Resolving a reference against a base: section 5.2 of RFC 3986.

%!  uri_resolve(+URI, +Base, -Global) is det.
%   Global is what the reference URI means in a document at Base.
uri_resolve(URI, Base, Global) :-
    maplist(must_be(text), [URI, Base]),
    uri_components(URI, Own),
    uri_components(Base, Inherited),
    resolved(Own, Inherited, uri_components(Scheme, Authority, Dotted, Search, Fragment)),
    without_dot_segments(Dotted, Path),
    uri_components(Result, uri_components(Scheme, Authority, Path, Search, Fragment)),
    Global = Result.

resolved(Own, uri_components(BaseScheme, BaseAuthority, BasePath, BaseSearch, _), Resolved) :-
    Own = uri_components(Scheme, Authority, Path, Search, Fragment),
    (   nonvar(Scheme)
    ->  Resolved = Own
    ;   nonvar(Authority)
    ->  Resolved = uri_components(BaseScheme, Authority, Path, Search, Fragment)
    ;   Path == '',
        var(Search)
    ->  Resolved = uri_components(BaseScheme, BaseAuthority, BasePath, BaseSearch, Fragment)
    ;   merged_path(Path, BaseAuthority, BasePath, Merged),
        Resolved = uri_components(BaseScheme, BaseAuthority, Merged, Search, Fragment)
    ).

merged_path(Path, BaseAuthority, BasePath, Merged) :-
    (   Path == ''
    ->  Merged = BasePath
    ;   sub_atom(Path, 0, _, _, /)
    ->  Merged = Path
    ;   nonvar(BaseAuthority),
        BasePath == ''
    ->  atom_concat(/, Path, Merged)
    ;   atomic_list_concat(Segments, /, BasePath),
        reverse(Segments, [_|Folders]),
        reverse([Path|Folders], Joined),
        atomic_list_concat(Joined, /, Merged)
    ).

without_dot_segments(Path, Plain) :-
    atomic_list_concat(Segments0, /, Path),
    without_leading_dots(Segments0, Segments),
    (   Segments = [First|Others]
    ->  kept_segments(Others, [First], Reversed),
        reverse(Reversed, Kept),
        atomic_list_concat(Kept, /, Plain)
    ;   Plain = ''
    ).

without_leading_dots(Segments, Rest) :-
    (   Segments = [First|Others],
        memberchk(First, ['.', '..'])
    ->  without_leading_dots(Others, Rest)
    ;   Rest = Segments
    ).

kept_segments([], Kept, Kept).
kept_segments([Segment|Segments], Kept0, Kept) :-
    (   dot_segment(Segment, Kept0, Kept1)
    ->  (   Segments == []
        ->  Kept = [''|Kept1]
        ;   kept_segments(Segments, Kept1, Kept)
        )
    ;   kept_segments(Segments, [Segment|Kept0], Kept)
    ).

dot_segment('.', Kept, Kept).
dot_segment('..', [_|Earlier], Kept) :-
    (   Earlier == []
    ->  Kept = ['']
    ;   Kept = Earlier
    ).
