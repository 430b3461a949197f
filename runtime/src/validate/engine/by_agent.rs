//! The faults of a device file's text that stop the reference agent before it looks at any element.

use super::driver::{Engine, Scanner, agent_to_predict};
use crate::validate::fault::Fault;
use crate::validate::repair::change::{Change, Repair};
use crate::value::finding::{Finding, id};

impl Engine {
    /// A fault that our reader forgives and the agent's XML parser does not.
    pub(super) fn strictness_of_agent(&self) -> Option<Fault> {
        agent_to_predict(self.schema, &self.options)?;
        let (cause, repair) = match &self.scanner {
            Scanner::Json(_) => ("it reads a device file only in XML", None),
            Scanner::Xml(scanner) if scanner.has_late_declaration => (
                "there is space before the XML declaration",
                self.remove_leading_space(),
            ),
            _ if self.window.is_misdeclared() => (
                "the declaration says UTF-16 and the bytes are not",
                self.declare_utf_8(),
            ),
            _ => return None,
        };
        let message = format!("the agent would not start, since {cause}");
        let repair = if self.wants_fixes() { repair } else { None };
        Some(Fault::error(0, id::AGENT_STOPS, message).repair(repair))
    }

    fn remove_leading_space(&self) -> Option<Repair> {
        let change = Change::ReplaceInProlog(0..self.tape.source.find('<')?, "");
        Some(Repair::new("remove the space".to_owned(), vec![change]))
    }

    fn declare_utf_8(&self) -> Option<Repair> {
        let source = &self.tape.source;
        let key = source.find("encoding")?;
        let mut quotes = source[key..]
            .match_indices(['"', '\''])
            .map(|(offset, _)| key + offset);
        let change = Change::ReplaceInProlog(quotes.next()? + 1..quotes.next()?, "UTF-8");
        Some(Repair::new("declare `UTF-8`".to_owned(), vec![change]))
    }

    /// Adds the finding that ended the reading. If the input is a device file that is not
    /// well-formed, a second finding says what the agent does with it.
    pub fn add_fatal(&mut self, fatal: Finding) {
        let stops_agent =
            fatal.rule == id::MALFORMED && agent_to_predict(self.schema, &self.options).is_some();
        let consequence = stops_agent.then(|| Finding {
            rule: id::AGENT_STOPS,
            message: "the agent would not start, since the file is not well-formed".to_owned(),
            hint: None,
            ..fatal.clone()
        });
        self.findings.push(fatal);
        self.findings.extend(consequence);
    }
}
