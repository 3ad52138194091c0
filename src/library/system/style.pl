% Switching the loader's warnings off and on. A setting made by a directive lasts
% for the rest of that file, and the files that it loads; one made at any other time covers every file.

%!  style_check(+Setting) is semidet.
%   With -Check stops a kind of warning, with +Check starts it, and with ?(Check)
%   tests whether it is on. The checks are `singleton` and `discontiguous`; the
%   other names of SWI-Prolog are accepted. Setting may be a list.
style_check(Setting) :-
    must_be(nonvar, Setting),
    (   '$loading'(Source)
    ->  Scope = Source
    ;   Scope = everywhere
    ),
    (   is_list(Setting)
    ->  must_be(acyclic, Setting),
        maplist(style_check, Setting)
    ;   Setting = ?(Check)
    ->  '$style_name'(Check),
        \+ '$style_is_off'(Scope, Check)
    ;   Setting =.. [Sign, Check],
        memberchk(Sign, [+, -])
    ->  must_be(atom, Check),
        (   '$style_name'(Check)
        ->  retractall('$load_setting'(Scope, style(Check, _))),
            assertz('$load_setting'(Scope, style(Check, Sign)))
        ;   domain_error(style_name, Check)
        )
    ;   domain_error(style_check, Setting)
    ).

'$style_name'(singleton).
'$style_name'(discontiguous).
'$style_name'(no_effect).
'$style_name'(var_branches).
'$style_name'(charset).
'$style_name'(atom).

'$style_is_off'(Scope, Check) :-
    (   '$load_setting'(Scope, style(Check, Sign))
    ->  Sign == (-)
    ;   '$load_setting'(everywhere, style(Check, -))
    ).

'$is_unchecked'(Source, Message) :-
    functor(Message, Name, _),
    memberchk(Name-Check, [singletons-singleton, (discontiguous)-(discontiguous)]),
    '$style_is_off'(Source, Check).
