//! A list of assets is whole, or says that it is not.

use mtconnect::errors::ErrorCode;
use mtconnect::{Agent, Cause};

use super::manners::Manner;
use super::model::Model;
use super::server::Server;
use crate::common::{mtconnect, rule_ids};

/// An agent with 250 tools, of which the oldest is broken and the second is removed.
pub fn crowded(manners: &[Manner]) -> Server {
    let mut model = Model::new(8, 300).with(manners);
    model.put("T0", "BROKEN");
    (1..250).for_each(|number| model.put(&format!("T{number}"), "NEW"));
    model.remove("T1");
    Server::of(model).0
}

#[test]
fn all_assets_come_whichever_counts_the_agent_takes() {
    for manners in [
        &[][..],
        &[Manner::NegativeCountMeans100],
        &[Manner::RefusesNegativeCounts],
        &[Manner::RefusesLargeCounts],
        &[Manner::RefusesLargeCounts, Manner::NegativeCountMeans100],
        &[Manner::CountsRemovedAssets],
    ] {
        let server = crowded(manners);
        for path in [
            "",
            "/assets?type=CuttingTool",
            "/Mill",
            "/assets?device=mill-1",
        ] {
            let agent = Agent::new(&format!("{}{path}", server.url)).unwrap();
            let all = agent.assets().unwrap();
            assert_eq!(
                (all.value.assets.len(), all.findings),
                (249, vec![]),
                "{manners:?} {path}"
            );
            assert_eq!(agent.assets_with_removed().unwrap().value.assets.len(), 250);
        }
    }
}

#[test]
fn a_filtered_list_may_be_shorter_than_the_header_counts() {
    let server = crowded(&[]);
    for path in ["/assets?type=File", "/Robot", "/assets?device=Robot"] {
        let none = Agent::new(&format!("{}{path}", server.url))
            .unwrap()
            .assets()
            .unwrap();
        assert_eq!(
            (none.value.assets.len(), none.findings),
            (0, vec![]),
            "{path}"
        );
    }
}

#[test]
fn a_list_that_stays_short_says_so() {
    let server = crowded(&[Manner::GivesAtMost100Assets]);
    for path in ["", "/assets?type=CuttingTool"] {
        let agent = Agent::new(&format!("{}{path}", server.url)).unwrap();
        let findings = agent.assets().unwrap().findings;
        assert_eq!(rule_ids(&findings), ["assets-incomplete"]);
        assert_eq!(
            findings[0].message,
            "the agent counts 249 assets, and gives only 100"
        );
        assert!(matches!(
            agent.named_document().unwrap_err().cause,
            Cause::Incomplete(_)
        ));
        assert!(matches!(
            agent.asset("a/b").unwrap_err().cause,
            Cause::Incomplete(_)
        ));
    }
}

#[test]
fn a_device_that_does_not_exist_is_an_error_that_lists_those_that_do() {
    let server = crowded(&[]);
    for path in [
        "/Robbot",
        "/Robbot/assets?count=5",
        "/assets?device=Robbot",
        "/Robbot/current",
    ] {
        let agent = Agent::new(&format!("{}{path}", server.url)).unwrap();
        let error = agent.named_document().unwrap_err();
        assert_eq!(error.cause.code(), Some(ErrorCode::NoDevice), "{path}");
        let listed = "there is no device `Robbot`; the devices are `Mill` (uuid `mill-1`), `Robot` (uuid `robot-1`)";
        assert!(error.to_string().ends_with(listed), "{error}");
    }
}

#[test]
fn the_query_of_the_url_is_passed_on() {
    let server = crowded(&[]);
    let agent = Agent::new(&format!("{}/sample?path=//Linear&count=3", server.url)).unwrap();
    agent.current().unwrap();
    agent.sample(None, 5).unwrap();
    assert_eq!(
        server.requests(),
        [
            "GET /current?path=//Linear",
            "GET /sample?count=5&path=//Linear"
        ]
    );
}

fn summary(url: &str, flags: &[&str]) -> (i32, String) {
    let outcome = mtconnect(&[&["show", url], flags].concat(), "");
    (
        outcome.status,
        outcome.out.lines().last().unwrap_or_default().to_owned(),
    )
}

#[test]
fn show_lists_the_removed_assets_of_an_agent_when_asked_for() {
    let server = crowded(&[Manner::NegativeCountMeans100]);
    for (path, flags, tools) in [
        ("", &[][..], "249 tools, 1 not"),
        ("", &["--removed", "include"], "250 tools, 2 not"),
        ("", &["--removed", "only"], "1 tool, 1 not"),
        ("/assets?removed=true", &[], "250 tools, 2 not"),
    ] {
        let (status, line) = summary(&format!("{}{path}", server.url), flags);
        assert!(
            status == 0 && line.starts_with(tools),
            "{path} {flags:?}: {line}"
        );
    }
    mtconnect(&["show", &format!("{}/Robbot", server.url)], "").fails(1, "NO_DEVICE");
}

#[test]
fn no_command_takes_a_short_list_for_the_whole() {
    let server = crowded(&[Manner::GivesAtMost100Assets]);
    let (status, line) = summary(&server.url, &[]);
    assert!(
        status == 1
            && line.ends_with("INCOMPLETE: the agent counts 249 assets, and gives only 100"),
        "{line}"
    );
    assert_eq!(
        mtconnect(&["convert", &server.url], "")
            .fails(1, "gives only 100")
            .out,
        ""
    );
    mtconnect(&["convert", &server.url, "--allow-loss"], "").ok();
    mtconnect(&["put", &server.url, &server.url], "").fails(1, "gives only 100");
    mtconnect(&["fix", &server.url, "-o", "-"], "").fails(1, "gives only 100");
    for path in ["", "/assets"] {
        let outcome = mtconnect(&["validate", &format!("{}{path}", server.url)], "");
        assert!(outcome.status == 1 && outcome.out.contains("error[assets-incomplete]"));
    }
}
