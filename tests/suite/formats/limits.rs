//! Input past a limit is refused, by name, in little memory.

use std::io::Read;
use std::process::Command;

use mtconnect_assets::{Error, Limits, ReadOptions};
use mtconnect_tests::catalog::Catalog;

use crate::common::{Outcome, binary, read};

#[cfg(unix)]
#[test]
fn hostile_input_is_refused_under_a_memory_cap() {
    let bomb: String = (1..30)
        .map(|level| format!("<!ENTITY e{level} '&e{0};&e{0};&e{0};'>", level - 1))
        .collect();
    let huge = "x".repeat(100 << 20);
    let cases: [(&dyn Fn() -> String, &str); 8] = [
        (
            &|| format!("<Pallet>{}", "<a>".repeat(200_000)),
            "limit of 256 levels",
        ),
        (
            &|| format!("{{\"Pallet\":{}", "{\"A\":".repeat(200_000)),
            "limit of 256 levels",
        ),
        (
            &|| format!("{{\"Pallet\":{{\"$xml\":\"{}\"}}}}", "<a>".repeat(200_000)),
            "limit of 256 levels",
        ),
        (&|| "[".repeat(200_000), "limit of 256 levels"),
        (
            &|| format!("<!DOCTYPE Pallet [<!ENTITY e0 'boom'>{bomb}]><Pallet>&e29;</Pallet>"),
            "DTD entities",
        ),
        (&|| format!("<Pallet assetId='{huge}'/>"), "limit of 64 MiB"),
        (
            &|| format!("<MTConnectAssets><Assets><!--{huge}--></Assets></MTConnectAssets>"),
            "limit of 64 MiB",
        ),
        (
            &|| format!("{{\"Pallet\":{{\"assetId\":\"{huge}\"}}}}"),
            "limit of 64 MiB",
        ),
    ];
    for (input, limit) in cases {
        let mut capped = Command::new("sh");
        capped
            .args(["-c", "ulimit -v 1048576 && exec \"$0\" validate -"])
            .arg(binary("mtconnect-assets").get_program());
        let outcome = Outcome::of(&mut capped, input().as_bytes());
        assert!(
            outcome.status == 1
                && outcome.out.contains("error[limit-exceeded]")
                && outcome.out.contains(limit)
                && outcome.out.len() < 1000,
            "{outcome:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn awkward_shapes_fit_in_little_memory() {
    for shape in &mtconnect_tests::awkward::SHAPES {
        let mut capped = Command::new("sh");
        capped.args(["-c", "ulimit -v 524288 && exec \"$0\" \"$@\" -"]);
        capped
            .arg(binary("mtconnect-assets").get_program())
            .args(shape.arguments);
        let outcome = Outcome::of(&mut capped, shape.text(shape.size / 5).as_bytes());
        assert_eq!(
            outcome.status, shape.exit_status,
            "{}: {}",
            shape.title, outcome.err
        );
    }
}

fn refusal(input: &str, limits: Limits) -> Option<String> {
    match mtconnect_assets::read_with(input.as_bytes(), &ReadOptions::new().limits(limits)) {
        Err(Error::Input(finding)) if finding.rule == "limit-exceeded" => Some(finding.message),
        result => result.map(|_| None).unwrap(),
    }
}

#[test]
fn each_limit_can_be_changed_and_is_exact() {
    let nested = |depth: usize| {
        format!(
            "<Pallet>{}{}</Pallet>",
            "<a>".repeat(depth - 1),
            "</a>".repeat(depth - 1)
        )
    };
    assert!(
        refusal(&nested(256), Limits::new()).is_none()
            && refusal(&nested(257), Limits::new()).is_some()
    );
    assert!(refusal(&nested(257), Limits::new().depth(257)).is_none());
    assert!(
        refusal("<Pallet/>", Limits::new().asset_bytes(9)).is_none()
            && refusal("<Pallet />", Limits::new().asset_bytes(9)).is_some()
    );
    let catalog = Catalog::of(100).text();
    let limits = Limits::new()
        .asset_bytes(8000)
        .document_bytes(catalog.len() as u64 - 1);
    assert!(
        refusal(&catalog, limits)
            .unwrap()
            .contains("reading it whole")
    );
    assert_eq!(
        mtconnect_assets::validate(catalog.as_bytes(), &ReadOptions::new().limits(limits)).count(),
        0
    );
}

#[test]
fn copies_of_a_namespace_are_bounded_by_the_size_of_the_input() {
    let using = |names: usize| {
        format!(
            "<Pallet xmlns:v='urn:{}'>{}</Pallet>",
            "v".repeat(100_000),
            "<v:e/>".repeat(names)
        )
    };
    assert_eq!(refusal(&using(150), Limits::new()), None);
    assert!(
        refusal(&using(300), Limits::new())
            .unwrap()
            .contains("limit of 32 times its size")
    );
    assert_eq!(
        refusal(&using(300), Limits::new().namespace_copies(300)),
        None
    );
    assert_eq!(
        mtconnect_assets::validate(using(300).as_bytes(), &ReadOptions::new()).count(),
        0
    );
}

#[test]
fn a_finding_is_short_whatever_its_id_and_its_depth() {
    let xml = format!(
        "<Pallet assetId='{}'>{}<q:x/>{}</Pallet>",
        "8".repeat(9000),
        "<a>".repeat(200),
        "</a>".repeat(200)
    );
    let finding = crate::common::findings(xml, Default::default())
        .pop()
        .unwrap();
    assert_eq!(finding.asset_id, Some("8".repeat(256) + "..."));
    assert_eq!(
        finding.path,
        format!("/Pallet{0}/...{0}/q:x", "/a".repeat(11))
    );
}

#[test]
fn the_deepest_recursion_fits_a_threads_stack() {
    let task = "<Task><TaskType>a</TaskType><TaskState>FAIL</TaskState><Coordinator><Collaborator collaboratorId='c'/></Coordinator><SubTasks>";
    let document = read(format!(
        "{}{}",
        task.repeat(126),
        "</SubTasks></Task>".repeat(126)
    ));
    assert_eq!(read(document.to_xml().unwrap()), document);
}

#[test]
fn a_stream_without_end_can_be_read() {
    let endless = b"<MTConnectAssets><Assets><Pallet/>".chain(std::io::repeat(b' '));
    let mut reader = mtconnect_assets::AssetReader::new(
        endless,
        &ReadOptions::new().limits(Limits::new().asset_bytes(1 << 20)),
    )
    .unwrap();
    assert!(
        reader.next().unwrap().is_ok()
            && reader.next().unwrap().is_err()
            && reader.next().is_none()
    );
}
