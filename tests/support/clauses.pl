% What the tests of the compiler have in common.

:- module(clause_support, [compile_clauses/1]).

%!  compile_clauses(+Clauses) is det.
%   Defines static predicates in `user` from terms.
compile_clauses(Clauses) :-
    tmp_file_stream(text, File, Out),
    forall(member(Clause, Clauses), format(Out, "~k.~n", [Clause])),
    close(Out),
    consult(user:File),
    delete_file(File).
