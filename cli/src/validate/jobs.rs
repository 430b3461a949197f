//! Spreads the files of `validate` over several threads.

use std::collections::HashSet;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use super::Run;
use super::totals::Totals;
use crate::applicability::Encountered;
use crate::inputs::{Opener, is_on_disk};
use crate::parallel;
use crate::status::Status;

/// Handing a small file to another thread costs nearly as much as checking it, so many files go in batches. Each job
/// still gets enough batches for the work to spread evenly.
const LARGEST_BATCH: usize = 32;
const BATCHES_PER_JOB: usize = 32;

/// What the checking of one batch of files adds to the run, besides its output.
struct Outcome {
    status: Status,
    totals: Totals,
    has_used_release: bool,
    encountered: Encountered,
}

impl Run<'_> {
    /// Checks all inputs, and prints their findings in the order of the inputs.
    pub(super) fn files(&mut self, mut files: &[PathBuf]) -> io::Result<()> {
        // What a directory has been expanded to is on disk, so only the arguments need a look.
        let given = self.arguments.files.iter();
        let elsewhere: HashSet<&PathBuf> = given.filter(|file| !is_on_disk(file)).collect();
        loop {
            let on_disk = files
                .iter()
                .take_while(|file| !elsewhere.contains(file))
                .count();
            self.at_the_same_time(&files[..on_disk])?;
            // Any other input is read alone. Two pipes may have one writer, and two URLs one busy agent.
            let Some((other, rest)) = files[on_disk..].split_first() else {
                return Ok(());
            };
            self.file(other)?;
            files = rest;
        }
    }

    fn at_the_same_time(&mut self, files: &[PathBuf]) -> io::Result<()> {
        let Self {
            arguments,
            opener,
            role,
            probe,
            device,
            appearance,
            ..
        } = *self;
        let Opener {
            scope, connection, ..
        } = opener;
        let check = |batch: &&[PathBuf], out: &mut dyn Write| -> Outcome {
            let opener = Opener::new(*scope, connection.clone());
            let mut status = Status::Fine;
            let mut run = Run {
                arguments,
                opener: &opener,
                role,
                probe,
                device,
                out,
                status: &mut status,
                appearance,
                totals: Totals::default(),
                has_used_release: false,
            };
            // This writer fails only after the real output has, and `in_order` returns that failure.
            batch
                .iter()
                .try_for_each(|file| run.file(file))
                .unwrap_or_default();
            Outcome {
                totals: run.totals,
                has_used_release: run.has_used_release,
                status,
                encountered: opener.encountered,
            }
        };
        let jobs = arguments.jobs.map_or_else(number_of_cores, usize::from);
        let batch_size = (files.len() / (jobs * BATCHES_PER_JOB)).clamp(1, LARGEST_BATCH);
        let batches: Vec<&[PathBuf]> = files.chunks(batch_size).collect();
        parallel::in_order(&batches, jobs, self.out, check, |outcome| {
            self.status.raise(outcome.status);
            self.totals.add_all(outcome.totals);
            self.has_used_release |= outcome.has_used_release;
            opener.encountered.add_all(outcome.encountered);
        })
    }
}

fn number_of_cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}
