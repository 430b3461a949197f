//! The reasons why an asset needs attention. They are stored compactly, since every row has them.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

use crate::messages::counted;

pub struct Note {
    full: Box<str>,
    /// A shorter form of the note, for the table.
    brief: Option<Box<str>>,
}

impl Note {
    pub fn new(text: &str) -> Self {
        Self {
            full: text.into(),
            brief: None,
        }
    }

    pub fn with_brief(full: String, brief: String) -> Self {
        Self {
            full: full.into(),
            brief: Some(brief.into()),
        }
    }
}

#[derive(Default)]
pub struct Attention {
    pub notes: Box<[Note]>,
    pub has_clash: bool,
    pub errors: u64,
}

impl Attention {
    pub fn is_empty(&self) -> bool {
        self.notes.is_empty() && !self.has_clash && self.errors == 0
    }

    pub fn in_full(&self) -> Vec<Cow<'_, str>> {
        self.texts(|note| &note.full).collect()
    }

    /// Returns the short forms of the notes, without repeats.
    pub fn in_brief(&self) -> Vec<Cow<'_, str>> {
        let mut distinct: Vec<Cow<'_, str>> = Vec::new();
        for text in self.texts(|note| note.brief.as_ref().unwrap_or(&note.full)) {
            if !distinct.contains(&text) {
                distinct.push(text);
            }
        }
        distinct
    }

    fn texts(&self, text_of: fn(&Note) -> &str) -> impl Iterator<Item = Cow<'_, str>> {
        let clash = self.has_clash.then_some("pot clash");
        let errors = (self.errors > 0).then(|| counted(self.errors, "error").into());
        self.notes
            .iter()
            .map(text_of)
            .chain(clash)
            .map(Cow::Borrowed)
            .chain(errors)
    }
}

impl Serialize for Attention {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.in_full().serialize(serializer)
    }
}
