% Names from DEC-10 Prolog. They are defined with the other old names.
:- module(edinburgh, []).

:- reexport(library(backcomp), [display/1, display/2, reconsult/1, unknown/2]).
