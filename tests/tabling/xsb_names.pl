% library(tables).

:- begin_tests(xsb_names).

:- table counted/1.
counted(X) :- flag(counted, X, X + 1).

test(tables_go_by_indicator, true(Later > First)) :- counted(First), abolish_table_pred(counted/1), counted(Later).
test(tables_go_by_call, true(Later > First)) :- counted(First), abolish_table_call(counted(_)), tfindall(X, counted(X), [Later]).

:- end_tests(xsb_names).
