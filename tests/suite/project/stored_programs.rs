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

mod converting {
    include!("../../fixtures/stored/program-converting.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod fixes {
    include!("../../fixtures/stored/program-fixes.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod data_lines {
    include!("../../fixtures/stored/program-data-lines.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod broker {
    include!("../../fixtures/stored/program-broker.rs");

    #[test]
    fn still_runs() {
        main().unwrap();
    }
}

mod machine {
    include!("../../fixtures/stored/program-machine.rs");

    #[tokio::test]
    async fn still_runs() {
        main().await.unwrap();
    }
}

mod tool_data {
    include!("../../fixtures/stored/program-tool-data.rs");

    #[test]
    fn still_runs() {
        let [drill, inspection] = ["tool-data/drill.p21", "documents/inspection.xml"]
            .map(|file| super::text(super::fixture(file)));
        read(drill.as_bytes(), &inspection).unwrap();
    }
}

mod crate_version {
    include!("../../fixtures/stored/program-crate-version.rs");

    #[test]
    fn still_runs() {
        generate_in(&super::scratch::folder("stored-crate-version")).unwrap();
    }
}

#[test]
fn command_lines_still_run() {
    let commands = text(fixture("stored/commands.txt")) + &text(fixture("stored/commands-2.txt"));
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
