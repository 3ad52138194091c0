//! The machine, the builtins and their dependencies leave a predicate the stack that it is promised.

use std::hint::black_box;

use hornpipe::stream::generate_with_stack;
use hornpipe::{ErrorKind, Prolog, Serde, Term};

use super::support::outcome;

/// Goals that reach the largest frames and the deepest recursions of the dependencies.
const DEMANDING: &[&str] = &[
    "date(_), format_time(atom(_), '%c %Z', 0), stamp_date_time(0, D, local), date_time_stamp(D, _)",
    "parse_time('2020-01-02T03:04:05', _)",
    "A is 7 ** 200000, B is A * (A + 1) // (A - 3), _ is gcd(A, B)",
    "A is 7 ** 200000, format(atom(T), '~d', [A]), atom_number(T, A), nth_integer_root_and_remainder(2, A, _, _)",
    "numlist(1, 20000, L), random_permutation(L, P), msort(P, L), sort(0, @>=, P, _)",
    "variant_sha1(f(x), _)",
    "tmp_file(stack, F), open(F, write, O, [encoding(utf16le)]), write(O, 'é.'), close(O),
     read_file_to_terms(F, ['é'], [encoding(utf16le)]), delete_file(F)",
];

/// Uses `bytes` of stack below `top`, in small frames.
fn descend(top: usize, bytes: usize) -> usize {
    let frame = black_box([0_u8; 256]);
    if top - frame.as_ptr().addr() >= bytes {
        1
    } else {
        descend(top, bytes) + usize::from(black_box(&frame)[1])
    }
}

fn use_stack(bytes: usize) -> bool {
    let top = 0_u8;
    descend(black_box(&raw const top).addr(), bytes) == 1
}

#[test]
fn demanding_builtins_fit_the_smallest_stack() {
    let prolog = Prolog::builder().stack_size(0).build();
    for goal in DEMANDING {
        assert_eq!(outcome(&prolog, goal), Ok(true), "{goal}");
    }
}

#[test]
fn every_kind_of_predicate_has_all_of_its_stack() {
    for (builder, bytes) in [(Prolog::builder(), 256 << 10), (Prolog::builder().stack_size(3 << 20), 3 << 20)]
    {
        let prolog = builder.build();
        prolog.define("plain", move || use_stack(bytes)).unwrap();
        prolog.define_iter("each", move || (0..2).map(move |_| use_stack(bytes))).unwrap();
        prolog
            .define_raw("raw", 0, move |cx| Ok(use_stack(bytes) && cx.call(&"plain".into())?.is_some()))
            .unwrap();
        let generator = Term::generator(std::iter::repeat_with(move || use_stack(bytes)));
        let query = prolog.query("plain, findall(x, each, [x, x]), raw, call(G, true)").unwrap();
        assert!(query.bind("G", generator).holds().unwrap());
    }
}

#[test]
fn a_query_or_a_conversion_on_a_nearly_full_stack_works_or_is_refused() {
    #[derive(serde::Deserialize)]
    struct Nest(#[expect(dead_code)] Vec<Nest>);

    let prolog = Prolog::new();
    let goal = "thread_create(true, Id), thread_join(Id), catch(sleep(0.001), _, true), atom_length(_, _)";
    let query = prolog.query(goal).unwrap();
    let deep: Term = format!("{}{}", "[".repeat(200), "]".repeat(200)).parse().unwrap();
    fn at_depth<T>(top: usize, bytes: usize, work: &dyn Fn() -> T) -> T {
        let frame = black_box([0_u8; 256]);
        let result = if top - frame.as_ptr().addr() >= bytes { work() } else { at_depth(top, bytes, work) };
        black_box(&frame);
        result
    }
    let kinds: Vec<_> = generate_with_stack(128 << 10, move |out| {
        let top = 0_u8;
        (0..112).try_for_each(|kilobytes| {
            out.put(at_depth(black_box(&raw const top).addr(), kilobytes << 10, &|| {
                assert!(deep.get::<Serde<Nest>>().is_err());
                query.holds().unwrap_err().kind()
            }))
        })
    })
    .collect();
    assert_eq!((kinds[0], kinds[111]), (ErrorKind::Instantiation, ErrorKind::Resource));
}
