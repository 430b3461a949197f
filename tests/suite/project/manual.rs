//! The tutorial and the examples of overlays, run as the manual gives them. The manual's other Rust
//! examples are doctests of `support/lib.rs`.

use std::path::Path;

use mtconnect_codegen::{Config, Document};

use crate::common::scratch::{cargo, put};
use crate::common::{Outcome, binary, root, text};

/// A fenced block of a page.
struct Block {
    /// The text between the previous block and this one.
    introduction: String,
    language: String,
    content: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let page = text(root().join("docs").join(page));
    let pieces: Vec<&str> = page.split("```").collect();
    let block = |pair: &[&str]| {
        let (language, content) = pair[1].split_once('\n').unwrap();
        Block {
            introduction: pair[0].trim().to_owned(),
            language: language.to_owned(),
            content: content.to_owned(),
        }
    };
    pieces.chunks_exact(2).map(block).collect()
}

/// Runs a command of the tutorial. It must print the `expected` lines in their order, and may print
/// others between them.
fn run(folder: &Path, command: &str, expected: &str) {
    let words: Vec<&str> = command.split(' ').collect();
    let outcome = match words[0] {
        "cargo" => cargo(folder, &words[1..]),
        program => Outcome::of(binary(program).current_dir(folder).args(&words[1..]), b""),
    };
    let status = i32::from(words.contains(&"--check"));
    assert_eq!(outcome.status, status, "{command}\n{}", outcome.err);
    let mut printed = outcome.out.lines();
    for line in expected.lines().filter(|line| *line != "...") {
        let is_printed = printed.any(|printed| printed.replace('\\', "/") == line);
        assert!(
            is_printed,
            "`{command}` does not print `{line}`:\n{}",
            outcome.out
        );
    }
}

#[test]
fn the_tutorial_works_as_it_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for block in blocks("tutorial.md") {
        if block.language == "console" {
            for step in block.content.split("$ ").skip(1) {
                let (command, expected) = step.split_once('\n').unwrap();
                run(folder.path(), command, expected);
                commands += 1;
            }
        } else {
            // Every other block is introduced with "Save it as `FILE`:".
            let file = block
                .introduction
                .strip_suffix("`:")
                .unwrap()
                .rsplit('`')
                .next()
                .unwrap();
            put(folder.path().join(file), &block.content);
        }
    }
    assert!(commands > 0);
}

#[test]
fn each_example_of_an_overlay_applies_and_changes_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let config = Config::new()
        .out_dir(folder.path().join("crate"))
        .runtime(root().join("runtime"));
    // A run with an overlay generates only the documents that are named.
    let config = [Document::Streams, Document::Errors]
        .into_iter()
        .fold(config, Config::document);
    config.generate().unwrap();

    let examples = blocks("overlay.md");
    assert!(!examples.is_empty());
    for example in examples {
        let has_format = example.content.starts_with("format = ");
        let start = if has_format { "" } else { "format = 1\n" };
        let overlay = put(
            folder.path().join("shop.toml"),
            format!("{start}{}", example.content),
        );
        match config.clone().overlay(overlay).check() {
            Ok(report) => assert!(
                !report.changes.is_empty(),
                "no effect:\n{}",
                example.content
            ),
            Err(error) => panic!("{error}\n{}", example.content),
        }
    }
}
