//! `tcp_connect/3` against a loopback server.
#![cfg(feature = "net")]

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use hornpipe::{Prolog, Term};

fn result(listener_port: u16, goal: &str) -> String {
    let query = Prolog::new().query(goal).unwrap().bind("Port", i64::from(listener_port));
    query.first().unwrap().unwrap().get::<Term>("X").unwrap().to_string()
}

fn listen() -> (TcpListener, u16) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    (listener, port)
}

#[test]
fn one_stream_writes_and_reads() {
    let (listener, port) = listen();
    std::thread::spawn(move || {
        let (mut socket, _) = listener.accept().unwrap();
        let line = BufReader::new(&socket).lines().next().unwrap().unwrap();
        write!(socket, "echo({line}).").unwrap();
    });
    let goal = "tcp_connect('127.0.0.1':Port, S, []), stream_pair(S, In, Out),
                writeln(Out, é), flush_output(Out), read(In, X), close(S)";
    assert_eq!(result(port, goal), "echo(é)");
}

#[test]
fn a_silent_peer_times_out() {
    let (_listener, port) = listen();
    let goal = "tcp_connect('127.0.0.1':Port, S, [timeout(0.2)]), catch(get_char(S, _), error(timeout_error(X, S), _), true)";
    assert_eq!(result(port, goal), "read");
}
