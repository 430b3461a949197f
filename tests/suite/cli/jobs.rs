//! `validate --jobs`, which checks several files at the same time.

use std::fs::File;
use std::path::Path;
use std::process::Stdio;

use crate::common::any_document::machine;
use crate::common::{binary, fixture, mtconnect, scratch, text, tool_with};

/// A document with one error in each of its tools.
fn faulty_tools(count: usize) -> String {
    let tool = tool_with("<ToolLife type='MINUTES' countDirection='UP'>soon</ToolLife>");
    format!(
        "<MTConnectAssets><Assets>{}</Assets></MTConnectAssets>",
        tool.repeat(count)
    )
}

/// Fills a folder with 121 files. The first is the slowest, and prints more than may wait in memory.
fn fill(folder: &Path) {
    scratch::put(folder.join("0-large.xml"), faulty_tools(3000));
    for number in 100..130 {
        for (name, content) in [
            ("current.xml", machine("current.xml")),
            (
                "cut.xml",
                faulty_tools(2).replace("</Assets></MTConnectAssets>", ""),
            ),
            ("probe.xml", machine("probe.xml")),
            ("tools.xml", faulty_tools(number - 99)),
        ] {
            scratch::put(folder.join(format!("{number}-{name}")), content);
        }
    }
}

/// Returns the exit status, and both outputs mixed as a terminal would show them.
fn validate(arguments: &[&str], jobs: &str) -> (Option<i32>, String) {
    let terminal = tempfile::NamedTempFile::new().unwrap();
    let status = binary("mtconnect")
        .args(["validate", "--jobs", jobs])
        .args(arguments)
        .stdin(File::open(fixture("machine/error-2.7.xml")).unwrap())
        .stdout(terminal.as_file().try_clone().unwrap())
        .stderr(terminal.as_file().try_clone().unwrap())
        .status()
        .unwrap();
    (status.code(), text(terminal.path()))
}

#[test]
fn the_output_and_the_messages_do_not_depend_on_the_number_of_jobs() {
    let folder = tempfile::tempdir().unwrap();
    fill(folder.path());
    let log = scratch::put(
        folder.path().join("adapter.log"),
        "2026-03-01T08:00:00Z|speed|1\n",
    );
    let (folder, log) = (folder.path().to_str().unwrap(), log.to_str().unwrap());
    for options in [
        &["--format", "json"][..],
        &["--summary"],
        &["--role", "sample"],
    ] {
        let arguments = [&[log, folder, "absent.xml", "-", log, log], options].concat();
        let alone = validate(&arguments, "1");
        assert_eq!(alone.0, Some(2));
        assert!(
            alone.1.contains("error: cannot read absent.xml"),
            "{}",
            alone.1
        );
        assert!(alone == validate(&arguments, "5"), "{options:?}");
    }
}

#[test]
fn files_together_give_what_each_gives_through_a_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let contents = [faulty_tools(3), machine("probe.xml"), faulty_tools(2)];
    let mut expected = String::new();
    for (number, content) in contents.iter().enumerate() {
        let file = scratch::put(folder.path().join(format!("{number}.xml")), content);
        let alone = mtconnect(&["validate", "--format", "short", "-"], content);
        for line in alone.out.lines() {
            expected += &format!("{}{}\n", file.display(), line.strip_prefix('-').unwrap());
        }
    }
    let folder = folder.path().to_str().unwrap();
    assert_eq!(
        validate(&["--format", "short", folder], "3"),
        (Some(1), expected)
    );

    let (_, summary) = validate(&["--summary", "--only", "invalid-value", folder], "3");
    let row: Vec<&str> = summary.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(row, ["invalid-value", "error", "5", "2"]);
    assert!(
        summary.contains("5 errors and 0 warnings in 3 files"),
        "{summary}"
    );
}

#[test]
fn errors_still_set_the_status_if_nobody_reads_the_output() {
    let folder = tempfile::tempdir().unwrap();
    fill(folder.path());
    let mut child = binary("mtconnect")
        .args(["validate", "--format", "json"])
        .arg(folder.path())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn no_jobs_at_all_is_refused() {
    mtconnect(&["validate", "--jobs", "0", "-"], "").fails(2, "--jobs");
}
