% library(porter_stem).

:- begin_tests(words).

test(tokens, T == ['It', '\'', s, -3, +, 1.5, 2000.0, x1, 1, x, 1, '.']) :- tokenize_atom("It's -3 +1.5 2e3 x1 1x 1.", T).
test(stems, [ forall(member(Word-Wanted,
                            [ caresses-caress, ponies-poni, agreed-agre, feed-feed, hopping-hop, filing-file,
                              falling-fall, happy-happi, sky-sky, relational-relat, generalizations-gener,
                              adoption-adopt, rate-rate, cease-ceas, controlling-control, 'Is'-is
                            ])),
              Stem == Wanted ]) :-
    porter_stem(Word, Stem).
test(accents, Plain == 'Ecnss\x141\') :- unaccent_atom('\xc9\\xe7\\xf1\\xdf\\x141\', Plain).
test(stem_list_drops_marks, L == [the, poni, ran, 12]) :- atom_to_stem_list('The Ponies, ran 12!', L).

:- end_tests(words).
