% Fresh atoms. Each base has a counter, kept with flag/3, that all threads share.
:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).

:- dynamic used_base/1.

%!  gensym(+Base, -Atom) is det.
%   Atom is Base followed by the next number for that Base, from 1.
gensym(Base, Atom) :-
    counter(Base, Counter),
    flag(Counter, Last, Last + 1),
    (   Last =:= 0
    ->  assertz(used_base(Base))
    ;   true
    ),
    Number is Last + 1,
    atom_concat(Base, Number, Atom).

counter(Base, Counter) :-
    atom_concat('$gensym_', Base, Counter).

%!  reset_gensym is det.
%   Restarts the numbers of every base.
reset_gensym :-
    forall(used_base(Base), reset_gensym(Base)).

%!  reset_gensym(+Base) is det.
%   Restarts the numbers of Base.
reset_gensym(Base) :-
    counter(Base, Counter),
    retractall(used_base(Base)),
    flag(Counter, _, 0).
