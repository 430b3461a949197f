//! Each option of each command changes the outcome on each kind of input, or a warning says that it
//! does not apply.

use std::collections::BTreeSet;

use super::model::Model;
use super::server::{Server, part};
use crate::common::{Outcome, fixture, mtconnect, scratch, text, tool_with};

/// Each option with a value that makes a difference to the inputs wherever it applies.
const OPTIONS: [(&str, &[&str]); 3] = [
    (
        "validate",
        &[
            "--profile xsd",
            "--profile agent",
            "--release 1.2",
            "--deny-warnings",
            "--format json",
            "--probe PROBE",
            "--role probe",
            "--role current",
            "--allow unbound-prefix,unknown-release,adapter-device-unknown,missing-element",
            "--only name-token",
            "--summary",
        ],
    ),
    (
        "show",
        &[
            "--format csv",
            "--summary",
            "--observations",
            "--inches",
            "--pots 2",
            "--device Robot",
            "--type File",
            "--attention",
            "--removed only",
            "--sort id",
            "--probe PROBE",
        ],
    ),
    (
        "convert",
        &[
            "--to json-v1",
            "--release 1.7 --allow-loss",
            "--dialect agent",
            "--device-model-change-time 2020-01-01T00:00:00Z",
            "--complete-header",
            "--embed-definition",
            "--probe PROBE",
            "--observations --probe PROBE",
            "--output OUTPUT",
        ],
    ),
];

/// The options of every command, which have an effect only on a server that is silent or has a
/// certificate. `faults.rs` and `tls.rs` test that effect.
const FOR_AGENTS: [&str; 3] = ["--timeout 20", "--ca-cert PEM", "--cert PEM --key PEM"];

/// An option that needs others beside it, so that its own effect cannot be seen here. `data_lines.rs` tests it.
const FOR_LOGS: &str = "--device";

/// An option that must not change the outcome. `cli/jobs.rs` tests it.
const FOR_SPEED: &str = "--jobs";

/// A tool on which every option for assets has something to do.
fn tool(id: &str, pot: u32) -> String {
    tool_with(&format!(
        "<Measurements><OverallToolLength>50</OverallToolLength></Measurements><Location type='POT' positiveOverlap='1'>{pot}</Location>"
    ))
    .replacen(' ', &format!(" assetId='{id}' "), 1)
}

fn inputs() -> Vec<(&'static str, String)> {
    let machine = |file: &str| text(fixture("machine").join(file));
    let stock = "<RawMaterial assetId='D'><Form>BAR</Form><InitialDimension>1 2 3</InitialDimension></RawMaterial>";
    let all = [
        tool("B", 1).replace("'1'>1", "'0'>1"),
        tool("A", 2),
        stock.to_owned(),
    ];
    // A vendor's prefix that nothing declares is a warning in every kind of document.
    let with_warning = |xml: String| xml.replacen("<Header ", "<Header v:note='1' ", 1);
    let current = with_warning(machine("current.xml")).replace("</Condition>", "</Condition><Events><Block dataItemId='run' sequence='18' timestamp='2026-03-01T08:00:00Z'>G1</Block></Events>");
    let mut log = "2026-03-01T07:00:00Z|@ASSET@|E|Pallet|<Pallet/>\n* device: Mill\n2026-03-01T07:00:00Z|@REMOVE_ALL_ASSETS@\n".to_owned();
    for (asset, id) in all.iter().zip(["B", "A", "D"]).rev() {
        log += &format!("2026-03-01T08:00:00Z|@ASSET@|{id}|Asset|{asset}\n");
    }
    vec![
        (
            "assets",
            format!(
                "<MTConnectAssets><Assets>{}<Pallet assetId='E' timestamp='2026-03-01T08:00:00Z'/></Assets></MTConnectAssets>",
                all.concat()
            ),
        ),
        (
            "probe",
            with_warning(machine("probe.xml"))
                .replace("ASSET_REMOVED", "MESSAGE")
                .replace(r#" sender="cell-3""#, ""),
        ),
        ("current", current.clone()),
        ("error", with_warning(machine("error-2.7.xml"))),
        ("log", log),
        ("saved stream", part(&current)),
    ]
}

fn run(arguments: &str, replacements: &[(&str, &str)], input: &str) -> Outcome {
    let replace = |word| {
        replacements
            .iter()
            .find(|(name, _)| *name == word)
            .map_or(word, |(_, value)| *value)
    };
    mtconnect(
        &arguments.split(' ').map(replace).collect::<Vec<_>>(),
        input,
    )
}

/// All that a command has done, other than to warn of an option or of the errors of `PROBE`.
fn effect(outcome: &Outcome) -> (i32, &str, Vec<&str>) {
    let messages = outcome
        .err
        .lines()
        .filter(|line| !line.contains("does not apply") && !line.contains("probe.xml has"));
    (outcome.status, &outcome.out, messages.collect())
}

fn warns(outcome: &Outcome, option: &str) -> bool {
    let name = option.split(' ').next().unwrap();
    outcome
        .err
        .lines()
        .any(|line| line.contains(name) && line.contains("does not apply"))
}

#[test]
fn the_table_has_every_option() {
    for (command, options) in OPTIONS {
        let help = mtconnect(&[command, "--help"], "").ok().out;
        let is_option = |word: &&str| word.starts_with("--") && *word != "--help";
        let starts = help
            .lines()
            .map(str::trim_start)
            .filter(|line| line.starts_with('-'));
        let in_help: BTreeSet<&str> = starts
            .filter_map(|line| line.split(' ').find(is_option))
            .collect();
        let in_table = options
            .iter()
            .chain(&FOR_AGENTS)
            .chain(&[FOR_LOGS])
            .chain((command == "validate").then_some(&FOR_SPEED))
            .flat_map(|option| option.split(' '))
            .filter(is_option)
            .collect();
        assert_eq!(in_help, in_table, "{command}");
    }
}

#[test]
fn a_command_that_never_connects_does_not_offer_the_options_for_agents() {
    for command in ["types", "measurements", "explain", "completions"] {
        assert!(
            !mtconnect(&[command, "--help"], "")
                .ok()
                .out
                .contains("--timeout"),
            "{command}"
        );
    }
    for arguments in [["explain", "--timeout", "5"], ["--timeout", "5", "explain"]] {
        let messages = mtconnect(&arguments, "").ok().err;
        assert!(messages.contains("--timeout does not apply"), "{messages}");
    }
}

#[test]
fn each_option_is_honoured_or_warned_of_on_each_kind_of_input() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("output");
    let certificate = rcgen::generate_simple_self_signed(["mill".to_owned()])
        .unwrap()
        .cert
        .pem();
    let pem = scratch::put(folder.path().join("agent.pem"), certificate);
    let probe =
        text(fixture("machine/probe.xml")).replace("REVOLUTION/MINUTE", "REVOLUTION/SECOND");
    let probe = scratch::put(folder.path().join("probe.xml"), probe);
    let paths = [("PROBE", &probe), ("OUTPUT", &output), ("PEM", &pem)]
        .map(|(name, path)| (name, path.to_str().unwrap()));

    let mut ignored = Vec::new();
    for (kind, input) in inputs() {
        for (command, options) in OPTIONS {
            let plain = run(&format!("{command} -"), &paths, &input);
            assert_ne!(plain.status, 2, "{command} {kind}: {plain:?}");
            for option in options.iter().chain(&FOR_AGENTS) {
                let outcome = run(&format!("{command} - {option}"), &paths, &input);
                assert_ne!(outcome.status, 2, "{command} {kind} {option}: {outcome:?}");
                let differs = effect(&outcome) != effect(&plain);
                // With errors, the status cannot show that warnings count too.
                let is_masked = *option == "--deny-warnings" && plain.status == 1;
                if differs == warns(&outcome, option) && !is_masked {
                    ignored.push(format!(
                        "{command} {option} on {kind}: differs and warns are both {differs}"
                    ));
                }
            }
        }
    }
    assert_eq!(ignored, [""; 0]);
}

