% Sound disequality. A constraint is apart(Woken, Bindings), where Bindings are the
% unifications that would make its two terms identical. It watches each variable that is a
% side of one of them. Binding any of those binds Woken, which voids the entry everywhere,
% and posts what is left of the constraint.
%
% A constraint with many bindings is updated in place instead, as whole(Woken, Pending, Changed,
% Size, Timer). Pending is the mutable list of its bindings, and Changed is bound at the first
% update. Each binding watches its own sides, as part(Done, Binding, Whole). Parts may come to
% repeat or contradict each other, so the constraint is posted afresh when it has gained as many
% as the Size that it started with.
:- module(dif, [dif/2]).

:- include('../common/watchers').

%!  dif(@A, @B) is semidet.
%   A and B are different terms, and no later binding may make them identical.
dif(A, B) :-
    (   var(A),
        var(B)
    ->  A \== B,
        post([A = B])
    ;   unifiable(A, B, Bindings)
    ->  Bindings \== [],
        post(Bindings)
    ;   true
    ).

post(Bindings) :-
    (   Bindings = [_, _|_],
        length(Bindings, Count),
        is_many(Count)
    ->  watch_parts(Bindings, whole(_, Bindings, _, Count, timer(Count)))
    ;   watch_all(Bindings, apart(_, Bindings))
    ).

watch_all([], _).
watch_all([Binding|Bindings], Entry) :-
    watch_sides(Binding, Entry),
    watch_all(Bindings, Entry).

watch_parts([], _).
watch_parts([Binding|Bindings], Whole) :-
    watch_sides(Binding, part(_, Binding, Whole)),
    watch_parts(Bindings, Whole).

watch_sides(Left = Right, Entry) :-
    watch(Left, dif, Entry),
    (   var(Right)
    ->  watch(Right, dif, Entry)
    ;   true
    ).

is_live(apart(Woken, _)) :-
    var(Woken).
is_live(part(Done, _, whole(Woken, _, _, _, _))) :-
    var(Done),
    var(Woken).

attr_unify_hook(Watchers, Other) :-
    (   var(Other),
        outnumbers(Watchers, Other, dif, Fewer)
    ->  join(Fewer, Watchers, Other, dif),
        wake_all(Fewer)
    ;   Watchers = watchers(Entries, _, _),
        wake_all(Entries)
    ).

wake_all([]).
wake_all([Entry|Entries]) :-
    (   is_live(Entry)
    ->  wake(Entry)
    ;   true
    ),
    wake_all(Entries).
wake_all(joined(Newer, Older)) :-
    wake_all(Newer),
    wake_all(Older).

wake(apart(true, Bindings)) :-
    sides(Bindings, Left, Right),
    dif(Left, Right),
    release_all(Bindings).
wake(part(true, Left = Right, Whole)) :-
    Whole = whole(Woken, Pending, true, _, _),
    (   unifiable(Left, Right, Bindings),
        drop_holding(Pending, Open)
    ->  Open \== [],
        update(Whole, Open, Bindings)
    ;   Woken = true
    ).

% A variable that no constraint watches any longer loses its attribute.
release_all([]).
release_all([Left = Right|Bindings]) :-
    (   var(Left)
    ->  release(Left)
    ;   true
    ),
    (   var(Right)
    ->  release(Right)
    ;   true
    ),
    release_all(Bindings).

release(Variable) :-
    (   get_attr(Variable, dif, watchers([Newest|Older], Count, Timer)),
        \+ is_live(Newest)
    ->  (   Older == []
        ->  del_attr(Variable, dif)
        ;   Fewer is Count - 1,
            put_attr(Variable, dif, watchers(Older, Fewer, Timer)),
            release(Variable)
        )
    ;   true
    ).

update(Whole, Open, NewBindings) :-
    Whole = whole(Woken, _, _, Size, Timer),
    length(NewBindings, Added),
    (   is_due(Timer, Added)
    ->  nb_setarg(1, Timer, Size),
        wake(apart(Woken, Open))
    ;   setarg(2, Whole, Open),
        watch_parts(NewBindings, Whole)
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, dif, watchers(Entries, _, _)),
      oldest_first(Entries, [], Oldest)
    },
    residual_goals(Oldest).

residual_goals([]) -->
    [].
residual_goals([Entry|Entries]) -->
    (   { is_live(Entry) }
    ->  residual_goal(Entry)
    ;   []
    ),
    residual_goals(Entries).

% Voids the constraint, so that it is reported for one variable only.
residual_goal(apart(true, Bindings)) -->
    (   { sides(Bindings, Left, Right),
          unifiable(Left, Right, _)
        }
    ->  [dif(Left, Right)]
    ;   []
    ).
residual_goal(part(_, _, whole(Woken, Pending, Changed, _, _))) -->
    (   { var(Changed) }
    ->  residual_goal(apart(Woken, Pending))
    ;   { sides(Pending, Left, Right),
          unifiable(Left, Right, Bindings)
        }
    ->  residual_goal(apart(Woken, Bindings))
    ;   { Woken = true }
    ).
