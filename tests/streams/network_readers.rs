//! URL and socket readers, against loopback servers that each test starts.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::thread;

use hornpipe::{Error, Prolog, Term};

use crate::support::listen;

const PROGRAM: &str = r#"
    :- use_module(library(fluents)).

    % The elements before the end or an error, and which of the two it was.
    outcome(Source, Elements, End) :-
        catch(get(Source, Result), error(Formal, _), Result = Formal),
        (   Result = the(Element)
        ->  Elements = [Element|Rest],
            outcome(Source, Rest, End)
        ;   Elements = [],
            functor(Result, End, _)
        ).
"#;

/// What a server does once it has sent its text.
#[derive(Clone, Copy)]
enum Then {
    Close,
    Stall,
}

fn send(mut peer: TcpStream, text: &str, then: Then) {
    peer.write_all(text.as_bytes()).unwrap();
    if let Then::Stall = then {
        // Returns when the client gives up, in whatever way.
        let _ = peer.read(&mut [0]);
    }
}

/// Serves one connection, and gives the address as Prolog text.
fn socket_server(text: &'static str, then: Then) -> String {
    let (listener, port) = listen();
    thread::spawn(move || send(listener.accept().unwrap().0, text, then));
    format!("'127.0.0.1':{port}")
}

/// Answers one request with `response`, which follows the protocol's name, and gives the URL.
fn web_server(response: &str, then: Then) -> String {
    let (listener, port) = listen();
    let response = format!("HTTP/1.1 {response}");
    thread::spawn(move || {
        let (peer, _) = listener.accept().unwrap();
        BufReader::new(&peer).lines().find(|line| line.as_ref().unwrap().is_empty());
        send(peer, &response, then);
    });
    format!("http://127.0.0.1:{port}/terms")
}

fn answer(prolog: &Prolog, goal: &str) -> Result<String, Error> {
    prolog.consult_str(PROGRAM)?;
    Ok(prolog.query(goal)?.first()?.expect("the goal succeeds").get::<Term>("Result")?.to_string())
}

/// Reads to the end the source `S` that the goal `open` makes.
fn read(open: &str) -> Result<String, Error> {
    answer(&Prolog::new(), &format!("{open}, outcome(S, Elements, End), Result = Elements-End"))
}

#[test]
fn a_term_may_span_chunks() {
    let chunks = "4\r\na(1)\r\n4\r\n. b(\r\n4\r\n2).\n\r\n0\r\n\r\n";
    let url = web_server(&format!("200 OK\r\nTransfer-Encoding: chunked\r\n\r\n{chunks}"), Then::Close);
    assert_eq!(read(&format!("url_clause_reader('{url}', S)")).unwrap(), "[a(1),b(2)]-no");
}

#[test]
fn a_redirect_is_followed() {
    let target = web_server("200 OK\r\nContent-Length: 3\r\n\r\nhé", Then::Close);
    let url =
        web_server(&format!("302 Found\r\nLocation: {target}\r\nContent-Length: 0\r\n\r\n"), Then::Close);
    assert_eq!(read(&format!("url_char_reader('{url}', S)")).unwrap(), "[104,233]-no");
}

#[test]
fn a_bad_status_is_an_error_that_names_it() {
    for (status, code) in [("404 Not Found", "404"), ("503 Service Unavailable", "503")] {
        let url = web_server(&format!("{status}\r\nContent-Length: 0\r\n\r\n"), Then::Close);
        let message = read(&format!("url_char_reader('{url}', S)")).unwrap_err().to_string();
        assert!(message.contains(&format!("status {code}")) && message.contains(&url), "{message}");
    }
}

#[test]
fn a_stalled_body_times_out_after_what_arrived() {
    let url = web_server("200 OK\r\nContent-Length: 99\r\n\r\na.\n", Then::Stall);
    assert_eq!(read(&format!("url_clause_reader('{url}', [timeout(1)], S)")).unwrap(), "[a]-timeout_error");
}

#[test]
fn a_cut_off_body_is_an_error_and_not_an_end() {
    for rest in ["Content-Length: 99\r\n\r\na.\n", "Transfer-Encoding: chunked\r\n\r\n3\r\na.\n\r\n"] {
        let url = web_server(&format!("200 OK\r\n{rest}"), Then::Close);
        assert_eq!(read(&format!("url_clause_reader('{url}', S)")).unwrap(), "[a]-io_error");
    }
}

