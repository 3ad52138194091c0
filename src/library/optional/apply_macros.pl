% Programs load this library to speed up maplist/2 and its kin. It changes no
% answer, so it is accepted and defines nothing.
:- module(apply_macros, []).
