//! An XML document, written one item at a time.

use super::markup::Xml;
use super::record::XmlWriter;
use crate::output::set_aside::{Run, Runs};
use crate::output::target::{Name, Target};
use crate::schema::arrangement::Step;
use crate::schema::class::Class;
use crate::schema::document::Schema;
use crate::typed::kept::Placed;
use crate::typed::traits::{Record, View};
use crate::value::release::Release;

pub struct XmlDocument {
    pub writer: XmlWriter,
    /// What follows the items; empty for a bare item.
    pub tail: String,
}

impl XmlDocument {
    /// Creates a document. Without a release it has no namespace.
    pub fn new(
        schema: &'static Schema,
        release: Option<Release>,
        target: Target,
        is_one_line: bool,
    ) -> Self {
        let namespace = release
            .map(|release| schema.namespace(release))
            .unwrap_or_default();
        let writer = XmlWriter {
            xml: Xml::new(namespace, is_one_line),
            target,
            streamed: schema.root_list_field(),
            hole: None,
            runs: Runs::default(),
        };
        Self {
            writer,
            tail: String::new(),
        }
    }

    /// Returns the text up to the first item, and leaves the writer in the state that it had there.
    pub fn head(&mut self, root_name: &'static str, document: &dyn Record) -> String {
        let writer = &mut self.writer;
        writer
            .xml
            .out
            .push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
        writer.xml.new_line();
        writer.record(Name::new(root_name, None), document, None);
        let mut head = std::mem::take(&mut writer.xml.out);
        if let Some(hole) = writer.hole.take() {
            self.tail = head.split_off(hole.out.len());
            let losses = std::mem::take(&mut writer.xml.losses);
            writer.xml = Xml {
                out: String::new(),
                losses,
                ..hole
            };
        }
        head
    }

    pub fn add(
        &mut self,
        step: Step,
        item: (usize, View<'_>),
        owner: &'static Class,
        out: &mut String,
    ) {
        self.append(out, |writer| {
            writer.value(step, item, owner, &Placed::default())
        });
    }

    pub fn add_run(&mut self, run: &Run, out: &mut String) {
        self.append(out, |writer| writer.xml.out.push_str(&run.placeholder()));
    }

    /// Lets `write` append to `out`, on a new line unless it writes a bare item.
    fn append(&mut self, out: &mut String, write: impl FnOnce(&mut XmlWriter)) {
        let writer = &mut self.writer;
        writer.xml.out = std::mem::take(out);
        if writer.xml.depth > 0 {
            writer.xml.new_line();
        }
        write(writer);
        *out = std::mem::take(&mut writer.xml.out);
    }
}
