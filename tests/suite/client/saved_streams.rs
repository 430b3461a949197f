//! A stream that has been saved to a file.

use super::model::{Answer, Model};
use super::server::part;
use crate::common::mtconnect;

fn reply(model: &mut Model, target: &str) -> String {
    let Answer::Whole(_, document) = model.answer("GET", target, "") else {
        panic!("{target}")
    };
    part(&document)
}

/// Three parts: a fault comes, then a speed and a second fault, and the first fault is cleared.
fn saved(request: impl Fn(u64) -> String) -> String {
    let mut model = Model::new(8, 1);
    let changes: [fn(&mut Model); 3] = [
        |model| model.set_fault("A", true),
        |model| {
            model.set_speed(900);
            model.set_fault("B", true);
        },
        |model| model.set_fault("A", false),
    ];
    let mut text = String::new();
    for change in changes {
        let from = model.next;
        change(&mut model);
        text += &reply(&mut model, &request(from));
    }
    text
}

fn samples() -> String {
    saved(|from| format!("/sample?from={from}&count=8"))
}

#[test]
fn the_parts_are_shown_and_converted_as_one_document() {
    let with_head = format!(
        "HTTP/1.1 200 OK\r\nContent-Type: multipart/mixed;boundary=edge\r\n\r\n{}",
        samples()
    );
    for text in [
        samples(),
        samples().replace("\r\n", "\n").replace("><", ">\n<"),
        with_head,
    ] {
        assert!(
            mtconnect(&["show", "-"], &text)
                .ok()
                .out
                .ends_with("4 observations; 1 active condition\n")
        );
        let xml = mtconnect(&["convert", "-"], &text).ok().out;
        assert_eq!(xml.matches("<ComponentStream ").count(), 1);
        assert_eq!(
            mtconnect(&["validate", "-"], xml).ok().out,
            "0 errors and 0 warnings in 1 file\n"
        );
    }
}

#[test]
fn of_a_stream_of_currents_the_last_holds() {
    let outcome = mtconnect(&["show", "-"], saved(|_| "/current".to_owned())).ok();
    assert!(
        outcome
            .out
            .ends_with("3 observations; 1 active condition\n")
            && outcome.err.contains("the last is taken")
    );
}

#[test]
fn a_fault_names_its_part() {
    let outcome = mtconnect(&["validate", "-"], samples().replace(">900<", ">fast<"));
    assert!(
        outcome.out.contains("- (part 2):1:")
            && outcome.out.ends_with("1 error and 0 warnings in 1 file\n"),
        "{outcome:?}"
    );
    let cut = samples();
    mtconnect(&["show", "-"], &cut[..cut.len() - 50]).fails(1, "part 3 cannot be read");
}
