//! An agent on loopback that streams observations as fast as its client reads them.

use std::io::{self, BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;

use mtconnect_tests::positions::positions;

const NO_ASSETS: &str = "<MTConnectAssets xmlns='urn:mtconnect.org:MTConnectAssets:2.7'><Header version='2.7' sender='cell' \
    instanceId='1' creationTime='2026-03-01T08:00:00Z' assetBufferSize='1024' assetCount='0'/><Assets/></MTConnectAssets>";

/// Starts an agent, and returns its URL. Each client gets the same `observations`: one in the current, and the
/// others in a stream with `per_part` in each part. The agent ends with the process.
pub fn start(observations: u64, per_part: u64) -> String {
    let mut parts = String::new();
    for first in (2..=observations).step_by(per_part as usize) {
        let part = positions(first, per_part);
        parts += &format!(
            "--edge\r\nContent-Type: text/xml\r\nContent-Length: {}\r\n\r\n{part}\r\n",
            part.len()
        );
    }
    let parts: Arc<str> = parts.into();
    let listener = TcpListener::bind("127.0.0.1:0").expect("a free port");
    let address = listener.local_addr().expect("the listener has an address");
    std::thread::spawn(move || {
        for connection in listener.incoming().flatten() {
            let parts = Arc::clone(&parts);
            std::thread::spawn(move || answer(connection, &parts));
        }
    });
    format!("http://{address}")
}

fn answer(mut connection: TcpStream, parts: &str) -> io::Result<()> {
    let mut lines = BufReader::new(connection.try_clone()?)
        .lines()
        .map_while(Result::ok);
    let request = lines.next().unwrap_or_default();
    lines.find(String::is_empty);
    let mut send = |content_type: &str, body: &str| {
        write!(
            connection,
            "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Type: {content_type}\r\n\r\n{body}"
        )
    };
    if request.contains("/current") {
        send("text/xml", &positions(1, 1))
    } else if request.contains("/asset") {
        send("text/xml", NO_ASSETS)
    } else {
        send("multipart/mixed;boundary=edge", parts)?;
        // The stream stays open until the client has gone, so a client that does not flush is never done.
        lines.for_each(drop);
        Ok(())
    }
}
