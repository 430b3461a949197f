//! Shows a progress bar on standard error while a long file is read, if that is a terminal.

use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::sync::LazyLock;

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use mtconnect::printable;

/// The least size of a file that gets a bar. A smaller file is read before anyone could see one.
const LONG_INPUT: u64 = 16 << 20;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Wraps an input with a progress bar, which is removed when the input is dropped.
pub fn watch(input: impl Read + 'static, file: &Path, length: u64) -> Box<dyn Read> {
    if length < LONG_INPUT || !io::stderr().is_terminal() {
        return Box::new(input);
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}%");
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let bar = ProgressBar::new(length)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(printable(&name).into_owned())
        .with_finish(ProgressFinish::AndClear);
    Box::new(BARS.add(bar).wrap_read(input))
}

/// A writer whose text appears above the progress bar, so that the two do not mix.
pub struct AboveBar<W>(pub W);

impl<W: Write> Write for AboveBar<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        BARS.suspend(|| self.0.write_all(bytes))
            .map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
