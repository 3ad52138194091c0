% Functions for another module to import. This module makes no suspensions.

:- module(shapes, [area/2, total/2, scaled/2]).
:- use_module(library(functional)).

area(square(Side)) = Side * Side.
area(rectangle(Width, Height)) = Width * Height.

total([]) = 0.
total([X|Xs]) = X + total(Xs).

scaled(Factor) = private_times(Factor).

private_times(X, Y) = X * Y.
