//! `tcp_connect/3` against a loopback server.

use std::io::{BufRead, BufReader, Write};

use hornpipe::Prolog;

use crate::support::{listen, written};

fn result(listener_port: u16, goal: &str) -> String {
    written(&Prolog::new().query(goal).unwrap().bind("Port", listener_port), "X")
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
