//! The keys of an adapter's log, which is all that can be shown of its data lines without a probe.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use mtconnect::{Error, ReadOptions, shdr};

use super::formats::shortened;
use super::records::Record;
use crate::inputs::Input;
use crate::logs::Doubts;
use crate::messages::{counted, name};
use crate::status::Status;
use crate::table::{self, Column};

/// The greatest number of characters of a text that the table shows.
const LONGEST_TEXT: usize = 120;

struct Key {
    key: String,
    count: u64,
    last: String,
}

/// The keys in the order in which they first occur.
pub struct Keys(Vec<Key>);

impl Keys {
    pub fn read(file: &Path, input: Input, status: &mut Status) -> Result<Self, Error> {
        let mut keys: Vec<Key> = Vec::new();
        let mut indices: HashMap<String, usize> = HashMap::new();
        let mut doubts = Doubts::new(file);
        for event in shdr::Interpreter::new(&ReadOptions::new()).read(input.bytes) {
            match event? {
                shdr::Event::Text { key, text } => {
                    let index = *indices.entry(key.clone()).or_insert(keys.len());
                    if index == keys.len() {
                        keys.push(Key {
                            key,
                            count: 0,
                            last: String::new(),
                        });
                    }
                    keys[index].count += 1;
                    keys[index].last = text;
                }
                shdr::Event::Finding(finding) => doubts.add(&finding),
                _ => {}
            }
        }
        if let Some(lost) = doubts.finish() {
            status.fail(
                Status::InputAtFault,
                format!("{}: {}", name(file), lost.message),
            );
        }
        Ok(Self(keys))
    }

    pub fn records(&self) -> impl Iterator<Item = Record<'_>> + Clone {
        self.0.iter().map(|Key { key, count, last }| {
            Record::Other(vec![
                ("key", key.into()),
                ("count", (*count).into()),
                ("last", last.into()),
            ])
        })
    }

    pub fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        if !self.0.is_empty() {
            let row = |key: &Key| {
                [
                    key.key.clone(),
                    key.count.to_string(),
                    shortened(&key.last, LONGEST_TEXT),
                ]
            };
            table::write(
                out,
                [
                    ("KEY", Column::Id),
                    ("COUNT", Column::Right),
                    ("LAST", Column::Rest),
                ],
                self.0.iter().map(row),
            )?;
            writeln!(out)?;
        }
        writeln!(
            out,
            "{}; without --probe, which fields are keys is a guess",
            counted(self.0.len() as u64, "key")
        )
    }
}
