% When fluents stop. builtins/fluents.rs keeps their lives.

:- multifile
    lazy_streams:stop_hook/1,
    lazy_streams:done_hook/1.

% new_fluent(+Type, +Part, +Inputs, +Release, -Fluent): Fluent reads the fluents that are anywhere
% in Inputs. It stops on backtracking past here, and stopping runs Release.
new_fluent(Type, Part, Inputs, Release, Fluent) :-
    '$fluent_new'(Inputs, Release, Life),
    Fluent = '$fluent'(live, Type, Part, Life).

%!  set_persistent(+Fluent, +YesOrNo) is det.
%   Says whether Fluent, and the fluents that it reads, survive backtracking.
set_persistent(Fluent, Persistent) :-
    must_be(atom, Persistent),
    must_be(oneof([yes, no]), Persistent),
    life_of(Fluent, Life),
    '$fluent_set_persistent'(Life, Persistent).

%!  get_persistent(+Fluent, ?YesOrNo) is semidet.
%   Tells whether Fluent survives backtracking.
get_persistent(Fluent, Persistent) :-
    life_of(Fluent, Life),
    (   '$fluent_is_persistent'(Life)
    ->  Persistent = yes
    ;   Persistent = no
    ).

life_of(Fluent, Life) :-
    (   fluent_parts(Fluent, _, _, Life)
    ->  true
    ;   wrong_kind(fluent, Fluent)
    ).

next_of_fluent(Fluent, Element) :-
    Fluent = '$fluent'(_, Type, Next, Life),
    (   Type == source
    ->  '$fluent_is_running'(Life),
        (   call(Next, Given)
        ->  Element = Given
        ;   '$fluent_stop'(Life),
            fail
        )
    ;   type_error(source, Fluent)
    ).

lazy_streams:stop_hook('$fluent'(_, _, _, Life)) :-
    '$fluent_stop'(Life).
lazy_streams:stop_hook(Store) :-
    is_store(Store),
    close_store(Store).

lazy_streams:done_hook('$fluent'(_, _, _, Life)) :-
    \+ '$fluent_is_running'(Life).
