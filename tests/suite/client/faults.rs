//! Servers that are no agents, or not the one that was meant.

use std::io::{self, Write};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

use mtconnect::{Agent, AgentOptions};

use super::server::{PATIENCE, Server, fall_silent, whole};
use crate::common::mtconnect;

fn with_password(url: &str) -> String {
    url.replace("://", "://shop:s%40cret@")
}

fn for_ever(out: &mut TcpStream, piece: &[u8], pause: Duration) -> io::Result<()> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        out.write_all(piece)?;
        std::thread::sleep(pause);
    }
    Ok(())
}

#[test]
fn each_fault_names_the_url_and_the_cause_and_never_the_password() {
    type Case = (fn(&mut TcpStream) -> io::Result<()>, &'static str);
    const OPEN_ENDED: &[u8] = b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n";
    const DRIP: Duration = Duration::from_millis(50);
    let cases: [Case; 13] = [
        (fall_silent, "silent or too slow"),
        (
            |out| out.write_all(OPEN_ENDED).and_then(|()| fall_silent(out)),
            "silent or too slow",
        ),
        (
            |out| {
                out.write_all(OPEN_ENDED)
                    .and_then(|()| for_ever(out, b" ", DRIP))
            },
            "silent or too slow",
        ),
        (
            |out| {
                out.write_all(b"HTTP/1.1 200 OK\r\nA: ")
                    .and_then(|()| for_ever(out, b"a", DRIP))
            },
            "silent or too slow",
        ),
        (
            |out| {
                out.write_all(OPEN_ENDED)
                    .and_then(|()| for_ever(out, &[b' '; 9000], Duration::ZERO))
            },
            "past the limit of 100000 bytes",
        ),
        (|_| Ok(()), "closed before the reply was complete"),
        (
            |out| out.write_all(&whole(200, "<MTConnectDevices/>").as_bytes()[..85]),
            "closed before the reply was complete",
        ),
        (
            |out| out.write_all(whole(200, "<!DOCTYPE html><html>Log in</html>").as_bytes()),
            "an HTML page",
        ),
        (
            |out| out.write_all(whole(401, "<html/>").as_bytes()),
            "another user name or password",
        ),
        (
            |out| out.write_all(whole(200, "<MTConnectDevices><Dev").as_bytes()),
            "error[malformed]",
        ),
        (
            |out| out.write_all(whole(200, "<MTConnectStreams/>").as_bytes()),
            "another kind of document",
        ),
        (
            |out| out.write_all(b"2026-03-01T08:00:00Z|avail|AVAILABLE\n"),
            "not HTTP",
        ),
        (
            |out| {
                out.write_all(whole(400, "<MTConnectError><Error errorCode='UNSUPPORTED'>a&#x9b;2J</Error></MTConnectError>").as_bytes())
            },
            "UNSUPPORTED: a\u{fffd}2J",
        ),
    ];
    let options = AgentOptions::new()
        .silence(Duration::from_secs(1))
        .reply_bytes(100_000);
    for (serve, cause) in cases {
        let server = Server::new(move |_, out| serve(out));
        let agent = Agent::with_options(&with_password(&server.url), options.clone()).unwrap();
        let error = agent.probe().unwrap_err();
        let shown = error.to_string();
        assert!(
            shown.starts_with(&format!("{}/probe: ", server.url)) && shown.contains(cause),
            "{cause}: {shown}"
        );
        let all = format!("{error:?} {agent:?}");
        assert!(
            !all.contains("cret") && !all.contains("c2hvcDpzQGNyZXQ"),
            "{all}"
        );
    }
}

#[test]
fn an_agent_out_of_reach_is_status_2_in_every_command() {
    // The port stays ours, and nothing listens on it.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let held = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let url = format!("http://{}", held.local_addr().unwrap());
    let error = Agent::new(&url).unwrap().probe().unwrap_err();
    assert_eq!(
        error.io_error_kind(),
        Some(io::ErrorKind::ConnectionRefused)
    );
    assert!(std::error::Error::source(&error).unwrap().is::<io::Error>());

    let secret = with_password(&url);
    for command in [
        &["show"][..],
        &["validate"],
        &["convert"],
        &["watch"],
        &["show", "machine/current.xml", "--probe"],
    ] {
        let outcome = mtconnect(&[command, &[&secret]].concat(), "").fails(2, &url);
        assert!(
            outcome.err.contains("refused") && !outcome.err.contains("cret"),
            "{outcome:?}"
        );
    }
    mtconnect(&["put", &secret, "documents/shop.xml", "--force"], "")
        .fails(2, "the rest was not sent");
    mtconnect(&["watch", "mill:5000"], "").fails(2, "starts with http://");
}

#[test]
fn the_password_goes_to_the_given_host_alone() {
    let other = Server::new(|_, _| Ok(()));
    let location = other.url.clone();
    let server = Server::new(move |_, out| {
        write!(
            out,
            "HTTP/1.1 302 Found\r\nLocation: {location}/probe\r\nContent-Length: 0\r\n\r\n"
        )
    });
    let mut command = crate::common::binary("mtconnect");
    command
        .args(["show", &with_password(&server.url)])
        .env("ALL_PROXY", &other.url)
        .env("HTTP_PROXY", &other.url)
        .env_remove("NO_PROXY")
        .env_remove("no_proxy");
    crate::common::Outcome::of(&mut command, b"").fails(2, "a redirect, which is not followed");
    assert!(server.received()[0].head.contains("Basic c2hvcDpzQGNyZXQ="));
    assert!(other.received().is_empty());
}
