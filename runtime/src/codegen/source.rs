//! Decodes the generator's sources as strictly as documents are decoded.

use crate::input::stop::Stop;
use crate::input::window::{Feed, Window};
use crate::value::noun::Noun;
use crate::value::options::Limits;

/// Decodes a whole text. The error has the line and the cause.
pub fn decode(mut bytes: &[u8]) -> Result<String, (usize, String)> {
    let mut text = String::new();
    let mut feed = Feed {
        input: &mut bytes,
        window: &mut Window::new(Limits::new(), Noun::ITEM, false),
    };
    loop {
        let end = text.len();
        match feed.more(&mut text, end) {
            Ok(true) => {}
            Ok(false) => return Ok(text),
            Err(Stop::Io(error)) => return Err((1, error.to_string())),
            Err(Stop::Fatal(fatal)) => {
                return Err((
                    text.matches('\n').count() + 1,
                    format!("{}; save the file as UTF-8", fatal.message),
                ));
            }
        }
    }
}
