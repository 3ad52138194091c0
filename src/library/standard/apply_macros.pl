% Once this is loaded, phrase/2,3 of a named non-terminal is expanded to a direct call. The compiler
% needs no help with maplist/2 and its kin, forall/2, once/1 or ignore/1.
:- module(apply_macros, [expand_phrase/2, expand_phrase/4]).

:- multifile system:goal_expansion/2.

system:goal_expansion(phrase(Rule, List), Goal) :-
    expand_phrase(phrase(Rule, List), Goal).
system:goal_expansion(phrase(Rule, List, Rest), Goal) :-
    expand_phrase(phrase(Rule, List, Rest), Goal).

%!  expand_phrase(+Phrase, -Goal) is semidet.
%   Goal calls the non-terminal that Phrase, a call of phrase/2,3, names. Fails if it names none.
expand_phrase(phrase(Rule, List), Goal) :-
    expand_phrase(phrase(Rule, List, []), Goal).
expand_phrase(phrase(Rule, List, Rest), Goal) :-
    strip_module(Rule, _, Plain),
    callable(Plain),
    \+ is_control_goal(Plain),
    \+ memberchk(Plain, [!, [_|_], {}, {_}, _:_]),
    is_of_type(list_or_partial_list, List),
    is_of_type(list_or_partial_list, Rest),
    extend_goal(Rule, [List, Rest], Goal).

%!  expand_phrase(+Phrase, ?Layout, -Goal, -NewLayout) is semidet.
%   As expand_phrase/2. NewLayout is left unbound, which says that it is not known.
expand_phrase(Phrase, _, Goal, _) :-
    expand_phrase(Phrase, Goal).
