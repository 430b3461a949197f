//! Writes each event of `watch` as one object of JSON on a line.

use std::io::{self, Write};

use crate::json::Escaping;
use crate::show::{Field, is_plain};

/// The text that leads from one field to the value of the next, such as `,"name":"`.
struct Key {
    name: &'static str,
    text: String,
}

/// Writes the text that `serde_json` would write. That crate would spend most of its time on the names and the plain
/// texts, which need no escapes.
#[derive(Default)]
pub struct JsonLines {
    line: Vec<u8>,
    /// The key at each position of the last line. Nearly all lines are observations, which have the same keys.
    keys: Vec<Key>,
}

impl JsonLines {
    pub fn write(
        &mut self,
        event: &str,
        fields: &[(&'static str, Field<'_>)],
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let line = &mut self.line;
        line.clear();
        line.extend_from_slice(br#"{"event":""#);
        line.extend_from_slice(event.as_bytes());
        line.push(b'"');
        for (index, (name, field)) in fields.iter().enumerate() {
            if !self
                .keys
                .get(index)
                .is_some_and(|key| std::ptr::eq(key.name, *name))
            {
                self.keys.truncate(index);
                self.keys.push(Key {
                    name,
                    text: format!(",\"{name}\":\""),
                });
            }
            let with_quote = self.keys[index].text.as_bytes();
            let without_quote = &with_quote[..with_quote.len() - 1];
            match field {
                Field::Text(text) if is_plain(text) => {
                    line.extend_from_slice(with_quote);
                    line.extend_from_slice(text.as_bytes());
                    line.push(b'"');
                }
                Field::Time(time) => {
                    line.extend_from_slice(with_quote);
                    write!(line, "{time}\"")?;
                }
                Field::Null => {
                    line.extend_from_slice(without_quote);
                    line.extend_from_slice(b"null");
                }
                Field::Boolean(_) | Field::Json(serde_json::Value::Number(_)) => {
                    line.extend_from_slice(without_quote);
                    serde_json::to_writer(&mut *line, field)?;
                }
                _ => {
                    line.extend_from_slice(without_quote);
                    serde_json::to_writer(Escaping(line), field)?;
                }
            }
        }
        line.extend_from_slice(b"}\n");
        out.write_all(line)
    }
}

#[cfg(test)]
mod tests {
    use mtconnect::Timestamp;
    use serde_json::json;

    use super::*;
    use crate::json::write_json;
    use crate::show::Fields;

    struct InOrder<'a>(Fields<'a>);

    impl serde::Serialize for InOrder<'_> {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map(self.0.iter().map(|(name, field)| (name, field)))
        }
    }

    #[test]
    fn each_line_is_what_the_general_writer_of_json_gives() {
        let mut lines = JsonLines::default();
        let characters = (0..=u8::MAX).map(char::from).chain(['\u{202e}']);
        let texts = characters.flat_map(|c| [format!("{c}a"), format!("a{c}")]);
        for (number, text) in texts.enumerate() {
            let mut fields: Fields<'_> = vec![
                ("list", json!([text]).into()),
                ("text", text.into()),
                ("count", 7.into()),
                ("none", Field::Null),
                ("flag", true.into()),
                ("time", Field::Time(Timestamp::now())),
            ];
            // The keys change from some lines to the next, as they do between kinds of event.
            fields.remove(number / 2 % fields.len());
            let (mut ours, mut expected) = (Vec::new(), Vec::new());
            lines.write("test", &fields, &mut ours).unwrap();
            fields.insert(0, ("event", "test".into()));
            write_json(&mut expected, &InOrder(fields), false).unwrap();
            assert_eq!(String::from_utf8(ours), String::from_utf8(expected));
        }
    }
}
