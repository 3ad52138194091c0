//! Serves the rules on the address given, or on 127.0.0.1:3000.
//!
//! ```text
//! cargo run -p hornpipe-service
//! curl 'http://127.0.0.1:3000/ask?goal=can_build(bicycle,X)'
//! curl 'http://127.0.0.1:3000/stream?goal=between(1,inf,X)' | head
//! ```

use std::error::Error;
use std::time::Duration;

use hornpipe_service::{routes, rules};
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = std::env::args().nth(1).unwrap_or_else(|| "127.0.0.1:3000".into());
    let listener = TcpListener::bind(&address).await.map_err(|error| format!("{address}: {error}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, routes(rules()?, Duration::from_secs(1))).await?)
}
