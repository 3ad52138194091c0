% All solutions, in groups (ISO 8.10.2, 8.10.3) and in chunks. Two answers share
% a group when the values of the goal's free variables are variants.

:- meta_predicate
    bagof(?, ^, -),
    setof(?, ^, -),
    findnsols(+, ?, 0, -),
    findnsols(+, ?, 0, -, ?).

%!  bagof(?Template, :Goal, -Bag) is nondet.
%   Bag holds Template for each solution of Goal. There is one Bag for each
%   binding of the variables of Goal that are neither in Template nor marked by
%   Var^Goal. Fails if Goal has no solution.
bagof(Template, Goal, Bag) :-
    '$bag'(canonical, Template, Goal, Bag).

%!  setof(?Template, :Goal, -Set) is nondet.
%   As bagof/3, with each Set sorted and free of duplicates.
setof(Template, Goal, Set) :-
    '$bag'(canonical, Template, Goal, Bag),
    sort(Bag, Set).

% Cycles, `canonical` or `structural`, says how cyclic witnesses are told apart.
'$bag'(Cycles, Template, Quantified, Bag) :-
    '$strip_quantifiers'(Quantified, Goal, Hidden),
    term_variables(Template-Hidden, Bound),
    term_variables(Bound-Goal, All),
    '$drop_as_many'(Bound, All, Free),
    (   Free == []
    ->  findall(Template, Goal, Answers),
        Answers \== [],
        Bag = Answers
    ;   (   Free = [Only]
        ->  Witness = Only
        ;   Witness =.. [v|Free]
        ),
        findall(Witness-Template, Goal, Pairs),
        '$sort_by_witness'(Pairs, Cycles, Sorted),
        '$pick_group'(Sorted, Witness, Bag)
    ).

'$strip_quantifiers'(Quantified, Goal, Hidden) :-
    '$strip_quantifiers'(Quantified, 0, Goal, Hidden).

% Looks for a cycle only in a chain too long to have been written by hand.
'$strip_quantifiers'(Quantified, Depth, Goal, Hidden) :-
    strip_module(Quantified, Module, Plain),
    (   nonvar(Plain),
        Plain = Variables^Inner
    ->  (   Depth =:= 1000,
            cyclic_term(Plain)
        ->  type_error(callable, Plain)
        ;   Deeper is Depth + 1
        ),
        Hidden = [Variables|More],
        '$strip_quantifiers'(Module:Inner, Deeper, Goal, More)
    ;   Goal = Module:Plain,
        Hidden = []
    ).

'$drop_as_many'([], Rest, Rest).
'$drop_as_many'([_|Count], [_|List], Rest) :-
    '$drop_as_many'(Count, List, Rest).

% Sorted holds Key-(Witness-Template), with identical keys for one group.
'$sort_by_witness'(Pairs, Cycles, Sorted) :-
    '$key_by_witness'(Pairs, Witnesses, Plain),
    (   '$share_variables'(Witnesses, _)
    ->  keysort(Plain, Sorted)
    ;   '$untie_witnesses'(Witnesses, Cycles, Untied, 0, Knots, 0, Unknowns),
        Size is Knots + Unknowns,
        length(Fresh, Size),
        msort(Fresh, KnotPool),
        length(Skipped, Knots),
        '$drop_as_many'(Skipped, KnotPool, UnknownPool),
        '$key_by_shape'(Untied, Pairs, KnotPool, UnknownPool, Keyed),
        keysort(Keyed, Sorted)
    ).

% Makes variants identical by drawing their variables from one pool. That would wake
% constraints and is not enough for cycles, so it fails on either.
'$share_variables'([], _).
'$share_variables'([Witness|Witnesses], Pool) :-
    (   atomic(Witness)
    ->  true
    ;   acyclic_term(Witness),
        term_attvars(Witness, []),
        term_variables(Witness, Pool, _)
    ),
    '$share_variables'(Witnesses, Pool).

'$key_by_witness'([], [], []).
'$key_by_witness'([Pair|Pairs], [Witness|Witnesses], [Witness-Pair|Keyed]) :-
    Pair = Witness-_,
    '$key_by_witness'(Pairs, Witnesses, Keyed).

