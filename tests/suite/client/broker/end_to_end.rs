//! The library and the commands against a real broker.

use mtconnect::{Agent, AgentOptions, AsyncAgent, Cause, Event, Following, Waited};
use rcgen::IsCa;

use super::messages::{CELL, Message};
use super::mosquitto::{Mosquitto, PASSWORD, free_port};
use super::tools;
use crate::client::running::Running;
use crate::client::server::{PATIENCE, Server};
use crate::client::tls::self_signed;
use crate::client::{describe, quickly};
use crate::common::{Outcome, mtconnect, scratch};

fn mill() -> Vec<Message> {
    CELL.at(9).connecting(
        &["T1"],
        4,
        &[(1, "x", "1.5"), (2, "count", "1"), (3, "tool", "T1")],
    )
}

fn with_mill(broker: Mosquitto) -> Mosquitto {
    broker.publish(&mill());
    broker
}

fn show(arguments: &[&str]) -> Outcome {
    mtconnect(&[&["show"], arguments].concat(), "")
}

/// Takes events until one starts so.
fn wait_for(following: &mut Following, start: &str) {
    loop {
        match following.next_timeout(PATIENCE) {
            Waited::Event(event) if describe(&event).starts_with(start) => return,
            Waited::Event(_) => {}
            other => panic!("{other:?} before {start}"),
        }
    }
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn a_program_changes_only_its_url_and_outlives_a_restart_of_the_broker() {
    let mut broker = with_mill(Mosquitto::open());
    let mut following = Agent::new(&broker.url())
        .unwrap()
        .follow(quickly().probe(true));
    wait_for(&mut following, "assets +T1");
    assert_eq!(
        following.machines().unwrap()[0].active_tools()[0]
            .tool
            .to_string(),
        "T1"
    );
    broker.publish(&[CELL.sample(&[(4, "x", "2")])]);
    wait_for(&mut following, "x 2");

    broker.restart();
    wait_for(&mut following, "disconnected");
    wait_for(&mut following, "warning(\"the broker answers again");
    assert_eq!(tools(&following), "T1?");
    broker.publish(&CELL.at(20).connecting(
        &["T1"],
        9,
        &[(8, "x", "7"), (2, "count", "1"), (3, "tool", "T1")],
    ));
    for event in ["connected", "gap", "x 7", "the list of assets is complete"] {
        wait_for(&mut following, event);
    }
    assert_eq!(tools(&following), "T1");
    following.stop_handle().stop();
    assert!(following.next().is_none());
}

#[tokio::test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
async fn an_async_program_follows_a_broker_too() {
    let broker = tokio::task::spawn_blocking(|| with_mill(Mosquitto::open()))
        .await
        .unwrap();
    let mut following = AsyncAgent::new(&broker.url()).unwrap().follow(quickly());
    assert!(matches!(
        tokio::time::timeout(PATIENCE, following.next()).await,
        Ok(Some(Event::Connected))
    ));
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn show_gives_the_tools_the_values_and_the_probe() {
    let broker = with_mill(Mosquitto::open());
    let url = broker.url();
    let rows: serde_json::Value =
        serde_json::from_str(&show(&[&url, "--format", "json"]).ok().out).unwrap();
    assert_eq!(
        (&rows[0]["assetId"], &rows[0]["ready"]),
        (&"T1".into(), &true.into())
    );
    assert!(
        show(&[&format!("{url}/probe")])
            .ok()
            .out
            .contains("POSITION")
    );
    assert!(
        show(&[&format!("{url}/MILL/current"), &url])
            .ok()
            .out
            .contains("active tool T1")
    );
    show(&[&format!("{url}/saw")]).fails(2, "has the device saw; they have mill");
    show(&[&format!("{url}?prefix=plant")]).fails(2, "no agent has published a current on plant/#");

    broker.publish(&[CELL.availability("UNAVAILABLE")]);
    let both = show(&[&url, &format!("{url}/current")]).fails(1, "the agent cell is not available");
    for mark in [
        "may be gone",
        "1 not ready to cut; 0 other assets; INCOMPLETE: the agent cell is not available",
        "MILL (mill): STALE",
        "active tool T1, NOT READY",
        "0 active conditions; INCOMPLETE",
    ] {
        assert!(both.out.contains(mark), "{}", both.out);
    }
    assert!(
        show(&[&format!("{url}/current"), "--format", "json"])
            .out
            .contains(r#""stale": true"#)
    );
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn show_gets_more_retained_tools_than_the_broker_would_queue() {
    let broker = Mosquitto::open();
    let ids: Vec<String> = (0..1200).map(|number| format!("T{number}")).collect();
    let ids: Vec<&str> = ids.iter().map(String::as_str).collect();
    let large = super::messages::Publisher {
        asset_buffer: 2000,
        ..CELL
    };
    broker.publish(&large.at(9).connecting(&ids, 2, &[(1, "count", "1200")]));
    assert!(show(&[&broker.url()]).ok().out.contains("1200 tools"));
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn watch_marks_the_values_of_a_dead_agent_and_waits_for_it() {
    let broker = with_mill(Mosquitto::open());
    broker.publish(&[CELL.availability("UNAVAILABLE")]);
    let watch = Running::new("mtconnect", &["watch", &broker.url(), "--format", "json"]);
    assert_eq!(watch.json()["event"], "disconnected");
    for _ in 0..3 {
        assert_eq!(watch.json()["stale"], true);
    }
    assert_eq!(watch.json()["mayBeGone"], "the agent cell is not available");
    broker.publish(&mill());
    assert!((0..5).any(|_| watch.json()["event"] == "connected"));
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn a_login_is_sent_and_never_printed() {
    let broker = with_mill(Mosquitto::start(false, &[]));
    let url = |password: &str| {
        broker
            .url()
            .replace("://", &format!("://monitor:{password}@"))
    };
    let accepted = show(&[&url(PASSWORD), "--format", "json"]).ok();
    assert!(accepted.out.contains("T1") && !format!("{accepted:?}").contains(PASSWORD));
    for command in ["show", "watch"] {
        let refused = mtconnect(&[command, &url("wr0ng")], "").fails(2, "refuses the login");
        assert!(!refused.err.contains("wr0ng"));
    }
    show(&[&broker.url()]).fails(2, "refuses the login");
    assert!(!format!("{:?}", Agent::new(&url(PASSWORD))).contains(PASSWORD));
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn mqtts_takes_the_certificates_of_https() {
    let [(server, server_key), (client, client_key)] =
        ["127.0.0.1", "monitor"].map(|host| self_signed(host, IsCa::NoCa));
    let broker = with_mill(Mosquitto::start(
        true,
        &[
            ("cafile", &client.pem()),
            ("certfile", &server.pem()),
            ("keyfile", &server_key.serialize_pem()),
        ],
    ));
    let folder = scratch::folder("mqtts");
    let trusted = scratch::put(folder.join("broker.pem"), server.pem());
    let own = scratch::put(
        folder.join("own.pem"),
        client.pem() + &client_key.serialize_pem(),
    );
    let (url, trusted, own) = (
        format!("mqtts://127.0.0.1:{}", broker.tls_port),
        trusted.to_str().unwrap(),
        own.to_str().unwrap(),
    );
    let outcome = show(&[&url, "--ca-cert", trusted, "--cert", own]).ok();
    assert!(
        outcome.out.contains("T1") && outcome.err.is_empty(),
        "{outcome:?}"
    );
    show(&[&url]).fails(2, "has to be named as trusted");
}

#[test]
#[cfg_attr(not(has_mosquitto), ignore = "needs Mosquitto")]
fn a_broker_without_a_usable_agent_gets_a_message() {
    let broker = Mosquitto::open();
    show(&[&broker.url()]).fails(2, "no agent has published");
    mtconnect(&["watch", &broker.url(), "--timeout", "1"], "").fails(2, "no agent has published");
    broker.publish(&[(
        "MTConnect/Probe/cell/Availability".to_owned(),
        "UNAVAILABLE".to_owned(),
    )]);
    show(&[&broker.url()]).fails(2, "MqttEntitySink");
    broker.publish(&[("other/Current/mill".to_owned(), "x".repeat(200_000))]);
    let url = format!("{}?prefix=other", broker.url());
    show(&[&url]).fails(
        2,
        "a message on other/Current/mill is left out: it is not MTConnect",
    );
    let limited = Agent::with_options(&url, AgentOptions::new().reply_bytes(1000)).unwrap();
    assert!(matches!(
        limited.retained().unwrap_err().cause,
        Cause::TooLarge(1000)
    ));
}

#[test]
fn a_server_that_is_no_broker_gets_a_message() {
    let closed = format!("mqtt://127.0.0.1:{}", free_port());
    show(&[&closed]).fails(2, "refused");
    mtconnect(&["validate", &closed], "").fails(2, "a broker takes no requests");
    show(&[&format!("{closed}/a/b")]).fails(2, "?prefix=");
    show(&[&format!("{closed}/sample")]).fails(2, "but no /sample");
    let silent =
        Server::raw(|mut stream| std::io::copy(&mut stream, &mut std::io::sink()).map(drop));
    show(&[&silent.url.replace("http", "mqtt"), "--timeout", "1"]).fails(2, "silent");
}
