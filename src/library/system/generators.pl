% What call/2 runs when it is given a generator of library(lazy_streams) or a fluent. They are
% here so that such a term is a closure in every module.

'$generator'(live, State, Element) :-
    lazy_streams:pull('$generator'(live, State), Next),
    Element = Next.

'$fluent'(Live, Kind, Status, Life, Element) :-
    fluents:next_of_fluent('$fluent'(Live, Kind, Status, Life), Element).
