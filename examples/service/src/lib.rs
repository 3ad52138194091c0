//! Rule queries over HTTP. Each names a goal, and gets a line for each value of its variable `X`.
//!
//! | route | gives |
//! | --- | --- |
//! | `/ask?goal=...` | all the answers, found within a budget, or else the error |
//! | `/stream?goal=...` | the answers as they are found, for as long as the client reads |
//!
//! Engines run on tokio's own threads: `into_stream` gives way after each slice
//! of work, and when a client leaves, axum drops the stream, which cancels it.

use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;

use axum::Router;
use axum::body::Body;
use axum::extract::{Query, State};
use axum::http::StatusCode;
use axum::routing::get;
use futures_util::{StreamExt, TryStreamExt};
use hornpipe::{Engine, Error, ErrorKind, Limits, Prolog};

const MEMORY: usize = 32 << 20;
const MOST_ANSWERS: usize = 1000;

type Parameters = Query<HashMap<String, String>>;
type Refusal = (StatusCode, String);

/// The rules, in a sandbox, since goals come from the network.
pub fn rules() -> Result<Prolog, Error> {
    let prolog = Prolog::builder().sandboxed().build();
    prolog.define_async("stock", stock)?;
    prolog.consult_str(include_str!("rules.pl"))?;
    Ok(prolog)
}

/// Stands for a call to a database.
async fn stock(part: String) -> i64 {
    tokio::time::sleep(Duration::from_millis(5)).await;
    match part.as_str() {
        "spoke" => 200,
        "rim" => 9,
        "frame" => 4,
        _ => 0,
    }
}

/// The routes. `/ask` gives each goal `time` to finish.
pub fn routes(prolog: Prolog, time: Duration) -> Router {
    let ask = move |State(prolog), parameters| ask(prolog, parameters, time);
    Router::new().route("/ask", get(ask)).route("/stream", get(stream)).with_state(prolog)
}

async fn ask(prolog: Prolog, parameters: Parameters, time: Duration) -> Result<String, Refusal> {
    let engine = engine(&prolog, &parameters, Limits::default().memory(MEMORY).time(time))?;
    let lines = engine.into_stream().take(MOST_ANSWERS).map_ok(|answer| format!("{answer}\n"));
    lines.try_collect().await.map_err(refusal)
}

async fn stream(State(prolog): State<Prolog>, parameters: Parameters) -> Result<Body, Refusal> {
    let engine = engine(&prolog, &parameters, Limits::default().memory(MEMORY))?;
    Ok(Body::from_stream(engine.into_stream().map(|answer| {
        Ok::<_, Infallible>(match answer {
            Ok(answer) => format!("{answer}\n"),
            Err(error) => format!("% {error}\n"),
        })
    })))
}

fn engine(prolog: &Prolog, parameters: &Parameters, limits: Limits) -> Result<Engine, Refusal> {
    let goal = parameters.get("goal").ok_or((StatusCode::BAD_REQUEST, "give a goal: ?goal=...\n".into()))?;
    Ok(prolog.query(goal).map_err(refusal)?.limits(limits).engine("X"))
}

fn refusal(error: Error) -> Refusal {
    let status = match error.kind() {
        ErrorKind::LimitExceeded => StatusCode::UNPROCESSABLE_ENTITY,
        _ => StatusCode::BAD_REQUEST,
    };
    (status, format!("{error}\n"))
}