% Also finds the most knots, and the most variables, that any one witness has.
'$untie_witnesses'([], _, [], Knots, Knots, Unknowns, Unknowns).
'$untie_witnesses'([Witness|Witnesses], Cycles, [Shape|Shapes],
                   Knots0, Knots, Unknowns0, Unknowns) :-
    (   Cycles == canonical,
        cyclic_term(Witness)
    ->  term_canonical(Witness, Tied)
    ;   Tied = Witness
    ),
    term_decompose(Tied, Skeleton, Equations),
    term_variables(Tied, Variables),
    Shape = shape(Skeleton, Equations, Variables),
    length(Equations, KnotCount),
    length(Variables, UnknownCount),
    Knots1 is max(Knots0, KnotCount),
    Unknowns1 is max(Unknowns0, UnknownCount),
    '$untie_witnesses'(Witnesses, Cycles, Shapes, Knots1, Knots, Unknowns1, Unknowns).

% Every key takes its variables from the same two pools, so variants become
% identical. The copy is younger than the pools, which therefore keep their order.
'$key_by_shape'([], [], _, _, []).
'$key_by_shape'([Shape|Shapes], [Pair|Pairs], KnotPool, UnknownPool,
                [(Skeleton-Equations)-Pair|Keyed]) :-
    copy_term_nat(Shape, shape(Skeleton, Equations, Variables)),
    '$take_knots'(Equations, KnotPool),
    '$take_unknowns'(Variables, UnknownPool),
    '$key_by_shape'(Shapes, Pairs, KnotPool, UnknownPool, Keyed).

'$take_knots'([], _).
'$take_knots'([Knot = _|Equations], [Knot|Pool]) :-
    '$take_knots'(Equations, Pool).

'$take_unknowns'([], _).
'$take_unknowns'([Variable|Variables], [Variable|Pool]) :-
    '$take_unknowns'(Variables, Pool).

'$pick_group'([Key-(First-Template)|Sorted], Witness, Bag) :-
    '$same_group'(Sorted, Key, First, Templates, Rest),
    (   Rest == []
    ->  Witness = First,
        Bag = [Template|Templates]
    ;   (   Witness = First,
            Bag = [Template|Templates]
        ;   '$pick_group'(Rest, Witness, Bag)
        )
    ).

'$same_group'(Sorted, Key, Witness, Templates, Rest) :-
    (   Sorted = [Next-(Variant-Template)|Later],
        Next == Key
    ->  Variant = Witness,
        Templates = [Template|More],
        '$same_group'(Later, Key, Witness, More, Rest)
    ;   Templates = [],
        Rest = Sorted
    ).

%!  findnsols(+Size, ?Template, :Goal, -Chunk) is nondet.
%   As findall/3, but gives at most Size solutions, and the next Size on
%   backtracking. Size may be count(N), which nb_setarg/3 can change between chunks.
findnsols(Size, Template, Goal, Chunk) :-
    findnsols(Size, Template, Goal, Chunk, []).

%!  findnsols(+Size, ?Template, :Goal, -Chunk, ?Tail) is nondet.
%   As findnsols/4, with Chunk ending in Tail.
findnsols(Size, Template, Goal, Chunk, Tail) :-
    (   '$chunk_size'(Size, 0)
    ->  Chunk = Tail
    ;   copy_term(Template-Goal, Answer-Copy),
        State = chunk(0, []),
        (   call_cleanup(Copy, Finished = true),
            '$add_to_chunk'(State, Answer, Count),
            (   Finished == true
            ->  !
            ;   '$chunk_size'(Size, Wanted),
                Count >= Wanted
            )
        ;   true
        ),
        arg(2, State, Newest),
        nb_setarg(1, State, 0),
        nb_setarg(2, State, []),
        '$reverse_chunk'(Newest, Tail, Chunk)
    ).

'$chunk_size'(Size, Count) :-
    (   nonvar(Size),
        Size = count(Given)
    ->  true
    ;   Given = Size
    ),
    must_be(integer, Given),
    (   Given >= 0
    ->  Count = Given
    ;   domain_error(not_less_than_zero, Given)
    ).

% Copies only the new answer, and links the older ones behind it.
'$add_to_chunk'(State, Answer, Count) :-
    State = chunk(Before, Older),
    Count is Before + 1,
    nb_setarg(1, State, Count),
    nb_setarg(2, State, [Answer]),
    arg(2, State, Newest),
    nb_linkarg(2, Newest, Older).

'$reverse_chunk'([], Chunk, Chunk).
'$reverse_chunk'([Answer|Older], Later, Chunk) :-
    '$reverse_chunk'(Older, [Answer|Later], Chunk).
