% Pure input: grammars over files, pipes and sockets, as lazy lists of character codes.
%
% A list grows by whatever input has arrived, and nothing seeks. Its open end remembers the
% last block and where that began, which is enough to tell the place of a cell.

:- module(pure_input,
          [ phrase_from_file/2,
            phrase_from_file/3,
            phrase_from_stream/2,
            stream_to_lazy_list/2,
            syntax_error//1,
            lazy_list_location//1,
            lazy_list_character_count//1
          ]).

:- use_module(library(lazy_lists), [lazy_list/2]).

:- meta_predicate
    phrase_from_file(//, +),
    phrase_from_file(//, +, +),
    phrase_from_stream(//, +).

%!  phrase_from_file(:Grammar, +File) is nondet.
%   Grammar matches all of File. Input that no choicepoint can return to is not kept.
phrase_from_file(Grammar, File) :-
    phrase_from_file(Grammar, File, []).

%!  phrase_from_file(:Grammar, +File, +Options) is nondet.
%   As phrase_from_file/2, with the Options of open/4.
phrase_from_file(Grammar, File, Options) :-
    setup_call_cleanup(open(File, read, Stream, Options),
                       phrase_from_stream(Grammar, Stream),
                       close(Stream)).

%!  phrase_from_stream(:Grammar, +Stream) is nondet.
%   Grammar matches the rest of Stream.
phrase_from_stream(Grammar, Stream) :-
    stream_to_lazy_list(Stream, Codes),
    phrase(Grammar, Codes).

%!  stream_to_lazy_list(+Stream, -Codes) is det.
%   Codes is the lazy list of the character codes left in Stream.
stream_to_lazy_list(Stream, Codes) :-
    stream_place(Stream, Place),
    lazy_list(next_block(Stream, [], Place), Codes).

next_block(Stream, _LastBlock, _LastPlace, Block, Tail) :-
    stream_place(Stream, Place),
    fill_buffer(Stream),
    read_pending_codes(Stream, Block, Tail),
    (   Tail == []
    ->  true
    ;   lazy_list(next_block(Stream, Block, Place), Tail)
    ).

stream_place(Stream, place(Line, Column, Offset)) :-
    line_count(Stream, Line),
    line_position(Stream, Column),
    character_count(Stream, Offset).

%!  syntax_error(+Message)// is det.
%   Throws error(syntax_error(Message), Location), with lazy_list_location//1.
syntax_error(Message) -->
    lazy_list_location(Location),
    { throw(error(syntax_error(Message), Location)) }.

%!  lazy_list_location(-Location)// is det.
%   Location is file(Name, Line, Column, Offset) or stream(Stream, Line, Column, Offset).
%   In a list whose end is known it is end_of_file-Left, with Left codes to go.
lazy_list_location(Location, Here, Here) :-
    '$skip_list'(Left, Here, Tail),
    (   lazy_lists:slice_producer(Tail, pure_input:next_block(Stream, Block, Start))
    ->  '$skip_list'(Length, Block, _),
        Distance is Length - Left,
        place_at(Distance, Block, Here, Start, place(Line, Column, Offset)),
        (   is_stream(Stream),
            stream_property(Stream, file_name(File))
        ->  Location = file(File, Line, Column, Offset)
        ;   Location = stream(Stream, Line, Column, Offset)
        )
    ;   Location = end_of_file-Left
    ).

%!  lazy_list_character_count(-Count)// is det.
%   Count characters came before this point; or end_of_file-Left, as for lazy_list_location//1.
lazy_list_character_count(Count) -->
    lazy_list_location(Location),
    {   Location = end_of_file-_
    ->  Count = Location
    ;   arg(4, Location, Count)
    }.

% Here is Distance codes into Block, or before it when the grammar has looked ahead.
% Then the start of its line may be gone, and the column is given as 0.
place_at(Distance, Block, _, Start, Place) :-
    Distance >= 0,
    !,
    advance(Distance, Block, Start, Place).
place_at(Distance, _, Here, place(Line0, Column0, Offset0), place(Line, Column, Offset)) :-
    Back is -Distance,
    advance(Back, Here, place(0, 0, 0), place(Lines, _, _)),
    Line is Line0 - Lines,
    Offset is Offset0 - Back,
    (   Lines =:= 0
    ->  Column is Column0 - Back
    ;   Column = 0
    ).

advance(0, _, Place0, Place) :-
    !,
    Place = Place0.
advance(Count, [Code|Codes], place(Line0, Column0, Offset0), Place) :-
    (   Code =:= 0'\n
    ->  Line is Line0 + 1,
        Column = 0
    ;   Line = Line0,
        Column is Column0 + 1
    ),
    Offset is Offset0 + 1,
    Left is Count - 1,
    advance(Left, Codes, place(Line, Column, Offset), Place).
