% Switching the loader's warnings off and on. A setting made by a directive lasts
% for the rest of that file; one made at any other time covers every file.

:- dynamic '$style'/3.          % File or `everywhere`, Check, + or -; newest first

%!  style_check(+Setting) is semidet.
%   With -Check stops a kind of warning, with +Check starts it, and with ?(Check)
%   tests whether it is on. The checks are `singleton` and `discontiguous`; the
%   other names of SWI-Prolog are accepted. Setting may be a list.
style_check(Setting) :-
    must_be(nonvar, Setting),
    (   '$loading'(Source)
    ->  '$source_place'(Source, Scope, _)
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
        ->  retractall('$style'(Scope, Check, _)),
            asserta('$style'(Scope, Check, Sign))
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

'$style_is_off'(File, Check) :-
    (   '$style'(File, Check, Sign)
    ->  Sign == (-)
    ;   '$style'(everywhere, Check, -)
    ).

'$is_unchecked'(Source, Message) :-
    functor(Message, Name, _),
    memberchk(Name-Check, [singletons-singleton, (discontiguous)-(discontiguous)]),
    '$source_place'(Source, File, _),
    '$style_is_off'(File, Check).

'$reset_style'(Source) :-
    '$source_place'(Source, File, _),
    retractall('$style'(File, _, _)).
