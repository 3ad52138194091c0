% For programs that read source text. Of SWI-Prolog's library, only this predicate is here.

:- module(prolog_source, [valid_term_position/2]).

%!  valid_term_position(@Term, @Position) is semidet.
%   Position has the shape that `subterm_positions` of read_term/2 gives for Term, and each
%   part lies inside its whole. A variable stands for any position.
valid_term_position(Term, Position) :-
    must_be(acyclic, Position),
    placed(0, inf, Term, Position).

placed(Low, High, Term, Position) :-
    (   var(Position)
    ->  true
    ;   compound(Position),
        compound_name_arguments(Position, Kind, [From, To|Parts]),
        within(Low, High, From, To),
        has_parts(Kind, Parts, From, To, Term)
    ->  true
    ).

within(Low, High, From, To) :-
    integer(From),
    integer(To),
    Low =< From,
    From =< To,
    To =< High.

has_parts(-, [], _, _, Term) :-
    \+ compound(Term),
    \+ string(Term).
has_parts(string_position, [], _, _, Term) :-
    (   string(Term)
    ;   atom(Term)
    ;   is_list(Term)
    ).
has_parts(parentheses_term_position, [Inner], From, To, Term) :-
    placed(From, To, Term, Inner).
has_parts(brace_term_position, [Inner], From, To, Term) :-
    compound(Term),
    Term = {Argument},
    placed(From, To, Argument, Inner).
has_parts(list_position, [Elements, Tail], From, To, Term) :-
    placed_elements(Elements, Term, From, To, Rest),
    (   Tail == none
    ->  Rest == []
    ;   placed(From, To, Rest, Tail)
    ).
has_parts(term_position, [NameFrom, NameTo, Positions], From, To, Term) :-
    within(From, To, NameFrom, NameTo),
    compound(Term),
    compound_name_arguments(Term, _, Arguments),
    \+ \+ maplist(placed(From, To), Arguments, Positions).
has_parts(dict_position, [TagFrom, TagTo, Positions], From, To, Term) :-
    within(From, To, TagFrom, TagTo),
    is_dict(Term),
    dict_size(Term, Size),
    \+ \+ ( length(Positions, Size),
            maplist(placed_pair(From, To, Term), Positions)
          ).

placed_elements(Positions, List, From, To, Rest) :-
    (   Positions == []
    ->  Rest = List
    ;   nonvar(Positions),
        Positions = [Position|More],
        nonvar(List),
        List = [Element|Elements],
        placed(From, To, Element, Position),
        placed_elements(More, Elements, From, To, Rest)
    ).

placed_pair(Low, High, Dict, Position) :-
    (   var(Position)
    ->  true
    ;   Position = key_value_position(From, To, ColonFrom, ColonTo, Key, OfKey, OfValue),
        within(Low, High, From, To),
        within(From, To, ColonFrom, ColonTo),
        get_dict(Key, Dict, Value),
        placed(From, To, Key, OfKey),
        placed(From, To, Value, OfValue)
    ).
