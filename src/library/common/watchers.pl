% The constraints that watch a variable, for library(dif) and library(when). The attribute is
% watchers(Entries, Count, Timer). Entries is a list, newest first, whose tail may be
% joined(Newer, Older). Count includes finished entries, which are swept out when Timer is due.
% The library that includes this file defines is_live/1 for its entries.

% Up to this many parts, starting a constraint afresh is cheaper than updating it.
is_many(Count) :-
    Count > 64.

watch(Variable, Module, Entry) :-
    (   get_attr(Variable, Module, watchers(Entries, Count, Timer))
    ->  (   Count >= 8,
            is_due(Timer, 1)
        ->  sweep(Entries, Count, Timer, Kept, KeptCount)
        ;   Kept = Entries,
            KeptCount = Count
        ),
        Total is KeptCount + 1,
        put_attr(Variable, Module, watchers([Entry|Kept], Total, Timer))
    ;   put_attr(Variable, Module, watchers([Entry], 1, timer(0)))
    ).

sweep(Entries, Count, Timer, Kept, KeptCount) :-
    oldest_first(Entries, [], Oldest),
    push_live(Oldest, [], Kept),
    length(Kept, KeptCount),
    Period is max(KeptCount, Count // 2),
    nb_setarg(1, Timer, Period).

push_live([], Kept, Kept).
push_live([Entry|Entries], Older, Kept) :-
    (   is_live(Entry)
    ->  push_live(Entries, [Entry|Older], Kept)
    ;   push_live(Entries, Older, Kept)
    ).

% A timer counts down the cheap steps that pay for a costly one. Backtracking does not
% rewind it, or a search could take the costly step in every branch.
is_due(Timer, Steps) :-
    Timer = timer(Before),
    After is Before - Steps,
    nb_setarg(1, Timer, After),
    After < 0.

% oldest_first(+Entries, +Tail, -List)
oldest_first([], List, List).
oldest_first([Entry|Older], Tail, List) :-
    oldest_first(Older, [Entry|Tail], List).
oldest_first(joined(Newer, Older), Tail, List) :-
    oldest_first(Newer, Tail, Middle),
    oldest_first(Older, Middle, List).

% outnumbers(+Watchers, @Other, +Module, -Fewer):
% A variable with many Watchers has been bound to the variable Other, whose entries, oldest
% first, are Fewer. Only a constraint that watches both can be affected, so visiting Fewer is
% enough. Always visiting the smaller side makes a series of aliasings take n log n steps.
outnumbers(watchers(_, Count, _), Other, Module, Fewer) :-
    var(Other),
    is_many(Count),
    (   get_attr(Other, Module, watchers(Entries, OtherCount, _))
    ->  OtherCount < Count,
        oldest_first(Entries, [], Fewer)
    ;   Fewer = []
    ).

% Gives Variable the entries in the list Oldest, and after them those of Watchers.
join(Oldest, watchers(Newer, NewerCount, Timer), Variable, Module) :-
    push_live(Oldest, [], Older),
    length(Older, OlderCount),
    Count is NewerCount + OlderCount,
    put_attr(Variable, Module, watchers(joined(Newer, Older), Count, Timer)).

% Left and Right are two terms that are identical when all of Bindings, from unifiable/3, hold.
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

% drop_holding(+Bindings, -Open):
% Open is equivalent to Bindings. It is empty if they all hold, and else starts with one that
% does not. Fails if it meets one that never can.
drop_holding([], []).
drop_holding([Left = Right|Pending], Open) :-
    unifiable(Left, Right, Bindings),
    (   Bindings == []
    ->  drop_holding(Pending, Open)
    ;   append(Bindings, Pending, Open)
    ).
