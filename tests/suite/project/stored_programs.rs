//! What was written against earlier releases still runs. `client/requests.rs` has the program that
//! needs an agent.

use crate::common::{Outcome, binary, fixture, scratch, text};

mod first_release {
    include!("../../fixtures/stored/program-0.1.rs");

    #[test]
    fn still_runs() {
        main();
    }
}

mod tools {
    include!("../../fixtures/stored/program-tools.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod documents {
    include!("../../fixtures/stored/program-documents.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod adapter {
    include!("../../fixtures/stored/program-adapter.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod generator {
    include!("../../fixtures/stored/program-generator.rs");

    #[test]
    fn still_runs() {
        generate_in(&super::scratch::folder("stored-generator")).unwrap();
    }
}

#[test]
fn command_lines_still_run() {
    let commands = text(fixture("stored/commands.txt"));
    for line in commands.lines().filter(|line| !line.starts_with('#')) {
        let (status, rest) = line.split_once(' ').unwrap();
        let (arguments, words) = rest.split_once(" => ").unwrap();
        let mut command = binary("mtconnect");
        command
            .current_dir(fixture("stored"))
            .args(arguments.split(' '));
        let outcome = Outcome::of(&mut command, b"");
        assert_eq!(
            outcome.status.to_string(),
            status,
            "{line}: {}",
            outcome.err
        );
        for word in words.split(' ') {
            assert!(outcome.out.contains(word), "{line}: {word}");
        }
    }
}
