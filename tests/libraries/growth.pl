% The workloads of the growth benchmark do work in proportion to their size.

:- use_module('../support/growth').

:- load_files(coroutine_workloads:'../../benches/programs/growth/coroutines', []).
:- load_files(listing_workloads:'../../benches/programs/growth/listing', []).
:- load_files(library_workloads:'../../benches/programs/growth/libraries', []).

:- begin_tests(growth).

test(coroutines, forall(coroutine_workloads:size(Name, _))) :-
    grows_linearly(coroutine_workloads:workload(Name)).
test(listing, forall(listing_workloads:size(Name, _))) :-
    grows_linearly(listing_workloads:workload(Name)).
test(libraries, forall(library_workloads:size(Name, _))) :-
    grows_linearly(library_workloads:workload(Name)).

:- end_tests(growth).
