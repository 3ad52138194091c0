% Another name for library(solution_sequences).
:- module(sequence, []).

:- reexport(library(solution_sequences)).