#[test]
fn options_that_do_not_apply_to_an_agent_or_to_no_input_are_warned_of() {
    let (server, _model) = Server::of(Model::new(8, 8));
    let folder = tempfile::tempdir().unwrap();
    let certificate = rcgen::generate_simple_self_signed(["mill".to_owned()])
        .unwrap()
        .cert
        .pem();
    let pem = scratch::put(folder.path().join("agent.pem"), certificate);
    let current = format!("{}/current", server.url);
    let words = [
        ("URL", server.url.as_str()),
        ("CURRENT", &current),
        ("PEM", pem.to_str().unwrap()),
    ];
    for (command, option, applies) in [
        ("validate URL", "--role current", false),
        ("validate URL", "--probe machine/probe.xml", false),
        ("validate URL", "--release 1.2", false),
        ("validate URL", "--profile agent", true),
        ("validate CURRENT", "--role sample", true),
        (
            "validate machine/current.xml --profile xsd",
            "--probe machine/probe.xml",
            false,
        ),
        (
            "validate machine/current.xml --probe machine/probe.xml",
            "--device Mill",
            false,
        ),
        (
            "show adapter/lathe.shdr --observations",
            "--device Lathe",
            false,
        ),
        ("show URL", "--timeout 20", true),
        ("show URL", "--sort id", true),
        ("show CURRENT", "--sort id", false),
        ("show URL", "--ca-cert PEM", false),
        ("convert URL --to json-v2", "--dialect xsd", false),
        (
            "convert URL --to shdr",
            "--device-model-change-time now",
            false,
        ),
        ("put URL documents/shop.xml", "--ca-cert PEM", false),
        ("remove URL T1", "--ca-cert PEM", false),
        ("types", "--timeout 20", false),
        ("measurements", "--ca-cert PEM", false),
        ("explain", "--timeout 20", false),
        ("completions bash", "--timeout 20", false),
    ] {
        let outcome = run(&format!("{command} {option}"), &words, "");
        assert_eq!(
            warns(&outcome, option),
            !applies,
            "{command} {option}: {}",
            outcome.err
        );
    }
    let watch = super::running::Running::new(
        "mtconnect",
        &["watch", &server.url, "--poll", "--heartbeat", "1"],
    );
    assert_eq!(
        watch.message(),
        "warning: --heartbeat does not apply with --poll"
    );
}
