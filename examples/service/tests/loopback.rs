//! The service over loopback. Server and clients share one thread, so a query that kept it would hang a test.

use std::net::SocketAddr;
use std::time::Duration;

use hornpipe_service::{routes, rules};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};

const AMPLE: Duration = Duration::from_secs(600);

/// Starts a server whose goals can also call `note/1`, and gives the notes.
async fn serve(time: Duration) -> (SocketAddr, UnboundedReceiver<String>) {
    let prolog = rules().unwrap();
    let (sender, notes) = unbounded_channel();
    prolog.define("note", move |note: String| sender.send(note).is_ok()).unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap();
    tokio::spawn(axum::serve(listener, routes(prolog, time)).into_future());
    (address, notes)
}

async fn request(address: SocketAddr, path: &str) -> TcpStream {
    let mut connection = TcpStream::connect(address).await.unwrap();
    connection.write_all(format!("GET {path} HTTP/1.0\r\n\r\n").as_bytes()).await.unwrap();
    connection
}

/// The status and the body.
async fn ask(address: SocketAddr, goal: &str) -> (u16, String) {
    let mut response = String::new();
    request(address, &format!("/ask?goal={goal}")).await.read_to_string(&mut response).await.unwrap();
    let (head, body) = response.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}

#[tokio::test]
async fn rules_call_an_async_predicate() {
    let (address, _) = serve(AMPLE).await;
    assert_eq!(ask(address, "can_build(bicycle,X)").await, (200, "3\n".into()));
    assert_eq!(ask(address, "part(wheel,X,_)").await, (200, "spoke\nrim\n".into()));
}

#[tokio::test]
async fn bad_goals_are_refused() {
    let (address, _) = serve(AMPLE).await;
    assert_eq!(ask(address, "part(X").await.0, 400);
    let (status, message) = ask(address, "open('Cargo.toml',read,X)").await;
    assert!(status == 400 && message.contains("permission"), "{message}");
}

#[tokio::test]
async fn a_budget_ends_a_query_that_runs_or_waits() {
    let (address, _) = serve(Duration::from_millis(50)).await;
    assert_eq!(ask(address, "repeat,X=1,fail").await.0, 422);
    assert_eq!(ask(address, "thread_get_message(X)").await.0, 422);
}

#[tokio::test]
async fn a_runaway_query_holds_up_no_other_and_ends_when_its_client_leaves() {
    let (address, mut notes) = serve(AMPLE).await;
    let runaway =
        request(address, "/ask?goal=setup_call_cleanup(note(began),(repeat,X=1,fail),note(ended))").await;
    assert_eq!(notes.recv().await.unwrap(), "began");
    assert_eq!(ask(address, "can_build(wheel,X)").await, (200, "6\n".into()));
    assert!(notes.is_empty());
    drop(runaway);
    assert_eq!(notes.recv().await.unwrap(), "ended");
}

#[tokio::test]
async fn endless_answers_stream_until_the_client_leaves() {
    let (address, mut notes) = serve(AMPLE).await;
    let connection = request(address, "/stream?goal=call_cleanup(between(1,inf,X),note(ended))").await;
    let mut lines = BufReader::new(connection).lines();
    while !lines.next_line().await.unwrap().unwrap().is_empty() {}
    for expected in 1..=1000 {
        assert_eq!(lines.next_line().await.unwrap(), Some(expected.to_string()));
    }
    assert!(notes.is_empty());
    drop(lines);
    assert_eq!(notes.recv().await.unwrap(), "ended");
}
