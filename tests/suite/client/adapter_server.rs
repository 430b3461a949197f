//! `Adapter`, with the test in the agent's place.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use mtconnect::assets::CutterStatus;
use mtconnect::devices::Execution;
use mtconnect::shdr::{ConnectOptions, Connection, Event};
use mtconnect::streams::{Cell, ConditionState, Entry, Observation, Qualifier, State, Value};
use mtconnect::{Adapter, AdapterOptions, Condition, Error};

use super::data_lines::{describe, interpreter, lathe};
use super::data_recordings::json_lines;
use super::requests::tool;
use super::server::PATIENCE;
use crate::common::{files, name, shared};

const TIME: &str = "2026-03-01T08:00:00Z";

fn options() -> AdapterOptions {
    AdapterOptions::new().address("127.0.0.1:0".parse().unwrap())
}

fn start(options: AdapterOptions) -> Adapter {
    Adapter::with_options(options)
        .unwrap()
        .at(TIME.parse().unwrap())
}

fn wait_for(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// The socket of an agent.
pub struct Socket(BufReader<TcpStream>);

impl Socket {
    pub fn to(address: impl std::net::ToSocketAddrs) -> Self {
        let stream = TcpStream::connect(address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(stream))
    }

    /// Connects, and waits until the adapter has admitted the connection.
    fn admitted_by(adapter: &Adapter) -> Self {
        let before = adapter.agents();
        let socket = Self::to(adapter.address());
        wait_for(|| adapter.agents() > before);
        socket
    }

    pub fn send(&mut self, text: &str) {
        self.0.get_mut().write_all(text.as_bytes()).unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        self.0.read_line(&mut line).unwrap();
        line
    }

    /// The lines until the adapter closes the connection, without the usual time.
    fn rest(self) -> Vec<String> {
        self.0
            .lines()
            .map(|line| line.unwrap().trim_start_matches(TIME).to_owned())
            .collect()
    }
}

fn set(pairs: &[(&str, &str)]) -> Value {
    Value::DataSet(
        pairs
            .iter()
            .map(|(key, value)| Entry::new(*key).with_value(*value))
            .collect(),
    )
}

#[test]
fn the_default_address_is_on_loopback() {
    assert_eq!(AdapterOptions::new().address.to_string(), "127.0.0.1:7878");
}

#[test]
fn each_agent_gets_the_changes_and_a_new_one_the_present_values() -> Result<(), Error> {
    let adapter = start(options());
    let early = Socket::admitted_by(&adapter);
    for execution in [Execution::Ready, Execution::Active, Execution::Active] {
        adapter.set("run", execution)?;
    }
    for condition in [
        Condition::fault("A", "Hot")
            .with_severity("2")
            .with_qualifier(Qualifier::High),
        Condition::warning("B", "Oil").with_id("left"),
        Condition::warning("B", "Oil").with_id("left"),
        Condition::cleared("A"),
        Condition::cleared("never"),
    ] {
        adapter.set_condition("alarm", condition)?;
    }
    adapter.set("vars", set(&[("a", "1"), ("b", "x y"), ("c", "007")]))?;
    adapter.set("vars", set(&[("a", "1"), ("c", "8")]))?;
    adapter.set_time_series("shake", 50.0, &[1.0, 2.5])?;
    adapter.remove("T1")?;
    adapter.remove("T1")?;
    let late = Socket::admitted_by(&adapter);
    adapter.set_all_unavailable();
    drop(adapter);

    let ending = [
        "|shake|2|50|1 2.5",
        "|@REMOVE_ASSET@|T1",
        "|run|UNAVAILABLE",
        "|alarm|UNAVAILABLE||||",
        "|vars|UNAVAILABLE",
        "|shake|||UNAVAILABLE",
    ];
    let changes = [
        "|run|READY",
        "|run|ACTIVE",
        "|alarm|FAULT|A|2|HIGH|Hot",
        "|alarm|WARNING|B:left|||Oil",
        "|alarm|NORMAL|A|||",
        r#"|vars|a=1 b="x y" c="007""#,
        "|vars|c=8 b=",
    ];
    assert_eq!(early.rest(), [&changes[..], &ending].concat());
    assert_eq!(
        late.rest(),
        [
            &[
                "|run|ACTIVE",
                "|alarm|WARNING|B:left|||Oil",
                "|vars|a=1 c=8"
            ][..],
            &ending
        ]
        .concat()
    );
    Ok(())
}

#[test]
fn with_a_device_it_refuses_an_unknown_key_and_a_wrong_kind_of_value() -> Result<(), Error> {
    let adapter = start(options().device(lathe().devices.remove(0)));
    let socket = Socket::admitted_by(&adapter);
    for (outcome, cause) in [
        (
            adapter.set("Zacr", 1.0),
            "no data item `Zacr`; did you mean `Zact`?",
        ),
        (adapter.set("pos", "far"), "takes a number"),
        (adapter.set("parts", 1.5), "takes an integer"),
        (adapter.set("tip", 1.0), "takes three numbers"),
        (adapter.set("alarm", "FAULT"), "takes a condition"),
        (
            adapter.set_condition("run", Condition::normal()),
            "takes a single value",
        ),
        (adapter.set("offsets", set(&[("a", "1")])), "takes a table"),
        (adapter.set("run", "BUSY"), "not one of its values"),
        (adapter.set("mode", "MANUAL"), "is a constant"),
        (adapter.set("vars", set(&[("a b", "1")])), "`a b`"),
        (
            adapter.set_condition("alarm", Condition::fault("A:1", "")),
            "`A:1` as the code",
        ),
        (adapter.set_message("note", "a\nb", ""), "as a code"),
        (
            adapter.put(&tool("U", CutterStatus::Unallocated)),
            "the agent would drop this asset",
        ),
    ] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    for key in ["Zact", "Z_ABS", "block", "block"] {
        adapter.set(key, 5)?;
    }
    adapter.set("note", "Hello")?;
    drop(adapter);
    assert_eq!(
        socket.rest(),
        ["|pos|5", "|block|5", "|block|5", "|note||Hello"]
    );
    Ok(())
}

#[test]
fn a_key_that_could_change_the_line_is_refused() {
    let adapter = start(options());
    for key in ["", "a|b", "a\nb", "@ASSET@", "--multiline--"] {
        assert!(adapter.set(key, 1).is_err(), "{key}");
    }
}

#[test]
fn an_agent_that_does_not_read_is_disconnected_and_the_others_lose_nothing() {
    let adapter = start(options().backlog(1 << 20));
    let _stalled = Socket::admitted_by(&adapter);
    let mut reading = Socket::admitted_by(&adapter);
    let mut step = 0;
    while adapter.agents() == 2 {
        step += 1;
        assert!(step < 1000, "the stalled agent is never disconnected");
        adapter
            .set("program", format!("{}{step}", "x".repeat(200_000)))
            .unwrap();
        assert!(reading.line().ends_with(&format!("x{step}\n")));
    }
    reading.send("* PING\n");
    assert_eq!(reading.line(), "* PONG 10000\n");
}

#[test]
#[cfg_attr(not(has_shared), ignore = "needs ../shared")]
fn the_agents_side_of_each_recorded_dialogue_gets_its_answers() {
    let dialogues = files(shared("agent/adapter-socket/dialogues"), ".jsonl");
    assert_eq!(dialogues.len(), 13);
    for dialogue in dialogues {
        let adapter = start(options().heartbeat(Duration::from_secs(1)));
        adapter.set("avail", "AVAILABLE").unwrap();
        let mut socket: Option<Socket> = None;
        for step in json_lines(&format!(
            "agent/adapter-socket/dialogues/{}",
            name(&dialogue)
        )) {
            match (step["event"].as_str(), step["agent"].as_str()) {
                (Some("agent connects"), _) => {
                    let socket = socket.insert(Socket::to(adapter.address()));
                    assert_eq!(socket.line(), format!("{TIME}|avail|AVAILABLE\n"));
                }
                (Some("agent closes" | "adapter closes"), _) => {
                    socket = None;
                    wait_for(|| adapter.agents() == 0);
                }
                (_, Some(bytes)) => {
                    let socket = socket.as_mut().unwrap();
                    socket.send(bytes);
                    assert_eq!(socket.line(), "* PONG 1000\n", "{dialogue:?}");
                }
                _ => {}
            }
        }
    }
}

/// A text made of pieces that mean something in a line. It does not end in white space, which the agent always drops.
fn awkward_text(random: &mut fastrand::Rng, has_line_breaks: bool) -> String {
    const PIECES: [&str; 24] = [
        "|",
        "\"",
        "\\",
        "'",
        "{",
        "}",
        "=",
        " ",
        "\t",
        "\r",
        "*",
        "* PONG 5",
        "-",
        "--multiline--",
        "--multiline--END",
        "@ASSET@",
        "|pos|1",
        "007",
        "1e3",
        "é",
        "工",
        ":",
        "<&>",
        "word",
    ];
    let mut text = String::new();
    for _ in 0..random.usize(0..8) {
        text += if has_line_breaks && random.u8(..6) == 0 {
            "\n"
        } else {
            PIECES[random.usize(..PIECES.len())]
        };
    }
    text.trim_ascii_end().to_owned()
}

/// A number with no more than the 15 digits that the agent writes.
fn number(random: &mut fastrand::Rng) -> f64 {
    format!(
        "{}e{}",
        random.i64(-999_999_999_999_999..=999_999_999_999_999),
        random.i32(-30..10)
    )
    .parse()
    .unwrap()
}

/// Applies the events to the `state`, up to an observation of `block` with the text `mark`.
fn read_up_to(mark: &str, connection: &mut Connection, state: &mut State) {
    loop {
        match connection.next_timeout(PATIENCE).unwrap() {
            Event::Observation(observed) if observed.data_item_id == "block" => {
                return assert_eq!(observed.value.as_text(), Some(mark));
            }
            Event::Observation(observed) => drop(state.observe("", observed.observation)),
            Event::Connected => {}
            other => panic!("{}: {other:?}", describe(&other)),
        }
    }
}

#[test]
fn any_value_and_any_text_is_read_back_as_it_was_sent() -> Result<(), Error> {
    let adapter = start(options());
    let mut connection =
        interpreter().connect(&adapter.address().to_string(), ConnectOptions::new());
    let mut state = State::new();
    let random = &mut fastrand::Rng::with_seed(26);
    for round in 0..400 {
        let [text, message, alarm, entry, cell] = [(); 5].map(|()| awkward_text(random, true));
        let code = awkward_text(random, false).replace(':', "") + "C";
        let some = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let (mut in_set, mut in_row) = (Entry::new(format!("k{}", random.u8(..3))), Cell::new("X"));
        (in_set.value, in_row.value) = (some(&entry), some(&cell));
        let mut row = Entry::new(format!("G5{}", random.u8(..3)));
        row.cells.push(in_row);
        let values = [
            ("pos", Value::Number(number(random))),
            ("parts", Value::Integer(random.i64(..))),
            ("tip", Value::Vector([(); 3].map(|()| number(random)))),
            (
                "shake",
                Value::TimeSeries((0..random.u8(..5)).map(|_| number(random)).collect()),
            ),
            // The agent turns an event into capitals.
            ("program", Value::Text(text.to_ascii_uppercase())),
            ("vars", Value::DataSet(vec![in_set])),
            ("offsets", Value::Table(vec![row])),
        ];
        for (key, value) in &values {
            adapter.set(key, value.clone())?;
        }
        adapter.set_message("note", &code, &message)?;
        adapter.set_condition("alarm", Condition::normal())?;
        adapter.set_condition(
            "alarm",
            Condition::fault(&code, &alarm).with_severity(&code),
        )?;
        adapter.set("block", round)?;

        read_up_to(&round.to_string(), &mut connection, &mut state);
        let present = |key: &str| -> &Observation { state.get("", key).unwrap() };
        let others = [
            ("note", Value::Text(message)),
            ("alarm", Value::Condition(ConditionState::Fault, alarm)),
        ];
        for (key, value) in values.iter().chain(&others) {
            assert_eq!(present(key).value, *value, "{key} in round {round}");
        }
        assert_eq!(
            [
                &present("alarm").native_code,
                &present("alarm").native_severity
            ],
            [&Some(code); 2]
        );
    }
    Ok(())
}