#[test]
fn a_socket_ends_when_its_server_closes() {
    let address = socket_server("a. b(1).", Then::Close);
    assert_eq!(read(&format!("socket_clause_reader({address}, S)")).unwrap(), "[a,b(1)]-no");
}

#[test]
fn a_stalled_socket_times_out_after_what_arrived() {
    let address = socket_server("hi", Then::Stall);
    let outcome = read(&format!("socket_char_reader({address}, [timeout(1)], S)"));
    assert_eq!(outcome.unwrap(), "[104,105]-timeout_error");
}

#[test]
fn a_grammar_parses_what_has_arrived() {
    let address = socket_server("ok", Then::Stall);
    let goal = format!(
        "tcp_connect({address}, In, [timeout(20)]), stream_to_lazy_list(In, Codes),
         phrase(`ok`, Codes, _), close(In), Result = parsed"
    );
    assert_eq!(answer(&Prolog::new(), &goal).unwrap(), "parsed");
}

#[test]
fn a_refused_connection_is_an_error_that_names_it() {
    // The near end of a connection holds a port on which nobody can be listening.
    let (_listener, port) = listen();
    let holder = TcpStream::connect(("127.0.0.1", port)).unwrap();
    let port = holder.local_addr().unwrap().port();
    for open in [
        format!("socket_char_reader('127.0.0.1':{port}, S)"),
        format!("url_char_reader('http://127.0.0.1:{port}', S)"),
    ] {
        let message = read(&open).unwrap_err().to_string();
        assert!(message.to_lowercase().contains("refused"), "{message}");
    }
}

#[test]
fn a_sandbox_makes_no_connection() {
    let (listener, port) = listen();
    for open in [
        format!("socket_char_reader('127.0.0.1':{port}"),
        format!("url_char_reader('http://127.0.0.1:{port}'"),
    ] {
        let goal = format!("catch({open}, [timeout(1)], _), error(Formal, _), functor(Formal, Result, _))");
        assert_eq!(answer(&Prolog::builder().sandboxed().build(), &goal).unwrap(), "permission_error");
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
}

/// Answers one request with `response`, and gives the URL and a thread that ends when the client hangs up.
fn watched_server(response: Vec<u8>) -> (String, thread::JoinHandle<bool>) {
    let (listener, port) = listen();
    let server = thread::spawn(move || {
        let (mut peer, _) = listener.accept().unwrap();
        BufReader::new(&peer).lines().find(|line| line.as_ref().unwrap().is_empty());
        peer.write_all(&response).unwrap();
        peer.set_read_timeout(Some(std::time::Duration::from_secs(20))).unwrap();
        peer.read(&mut [0])
            .map_or_else(|error| error.kind() == std::io::ErrorKind::ConnectionReset, |count| count == 0)
    });
    (format!("http://127.0.0.1:{port}/"), server)
}

#[test]
fn a_body_is_read_in_the_charset_that_its_response_names() {
    let bodies: [(&str, &[u8], &str); 5] = [
        ("charset=windows-1251", b"\xdf", "[1071]"),
        ("CharSet=\"KOI8\\-R\"", b"\xf1", "[1071]"),
        ("title=\"a;charset=utf-8\" ; charset=Shift_JIS; x=y", b"\x95\x5c", "[34920]"),
        ("charset=iso-8859-1", b"\x80", "[8364]"),
        ("charset=unheard-of", b"\xc3\xa9", "[233]"),
    ];
    for (parameters, body, codes) in bodies {
        let head = format!(
            "HTTP/1.1 200 OK\r\nContent-Type: text/plain; {parameters}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        );
        let (url, _) = watched_server([head.as_bytes(), body].concat());
        assert_eq!(read(&format!("url_char_reader('{url}', S)")).unwrap(), format!("{codes}-no"));
    }
}

#[test]
fn giving_up_on_a_stalled_url_closes_its_socket() {
    let give_up = |goal: &str| {
        format!("catch(call_with_time_limit(1, ({goal})), time_limit_exceeded, Result = gave_up)")
    };
    let open = "url_char_reader(Url, [timeout(60)], S)";
    let in_the_body = format!("{open}, {}, stop(S)", give_up("get(S, _)"));
    for (response, goal) in
        [("", give_up(open)), ("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n", in_the_body)]
    {
        let (prolog, (url, server)) = (Prolog::new(), watched_server(response.into()));
        assert_eq!(answer(&prolog, &format!("Url = '{url}', {goal}")).unwrap(), "gave_up");
        assert!(server.join().unwrap());
    }
}
