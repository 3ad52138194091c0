//! Host code can panic wherever it is called. Cleanup handlers, frees and timers go on.

use std::future::pending;
use std::io::{self, Read, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use futures_lite::StreamExt;
use hornpipe::stream::RStream;
use hornpipe::{ErrorKind, Limits, Prolog, Term};

use super::support::{Notes, OnDrop, engine, noting, outcome, witness};

fn bomb() -> OnDrop<fn()> {
    OnDrop(|| panic!("in drop"))
}

/// Runs `goal` with a cleanup handler around it, which must run, as must a later query.
fn assert_panics_and_cleans_up(prolog: &Prolog, notes: &Notes, goal: &str) {
    assert_eq!(
        outcome(prolog, &format!("call_cleanup(({goal}), note(cleaned))")),
        Err(ErrorKind::Panic),
        "{goal}"
    );
    assert_eq!(notes.so_far(), ["cleaned"], "{goal}");
    assert_eq!(outcome(prolog, "true"), Ok(true));
}

#[test]
fn a_panic_in_a_destructor_is_the_querys_error_and_skips_no_cleanup() {
    let (prolog, notes) = noting();
    prolog.define_iter("ones", bomb).unwrap();
    prolog.define_iter("one", || bomb().take(1)).unwrap();
    prolog.define("generator", || Term::generator(bomb().take(0))).unwrap();
    let hang = || {
        let held = bomb();
        async move { pending::<bool>().await && held.count() > 0 }
    };
    prolog.define_async("hang", hang).unwrap();
    for goal in [
        "ones(_), !",
        "one(_), fail",
        "ones(_), throw(ball)",
        "once(ones(_)), repeat, fail",
        "engine_create(X, ones(X), E), engine_next(E, _), engine_destroy(E)",
        "generator(G), call(G, _)",
        "\\+ \\+ generator(_), garbage_collect",
        "catch(call_with_time_limit(0.01, hang), _, true)",
    ] {
        assert_panics_and_cleans_up(&prolog, &notes, goal);
    }
    let error = prolog.query("once(ones(_))").unwrap().holds().unwrap_err();
    assert_eq!(error.to_string(), "Rust code panicked in a destructor: in drop");
}

#[test]
fn a_panic_in_a_callbacks_action_or_with_a_hostile_payload_skips_no_cleanup() {
    let (prolog, notes) = noting();
    prolog.define("payload", || -> bool { panic::panic_any(bomb()) }).unwrap();
    let each = |cx: &mut hornpipe::Context<'_>| {
        let goal = cx.get(0)?;
        cx.call_each(&goal, |_, _| panic!("in action")).map(|()| true)
    };
    prolog.define_raw("each", 1, each).unwrap();
    assert_panics_and_cleans_up(&prolog, &notes, "payload");
    assert_eq!(outcome(&prolog, "each(call_cleanup(repeat, note(inner)))"), Err(ErrorKind::Panic));
    assert_eq!(notes.so_far(), ["inner"]);
}

struct Broken(#[expect(dead_code)] OnDrop<fn()>);

impl Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        panic!("in write")
    }

    fn flush(&mut self) -> io::Result<()> {
        panic!("in flush")
    }
}

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("in read")
    }
}

#[test]
fn a_panic_in_a_writer_or_a_reader_skips_no_cleanup() {
    let prolog =
        Prolog::builder().output(Broken(bomb())).error_output(Broken(bomb())).input(Broken(bomb())).build();
    let (sender, notes) = Notes::channel();
    prolog.define("note", move |note: String| drop(sender.send(note))).unwrap();
    for goal in ["write(x)", "flush_output", "repeat, catch(write(user_error, x), _, note(caught)), fail"] {
        assert_panics_and_cleans_up(&prolog, &notes, goal);
    }
    assert_eq!(outcome(&prolog, "call_cleanup(get_char(_), note(cleaned))"), Err(ErrorKind::Io));
    assert_eq!(notes.so_far(), ["cleaned"]);
}

#[test]
fn a_panic_in_a_destructor_stops_no_other_free() {
    let (sender, notes) = Notes::channel();
    drop(Term::generator(bomb()));
    drop(Term::list([Term::generator(witness(&sender, "term")), Term::generator(bomb())]));
    assert_eq!(notes.so_far(), ["term"]);

    let (prolog, file) = (Prolog::new(), tempfile::NamedTempFile::new().unwrap());
    for name in ["replaced", "replaced", "first", "second"] {
        let held = (bomb(), witness(&sender, "closure"));
        prolog.define(name, move || _ = &held).unwrap();
    }
    let write = prolog.query("open(File, write, _, [alias(out)]), write(out, kept)").unwrap();
    assert!(write.bind("File", file.path().to_str().unwrap()).holds().unwrap());
    drop(prolog);
    assert_eq!(notes.so_far(), ["closure"; 4]);
    assert_eq!(std::fs::read_to_string(file).unwrap(), "kept");
}

#[test]
fn a_panic_in_an_r_streams_element_reaches_the_dropper_after_all_are_freed() {
    for broken in [0, 50] {
        let (sender, notes) = Notes::channel();
        let stream: RStream<_> =
            (0..100).map(|n| (witness(&sender, "freed"), (n == broken).then(bomb))).collect();
        assert!(panic::catch_unwind(AssertUnwindSafe(|| drop(stream))).is_err());
        assert_eq!(notes.so_far().len(), 100);
    }
}

/// A waker that says that it was woken, and panics then and when it is dropped.
struct Gone(Sender<String>, #[expect(dead_code)] OnDrop<fn()>);

impl Wake for Gone {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        self.0.send("woken".into()).unwrap();
        panic!("the executor is gone")
    }
}

#[test]
fn a_panic_in_a_waker_harms_nobody_who_wakes_it() {
    let prolog = Prolog::new();
    assert_eq!(outcome(&prolog, "message_queue_create(post)"), Ok(true));
    for (waiter, waker) in [
        ("repeat, sleep(0.02), fail", "true"),
        ("thread_get_message(post, _)", "thread_send_message(post, x)"),
    ] {
        let (mut stream, (sender, notes)) = (engine(&prolog, waiter).into_stream(), Notes::channel());
        let gone = Waker::from(Arc::new(Gone(sender, bomb())));
        assert!(stream.poll_next(&mut Context::from_waker(&gone)).is_pending());
        drop(gone);
        assert_eq!(outcome(&prolog, waker), Ok(true));
        assert_eq!(notes.next(), "woken");
        drop(stream);
        let nap =
            prolog.query("sleep(0.01)").unwrap().limits(Limits::default().time(Duration::from_secs(60)));
        assert!(nap.holds().unwrap());
    }
}
