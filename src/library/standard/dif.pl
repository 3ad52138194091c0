% Sound disequality. A constraint is apart(Woken, Bindings), where Bindings are the
% unifications that would make its two terms identical. It is listed, newest first,
% on each variable that is a side of one of them. Binding any of those binds Woken,
% which voids the entry everywhere, and posts what is left of the constraint.
:- module(dif, [dif/2]).

%!  dif(@A, @B) is semidet.
%   A and B are different terms, and no later binding may make them identical.
dif(A, B) :-
    (   unifiable(A, B, Bindings)
    ->  Bindings \== [],
        watch_all(Bindings, apart(_, Bindings))
    ;   true
    ).

watch_all([], _).
watch_all([Left = Right|Bindings], Entry) :-
    watch(Left, Entry),
    (   var(Right)
    ->  watch(Right, Entry)
    ;   true
    ),
    watch_all(Bindings, Entry).

watch(Variable, Entry) :-
    (   get_attr(Variable, dif, Entries)
    ->  drop_void(Entries, Live),
        put_attr(Variable, dif, [Entry|Live])
    ;   put_attr(Variable, dif, [Entry])
    ).

drop_void(Entries, Live) :-
    (   Entries = [apart(Woken, _)|Older],
        nonvar(Woken)
    ->  drop_void(Older, Live)
    ;   Live = Entries
    ).

attr_unify_hook(Entries, _) :-
    wake_all(Entries).

wake_all([]).
wake_all([apart(Woken, Bindings)|Entries]) :-
    (   var(Woken)
    ->  Woken = true,
        sides(Bindings, Left, Right),
        dif(Left, Right)
    ;   true
    ),
    wake_all(Entries).

% Left and Right are two terms that are identical when all of Bindings hold.
sides(Bindings, Left, Right) :-
    (   Bindings = [OnlyLeft = OnlyRight]
    ->  Left = OnlyLeft,
        Right = OnlyRight
    ;   unzip_reversed(Bindings, [], Lefts, [], Rights),
        Left =.. [f|Lefts],
        Right =.. [f|Rights]
    ).

unzip_reversed([], Lefts, Lefts, Rights, Rights).
unzip_reversed([Left = Right|Bindings], Lefts0, Lefts, Rights0, Rights) :-
    unzip_reversed(Bindings, [Left|Lefts0], Lefts, [Right|Rights0], Rights).

attribute_goals(Variable) -->
    { get_attr(Variable, dif, Newest),
      reverse(Newest, Entries)
    },
    residual_goals(Entries).

% Marks each entry as it goes, so that it is reported for one variable only.
residual_goals([]) -->
    [].
residual_goals([apart(Woken, Bindings)|Entries]) -->
    (   { var(Woken),
          sides(Bindings, Left, Right),
          unifiable(Left, Right, _)
        }
    ->  { Woken = true },
        [dif(Left, Right)]
    ;   []
    ),
    residual_goals(Entries).
