//! Prints messages on standard error, and formats their common parts.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use mtconnect::printable;

use crate::parallel;
use crate::progress::AboveBar;

/// Prints a message on standard error, after a level such as "warning".
pub fn say(level: &str, message: impl Display) {
    print_message(format!("{level}: {}\n", printable(&message.to_string())));
}

/// Prints a text on standard error as it is. A failure to do so is ignored, since it could not be reported.
pub fn print_message(text: String) {
    if let Some(text) = parallel::defer_message(text) {
        AboveBar(io::stderr())
            .write_all(text.as_bytes())
            .unwrap_or_default();
    }
}

/// Returns the name of an input for a message. A URL is shown without its password.
pub fn name(file: &Path) -> String {
    let text = file.display().to_string();
    if text.contains("://") {
        mtconnect::without_credentials(&text)
    } else {
        text
    }
}

/// Formats a count with its noun, as in `1 error` or `2 errors`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
