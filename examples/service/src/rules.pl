% The shop's rules. stock/2 is written in Rust, and waits for the warehouse.

needs(bicycle, wheel, 2).
needs(bicycle, frame, 1).
needs(wheel, spoke, 32).
needs(wheel, rim, 1).

%!  part(+Product, -Part, -Count) is nondet.
%   Product takes Count of Part, which is not made of anything else.
part(Product, Part, Count) :-
    (   needs(Product, _, _)
    ->  needs(Product, Component, Times),
        part(Component, Part, Each),
        Count is Times * Each
    ;   Part = Product,
        Count = 1
    ).

%!  can_build(+Product, -Count) is det.
%   The parts in stock are enough for Count of Product.
can_build(Product, Count) :-
    aggregate_all(min(Enough),
                  (   part(Product, Part, Needed),
                      stock(Part, Stock),
                      Enough is Stock // Needed
                  ),
                  Count).
