//! A rule over a SQLite table, which reads rows only as its search asks for them.
//!
//! `transfer/2` is an iterator that fetches a page at a time, so an open query holds no lock and no
//! cursor, and a search that ends early leaves the rest of the table unread.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use hornpipe::{Error, Prolog};
use rusqlite::Connection;

const RULES: &str = "
    % Money leaves an account and comes back to it in large transfers, through at most Hops others.
    round_trip(Account, Hops, [Account|Route]) :-
        route(Account, Account, Hops, Route).

    route(From, Goal, Hops, [To|Route]) :-
        transfer(From, To-Amount),
        Amount >= 9000,
        (   To == Goal
        ->  Route = []
        ;   succ(Fewer, Hops),
            route(To, Goal, Fewer, Route)
        ).
";

const ROWS: usize = 100_000;
const PAGE: i64 = 16;

struct Ledger {
    connection: Mutex<Connection>,
    rows_read: AtomicUsize,
}

/// The receiving account and the amount.
type Transfer = (i64, i64);

impl Ledger {
    fn sample() -> rusqlite::Result<Self> {
        let connection = Connection::open_in_memory()?;
        connection.execute_batch(&format!(
            "CREATE TABLE transfer (id INTEGER PRIMARY KEY, sender, receiver, amount);
             CREATE INDEX by_sender ON transfer (sender, id);
             WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < {ROWS})
             INSERT INTO transfer SELECT i, i % 100, i * 7 % 100, i % 5000 FROM n;
             UPDATE transfer SET receiver = 42, amount = 9500 WHERE id = 2001;
             UPDATE transfer SET receiver = 77, amount = 9400 WHERE id = 3042;
             UPDATE transfer SET receiver = 1, amount = 9300 WHERE id = 4077;"
        ))?;
        Ok(Self { connection: Mutex::new(connection), rows_read: AtomicUsize::new(0) })
    }

    fn page(&self, sender: i64, after: i64) -> rusqlite::Result<Vec<(i64, Transfer)>> {
        let connection = self.connection.lock().expect("no reader panics");
        let sql = "SELECT id, receiver, amount FROM transfer WHERE sender = ? AND id > ? ORDER BY id LIMIT ?";
        let mut statement = connection.prepare_cached(sql)?;
        let rows = statement
            .query_map([sender, after, PAGE], |row| Ok((row.get(0)?, (row.get(1)?, row.get(2)?))))?;
        rows.inspect(|_| _ = self.rows_read.fetch_add(1, Ordering::Relaxed)).collect()
    }

    fn transfers(self: Arc<Self>, sender: i64) -> impl Iterator<Item = Result<Transfer, Error>> {
        let (mut page, mut last) = (Vec::new().into_iter(), 0);
        std::iter::from_fn(move || {
            if page.len() == 0 {
                match self.page(sender, last) {
                    Ok(rows) => page = rows.into_iter(),
                    Err(error) => return Some(Err(Error::other(error))),
                }
            }
            let (id, transfer) = page.next()?;
            last = id;
            Some(Ok(transfer))
        })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ledger = Arc::new(Ledger::sample()?);
    let prolog = Prolog::new();
    let source = ledger.clone();
    prolog.define_iter("transfer", move |sender: i64| source.clone().transfers(sender))?;
    prolog.consult_str(RULES)?;

    let answer = prolog.query("round_trip(Account, 3, Route)")?.bind("Account", 1).first()?;
    let route: Vec<i64> = answer.ok_or("no round trip")?.get("Route")?;
    let rows_read = ledger.rows_read.load(Ordering::Relaxed);
    println!("found {route:?} after reading {rows_read} of {ROWS} rows");
    assert_eq!(route, [1, 42, 77, 1]);
    assert!(rows_read < 200);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
