//! What the command line shows of a machine's present values and its active tool.

use super::fake_agent::cutting;
use super::running::Running;
use crate::common::{Outcome, binary, mtconnect, snapshot};

const DRILL_LINE: &str = "Mill: active tool drill, 35% life left, speed TOO HIGH";

#[test]
fn a_current_is_grouped_by_component_at_any_width() {
    let at_width = |columns: &str| {
        let arguments = [
            "show",
            "machine/current.xml",
            "--probe",
            "machine/probe.xml",
        ];
        Outcome::of(
            binary("mtconnect").args(arguments).env("COLUMNS", columns),
            b"",
        )
        .ok()
        .out
    };
    snapshot!(
        "current_at_80_and_140_columns",
        &[at_width("80"), at_width("140")].join("\n")
    );
}

#[test]
fn machines_come_before_the_agent_and_have_their_active_tool_with_or_without_a_probe() {
    let fake = cutting();
    let (url, current) = (fake.url(), fake.url() + "/current");
    for probe in [&["--probe", &url][..], &[]] {
        let out = mtconnect(&[&["show", &current, &url], probe].concat(), "")
            .ok()
            .out;
        let headings: Vec<&str> = out
            .lines()
            .filter(|line| line.contains("-1)") || line.contains("active tool"))
            .collect();
        assert_eq!(
            headings,
            ["Mill (mill-1)", DRILL_LINE, "Agent (agent-1)"],
            "{out}"
        );
    }
    assert!(
        !mtconnect(&["show", &current], "")
            .ok()
            .out
            .contains("active tool")
    );

    let outcome = mtconnect(&["show", &current, &url, "-"], "<MTConnectAssets><Assets>");
    assert!(
        outcome
            .out
            .contains("Mill: active tool perhaps drill, but the list of tools is incomplete"),
        "{outcome:?}"
    );
}

#[test]
fn csv_has_the_path_of_each_component() {
    let fake = cutting();
    let (url, current) = (fake.url(), fake.url() + "/current");
    for (probe, path) in [(&["--probe", &url][..], "Mill/Axes/C"), (&[], "Mill/C")] {
        let out = mtconnect(
            &[&["show", &current, "--format", "csv"], probe].concat(),
            "",
        )
        .ok()
        .out;
        assert!(
            out.lines()
                .next()
                .unwrap()
                .ends_with(r#""unreadable","componentPath""#)
        );
        let speed = out.lines().find(|line| line.contains("9000")).unwrap();
        assert!(speed.ends_with(&format!(",\"{path}\"")), "{speed}");
    }
}

#[test]
fn watch_tells_when_the_active_tool_changes() {
    let fake = cutting();
    let watch = Running::new("mtconnect", &["watch", &fake.url(), "--assets"]);
    assert!(watch.line().starts_with("asset ") && watch.line().starts_with("asset "));
    assert_eq!(watch.line(), DRILL_LINE);
    fake.observe("run", "ACTIVE");
    fake.observe("tool", 8);
    assert_eq!(
        watch.line(),
        "Mill: active tool 8, which is not among the tools"
    );
}
