% Grammar rules that take other rules: repetition, separators and options.
:- module(dcg_high_order,
          [ sequence//2, sequence//3, sequence//5, optional//2, foreach//2, foreach//3
          ]).

:- meta_predicate
    sequence(3, ?, ?, ?),
    sequence(3, //, ?, ?, ?),
    sequence(//, 3, //, //, ?, ?, ?),
    optional(//, //, ?, ?),
    foreach(0, //, ?, ?),
    foreach(0, //, //, ?, ?).

:- include('../common/instances').

%!  sequence(:Element, ?List)// is nondet.
%   Matches or generates call(Element, X) for each X in List, longest match first.
sequence(Element, List) -->
    elements(List, Element).

elements([First|Rest], Element) -->
    call(Element, First),
    elements(Rest, Element).
elements([], _) -->
    [].

%!  sequence(:Element, :Separator, ?List)// is nondet.
%   As sequence//2, with Separator between the elements. Once a Separator has
%   matched, an element must follow.
sequence(Element, Separator, List) -->
    (   { List = [First|Rest] },
        call(Element, First)
    *-> separated(Rest, Element, Separator)
    ;   { List = [] }
    ).

separated(List, Element, Separator) -->
    (   { List = [First|Rest] },
        phrase(Separator)
    ->  call(Element, First),
        separated(Rest, Element, Separator)
    ;   { List = [] }
    ).

%!  sequence(:Start, :Element, :Separator, :End, ?List)// is semidet.
%   As sequence//3, between Start and End.
sequence(Start, Element, Separator, End, List) -->
    phrase(Start),
    sequence(Element, Separator, List),
    phrase(End),
    !.

%!  optional(:Match, :Default)// is det.
%   Match if it applies, else Default.
optional(Match, Default) -->
    (   phrase(Match)
    ->  []
    ;   phrase(Default)
    ).

%!  foreach(:Generator, :Element)// is det.
%   Generates Element for each solution of Generator.
foreach(Generator, Element) -->
    foreach(Generator, Element, []).

%!  foreach(:Generator, :Element, :Separator)// is det.
%   As foreach//2, with Separator between the elements.
foreach(Generator, Element, Separator) -->
    { instance_template(Generator, Element, Varying, Template),
      findall(Varying, Generator, Solutions)
    },
    (   { Solutions = [First|Rest] }
    ->  element_for(Template, First),
        separated(Rest, element_for(Template), Separator)
    ;   []
    ).

element_for(Template, Values) -->
    { template_instance(Template, Values, Instance) },
    phrase(Instance).
