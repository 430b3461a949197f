//! Replies that are compressed, or are not in UTF-8.

use std::io::Write;

use mtconnect::{Agent, AgentOptions, Cause};

use super::server::Server;
use super::wire::gzip;

const PROBE: &str = "<MTConnectDevices><Devices><Device id='d' uuid='u' name='Fr\u{e4}se'/></Devices></MTConnectDevices>";

fn serving(headers: &'static str, body: Vec<u8>) -> Server {
    Server::new(move |_, out| {
        write!(
            out,
            "HTTP/1.1 200 OK\r\n{headers}\r\nContent-Length: {}\r\n\r\n",
            body.len()
        )?;
        out.write_all(&body)
    })
}

fn device_name(server: &Server) -> String {
    let probe = Agent::new(&server.url).unwrap().probe().unwrap();
    probe.value.devices[0].name.clone().unwrap()
}

#[test]
fn gzip_is_declined_and_read_all_the_same_up_to_the_limit() {
    let server = serving("Content-Encoding: gzip", gzip(PROBE.as_bytes()));
    assert_eq!(device_name(&server), "Fr\u{e4}se");
    assert!(
        server.received()[0]
            .head
            .to_lowercase()
            .contains("accept-encoding: identity")
    );

    let server = serving("Content-Encoding: gzip", gzip(&[b' '; 200_000]));
    let agent = Agent::with_options(&server.url, AgentOptions::new().reply_bytes(100_000)).unwrap();
    assert!(matches!(
        agent.probe().unwrap_err().cause,
        Cause::TooLarge(100_000)
    ));
}

#[test]
fn the_charset_goes_before_the_declaration_and_after_a_byte_order_mark() {
    let latin = |text: &str| {
        text.chars()
            .map(|character| character as u8)
            .collect::<Vec<u8>>()
    };
    for body in [
        latin(PROBE),
        latin(&format!("<?xml version='1.0' encoding='UTF-8'?>{PROBE}")),
        format!("\u{feff}{PROBE}").into_bytes(),
    ] {
        let server = serving("Content-Type: text/xml; charset=ISO-8859-1", body);
        assert_eq!(device_name(&server), "Fr\u{e4}se");
    }
}
