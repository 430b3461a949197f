//! Prints the findings of one document in the chosen format.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use clap::ValueEnum;
use mtconnect::{Finding, printable};

use super::one_line::{github_annotation, short, write_as_json};
use super::snippet::{self, Appearance};

/// For each file, the greatest number of findings that are shown with the same message, and of the
/// same rule.
const MOST_ALIKE: u64 = 5;
const MOST_OF_A_RULE: u64 = 25;

/// The greatest number of findings that wait to be sorted. It bounds the memory that a flood takes.
const MOST_WAITING: usize = 20_000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// Each finding with its line of the input, as a compiler prints it
    Text,
    /// One object of JSON on a line for each finding
    Json,
    /// One line for each finding
    Short,
    /// Annotations for a workflow of GitHub Actions
    Github,
}

/// Counts one file's findings of one rule, so that a flood of them can be cut short.
#[derive(Default)]
struct Tally {
    shown: u64,
    hidden: u64,
    by_message: HashMap<String, u64>,
}

impl Tally {
    fn admits(&mut self, finding: &Finding) -> bool {
        let is_admitted = self.shown < MOST_OF_A_RULE
            && self
                .by_message
                .get(&finding.message)
                .is_none_or(|alike| *alike < MOST_ALIKE);
        if is_admitted {
            *self.by_message.entry(finding.message.clone()).or_default() += 1;
            self.shown += 1;
        } else {
            self.hidden += 1;
        }
        is_admitted
    }
}

pub struct Printer<'a> {
    out: &'a mut dyn Write,
    file: &'a str,
    format: Format,
    appearance: Appearance,
    /// The tallies by rule, and by whether they count errors.
    tallies: BTreeMap<(&'static str, bool), Tally>,
    /// The findings that have not been printed yet. A fault of the header may show only at the end of
    /// the document, so they do not all come in the order of their lines.
    waiting: Vec<Finding>,
}

impl<'a> Printer<'a> {
    pub fn new(
        out: &'a mut dyn Write,
        file: &'a str,
        format: Format,
        appearance: Appearance,
    ) -> Self {
        Self {
            out,
            file,
            format,
            appearance,
            tallies: BTreeMap::new(),
            waiting: Vec::new(),
        }
    }

    pub fn add(&mut self, finding: Finding) -> io::Result<()> {
        match self.format {
            Format::Json => return write_as_json(self.out, self.file, &finding),
            Format::Text => {
                let tally = self
                    .tallies
                    .entry((finding.rule, finding.is_error()))
                    .or_default();
                if !tally.admits(&finding) {
                    return Ok(());
                }
            }
            Format::Short | Format::Github => {}
        }
        self.waiting.push(finding);
        if self.waiting.len() >= MOST_WAITING {
            self.write_waiting()?;
        }
        Ok(())
    }

    fn write_waiting(&mut self) -> io::Result<()> {
        self.waiting.sort_by_key(|finding| finding.position);
        for finding in self.waiting.drain(..) {
            match self.format {
                Format::Short => writeln!(self.out, "{}", short(self.file, &finding)),
                Format::Github => writeln!(self.out, "{}", github_annotation(self.file, &finding)),
                Format::Text | Format::Json => {
                    snippet::write(self.out, self.file, &finding, self.appearance)
                }
            }?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_waiting()?;
        for ((rule, _), tally) in self.tallies.iter().filter(|(_, tally)| tally.hidden > 0) {
            let note = format!(
                "{} has {} more of `{rule}`; `--format json` lists them all",
                printable(self.file),
                tally.hidden
            );
            writeln!(
                self.out,
                "note: {}\n",
                self.appearance.wrapped(&note, "note: ".len())
            )?;
        }
        Ok(())
    }
}
