//! One small schema for each construct: the code that it gives, and that code at work.

use super::config;
use crate::common::scratch::{folder, lint, run_program};
use crate::common::{fixture, modules, name, snapshot, text};

/// The modules that every crate has, whatever its schema.
const ALWAYS_THERE: [&str; 8] = [
    "lib.rs",
    "mod.rs",
    "io.rs",
    "measurements.rs",
    "rules.rs",
    "units.rs",
    "schema.rs",
    "grammar.rs",
];

fn check(source: &str) {
    let construct = source.split('.').next().unwrap();
    let out = folder(construct);
    let crate_name = format!("case_{construct}");
    config(&crate_name, &out)
        .sources(&[fixture("schemas").join(source)])
        .generate()
        .unwrap();
    let modules = modules(&out)
        .into_iter()
        .filter(|file| !ALWAYS_THERE.contains(&name(file)));
    snapshot!(
        &format!("construct_{construct}_code"),
        &modules.map(text).collect::<String>(),
    );
    lint(&out);
    let document = |kind: &str| {
        format!(
            "{:?}",
            text(fixture(&format!("schemas/{construct}.{kind}.xml")))
        )
    };
    let probe = text(fixture("schemas/probe.rs"))
        .replace("CRATE", &crate_name)
        .replace("INVALID", &document("invalid"))
        .replace("VALID", &document("valid"));
    snapshot!(
        &format!("construct_{construct}_at_work"),
        &run_program(&out, &format!("probe_{construct}"), &probe),
    );
}

macro_rules! constructs {
    ($($construct:ident)*) => {
        $(#[test]
        #[cfg_attr(not(has_clippy), ignore = "needs clippy")]
        fn $construct() {
            check(concat!(stringify!($construct), ".xsd"));
        })*
    };
}

constructs!(substitution all mixed unions lists simple_content recursion keywords collisions choices);

#[test]
#[cfg_attr(not(has_clippy), ignore = "needs clippy")]
fn sysml_conventions() {
    check("mini.xmi");
}
