:- module(http_json, []).

% The name under which SWI-Prolog 9.0 programs ask for library(json).

:- reexport(library(json)).
