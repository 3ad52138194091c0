:- module(http_dcg_basics, []).

% The old name of library(dcg/basics).

:- reexport(library(dcg/basics)).
